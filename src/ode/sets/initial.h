/* The set that a run starts from. */
#ifndef RK_ODE_SETS_INITIAL_H
#define RK_ODE_SETS_INITIAL_H

#include "ivp/problem.h"
#include "ode/sets/set.h"

/* The origin is a range for each variable, in place of the problem's own.
 * `spare` and `map` are overwritten, and `work` holds rk_initial_work_size intervals. */
rk_fault rk_initial_set(rk_set *set, const rk_ivp *problem, const rk_interval *origin,
                        rk_set *spare, rk_map *map, rk_interval *work);
int rk_initial_work_size(const rk_ivp *problem);

#endif
