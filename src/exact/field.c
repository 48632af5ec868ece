#include "exact/field.h"

#include "support/flint.h"
#include <flint/fmpq_mat.h>

void rk_field_generator(fmpq_poly_t result, const rk_field *field)
{
    fmpq_poly_zero(result);
    fmpq_poly_set_coeff_ui(result, 1, 1);
    rk_field_reduce(result, field);
}

void rk_field_reduce(fmpq_poly_t element, const rk_field *field)
{
    if (element->length >= field->modulus->length)
        fmpq_poly_rem(element, element, field->modulus);
}

void rk_field_mul(fmpq_poly_t result, const fmpq_poly_t x, const fmpq_poly_t y,
                  const rk_field *field)
{
    fmpq_poly_mul(result, x, y);
    rk_field_reduce(result, field);
}

bool rk_field_inv(fmpq_poly_t result, const fmpq_poly_t x, const rk_field *field)
{
    if (fmpq_poly_is_zero(x))
        return false;
    if (rk_element_is_rational(x)) {
        fmpq_poly_inv(result, x);
        return true;
    }
    /* The modulus is irreducible, so the gcd is 1 = s modulus + t x. */
    RK_POLY_VECTOR(work, 3);
    fmpq_poly_xgcd(work, work + 1, work + 2, field->modulus, x);
    fmpq_poly_swap(result, work + 2);
    return true;
}

bool rk_field_div(fmpq_poly_t result, const fmpq_poly_t x, const fmpq_poly_t y,
                  const rk_field *field)
{
    RK_FMPQ_POLY(inverse);
    const bool defined = rk_field_inv(inverse, y, field);
    if (defined)
        rk_field_mul(result, x, inverse, field);
    return defined;
}

void rk_field_compose(fmpq_poly_t result, const fmpq_poly_t polynomial, const fmpq_poly_t x,
                      const rk_field *field)
{
    if (rk_element_is_rational(polynomial)) {
        fmpq_poly_set(result, polynomial);
        return;
    }
    RK_FMPQ_POLY(sum);
    RK_FMPQ_POLY(term);
    for (slong k = polynomial->length - 1; k >= 0; k--) {
        rk_field_mul(sum, sum, x, field);
        fmpq_poly_set_fmpz(term, polynomial->coeffs + k);
        fmpq_poly_add(sum, sum, term);
    }
    fmpq_poly_scalar_div_fmpz(sum, sum, polynomial->den);
    fmpq_poly_swap(result, sum);
}

/* Lemma F4: an irrational element is not zero, so enough precision makes its enclosure accurate.
 * `theta` keeps what was refined. */
static void enclose_irrational(mpfi_ptr result, const fmpq_poly_t x, mpfi_ptr theta,
                               const rk_field *field)
{
    const mpfr_prec_t wanted = mpfi_get_prec(result);
    RK_MPFI(value, DBL_MANT_DIG);
    for (mpfr_prec_t precision = wanted + 64;; precision *= 2) {
        if (mpfi_get_prec(theta) < precision) {
            mpfi_set_prec(theta, precision);
            rk_field_enclose_generator(theta, field);
        }
        precision = mpfi_get_prec(theta);
        mpfi_set_prec(value, precision);
        rk_mpfi_evaluate_fmpq_poly(value, x, theta);
        if (rk_mpfi_is_accurate(value, wanted + 8))
            break;
    }
    mpfi_set(result, value);
}

void rk_field_enclose_vector(mpfi_ptr results, const fmpq_poly_struct *elements, int count,
                             const rk_field *field)
{
    RK_MPFI(theta, 2);
    RK_FMPQ(rational);
    for (int i = 0; i < count; i++)
        if (rk_element_is_rational(elements + i)) {
            fmpq_poly_get_coeff_fmpq(rational, elements + i, 0);
            rk_mpfi_set_fmpq(results + i, rational);
        } else {
            enclose_irrational(results + i, elements + i, theta, field);
        }
}

void rk_field_enclose(mpfi_ptr result, const fmpq_poly_t x, const rk_field *field)
{
    rk_field_enclose_vector(result, x, 1, field);
}

int rk_field_sign(const fmpq_poly_t x, const rk_field *field)
{
    if (rk_element_is_rational(x))
        return x->length ? fmpz_sgn(x->coeffs) : 0;
    RK_MPFI(value, 8);
    rk_field_enclose(value, x, field);
    return mpfi_is_strictly_pos(value) ? 1 : -1;
}

int rk_field_compare(const fmpq_poly_t x, const fmpq_poly_t y, const rk_field *field)
{
    RK_FMPQ_POLY(difference);
    fmpq_poly_sub(difference, x, y);
    return rk_field_sign(difference, field);
}

/* Coefficient k of the result is the trace of x^k, for k up to the degree. */
static void power_traces(fmpq_poly_t traces, const fmpq_poly_t x, const rk_field *field)
{
    const int degree = rk_field_degree(field);
    RK_FMPQ_POLY(sums);
    RK_FMPQ_POLY(power);
    RK_FMPQ(trace);
    fmpq_poly_power_sums(sums, field->modulus, degree);
    fmpq_poly_one(power);
    for (int k = 0; k <= degree; k++) {
        if (k > 0)
            rk_field_mul(power, power, x, field);
        fmpq_zero(trace);
        for (slong i = 0; i < FLINT_MIN(power->length, sums->length); i++)
            fmpz_addmul(fmpq_numref(trace), power->coeffs + i, sums->coeffs + i);
        fmpz_mul(fmpq_denref(trace), power->den, sums->den);
        fmpq_canonicalise(trace);
        fmpq_poly_set_coeff_fmpq(traces, k, trace);
    }
}

void rk_field_minimal_polynomial(fmpz_poly_t result, const fmpq_poly_t x, const rk_field *field)
{
    /* The characteristic polynomial, from Newton's identities, is a power of the minimal one (Lemma
     * F4). */
    RK_POLY_VECTOR(work, 3);
    fmpq_poly_struct *traces = work, *characteristic = work + 1, *repeated = work + 2;
    if (rk_element_is_rational(x)) {
        fmpq_poly_neg(characteristic, x);
        fmpq_poly_set_coeff_ui(characteristic, 1, 1);
    } else {
        power_traces(traces, x, field);
        fmpq_poly_power_sums_to_poly(characteristic, traces);
        fmpq_poly_derivative(repeated, characteristic);
        fmpq_poly_gcd(repeated, characteristic, repeated);
        fmpq_poly_div(characteristic, characteristic, repeated);
    }
    fmpq_poly_get_numerator(result, characteristic);
    fmpz_poly_primitive_part(result, result);
}

typedef struct {
    const fmpq_poly_struct *value;
    const rk_field *field;
} field_element;

static void enclose_element(mpfi_ptr result, const void *context)
{
    const field_element *x = context;
    rk_field_enclose(result, x->value, x->field);
}

void rk_field_set_element(rk_field *result, const fmpq_poly_t x, const rk_field *field)
{
    RK_FMPZ_POLY(minimal);
    rk_field_minimal_polynomial(minimal, x, field);
    rk_field_select_root(result, minimal, true, enclose_element, &(field_element){x, field});
}

static bool enclosures_meet(field_element x, field_element y)
{
    RK_MPFI_VECTOR(pair, 2, 64);
    enclose_element(pair, &x);
    enclose_element(pair + 1, &y);
    mpfi_sub(pair, pair, pair + 1);
    return mpfi_has_zero(pair);
}

bool rk_field_equal_across(const fmpq_poly_t x, const rk_field *x_field, const fmpq_poly_t y,
                           const rk_field *y_field)
{
    if (rk_element_is_rational(x) || rk_element_is_rational(y) ||
        rk_field_same_generator(x_field, y_field))
        return fmpq_poly_equal(x, y);
    if (!enclosures_meet((field_element){x, x_field}, (field_element){y, y_field}))
        return false;
    RK_FIELD(a);
    RK_FIELD(b);
    rk_field_set_element(&a, x, x_field);
    rk_field_set_element(&b, y, y_field);
    return rk_field_same_generator(&a, &b);
}

static void set_column(fmpq_mat_t matrix, int column, const fmpq_poly_t x)
{
    for (slong row = 0; row < x->length; row++)
        fmpq_poly_get_coeff_fmpq(fmpq_mat_entry(matrix, row, column), x, row);
}

bool rk_field_express(fmpq_poly_struct *results, const fmpq_poly_struct *elements, int count,
                      const fmpq_poly_t generator, const rk_field *field)
{
    const int degree = rk_field_degree(field);
    fmpq_mat_t system;
    fmpq_mat_init(system, degree, degree + count);
    RK_FMPQ_POLY(power);
    fmpq_poly_one(power);
    for (int k = 0; k < degree; k++) {
        set_column(system, k, power);
        rk_field_mul(power, power, generator, field);
    }
    for (int i = 0; i < count; i++)
        set_column(system, degree + i, elements + i);
    /* The first powers are independent, and the later ones depend on them. So the pivots lie on
     * the diagonal, unless an element adds one of its own. */
    const slong rank = fmpq_mat_rref(system, system);
    const bool inside = !fmpq_is_zero(fmpq_mat_entry(system, rank - 1, rank - 1));
    for (int i = 0; inside && i < count; i++) {
        fmpq_poly_zero(results + i);
        for (slong k = rank - 1; k >= 0; k--)
            fmpq_poly_set_coeff_fmpq(results + i, k, fmpq_mat_entry(system, k, degree + i));
    }
    fmpq_mat_clear(system);
    return inside;
}
