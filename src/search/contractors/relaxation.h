/* The linear relaxation of a box, and the rigorous use of combinations of its rows.
 *
 * Any multipliers give a valid row, so they may come from floating point or from a linear
 * program that is not trusted (Theorem S10). */
#ifndef RK_SEARCH_CONTRACTORS_RELAXATION_H
#define RK_SEARCH_CONTRACTORS_RELAXATION_H

#include "search/workspace.h"

/* Builds the relaxation, the forms and the branching scores, and sets the unit box to [-1, 1]^n.
 * Returns false where the box holds no solution. */
bool rk_relax(rk_interval *box, rk_workspace *workspace);

/* What `combination . e` must lie in, where `combination` is the floating-point product of the
 * multipliers and the rows. */
rk_interval rk_relaxation_bounds(const rk_relaxation *relaxation, const double *multipliers);

/* Forms that product in workspace->combination, and returns its bounds. */
rk_interval rk_relaxation_combine(rk_workspace *workspace, const double *multipliers);

/* Encloses row . e over the unit box. */
rk_interval rk_row_range(const double *row, const rk_workspace *workspace);

/* Narrows the unit box, given that row . e lies in `bounds`: only in that column, or in all of
 * them where it is -1. Returns false where it becomes empty. */
bool rk_narrow_unit_box(rk_workspace *workspace, const double *row, rk_interval bounds, int column);

/* Raises the lower bound with the objective's form plus that combination of the rows, and narrows
 * the unit box by the cutoff. Returns false where it becomes empty. */
bool rk_bound_objective(rk_workspace *workspace, const double *multipliers);

/* Carries the unit box over to the box. Returns false where that is empty. */
bool rk_apply_unit_box(rk_interval *box, const rk_workspace *workspace);

#endif
