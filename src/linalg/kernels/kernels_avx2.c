#include "linalg/kernels/loops.h"

const rk_linalg_kernels *rk_linalg_kernels_avx2(void)
{
    return &KERNELS;
}
