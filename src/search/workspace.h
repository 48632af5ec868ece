/* One thread's memory for contracting boxes. It grows with the tapes met, never with the boxes. */
#ifndef RK_SEARCH_WORKSPACE_H
#define RK_SEARCH_WORKSPACE_H

#include "search/kernels/kernels.h"
#include "search/problem.h"
#include "support/arena.h"
#include <stdint.h>

typedef enum {
    RK_BY_VALUE_SETS,
    RK_BY_PROPAGATION,
    RK_BY_NEWTON,
    RK_BY_SHAVING,
    RK_BY_LINEAR_PROGRAM,
    RK_BY_LAGRANGIAN,
    RK_CONTRACTOR_KINDS
} rk_contractor_kind;

typedef struct {
    int64_t calls, emptied;
    double seconds;
} rk_contractor_tally;

/* Linear constraints on e in [-1, 1]^n that every solution in the box satisfies, where the
 * variable of column j is its form's centre + norm e[j]. Thin and unbounded variables have none. */
typedef struct {
    int column_count, stride, row_count;
    int *columns;        /* the variables */
    double *rows;        /* row_count x stride */
    rk_interval *bounds; /* on row . e; bounded */
    double *norms;       /* at least the sum of the row's absolute values */
    int *slots;          /* where each row came from */
} rk_relaxation;

/* Tries a costly contractor less and less often while it fails to pay. */
typedef struct {
    int wait, period;
} rk_backoff;

typedef struct {
    rk_arena arena;
    const rk_kernels *kernels;
    bool timed;
    rk_contractor_tally tallies[RK_CONTRACTOR_KINDS];
    rk_backoff backoffs[RK_CONTRACTOR_KINDS];
    bool tried_glpk, owns_glpk;

    /* The box in hand. Solutions whose objective is above the cutoff are of no interest. */
    const rk_problem *problem;
    const rk_tape *tape;
    double cutoff;
    double lower_bound; /* on the objective, at the solutions of interest */
    bool has_ranges;    /* `ranges` hold for this tape and box */
    bool has_estimator; /* so do the relaxation, and the estimator from it */

    int slot_capacity, row_capacity, variable_count;
    rk_interval *ranges;
    bool *narrowed;
    rk_interval *lane_values;
    rk_interval *slices;
    rk_affine *forms;
    double *coefficients;
    rk_relaxation relaxation;
    double *scores; /* for each variable, how much bisecting it should help; at most 1 */
    double *blame;  /* for each slot, how much its error matters */

    /* The least-squares estimator of e from the rows, and what it gives. */
    double *scaled_rows, *normal, *inverse, *estimator, *estimated_rows;
    rk_interval *estimated_bounds;
    double *multipliers, *combination;
    rk_interval *unit_box;
    rk_interval *adjoints;
    int *indices;
} rk_workspace;

void rk_workspace_init(rk_workspace *workspace, int variable_count, rk_isa isa);
/* In the thread that used it, because GLPK's state belongs to a thread. */
void rk_workspace_release_glpk(rk_workspace *workspace);
void rk_workspace_clear(rk_workspace *workspace);

/* Starts on a new box of the problem, with its core tape. */
void rk_workspace_start(rk_workspace *workspace, const rk_problem *problem, double cutoff,
                        double lower_bound);
void rk_workspace_use_tape(rk_workspace *workspace, const rk_tape *tape);

#endif
