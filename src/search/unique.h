/* Proof that a box holds at most one solution. */
#ifndef RK_SEARCH_UNIQUE_H
#define RK_SEARCH_UNIQUE_H

#include "system/tape.h"

/* True proves that the tape's equations have at most one solution in the box.
 *
 * Let J enclose their Jacobian over the box. Two solutions x and y give M (x - y) = 0 for some M in
 * J, by the mean value theorem on each row. If |I - Y J| < 1 for some matrix Y, which is the
 * contraction in Krawczyk's test, then Y M is invertible, and x = y. */
bool rk_holds_at_most_one(const rk_tape *tape, const rk_interval *box);

#endif
