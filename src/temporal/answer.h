/* The answers to a problem's questions. The public calls are in rkfind/temporal.h. */
#ifndef RK_TEMPORAL_ANSWER_H
#define RK_TEMPORAL_ANSWER_H

#include "ode/driver/solution.h"
#include "temporal/paving.h"
#include <rkfind/temporal.h>

typedef struct {
    rk_decision decision;
    rk_interval *witness; /* by variable, where the check is false */
} rk_verdict;

struct rk_query_answer {
    const rk_ivp *problem;
    rk_interval *origin; /* of the solution and the verdicts: `find` has one value for each */
    rk_solution *solution;
    rk_verdict *verdicts;
    rk_paving paving; /* of dimension 0 without `find` */
};

#endif
