/* One integration of one box of starts, unsplit, that follows the truth of some checks and stops
 * once there is nothing more to learn. One monitor serves one thread, again and again. */
#ifndef RK_TEMPORAL_MONITOR_H
#define RK_TEMPORAL_MONITOR_H

#include "temporal/judge.h"

/* The state of one clause. */
typedef struct {
    rk_truth truth;
    bool doubted; /* some time was left unknown: it can no longer end as it would by default */
    bool seen;    /* of `at`: a part of its time has the truth `so_far` */
    rk_truth so_far;
    rk_interval from,
        to;         /* where it is false, that shows from a time in one to a time in the other */
    bool somewhere; /* it fails at some time between those, and perhaps at no other */
    rk_fault fault; /* why its condition may be undefined */

    /* Estimates, at the instant that came nearest to deciding it. */
    double nearest;
    bool noted_unknown;
    double *pull;  /* by variable: how the condition's margin changes across its range */
    double excess; /* what nonlinearity adds to the margin's radius */
    bool coarse;   /* most of that radius is the steps' own error */
} rk_clause;

typedef struct {
    int first_check, last_check; /* all of these must hold */
    bool trusting;               /* use the invariants */
    bool proving;                /* stop once they cannot be proved true */
    bool impatient;              /* stop once the set is mostly overestimate */
} rk_question;

typedef struct {
    rk_truth truth;
    bool vacuous; /* no solution from the box meets the invariants */
    bool stalled; /* the integration failed first */
    /* A false clause, or an unknown one with estimates; or NULL. Valid until the next run. */
    const rk_clause *clause;
} rk_outcome;

typedef struct {
    rk_run run;
    rk_judge judge;
    rk_question question;
    int first, last;    /* the formulas of the question */
    rk_clause *clauses; /* by formula */
    int budget;         /* of ranges, for this clause in this step */
    double widest;      /* the largest radius that the set has had, without its errors */
} rk_clause_monitor;

/* Clearing its run releases all of it. */
void rk_clause_monitor_init(rk_clause_monitor *self, const rk_ivp_plan *plan);

rk_outcome rk_clause_monitor_run(rk_clause_monitor *self, rk_question question,
                                 const rk_interval *origin, rk_watch *watch);

#endif
