/* Properties of a tableau of unknowns, as polynomial constraints. */
#ifndef RK_MODEL_PROPERTIES_H
#define RK_MODEL_PROPERTIES_H

#include "model/formulation.h"

static inline bool rk_has_explicit_first_line(const rk_spec *spec)
{
    return spec->explicit_first_line || spec->fsal || spec->is_explicit;
}

static inline bool rk_is_stiffly_accurate(const rk_spec *spec)
{
    return spec->stiffly_accurate || spec->fsal;
}

static inline bool rk_is_triangular(const rk_spec *spec)
{
    return spec->is_explicit || spec->dirk;
}

static inline bool rk_needs_a_stability(const rk_spec *spec)
{
    return spec->a_stable || spec->l_stable;
}

/* Adds every property of the spec, and fills in the places of their constraints. */
void rk_properties_require(rk_formulation *formulation);

/* Sets coefficients[0 .. size] to those of det(I + xM); `stride` is the length of M's rows. */
void rk_characteristic_nodes(rk_node *coefficients, rk_system *system, const rk_node *matrix,
                             int size, int stride);

/* The parts of rk_properties_require for A- and L-stability: conditions that lose no scheme. */
void rk_stability_require(rk_formulation *formulation);
/* Requires, of a copy of the model, the further inequalities that make a scheme A-stable, given
 * that the excess is not negative at its local minima. They lose schemes in which a pole on the
 * left is cancelled, so they serve the local search alone. */
void rk_stability_steer(rk_model *copy, const rk_formulation *formulation);

#endif
