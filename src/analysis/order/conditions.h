/* The order conditions in scalars: exactly, where the entries are exact. */
#ifndef RK_ANALYSIS_ORDER_CONDITIONS_H
#define RK_ANALYSIS_ORDER_CONDITIONS_H

#include "analysis/method.h"
#include "analysis/numbers/scalar_poly.h"
#include "trees/forest.h"

/* Whether an equation counts where it is proved, or wherever the intervals allow it. */
typedef enum { RK_PROVED, RK_POSSIBLE } rk_standard;

/* The largest q, up to `limit`, with B(q) and C(q). */
int rk_conditions_stage_order(const rk_method *method, int limit, rk_standard standard);

/* `order` is what the simplifying assumptions give, and no order is above `most`. */
typedef struct {
    int order, most;
} rk_order_range;

rk_order_range rk_conditions_simplified(const rk_method *method, rk_row row, int limit,
                                        rk_standard standard);

/* The order that is proved exactly, up to `limit`. */
rk_order rk_conditions_exact_order(const rk_method *method, rk_row row, int limit);

/* phi - 1/gamma for one tree, as a polynomial in what is added to the entry `index` of A. With an
 * index of -1 it is a constant. */
rk_poly rk_conditions_residual(const rk_method *method, rk_row row, const rk_forest *forest,
                               int tree, int index);

#endif
