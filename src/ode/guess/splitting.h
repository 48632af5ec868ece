/* When to split a set, and where. The halves are proved afresh. */
#ifndef RK_ODE_GUESS_SPLITTING_H
#define RK_ODE_GUESS_SPLITTING_H

#include "ode/sets/set.h"

/* The largest radius in any state: from the symbols of the start, and from the errors. */
typedef struct {
    double linear, error;
} rk_set_extent;

rk_set_extent rk_set_measure(const rk_set *set);

/* Whether splitting would remove an error that is large beside the set, and beside the radius of
 * all the pieces; or, where it is too wide, would allow far longer steps. */
bool rk_split_pays(const rk_set *set, bool too_wide, double spread);
/* The variable of the set's origin that is most to blame; in a rescue, the one that was split least
 * since the first origin. -1 where none is wide. */
int rk_split_variable(const rk_set *set, const rk_interval *origin, const rk_interval *first,
                      bool rescue);

#endif
