/* Deciding checks for all the uncertain quantities, by splitting them: Theorem T9. A box of starts
 * is proved by one run; it is refuted by one from the corner that looks worst. One decider serves
 * one thread. */
#ifndef RK_TEMPORAL_DECIDE_H
#define RK_TEMPORAL_DECIDE_H

#include "search/queue.h"
#include "temporal/monitor.h"

/* The second has finer steps, for a run whose doubt is the steps' own error. */
typedef struct {
    rk_ivp_plan usual, fine;
} rk_plans;

typedef enum {
    RK_DOUBT_TOO_CLOSE,
    RK_DOUBT_PIECES,
    RK_DOUBT_UNDEFINED, /* `fault` says why */
    RK_DOUBT_STALLED,
    RK_DOUBT_VACUOUS,
    RK_DOUBT_STOPPED
} rk_doubt;

typedef struct {
    rk_truth truth; /* true of every trajectory, or false of one, at each value that is sought */
    rk_interval from, to; /* if false: the times at which that shows */
    bool somewhere;       /* at one of them, rather than at all */
    rk_doubt doubt;       /* if unknown */
    rk_fault fault;
    int split; /* if unknown: the sought variable that is best split, or -1 */
} rk_decision;

typedef struct {
    const rk_ivp *problem;
    rk_watch *watch;
    rk_clause_monitor usual, fine;
    rk_queue cells;
    rk_cell *cell;
    rk_interval *witness; /* after a false decision: holds a start that fails */
    double *scores;
    rk_set set;
} rk_decider;

void rk_decider_init(rk_decider *decider, const rk_plans *plans, rk_watch *watch);
void rk_decider_clear(rk_decider *decider);

/* Decides whether all the checks from `first` to `last` hold. `box` has a range for each variable.
 * `resolutions`, by variable, says how narrow the caller will split those that are sought; NULL
 * where it will not. */
rk_decision rk_decide(rk_decider *decider, int first, int last, const rk_interval *box,
                      const double *resolutions);

/* Whether a side is wider than the resolution, and can be cut at a value of the variable. */
bool rk_side_can_split(const rk_ivp_variable *variable, rk_interval side, double resolution);
/* A value of the variable near the middle of such a side, with few digits. */
double rk_side_middle(const rk_ivp_variable *variable, rk_interval side);

#endif
