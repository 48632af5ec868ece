/* Polynomial conditions for A- and L-stability. */
#ifndef RK_MODEL_STABILITY_H
#define RK_MODEL_STABILITY_H

#include "analysis/answers.h"
#include "model/model.h"
#include "spec/spec.h"

enum { RK_STABILITY_UNIT = 2 };

/* The stability function before any factor is cancelled, as P(z) / Q(z). The polynomials are in
 * x = -z / 2, which keeps their coefficients of moderate size, and start from the constant. */
typedef struct {
    int degree; /* bounds that of Q, and that of P where R is bounded */
    rk_node numerator[RK_SPEC_MAX_STAGES + 1], denominator[RK_SPEC_MAX_STAGES + 1];
    /* |Q|^2 - |P|^2 at x = iy, as a polynomial in y^2, less the terms that the order makes 0. */
    rk_node excess[RK_SPEC_MAX_STAGES + 1];
    int excess_length;
} rk_stability_model;

/* Sets coefficients[0 .. size] to those of det(I + xM); `stride` is the length of M's rows. */
void rk_characteristic_nodes(rk_node *coefficients, rk_system *system, const rk_node *matrix,
                             int size, int stride);

/* P and Q of one row of weights, where the order conditions hold. */
void rk_stability_build(rk_stability_model *r, rk_model *model, const rk_spec *spec, rk_row row);
/* The same, and requires what follows where R(inf) is finite, or with `vanishing` where it is 0. */
void rk_stability_require_bounded(rk_stability_model *r, rk_model *model, const rk_spec *spec,
                                  rk_row row, bool vanishing);
/* Sets the excess, of a row of that order whose P and Q have at most that degree. */
void rk_stability_find_excess(rk_stability_model *r, rk_system *system, int order, int degree);

/* Adds conditions that lose no scheme. Returns the place of the first inequality among them. */
int rk_stability_require(rk_stability_model *r, rk_model *model, const rk_spec *spec);
/* Requires, of a copy of the model, the further inequalities that make a scheme A-stable, given
 * that the excess is not negative at its local minima. They lose schemes in which a pole on the
 * left is cancelled, so they serve the local search alone. */
void rk_stability_steer(rk_model *copy, const rk_stability_model *r, const rk_spec *spec);

#endif
