#include "find/design/inherit.h"

#include "diagnose/diagnosis.h"
#include "interval/decimal.h"
#include "support/error.h"
#include "support/memory.h"
#include "verify/queries.h"

/* Of a limit that is taken from the scheme, rounded so that the scheme itself meets it. */
enum { LIMIT_DIGITS = 10, BOX_DIGITS = 3 };

double *rk_inherited_entries(const rk_tableau *scheme)
{
    const int s = scheme->stages, count = rk_entry_count(s);
    RK_SCOPED rk_interval *ranges = RK_NEW(rk_interval, count);
    double *entries = RK_NEW(double, count);
    rk_tableau_enclose_doubles(ranges, scheme);
    for (int k = 0; k < count; k++)
        entries[k] = rk_index_is_node(s, k) ? 0 : rk_interval_mid(ranges[k]);
    for (int k = 0; k < s * s; k++)
        entries[rk_index_c(s, k / s)] += entries[k];
    for (int j = 0; j < s && !scheme->has_embedded; j++)
        entries[rk_index_embedded(s, j)] = entries[rk_index_b(s, j)];
    return entries;
}

static rk_status take_orders(rk_spec *spec, rk_analysis *analysis, rk_error *error)
{
    const rk_tableau *scheme = spec->from;
    const int orders[] = {rk_analysis_order(analysis, RK_ROW_B).order,
                          rk_analysis_order(analysis, RK_ROW_EMBEDDED).order};
    const int claims[] = {scheme->order, scheme->embedded_order};
    int *const fields[] = {&spec->order, &spec->embedded_order};
    for (int row = 0; row < 1 + scheme->has_embedded; row++) {
        const char *name = row ? "embedded order" : "order";
        if (*fields[row] == 0 && orders[row] < FLINT_MAX(claims[row], 1))
            return RK_FAIL(error,
                           "the scheme of --from has %s %d, not %d; rkverify looks for the fault, "
                           "and --%sorder goes on regardless",
                           name, orders[row], FLINT_MAX(claims[row], 1), row ? "embedded-" : "");
        if (*fields[row] == 0 && orders[row] > RK_SPEC_MAX_ORDER)
            return RK_FAIL(error, "the scheme of --from has %s %d; the limit is %d", name,
                           orders[row], RK_SPEC_MAX_ORDER);
        *fields[row] = *fields[row] ? *fields[row] : orders[row];
    }
    return RK_OK;
}

static bool seems(rk_analysis *analysis, rk_property property)
{
    const rk_answer answer = rk_analysis_decide(analysis, property).answer;
    return answer == RK_ANSWER_YES || answer == RK_ANSWER_WITHIN_ROUNDING;
}

static void take_structure(rk_spec *spec, rk_analysis *analysis)
{
    const rk_structure structure = rk_analysis_structure(analysis);
    const bool implicit = !structure.is_explicit;
    spec->is_explicit |= structure.is_explicit;
    spec->dirk |= structure.dirk && implicit;
    spec->explicit_first_line |= structure.explicit_first_line && implicit;
    spec->singly_diagonal |=
        structure.singly_diagonal && spec->stages > 1 + structure.explicit_first_line;
    spec->stiffly_accurate |= structure.stiffly_accurate && implicit;
    spec->fsal |= structure.fsal && !implicit;
    if (spec->stage_order == 0 && structure.stage_order > 1)
        spec->stage_order = FLINT_MIN(structure.stage_order, spec->order);
    spec->symplectic |= implicit && seems(analysis, RK_PROPERTY_SYMPLECTIC);
    spec->symmetric |= implicit && seems(analysis, RK_PROPERTY_SYMMETRIC);
    if (spec->has_requirement || !implicit)
        return;
    spec->l_stable |= seems(analysis, RK_PROPERTY_L_STABLE);
    spec->a_stable |= !spec->l_stable && seems(analysis, RK_PROPERTY_A_STABLE);
    spec->algebraically_stable |= seems(analysis, RK_PROPERTY_ALGEBRAICALLY_STABLE);
}

/* Moves one end of a range out to the value, unless only rounding is beyond it. */
static void widen(fmpq_t end, double value, int side)
{
    if (side * (value - fmpq_get_d(end)) <= 1e-9)
        return;
    rk_fmpq_set_double(end, value - side * 1e-12);
    rk_decimal_round(end, end, BOX_DIGITS, side > 0 ? MPFR_RNDU : MPFR_RNDD);
}

static rk_status take_box(rk_spec *spec, rk_error *error)
{
    RK_SCOPED double *entries = rk_inherited_entries(spec->from);
    for (int k = 0; k < rk_entry_count(spec->stages); k++) {
        const bool node = rk_index_is_node(spec->stages, k);
        if (!(fabs(entries[k]) <= 1e6))
            return RK_FAIL(error, "%s of the scheme of --from is past the limit of 1e6",
                           rk_entry_name(spec->stages, k).text);
        if (!node && !spec->has_bound)
            widen(spec->bound, fabs(entries[k]), 1);
        for (int side = -1; side <= 1 && node && !spec->has_nodes; side += 2)
            widen(side > 0 ? spec->highest_node : spec->lowest_node, entries[k], side);
    }
    return RK_OK;
}

static rk_status keep_measure(rk_spec *spec, const rk_measures *measures, rk_measure measure,
                              rk_error *error)
{
    const rk_measure_facts *facts = rk_measure_about(measure);
    const rk_interval value = rk_measures_range(measures, measure);
    if (!rk_interval_is_bounded(value) ||
        (facts->row == RK_ROW_EMBEDDED && !spec->from->has_embedded))
        return RK_OK;
    if (measure == RK_MEASURE_ESTIMATOR_C && value.lo == 0) /* the second row is b */
        return RK_OK;
    RK_SCOPED_TEXT text = {0};
    rk_text_printf(&text, "%s %s ", facts->name, facts->more_is_better ? ">=" : "<=");
    rk_decimal_write_double(&text,
                            facts->more_is_better ? value.lo
                            : value.lo > 0        ? value.hi
                                                  : 0,
                            LIMIT_DIGITS, facts->more_is_better ? MPFR_RNDD : MPFR_RNDU);
    return rk_spec_set(spec, "require", text.data, error);
}

static rk_status keep_measures(rk_spec *spec, const rk_measures *measures, rk_error *error)
{
    const bool stable = rk_needs_a_stability(spec), unit = spec->symmetric || spec->symplectic;
    const bool kept[RK_MEASURE_COUNT] = {[RK_MEASURE_ESTIMATOR_B] = true,
                                         [RK_MEASURE_ESTIMATOR_C] = true,
                                         [RK_MEASURE_MAX_COEFFICIENT] = true,
                                         [RK_MEASURE_REAL_INTERVAL] = !stable,
                                         [RK_MEASURE_R_INFINITY] = !spec->l_stable && !unit,
                                         [RK_MEASURE_EMBEDDED_R_INFINITY] = true};
    rk_status status = RK_OK;
    for (rk_measure measure = RK_MEASURE_ERROR; measure < RK_MEASURE_COUNT && status == RK_OK;
         measure++)
        status = kept[measure] ? keep_measure(spec, measures, measure, error) : RK_OK;
    return status;
}

rk_status rk_spec_inherit(rk_spec *spec, rk_measures *measures, rk_error *error)
{
    const int stages = spec->from->stages;
    if (stages > RK_SPEC_MAX_STAGES)
        return RK_FAIL(error, "the scheme of --from has %d stages; the limit is %d", stages,
                       RK_SPEC_MAX_STAGES);
    if (spec->stages != 0 && spec->stages != stages)
        return RK_FAIL(error, "the scheme of --from has %d stages, and the search %d", stages,
                       spec->stages);
    spec->stages = stages;
    spec->best = true;
    rk_analysis analysis = rk_analysis_new(spec->from, NULL, NULL);
    rk_choose_reading(&analysis);
    rk_status status = take_orders(spec, &analysis, error);
    if (status == RK_OK && (status = rk_spec_check(spec, error)) == RK_OK)
        take_structure(spec, &analysis);
    rk_analysis_free(&analysis);
    if (status != RK_OK || take_box(spec, error) != RK_OK)
        return RK_BAD_INPUT;
    *measures = rk_measures_of(spec->from, NULL, (int[]){spec->order, spec->embedded_order},
                               RK_ALL_MEASURES);
    return spec->has_requirement ? RK_OK : keep_measures(spec, measures, error);
}
