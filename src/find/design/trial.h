/* One start of the local search, from its first point to a local minimum. */
#ifndef RK_FIND_DESIGN_TRIAL_H
#define RK_FIND_DESIGN_TRIAL_H

#include "find/design/design.h"

typedef enum {
    RK_MOVE_GIVEN, /* the point is the caller's */
    RK_MOVE_FRESH,
    RK_MOVE_HOP,   /* the point is a solution to mutate */
    RK_MOVE_RESUME /* the point is a solution whose descent was cut short */
} rk_move;

typedef struct {
    long index;
    rk_move move;
    const rk_design *design;
    int set, tier; /* the design's, as the search numbers them */
    rk_clearance clearance;
    rk_random random;
    double bar;   /* a descent goes on to its end only where it may get below this cost */
    bool in_turn; /* b descends before it gets a second row */
    double *point;

    double cost;      /* HUGE_VAL where it reached no scheme */
    double half_cost; /* where it reached b alone, and no second row; otherwise HUGE_VAL */
    double residual;  /* of the conditions, where it landed or gave up */
    long effort;      /* in Jacobians */
    int hops;         /* made from it */
    bool hopeful;     /* it met some kinds of condition */
    bool unfinished;  /* the descent was still gaining */
} rk_trial;

/* The result depends on the trial alone, unless the watch expires. */
void rk_trial_run(rk_trial *trial, rk_watch *watch);

#endif
