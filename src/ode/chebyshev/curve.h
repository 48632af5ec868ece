/* The right-hand side and its Jacobian along a curve, in Chebyshev models. */
#ifndef RK_ODE_CHEBYSHEV_CURVE_H
#define RK_ODE_CHEBYSHEV_CURVE_H

#include "ivp/tape/dynamics.h"
#include "ode/chebyshev/chebyshev.h"
#include "support/arena.h"

typedef struct {
    const rk_dynamics *field;
    rk_cheb *nodes; /* the caller sets the time, which is the first */
    bool kink;      /* whether the last evaluation may have met one */
} rk_curve;

void rk_curve_init(rk_curve *curve, const rk_dynamics *field, rk_arena *arena);

static inline rk_cheb *rk_curve_variable(const rk_curve *curve, int variable)
{
    return curve->nodes + 1 + variable;
}

/* Evaluates f on the time and the variables. A kink is no fault. */
rk_fault rk_curve_evaluate(rk_curve *curve);

static inline const rk_cheb *rk_curve_value(const rk_curve *curve, int state)
{
    return curve->nodes + curve->field->values[state];
}

/* After an evaluation: sets columns first .. last - 1 of the Jacobian, which is states by
 * variables. Across a kink it is Clarke's. */
rk_fault rk_curve_jacobian(rk_cheb *jacobian, rk_curve *curve, int first, int last);

#endif
