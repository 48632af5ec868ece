/* What a hunt has to say, while it runs and when it ends. */
#include "find/complete/conclude.h"

#include "support/memory.h"

void rk_hunt_report_progress(const rk_hunt *hunt)
{
    const double closed = 100 * (1 - rk_queue_summarise(&hunt->search.open).share);
    if (!rk_hunt_minimises(hunt)) {
        rk_watch_report(hunt->watch, "%lld boxes, %.2f%% closed, %d proved%s",
                        (long long)hunt->search.boxes, closed, hunt->settled.count,
                        closed < 1 ? "; --first stops at one scheme" : "");
        return;
    }
    mpfi_t minimum;
    mpfi_init2(minimum, DBL_MANT_DIG);
    rk_hunt_enclose_minimum(minimum, hunt);
    const rk_interval bounds = rk_mpfi_get_interval(minimum);
    rk_watch_report(hunt->watch, "%lld boxes, minimum in [%.9g, %.9g], gap %.1e",
                    (long long)hunt->search.boxes, bounds.lo, bounds.hi,
                    (bounds.hi - bounds.lo) / rk_max(fabs(bounds.hi), RK_TINY));
    mpfi_clear(minimum);
}

static void describe_undecided(rk_search_statistics *statistics, const rk_hunt *hunt)
{
    const rk_queue *queues[] = {&hunt->search.open, &hunt->stalled};
    statistics->open = queues[0]->count;
    statistics->stalled = queues[1]->count;
    statistics->open_share = rk_queue_summarise(queues[0]).share;
    if (statistics->open + statistics->stalled == 0)
        return;
    statistics->hull_count = hunt->variable_count;
    statistics->hull = RK_NEW(rk_open_range, hunt->variable_count);
    for (int j = 0; j < hunt->variable_count; j++) {
        rk_open_range *entry = &statistics->hull[j];
        memcpy(entry->name, hunt->formulation->model.system.variables[j].name, sizeof entry->name);
        entry->range = (rk_interval){HUGE_VAL, -HUGE_VAL};
        for (int p = 0; p < 2; p++)
            for (int k = 0; k < queues[p]->count; k++)
                entry->range = rk_interval_hull(entry->range, rk_queue_at(queues[p], k)->box[j]);
    }
}

void rk_hunt_record(rk_findings *findings, rk_hunt *hunt)
{
    if (rk_hunt_minimises(hunt)) {
        findings->has_minimum = findings->ending != RK_FOUND_ALL;
        rk_hunt_enclose_minimum(findings->minimum, hunt);
        if (hunt->has_best)
            rk_findings_add(findings, hunt->formulation, &hunt->best.proof, true);
    } else if (findings->ending != RK_FOUND_FAMILY) {
        rk_hunt_salvage(hunt);
        rk_hunt_list_points(findings, hunt);
    }
    findings->dimension = hunt->dimension;
    rk_search_statistics *statistics = &findings->statistics;
    *statistics = hunt->statistics;
    statistics->threads = hunt->search.thread_count;
    statistics->ranks = FLINT_MAX(hunt->formulation->spec->cluster.size, 1);
    statistics->cases = hunt->plan.count;
    statistics->implied = hunt->planner.node_equations.count +
                          hunt->planner.model.system.constraint_count -
                          hunt->formulation->model.system.constraint_count;
    statistics->boxes = hunt->search.boxes;
    rk_search_take_tallies(statistics->tallies, &hunt->search);
    if (rk_findings_status(findings) == RK_UNDECIDED)
        describe_undecided(statistics, hunt);
}
