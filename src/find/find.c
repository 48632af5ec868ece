/* The public call. */
#include "find/complete/schedule.h"
#include "find/design/first.h"
#include "support/environment.h"

/* Starts can never show that there is no scheme, so the complete search gets a short look first. */
static void search_for_first(rk_findings *findings, const rk_formulation *formulation,
                             rk_watch *watch)
{
    rk_member member;
    rk_first_statistics statistics;
    if (rk_is_quickly_refuted(formulation, watch))
        findings->ending = RK_FOUND_ALL;
    else if (rk_find_first(&member, &statistics, formulation, watch))
        findings->ending = rk_findings_end_with(findings, formulation, &member, RK_FOUND_FIRST);
    else
        findings->ending = rk_ending_of_watch(watch, RK_ENDED_WITHOUT_MEMBER);
}

rk_status rk_find(rk_findings **findings, const rk_spec *spec, const rk_monitor *monitor,
                  rk_error *error)
{
    *findings = NULL;
    RK_GUARD_ENVIRONMENT;
    rk_watch watch;
    rk_watch_init(&watch, monitor, spec->time_limit);
    rk_formulation formulation;
    rk_status status = rk_spec_check(spec, error);
    if (status == RK_OK && (status = rk_formulation_init(&formulation, spec, error)) == RK_OK) {
        rk_findings *found = rk_findings_new(spec);
        if (formulation.impossible)
            found->ending = RK_FOUND_ALL;
        else if (spec->first)
            search_for_first(found, &formulation, &watch);
        else
            status = rk_search_completely(found, &formulation, &watch, error);
        rk_formulation_clear(&formulation);
        rk_findings_finish(found);
        found->statistics.seconds = rk_now() - watch.start;
        if (status == RK_OK)
            status = rk_findings_status(*findings = found);
        else
            rk_findings_free(found);
    }
    return status;
}
