/* The parts of rk_refine. */
#ifndef RK_REFINE_REFINE_H
#define RK_REFINE_REFINE_H

#include "existence/guess/start.h"
#include "tableau/tableau.h"
#include <rkfind/refine.h>

/* A rounded table as a problem: its zeros are constants of the model, and entries that its
 * structure makes equal share a variable. */
typedef struct {
    rk_model model;
    rk_start start;
    rk_node *wishes;
    fmpq *written;   /* every entry; the middle of an interval */
    double rounding; /* about how far the table is from a scheme; 0 below the range of doubles */
    int digits;      /* the most that an entry has */
    int zeros;       /* in A and the weights */
    bool faulty;     /* it misses its conditions by far more than any rounding */
    bool equal_diagonal, stiffly_accurate;
} rk_rounded;

/* About how many nodes the model would have. */
double rk_rounded_size(const rk_tableau *tableau, int order);
void rk_rounded_init(rk_rounded *rounded, const rk_tableau *tableau, int order, int embedded_order);
void rk_rounded_clear(rk_rounded *rounded);

/* An upper bound on the equations' residuals over the box; if `relative`, on |gamma phi - 1|. */
void rk_model_residual(mpfr_ptr bound, const rk_model *model, mpfi_srcptr box, bool relative);

struct rk_refinement {
    char *name;
    int digits, order, embedded_order;
    int met_order, met_embedded_order; /* by the table, within its rounding */
    bool stopped;

    rk_tableau *refined, *proved;
    rk_existence existence;
    bool has_intervals, inside;
    mpfr_t distance, residual;
    int furthest; /* the entry that moved most */

    int stages, zeros, short_entries, pinned;
    bool equal_diagonal, stiffly_accurate;

    char *report, *json;
};

/* As rk_refine, but leaves `report` and `json` NULL. */
rk_status rk_refinement_new(rk_refinement **refinement, const rk_tableau *tableau, int digits,
                            rk_watch *watch, rk_error *error);

#endif
