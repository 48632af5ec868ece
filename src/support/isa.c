#include "support/isa.h"

#include <stdlib.h>
#include <string.h>

bool rk_isa_supported(rk_isa isa)
{
#if defined(__x86_64__)
    if (isa == RK_ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (isa == RK_ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("fma");
#endif
    return isa == RK_ISA_PORTABLE;
}

rk_isa rk_isa_best(void)
{
    const char *ceiling = getenv("RKFIND_ISA");
    rk_isa best = RK_ISA_PORTABLE;
    for (rk_isa isa = RK_ISA_PORTABLE; isa < RK_ISA_COUNT; isa++) {
        if (rk_isa_supported(isa))
            best = isa;
        if (ceiling && strcmp(ceiling, rk_isa_name(isa)) == 0)
            break;
    }
    return best;
}

const char *rk_isa_name(rk_isa isa)
{
    static const char *const names[] = {"portable", "avx2", "avx512"};
    return names[isa];
}
