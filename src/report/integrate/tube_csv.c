/* A tube as CSV, a segment a line. */
#include "interval/decimal.h"
#include "ode/driver/tube.h"
#include "support/environment.h"

/* Names hold letters, digits and brackets only, so they need no quotes. */
static void write_header(rk_text *text, const rk_ivp *problem)
{
    rk_text_add(text, "t_from,t_to");
    for (int i = 0; i < 2 * problem->states; i++) {
        const char *name = problem->variables[i % problem->states].name;
        const char *kind = i < problem->states ? "" : ".over";
        rk_text_printf(text, ",%s%s.lo,%s%s.hi", name, kind, name, kind);
    }
    rk_text_add(text, "\n");
}

char *rk_segment_csv(const rk_segment *segment)
{
    RK_GUARD_ENVIRONMENT;
    const int n = segment->problem->states;
    rk_text text = {0};
    if (segment->first)
        write_header(&text, segment->problem);
    rk_time_write(&text, segment->from);
    rk_text_add(&text, ",");
    rk_time_write(&text, segment->to);
    for (int i = 0; i < 2 * n; i++) {
        const rk_range range = i < n ? rk_segment_end(segment, i) : rk_segment_over(segment, i - n);
        rk_text_add(&text, ",");
        rk_decimal_write_double(&text, range.lo, DBL_DECIMAL_DIG, MPFR_RNDD);
        rk_text_add(&text, ",");
        rk_decimal_write_double(&text, range.hi, DBL_DECIMAL_DIG, MPFR_RNDU);
    }
    rk_text_add(&text, "\n");
    return rk_text_take(&text);
}
