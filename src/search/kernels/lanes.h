/* RK_LANES doubles side by side. The operators + - * / work on them, lane by lane. As with rk_min
 * and rk_max, lanes_min and lanes_max return their right operand where either is NaN. */
#ifndef RK_SEARCH_KERNELS_LANES_H
#define RK_SEARCH_KERNELS_LANES_H

#include "interval/interval.h"

#if RK_LANES == 8
#include <immintrin.h>
typedef __m512d lanes;
typedef __mmask8 lane_mask;
#define lanes_of _mm512_set1_pd
#define lanes_min _mm512_min_pd
#define lanes_max _mm512_max_pd
#define lanes_abs _mm512_abs_pd
#define lanes_sqrt _mm512_sqrt_pd
#define lanes_sum _mm512_reduce_add_pd
#define lanes_less(x, y) _mm512_cmp_pd_mask(x, y, _CMP_LT_OQ)
#define lanes_pick(mask, yes, no) _mm512_mask_blend_pd(mask, no, yes)
#define mask_or(x, y) ((lane_mask)((x) | (y)))
#define mask_bits(mask) ((unsigned)(mask))
#define LANE(x, i) ((x)[i])

#elif RK_LANES == 4
#include <immintrin.h>
typedef __m256d lanes;
typedef __m256d lane_mask;
#define lanes_of _mm256_set1_pd
#define lanes_min _mm256_min_pd
#define lanes_max _mm256_max_pd
#define lanes_abs(x) _mm256_andnot_pd(_mm256_set1_pd(-0.0), x)
#define lanes_sqrt _mm256_sqrt_pd
#define lanes_sum(x) (((x)[0] + (x)[2]) + ((x)[1] + (x)[3]))
#define lanes_less(x, y) _mm256_cmp_pd(x, y, _CMP_LT_OQ)
#define lanes_pick(mask, yes, no) _mm256_blendv_pd(no, yes, mask)
#define mask_or _mm256_or_pd
#define mask_bits(mask) ((unsigned)_mm256_movemask_pd(mask))
#define LANE(x, i) ((x)[i])

#else
typedef double lanes;
typedef unsigned lane_mask;
#define lanes_of(x) ((double)(x))
#define lanes_min rk_min
#define lanes_max rk_max
#define lanes_abs fabs
#define lanes_sqrt sqrt
#define lanes_sum(x) (x)
#define lanes_less(x, y) ((lane_mask)((x) < (y)))
#define lanes_pick(mask, yes, no) ((mask) ? (yes) : (no))
#define mask_or(x, y) ((x) | (y))
#define mask_bits(mask) (mask)
#define LANE(x, i) (x)
#endif

#if RK_LANES == 1
typedef rk_interval lane_interval;
#else
typedef struct {
    lanes lo, hi;
} lane_interval;
#endif

/* As rk_down and its relatives (Lemma A3), except that an overflow gives NaN. Every result here is
 * next met with a known enclosure, which passes over a NaN, so it only means "no news". */
static inline lane_interval lanes_widen_sum(lanes lo, lanes hi)
{
    const lanes unit = lanes_of(0x1p-52);
    return (lane_interval){lo - lanes_abs(lo) * unit, hi + lanes_abs(hi) * unit};
}

static inline lane_interval lanes_widen(lanes lo, lanes hi)
{
    const lanes unit = lanes_of(0x1p-52), tiny = lanes_of(RK_TINY);
    return (lane_interval){lo - (lanes_abs(lo) * unit + tiny), hi + (lanes_abs(hi) * unit + tiny)};
}

static inline lane_interval lanes_meet(lane_interval news, lane_interval known)
{
    return (lane_interval){lanes_max(news.lo, known.lo), lanes_min(news.hi, known.hi)};
}

static inline lane_interval lanes_add(lane_interval x, lane_interval y)
{
    return lanes_widen_sum(x.lo + y.lo, x.hi + y.hi);
}

static inline lane_interval lanes_sub(lane_interval x, lane_interval y)
{
    return lanes_widen_sum(x.lo - y.hi, x.hi - y.lo);
}

static inline lane_interval lanes_mul(lane_interval x, lane_interval y)
{
    const lanes a = x.lo * y.lo, b = x.lo * y.hi, c = x.hi * y.lo, d = x.hi * y.hi;
    const lanes top = lanes_of(HUGE_VAL), bottom = lanes_of(-HUGE_VAL);
    return lanes_widen(
        lanes_min(lanes_min(a, lanes_min(b, top)), lanes_min(c, lanes_min(d, top))),
        lanes_max(lanes_max(a, lanes_max(b, bottom)), lanes_max(c, lanes_max(d, bottom))));
}

static inline lane_interval lanes_sqr(lane_interval x)
{
    const lanes zero = lanes_of(0);
    const lanes least = lanes_max(lanes_max(x.lo, -x.hi), zero), most = lanes_max(-x.lo, x.hi);
    const lane_interval square = lanes_widen(least * least, most * most);
    return (lane_interval){lanes_max(square.lo, zero), square.hi};
}

/* The hull of x without the open interval from `below` to `above`. */
static inline lane_interval lanes_without(lane_interval x, lanes below, lanes above)
{
    return (lane_interval){lanes_pick(lanes_less(below, x.lo), lanes_max(above, x.lo), x.lo),
                           lanes_pick(lanes_less(x.hi, above), lanes_min(below, x.hi), x.hi)};
}

/* Encloses the points of x whose square is in z, where z.lo >= 0. */
static inline lane_interval lanes_unsquare(lane_interval x, lane_interval z)
{
    const lane_interval root = lanes_widen_sum(lanes_sqrt(z.lo), lanes_sqrt(z.hi));
    return lanes_without(lanes_meet((lane_interval){-root.hi, root.hi}, x), -root.lo, root.lo);
}

/* The factor of lanes_unmultiply, for a y that does not contain 0. */
static inline lane_interval lanes_quotient(lane_interval z, lane_interval y)
{
    const lanes zero = lanes_of(0);
    const lane_mask flip = lanes_less(y.hi, zero);
    const lanes lo = lanes_pick(flip, -z.hi, z.lo), hi = lanes_pick(flip, -z.lo, z.hi);
    const lanes least = lanes_pick(flip, -y.hi, y.lo), most = lanes_pick(flip, -y.lo, y.hi);
    return lanes_widen(lo / lanes_pick(lanes_less(lo, zero), least, most),
                       hi / lanes_pick(lanes_less(hi, zero), most, least));
}

/* Encloses the points of x whose product with some point of y is in z. */
static inline lane_interval lanes_unmultiply(lane_interval x, lane_interval y, lane_interval z)
{
    const lanes zero = lanes_of(0), tiny = lanes_of(RK_TINY);
    const lane_mask divisible = mask_or(lanes_less(zero, y.lo), lanes_less(y.hi, zero));
    if (mask_bits(divisible) == (1U << RK_LANES) - 1)
        return lanes_meet(lanes_quotient(z, y), x);
    /* Where y contains 0 and z does not, x avoids a gap around 0. */
    const lanes nearest = lanes_min(lanes_max(z.lo, zero), z.hi);
    const lanes p = nearest / lanes_min(y.lo, -tiny), q = nearest / lanes_max(y.hi, tiny);
    const lanes huge = lanes_of(DBL_MAX);
    const lane_interval gap =
        lanes_widen(lanes_min(lanes_max(p, q), huge), lanes_max(lanes_min(p, q), -huge));
    const lane_interval rest = lanes_without(x, gap.hi, gap.lo);
    if (mask_bits(divisible) == 0)
        return rest;
    const lane_interval quotient = lanes_meet(lanes_quotient(z, y), x);
    return (lane_interval){lanes_pick(divisible, quotient.lo, rest.lo),
                           lanes_pick(divisible, quotient.hi, rest.hi)};
}

#endif
