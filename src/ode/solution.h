/* The result of an integration. It owns all that it holds. */
#ifndef RK_ODE_SOLUTION_H
#define RK_ODE_SOLUTION_H

#include "ode/run.h"
#include <jansson.h>

struct rk_solution {
    bool complete;
    char *cause; /* NULL where it is complete */
    int states;
    char **names, *time_name;
    rk_interval time, *box;
    long steps, limits[RK_LIMIT_COUNT];
    int pieces;
    rk_account account;
    double tolerance, step;
};

/* From a run that has just ended. */
rk_solution *rk_solution_new(const rk_run *run, rk_run_end end);
/* A new reference to what rk_solution_json prints. */
json_t *rk_solution_object(const rk_solution *solution);

#endif
