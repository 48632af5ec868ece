#include "analysis/numbers/scalar.h"

#include "exact/notation.h"
#include "interval/decimal.h"
#include "support/memory.h"
#include <assert.h>
#include <stdio.h>

enum { LONGEST_EXACT_TEXT = 40 };

struct rk_pool_block {
    rk_scalar *scalars;
    int count;
};

void rk_pool_init(rk_pool *pool, const rk_field *field, mpfr_prec_t precision, rk_watch *watch)
{
    *pool = (rk_pool){.field = field, .precision = precision, .watch = watch};
    mpfi_init2(pool->theta, 2 * precision);
    mpfi_init2(pool->left, precision);
    mpfi_init2(pool->right, precision);
    rk_field_enclose_generator(pool->theta, field);
    pool->scratch = rk_scalars(pool, 1);
}

void rk_pool_clear(rk_pool *pool)
{
    rk_pool_release(pool, 0);
    free(pool->blocks);
    mpfi_clear(pool->theta);
    mpfi_clear(pool->left);
    mpfi_clear(pool->right);
}

rk_scalar *rk_scalars(rk_pool *pool, int count)
{
    /* One more, so that even an empty vector knows its pool. */
    rk_scalar *scalars = RK_NEW(rk_scalar, ++count);
    for (int k = 0; k < count; k++) {
        scalars[k].pool = pool;
        scalars[k].exact = true;
        fmpq_poly_init(scalars[k].value);
    }
    RK_RESERVE(pool->blocks, pool->capacity, pool->count + 1);
    pool->blocks[pool->count++] = (struct rk_pool_block){scalars, count};
    return scalars;
}

rk_scalar *rk_scalars_ones(rk_pool *pool, int count)
{
    rk_scalar *ones = rk_scalars(pool, count);
    for (int k = 0; k < count; k++)
        rk_scalar_set_si(ones + k, 1);
    return ones;
}

rk_scalar *rk_scalars_copy(const rk_scalar *source, int count)
{
    rk_scalar *copy = rk_scalars(source->pool, count);
    for (int k = 0; k < count; k++)
        rk_scalar_set(copy + k, source + k);
    return copy;
}

int rk_pool_mark(const rk_pool *pool)
{
    return pool->count;
}

void rk_pool_release(rk_pool *pool, int mark)
{
    while (pool->count > mark) {
        const struct rk_pool_block block = pool->blocks[--pool->count];
        for (int k = 0; k < block.count; k++) {
            fmpq_poly_clear(block.scalars[k].value);
            if (block.scalars[k].has_range)
                mpfi_clear(block.scalars[k].range);
        }
        free(block.scalars);
    }
}

/* Marks the scalar as an interval, which the caller then writes. */
static mpfi_ptr as_range(rk_scalar *x)
{
    if (!x->has_range)
        mpfi_init2(x->range, x->pool->precision);
    x->has_range = true;
    x->exact = false;
    return x->range;
}

static mpfi_srcptr range_of(const rk_scalar *x, mpfi_ptr spare)
{
    if (!x->exact)
        return x->range;
    rk_scalar_enclose(spare, x);
    return spare;
}

/* In the pool's scratch space. */
static mpfr_srcptr middle_of(const rk_scalar *x)
{
    mpfi_mid(&x->pool->right->left, range_of(x, x->pool->left));
    return &x->pool->right->left;
}

static void set_whole_line(mpfi_ptr range)
{
    mpfr_set_inf(&range->left, -1);
    mpfr_set_inf(&range->right, 1);
}

void rk_scalar_enclose(mpfi_ptr result, const rk_scalar *x)
{
    if (!x->exact) {
        mpfi_set(result, x->range);
    } else if (rk_element_is_rational(x->value)) {
        /* A view of the numerator and the denominator, which is only read. */
        const fmpq rational = {x->value->length ? x->value->coeffs[0] : 0, x->value->den[0]};
        rk_mpfi_set_fmpq(result, &rational);
    } else {
        rk_mpfi_evaluate_fmpq_poly(result, x->value, x->pool->theta);
        if (!rk_mpfi_is_accurate(result, mpfi_get_prec(result) - 24))
            rk_field_enclose(result, x->value, x->pool->field);
    }
}

void rk_scalar_set(rk_scalar *result, const rk_scalar *x)
{
    if (x->exact)
        rk_scalar_set_element(result, x->value);
    else
        mpfi_set(as_range(result), x->range);
}

void rk_scalar_set_si(rk_scalar *result, long value)
{
    result->exact = true;
    fmpq_poly_set_si(result->value, value);
}

void rk_scalar_set_double(rk_scalar *result, double value)
{
    RK_FMPQ(rational);
    rk_fmpq_set_double(rational, value);
    rk_scalar_set_fmpq(result, rational);
}

void rk_scalar_set_reciprocal(rk_scalar *result, uint64_t value)
{
    assert(value > 0 && value >> DBL_MANT_DIG == 0);
    rk_scalar_set_si(result, 1);
    fmpz_set_d(fmpq_poly_denref(result->value), (double)value);
}

void rk_scalar_set_fmpq(rk_scalar *result, const fmpq_t value)
{
    result->exact = true;
    fmpq_poly_set_fmpq(result->value, value);
}

void rk_scalar_set_element(rk_scalar *result, const fmpq_poly_t value)
{
    result->exact = true;
    fmpq_poly_set(result->value, value);
}

void rk_scalar_set_range(rk_scalar *result, mpfi_srcptr range)
{
    if (mpfr_zero_p(&range->left) && mpfr_zero_p(&range->right))
        rk_scalar_set_si(result, 0);
    else
        mpfi_set(as_range(result), range);
}

void rk_scalar_widen(rk_scalar *x, long double radius)
{
    assert(radius >= 0);
    if (radius == 0)
        return;
    mpfi_ptr spread = x->pool->right;
    mpfr_set_ld(&spread->left, -radius, MPFR_RNDD);
    mpfr_set_ld(&spread->right, radius, MPFR_RNDU);
    mpfi_srcptr centre = range_of(x, x->pool->left);
    mpfi_add(as_range(x), centre, spread);
}

void rk_scalar_relax(rk_scalar *x)
{
    rk_scalar_set_range(x, range_of(x, x->pool->left));
}

void rk_scalar_centre(rk_scalar *x)
{
    if (x->exact)
        return;
    mpfr_srcptr middle = middle_of(x);
    RK_FMPQ(rational);
    if (mpfr_number_p(middle))
        rk_fmpq_set_mpfr(rational, middle);
    rk_scalar_set_fmpq(x, rational);
}

void rk_scalar_neg(rk_scalar *result, const rk_scalar *x)
{
    rk_scalar_scale(result, x, -1, 1);
}

typedef int (*range_operation)(mpfi_ptr, mpfi_srcptr, mpfi_srcptr);

static void operate_on_ranges(rk_scalar *result, const rk_scalar *x, const rk_scalar *y,
                              range_operation operation)
{
    mpfi_srcptr left = range_of(x, x->pool->left), right = range_of(y, x->pool->right);
    operation(as_range(result), left, right);
    if (mpfi_nan_p(result->range))
        set_whole_line(result->range);
}

void rk_scalar_add(rk_scalar *result, const rk_scalar *x, const rk_scalar *y)
{
    if (x->exact && y->exact) {
        result->exact = true;
        fmpq_poly_add(result->value, x->value, y->value);
    } else
        operate_on_ranges(result, x, y, mpfi_add);
}

void rk_scalar_sub(rk_scalar *result, const rk_scalar *x, const rk_scalar *y)
{
    if (x->exact && y->exact) {
        result->exact = true;
        fmpq_poly_sub(result->value, x->value, y->value);
    } else
        operate_on_ranges(result, x, y, mpfi_sub);
}

void rk_scalar_mul(rk_scalar *result, const rk_scalar *x, const rk_scalar *y)
{
    if (rk_scalar_is_zero(x) || rk_scalar_is_zero(y))
        rk_scalar_set_si(result, 0);
    else if (x->exact && y->exact) {
        result->exact = true;
        rk_field_mul(result->value, x->value, y->value, x->pool->field);
    } else if (x == y)
        mpfi_sqr(as_range(result), x->range);
    else
        operate_on_ranges(result, x, y, mpfi_mul);
}

void rk_scalar_div(rk_scalar *result, const rk_scalar *x, const rk_scalar *y)
{
    if (rk_scalar_may_be_zero(y))
        set_whole_line(as_range(result));
    else if (rk_scalar_is_zero(x))
        rk_scalar_set_si(result, 0);
    else if (x->exact && y->exact) {
        result->exact = true;
        rk_field_div(result->value, x->value, y->value, x->pool->field);
    } else
        operate_on_ranges(result, x, y, mpfi_div);
}

void rk_scalar_addmul(rk_scalar *result, const rk_scalar *x, const rk_scalar *y)
{
    if (rk_scalar_is_zero(x) || rk_scalar_is_zero(y))
        return;
    rk_scalar_mul(x->pool->scratch, x, y);
    rk_scalar_add(result, result, x->pool->scratch);
}

void rk_scalar_submul(rk_scalar *result, const rk_scalar *x, const rk_scalar *y)
{
    if (rk_scalar_is_zero(x) || rk_scalar_is_zero(y))
        return;
    rk_scalar_mul(x->pool->scratch, x, y);
    rk_scalar_sub(result, result, x->pool->scratch);
}

void rk_scalar_scale(rk_scalar *result, const rk_scalar *x, long numerator, long denominator)
{
    if (x->exact) {
        result->exact = true;
        fmpq_poly_scalar_mul_si(result->value, x->value, numerator);
        fmpq_poly_scalar_div_si(result->value, result->value, denominator);
    } else {
        mpfi_mul_si(as_range(result), x->range, numerator);
        mpfi_div_si(result->range, result->range, denominator);
    }
}

void rk_scalar_sum(rk_scalar *result, const rk_scalar *x, int count)
{
    rk_scalar_set_si(result, 0);
    for (int k = 0; k < count; k++)
        if (!rk_scalar_is_zero(x + k))
            rk_scalar_add(result, result, x + k);
}

void rk_scalar_dot(rk_scalar *result, const rk_scalar *x, const rk_scalar *y, int count)
{
    rk_scalar_set_si(result, 0);
    for (int k = 0; k < count; k++)
        rk_scalar_addmul(result, x + k, y + k);
}

rk_sign rk_scalar_sign(const rk_scalar *x)
{
    if (rk_scalar_is_zero(x))
        return RK_ZERO;
    if (x->exact && rk_element_is_rational(x->value))
        return fmpz_sgn(fmpq_poly_numref(x->value)) > 0 ? RK_POSITIVE : RK_NEGATIVE;
    mpfi_srcptr range = range_of(x, x->pool->left);
    if (mpfr_sgn(&range->left) > 0)
        return RK_POSITIVE;
    if (mpfr_sgn(&range->right) < 0)
        return RK_NEGATIVE;
    return x->exact ? (rk_sign)rk_field_sign(x->value, x->pool->field) : RK_UNSURE;
}

rk_sign rk_scalar_compare(const rk_scalar *x, const rk_scalar *y)
{
    rk_scalar_sub(x->pool->scratch, x, y);
    return rk_scalar_sign(x->pool->scratch);
}

bool rk_scalar_may_be_zero(const rk_scalar *x)
{
    return x->exact ? rk_scalar_is_zero(x) : rk_scalar_sign(x) == RK_UNSURE;
}

bool rk_scalar_equal(const rk_scalar *x, const rk_scalar *y)
{
    return x->exact && y->exact && fmpq_poly_equal(x->value, y->value);
}

bool rk_scalar_may_equal(const rk_scalar *x, const rk_scalar *y)
{
    return x->exact && y->exact ? rk_scalar_equal(x, y) : rk_scalar_compare(x, y) == RK_UNSURE;
}

bool rk_scalars_are_exact(const rk_scalar *x, int count)
{
    for (int k = 0; k < count; k++)
        if (!x[k].exact)
            return false;
    return true;
}

rk_interval rk_scalar_interval(const rk_scalar *x)
{
    return rk_mpfi_get_interval(range_of(x, x->pool->left));
}

long double rk_scalar_approximate(const rk_scalar *x)
{
    return mpfr_get_ld(middle_of(x), MPFR_RNDN);
}

long double rk_scalar_radius(const rk_scalar *x)
{
    if (x->exact)
        return 0;
    mpfr_ptr width = &x->pool->right->left;
    mpfi_diam_abs(width, x->range);
    return mpfr_get_ld(width, MPFR_RNDU) / 2;
}

rk_numeral rk_scalar_numeral(const rk_scalar *x, int digits)
{
    rk_numeral numeral;
    RK_SCOPED_TEXT text = {0};
    const long double value = rk_scalar_approximate(x);
    if (isnormal(value))
        rk_text_printf(&text, "%.*Lg", digits, value);
    else
        rk_decimal_write(&text, middle_of(x), digits, MPFR_RNDN);
    snprintf(numeral.text, sizeof numeral.text, "%s", text.data);
    return numeral;
}

static bool write_exactly(rk_text *text, const rk_scalar *x)
{
    RK_SCOPED_TEXT exact = {0};
    const bool fits = x->exact && rk_element_write(&exact, x->value, x->pool->field) &&
                      exact.length <= LONGEST_EXACT_TEXT;
    if (fits)
        rk_text_add(text, exact.data);
    return fits;
}

void rk_scalar_write(rk_text *text, const rk_scalar *x, int digits)
{
    if (write_exactly(text, x))
        return;
    const long double sure = log10l(fabsl(rk_scalar_approximate(x)) / rk_scalar_radius(x)) + 1;
    /* An exact number may be asked for more digits than the pool's precision holds. */
    RK_MPFI_VECTOR(range, 2, x->pool->precision + rk_bits_for_digits(digits));
    rk_scalar_enclose(range, x);
    mpfi_mid(&range[1].left, range);
    rk_decimal_write(text, &range[1].left,
                     sure < 2        ? 2
                     : sure < digits ? (int)sure
                                     : digits,
                     MPFR_RNDN);
}
