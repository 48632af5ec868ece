#include "verify/options.h"

#include "support/environment.h"
#include "support/memory.h"

rk_verify_options *rk_verify_options_new(void)
{
    return RK_NEW(rk_verify_options, 1);
}

void rk_verify_options_free(rk_verify_options *options)
{
    free(options);
}

static rk_status set_claim(rk_verify_options *options, rk_row row, int order)
{
    if (order < 0)
        return RK_BAD_INPUT;
    options->order[row] = order;
    return RK_OK;
}

rk_status rk_verify_options_set_order(rk_verify_options *options, int order)
{
    return set_claim(options, RK_ROW_B, order);
}

rk_status rk_verify_options_set_embedded_order(rk_verify_options *options, int order)
{
    return set_claim(options, RK_ROW_EMBEDDED, order);
}

rk_status rk_verify_options_require(rk_verify_options *options, rk_property property)
{
    if ((unsigned)property >= RK_PROPERTY_COUNT)
        return RK_BAD_INPUT;
    options->required[property] = true;
    return RK_OK;
}

static bool lies_between(double value, double lo, double hi)
{
    return isgreaterequal(value, lo) && islessequal(value, hi);
}

rk_status rk_verify_options_set_uncertainty(rk_verify_options *options, double uncertainty)
{
    if (!lies_between(uncertainty, 0, 1))
        return RK_BAD_INPUT;
    options->uncertainty = uncertainty;
    return RK_OK;
}

rk_status rk_verify_options_set_time_limit(rk_verify_options *options, double seconds)
{
    if (!lies_between(seconds, 0, DBL_MAX))
        return RK_BAD_INPUT;
    options->time_limit = seconds;
    return RK_OK;
}

static bool is_usable_side(double lo, double hi)
{
    return lies_between(lo, -1e15, 1e15) && lies_between(hi, -1e15, 1e15) &&
           lies_between(hi - lo, 1e-6, 1e9) && fabs(lo) <= 1e6 * (hi - lo);
}

rk_status rk_verify_options_set_window(rk_verify_options *options, double real_lo, double real_hi,
                                       double imaginary_lo, double imaginary_hi)
{
    RK_GUARD_ENVIRONMENT;
    const bool usable =
        is_usable_side(real_lo, real_hi) && is_usable_side(imaginary_lo, imaginary_hi);
    if (!usable)
        return RK_BAD_INPUT;
    options->has_window = true;
    options->real = (rk_interval){real_lo, real_hi};
    options->imaginary = (rk_interval){imaginary_lo, imaginary_hi};
    return RK_OK;
}
