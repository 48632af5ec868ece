#include "find/result/findings.h"

#include "support/environment.h"
#include "support/memory.h"
#include "verify/queries.h"

static char *wider_box(const rk_spec *spec)
{
    const double lo = fmpq_get_d(spec->lowest_node), hi = fmpq_get_d(spec->highest_node);
    const double margin = rk_max(ceil(hi - lo), 1);
    rk_text text = {0};
    rk_text_printf(&text, "--nodes %.0f:%.0f --bound %.0f", floor(rk_min(lo - margin, 0)),
                   ceil(rk_max(hi + margin, 1)), ceil(4 * rk_max(fmpq_get_d(spec->bound), 1)));
    rk_text_add(&text, spec->increasing_nodes ? ", or drop --increasing-nodes" : "");
    return rk_text_take(&text);
}

rk_findings *rk_findings_new(const rk_spec *spec)
{
    rk_findings *findings = RK_NEW(rk_findings, 1);
    mpfi_init2(findings->minimum, rk_bits_for_digits(spec->digits) + DBL_MANT_DIG);
    mpfi_init2(findings->cost_reached, mpfi_get_prec(findings->minimum));
    rk_text text = {0};
    rk_spec_describe(&text, spec);
    findings->question = rk_text_take(&text);
    rk_spec_describe_box(&text, spec);
    findings->box = rk_text_take(&text);
    findings->cost = spec->cost.text ? rk_clone_string(spec->cost.text) : NULL;
    findings->wider_box = wider_box(spec);
    findings->digits = spec->digits;
    findings->orders[RK_ROW_B] = spec->order;
    findings->orders[RK_ROW_EMBEDDED] = spec->embedded_order;
    findings->maximised = spec->maximize;
    findings->wants_statistics = spec->statistics;
    findings->symmetric = spec->symmetric;
    findings->symplectic = spec->symplectic;
    return findings;
}

void rk_findings_free(rk_findings *findings)
{
    if (!findings)
        return;
    for (int k = 0; k < findings->count; k++)
        rk_tableau_free(findings->schemes[k].tableau);
    mpfi_clear(findings->minimum);
    mpfi_clear(findings->cost_reached);
    free(findings->start_name);
    free(findings->schemes);
    free(findings->statistics.hull);
    free(findings->question);
    free(findings->box);
    free(findings->cost);
    free(findings->wider_box);
    free(findings);
}

void rk_findings_add(rk_findings *findings, const rk_formulation *formulation,
                     const rk_proof *proof, bool proved)
{
    rk_finding found = {
        rk_tableau_copy(proof->tableau), proof->route, proved, proof->residual, {0}};
    if (proof->route != RK_ROUTE_NONE) {
        rk_properties_known(&found.known, formulation, proof);
        const int exact = rk_exact_order(found.tableau, RK_ROW_B, RK_SPEC_MAX_ORDER + 2, NULL);
        found.known.order = found.tableau->order = FLINT_MAX(found.known.order, exact);
    }
    RK_RESERVE(findings->schemes, findings->capacity, findings->count + 1);
    findings->schemes[findings->count++] = found;
}

rk_ending rk_findings_end_with(rk_findings *findings, const rk_formulation *formulation,
                               rk_member *member, rk_ending ending)
{
    const bool fits = member->answers == formulation;
    if (fits)
        rk_findings_add(findings, formulation, &member->proof, true);
    findings->has_cost = fits && ending == RK_FOUND_BEST;
    mpfi_set(findings->cost_reached, member->cost);
    rk_member_clear(member);
    return fits ? ending : RK_ENDED_WITHOUT_MEMBER;
}

int rk_tableau_order(const rk_tableau *x, const rk_tableau *y)
{
    const int count = rk_entry_count(x->stages);
    RK_SCOPED rk_interval *entries = RK_NEW(rk_interval, 2 * count);
    rk_tableau_enclose_doubles(entries, x);
    rk_tableau_enclose_doubles(entries + count, y);
    int order = 0;
    for (int k = 0; k < count && order == 0; k++) {
        const int index = (rk_index_c(x->stages, 0) + k) % count;
        const double difference = entries[index].lo - entries[count + index].lo;
        order = (difference > 1e-10) - (difference < -1e-10);
    }
    return order;
}

static int compare_findings(const void *left, const void *right)
{
    const rk_finding *x = left, *y = right;
    return x->proved != y->proved ? y->proved - x->proved
                                  : rk_tableau_order(x->tableau, y->tableau);
}

void rk_findings_finish(rk_findings *findings)
{
    if (findings->count > 1)
        qsort(findings->schemes, (size_t)findings->count, sizeof(rk_finding), compare_findings);
    for (int k = 0; k < findings->count; k++) {
        RK_SCOPED_TEXT name = {0};
        rk_text_add(&name, findings->question);
        if (findings->count > 1)
            rk_text_printf(&name, " (%d of %d)", k + 1, findings->count);
        rk_text_add(&name, findings->schemes[k].proved ? "" : " (unproved)");
        rk_tableau_set_name(findings->schemes[k].tableau, name.data);
    }
}

rk_ending rk_ending_of_watch(rk_watch *watch, rk_ending otherwise)
{
    const rk_stop_reason reason = rk_watch_reason(watch);
    return reason == RK_TIME_LIMIT    ? RK_ENDED_BY_TIME
           : reason == RK_INTERRUPTED ? RK_ENDED_BY_INTERRUPT
                                      : otherwise;
}

rk_status rk_findings_status(const rk_findings *findings)
{
    return findings->ending > RK_FOUND_BEST ? RK_UNDECIDED : findings->count > 0 ? RK_OK : RK_NO;
}

int rk_findings_count(const rk_findings *findings)
{
    return findings->count;
}

const rk_tableau *rk_findings_scheme(const rk_findings *findings, int index)
{
    return index >= 0 && index < findings->count ? findings->schemes[index].tableau : NULL;
}

bool rk_findings_proved(const rk_findings *findings, int index)
{
    return rk_findings_scheme(findings, index) && findings->schemes[index].proved;
}

bool rk_findings_complete(const rk_findings *findings)
{
    return findings->ending == RK_FOUND_ALL;
}

int rk_findings_dimension(const rk_findings *findings)
{
    return findings->dimension;
}

void rk_findings_init_signed(mpfi_ptr result, const rk_findings *findings, mpfi_srcptr cost)
{
    mpfi_init2(result, mpfi_get_prec(cost));
    (findings->maximised ? mpfi_neg : mpfi_set)(result, cost);
}

static bool get_optimum(double *lo, double *hi, const rk_findings *findings, bool maximum)
{
    if (!findings->has_minimum || findings->maximised != maximum)
        return false;
    RK_GUARD_ENVIRONMENT;
    const rk_interval minimum = rk_mpfi_get_interval(findings->minimum);
    *lo = maximum ? -minimum.hi : minimum.lo;
    *hi = maximum ? -minimum.lo : minimum.hi;
    return true;
}

bool rk_findings_minimum(double *lo, double *hi, const rk_findings *findings)
{
    return get_optimum(lo, hi, findings, false);
}

bool rk_findings_maximum(double *lo, double *hi, const rk_findings *findings)
{
    return get_optimum(lo, hi, findings, true);
}

rk_measures rk_findings_measures(const rk_findings *findings, int index, rk_measure_set wanted)
{
    if (!rk_findings_scheme(findings, index) || findings->schemes[index].route == RK_ROUTE_NONE)
        return (rk_measures){0};
    const rk_finding *found = &findings->schemes[index];
    return rk_measures_of(found->tableau, &found->known, findings->orders, wanted);
}

bool rk_findings_measure(double *lo, double *hi, const rk_findings *findings, int index,
                         const char *name)
{
    RK_GUARD_ENVIRONMENT;
    const rk_measure measure = name ? rk_measure_named(name) : RK_MEASURE_COUNT;
    const rk_measures measures =
        rk_findings_measures(findings, index, rk_measure_bit(measure) & RK_ALL_MEASURES);
    return rk_measures_get(lo, hi, &measures, name);
}
