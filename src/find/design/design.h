/* A design: a formulation made ready for the local solver, under guesses that narrow the search. */
#ifndef RK_FIND_DESIGN_DESIGN_H
#define RK_FIND_DESIGN_DESIGN_H

#include "find/design/assumptions.h"
#include "find/design/steer.h"

typedef enum {
    RK_RANK_NOTHING,
    RK_RANK_BY_COST, /* rk_formulation_ranking */
    RK_RANK_TIDY     /* by the error and the size of the entries together */
} rk_ranking;

/* Threads may share one. Its variables are those of the formulation's whole model. */
typedef struct {
    const rk_formulation *formulation;
    rk_assumptions set;
    rk_estimate estimate;
    rk_local_problem *problem;
    rk_local_problem
        *shortcut; /* a few equations that give the order, in the first variables; or NULL */
    int variable_count;
    bool cost_is_norm;
    double estimate_size; /* for starts: the second row's error, in the units of rk_error_unit */
} rk_design;

void rk_design_init(rk_design *design, const rk_formulation *formulation, rk_ranking ranking,
                    rk_assumptions set, rk_estimate estimate);
/* Under no guess at all. */
void rk_design_init_plain(rk_design *design, const rk_formulation *formulation, rk_ranking ranking);
void rk_design_clear(rk_design *design);
/* What is to be proved: the formulation's model, with the equations of the guesses. */
void rk_design_init_model(rk_model *model, const rk_design *design);

/* How far the local search stays from the edge of each strict inequality. */
typedef enum {
    RK_CLEARANCE_WIDE,   /* as a designer would want: an embedded row estimates the error well */
    RK_CLEARANCE_NARROW, /* just enough to tell from 0, also at a multiple root */
    RK_CLEARANCE_HAIR    /* for an infimum on the edge */
} rk_clearance;

/* A new workspace. The watch may be NULL. */
rk_local *rk_design_local(const rk_design *design, rk_clearance clearance, rk_watch *watch);
void rk_design_set_clearance(const rk_design *design, rk_local *local, rk_clearance clearance);
bool rk_has_strict_inequality(const rk_formulation *formulation);

/* Far below the error of any scheme that lacks the next order; -HUGE_VAL for other costs. */
double rk_design_negligible_cost(const rk_design *design);

#endif
