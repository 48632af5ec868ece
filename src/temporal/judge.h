/* The truth of a condition for all the solutions of one set, at an instant or over a range of
 * times within a step. One judge serves one thread. */
#ifndef RK_TEMPORAL_JUDGE_H
#define RK_TEMPORAL_JUDGE_H

#include "ode/driver/run.h"
#include "ode/sets/constraints.h"

/* RK_TRUE and RK_FALSE each speak of every solution, at every time in question. */
typedef enum { RK_UNKNOWN, RK_TRUE, RK_FALSE } rk_truth;

static inline rk_truth rk_truth_opposite(rk_truth truth)
{
    return truth == RK_UNKNOWN ? truth : truth == RK_TRUE ? RK_FALSE : RK_TRUE;
}

/* Kleene's `and` or `or`. */
static inline rk_truth rk_truth_join(rk_formula_kind kind, rk_truth a, rk_truth b)
{
    const rk_truth decisive = kind == RK_FORMULA_AND ? RK_FALSE : RK_TRUE;
    return a == decisive || b == decisive ? decisive : a == b ? a : RK_UNKNOWN;
}

typedef struct {
    rk_truth truth;
    /* These only guide the search. */
    rk_interval margin; /* positive where the condition holds */
    int culprit;        /* the comparison that sets the margin */
    rk_fault fault;     /* why that may be undefined */
} rk_judgement;

/* What is known of one comparison's gap. */
typedef struct {
    rk_signs at_start[RK_MAX_RATES]; /* of it and its derivatives */
    rk_signs slopes;                 /* of its derivative, from the start to the end of this step */
    rk_interval at_instant;          /* the last that was judged */
} rk_gap_record;

typedef struct {
    const rk_ivp *problem;
    rk_constraints constraints;
    bool vacuous; /* the constraints left no solution, so no judgement means anything */
    rk_gap_record *gaps;
    rk_set set; /* at the last instant */
    rk_interval instant, *box, *work;
    rk_mean_value expansion;
} rk_judge;

void rk_judge_init(rk_judge *judge, const rk_ivp *problem, rk_arena *arena);

/* A run calls these at its start and for each step, for the formulas from `first` to `last`. */
void rk_judge_begin(rk_judge *judge, const rk_set *set, int first, int last);
void rk_judge_enter_step(rk_judge *judge, const rk_step *step, int first, int last);

/* The time is an interval that holds one time. A NULL step is the start, just after rk_judge_begin.
 */
rk_judgement rk_judge_instant(rk_judge *judge, int formula, const rk_step *step, rk_interval time);
/* Leaves out the start of the span. With `centred`, the last instant judged was one of these
 * times, for this formula, and a mean value form around it is tried too. */
rk_judgement rk_judge_range(rk_judge *judge, int formula, const rk_step *step, rk_interval times,
                            bool centred);

/* Over any box, with no judge. `work` holds rk_formulas_work_size intervals. */
rk_truth rk_condition_over_box(const rk_formulas *conditions, int formula, rk_interval times,
                               const rk_interval *box, rk_interval *work);

#endif
