/* A tableau under analysis: its entries as written, the box of tables that round to them, and the
 * orders that follow. */
#ifndef RK_ANALYSIS_ANALYSIS_H
#define RK_ANALYSIS_ANALYSIS_H

#include "diagnose/rounding.h"

typedef struct {
    const rk_tableau *tableau;
    const rk_known *known; /* may be NULL */
    rk_pool pool;
    rk_method written, box;
    rk_rounding rounding; /* as judged: none where the table is taken at its word */
    bool by_polynomial;   /* A and b are known exactly, through the node polynomial alone */
    double uncertainty;   /* added by rk_study_blur */
    rk_order order[2];    /* by row, once `judged` */
    bool judged[2];
    long double worst[2]; /* the worst residuals, which may be too small for a double */
    int suspected[2];     /* the orders that the table would have but for a misprint, or 0 */
} rk_study;

/* The study is not moved afterwards. */
void rk_study_init(rk_study *study, const rk_tableau *tableau, const rk_known *known,
                   rk_watch *watch);
void rk_study_clear(rk_study *study);

rk_order rk_study_order(rk_study *study, rk_row row);
/* Widens each entry of A and b that is not zero. The orders stay those of the table. */
void rk_study_blur(rk_study *study, double uncertainty);
/* Whether the box is one scheme, known exactly. */
bool rk_study_is_exact(const rk_study *study);
bool rk_study_norms(rk_norms *norms, rk_study *study, rk_row row, int order);

rk_structure rk_study_structure(rk_study *study);
rk_verdict rk_study_decide(rk_study *study, rk_property property);

/* Rounded numbers can sum to 1, or to 1/2, by chance or by adjustment, and go no further. */
enum { RK_HIGHEST_CHANCE_ORDER = 2 };

/* Above this, gamma phi - 1 is no rounding error, however few the digits. */
#define RK_LARGEST_ROUNDING_RESIDUAL 0.05L

#endif
