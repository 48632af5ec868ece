/* Proof that a box holds at most one solution. */
#ifndef RK_SEARCH_UNIQUE_H
#define RK_SEARCH_UNIQUE_H

#include "system/tape.h"

/* True proves that the tape's equations have at most one solution in the box. */
bool rk_holds_at_most_one(const rk_tape *tape, const rk_interval *box);

#endif
