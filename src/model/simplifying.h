/* Butcher's simplifying assumptions, each for one power k >= 1, as a node that is 0 where it holds.
 */
#ifndef RK_MODEL_SIMPLIFYING_H
#define RK_MODEL_SIMPLIFYING_H

#include "model/model.h"

/* b . c^(k-1) - 1/k */
rk_node rk_defect_b(rk_model *model, int k);
/* (A c^(k-1))_i - c_i^k / k */
rk_node rk_defect_c(rk_model *model, int i, int k);
/* (w c^(k-1) A)_j - w_j (1 - c_j^k) / k, for a row of weights w */
rk_node rk_defect_d(rk_model *model, const rk_node *weights, int j, int k);

/* weights . c^exponent, each term times its entry of the column of A, unless that is -1. */
rk_node rk_moment(rk_model *model, const rk_node *weights, int exponent, int column);

/* B(2) to B(order), given B(1), in shifted Legendre polynomials: powers are badly conditioned. */
void rk_require_quadrature(rk_model *model, int order);

#endif
