/* From a rounded table to a scheme near it, and what is proved of that. */
#ifndef RK_REFINE_REFINE_H
#define RK_REFINE_REFINE_H

#include "support/watch.h"
#include "tableau/tableau.h"
#include <rkfind/refine.h>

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
