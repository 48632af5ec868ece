#include "find/design/first.h"

#include "find/design/points.h"

enum { MAX_STARTS = 20000, ENOUGH_SOLUTIONS = 48 };
/* In the units of rk_local_problem_work, for the starts that look for a better scheme. */
static const double CHOICE_BUDGET = 1.5e9;
/* For the last proof of --best: seconds past the time limit, and the least after an interrupt. */
static const double OVERTIME = 0.25, GRACE = 3;

bool rk_find_first(rk_member *member, rk_hunt_tally *tally, const rk_formulation *formulation,
                   rk_watch *watch)
{
    rk_hunt *hunt = rk_hunt_new(formulation, RK_AIM_FIRST);
    const long most = formulation->spec->time_limit > 0 ? LONG_MAX : MAX_STARTS;
    *tally = rk_hunt_count(hunt);
    for (bool proved = false;
         !proved && tally->starts < most && !formulation->impossible && !rk_watch_expired(watch);) {
        rk_hunt_run(hunt,
                    (rk_hunt_tally){most, tally->solutions + ENOUGH_SOLUTIONS,
                                    .work = tally->work + CHOICE_BUDGET},
                    watch);
        *tally = rk_hunt_count(hunt);
        rk_watch_report(watch, "proving a scheme found in %ld starts", tally->starts);
        proved = rk_hunt_prove(hunt, watch);
    }
    const bool found = rk_hunt_take(member, hunt);
    rk_hunt_free(hunt);
    return found;
}

/* Adds the scheme as a start, and proves it, so that the answer is no worse. */
static bool start_from(rk_member *own, rk_hunt *hunt, const rk_formulation *formulation,
                       const double *entries, rk_watch *watch)
{
    rk_design design;
    rk_design_init_plain(&design, formulation, RK_RANK_NOTHING);
    rk_local *local = rk_design_local(&design, RK_CLEARANCE_HAIR, watch);
    RK_SCOPED double *point = RK_NEW(double, design.variable_count);
    rk_point_set_entries(point, &formulation->model, entries);
    rk_point_complete(&design, local, point, formulation->entry_variables);
    rk_hunt_add_start(hunt, point);
    rk_local_free(local);
    rk_design_clear(&design);
    rk_assumptions sets[RK_MAX_ASSUMPTION_SETS];
    const int count = rk_assumptions_list(sets, formulation->spec);
    bool proved = false;
    for (int k = 0; k < count && !proved && !rk_watch_expired(watch); k++) {
        rk_design_init(&design, formulation, RK_RANK_BY_COST, sets[k], RK_ESTIMATE_ANY);
        proved = rk_prove_given(own, &design, point, watch);
        rk_design_clear(&design);
    }
    return proved;
}

bool rk_find_best(rk_member *member, rk_hunt_tally *tally, const rk_formulation *formulation,
                  const double *entries, rk_watch *watch)
{
    rk_hunt *hunt = rk_hunt_new(formulation, RK_AIM_BEST);
    bool found = entries && start_from(member, hunt, formulation, entries, watch);
    const double deadline = rk_watch_deadline(watch);
    rk_hunt_run_until(hunt, deadline, watch);
    *tally = rk_hunt_count(hunt);
    const bool interrupted = rk_watch_reason(watch) == RK_INTERRUPTED;
    const double least = fmax(interrupted ? GRACE : OVERTIME, 2 * rk_hunt_proof_seconds(hunt));
    rk_watch last;
    rk_watch_init(&last, interrupted ? NULL : &watch->monitor,
                  fmax(least, interrupted ? 0 : deadline - rk_now()));
    rk_member better;
    if (rk_hunt_prove(hunt, &last) && rk_hunt_take(&better, hunt)) {
        const bool wins = !found || mpfr_less_p(&better.cost->right, &member->cost->right);
        if (found)
            rk_member_clear(wins ? member : &better);
        if (wins)
            *member = better;
        found = true;
    }
    rk_hunt_free(hunt);
    return found;
}
