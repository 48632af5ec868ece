#include "ode/guess/step_size.h"

enum { STEP_BITS = 8 };

void rk_advice_shorten(rk_advice *advice, double length, rk_limit limit)
{
    if (length < advice->length) {
        advice->length = length;
        advice->limit = limit;
    }
}

void rk_advice_control(rk_advice *advice, double length, double ratio, int power, rk_limit limit)
{
    advice->accepted = advice->accepted && ratio <= 1;
    const double factor = 0.9 * pow(ratio + 1e-300, -1.0 / power);
    rk_advice_shorten(advice, length * rk_max(factor, 0.1), limit);
}

rk_interval rk_step_end_on_grid(rk_interval from, rk_interval target, double start, double step)
{
    const double to = start + (rint((from.hi - start) / step) + 1) * step;
    const double slack = rk_max(1e-9 * step, 0x1p-50 * fabs(to));
    return to >= target.lo - slack ? target : rk_interval_point(to);
}

/* Lengths of a few bits keep the times exact, and short in decimal. */
rk_interval rk_step_end_near(rk_interval from, rk_interval target, double length)
{
    const double left = target.lo - from.hi;
    if (length >= left)
        return target;
    length = rk_min(length, 0.75 * left); /* leaves no sliver */
    const double unit = ldexp(1, ilogb(length) - STEP_BITS);
    return rk_interval_point(floor((from.hi + length) / unit) * unit);
}
