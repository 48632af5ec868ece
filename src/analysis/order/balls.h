/* The order conditions in ball arithmetic: a fixed-point middle and a radius. Stage vectors are
 * computed when they are first needed, and are shared between trees. */
#ifndef RK_ANALYSIS_ORDER_BALLS_H
#define RK_ANALYSIS_ORDER_BALLS_H

#include "analysis/method.h"
#include "trees/forest.h"

typedef struct rk_balls rk_balls;

rk_balls *rk_balls_new(const rk_method *method, mpfr_prec_t precision);
void rk_balls_free(rk_balls *balls);
/* Replaces one entry. */
void rk_balls_set(rk_balls *balls, int index, const rk_scalar *value);
/* Names the table as written, which lies within the entries. Otherwise they stand for it. */
void rk_balls_mark_written(rk_balls *balls, const rk_method *written);

/* Whether the trees of that order are within the limits on order and memory. */
bool rk_order_in_reach(int order, int stages);
/* The trees up to that order at least; it is in reach. */
const rk_forest *rk_balls_forest(rk_balls *balls, int order);

/* gamma phi - 1 is within `radius` of `middle`, and as written within `drift`. */
typedef struct {
    long double middle, radius, drift;
} rk_residual;

/* The tree is in the forest. */
rk_residual rk_balls_residual(rk_balls *balls, rk_row row, int tree);

static inline bool rk_residual_fails(rk_residual residual)
{
    return fabsl(residual.middle) > residual.radius;
}

typedef struct {
    int order;
    bool sharp;               /* a condition of the next order fails throughout the balls */
    long double miss;         /* by this much */
    long double worst, bound; /* up to `order`: the largest middle, and a bound as written */
} rk_climb;

/* Passes one order after another, up to `limit`. A condition is passed where it may hold, and is
 * also missed by no more than `tolerance` at the middle: wide balls are no evidence. */
rk_climb rk_balls_climb(rk_balls *balls, rk_row row, int limit, long double tolerance);

/* Encloses the norms over the trees of order `order` + 1. Returns false where those are out of
 * reach, or the watch expired. */
bool rk_balls_norms(rk_norms *norms, const rk_method *method, rk_row row, int order);

#endif
