/* From a spec to the polynomial system that it means. */
#ifndef RK_DISCOVER_FORMULATE_H
#define RK_DISCOVER_FORMULATE_H

#include "discover/spec.h"
#include "proof/model.h"

/* The 2-norm of the terms, or else the single term itself. */
typedef struct {
    rk_node *terms;
    int count;
    bool is_norm;
} rk_cost;

/* Every scheme that fits the spec solves the model. The converse needs rk_properties_hold as well,
 * since the model has only necessary conditions for A- and L-stability. */
typedef struct {
    const rk_spec *spec;
    rk_model model;
    rk_cost cost; /* that of --minimize, and otherwise "residual" */
    /* Renumbering the stages maps solutions to solutions of the same cost, for every renumbering
     * of the stages first_free .. last_free (from 0). There is none unless first_free < last_free.
     */
    int first_free, last_free;
} rk_formulation;

/* Leaves nothing to clear where it fails. */
rk_status rk_formulation_init(rk_formulation *formulation, const rk_spec *spec, rk_error *error);
void rk_formulation_clear(rk_formulation *formulation);

#endif
