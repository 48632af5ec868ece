/* One Hermite filter in mean-value form: the linear relation that the differential equation, at the
 * evaluation time, imposes on a solution's values at successive nodes. Theorem H1 and Theorem H2 of
 * docs/filters.md. */
#ifndef RK_ODE_HERMITE_RELATION_H
#define RK_ODE_HERMITE_RELATION_H

#include "ode/hermite/weights.h"
#include "ode/taylor/flow.h"

/* What is known of the solutions at a node. */
typedef struct {
    rk_interval time;
    rk_flow taylor; /* expanded around the node's centre, over a box that holds them */
    /* States by 2: the Taylor coefficients `total` and `total` + 1 since the node before. */
    rk_interval *remainders;
} rk_hermite_node;

typedef struct {
    const rk_dynamics *field;
    const rk_hermite_shape *shape;
    int states, variables;

    /* The result. Let X_i be a solution at node i less the node's centre, and p the parameters less
     * theirs. The last X is in value + gains (X_0, ..., X_(k-1), p), row by row. */
    rk_ball *value;    /* states */
    double *nonlinear; /* states: the part of the value's radius that is from the last box */
    rk_ball *gains;    /* states by (k states + parameters) */

    rk_hermite_weights weights;
    rk_ball *interpolant, *system; /* states by ((k + 1) states + parameters) */
    rk_ball *point, *residual;     /* states */
    rk_ball *slopes, *inverse;     /* states by variables; states by states */
    rk_interval *box;              /* variables, then room for f, its Jacobian and its work */
    double *matrix;
} rk_hermite_relation;

void rk_hermite_relation_init(rk_hermite_relation *self, const rk_dynamics *field,
                              const rk_hermite_shape *shape, rk_arena *arena);

/* Takes the shape's number of nodes, all expanded at one scale and around these parameters.
 * False where there is no relation to be had. */
bool rk_hermite_relation_solve(rk_hermite_relation *self, const rk_hermite_node *nodes,
                               const double *parameters);

#endif
