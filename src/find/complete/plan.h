/* From a formulation to the problems that the interval search solves: implied constraints, then
 * an exact presolve, which may split the search into cases.
 *
 * Every solution of the model solves one of the problems, after renumbering its free stages so
 * that their nodes ascend (Theorem S1, Theorem S6). */
#ifndef RK_FIND_COMPLETE_PLAN_H
#define RK_FIND_COMPLETE_PLAN_H

#include "model/formulation.h"
#include "search/presolve.h"
#include "search/problem.h"

/* What all plans of one search share. */
typedef struct {
    const rk_formulation *formulation;
    rk_model model; /* the formulation's, numbered alike, followed by the implied constraints */
    rk_ring ring;
    rk_poly_list node_equations;
    rk_node objective; /* the cost, squared where it is a norm; RK_NO_NODE without --minimize */
    double *priority;
    rk_constraint *core; /* the implied constraints, the inequalities, and the first equations */
    int core_count;
    rk_tape whole; /* the formulation's own constraints, as many as memory allows */
    bool core_is_whole, consistent;
} rk_planner;

typedef struct {
    slong work; /* as given to rk_plan_init */
    rk_cases cases;
    rk_problem *problems; /* those cases that are not contradictory at sight */
    int *case_of;
    int count;
} rk_plan;

void rk_planner_init(rk_planner *planner, const rk_formulation *formulation);
void rk_planner_clear(rk_planner *planner);

/* With `work` 0, presolves the equations in the nodes and the diagonal, which is quick. Otherwise
 * it presolves all equations, and returns false, with nothing to clear, unless it gets to the end
 * in that much work. Unless the watch expires, the plan depends on the spec and `work` alone. */
bool rk_plan_init(rk_plan *plan, rk_planner *planner, slong work, rk_watch *watch);
void rk_plan_clear(rk_plan *plan, const rk_planner *planner);

/* The equations of one problem's case, as nodes of the planner's model, for the caller to free. */
rk_constraint *rk_plan_case_equations(int *count, const rk_plan *plan, rk_planner *planner,
                                      int problem);

/* Differs between plans whose problems are different cases. */
uint64_t rk_plan_fingerprint(const rk_plan *plan, const rk_planner *planner);

#endif
