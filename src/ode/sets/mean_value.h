/* A comparison's gap over a set, in mean value form. */
#ifndef RK_ODE_SETS_MEAN_VALUE_H
#define RK_ODE_SETS_MEAN_VALUE_H

#include "ivp/formulas.h"
#include "ode/sets/set.h"

/* The doubles are estimates, on which no proof rests. */
typedef struct {
    rk_interval range, at_centre;
    rk_interval *gradient;             /* by variable, over the set's box and its centre */
    double *by_symbol;                 /* by variable: how the gap changes with its symbol */
    double *gain;                      /* by state: its change with the gap, by least squares */
    double linear, carried, nonlinear; /* radii: from those symbols, the errors, and the gradient */
    rk_ball *row;                      /* the gradient again */
    rk_interval *box;                  /* scratch */
} rk_mean_value;

void rk_mean_value_init(rk_mean_value *form, int variables, rk_arena *arena);
/* False where the gap or its gradient is not proved defined. */
bool rk_mean_value_expand(rk_mean_value *form, const rk_comparison *comparison, const rk_set *set,
                          rk_interval time, rk_interval *work);

#endif
