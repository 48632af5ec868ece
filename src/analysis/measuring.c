#include "analysis/measuring.h"

#include "analysis/verdict.h"

static void record(rk_measures *measures, rk_measure measure, rk_interval value)
{
    measures->found |= rk_measure_bit(measure);
    measures->values[measure] = value;
}

static bool wants(rk_measure_set wanted, rk_measure first, rk_measure last)
{
    return (wanted & (2 * rk_measure_bit(last) - rk_measure_bit(first))) != 0;
}

static rk_interval quotient_of_norms(rk_interval top, rk_interval bottom)
{
    const rk_interval all = {0, HUGE_VAL};
    return bottom.lo > 0 ? rk_interval_meet(rk_interval_div(top, bottom), all) : all;
}

static rk_interval largest_entry(const rk_method *method)
{
    const int s = method->stages;
    const rk_scalar *nodes = rk_method_nodes(method);
    rk_interval largest = {0, 0};
    for (int k = 0; k < rk_entry_count(s); k++) {
        const rk_scalar *entry = rk_index_is_node(s, k) ? nodes + k % s : method->entries + k;
        const rk_interval size = rk_interval_abs(rk_scalar_interval(entry));
        largest = (rk_interval){rk_max(largest.lo, size.lo), rk_max(largest.hi, size.hi)};
    }
    return largest;
}

void rk_measures_find_errors(rk_measures *measures, const rk_method *method, const int *orders,
                             rk_measure_set wanted)
{
    rk_norms norms, next;
    if ((wants(wanted, RK_MEASURE_ERROR, RK_MEASURE_RESIDUAL) ||
         wants(wanted, RK_MEASURE_LEAST_RATIO, RK_MEASURE_GREATEST_RATIO)) &&
        rk_balls_norms(&norms, method, RK_ROW_B, orders[RK_ROW_B])) {
        record(measures, RK_MEASURE_ERROR, norms.error);
        record(measures, RK_MEASURE_RESIDUAL, norms.residual);
        record(measures, RK_MEASURE_LEAST_RATIO, norms.least_ratio);
        record(measures, RK_MEASURE_GREATEST_RATIO, norms.greatest_ratio);
    }
    record(measures, RK_MEASURE_MAX_COEFFICIENT, largest_entry(method));
    if (!method->has_embedded ||
        !wants(wanted, RK_MEASURE_EMBEDDED_ERROR, RK_MEASURE_ESTIMATOR_C) ||
        !rk_balls_norms(&norms, method, RK_ROW_EMBEDDED, orders[RK_ROW_EMBEDDED]))
        return;
    record(measures, RK_MEASURE_EMBEDDED_ERROR, norms.error);
    if (rk_balls_norms(&next, method, RK_ROW_EMBEDDED, orders[RK_ROW_EMBEDDED] + 1)) {
        record(measures, RK_MEASURE_ESTIMATOR_B, quotient_of_norms(next.error, norms.error));
        record(measures, RK_MEASURE_ESTIMATOR_C, quotient_of_norms(next.difference, norms.error));
    }
}

static rk_interval size_at_infinity(const rk_stability *r)
{
    rk_scalar *limit = rk_scalars(r->q.c->pool, 1);
    if (rk_stability_at_infinity(limit, r))
        return rk_interval_abs(rk_scalar_interval(limit));
    return (rk_interval){rk_poly_trim_unsure(r->p, 0).degree > r->q.degree ? HUGE_VAL : 0,
                         HUGE_VAL};
}

void rk_measures_find_stability(rk_measures *measures, rk_analysis *analysis, const rk_stability *r,
                                rk_measure_set wanted)
{
    if (wanted & rk_measure_bit(RK_MEASURE_SSP))
        record(measures, RK_MEASURE_SSP, rk_ssp_coefficient(&analysis->box));
    if (!r->available)
        return;
    if (wanted & rk_measure_bit(RK_MEASURE_REAL_INTERVAL))
        record(measures, RK_MEASURE_REAL_INTERVAL, rk_stability_real_interval(r));
    if (wanted & rk_measure_bit(RK_MEASURE_IMAGINARY_INTERVAL))
        record(measures, RK_MEASURE_IMAGINARY_INTERVAL, rk_stability_imaginary_interval(r));
    if (rk_method_is_triangular(&analysis->box, 0))
        return;
    record(measures, RK_MEASURE_R_INFINITY, size_at_infinity(r));
    if (!analysis->box.has_embedded || !(wanted & rk_measure_bit(RK_MEASURE_EMBEDDED_R_INFINITY)))
        return;
    const rk_stability embedded = rk_stability_intended(analysis, RK_ROW_EMBEDDED);
    if (embedded.available)
        record(measures, RK_MEASURE_EMBEDDED_R_INFINITY, size_at_infinity(&embedded));
}
