/* Passages between MPFI intervals, rationals and intervals of doubles. Each result that is an
 * interval encloses the exact value, and keeps the precision that it was initialised with. */
#ifndef RK_INTERVAL_REAL_H
#define RK_INTERVAL_REAL_H

#include "interval/interval.h"
#include "interval/temporaries.h"

/* Enough bits to hold that many decimal digits, with some to spare. */
static inline mpfr_prec_t rk_bits_for_digits(int digits)
{
    return (mpfr_prec_t)digits * 10 / 3 + 32;
}

/* `count` intervals, each [0, 0]. Element i is `vector + i`. */
mpfi_ptr rk_mpfi_vector_new(int count, mpfr_prec_t precision);
void rk_mpfi_vector_free(mpfi_ptr vector, int count);

/* `count` polynomials, each zero: a vector of elements of a number field. */
fmpq_poly_struct *rk_poly_vector_new(int count);
void rk_poly_vector_free(fmpq_poly_struct *vector, int count);

/* Each RK_*_VECTOR declares a pointer to such a vector, which is freed when its block ends. */
typedef struct {
    void *items;
    int count;
} rk_vector_owner;
void rk_release_mpfis(const rk_vector_owner *owner);
void rk_release_polys(const rk_vector_owner *owner);
void rk_release_fmpqs(const rk_vector_owner *owner);
#define RK_VECTOR(kind, type, name, count, vector)                                                 \
    RK_RELEASED_BY(rk_release_##kind) const rk_vector_owner name##_owner = {vector, count};        \
    type name = name##_owner.items
#define RK_MPFI_VECTOR(name, count, precision)                                                     \
    RK_VECTOR(mpfis, mpfi_ptr, name, count, rk_mpfi_vector_new(count, precision))
#define RK_POLY_VECTOR(name, count)                                                                \
    RK_VECTOR(polys, fmpq_poly_struct *, name, count, rk_poly_vector_new(count))
#define RK_FMPQ_VECTOR(name, count) RK_VECTOR(fmpqs, fmpq *, name, count, _fmpq_vec_init(count))

void rk_mpfi_set_fmpz(mpfi_ptr result, const fmpz_t value);
void rk_mpfi_set_fmpq(mpfi_ptr result, const fmpq_t value);
void rk_mpfi_set_range(mpfi_ptr result, const fmpq_t lo, const fmpq_t hi);
void rk_mpfi_set_interval(mpfi_ptr result, rk_interval value);

/* The whole line for an interval with a NaN end. */
rk_interval rk_mpfi_get_interval(mpfi_srcptr value);
/* The exact ends of a bounded interval. */
void rk_mpfi_get_range(fmpq_t lo, fmpq_t hi, mpfi_srcptr value);
/* Whether the width is at most 2^-bits of the smallest absolute value. True of [0, 0]. */
bool rk_mpfi_is_accurate(mpfi_srcptr value, mpfr_prec_t bits);

/* Integer powers, tight across zero. `result` may be `base`. */
void rk_mpfi_pow_si(mpfi_ptr result, mpfi_srcptr base, long exponent);
/* Horner's rule. `result` is not `x`. */
void rk_mpfi_evaluate_fmpz_poly(mpfi_ptr result, const fmpz_poly_t polynomial, mpfi_srcptr x);
void rk_mpfi_evaluate_fmpq_poly(mpfi_ptr result, const fmpq_poly_t polynomial, mpfi_srcptr x);

/* Exact. The value is finite. */
void rk_fmpq_set_mpfr(fmpq_t result, mpfr_srcptr value);
void rk_fmpq_set_double(fmpq_t result, double value);
void rk_fmpq_set_power_of_ten(fmpq_t result, long exponent);
/* The tightest enclosure: a point where the value is a double. */
rk_interval rk_fmpq_get_interval(const fmpq_t value);
/* The nearest double, ties to even. */
double rk_fmpq_get_double(const fmpq_t value);

#endif
