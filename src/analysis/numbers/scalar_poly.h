/* Polynomials over scalars. Each result is new, and lives in the pool of the operands. */
#ifndef RK_ANALYSIS_NUMBERS_SCALAR_POLY_H
#define RK_ANALYSIS_NUMBERS_SCALAR_POLY_H

#include "analysis/numbers/scalar.h"
#include "support/complex.h"
#include <rkfind/verify.h>

typedef struct {
    rk_scalar *c; /* from the constant up; the last is not an exact zero */
    int degree;   /* -1 for zero */
} rk_poly;

/* Zeros, to fill and then pass through rk_poly_trim. */
rk_poly rk_poly_new(rk_pool *pool, int degree);
/* The same coefficients, less the exact zeros at the top. */
rk_poly rk_poly_trim(rk_poly f);
/* The same, less those above degree `least` that may be zero. */
rk_poly rk_poly_trim_unsure(rk_poly f, int least);
bool rk_poly_is_exact(rk_poly f);

/* f + sign * g. */
rk_poly rk_poly_add(rk_poly f, rk_poly g, int sign);
rk_poly rk_poly_mul(rk_poly f, rk_poly g);
/* f(-x). */
rk_poly rk_poly_reflect(rk_poly f);
rk_poly rk_poly_derivative(rk_poly f);
/* The result is not x. */
void rk_poly_evaluate(rk_scalar *result, rk_poly f, const rk_scalar *x);
/* |f(z)|^2. */
void rk_poly_norm_at(rk_scalar *result, rk_poly f, double complex z);

/* Of exact polynomials. The divisor is not zero, and a gcd is monic unless it is zero. */
rk_poly rk_poly_quotient(rk_poly f, rk_poly divisor);
rk_poly rk_poly_remainder(rk_poly f, rk_poly divisor);
rk_poly rk_poly_gcd(rk_poly f, rk_poly g);
/* Each root once. */
rk_poly rk_poly_squarefree(rk_poly f);

/* Encloses inf {x > 0 : f(x) < 0}, for every f within the coefficients: f >= 0 on [0, lo], and f is
 * negative at, or just after, a finite hi. Both ends are infinite where f >= 0 is proved. */
rk_interval rk_poly_first_negative(rk_poly f);
/* Whether f >= 0 for all x >= 0. Within rounding, that holds of the upper coefficients. */
rk_answer rk_poly_is_nonnegative(rk_poly f);
/* Whether every root has a positive real part, given f(0) > 0: yes, no or unknown. */
rk_answer rk_poly_roots_lie_right(rk_poly f);

#endif
