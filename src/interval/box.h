/* Boxes: one interval for each variable. */
#ifndef RK_INTERVAL_BOX_H
#define RK_INTERVAL_BOX_H

#include "interval/interval.h"

/* The width, relative to the size of the values where they are above 1. */
static inline double rk_relative_width(rk_interval x)
{
    return (x.hi - x.lo) / rk_max(1, rk_interval_mignitude(x));
}

/* So narrow that doubles can do no more for it. */
static inline bool rk_is_thin(rk_interval x)
{
    return rk_relative_width(x) < 1e-13;
}

/* The largest fraction that any variable has lost. */
static inline double rk_box_gain(const rk_interval *before, const rk_interval *after, int count)
{
    double kept = 1;
    for (int j = 0; j < count; j++)
        if (!rk_is_thin(before[j]))
            kept = rk_min((after[j].hi - after[j].lo) / (before[j].hi - before[j].lo), kept);
    return 1 - kept;
}

static inline double rk_box_width(const rk_interval *box, int count)
{
    double width = 0;
    for (int j = 0; j < count; j++)
        width = rk_max(rk_relative_width(box[j]), width);
    return width;
}

#endif
