/* What a search has to say, while it runs and when it ends. */
#include "find/complete/state.h"

#include "support/memory.h"

void rk_complete_report_progress(const rk_complete_search *complete)
{
    const double closed = 100 * (1 - rk_queue_summarise(&complete->search.open).share);
    if (!rk_complete_minimises(complete)) {
        rk_watch_report(complete->watch, "%lld boxes, %.2f%% closed, %d proved%s",
                        (long long)complete->search.boxes, closed, complete->settled.count,
                        closed < 1 ? "; --first stops at one scheme" : "");
        return;
    }
    const rk_interval bounds = rk_complete_bounds(complete);
    const bool flips = complete->formulation->spec->maximize;
    rk_watch_report(complete->watch, "%lld boxes, %s in [%.9g, %.9g], gap %.1e",
                    (long long)complete->search.boxes, flips ? "maximum" : "minimum",
                    flips ? -bounds.hi : bounds.lo, flips ? -bounds.lo : bounds.hi,
                    (bounds.hi - bounds.lo) / rk_max(fabs(bounds.hi), RK_TINY));
}

static void describe_undecided(rk_search_statistics *statistics, const rk_complete_search *complete)
{
    const rk_queue *queues[] = {&complete->search.open, &complete->stalled};
    statistics->open = queues[0]->count;
    statistics->stalled = queues[1]->count;
    statistics->open_share = rk_queue_summarise(queues[0]).share;
    if (statistics->open + statistics->stalled == 0)
        return;
    statistics->hull_count = complete->variable_count;
    statistics->hull = RK_NEW(rk_open_range, complete->variable_count);
    for (int j = 0; j < complete->variable_count; j++) {
        rk_open_range *entry = &statistics->hull[j];
        memcpy(entry->name, complete->planner.model.system.variables[j].name, sizeof entry->name);
        entry->range = (rk_interval){HUGE_VAL, -HUGE_VAL};
        for (int p = 0; p < 2; p++)
            for (int k = 0; k < queues[p]->count; k++)
                entry->range = rk_interval_hull(entry->range, rk_queue_at(queues[p], k)->box[j]);
    }
}

void rk_complete_record(rk_findings *findings, rk_complete_search *complete)
{
    if (rk_complete_minimises(complete)) {
        findings->has_minimum = findings->ending != RK_FOUND_ALL;
        rk_complete_enclose_minimum(findings->minimum, complete);
        if (complete->has_best)
            rk_findings_add(findings, complete->formulation, &complete->best.proof, true);
    } else if (findings->ending != RK_FOUND_FAMILY) {
        rk_complete_salvage(complete);
        rk_complete_list_points(findings, complete);
    }
    findings->dimension = complete->dimension;
    rk_search_statistics *statistics = &findings->statistics;
    *statistics = complete->statistics;
    statistics->threads = complete->search.thread_count;
    statistics->ranks = FLINT_MAX(complete->formulation->spec->cluster.size, 1);
    statistics->cases = complete->plan.count;
    statistics->implied = complete->planner.node_equations.count +
                          complete->planner.model.system.constraint_count -
                          complete->formulation->model.system.constraint_count;
    statistics->boxes = complete->search.boxes;
    rk_search_take_tallies(statistics->tallies, &complete->search);
    if (rk_findings_status(findings) == RK_UNDECIDED)
        describe_undecided(statistics, complete);
}
