/* Questions about a tableau, as in verify/queries.h, that only tests ask alone. */
#ifndef RK_TESTS_VERIFY_MORE_QUERIES_H
#define RK_TESTS_VERIFY_MORE_QUERIES_H

#include "verify/queries.h"

/* The largest q for which B(q) and C(q) are proved exactly. */
int rk_exact_stage_order(const rk_tableau *tableau);
/* Encloses the norms over the trees of order `order` + 1, with decimals at their written values.
 * Returns false where that is past RK_MAX_TREE_ORDER, or the watch expired. */
bool rk_error_norms(rk_norms *norms, const rk_tableau *tableau, rk_row row, int order,
                    rk_watch *watch);
rk_structure rk_structure_of(const rk_tableau *tableau, const rk_known *known);

#endif
