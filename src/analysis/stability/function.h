/* The stability function R = P / Q, and what follows from it. */
#ifndef RK_ANALYSIS_STABILITY_FUNCTION_H
#define RK_ANALYSIS_STABILITY_FUNCTION_H

#include "analysis/method.h"
#include "analysis/numbers/scalar_poly.h"

/* The determinant takes the fourth power of the number of stages that depend on each other. */
enum { RK_MAX_COUPLED_STAGES = 64 };

typedef struct {
    bool available;        /* false past RK_MAX_COUPLED_STAGES, or after an interrupt */
    rk_poly p, q;          /* P(0) = Q(0) = 1; in lowest terms where both are exact */
    int order;             /* R(z) - exp(z) = O(z^(order + 1)) is known */
    bool unimodular;       /* |R(iy)| = 1 is known */
    bool taken_as_bounded; /* terms of P that may be zero were dropped, down to the degree of Q */
} rk_stability;

rk_stability rk_stability_of(const rk_method *method, const rk_known *known);
rk_stability rk_stability_of_collocation(rk_pool *pool, const fmpz_poly_t nodes);

/* Whether the intervals of P and Q are narrow beside the coefficients of Q. */
bool rk_stability_is_sharp(const rk_stability *r);
/* |Q(iy)|^2 - |P(iy)|^2, as a polynomial in y^2. */
rk_poly rk_stability_on_axis(const rk_stability *r);
/* False where R is not proved to have a finite limit. */
bool rk_stability_at_infinity(rk_scalar *limit, const rk_stability *r);
/* Each encloses the largest x with |R| <= 1 on [-x, 0], or on [-ix, ix]. Both ends are infinite
 * where there is no largest. */
rk_interval rk_stability_real_interval(const rk_stability *r);
rk_interval rk_stability_imaginary_interval(const rk_stability *r);

/* These hold for every P and Q within the coefficients. */
rk_verdict rk_stability_decide_a(const rk_stability *r);
rk_verdict rk_stability_decide_l(const rk_stability *r);

#endif
