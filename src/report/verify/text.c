/* The report, for a person. */
#include "report/summary.h"
#include "verify/verification.h"
#include <inttypes.h>
#include <string.h>

enum { DIGITS = 7, MOST_TERMS = 12 };

static void begin_line(rk_text *text, const char *label)
{
    rk_text_printf(text, "\n  %-21s ", label);
}

static void write_entries(rk_text *text, const rk_survey *survey)
{
    const rk_rounding *rounding = &survey->study.rounding;
    begin_line(text, "entries");
    if (survey->entries == RK_ENTRIES_EXACT)
        rk_text_add(text, survey->study.by_polynomial ? "exact, by the node polynomial" : "exact");
    else if (survey->entries == RK_ENTRIES_INTERVALS)
        rk_text_add(text, "intervals");
    else if (survey->entries == RK_ENTRIES_FRACTIONS)
        rk_text_add(text, "fractions that approximate the method");
    else
        rk_text_printf(text, "decimals of up to %d digits%s", rounding->digits,
                       rounding->doubt ? ", not all of which are accurate" : "");
}

static void write_order(rk_text *text, const rk_survey *survey, rk_row row)
{
    const rk_status claim = rk_survey_claim(survey, row);
    begin_line(text, row == RK_ROW_B ? "order" : "embedded order");
    rk_text_add(text, survey->order_text[row].data);
    if (survey->claims[row])
        rk_text_printf(text, "; the claim of %d %s", survey->claims[row],
                       claim == RK_OK   ? "holds"
                       : claim == RK_NO ? "FAILS"
                                        : "is undecided");
}

static void write_nodes(rk_text *text, const rk_survey *survey)
{
    begin_line(text, "nodes");
    if (!survey->study.box.has_nodes)
        rk_text_add(text, "not given: taken as the row sums");
    else if (survey->wrong_nodes <= 0)
        rk_text_add(text, survey->wrong_nodes ? "not checked" : "agree with the row sums");
    else
        rk_text_printf(text, "%d DIFFER%s from the row sums", survey->wrong_nodes,
                       survey->wrong_nodes == 1 ? "S" : "");
}

static void write_failure(rk_text *text, const rk_failure *failure, bool first)
{
    rk_text label = {0};
    rk_text_printf(&label, "%sfails at %d", failure->row == RK_ROW_B ? "" : "embedded ",
                   failure->order);
    begin_line(text, first ? label.data : "");
    rk_text_clear(&label);
    rk_text_printf(text, "%s  %s = ", failure->tree.data, failure->formula.data);
    rk_scalar_write(text, failure->weight, 10);
    rk_text_add(text, ", not 1");
    if (failure->density > 1)
        rk_text_printf(text, "/%" PRIu64, failure->density);
    rk_text_printf(text, " (off by %.2Lg)", rk_scalar_approximate(failure->residual));
}

static void write_orders(rk_text *text, const rk_survey *survey)
{
    for (int row = 0; row < rk_method_rows(&survey->study.box); row++)
        write_order(text, survey, (rk_row)row);
    begin_line(text, "stage order");
    rk_text_printf(text, "%d", survey->structure.stage_order);
    write_nodes(text, survey);
    begin_line(text, "error norm");
    if (survey->has_norms) {
        rk_enclosure_write(text, survey->norms.error, DIGITS);
        begin_line(text, "residual norm");
        rk_enclosure_write(text, survey->norms.residual, DIGITS);
    } else
        rk_text_add(text, survey->stopped ? "not computed" : "not computed: too many trees");
    for (int k = 0; k < survey->failure_count; k++)
        write_failure(text, survey->failures + k,
                      k == 0 || survey->failures[k].row != survey->failures[k - 1].row);
}

static void write_term(rk_text *text, const rk_scalar *coefficient, int power)
{
    const bool negative = rk_scalar_approximate(coefficient) < 0;
    rk_scalar *size = rk_scalars(coefficient->pool, 1);
    rk_text number = {0};
    rk_scalar_scale(size, coefficient, negative ? -1 : 1, 1);
    rk_scalar_write(&number, size, DIGITS);
    const bool sum = size->exact && number.data[0] != '(' && strstr(number.data, "sqrt");
    rk_text_add(text, negative ? " - " : " + ");
    if (strcmp(number.data, "1") != 0)
        rk_text_printf(text, sum ? "(%s) " : "%s ", number.data);
    rk_text_add(text, "z");
    if (power > 1)
        rk_text_printf(text, "^%d", power);
    rk_text_clear(&number);
}

/* The constant is 1. Terms that are only rounding are left out. */
static void write_polynomial(rk_text *text, rk_poly f, bool bracketed)
{
    f = rk_poly_trim_unsure(f, 0);
    bracketed = bracketed && f.degree > 0;
    rk_text_add(text, bracketed ? "(1" : "1");
    for (int k = 1; k <= f.degree; k++)
        if (k >= MOST_TERMS && k < f.degree)
            rk_text_add(text, k == MOST_TERMS ? " + ..." : "");
        else if (!rk_scalar_may_be_zero(f.c + k))
            write_term(text, f.c + k, k);
    rk_text_add(text, bracketed ? ")" : "");
}

static void write_stability_function(rk_text *text, const rk_survey *survey)
{
    const rk_stability *r = &survey->stability;
    begin_line(text, "R(z)");
    write_polynomial(text, r->p, r->q.degree > 0);
    if (r->q.degree > 0) {
        rk_text_add(text, " / ");
        write_polynomial(text, r->q, true);
    }
    begin_line(text, "R(inf)");
    if (!survey->at_infinity)
        rk_text_add(text,
                    rk_poly_trim_unsure(r->p, 0).degree > r->q.degree ? "unbounded" : "unknown");
    else if (rk_scalar_sign(survey->at_infinity) == RK_UNSURE)
        rk_enclosure_write(text, rk_scalar_interval(survey->at_infinity), 2);
    else
        rk_scalar_write(text, survey->at_infinity, DIGITS);
    begin_line(text, "real interval");
    rk_enclosure_write(text, survey->real_interval, DIGITS);
    begin_line(text, "imaginary interval");
    rk_enclosure_write(text, survey->imaginary_interval, DIGITS);
}

static void write_properties(rk_text *text, const rk_survey *survey)
{
    for (int k = 0; k < RK_PROPERTY_COUNT; k++) {
        const rk_verdict *verdict = survey->verdicts + k;
        begin_line(text, rk_property_name((rk_property)k));
        rk_text_add(text, rk_answer_name(verdict->answer));
        if (k == RK_PROPERTY_L_STABLE &&
            survey->verdicts[RK_PROPERTY_A_STABLE].answer == RK_ANSWER_NO)
            rk_text_add(text, " (not A-stable)");
        else if (verdict->reason[0])
            rk_text_printf(text, " (%s)", verdict->reason);
    }
    if (survey->study.uncertainty > 0)
        rk_text_printf(text,
                       "\n  From R(z) on, every answer covers all tables within %g of this one.",
                       survey->study.uncertainty);
    else if (survey->entries == RK_ENTRIES_INTERVALS)
        rk_text_add(text,
                    "\n  \"yes\" and \"no\" are proved for every table inside the intervals.");
    else if (survey->entries != RK_ENTRIES_EXACT)
        rk_text_add(text, "\n  \"yes\" is proved for the table as written, and \"no\" for every "
                          "table within its rounding.");
    if (survey->stability.available && survey->stability.order > 0)
        rk_text_printf(text,
                       "\n  R(z), R(inf) and the real and imaginary intervals are for those that "
                       "have order %d exactly%s.",
                       survey->stability.order,
                       survey->stability.q.degree > 0 &&
                               survey->stability.p.degree <= survey->stability.q.degree
                           ? " and a bounded R"
                           : "");
}

static void write_findings(rk_text *text, const json_t *findings)
{
    if (json_array_size(findings) > 0)
        rk_text_add(text, "\nFindings:");
    for (size_t k = 0; k < json_array_size(findings); k++) {
        const json_t *finding = json_array_get(findings, k);
        const int line = (int)json_integer_value(json_object_get(finding, "line"));
        rk_text_add(text, "\n  ");
        if (line > 0)
            rk_text_printf(text, "Line %d, column %d: ", line,
                           (int)json_integer_value(json_object_get(finding, "column")));
        rk_text_add(text, json_string_value(json_object_get(finding, "message")));
    }
}

void rk_survey_write(rk_text *text, const rk_survey *survey)
{
    const rk_tableau *tableau = survey->study.tableau;
    rk_text_add(text, tableau->name[0] ? tableau->name : "Unnamed scheme");
    begin_line(text, "stages");
    rk_text_printf(text, "%d, ", tableau->stages);
    rk_structure_write(text, &survey->structure);
    write_entries(text, survey);
    write_orders(text, survey);
    if (survey->stability.available)
        write_stability_function(text, survey);
    begin_line(text, "SSP coefficient");
    rk_enclosure_write(text, survey->ssp, DIGITS);
    write_properties(text, survey);
    write_findings(text, survey->findings);
    rk_text_add(text, survey->stopped ? "\nStopped before the end.\n" : "\n");
}
