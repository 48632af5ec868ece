/* Elementary functions on intervals of doubles, with proved bounds; libm promises none. On a
 * point, each result is a few units in the last place wide. */
#ifndef RK_INTERVAL_ELEMENTARY_H
#define RK_INTERVAL_ELEMENTARY_H

#include "interval/interval.h"

rk_interval rk_interval_exp(rk_interval x);
/* Encloses the logarithms of the positive points of x: a caller that needs it defined tests x. */
rk_interval rk_interval_log(rk_interval x);
rk_interval rk_interval_sin(rk_interval x);
rk_interval rk_interval_cos(rk_interval x);
/* The whole line where x may hold a pole. */
rk_interval rk_interval_tan(rk_interval x);
rk_interval rk_interval_atan(rk_interval x);
rk_interval rk_interval_tanh(rk_interval x);

#endif
