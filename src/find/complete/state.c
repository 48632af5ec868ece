#include "find/complete/state.h"

#include "support/memory.h"
#include "support/threads.h"

static void open_whole_box(rk_hunt *hunt)
{
    const rk_system *system = &hunt->formulation->model.system;
    rk_cell *cell = rk_queue_new_cell(&hunt->search.open);
    for (int j = 0; j < hunt->variable_count; j++)
        cell->box[j] = rk_variable_domain(&system->variables[j]);
    cell->lower_bound = -HUGE_VAL;
    for (cell->problem = 0; cell->problem < hunt->plan.count; cell->problem++) {
        cell->share = 1.0 / hunt->plan.count;
        rk_search_add(&hunt->search, cell);
    }
    free(cell);
}

void rk_hunt_init(rk_hunt *hunt, const rk_formulation *formulation, rk_watch *watch)
{
    const rk_spec *spec = formulation->spec;
    const int n = formulation->model.system.variable_count;
    *hunt = (rk_hunt){.formulation = formulation, .watch = watch, .variable_count = n};
    const double start = rk_now();
    rk_planner_init(&hunt->planner, formulation);
    rk_plan_init(&hunt->plan, &hunt->planner, 0, watch);
    hunt->statistics.planning_seconds = rk_now() - start;
    hunt->start = RK_NEW(double, n);
    rk_search_init(&hunt->search, hunt->plan.problems, n, rk_thread_count(spec->threads),
                   spec->statistics);
    rk_queue_init(&hunt->settled, n);
    rk_queue_init(&hunt->stalled, n);
    open_whole_box(hunt);
}

void rk_hunt_clear(rk_hunt *hunt)
{
    for (int k = 0; k < hunt->point_count; k++)
        rk_proof_clear(&hunt->points[k].proof);
    if (hunt->has_best)
        rk_member_clear(&hunt->best);
    if (hunt->explorer)
        rk_explorer_free(hunt->explorer);
    free(hunt->points);
    free(hunt->start);
    rk_queue_clear(&hunt->settled);
    rk_queue_clear(&hunt->stalled);
    rk_search_clear(&hunt->search);
    rk_plan_clear(&hunt->plan, &hunt->planner);
    rk_planner_clear(&hunt->planner);
}

bool rk_hunt_replan(rk_hunt *hunt, slong work)
{
    const double start = rk_now();
    rk_plan plan;
    const bool finished = rk_plan_init(&plan, &hunt->planner, work, hunt->watch);
    hunt->statistics.planning_seconds += rk_now() - start;
    if (!finished)
        return false;
    rk_plan_clear(&hunt->plan, &hunt->planner);
    hunt->plan = plan;
    hunt->search.problems = plan.problems;
    rk_queue_clear(&hunt->search.open);
    rk_queue_clear(&hunt->search.narrow);
    rk_queue_clear(&hunt->settled);
    rk_queue_clear(&hunt->stalled);
    open_whole_box(hunt);
    return true;
}

rk_explorer *rk_hunt_explorer(rk_hunt *hunt)
{
    if (!hunt->explorer)
        hunt->explorer = rk_explorer_new(hunt->formulation);
    rk_explorer_set_watch(hunt->explorer, hunt->watch);
    return hunt->explorer;
}

void rk_hunt_start_at(rk_hunt *hunt, const rk_cell *cell)
{
    for (int j = 0; j < hunt->variable_count; j++) {
        const rk_interval x = cell->box[j];
        hunt->start[j] =
            rk_interval_is_bounded(x) ? rk_interval_mid(x) : rk_min(rk_max(x.lo, 1), x.hi);
    }
}
