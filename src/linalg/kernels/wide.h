/* RK_WIDTH doubles side by side, for code that is compiled once for each instruction set. Such code
 * adds in an order that does not depend on the width, so every processor gets the same bits. */
#ifndef RK_LINALG_KERNELS_WIDE_H
#define RK_LINALG_KERNELS_WIDE_H

#include <string.h>

#if defined(__AVX512F__)
#define RK_WIDTH 8
#elif defined(__AVX2__)
#define RK_WIDTH 4
#else
#define RK_WIDTH 2
#endif

typedef double rk_wide __attribute__((vector_size(RK_WIDTH * sizeof(double))));

#define RK_INLINE static inline __attribute__((always_inline))

RK_INLINE rk_wide rk_wide_at(const double *x)
{
    rk_wide value;
    memcpy(&value, x, sizeof value);
    return value;
}

RK_INLINE void rk_wide_put(double *x, rk_wide value)
{
    memcpy(x, &value, sizeof value);
}

#endif
