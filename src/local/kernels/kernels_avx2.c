#include "local/kernels/loops.h"

const rk_tree_kernels *rk_tree_kernels_avx2(void)
{
    return &KERNELS;
}
