/* Random polynomial systems, built around a solution that is known exactly. */
#ifndef RK_TESTS_SYSTEM_PLANTED_H
#define RK_TESTS_SYSTEM_PLANTED_H

#include "support/random.h"
#include "system/system.h"

enum { PLANTED_MOST_VARIABLES = 10, PLANTED_MOST_TERMS = 2000 };

typedef struct {
    rk_system system;
    fmpq *values; /* of each node at the solution, as far as they have been asked for */
    int known;
    rk_interval solution[PLANTED_MOST_VARIABLES]; /* tight */
} planted;

/* The variables lie in [-2, 2]. There are no constraints yet. */
void planted_init(planted *problem, rk_random *random, int variable_count);
void planted_clear(planted *problem);

const fmpq *planted_value(planted *problem, rk_node node);
/* A sum of a few products, of degree at most 2^depth. */
rk_node planted_polynomial(planted *problem, rk_random *random, int depth);
/* The same, less its value at the solution. */
rk_node planted_vanishing(planted *problem, rk_random *random, int depth);

/* A box around the solution, of about that width. Often the solution is on a face. */
void planted_box(rk_interval *box, const planted *problem, rk_random *random, double width);
bool planted_is_in(const planted *problem, const rk_interval *box);

#endif
