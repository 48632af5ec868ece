#include "linalg/kernels/loops.h"

const rk_linalg_kernels *rk_linalg_kernels_for(rk_isa isa)
{
    return isa == RK_ISA_AVX512 ? rk_linalg_kernels_avx512()
           : isa == RK_ISA_AVX2 ? rk_linalg_kernels_avx2()
                                : &KERNELS;
}
