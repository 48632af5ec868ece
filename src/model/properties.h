/* Properties of a tableau of unknowns, as polynomial constraints. */
#ifndef RK_MODEL_PROPERTIES_H
#define RK_MODEL_PROPERTIES_H

#include "model/model.h"
#include "spec/spec.h"

/* Adds each property of the spec but A- and L-stability. Returns the place of the constraint that
 * the second row lacks the next order, or -1. */
int rk_properties_require(rk_model *model, const rk_spec *spec);

#endif
