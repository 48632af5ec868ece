#include "local/kernels/loops.h"

const rk_tree_kernels *rk_tree_kernels_for(rk_isa isa)
{
    return isa == RK_ISA_AVX512 ? rk_tree_kernels_avx512()
           : isa == RK_ISA_AVX2 ? rk_tree_kernels_avx2()
                                : &KERNELS;
}
