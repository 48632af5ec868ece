/* From narrow boxes to proofs.
 *
 * A box is settled by a point that is proved to solve some equations, together with a proof that
 * those equations have at most one solution in the hull of the box and the point. The box then
 * holds no other solution (Theorem S12). A box that merely survived counts for nothing. */
#include "find/complete/state.h"

#include "existence/check/exclude.h"
#include "existence/prove.h"
#include "search/unique.h"
#include "support/memory.h"

enum { MOST_SALVAGED = 8 };
static const double NEAR = 1e-4;

/* Widens `hull` to the point, if that is near. */
static bool reach_point(rk_interval *hull, const rk_proof *proof)
{
    for (int j = 0; j < proof->value_count; j++) {
        const rk_interval value = rk_mpfi_get_interval(proof->values + j);
        if (rk_interval_is_empty(rk_interval_meet(rk_interval_inflate(value, NEAR), hull[j])))
            return false;
        hull[j] = rk_interval_hull(hull[j], value);
    }
    return true;
}

static bool at_most_one(const rk_complete_search *complete, const rk_constraint *equations,
                        int count, const rk_interval *box)
{
    const rk_planner *planner = &complete->planner;
    RK_SCOPED rk_constraint *all = RK_NEW(rk_constraint, planner->core_count + count);
    memcpy(all, planner->core, (size_t)planner->core_count * sizeof *all);
    for (int k = 0; k < count; k++)
        all[planner->core_count + k] = equations[k];
    rk_tape tape;
    const bool unique =
        rk_tape_init(&tape, &planner->model.system, all, planner->core_count + count, RK_NO_NODE) &&
        rk_holds_at_most_one(&tape, box);
    rk_tape_clear(&tape);
    return unique;
}

/* Every solution of the model solves the core's equations, and so does the point. The equations of
 * the case make a multiple root simple, but the point is first shown to solve them too. Without a
 * point, this only says whether a proof is worth trying. */
static bool is_isolated(rk_complete_search *complete, int problem, const rk_interval *box,
                        const rk_proof *proof)
{
    rk_planner *planner = &complete->planner;
    /* A proof says nothing of the variables for measures. */
    if (complete->variable_count > complete->formulation->model.system.variable_count)
        return false;
    if (at_most_one(complete, NULL, 0, box) ||
        (!planner->core_is_whole && rk_holds_at_most_one(&planner->whole, box)))
        return true;
    int count, held = 0;
    RK_SCOPED rk_constraint *equations =
        rk_plan_case_equations(&count, &complete->plan, planner, problem);
    for (int k = 0; k < count; k++)
        if (!proof || rk_proof_sign(proof, &planner->model, equations[k].node) == 0)
            equations[held++] = equations[k];
    return held > 0 && at_most_one(complete, equations, held, box);
}

static bool accounts_for(rk_complete_search *complete, const rk_point *point, const rk_cell *cell)
{
    RK_SCOPED rk_interval *hull = RK_CLONE(rk_interval, cell->box, complete->variable_count);
    return point->proof.route != RK_ROUTE_NONE && reach_point(hull, &point->proof) &&
           is_isolated(complete, cell->problem, hull, &point->proof);
}

/* The index of a point near the cell, from `first` on, or -1. */
static int find_near(const rk_complete_search *complete, const rk_cell *cell, int first)
{
    RK_SCOPED rk_interval *hull = RK_NEW(rk_interval, complete->variable_count);
    int found = -1;
    for (int k = first; k < complete->point_count && found < 0; k++) {
        memcpy(hull, cell->box, (size_t)complete->variable_count * sizeof *hull);
        found = reach_point(hull, &complete->points[k].proof) ? k : -1;
    }
    return found;
}

static rk_proof_options proof_options(const rk_complete_search *complete)
{
    return (rk_proof_options){.pin_distance = 1e-7,
                              .digits = complete->formulation->spec->digits,
                              .watch = complete->watch,
                              .effort = RK_EFFORT_USUAL};
}

static const rk_point *add_point(rk_complete_search *complete, const rk_cell *cell)
{
    const rk_proof_options options = proof_options(complete);
    rk_point point = {.fits = RK_UNDECIDED};
    rk_complete_start_at(complete, cell);
    if (rk_prove(&point.proof, &complete->formulation->model, complete->start, &options))
        point.fits = rk_scheme_fits(complete->formulation, &point.proof);
    RK_RESERVE(complete->points, complete->point_capacity, complete->point_count + 1);
    complete->points[complete->point_count] = point;
    return &complete->points[complete->point_count++];
}

/* A settled box no longer bounds the minimum from below, so its point must not beat the best. */
static void offer_point(rk_complete_search *complete, const rk_cell *cell)
{
    const rk_formulation *formulation = complete->formulation;
    const rk_proof_options options = proof_options(complete);
    rk_member member;
    rk_complete_start_at(complete, cell);
    if (rk_scheme_prove(&member.proof, formulation, &formulation->model, complete->start,
                        &options)) {
        rk_member_enclose_cost(&member, formulation);
        rk_complete_offer(complete, &member);
    }
}

static bool is_above_cutoff(const rk_complete_search *complete, const rk_point *point)
{
    RK_MPFI(objective, rk_bits_for_digits(complete->formulation->spec->digits) + DBL_MANT_DIG);
    rk_proof_enclose(objective, &point->proof, &complete->planner.model,
                     complete->planner.objective);
    return rk_mpfi_get_interval(objective).lo >= complete->search.cutoff;
}

static bool is_decided(rk_complete_search *complete, const rk_point *point, const rk_cell *cell)
{
    if (point->fits == RK_NO || !rk_complete_minimises(complete))
        return point->fits != RK_UNDECIDED;
    if (point->fits == RK_OK && !is_above_cutoff(complete, point))
        offer_point(complete, cell);
    return is_above_cutoff(complete, point);
}

/* Only the first few of a cluster of stalled boxes are worth a local search. */
static bool is_worth_exploring(const rk_complete_search *complete)
{
    const int count = complete->stalled.count;
    return (count & (count - 1)) == 0;
}

static void settle(rk_complete_search *complete, const rk_cell *cell)
{
    int near = -1;
    bool seen = false, accounted = false;
    while (!accounted && (near = find_near(complete, cell, near + 1)) >= 0) {
        seen = seen || complete->points[near].proof.route == RK_ROUTE_NONE;
        accounted = accounts_for(complete, &complete->points[near], cell);
    }
    if (!accounted && !seen && is_isolated(complete, cell->problem, cell->box, NULL)) {
        near = complete->point_count;
        accounted = accounts_for(complete, add_point(complete, cell), cell);
    } else if (!accounted && is_worth_exploring(complete)) {
        rk_complete_start_at(complete, cell);
        if (rk_complete_minimises(complete))
            rk_complete_descend(complete);
        else
            complete->dimension =
                FLINT_MAX(rk_explore_point(rk_complete_explorer(complete), complete->start), 0);
    }
    if (accounted && is_decided(complete, &complete->points[near], cell))
        rk_queue_push(&complete->settled, cell, 0);
    else if (accounted || complete->dimension > 0 || !is_worth_exploring(complete) ||
             !rk_prove_box_empty(&complete->formulation->model.system, cell->box, complete->watch))
        rk_queue_push(&complete->stalled, cell, cell->lower_bound);
}

void rk_complete_settle(rk_complete_search *complete)
{
    RK_SCOPED rk_cell *cell = rk_queue_new_cell(&complete->search.narrow);
    const double start = rk_now();
    while ((complete->dimension == 0 || rk_complete_minimises(complete)) &&
           rk_queue_pop(cell, &complete->search.narrow))
        if (cell->lower_bound <= complete->search.cutoff)
            settle(complete, cell);
    complete->statistics.proving_seconds += rk_now() - start;
}

void rk_complete_salvage(rk_complete_search *complete)
{
    int tries = 0;
    for (int k = 0;
         k < complete->stalled.count && tries < MOST_SALVAGED && !rk_watch_expired(complete->watch);
         k++)
        if (find_near(complete, rk_queue_at(&complete->stalled, k), 0) < 0) {
            add_point(complete, rk_queue_at(&complete->stalled, k));
            tries++;
        }
}

/* A point without a proof is worth showing where it solves the equations to many digits. */
static bool is_shown(const rk_point *point)
{
    return point->proof.route == RK_ROUTE_NONE
               ? point->proof.residual < 1e-25 && point->proof.tableau
               : point->fits != RK_NO;
}

/* Of the numberings of one scheme, that with the lowest nodes first stands for all. */
static bool outranks(const rk_point *x, const rk_point *y)
{
    return x->fits != y->fits ? x->fits < y->fits
                              : rk_tableau_order(x->proof.tableau, y->proof.tableau) < 0;
}

/* A point gives way only to one that is on the list, since the ranking has a tolerance, and so may
 * run in a circle. In a complete search, a point that was not proved to fit has been ruled out. */
void rk_complete_list_points(rk_findings *findings, const rk_complete_search *complete)
{
    const rk_point *points = complete->points;
    int *listed = RK_NEW(int, complete->point_count), count = 0;
    for (int k = 0; k < complete->point_count; k++) {
        if (findings->ending == RK_FOUND_ALL ? points[k].fits != RK_OK : !is_shown(&points[k]))
            continue;
        int i = 0;
        while (i < count && rk_proof_same_scheme(&points[k].proof, &points[listed[i]].proof,
                                                 &complete->formulation->model) != RK_ANSWER_YES)
            i++;
        if (i == count)
            listed[count++] = k;
        else if (outranks(&points[k], &points[listed[i]]))
            listed[i] = k;
    }
    for (int i = 0; i < count; i++)
        rk_findings_add(findings, complete->formulation, &points[listed[i]].proof,
                        points[listed[i]].fits == RK_OK);
    free(listed);
}
