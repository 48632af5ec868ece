/* Intervals as midpoint and radius, for sums of products with one rounding bound for them all:
 * Lemma A4 of docs/arithmetic.md.
 *
 * A ball with a NaN or an infinity in it stands for the whole line, and stays so through every
 * operation. A test that concludes something from a ball must therefore fail on NaN. */
#ifndef RK_INTERVAL_BALL_H
#define RK_INTERVAL_BALL_H

#include "interval/interval.h"

/* One rounding to nearest is off by at most this times the result, underflow aside. */
#define RK_ROUNDOFF 0x1p-53

typedef struct {
    double mid, rad;
} rk_ball;

/* An upper bound on an expression in non-negative numbers that was computed as `sum`, with a count
 * of at most 2 depth + 1 roundings. Each caller gives its count, by the rules of Lemma A1. */
static inline double rk_bound(double sum, int depth)
{
    return sum * (1 + (depth + 2) * 0x1p-52) + RK_TINY;
}

static inline rk_ball rk_ball_point(double x)
{
    return (rk_ball){x, 0};
}

static inline bool rk_ball_is_finite(rk_ball x)
{
    return fabs(x.mid) + x.rad <= DBL_MAX;
}

static inline rk_ball rk_ball_from_interval(rk_interval x)
{
    return (rk_ball){rk_interval_mid(x), rk_interval_radius(x)};
}

static inline rk_interval rk_ball_to_interval(rk_ball x)
{
    if (!rk_ball_is_finite(x))
        return rk_interval_entire();
    if (x.rad == 0)
        return rk_interval_point(x.mid);
    return (rk_interval){rk_sum_down(x.mid - x.rad), rk_sum_up(x.mid + x.rad)};
}

static inline double rk_ball_magnitude(rk_ball x)
{
    return (fabs(x.mid) + x.rad) * (1 + 0x1p-51);
}

/* a + b minus its rounded value, exactly (Knuth's two-sum). */
static inline double rk_sum_error(double a, double b)
{
    const double sum = a + b, b_part = sum - a;
    return (a - (sum - b_part)) + (b - b_part);
}

static inline rk_ball rk_ball_add(rk_ball x, rk_ball y)
{
    const double rad = x.rad + y.rad + fabs(rk_sum_error(x.mid, y.mid));
    return (rk_ball){x.mid + y.mid, rad * (1 + 0x1p-51)};
}

static inline rk_ball rk_ball_sub(rk_ball x, rk_ball y)
{
    return rk_ball_add(x, (rk_ball){-y.mid, y.rad});
}

static inline rk_ball rk_ball_mul(rk_ball x, rk_ball y)
{
    const double mid = x.mid * y.mid;
    const double rad = fabs(x.mid) * y.rad + x.rad * (fabs(y.mid) + y.rad);
    return (rk_ball){mid, rk_bound(rad + RK_ROUNDOFF * fabs(mid), 2)}; /* Lemma A1: 4 */
}

/* sum + x y. */
static inline rk_ball rk_ball_addmul(rk_ball sum, rk_ball x, rk_ball y)
{
    return rk_ball_add(sum, rk_ball_mul(x, y));
}

/* The sum of x[i * x_stride] * y[i * y_stride]. */
static inline rk_ball rk_ball_dot(const rk_ball *x, int x_stride, const rk_ball *y, int y_stride,
                                  int count)
{
    double mid = 0, size = 0, rad = 0;
    for (int i = 0; i < count; i++) {
        const rk_ball a = x[i * x_stride], b = y[i * y_stride];
        mid += a.mid * b.mid;
        size += fabs(a.mid * b.mid);
        rad += fabs(a.mid) * b.rad + a.rad * (fabs(b.mid) + b.rad);
    }
    /* Lemma A2. Lemma A1: `count` terms of 3, and one more sum. */
    return (rk_ball){mid, rk_bound(rad + count * RK_ROUNDOFF * size, count + 2)};
}

#endif
