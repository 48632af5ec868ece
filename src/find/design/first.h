/* --first: one proved scheme, at sizes where a complete search cannot end. */
#ifndef RK_FIND_DESIGN_FIRST_H
#define RK_FIND_DESIGN_FIRST_H

#include "find/result/member.h"

typedef struct {
    long starts;     /* tried */
    long solutions;  /* of those, how many reached a numerical scheme */
    double residual; /* the smallest 2-norm of the conditions that any start reached */
} rk_first_statistics;

/* Seeded multistart on the spec's threads, with the same scheme for any number of them. It reports
 * progress to the watch, and gives up when that expires or, where the spec has no time limit, after
 * a fixed number of starts. Fills the member only where it returns true; false proves nothing. */
bool rk_find_first(rk_member *member, rk_first_statistics *statistics,
                   const rk_formulation *formulation, rk_watch *watch);

#endif
