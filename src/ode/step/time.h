/* A time is an interval that holds one exact time: a point, except at the ends of the span. */
#ifndef RK_ODE_STEP_TIME_H
#define RK_ODE_STEP_TIME_H

#include "interval/ball.h"
#include "support/text.h"

static inline bool rk_time_equal(rk_interval a, rk_interval b)
{
    return a.lo == b.lo && a.hi == b.hi;
}

/* Encloses to - from, which is not negative: a point where that is exact. */
static inline rk_interval rk_time_elapsed(rk_interval from, rk_interval to)
{
    const double lo = to.lo - from.hi, hi = to.hi - from.lo;
    return (rk_interval){rk_max(rk_sum_error(to.lo, -from.hi) < 0 ? rk_sum_down(lo) : lo, 0),
                         rk_sum_error(to.hi, -from.lo) > 0 ? rk_sum_up(hi) : hi};
}

/* Appends the shortest decimal that lies within a time: for a point, its exact value. */
void rk_time_write(rk_text *text, rk_interval time);

#endif
