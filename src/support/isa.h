/* The instruction sets that vector kernels are built for. */
#ifndef RK_SUPPORT_ISA_H
#define RK_SUPPORT_ISA_H

#include <stdbool.h>

typedef enum { RK_ISA_PORTABLE, RK_ISA_AVX2, RK_ISA_AVX512, RK_ISA_COUNT } rk_isa;

/* The widest vector, in doubles. Padded rows have zeros up to a multiple of this. */
enum { RK_MAX_LANES = 8 };

static inline int rk_padded(int count)
{
    return (count + RK_MAX_LANES - 1) / RK_MAX_LANES * RK_MAX_LANES;
}

bool rk_isa_supported(rk_isa isa);
/* The widest that this processor runs, unless the variable RKFIND_ISA names a narrower one. */
rk_isa rk_isa_best(void);
const char *rk_isa_name(rk_isa isa);

#endif
