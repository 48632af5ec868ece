/* Equations that follow from others. */
#ifndef RK_EXISTENCE_CHECK_IMPLICATION_H
#define RK_EXISTENCE_CHECK_IMPLICATION_H

#include "support/watch.h"
#include "system/system.h"

/* True proves that the `others` vanish wherever all the `equations` do. */
bool rk_equations_imply(const rk_system *system, const rk_node *equations, int count,
                        const rk_node *others, int other_count, rk_watch *watch);

#endif
