/* Butcher's simplifying assumptions, as extra equations that help a local search. They are guesses:
 * each set may lose schemes, or all of them. */
#ifndef RK_FIND_DESIGN_ASSUMPTIONS_H
#define RK_FIND_DESIGN_ASSUMPTIONS_H

#include "model/formulation.h"

typedef struct {
    int row_order;    /* C(row_order), on every stage that can have it; 1 asks for nothing */
    int column_order; /* D(column_order); 0 asks for nothing */
    int delay;        /* in a triangular scheme, the extra stages spent on each step of C past 2 */
    bool spare;       /* the last stage serves the second row alone, which meets D too */
} rk_assumptions;

enum { RK_MAX_ASSUMPTION_SETS = 32 };

/* The sets worth trying for the spec, the likeliest first. The last is empty. */
int rk_assumptions_list(rk_assumptions *sets, const rk_spec *spec);
/* Whether b is free to use the stage. */
bool rk_assumptions_weigh(const rk_spec *spec, rk_assumptions set, int stage);
void rk_assumptions_require(rk_model *model, const rk_spec *spec, rk_assumptions set);

#endif
