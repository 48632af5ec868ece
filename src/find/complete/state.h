/* A complete search under way: the interval search, and what has been proved of its narrow boxes.
 *
 * Between rounds, each scheme that fits the spec, with its free stages in order, is in an open or a
 * stalled box, or is one of the points, or costs more than the cutoff (Theorem S12). */
#ifndef RK_FIND_COMPLETE_STATE_H
#define RK_FIND_COMPLETE_STATE_H

#include "find/complete/plan.h"
#include "find/design/family.h"
#include "find/result/findings.h"
#include "search/branch_and_prune.h"

/* What came of an attempt at a proof. */
typedef struct {
    rk_proof proof;
    rk_status fits; /* the spec; undecided without a route */
} rk_point;

typedef struct {
    const rk_formulation *formulation;
    rk_watch *watch;
    int variable_count;
    rk_planner planner;
    rk_plan plan;
    rk_search search;
    rk_explorer *explorer; /* NULL until it is needed */
    double *start;         /* room for one point */

    rk_point *points;
    int point_count, point_capacity;
    rk_queue settled; /* boxes whose only solution, if any, is one of the points */
    rk_queue stalled;

    /* A family was met, at `start`. */
    int dimension;

    /* With --minimize. */
    bool has_best;
    rk_member best;

    rk_search_statistics statistics;
    double round_seconds; /* with a cluster */
} rk_complete_search;

/* Plans the search, and opens the whole box. */
void rk_complete_init(rk_complete_search *complete, const rk_formulation *formulation,
                      rk_watch *watch);
void rk_complete_clear(rk_complete_search *complete);

/* Tries a thorough presolve with that much work. Where it ends, the search starts again on its
 * cases, and this returns true. */
bool rk_complete_replan(rk_complete_search *complete, slong work);

rk_explorer *rk_complete_explorer(rk_complete_search *complete);
/* Sets `start` to the middle of the cell. */
void rk_complete_start_at(rk_complete_search *complete, const rk_cell *cell);

static inline bool rk_complete_minimises(const rk_complete_search *complete)
{
    return complete->planner.objective != RK_NO_NODE;
}

/* settle.c */

/* Moves each narrow box to `settled` or `stalled`, or drops it as empty. Stops early on meeting a
 * family, unless the search minimises. */
void rk_complete_settle(rk_complete_search *complete);
/* Proves what it can in the stalled boxes, which stay undecided. */
void rk_complete_salvage(rk_complete_search *complete);
/* Lists one of each scheme among the points. */
void rk_complete_list_points(rk_findings *findings, const rk_complete_search *complete);

/* optimum.c */

/* Takes the member, or clears it where it is no better than the best, and lowers the cutoff. */
void rk_complete_offer(rk_complete_search *complete, rk_member *member);
/* Descends from `start`, and offers what that proves. */
void rk_complete_descend(rk_complete_search *complete);
/* Both enclose the global minimum, as far as the search has come. */
void rk_complete_enclose_minimum(mpfi_ptr minimum, const rk_complete_search *complete);
rk_interval rk_complete_bounds(const rk_complete_search *complete);

/* conclude.c */

void rk_complete_report_progress(const rk_complete_search *complete);

/* Fills in the schemes, the minimum and the statistics, once the findings have their ending. */
void rk_complete_record(rk_findings *findings, rk_complete_search *complete);

/* checkpoint.c */

/* Returns false where the spec's writer fails. */
bool rk_complete_save(const rk_complete_search *complete);
/* Replaces the state by that of the spec's checkpoint. Returns false where that is damaged. */
bool rk_complete_restore(rk_complete_search *complete);

/* cluster.c */

/* One round on every rank. */
void rk_complete_run_cluster(rk_complete_search *complete);

#endif
