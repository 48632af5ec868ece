/* The result of an integration. It owns all that it holds. */
#ifndef RK_ODE_DRIVER_SOLUTION_H
#define RK_ODE_DRIVER_SOLUTION_H

#include "ode/driver/run.h"
#include "ode/sets/constraints.h"

struct rk_solution {
    bool complete;
    char *cause; /* NULL where it is complete */
    int states;
    char **names, *time_name;
    rk_interval time, *box;
    long steps, limits[RK_LIMIT_COUNT];
    int pieces;
    const char *method, *scheme;
    int order;
    const char *filter, *remark; /* or NULL */
    double tolerance, step;
    char **invariants; /* on which it rests */
    int invariant_count;
    const char *contradicted; /* the one of them that stopped it, or NULL */
    rk_interval contradicted_at;
    rk_arena arena;
};

/* rk_integrate, from an origin as rk_run_execute takes it. The caller holds an rk_environment. A
 * DAE that has no start, or several, is RK_BAD_INPUT, and still leaves a solution. */
rk_status rk_integrate_from(rk_solution **solution, const rk_ivp *problem,
                            const rk_interval *origin, const rk_integrate_options *options,
                            rk_watch *watch, rk_error *error);

/* From a run that has just ended, and the constraints that narrowed it. */
rk_solution *rk_solution_new(const rk_run *run, rk_run_end end, const rk_constraints *constraints);

#endif
