#include "local/kernels/loops.h"

const rk_tree_kernels *rk_tree_kernels_avx512(void)
{
    return &KERNELS;
}
