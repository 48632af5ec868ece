/* Intervals of doubles: Lemma A3 of docs/arithmetic.md.
 *
 * The rounding mode is never changed. Each bound is computed to nearest, which is off by less
 * than one unit in the last place, and is then moved outward by |x| 2^-52, which is at least that
 * unit. Products and quotients move by RK_TINY as well, to cover underflow; sums are exact there.
 * So the compiler may fold constants, and threads, libm and GLPK see the mode that they expect.
 *
 * An interval holds real numbers: lo <= hi, lo < +inf, hi > -inf, and neither is NaN. Only
 * rk_interval_meet returns anything else, and its result must pass rk_interval_is_empty before it
 * is used. */
#ifndef RK_INTERVAL_INTERVAL_H
#define RK_INTERVAL_INTERVAL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD != 0
#error "the intervals need IEEE 754 double arithmetic, as written"
#endif

/* Far above the subnormal numbers, which are slow, and so is its square. */
#define RK_TINY 0x1p-500

typedef struct {
    double lo, hi;
} rk_interval;

static inline double rk_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double rk_max(double a, double b)
{
    return a > b ? a : b;
}

/* Bounds on the exact value of a sum or difference that was rounded to x. A NaN, as from 0 * inf,
 * gives an infinite bound, here and below. */
static inline double rk_sum_down(double x)
{
    x = rk_min(DBL_MAX, x);
    return rk_max(x - fabs(x) * 0x1p-52, -HUGE_VAL);
}

static inline double rk_sum_up(double x)
{
    return -rk_sum_down(-x);
}

/* Bounds on the exact value of any one operation that was rounded to x. */
static inline double rk_down(double x)
{
    x = rk_min(DBL_MAX, x);
    return rk_max(x - (fabs(x) * 0x1p-52 + RK_TINY), -HUGE_VAL);
}

static inline double rk_up(double x)
{
    return -rk_down(-x);
}

static inline rk_interval rk_interval_point(double x)
{
    return (rk_interval){x, x};
}

static inline rk_interval rk_interval_entire(void)
{
    return (rk_interval){-HUGE_VAL, HUGE_VAL};
}

static inline bool rk_interval_is_empty(rk_interval x)
{
    return x.lo > x.hi;
}

static inline bool rk_interval_is_zero(rk_interval x)
{
    return x.lo == 0 && x.hi == 0;
}

static inline bool rk_interval_is_bounded(rk_interval x)
{
    return x.lo >= -DBL_MAX && x.hi <= DBL_MAX;
}

static inline bool rk_interval_contains(rk_interval x, double point)
{
    return x.lo <= point && point <= x.hi;
}

static inline bool rk_interval_is_subset(rk_interval inner, rk_interval outer)
{
    return outer.lo <= inner.lo && inner.hi <= outer.hi;
}

static inline bool rk_interval_is_interior(rk_interval inner, rk_interval outer)
{
    return outer.lo < inner.lo && inner.hi < outer.hi;
}

/* A finite point of x, near its middle. */
static inline double rk_interval_mid(rk_interval x)
{
    const double mid = 0.5 * rk_max(x.lo, -DBL_MAX) + 0.5 * rk_min(x.hi, DBL_MAX);
    return rk_min(rk_max(mid, x.lo), x.hi);
}

/* An upper bound. */
static inline double rk_interval_width(rk_interval x)
{
    return rk_sum_up(x.hi - x.lo);
}

/* An upper bound on the distance from rk_interval_mid(x) to any point of x. */
static inline double rk_interval_radius(rk_interval x)
{
    const double mid = rk_interval_mid(x);
    return rk_sum_up(rk_max(mid - x.lo, x.hi - mid));
}

/* The largest absolute value. */
static inline double rk_interval_magnitude(rk_interval x)
{
    return rk_max(-x.lo, x.hi);
}

/* The smallest absolute value. */
static inline double rk_interval_mignitude(rk_interval x)
{
    return rk_max(rk_max(x.lo, -x.hi), 0);
}

static inline rk_interval rk_interval_meet(rk_interval x, rk_interval y)
{
    return (rk_interval){rk_max(x.lo, y.lo), rk_min(x.hi, y.hi)};
}

/* Meets a side with a bound, unless nothing is left. Sets *gained where that takes over a tenth. */
static inline bool rk_interval_cut(rk_interval *side, bool *gained, rk_interval bound)
{
    const rk_interval met = rk_interval_meet(*side, bound);
    if (rk_interval_is_empty(met))
        return false;
    *gained = *gained || met.hi - met.lo < 0.9 * (side->hi - side->lo);
    *side = met;
    return true;
}

static inline rk_interval rk_interval_hull(rk_interval x, rk_interval y)
{
    return (rk_interval){rk_min(x.lo, y.lo), rk_max(x.hi, y.hi)};
}

static inline rk_interval rk_interval_neg(rk_interval x)
{
    return (rk_interval){-x.hi, -x.lo};
}

static inline rk_interval rk_interval_abs(rk_interval x)
{
    return (rk_interval){rk_interval_mignitude(x), rk_interval_magnitude(x)};
}

static inline rk_interval rk_interval_add(rk_interval x, rk_interval y)
{
    return (rk_interval){rk_sum_down(x.lo + y.lo), rk_sum_up(x.hi + y.hi)};
}

static inline rk_interval rk_interval_sub(rk_interval x, rk_interval y)
{
    return (rk_interval){rk_sum_down(x.lo - y.hi), rk_sum_up(x.hi - y.lo)};
}

/* x + [-radius, radius]. */
static inline rk_interval rk_interval_inflate(rk_interval x, double radius)
{
    return rk_interval_add(x, (rk_interval){-radius, radius});
}

/* A product with [0, 0] is exactly [0, 0]. */
static inline rk_interval rk_interval_mul(rk_interval x, rk_interval y)
{
    if (rk_interval_is_zero(x) || rk_interval_is_zero(y))
        return rk_interval_point(0);
    /* rk_min and rk_max pass over a NaN on their left, which 0 * inf gives. Its true value, 0, is
     * then within the other products. */
    const double a = x.lo * y.lo, b = x.lo * y.hi, c = x.hi * y.lo, d = x.hi * y.hi;
    const double lo = rk_min(rk_min(a, rk_min(b, HUGE_VAL)), rk_min(c, rk_min(d, HUGE_VAL)));
    const double hi = rk_max(rk_max(a, rk_max(b, -HUGE_VAL)), rk_max(c, rk_max(d, -HUGE_VAL)));
    return (rk_interval){rk_down(lo), rk_up(hi)};
}

/* The factor is finite. */
static inline rk_interval rk_interval_scale(rk_interval x, double factor)
{
    if (factor == 0 || rk_interval_is_zero(x))
        return rk_interval_point(0);
    const double a = x.lo * factor, b = x.hi * factor;
    return (rk_interval){rk_down(rk_min(a, b)), rk_up(rk_max(a, b))};
}

static inline rk_interval rk_interval_sqr(rk_interval x)
{
    const double least = rk_interval_mignitude(x), most = rk_interval_magnitude(x);
    return (rk_interval){rk_max(rk_down(least * least), 0), most == 0 ? 0 : rk_up(most * most)};
}

/* The whole line where y contains 0: a caller that needs the quotient defined tests y first. */
static inline rk_interval rk_interval_div(rk_interval x, rk_interval y)
{
    if (rk_interval_contains(y, 0))
        return rk_interval_entire();
    if (rk_interval_is_zero(x))
        return rk_interval_point(0);
    if (y.hi < 0) {
        x = rk_interval_neg(x);
        y = rk_interval_neg(y);
    }
    return (rk_interval){rk_down(x.lo / (x.lo < 0 ? y.lo : y.hi)),
                         rk_up(x.hi / (x.hi < 0 ? y.hi : y.lo))};
}

/* Encloses the roots of the non-negative points of x: a caller that needs the root defined tests
 * x first. */
static inline rk_interval rk_interval_sqrt(rk_interval x)
{
    return (rk_interval){rk_sum_down(sqrt(rk_max(x.lo, 0))), rk_sum_up(sqrt(rk_max(x.hi, 0)))};
}

#endif
