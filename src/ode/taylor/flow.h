/* A Taylor enclosure of the flow from a set, and of its derivative, over one step. It proves that
 * the solutions exist, and is what a scheme's step is measured against. Theorem I1 and Theorem I2
 * of docs/integrator-proofs.md. */
#ifndef RK_ODE_TAYLOR_FLOW_H
#define RK_ODE_TAYLOR_FLOW_H

#include "ode/sets/set.h"
#include "ode/taylor/series.h"

/* Each polynomial has the terms 0 .. order - 1, in (t - from) / scale. */
typedef struct {
    rk_series series;
    int states, variables, order;
    rk_ball from;
    double scale;

    rk_ball *centre;      /* states by order: the solution from the centre */
    rk_ball *whole;       /* states by order: the solutions from the box and the centre */
    rk_lanes *jacobian;   /* states by lane groups by order: their derivatives, a column a lane */
    rk_ball *start;       /* variables: that box */
    double *deviation;    /* variables: bounds |x - centre| */
    double *reach;        /* states by order: bounds |jacobian| deviation */
    double *bend;         /* order: about the largest radius(jacobian) deviation of any state */
    double last_straight; /* about the largest |mid(jacobian)| deviation, in the last term */

    /* Set by rk_flow_prove, for each state and for the whole step. */
    double *remainder; /* bounds the distance of a solution from its polynomial */
    double *drift;     /* the same for the derivative, applied to x - centre */
    double *margins;
} rk_flow;

typedef enum { RK_FLOW_PROVED, RK_FLOW_NO_ENCLOSURE, RK_FLOW_NO_DERIVATIVE } rk_flow_proof;

void rk_flow_init(rk_flow *flow, const rk_dynamics *field, int max_order, rk_arena *arena);

/* Computes the polynomials, for steps of about that length or less, and of about that order. */
rk_fault rk_flow_expand(rk_flow *flow, const rk_set *set, rk_interval from, double length,
                        int order);

/* Tries to prove the enclosure up to from + length. Where that fails, *fault may say why. */
rk_flow_proof rk_flow_prove(rk_flow *flow, rk_fault *fault, double length);

/* The polynomial of the centre's solution without its constant term, over the elapsed times. */
rk_ball rk_flow_increment(const rk_flow *flow, int state, rk_interval elapsed);
/* One term of the derivative of a state with respect to a variable. */
rk_ball rk_flow_jacobian_term(const rk_flow *flow, int state, int variable, int term);
/* Sets the Jacobian of the map to the polynomial's, over the elapsed times. */
void rk_flow_jacobian(rk_map *map, const rk_flow *flow, rk_interval elapsed);
/* The flow, over elapsed times within the length proved. */
void rk_flow_map(rk_map *map, const rk_flow *flow, rk_interval elapsed);

#endif
