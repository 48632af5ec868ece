#ifdef __AVX2__
#define RK_LANES 4
#else
#define RK_LANES 1 /* another architecture, where these are never chosen */
#endif

#include "search/kernels/linear.h"
#include "search/kernels/propagate.h"

const rk_kernels *rk_kernels_avx2(void)
{
    static const rk_kernels kernels = {propagate_boxes, linearise, multiply};
    return &kernels;
}
