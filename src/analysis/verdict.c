#include "analysis/verdict.h"

#include "support/memory.h"
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

const char *rk_answer_name(rk_answer answer)
{
    static const char *const NAMES[] = {"unknown", "yes", "no", "within-rounding"};
    return NAMES[(int)answer >= 0 && (int)answer < RK_COUNT(NAMES) ? answer : 0];
}

const char *rk_property_name(rk_property property)
{
    static const char *const NAMES[] = {"A-stable", "L-stable", "algebraically stable",
                                        "symplectic", "symmetric"};
    return NAMES[property];
}

void rk_verdict_say(rk_verdict *verdict, const char *format, ...)
{
    const size_t used = strlen(verdict->reason);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(verdict->reason + used, sizeof verdict->reason - used, format, arguments);
    va_end(arguments);
}

/* Positive doubles are ordered as their bits, so this halves the exponent first. */
static double between(double lo, double hi)
{
    uint64_t bits[2];
    memcpy(bits, &lo, sizeof lo);
    memcpy(bits + 1, &hi, sizeof hi);
    bits[0] += (bits[1] - bits[0]) / 2;
    memcpy(&lo, bits, sizeof lo);
    return lo;
}

static bool is_open(double lo, double hi)
{
    return hi > lo * (1 + 0x1p-44);
}

rk_interval rk_find_threshold(rk_threshold_test test, const void *context, double lo, double hi)
{
    rk_interval found = {0, HUGE_VAL};
    double unsure_lo = HUGE_VAL, unsure_hi = 0;
    for (;;) {
        const double yes = rk_max(found.lo, lo), no = rk_min(found.hi, hi);
        double x;
        if (is_open(yes, rk_min(unsure_lo, no)))
            x = between(yes, rk_min(unsure_lo, no));
        else if (is_open(rk_max(unsure_hi, yes), no))
            x = between(rk_max(unsure_hi, yes), no);
        else
            return found;
        const rk_answer answer = test(context, x);
        if (answer == RK_ANSWER_YES)
            found.lo = x;
        else if (answer == RK_ANSWER_NO)
            found.hi = x;
        else {
            unsure_lo = rk_min(unsure_lo, x);
            unsure_hi = rk_max(unsure_hi, x);
        }
    }
}
