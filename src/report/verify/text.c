/* The report, for a person. */
#include "analysis/verdict.h"
#include "report/summary.h"
#include "report/verify/parts.h"
#include <inttypes.h>
#include <string.h>

enum { DIGITS = 7, MOST_TERMS = 12 };

static void begin_line(rk_text *text, const char *label)
{
    rk_text_printf(text, "\n  %-21s ", label);
}

static void write_measure(rk_text *text, const rk_verification *v, rk_measure measure,
                          const char *label)
{
    if (!rk_measures_have(&v->measures, measure))
        return;
    begin_line(text, label);
    rk_enclosure_write(text, v->measures.values[measure], DIGITS);
}

static void write_entries(rk_text *text, const rk_verification *v)
{
    const rk_rounding *rounding = &v->reading.rounding;
    begin_line(text, "entries");
    if (v->entries == RK_ENTRIES_EXACT)
        rk_text_add(text, v->perturbed.nodes ? "exact, by the node polynomial" : "exact");
    else if (v->entries == RK_ENTRIES_INTERVALS)
        rk_text_add(text, "intervals");
    else if (v->entries == RK_ENTRIES_FRACTIONS)
        rk_text_add(text, "fractions that approximate the method");
    else
        rk_text_printf(text, "decimals of up to %d digits%s", rounding->digits,
                       rounding->doubt ? ", not all of which are accurate" : "");
}

static void write_order(rk_text *text, const rk_verification *v, rk_row row)
{
    const rk_status claim = rk_verification_claim(v, row);
    begin_line(text, row == RK_ROW_B ? "order" : "embedded order");
    rk_order_write(text, v->table.order[row], &v->table.written);
    if (v->claims[row])
        rk_text_printf(text, "; the claim of %d %s", v->claims[row],
                       claim == RK_OK   ? "holds"
                       : claim == RK_NO ? "FAILS"
                                        : "is undecided");
}

static void write_nodes(rk_text *text, const rk_verification *v)
{
    begin_line(text, "nodes");
    if (!v->table.box.has_nodes)
        rk_text_add(text, "not given: taken as the row sums");
    else if (v->wrong_nodes <= 0)
        rk_text_add(text, v->wrong_nodes ? "not checked" : "agree with the row sums");
    else
        rk_text_printf(text, "%d DIFFER%s from the row sums", v->wrong_nodes,
                       v->wrong_nodes == 1 ? "S" : "");
}

static void write_failure(rk_text *text, const rk_failure *failure, bool first)
{
    RK_SCOPED_TEXT label = {0};
    rk_text_printf(&label, "%sfails at %d", failure->row == RK_ROW_B ? "" : "embedded ",
                   failure->order);
    begin_line(text, first ? label.data : "");
    rk_text_printf(text, "%s  %s = ", failure->tree.data, failure->formula.data);
    rk_scalar_write(text, failure->weight, 10);
    rk_text_add(text, ", not 1");
    if (failure->density > 1)
        rk_text_printf(text, "/%" PRIu64, failure->density);
    rk_text_printf(text, " (off by %s)", rk_scalar_numeral(failure->residual, 2).text);
}

static void write_orders(rk_text *text, const rk_verification *v)
{
    for (int row = 0; row < rk_method_rows(&v->table.box); row++)
        write_order(text, v, (rk_row)row);
    begin_line(text, "stage order");
    rk_text_printf(text, "%d", v->structure.stage_order);
    write_nodes(text, v);
    write_measure(text, v, RK_MEASURE_ERROR, "error norm");
    if (!rk_measures_have(&v->measures, RK_MEASURE_ERROR)) {
        begin_line(text, "error norm");
        rk_text_add(text, v->stopped ? "not computed" : "not computed: too many trees");
    }
    write_measure(text, v, RK_MEASURE_RESIDUAL, "residual norm");
    write_measure(text, v, RK_MEASURE_EMBEDDED_ERROR, "embedded error");
    write_measure(text, v, RK_MEASURE_ESTIMATOR_B, "estimator B");
    write_measure(text, v, RK_MEASURE_ESTIMATOR_C, "estimator C");
    write_measure(text, v, RK_MEASURE_LEAST_RATIO, "least ratio");
    write_measure(text, v, RK_MEASURE_GREATEST_RATIO, "greatest ratio");
    write_measure(text, v, RK_MEASURE_MAX_COEFFICIENT, "max coefficient");
    for (int k = 0; k < v->failure_count; k++)
        write_failure(text, v->failures + k,
                      k == 0 || v->failures[k].row != v->failures[k - 1].row);
}

static void write_term(rk_text *text, const rk_scalar *coefficient, int power)
{
    const bool negative = rk_scalar_sign(coefficient) == RK_NEGATIVE;
    rk_scalar *size = rk_scalars(coefficient->pool, 1);
    RK_SCOPED_TEXT number = {0};
    rk_scalar_scale(size, coefficient, negative ? -1 : 1, 1);
    rk_scalar_write(&number, size, DIGITS);
    const bool sum = size->exact && number.data[0] != '(' && strstr(number.data, "sqrt");
    rk_text_add(text, negative ? " - " : " + ");
    if (strcmp(number.data, "1") != 0)
        rk_text_printf(text, sum ? "(%s) " : "%s ", number.data);
    rk_text_add(text, "z");
    if (power > 1)
        rk_text_printf(text, "^%d", power);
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

static void write_stability_function(rk_text *text, const rk_verification *v)
{
    const rk_stability *r = &v->stability;
    begin_line(text, "R(z)");
    write_polynomial(text, r->p, r->q.degree > 0);
    if (r->q.degree > 0) {
        rk_text_add(text, " / ");
        write_polynomial(text, r->q, true);
    }
    begin_line(text, "R(inf)");
    if (!v->at_infinity)
        rk_text_add(text,
                    rk_poly_trim_unsure(r->p, 0).degree > r->q.degree ? "unbounded" : "unknown");
    else if (rk_scalar_sign(v->at_infinity) == RK_UNSURE)
        rk_enclosure_write(text, rk_scalar_interval(v->at_infinity), 2);
    else
        rk_scalar_write(text, v->at_infinity, DIGITS);
    write_measure(text, v, RK_MEASURE_EMBEDDED_R_INFINITY, "embedded |R(inf)|");
    write_measure(text, v, RK_MEASURE_REAL_INTERVAL, "real interval");
    write_measure(text, v, RK_MEASURE_IMAGINARY_INTERVAL, "imaginary interval");
}

static void write_properties(rk_text *text, const rk_verification *v)
{
    for (int k = 0; k < RK_PROPERTY_COUNT; k++) {
        const rk_verdict *verdict = v->verdicts + k;
        begin_line(text, rk_property_name((rk_property)k));
        rk_text_add(text, rk_answer_name(verdict->answer));
        if (k == RK_PROPERTY_L_STABLE && v->verdicts[RK_PROPERTY_A_STABLE].answer == RK_ANSWER_NO)
            rk_text_add(text, " (not A-stable)");
        else if (verdict->reason[0])
            rk_text_printf(text, " (%s)", verdict->reason);
    }
    if (v->options.uncertainty > 0)
        rk_text_printf(text,
                       "\n  From R(z) on, every answer covers all tables within %g of this one.",
                       v->options.uncertainty);
    else if (v->entries == RK_ENTRIES_INTERVALS)
        rk_text_add(text,
                    "\n  \"yes\" and \"no\" are proved for every table inside the intervals.");
    else if (v->entries != RK_ENTRIES_EXACT)
        rk_text_add(text, "\n  \"yes\" is proved for the table as written, and \"no\" for every "
                          "table within its rounding.");
    if (v->stability.available && v->stability.order > 0)
        rk_text_printf(text,
                       "\n  R(z), R(inf) and the real and imaginary intervals are for those that "
                       "have order %d exactly%s.",
                       v->stability.order,
                       v->stability.q.degree > 0 && v->stability.p.degree <= v->stability.q.degree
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

void rk_verification_write(rk_text *text, const rk_verification *v, const json_t *findings)
{
    const rk_tableau *tableau = v->table.tableau;
    rk_text_add(text, tableau->name[0] ? tableau->name : "Unnamed scheme");
    begin_line(text, "stages");
    rk_text_printf(text, "%d, ", tableau->stages);
    rk_structure_write(text, &v->structure);
    write_entries(text, v);
    write_orders(text, v);
    if (v->stability.available)
        write_stability_function(text, v);
    begin_line(text, "SSP coefficient");
    rk_enclosure_write(text, rk_measures_range(&v->measures, RK_MEASURE_SSP), DIGITS);
    write_properties(text, v);
    write_findings(text, findings);
    rk_text_add(text, v->stopped ? "\nStopped before the end.\n" : "\n");
}
