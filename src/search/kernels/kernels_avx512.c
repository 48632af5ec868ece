#ifdef __AVX512F__
#define RK_LANES 8
#else
#define RK_LANES 1 /* another architecture, where these are never chosen */
#endif

#include "search/kernels/linear.h"
#include "search/kernels/propagate.h"

const rk_kernels *rk_kernels_avx512(void)
{
    static const rk_kernels kernels = {propagate_boxes, linearise, multiply};
    return &kernels;
}
