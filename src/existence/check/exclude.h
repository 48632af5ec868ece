/* Boxes that hold no solution, although doubles cannot show it. */
#ifndef RK_EXISTENCE_CHECK_EXCLUDE_H
#define RK_EXISTENCE_CHECK_EXCLUDE_H

#include "support/watch.h"
#include "system/system.h"

/* True proves that no point of the box, which has a small interval for each variable, meets the
 * system's constraints and bounds. False says nothing. The work is bounded, and is done in MPFI. */
bool rk_prove_box_empty(const rk_system *system, const rk_interval *box, rk_watch *watch);

#endif
