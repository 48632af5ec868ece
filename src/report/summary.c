#include "report/summary.h"

#include "analysis/verdict.h"
#include "diagnose/diagnosis.h"
#include "interval/decimal.h"

void rk_order_write(rk_text *text, rk_order order, const rk_method *written)
{
    const long double worst = order.worst;
    rk_text_printf(text, "%s%d", order.sharp ? "" : "at least ", order.order);
    if (order.order == 0)
        rk_text_add(text, order.sharp ? ": the weights do not sum to 1" : "");
    else if (order.exact)
        rk_text_add(text, ", exactly");
    else if (!rk_method_is_exact(written))
        rk_text_printf(text, ", within its intervals (residuals up to %.0Le)",
                       rk_decimal_bound(worst, 1, MPFR_RNDU));
    else if (worst > 0 && isfinite(worst))
        rk_text_printf(text, ", to %d digits (worst residual %.0Le)", (int)-log10l(worst), worst);
    else
        rk_text_add(text, ", within its rounding");
}

void rk_structure_write(rk_text *text, const rk_structure *structure)
{
    rk_text_add(text, structure->is_explicit ? "explicit" : structure->dirk ? "DIRK" : "implicit");
    if (structure->explicit_first_line && !structure->is_explicit)
        rk_text_add(text, ", explicit first line");
    if (structure->singly_diagonal)
        rk_text_add(text, ", singly diagonal");
    if (structure->stiffly_accurate && !structure->is_explicit)
        rk_text_add(text, ", stiffly accurate");
    if (structure->fsal)
        rk_text_add(text, ", FSAL");
    if (structure->dead_stage >= 0)
        rk_text_printf(text, ", reducible (stage %d is not used)", structure->dead_stage + 1);
    else if (structure->reducible)
        rk_text_printf(text, ", reducible (stages %d and %d are identical)",
                       structure->identical_stages[0] + 1, structure->identical_stages[1] + 1);
}

void rk_enclosure_write(rk_text *text, rk_interval value, int digits)
{
    if (isinf(value.lo) && value.lo > 0)
        rk_text_add(text, "inf");
    else if (isfinite(value.hi) &&
             value.hi - value.lo <= pow(10, -digits) * rk_interval_mignitude(value))
        rk_text_printf(text, "%.*g", digits, rk_interval_mid(value));
    else
        rk_decimal_write_interval(text, value, digits);
}

static void write_orders(rk_text *text, rk_analysis *analysis, int stage_order)
{
    rk_text_add(text, "# order ");
    rk_order_write(text, rk_analysis_order(analysis, RK_ROW_B), &analysis->written);
    if (analysis->written.has_embedded) {
        rk_text_add(text, "; embedded order ");
        rk_order_write(text, rk_analysis_order(analysis, RK_ROW_EMBEDDED), &analysis->written);
    }
    rk_text_printf(text, "; stage order %d\n", stage_order);
    rk_norms norms;
    if (rk_balls_norms(&norms, &analysis->written, RK_ROW_B,
                       rk_analysis_order(analysis, RK_ROW_B).order)) {
        rk_text_add(text, "# error norm ");
        rk_enclosure_write(text, norms.error, 7);
        rk_text_add(text, "; residual norm ");
        rk_enclosure_write(text, norms.residual, 7);
        rk_text_add(text, "\n");
    }
}

void rk_summary_write(rk_text *text, const rk_tableau *tableau, const rk_known *known)
{
    rk_analysis analysis = rk_analysis_new(tableau, known, NULL);
    rk_choose_reading(&analysis);
    const rk_structure structure = rk_analysis_structure(&analysis);
    write_orders(text, &analysis, structure.stage_order);
    rk_text_add(text, "# ");
    rk_structure_write(text, &structure);
    for (int k = 0; k < RK_PROPERTY_COUNT; k++)
        rk_text_printf(text, "%s%s: %s", k ? "; " : "\n# ", rk_property_name((rk_property)k),
                       rk_answer_name(rk_analysis_decide(&analysis, (rk_property)k).answer));
    rk_text_add(text, "\n");
    rk_analysis_free(&analysis);
}
