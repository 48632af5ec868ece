/* Single questions about a tableau. Each call stands alone, and threads may share a tableau. The
 * caller holds an rk_environment. */
#ifndef RK_VERIFY_QUERIES_H
#define RK_VERIFY_QUERIES_H

#include "analysis/measures.h"
#include "support/watch.h"

/* The largest order, up to `limit`, whose conditions are proved to hold exactly, with decimals at
 * their written values. Conditions that depend on an interval are not proved. */
int rk_exact_order(const rk_tableau *tableau, rk_row row, int limit, rk_watch *watch);
/* A missing embedded row has order 0. */
rk_order rk_order_of(const rk_tableau *tableau, rk_row row, const rk_known *known, rk_watch *watch);
/* On an exact table the answer is yes or no. */
rk_verdict rk_property_decide(const rk_tableau *tableau, rk_property property,
                              const rk_known *known);
/* Those of the wanted measures that apply, for rows of these orders, and perhaps more. */
rk_measures rk_measures_of(const rk_tableau *tableau, const rk_known *known, const int *orders,
                           rk_measure_set wanted);

#endif
