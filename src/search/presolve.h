/* Exact presolve: elimination over Q, with a case for each factor of an equation that factors.
 *
 * Each step replaces an equation by a combination of equations, or by its factors less those known
 * not to vanish. So every point at which the equations vanish, and the non-zero polynomials do not,
 * solves one of the cases. That holds wherever the work stops (Theorem S6). */
#ifndef RK_SEARCH_PRESOLVE_H
#define RK_SEARCH_PRESOLVE_H

#include "support/watch.h"
#include "system/polynomial.h"

typedef struct {
    slong work;     /* roughly, products of two terms; the same on every machine */
    int most_cases; /* past this, equations are left whole */
    /* Also splits equations in one variable, and stops working once a case is left unfinished. */
    bool thorough;
    rk_watch *watch;
} rk_presolve_limits;

typedef struct {
    rk_poly_list *cases; /* the equations of each, shortest first */
    int count, capacity;
    bool finished; /* each case was brought to a Groebner basis */
} rk_cases;

void rk_presolve(rk_cases *cases, const rk_poly_list *equations, const rk_poly_list *nonzero,
                 const rk_ring *ring, rk_presolve_limits limits);
void rk_cases_clear(rk_cases *cases, const rk_ring *ring);

#endif
