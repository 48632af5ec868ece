#include "find/complete/state.h"

#include "support/memory.h"
#include "support/threads.h"

static void open_whole_box(rk_complete_search *complete)
{
    const rk_system *system = &complete->planner.model.system;
    RK_SCOPED rk_cell *cell = rk_queue_new_cell(&complete->search.open);
    for (int j = 0; j < complete->variable_count; j++)
        cell->box[j] = rk_variable_domain(&system->variables[j]);
    cell->lower_bound = -HUGE_VAL;
    for (cell->problem = 0; cell->problem < complete->plan.count; cell->problem++) {
        cell->share = 1.0 / complete->plan.count;
        rk_search_add(&complete->search, cell);
    }
}

void rk_complete_init(rk_complete_search *complete, const rk_formulation *formulation,
                      rk_watch *watch)
{
    const rk_spec *spec = formulation->spec;
    *complete = (rk_complete_search){.formulation = formulation, .watch = watch};
    const double start = rk_now();
    rk_planner_init(&complete->planner, formulation);
    const int n = complete->variable_count = complete->planner.model.system.variable_count;
    rk_plan_init(&complete->plan, &complete->planner, 0, watch);
    complete->statistics.planning_seconds = rk_now() - start;
    complete->start = RK_NEW(double, rk_formulation_whole(formulation)->system.variable_count);
    rk_search_init(&complete->search, complete->plan.problems, n, rk_thread_count(spec->threads),
                   spec->statistics);
    rk_queue_init(&complete->settled, n);
    rk_queue_init(&complete->stalled, n);
    open_whole_box(complete);
}

void rk_complete_clear(rk_complete_search *complete)
{
    for (int k = 0; k < complete->point_count; k++)
        rk_proof_clear(&complete->points[k].proof);
    if (complete->has_best)
        rk_member_clear(&complete->best);
    if (complete->explorer)
        rk_explorer_free(complete->explorer);
    free(complete->points);
    free(complete->start);
    rk_queue_clear(&complete->settled);
    rk_queue_clear(&complete->stalled);
    rk_search_clear(&complete->search);
    rk_plan_clear(&complete->plan, &complete->planner);
    rk_planner_clear(&complete->planner);
}

bool rk_complete_replan(rk_complete_search *complete, slong work)
{
    const double start = rk_now();
    rk_plan plan;
    const bool finished = rk_plan_init(&plan, &complete->planner, work, complete->watch);
    complete->statistics.planning_seconds += rk_now() - start;
    if (!finished)
        return false;
    rk_plan_clear(&complete->plan, &complete->planner);
    complete->plan = plan;
    complete->search.problems = plan.problems;
    rk_queue_clear(&complete->search.open);
    rk_queue_clear(&complete->search.narrow);
    rk_queue_clear(&complete->settled);
    rk_queue_clear(&complete->stalled);
    open_whole_box(complete);
    return true;
}

rk_explorer *rk_complete_explorer(rk_complete_search *complete)
{
    if (!complete->explorer)
        complete->explorer = rk_explorer_new(complete->formulation);
    rk_explorer_set_watch(complete->explorer, complete->watch);
    return complete->explorer;
}

void rk_complete_start_at(rk_complete_search *complete, const rk_cell *cell)
{
    for (int j = 0; j < complete->variable_count; j++) {
        const rk_interval x = cell->box[j];
        complete->start[j] =
            rk_interval_is_bounded(x) ? rk_interval_mid(x) : rk_min(rk_max(x.lo, 1), x.hi);
    }
    if (complete->formulation->extended)
        rk_explore_complete(rk_complete_explorer(complete), complete->start,
                            complete->variable_count);
}
