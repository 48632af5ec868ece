/* Each function reduces its argument in interval arithmetic, and sums a Taylor series whose
 * leading term is split off, so that the bound on the rest is scaled down with it. */
#include "interval/elementary.h"

#include "support/memory.h"
#include <assert.h>
#include <mpfr.h>

/* Each constant is a head of at most 33 bits, whose small multiples are exact, plus a tail. */
static const double log2_head = 0x1.62e42feep-1;
static const rk_interval log2_tail = {0x1.a39ef35793c75p-33, 0x1.a39ef35793c77p-33};
static const double half_pi_head = 0x1.921fb544p+0, half_pi_middle = 0x1.0b4611a6p-34;
static const rk_interval half_pi_tail = {0x1.3198a2e037072p-69, 0x1.3198a2e037074p-69};
static const rk_interval half_pi = {0x1.921fb54442d18p+0, 0x1.921fb54442d19p+0};
static const double largest_reduced_angle = 0x1p20;

/* 1/k! from k = 2; every k! here is a double. */
static const double inverse_factorials[] = {1 / 2.0,
                                            1 / 6.0,
                                            1 / 24.0,
                                            1 / 120.0,
                                            1 / 720.0,
                                            1 / 5040.0,
                                            1 / 40320.0,
                                            1 / 362880.0,
                                            1 / 3628800.0,
                                            1 / 39916800.0,
                                            1 / 479001600.0,
                                            1 / 6227020800.0,
                                            1 / 87178291200.0,
                                            1 / 1307674368000.0,
                                            1 / 20922789888000.0,
                                            1 / 355687428096000.0,
                                            1 / 6402373705728000.0,
                                            1 / 121645100408832000.0};
static const double inverse_odds[] = {1 / 3.0,  1 / 5.0,  1 / 7.0,  1 / 9.0,  1 / 11.0, 1 / 13.0,
                                      1 / 15.0, 1 / 17.0, 1 / 19.0, 1 / 21.0, 1 / 23.0, 1 / 25.0,
                                      1 / 27.0, 1 / 29.0, 1 / 31.0, 1 / 33.0, 1 / 35.0, 1 / 37.0,
                                      1 / 39.0, 1 / 41.0, 1 / 43.0, 1 / 45.0};

/* The whole series P(z) = sum of c[k * stride] z^k, from its first terms. Lemma A5 gives the bound
 * on Horner's rule and on the terms left out, and checks its hypotheses for each caller's range. */
static rk_interval power_series(const double *c, int stride, int terms, rk_interval z)
{
    double sum = 0;
    for (int k = terms - 1; k >= 0; k--)
        sum = sum * z.lo + c[k * stride];
    return rk_interval_inflate(rk_interval_point(sum), 0x1p-52 + rk_interval_width(z));
}

/* r + r z P(z). */
static rk_interval odd_series(const double *c, int stride, int terms, rk_interval r, rk_interval z)
{
    const rk_interval rest = rk_interval_mul(z, power_series(c, stride, terms, z));
    return rk_interval_add(r, rk_interval_mul(r, rest));
}

static rk_interval plus(rk_interval x, double y)
{
    return rk_interval_add(x, rk_interval_point(y));
}

static rk_interval within(rk_interval x, double lo, double hi)
{
    return rk_interval_meet(x, (rk_interval){lo, hi});
}

static rk_interval increasing(rk_interval (*at)(double), rk_interval x)
{
    const rk_interval low = at(x.lo);
    return x.lo == x.hi ? low : (rk_interval){low.lo, at(x.hi).hi};
}

/* exp(r) - 1. */
static rk_interval small_expm1(rk_interval r)
{
    assert(rk_interval_magnitude(r) <= 0.35);
    return odd_series(inverse_factorials, 1, 13, r, r);
}

static rk_interval exp_at(double x)
{
    if (x == 0)
        return rk_interval_point(1);
    if (x < -700)
        return (rk_interval){0, 0x1p-1000};
    if (x > 709)
        return (rk_interval){0x1p1022, HUGE_VAL};
    const double k = rint(x * 1.4426950408889634);
    const rk_interval r = rk_interval_sub(plus(rk_interval_point(x), -k * log2_head),
                                          rk_interval_scale(log2_tail, k));
    const rk_interval y = plus(small_expm1(r), 1);
    return (rk_interval){ldexp(y.lo, (int)k), ldexp(y.hi, (int)k)};
}

rk_interval rk_interval_exp(rk_interval x)
{
    return increasing(exp_at, x);
}

static rk_interval log_at(double x)
{
    if (x <= 0)
        return (rk_interval){-HUGE_VAL, -744};
    if (x > DBL_MAX)
        return (rk_interval){709, HUGE_VAL};
    int exponent;
    double m = frexp(x, &exponent);
    if (m < 0.7071) {
        m *= 2;
        exponent--;
    }
    /* log m = 2 atanh s, with s^2 < 0.03; m - 1 is exact. */
    const rk_interval s = rk_interval_div(rk_interval_point(m - 1), plus(rk_interval_point(m), 1));
    const rk_interval half = odd_series(inverse_odds, 1, 11, s, rk_interval_sqr(s));
    const rk_interval y = {2 * half.lo, 2 * half.hi};
    if (exponent == 0)
        return y;
    return plus(rk_interval_add(y, rk_interval_scale(log2_tail, exponent)), exponent * log2_head);
}

rk_interval rk_interval_log(rk_interval x)
{
    return increasing(log_at, x);
}

/* MPFR rounds correctly, and reduces an angle of any size. */
static rk_interval large_wave_at(double x, int quarter_turns)
{
    MPFR_DECL_INIT(value, DBL_MANT_DIG);
    mpfr_set_d(value, x, MPFR_RNDN);
    (quarter_turns ? mpfr_cos : mpfr_sin)(value, value, MPFR_RNDN);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    const double y = mpfr_get_d(value, MPFR_RNDN);
    return (rk_interval){rk_down(y), rk_up(y)};
}

/* sin(x + quarter_turns pi/2), for 0 or 1 quarter turns. */
static rk_interval wave_at(double x, int quarter_turns)
{
    if (fabs(x) > largest_reduced_angle)
        return large_wave_at(x, quarter_turns);
    const double k = rint(x * 0.6366197723675814);
    rk_interval r = rk_interval_point(x);
    if (k != 0) /* The first difference is exact: below 1, and a multiple of x's last place. */
        r = rk_interval_sub(plus(rk_interval_point(x - k * half_pi_head), -k * half_pi_middle),
                            rk_interval_scale(half_pi_tail, k));
    const rk_interval z = rk_interval_neg(rk_interval_sqr(r));
    assert(z.lo > -0.62);
    const unsigned quadrant = (unsigned)((int)k + quarter_turns) % 4;
    const rk_interval y =
        quadrant % 2 ? plus(rk_interval_mul(z, power_series(inverse_factorials, 2, 9, z)), 1)
                     : odd_series(inverse_factorials + 1, 2, 9, r, z);
    return quadrant < 2 ? y : rk_interval_neg(y);
}

/* Whether x may hold (offset + period j) pi/2 for an integer j; the period is a power of 2. */
static bool may_hold_angle(rk_interval x, int offset, int period)
{
    const rk_interval turns = plus(rk_interval_div(x, half_pi), -offset);
    return ceil(turns.lo / period) <= floor(turns.hi / period);
}

static rk_interval wave(rk_interval x, int quarter_turns)
{
    if (x.lo == x.hi)
        return within(wave_at(x.lo, quarter_turns), -1, 1);
    if (!(x.hi - x.lo < 7))
        return (rk_interval){-1, 1};
    rk_interval y = rk_interval_hull(wave_at(x.lo, quarter_turns), wave_at(x.hi, quarter_turns));
    if (may_hold_angle(x, 1 - quarter_turns, 4))
        y.hi = 1;
    if (may_hold_angle(x, 3 - quarter_turns, 4))
        y.lo = -1;
    return within(y, -1, 1);
}

rk_interval rk_interval_sin(rk_interval x)
{
    return wave(x, 0);
}

rk_interval rk_interval_cos(rk_interval x)
{
    return wave(x, 1);
}

static rk_interval tan_at(double x)
{
    return rk_interval_div(wave_at(x, 0), wave_at(x, 1));
}

rk_interval rk_interval_tan(rk_interval x)
{
    if (x.lo != x.hi && (!rk_interval_is_bounded(x) || may_hold_angle(x, 1, 2)))
        return rk_interval_entire();
    return increasing(tan_at, x);
}

static rk_interval small_atan(rk_interval r)
{
    const rk_interval z = rk_interval_neg(rk_interval_sqr(r));
    assert(z.lo > -0.172);
    return odd_series(inverse_odds, 1, RK_COUNT(inverse_odds), r, z);
}

static rk_interval atan_at(double x)
{
    if (x < 0)
        return rk_interval_neg(atan_at(-x));
    const rk_interval point = rk_interval_point(rk_min(x, DBL_MAX));
    if (x < 0.4143)
        return small_atan(point);
    if (x > 2.414)
        return rk_interval_sub(half_pi, small_atan(rk_interval_div(rk_interval_point(1), point)));
    return rk_interval_add((rk_interval){half_pi.lo / 2, half_pi.hi / 2},
                           small_atan(rk_interval_div(plus(point, -1), plus(point, 1))));
}

rk_interval rk_interval_atan(rk_interval x)
{
    return increasing(atan_at, x);
}

static rk_interval tanh_at(double x)
{
    if (x < 0)
        return rk_interval_neg(tanh_at(-x));
    if (x < 0.175) {
        const rk_interval rise = small_expm1(rk_interval_point(2 * x));
        return rk_interval_div(rise, plus(rise, 2));
    }
    const rk_interval gap = rk_interval_div(rk_interval_point(2), plus(exp_at(2 * x), 1));
    return plus(rk_interval_neg(gap), 1);
}

rk_interval rk_interval_tanh(rk_interval x)
{
    return within(increasing(tanh_at, x), -1, 1);
}
