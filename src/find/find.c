/* The public call. */
#include "find/complete/schedule.h"
#include "find/design/first.h"
#include "find/design/inherit.h"
#include "support/environment.h"

static const double BEST_SECONDS = 10;

/* Starts can never show that there is no scheme, so the complete search gets a short look first. */
static void search_locally(rk_findings *findings, const rk_formulation *formulation,
                           rk_watch *watch)
{
    const rk_spec *spec = formulation->spec;
    if (rk_is_quickly_refuted(formulation, watch)) {
        findings->ending = RK_FOUND_ALL;
        return;
    }
    RK_SCOPED double *entries = spec->from ? rk_inherited_entries(spec->from) : NULL;
    rk_member member;
    rk_hunt_tally tally;
    if (spec->best ? rk_find_best(&member, &tally, formulation, entries, watch)
                   : rk_find_first(&member, &tally, formulation, watch))
        findings->ending = rk_findings_end_with(findings, formulation, &member,
                                                spec->best ? RK_FOUND_BEST : RK_FOUND_FIRST);
    else
        findings->ending = rk_ending_of_watch(watch, RK_ENDED_WITHOUT_MEMBER);
    findings->statistics.starts = tally.starts;
}

static rk_status search(rk_findings *found, const rk_spec *spec, rk_watch *watch, rk_error *error)
{
    rk_formulation formulation;
    rk_status status = rk_formulation_init(&formulation, spec, error);
    if (status != RK_OK)
        return status;
    found->shows_measures = spec->best || spec->embedded_order > 0 ||
                            formulation.user.constrained || formulation.cost.is_measured;
    if (formulation.impossible)
        found->ending = RK_FOUND_ALL;
    else if (spec->first || spec->best)
        search_locally(found, &formulation, watch);
    else
        status = rk_search_completely(found, &formulation, watch, error);
    rk_formulation_clear(&formulation);
    rk_findings_finish(found);
    found->statistics.seconds = rk_now() - watch->start;
    return status;
}

rk_status rk_find(rk_findings **findings, const rk_spec *spec, const rk_monitor *monitor,
                  rk_error *error)
{
    *findings = NULL;
    RK_GUARD_ENVIRONMENT;
    rk_watch watch;
    rk_watch_init(&watch, monitor,
                  spec->time_limit > 0 || !(spec->best || spec->from) ? spec->time_limit
                                                                      : BEST_SECONDS);
    rk_spec *whole = rk_spec_copy(spec);
    rk_measures before = {0};
    rk_status status = spec->from ? rk_spec_inherit(whole, &before, error) : RK_OK;
    if (status == RK_OK && whole->best && !whole->cost.text)
        status = rk_spec_set(whole, "minimize", "error", error);
    if (status == RK_OK && (status = rk_spec_check(whole, error)) == RK_OK) {
        rk_findings *found = rk_findings_new(whole);
        found->start_measures = before;
        if (spec->from)
            found->start_name =
                rk_clone_string(spec->from->name[0] ? spec->from->name : "a scheme with no name");
        if ((status = search(found, whole, &watch, error)) == RK_OK)
            status = rk_findings_status(*findings = found);
        else
            rk_findings_free(found);
    }
    rk_spec_free(whole);
    return status;
}
