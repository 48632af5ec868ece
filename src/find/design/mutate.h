/* Hops: starts that share much with a solution. */
#ifndef RK_FIND_DESIGN_MUTATE_H
#define RK_FIND_DESIGN_MUTATE_H

#include "find/design/design.h"

/* Returns a variable whose new value is the point of the hop, or -1. */
int rk_mutate(double *point, const rk_design *design, rk_random *random);

#endif
