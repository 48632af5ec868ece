/* Four balls at a time, in vector registers. The bounds are those of Lemma A4. No operation
 * is fused, so every instruction set gives the same bits. */
#ifndef RK_ODE_TAYLOR_LANES_H
#define RK_ODE_TAYLOR_LANES_H

#include "interval/ball.h"
#include <stdint.h>

/* Only inline functions take vectors by value, so no calling convention is at stake. */
#pragma GCC diagnostic ignored "-Wpsabi"

enum { RK_BALL_LANES = 4 };

typedef double rk_doubles __attribute__((vector_size(32), aligned(8)));
typedef int64_t rk_lane_bits __attribute__((vector_size(32), aligned(8)));

typedef struct {
    rk_doubles mid, rad;
} rk_lanes;

#define RK_DOUBLES_ABS(x) ((rk_doubles)((rk_lane_bits)(x)&INT64_MAX))
#define RK_DOUBLES_BOUND(sum, depth) ((sum) * (1 + ((depth) + 2) * 0x1p-52) + RK_TINY)

/* How many vectors hold that many balls. */
static inline int rk_lane_groups(int count)
{
    return (count + RK_BALL_LANES - 1) / RK_BALL_LANES;
}

static inline rk_lanes rk_lanes_all(rk_ball x)
{
    return (rk_lanes){{x.mid, x.mid, x.mid, x.mid}, {x.rad, x.rad, x.rad, x.rad}};
}

static inline rk_ball rk_lanes_get(const rk_lanes *x, int lane)
{
    return (rk_ball){x->mid[lane], x->rad[lane]};
}

static inline void rk_lanes_set(rk_lanes *x, int lane, rk_ball value)
{
    x->mid[lane] = value.mid;
    x->rad[lane] = value.rad;
}

static inline rk_lanes rk_lanes_neg(rk_lanes x)
{
    return (rk_lanes){-x.mid, x.rad};
}

static inline rk_lanes rk_lanes_add(rk_lanes x, rk_lanes y)
{
    const rk_doubles mid = x.mid + y.mid;
    /* Lemma A1: 2 */
    return (rk_lanes){mid, RK_DOUBLES_BOUND(x.rad + y.rad + RK_ROUNDOFF * RK_DOUBLES_ABS(mid), 2)};
}

static inline rk_lanes rk_lanes_mul(rk_lanes x, rk_lanes y)
{
    const rk_doubles mid = x.mid * y.mid;
    const rk_doubles rad = RK_DOUBLES_ABS(x.mid) * y.rad + x.rad * (RK_DOUBLES_ABS(y.mid) + y.rad);
    /* Lemma A1: 4 */
    return (rk_lanes){mid, RK_DOUBLES_BOUND(rad + RK_ROUNDOFF * RK_DOUBLES_ABS(mid), 2)};
}

#endif
