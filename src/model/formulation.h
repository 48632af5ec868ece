/* From a spec to the polynomial system that it means. */
#ifndef RK_MODEL_FORMULATION_H
#define RK_MODEL_FORMULATION_H

#include "model/measure_forms.h"

/* Every scheme that fits the spec solves the model (Theorem S1). The converse needs
 * rk_scheme_fits as well, since the model has only necessary conditions for A- and L-stability,
 * and says little of the measures.
 *
 * The variables are the entries, and then one for each quotient, root, abs, min or max in the
 * user's expressions. Those are unbounded where nothing bounds them, as for 1 / b[1]. */
typedef struct {
    const rk_spec *spec;
    const rk_spec *origin; /* that spec, or the one whose order was raised to give it */
    rk_model model;
    int entry_variables; /* they come first */
    rk_user user;
    /* Where expressions have variables for measures: a copy of the model that has those too, with
     * nothing yet to tie them to the entries. Otherwise NULL. */
    rk_model *extended;
    rk_cost cost; /* to be minimised, in the extended model; without a cost it has no terms */
    /* Every renumbering of the stages first_free .. last_free (from 0) maps solutions to solutions
     * of the same cost. Nothing is claimed unless first_free < last_free. */
    int first_free, last_free;

    bool impossible; /* a constraint is a false constant, which proves that no scheme fits */

    /* Places among the system's constraints. */
    int user_from, user_to;  /* the user's own, up to but without user_to */
    int embedded_constraint; /* that the second row lacks the next order, or -1 */
    int stability_from;      /* the inequalities for A-stability, which come last */

    rk_stability_model stability; /* where A- or L-stability is required */
} rk_formulation;

/* Leaves nothing to clear where it fails. */
rk_status rk_formulation_init(rk_formulation *formulation, const rk_spec *spec, rk_error *error);
/* The same search one order higher, whose schemes all fit the lower one. Fills `spec`, which
 * borrows from the lower spec and is not to be freed. Leaves nothing to clear where it fails. */
bool rk_formulation_raise(rk_formulation *raised, rk_spec *spec, const rk_formulation *lower);
void rk_formulation_clear(rk_formulation *formulation);

static inline const rk_model *rk_formulation_whole(const rk_formulation *formulation)
{
    return formulation->extended ? formulation->extended : &formulation->model;
}

/* The model, or with a cost the extended model, with all that the limits on measures imply. */
void rk_formulation_init_searched(rk_model *searched, const rk_formulation *formulation);

/* Builds, in a copy of the extended model, the cost that ranks schemes: that of --minimize,
 * and otherwise "residual". The caller frees the terms. */
rk_cost rk_formulation_ranking(const rk_formulation *formulation, rk_model *copy);

#endif
