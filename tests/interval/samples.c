#include "interval/samples.h"

#include <mpfr.h>

static double sample_double(rk_random *random)
{
    const double mantissa = rk_random_between(random, -1, 1);
    switch (rk_random_below(random, 8)) {
    case 0:
        return rk_random_below(random, 5) - 2;
    case 1:
        return ldexp(mantissa, rk_random_below(random, 2098) - 1074);
    case 2:
        return ldexp(mantissa,
                     rk_random_below(random, 2) ? 1024 : -1020 - rk_random_below(random, 54));
    default:
        return ldexp(mantissa, rk_random_below(random, 20) - 10);
    }
}

rk_interval sample_interval(rk_random *random)
{
    const double x = sample_double(random),
                 y = rk_random_below(random, 4) ? sample_double(random) : x;
    return (rk_interval){rk_random_below(random, 12) ? rk_min(x, y) : -HUGE_VAL,
                         rk_random_below(random, 12) ? rk_max(x, y) : HUGE_VAL};
}

double sample_point(rk_random *random, rk_interval x)
{
    const double lo = rk_max(x.lo, -DBL_MAX), hi = rk_min(x.hi, DBL_MAX);
    const int choice = rk_random_below(random, 4);
    const double share = rk_random_between(random, 0, 1);
    const double inner = choice == 2 ? sample_double(random) : share * lo + (1 - share) * hi;
    return choice == 0 ? lo : choice == 1 ? hi : rk_min(rk_max(inner, lo), hi);
}

static double rounded(sample_operation operation, double x, double y, mpfr_rnd_t rounding)
{
    MPFR_DECL_INIT(z, DBL_MANT_DIG);
    mpfr_set_d(z, x, MPFR_RNDN);
    if (operation == SAMPLE_ADD || operation == SAMPLE_SUB)
        mpfr_add_d(z, z, operation == SAMPLE_ADD ? y : -y, rounding);
    else if (operation == SAMPLE_MUL || operation == SAMPLE_SQR)
        mpfr_mul_d(z, z, operation == SAMPLE_MUL ? y : x, rounding);
    else if (operation == SAMPLE_DIV)
        mpfr_div_d(z, z, y, rounding);
    else
        mpfr_sqrt(z, z, rounding);
    return mpfr_get_d(z, rounding);
}

rk_interval sample_exact(sample_operation operation, double x, double y)
{
    return (rk_interval){rounded(operation, x, y, MPFR_RNDD), rounded(operation, x, y, MPFR_RNDU)};
}
