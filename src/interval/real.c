#include "interval/real.h"

#include "support/memory.h"

mpfi_ptr rk_mpfi_vector_new(int count, mpfr_prec_t precision)
{
    mpfi_ptr vector = rk_alloc((size_t)count, sizeof *vector);
    for (int i = 0; i < count; i++) {
        mpfi_init2(vector + i, precision);
        mpfi_set_ui(vector + i, 0);
    }
    return vector;
}

void rk_mpfi_vector_free(mpfi_ptr vector, int count)
{
    for (int i = 0; vector && i < count; i++)
        mpfi_clear(vector + i);
    free(vector);
}

fmpq_poly_struct *rk_poly_vector_new(int count)
{
    fmpq_poly_struct *vector = RK_NEW(fmpq_poly_struct, count);
    for (int i = 0; i < count; i++)
        fmpq_poly_init(vector + i);
    return vector;
}

void rk_poly_vector_free(fmpq_poly_struct *vector, int count)
{
    for (int i = 0; vector && i < count; i++)
        fmpq_poly_clear(vector + i);
    free(vector);
}

void rk_release_mpfis(const rk_vector_owner *owner)
{
    rk_mpfi_vector_free(owner->items, owner->count);
}

void rk_release_polys(const rk_vector_owner *owner)
{
    rk_poly_vector_free(owner->items, owner->count);
}

void rk_release_fmpqs(const rk_vector_owner *owner)
{
    _fmpq_vec_clear(owner->items, owner->count);
}

/* MPFI expects a zero to be +0 on the left and -0 on the right. */
static void sign_zeros(mpfi_ptr x)
{
    if (mpfr_zero_p(&x->left))
        mpfr_set_zero(&x->left, 1);
    if (mpfr_zero_p(&x->right))
        mpfr_set_zero(&x->right, -1);
}

void rk_mpfi_set_fmpz(mpfi_ptr result, const fmpz_t value)
{
    fmpz_get_mpfr(&result->left, value, MPFR_RNDD);
    fmpz_get_mpfr(&result->right, value, MPFR_RNDU);
    sign_zeros(result);
}

void rk_mpfi_set_fmpq(mpfi_ptr result, const fmpq_t value)
{
    rk_mpfi_set_range(result, value, value);
}

void rk_mpfi_set_range(mpfi_ptr result, const fmpq_t lo, const fmpq_t hi)
{
    fmpq_get_mpfr(&result->left, lo, MPFR_RNDD);
    fmpq_get_mpfr(&result->right, hi, MPFR_RNDU);
    sign_zeros(result);
}

void rk_mpfi_set_interval(mpfi_ptr result, rk_interval value)
{
    mpfi_interv_d(result, value.lo, value.hi);
}

rk_interval rk_mpfi_get_interval(mpfi_srcptr value)
{
    if (mpfi_nan_p(value))
        return rk_interval_entire();
    /* Adding zero turns -0 into 0. */
    return (rk_interval){mpfr_get_d(&value->left, MPFR_RNDD) + 0.0,
                         mpfr_get_d(&value->right, MPFR_RNDU) + 0.0};
}

void rk_mpfi_get_range(fmpq_t lo, fmpq_t hi, mpfi_srcptr value)
{
    rk_fmpq_set_mpfr(lo, &value->left);
    rk_fmpq_set_mpfr(hi, &value->right);
}

bool rk_mpfi_is_accurate(mpfi_srcptr value, mpfr_prec_t bits)
{
    if (!mpfi_bounded_p(value))
        return false;
    MPFR_DECL_INIT(width, 32);
    mpfr_sub(width, &value->right, &value->left, MPFR_RNDU);
    mpfr_mul_2si(width, width, bits, MPFR_RNDU);
    return mpfr_zero_p(width) || (!mpfi_has_zero(value) && mpfr_cmpabs(width, &value->left) <= 0 &&
                                  mpfr_cmpabs(width, &value->right) <= 0);
}

void rk_mpfi_pow_si(mpfi_ptr result, mpfi_srcptr base, long exponent)
{
    const unsigned long power =
        exponent < 0 ? 0UL - (unsigned long)exponent : (unsigned long)exponent;
    /* An odd power increases everywhere, and an even one with the absolute value. */
    if (power % 2 == 0)
        mpfi_abs(result, base);
    else
        mpfi_set(result, base);
    mpfr_pow_ui(&result->left, &result->left, power, MPFR_RNDD);
    mpfr_pow_ui(&result->right, &result->right, power, MPFR_RNDU);
    sign_zeros(result);
    if (exponent < 0)
        mpfi_inv(result, result);
}

static void evaluate(mpfi_ptr result, const fmpz *coefficients, slong length, const fmpz *divisor,
                     mpfi_srcptr x)
{
    RK_MPFI(term, mpfi_get_prec(result));
    mpfi_set_ui(result, 0);
    for (slong k = length - 1; k >= 0; k--) {
        if (k < length - 1)
            mpfi_mul(result, result, x);
        rk_mpfi_set_fmpz(term, coefficients + k);
        mpfi_add(result, result, term);
    }
    if (divisor) {
        rk_mpfi_set_fmpz(term, divisor);
        mpfi_div(result, result, term);
    }
}

void rk_mpfi_evaluate_fmpz_poly(mpfi_ptr result, const fmpz_poly_t polynomial, mpfi_srcptr x)
{
    evaluate(result, polynomial->coeffs, polynomial->length, NULL, x);
}

void rk_mpfi_evaluate_fmpq_poly(mpfi_ptr result, const fmpq_poly_t polynomial, mpfi_srcptr x)
{
    evaluate(result, polynomial->coeffs, polynomial->length, polynomial->den, x);
}

void rk_fmpq_set_mpfr(fmpq_t result, mpfr_srcptr value)
{
    mpq_t exact;
    mpq_init(exact);
    mpfr_get_q(exact, value);
    fmpq_set_mpq(result, exact);
    mpq_clear(exact);
}

void rk_fmpq_set_double(fmpq_t result, double value)
{
    mpq_t exact;
    mpq_init(exact);
    mpq_set_d(exact, value);
    fmpq_set_mpq(result, exact);
    mpq_clear(exact);
}

void rk_fmpq_set_power_of_ten(fmpq_t result, long exponent)
{
    fmpq_set_si(result, 10, 1);
    fmpq_pow_si(result, result, exponent);
}

rk_interval rk_fmpq_get_interval(const fmpq_t value)
{
    RK_MPFI(enclosure, DBL_MANT_DIG);
    rk_mpfi_set_fmpq(enclosure, value);
    return rk_mpfi_get_interval(enclosure);
}

double rk_fmpq_get_double(const fmpq_t value)
{
    /* Rounding to odd, with bits to spare, makes the second rounding right for subnormals too. */
    MPFR_DECL_INIT(wide, DBL_MANT_DIG + 8);
    const int side = fmpq_get_mpfr(wide, value, MPFR_RNDZ);
    if (side != 0 && mpfr_min_prec(wide) < mpfr_get_prec(wide))
        (side < 0 ? mpfr_nextabove : mpfr_nextbelow)(wide);
    return mpfr_get_d(wide, MPFR_RNDN);
}
