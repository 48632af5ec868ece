/* Branch and prune, or branch and bound where the problems have an objective.
 *
 * The search runs in rounds. Between them no thread is at work, and every solution in the boxes
 * that were added is in `open`, or in `narrow`, or has an objective above the cutoff. The caller
 * then proves what is in the narrow boxes, lowers the cutoff, saves the state or shares it. */
#ifndef RK_SEARCH_BRANCH_AND_PRUNE_H
#define RK_SEARCH_BRANCH_AND_PRUNE_H

#include "search/queue.h"
#include "search/workspace.h"
#include "support/watch.h"

typedef struct {
    const rk_problem *problems;
    rk_queue open;
    rk_queue narrow; /* too narrow to bisect usefully, and not refuted */
    double cutoff;   /* may only be lowered */
    int64_t boxes;   /* contracted so far */
    int thread_count;
    rk_workspace *workspaces;
} rk_search;

/* `timed` asks for each contractor's time. */
void rk_search_init(rk_search *search, const rk_problem *problems, int variable_count,
                    int thread_count, bool timed);
void rk_search_clear(rk_search *search);

void rk_search_add(rk_search *search, const rk_cell *cell);

/* One round: until nothing is open, that many boxes are done, several narrow boxes wait, the time
 * is up or the watch expires. */
void rk_search_run(rk_search *search, int64_t boxes, double seconds, rk_watch *watch);

/* What is open, summed over the cells. */
typedef struct {
    double share;
    double lower_bound; /* the least; +inf where there is no cell */
} rk_queue_summary;

rk_queue_summary rk_queue_summarise(const rk_queue *queue);

/* Each of these has one tally for each kind of contractor. */
void rk_tallies_add(rk_contractor_tally *sums, const rk_contractor_tally *more);
/* Adds the search's tallies to the sums, and sets them to zero. */
void rk_search_take_tallies(rk_contractor_tally *sums, rk_search *search);

#endif
