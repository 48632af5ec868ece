/* A tableau under analysis: its entries as written, a box of tables that holds them, and what is
 * proved of both. */
#ifndef RK_ANALYSIS_ANALYSIS_H
#define RK_ANALYSIS_ANALYSIS_H

#include "analysis/order/balls.h"
#include "analysis/stability/function.h"

typedef struct {
    const rk_tableau *tableau;
    const rk_known *known; /* may be NULL */
    rk_pool *pool;
    rk_method written, box;
    bool rounded;                  /* the box is wider than what is written, in A or the weights */
    const fmpz_poly_struct *nodes; /* where A and b are known through the node polynomial alone */
    long double tolerance;         /* no larger residual is put down to rounding */
    double uncertainty;
    rk_order exact[2], order[2]; /* by row: as written and in the box, once they are found */
    bool has_exact[2], has_order[2];
} rk_analysis;

/* The box is the table as written. */
rk_analysis rk_analysis_new(const rk_tableau *tableau, const rk_known *known, rk_watch *watch);
void rk_analysis_free(rk_analysis *analysis);

/* These two give another analysis that lives in the same pool, and is not freed. The first widens
 * each written entry by its radius, which may be any guess. The second widens each entry of A and b
 * that is not zero in the box, takes the result as written, and keeps the orders of the table. */
rk_analysis rk_analysis_within(const rk_analysis *analysis, const long double *radii,
                               long double tolerance);
rk_analysis rk_analysis_perturbed(rk_analysis *analysis, double uncertainty);

/* Whether the box is one scheme, known exactly. */
bool rk_analysis_is_exact(const rk_analysis *analysis);
/* What is proved as written, up to `limit`. */
rk_order rk_analysis_exact_order(const rk_analysis *analysis, rk_row row, int limit);
rk_order rk_analysis_order(rk_analysis *analysis, rk_row row);
rk_structure rk_analysis_structure(rk_analysis *analysis);
rk_verdict rk_analysis_decide(rk_analysis *analysis, rk_property property);

/* Of every table in the box. */
rk_stability rk_stability_of_box(const rk_analysis *analysis);
/* Of the scheme that a rounded table stands for: those tables in the box that have its order
 * exactly, and a bounded R where an implicit scheme may have one. */
rk_stability rk_stability_intended(rk_analysis *analysis, rk_row row);

/* Above this, gamma phi - 1 is no rounding error, however few the digits. */
#define RK_LARGEST_ROUNDING_RESIDUAL 0.05L

#endif
