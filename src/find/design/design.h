/* A design: a formulation made ready for the local solver. The family search and --first share it,
 * and the way from one of its numerical solutions to a proved scheme. */
#ifndef RK_FIND_DESIGN_DESIGN_H
#define RK_FIND_DESIGN_DESIGN_H

#include "existence/guess/pins.h"
#include "find/result/member.h"
#include "local/local.h"

/* Threads may share one. Its variables are those of the formulation. */
typedef struct {
    const rk_formulation *formulation;
    rk_model model; /* what is to be proved: the formulation's, perhaps with more equations */
    rk_local_problem *problem;
    int variable_count;
    bool cost_is_norm;
} rk_design;

/* Starts from a copy of the formulation's model, to which the caller may add equations and a cost.
 * Then rk_design_compile, whose cost may be NULL, makes the problem. */
void rk_design_init(rk_design *design, const rk_formulation *formulation);
void rk_design_compile(rk_design *design, const rk_cost *cost);
/* Both, with the formulation's ranking as the cost. */
void rk_design_init_ranked(rk_design *design, const rk_formulation *formulation);
void rk_design_clear(rk_design *design);

/* How far the local search stays from the edge of each strict inequality. */
typedef enum {
    RK_CLEARANCE_WIDE,   /* as a designer would want: an embedded row estimates the error well */
    RK_CLEARANCE_NARROW, /* just enough to tell from 0, also at a multiple root */
    RK_CLEARANCE_HAIR    /* for an infimum on the edge */
} rk_clearance;

void rk_design_set_clearance(const rk_design *design, rk_local *local, rk_clearance clearance);

/* Where stability is required, gives a random start a positive diagonal, and moves it towards the
 * solutions with the last entry of that held. Left alone, most starts slide to a zero diagonal. */
void rk_design_favour_stability(const rk_design *design, rk_local *local, double *point,
                                rk_random *random);

/* About what one start takes, in the units of rk_local_problem_work. */
double rk_design_start_work(const rk_design *design);

/* Where a start led. */
typedef struct {
    double cost; /* HUGE_VAL where it reached no scheme */
    long index;
    double *point;
} rk_outcome;

/* For qsort, on anything that begins with an outcome: by cost, and then by index. */
int rk_outcome_compare(const void *left, const void *right);

typedef void rk_start_function(void *context, int start, rk_local *local);

/* Runs that many starts, on as many of the spec's threads as they are worth. */
void rk_design_run(const rk_design *design, rk_clearance clearance, rk_watch *watch, int count,
                   rk_start_function *run, void *context);

/* Renumbers the stages so that the nodes ascend, as far as that gives a solution of equal cost. */
void rk_design_sort_stages(const rk_design *design, rk_local *local, double *point);

typedef struct {
    double distance;       /* the furthest that a variable moves to reach a rational */
    double max_cost;       /* of the pinned scheme; HUGE_VAL where the cost is of no concern */
    double blind_distance; /* for pins that rk_prove chooses, without regard to the cost */
    int good_degree; /* a scheme in a number field this small ends the search for simpler pins */
} rk_pinning;

typedef struct {
    rk_pin_order order;
    bool short_first; /* variables that are at short rationals already go before all others */
} rk_pin_plan;

/* Fixes variables at short rationals, moving the point along the solutions. Each becomes a variable
 * with equal bounds in `pinned`, a copy of the design's model. Returns how many there are. */
int rk_design_pin(rk_model *pinned, double *point, rk_local *local, const rk_pinning *pinning,
                  rk_pin_plan plan);

/* Pins and proves, by one plan after another. Fills the proof only where it returns true. */
bool rk_design_prove(rk_proof *best, const rk_design *design, rk_local *local, const double *point,
                     const rk_pinning *pinning, rk_watch *watch);

#endif
