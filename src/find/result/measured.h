/* The measures of a proved point, against what the user asks of them. */
#ifndef RK_FIND_RESULT_MEASURED_H
#define RK_FIND_RESULT_MEASURED_H

#include "existence/check/proof.h"
#include "model/formulation.h"

/* Whether the point meets each comparison that names a measure, and such a cost has a value there.
 * RK_OK and RK_NO are proved. */
rk_status rk_measured_fit(const rk_formulation *formulation, const rk_proof *proof,
                          const rk_known *known);
/* Encloses such a cost, negated where it is maximised, at a point that fits. */
rk_interval rk_measured_cost(const rk_formulation *formulation, const rk_proof *proof,
                             const rk_known *known);

#endif
