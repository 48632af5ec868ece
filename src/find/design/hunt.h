/* The local search: seeded starts under sets of simplifying assumptions, hops from the best
 * solutions so far, and proofs of those. --first, --best, a family's member and the upper bounds of
 * an optimum all come from it.
 *
 * Each start is chosen from the results of those that are well before it. So the starts are the
 * same for any number of threads, and wherever the search pauses. */
#ifndef RK_FIND_DESIGN_HUNT_H
#define RK_FIND_DESIGN_HUNT_H

#include "find/design/attempts.h"

typedef struct rk_hunt rk_hunt;

/* The formulation outlives it. */
rk_hunt *rk_hunt_new(const rk_formulation *formulation, rk_aim aim);
void rk_hunt_free(rk_hunt *hunt);
/* A value for each variable of the whole model. It is tried next. */
void rk_hunt_add_start(rk_hunt *hunt, const double *point);

typedef struct {
    long starts, solutions;
    double work; /* since the first solution, in the units of rk_local_problem_work */
    double all_work;
    double residual; /* the least 2-norm of the conditions that any start reached */
} rk_hunt_tally;

rk_hunt_tally rk_hunt_count(const rk_hunt *hunt);

/* The goal of a short search. */
static inline rk_hunt_tally rk_hunt_glance(void)
{
    return (rk_hunt_tally){.starts = 192, .solutions = 16, .all_work = 1e9};
}

/* Starts go on until one of the goal's figures is reached, a cost vanishes, or the watch expires.
 * The figures are totals, and 0 sets no limit. */
void rk_hunt_run(rk_hunt *hunt, rk_hunt_tally goal, rk_watch *watch);
/* The same for about that long. The starts under way are finished. */
void rk_hunt_run_for(rk_hunt *hunt, double seconds, rk_watch *watch);
/* The same until that time of rk_now, with proofs on the way; but the last proof is left to the
 * caller, and is given the time that it is likely to take. */
void rk_hunt_run_until(rk_hunt *hunt, double deadline, rk_watch *watch);

/* Proves the best solution that it can, where that would improve on what is proved. Returns whether
 * there is a member now. */
bool rk_hunt_prove(rk_hunt *hunt, rk_watch *watch);
/* Hands over the best proved member, unless it was handed over already, or there is none. */
bool rk_hunt_take(rk_member *member, rk_hunt *hunt);
/* The seconds that a proof is likely to take. */
double rk_hunt_proof_seconds(const rk_hunt *hunt);

#endif
