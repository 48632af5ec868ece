/* What the files of the local search share. */
#ifndef RK_FIND_DESIGN_HUNT_STATE_H
#define RK_FIND_DESIGN_HUNT_STATE_H

#include "find/design/hunt.h"
#include "find/design/pool.h"
#include <pthread.h>

enum { RK_MOST_TIERS = 4, RK_MOST_REFUSALS = 256 };

/* What is wished for beyond the spec. A scheme of an earlier tier beats any of a later one. */
typedef struct {
    rk_estimate estimate;
    rk_clearance clearance;
} rk_tier;

typedef struct {
    long starts, hopeful, effort;
} rk_set_record;

struct rk_hunt {
    const rk_formulation *formulation;
    rk_aim aim;
    int variable_count;
    rk_tier tiers[RK_MOST_TIERS];
    rk_assumptions sets[RK_MAX_ASSUMPTION_SETS];
    int tier_count, set_count;
    rk_design designs[RK_MAX_ASSUMPTION_SETS]
                     [RK_ESTIMATE_ANY + 1]; /* each made when it is needed */

    /* The choice of starts, from the trials that are merged. */
    double *given;
    int given_count, given_capacity, given_done;
    rk_trial_pool pool, halves; /* the halves have no second row yet */
    rk_set_record records[RK_MAX_ASSUMPTION_SETS];
    rk_hunt_tally tally;
    int first_tier; /* those before it had no solution that could be proved */
    bool vanished;

    /* The trials merged .. planned - 1 are in a ring. */
    rk_trial *ring;
    atomic_bool *done;
    int window;
    long planned, merged;
    pthread_mutex_t lock; /* of all the above */

    /* The proofs, which one thread makes at a time. */
    bool has_member, has_proved;
    rk_member member;
    rk_trial proved;                                         /* without its point */
    double refusals[RK_MOST_REFUSALS];                       /* the costs at which proofs failed */
    int refusal_count, set_refusals[RK_MAX_ASSUMPTION_SETS]; /* since the set's last proof */
    double proof_seconds;
    _Atomic double shown; /* the best proved cost */
};

/* choose.c */

const rk_design *rk_hunt_design(rk_hunt *hunt, int set, int tier);
/* Fills in the trial that comes next, whose point is allocated. */
void rk_hunt_plan(rk_trial *trial, rk_hunt *hunt);
void rk_hunt_merge(rk_hunt *hunt, const rk_trial *trial);

/* hunt_state.c */

/* The pool, with the trials that are done and not yet merged. The caller clears it. */
void rk_hunt_snapshot(rk_trial_pool *pool, rk_hunt *hunt);

/* harvest.c */

/* As rk_hunt_prove, with that many attempts, of solutions that gain at least that share. */
void rk_hunt_harvest(rk_hunt *hunt, int attempts, double gain, rk_watch *watch);

#endif
