/* Hermite interpolation at one evaluation time. A node's conditions are its Taylor coefficients. */
#ifndef RK_ODE_HERMITE_WEIGHTS_H
#define RK_ODE_HERMITE_WEIGHTS_H

#include "interval/ball.h"
#include "ode/hermite/shape.h"

/* A function's value and derivative at the evaluation time. */
typedef struct {
    rk_ball value, slope;
} rk_hermite_pair;

typedef struct {
    rk_hermite_pair basis[RK_HERMITE_MAX_NODES][RK_HERMITE_MAX_SIGMA]; /* by node, then term */
    rk_hermite_pair error; /* w(t), the product of (t - t_i)^sigma_i */
} rk_hermite_weights;

/* The optimal evaluation time: the last zero of w', which lies between the last two nodes. The
 * nodes ascend. It is approximate, as any time between the nodes is sound. */
double rk_hermite_evaluation_time(const rk_hermite_shape *shape, const rk_ball *nodes);

/* Not finite where two nodes may coincide. */
void rk_hermite_weights_init(rk_hermite_weights *weights, const rk_hermite_shape *shape,
                             const rk_ball *nodes, double time);

#endif
