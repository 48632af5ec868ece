#include "linalg/kernels/loops.h"

const rk_linalg_kernels *rk_linalg_kernels_avx512(void)
{
    return &KERNELS;
}
