/* A real number that is either exact, in the tableau's field, or known to lie in an interval.
 *
 * A result is exact where its operands are, and a product with an exact zero is an exact zero. So
 * one algorithm decides exact tables, and on the others proves what the intervals allow. A result
 * may be one of the operands. */
#ifndef RK_ANALYSIS_NUMBERS_SCALAR_H
#define RK_ANALYSIS_NUMBERS_SCALAR_H

#include "exact/field.h"
#include "support/text.h"
#include "support/watch.h"
#include <stdint.h>

typedef struct rk_pool rk_pool;

typedef struct {
    rk_pool *pool;
    bool exact, has_range; /* `range` is initialised on first use */
    fmpq_poly_t value;
    mpfi_t range;
} rk_scalar;

/* Owns scalars, as a stack. It is not moved once it is initialised. */
struct rk_pool {
    const rk_field *field;
    mpfr_prec_t precision;
    rk_watch *watch;
    mpfi_t theta, left, right;
    rk_scalar *scratch;
    struct rk_pool_block *blocks;
    int count, capacity;
};

void rk_pool_init(rk_pool *pool, const rk_field *field, mpfr_prec_t precision, rk_watch *watch);
void rk_pool_clear(rk_pool *pool);
/* Exact zeros, which live until the pool is released to an earlier mark. */
rk_scalar *rk_scalars(rk_pool *pool, int count);
rk_scalar *rk_scalars_ones(rk_pool *pool, int count);
rk_scalar *rk_scalars_copy(const rk_scalar *source, int count);
int rk_pool_mark(const rk_pool *pool);
void rk_pool_release(rk_pool *pool, int mark);

void rk_scalar_set(rk_scalar *result, const rk_scalar *x);
void rk_scalar_set_si(rk_scalar *result, long value);
void rk_scalar_set_double(rk_scalar *result, double value);
/* 1 / value, for a value below 2^53. It need not fit a long. */
void rk_scalar_set_reciprocal(rk_scalar *result, uint64_t value);
void rk_scalar_set_fmpq(rk_scalar *result, const fmpq_t value);
void rk_scalar_set_element(rk_scalar *result, const fmpq_poly_t value);
void rk_scalar_set_range(rk_scalar *result, mpfi_srcptr range);
/* Adds [-radius, radius]. */
void rk_scalar_widen(rk_scalar *x, long double radius);
/* Turns an exact number into its enclosure, which is cheaper to compute with. */
void rk_scalar_relax(rk_scalar *x);
/* Turns an interval into an exact number near its middle. */
void rk_scalar_centre(rk_scalar *x);

void rk_scalar_neg(rk_scalar *result, const rk_scalar *x);
void rk_scalar_add(rk_scalar *result, const rk_scalar *x, const rk_scalar *y);
void rk_scalar_sub(rk_scalar *result, const rk_scalar *x, const rk_scalar *y);
/* A square where x and y are one object. */
void rk_scalar_mul(rk_scalar *result, const rk_scalar *x, const rk_scalar *y);
/* The whole line where y may be zero. */
void rk_scalar_div(rk_scalar *result, const rk_scalar *x, const rk_scalar *y);
void rk_scalar_addmul(rk_scalar *result, const rk_scalar *x, const rk_scalar *y);
void rk_scalar_submul(rk_scalar *result, const rk_scalar *x, const rk_scalar *y);
/* x * numerator / denominator. */
void rk_scalar_scale(rk_scalar *result, const rk_scalar *x, long numerator, long denominator);
/* These results are not among the operands. */
void rk_scalar_sum(rk_scalar *result, const rk_scalar *x, int count);
void rk_scalar_dot(rk_scalar *result, const rk_scalar *x, const rk_scalar *y, int count);

typedef enum { RK_NEGATIVE = -1, RK_ZERO, RK_POSITIVE, RK_UNSURE } rk_sign;

rk_sign rk_scalar_sign(const rk_scalar *x);
/* The sign of x - y. */
rk_sign rk_scalar_compare(const rk_scalar *x, const rk_scalar *y);

static inline bool rk_scalar_is_zero(const rk_scalar *x)
{
    return x->exact && fmpq_poly_is_zero(x->value);
}

bool rk_scalar_may_be_zero(const rk_scalar *x);
/* Proved equal. */
bool rk_scalar_equal(const rk_scalar *x, const rk_scalar *y);
bool rk_scalar_may_equal(const rk_scalar *x, const rk_scalar *y);
bool rk_scalars_are_exact(const rk_scalar *x, int count);

void rk_scalar_enclose(mpfi_ptr result, const rk_scalar *x);
rk_interval rk_scalar_interval(const rk_scalar *x);
/* A point near the middle, and about half the width. */
long double rk_scalar_approximate(const rk_scalar *x);
long double rk_scalar_radius(const rk_scalar *x);

/* The middle, for a message: as "%.*g" would print it, but of any size. */
typedef struct {
    char text[48];
} rk_numeral;
rk_numeral rk_scalar_numeral(const rk_scalar *x, int digits);
/* Exactly where that is short; otherwise the middle, to `digits` digits at most. */
void rk_scalar_write(rk_text *text, const rk_scalar *x, int digits);

#endif
