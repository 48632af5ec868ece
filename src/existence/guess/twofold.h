/* Numbers of about 32 digits, each the unevaluated sum of two doubles. Not rigorous. */
#ifndef RK_EXISTENCE_GUESS_TWOFOLD_H
#define RK_EXISTENCE_GUESS_TWOFOLD_H

#include <math.h>

typedef struct {
    double head, tail;
} rk_twofold;

static inline rk_twofold rk_twofold_join(double large, double small)
{
    const double head = large + small;
    return (rk_twofold){head, small - (head - large)};
}

static inline rk_twofold rk_twofold_add(rk_twofold x, rk_twofold y)
{
    const double sum = x.head + y.head, from_y = sum - x.head;
    const double lost = (x.head - (sum - from_y)) + (y.head - from_y);
    return rk_twofold_join(sum, lost + (x.tail + y.tail));
}

static inline rk_twofold rk_twofold_sub(rk_twofold x, rk_twofold y)
{
    return rk_twofold_add(x, (rk_twofold){-y.head, -y.tail});
}

static inline rk_twofold rk_twofold_mul(rk_twofold x, rk_twofold y)
{
    const double product = x.head * y.head, lost = fma(x.head, y.head, -product);
    return rk_twofold_join(product, lost + (x.head * y.tail + x.tail * y.head));
}

static inline double rk_twofold_distance(rk_twofold x, rk_twofold y)
{
    return fabs(rk_twofold_sub(x, y).head);
}

#endif
