/* The user's own constraints and cost, as polynomials in a model.
 *
 * Each quotient, square root, abs, min and max becomes one more variable, which added constraints
 * determine. So a scheme at which an expression is undefined does not solve the model
 * (Theorem S1). */
#ifndef RK_MODEL_USER_CONSTRAINTS_H
#define RK_MODEL_USER_CONSTRAINTS_H

#include "model/model.h"
#include "spec/spec.h"

enum { RK_CONSTRAINT_MAX_DEGREE = 100, RK_CONSTRAINT_MAX_EXTRA_VARIABLES = 500 };

/* Comparisons, chained or joined by `and`. After a failure the model is fit only to be cleared. */
rk_status rk_constraint_add(rk_model *model, const rk_spec_text *source, rk_error *error);

/* "residual", "error" or an expression. The model has its order already. */
rk_status rk_cost_build(rk_cost *cost, rk_model *model, const rk_spec_text *source,
                        rk_error *error);

#endif
