/* The prediction that a filter prunes: Runge-Kutta steps from a set through several nodes. */
#ifndef RK_ODE_HERMITE_PREDICTOR_H
#define RK_ODE_HERMITE_PREDICTOR_H

#include "ivp/tape/dynamics.h"
#include "ode/hermite/shape.h"
#include "ode/step/stepper.h"

/* The way to a node from the one before. */
typedef struct {
    rk_stepper *stepper;
    const rk_set *before;
    rk_interval from, to;
    rk_set set; /* at the node */
    rk_map map; /* to it from the first set, less its centre, which so loses nothing to rounding */
} rk_hermite_leg;

typedef struct {
    int count;
    rk_hermite_leg legs[RK_HERMITE_MAX_NODES - 1];
    const rk_set *set;
    rk_map map, part;
} rk_hermite_predictor;

void rk_hermite_predictor_init(rk_hermite_predictor *self, const rk_dynamics *field,
                               const rk_ode_scheme *scheme, double tolerance, int legs,
                               rk_arena *arena);

/* Steps to `to` in equal legs, whatever their error. With `taylor`, the legs end in the enclosure
 * of the flow that the scheme is measured against, and not in the scheme's value. */
rk_advice rk_hermite_predict(rk_hermite_predictor *self, const rk_set *set, rk_interval from,
                             rk_interval to, bool taylor);
/* After a prediction: the flow from its set, as a stepper gives it. */
const rk_map *rk_hermite_predictor_flow(rk_hermite_predictor *self, rk_interval times);

#endif
