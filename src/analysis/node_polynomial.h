/* What the node polynomial N, of degree s, says of its collocation scheme. All of it is rational,
 * however large the field of the entries is. */
#ifndef RK_ANALYSIS_NODE_POLYNOMIAL_H
#define RK_ANALYSIS_NODE_POLYNOMIAL_H

#include "analysis/numbers/scalar_poly.h"

int rk_collocation_order(const fmpz_poly_t nodes);
/* The numerator of R for x = 1, and its denominator for x = 0, up to one factor. */
rk_poly rk_collocation_stability(rk_pool *pool, const fmpz_poly_t nodes, int x);
/* V^T diag(b) V and V^T M V, by rows, for the Vandermonde matrix V of the nodes. V is regular, so
 * each is semidefinite, or zero, exactly where diag(b) or M is. */
void rk_collocation_forms(rk_scalar *weights, rk_scalar *m, const fmpz_poly_t nodes);
bool rk_collocation_is_symmetric(const fmpz_poly_t nodes);
bool rk_collocation_has_node_one(const fmpz_poly_t nodes);

#endif
