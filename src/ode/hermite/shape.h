/* Which Hermite filter: how many conditions it takes at each of its nodes. */
#ifndef RK_ODE_HERMITE_SHAPE_H
#define RK_ODE_HERMITE_SHAPE_H

#include "support/text.h"
#include <rkfind/core.h>

enum { RK_HERMITE_MAX_NODES = 9, RK_HERMITE_MAX_SIGMA = 16, RK_HERMITE_MAX_TOTAL = 36 };

typedef struct {
    int nodes; /* one more than the steps that it spans; 0 for no filter */
    int sigma[RK_HERMITE_MAX_NODES];
    int total; /* their sum, which is the filter's order */
} rk_hermite_shape;

/* Reads "hermite:3,3". RK_BAD_INPUT leaves the shape as it was. */
rk_status rk_hermite_shape_read(rk_hermite_shape *shape, const char *text, rk_error *error);
void rk_hermite_shape_write(rk_text *text, const rk_hermite_shape *shape);

#endif
