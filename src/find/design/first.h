/* --first and --best: one proved scheme, at sizes where a complete search cannot end. Each fills
 * the member only where it returns true; false proves nothing. */
#ifndef RK_FIND_DESIGN_FIRST_H
#define RK_FIND_DESIGN_FIRST_H

#include "find/design/hunt.h"

/* The scheme is the same for any number of threads. It gives up when the watch expires or, where
 * the spec has no time limit, after a fixed number of starts. */
bool rk_find_first(rk_member *member, rk_hunt_tally *tally, const rk_formulation *formulation,
                   rk_watch *watch);

/* Improves until the watch expires, which it must. After an interrupt it still ends the last
 * proof. `entries`, which may be NULL, are those of a scheme to start from. */
bool rk_find_best(rk_member *member, rk_hunt_tally *tally, const rk_formulation *formulation,
                  const double *entries, rk_watch *watch);

#endif
