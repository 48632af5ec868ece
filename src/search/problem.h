/* What the search solves: constraints on tapes, and hints on where to branch. */
#ifndef RK_SEARCH_PROBLEM_H
#define RK_SEARCH_PROBLEM_H

#include "system/tape.h"

/* Enclosures of the only values that a variable can take, ascending. */
typedef struct {
    rk_interval *values; /* NULL where it can take any */
    int count;
} rk_value_set;

typedef struct {
    rk_tape core;           /* the constraints that prune best; applied to every box */
    const rk_tape *whole;   /* further ones, too many for every box; or NULL */
    rk_value_set *sets;     /* one for each variable */
    const double *priority; /* one for each variable: higher is bisected sooner */
} rk_problem;

#endif
