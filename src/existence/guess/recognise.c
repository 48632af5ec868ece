#include "existence/guess/recognise.h"

#include "existence/guess/precise.h"
#include "support/memory.h"

enum { SLACK_BITS = 8, CONFIDENCE_BITS = 40, MAX_MIXTURES = 3, BRACKET_BITS = 56 };

/* The rationals value - 2^-bits and value + 2^-bits, each to a unit in that place. */
static void bracket(fmpq_t lo, fmpq_t hi, mpfr_srcptr value, long bits)
{
    rk_fmpq_set_mpfr(lo, value);
    fmpq_mul_2exp(lo, lo, (ulong)bits);
    fmpz_fdiv_q(fmpq_numref(lo), fmpq_numref(lo), fmpq_denref(lo));
    fmpz_one(fmpq_denref(lo));
    fmpq_add_si(hi, lo, 2);
    fmpq_sub_si(lo, lo, 1);
    fmpq_div_2exp(lo, lo, (ulong)bits);
    fmpq_div_2exp(hi, hi, (ulong)bits);
}

bool rk_recognise_rational(fmpq_t result, mpfr_srcptr value, long accuracy)
{
    if (!mpfr_number_p(value) || accuracy <= CONFIDENCE_BITS + SLACK_BITS)
        return false;
    RK_FMPQ(lo);
    RK_FMPQ(hi);
    bracket(lo, hi, value, accuracy - SLACK_BITS);
    fmpq_simplest_between(result, lo, hi);
    return 2 * (long)fmpz_bits(fmpq_denref(result)) + CONFIDENCE_BITS + SLACK_BITS <= accuracy;
}

bool rk_recognise_equal(mpfr_srcptr x, mpfr_srcptr y, int sign, long accuracy)
{
    MPFR_DECL_INIT(difference, 16);
    (sign < 0 ? mpfr_add : mpfr_sub)(difference, x, y, MPFR_RNDN);
    return mpfr_zero_p(difference) ||
           (mpfr_number_p(difference) && mpfr_get_exp(difference) < SLACK_BITS - accuracy);
}

typedef struct {
    long accuracy;
    int max_degree;
    rk_watch *watch;
} limits;

/* A field, with what it takes to write numbers in it. */
typedef struct {
    rk_field field;
    mpfr_ptr powers;        /* of theta, below the degree; then room for one more number */
    mpfr_ptr slope;         /* f'(theta), for the minimal polynomial f */
    fmpq_poly_t over_slope; /* its inverse */
} basis;

static mpfr_ptr powers_of(mpfr_srcptr theta, int count, long accuracy)
{
    mpfr_ptr powers = rk_mpfr_block_new(count, accuracy + 32);
    mpfr_set_si(powers, 1, MPFR_RNDN);
    for (int k = 1; k < count; k++)
        mpfr_mul(powers + k, powers + k - 1, theta, MPFR_RNDN);
    return powers;
}

static bool set_root_near(rk_field *field, const fmpz_poly_t polynomial, mpfr_srcptr value,
                          long accuracy)
{
    RK_FMPQ(lo);
    RK_FMPQ(hi);
    int roots = 2;
    for (long bits = BRACKET_BITS; roots > 1 && bits < accuracy; bits *= 2) {
        bracket(lo, hi, value, bits);
        roots = rk_field_set_root(field, polynomial, lo, hi);
    }
    return roots == 1;
}

/* A relation of too high a degree is a multiple of the minimal polynomial, but needs more digits
 * than one of the right degree, so the degrees rise from `least`. */
static bool find_minimal_polynomial(rk_field *field, mpfr_srcptr value, int least,
                                    const limits *limit)
{
    bool found = false;
    for (int degree = least; !found && degree <= limit->max_degree;) {
        mpfr_ptr powers = powers_of(value, degree + 1, limit->accuracy);
        fmpz_poly_t polynomial;
        fmpz_poly_init2(polynomial, degree + 1);
        if (rk_recognise_relation(polynomial->coeffs, powers, degree + 1, limit->accuracy,
                                  limit->watch)) {
            _fmpz_poly_set_length(polynomial, degree + 1);
            _fmpz_poly_normalise(polynomial);
            found = fmpz_poly_degree(polynomial) > 0 &&
                    set_root_near(field, polynomial, value, limit->accuracy);
        }
        fmpz_poly_clear(polynomial);
        free(powers);
        degree =
            degree == limit->max_degree ? degree + 1 : FLINT_MIN(2 * degree, limit->max_degree);
    }
    return found;
}

static void basis_init(basis *result)
{
    *result = (basis){.powers = NULL};
    rk_field_init(&result->field);
    fmpq_poly_init(result->over_slope);
}

static void basis_clear(basis *result)
{
    rk_field_clear(&result->field);
    fmpq_poly_clear(result->over_slope);
    free(result->powers);
    free(result->slope);
}

/* Fails unless theta has a degree above `degree`. */
static bool basis_find(basis *result, mpfr_srcptr theta, int degree, const limits *limit)
{
    if (!find_minimal_polynomial(&result->field, theta, 2 * degree, limit) ||
        rk_field_degree(&result->field) <= degree)
        return false;
    const int found = rk_field_degree(&result->field);
    result->powers = powers_of(theta, found + 1, limit->accuracy);
    result->slope = rk_mpfr_block_new(2, limit->accuracy + 32);
    for (int k = found; k > 0; k--) {
        fmpz_get_mpfr(result->slope + 1, result->field.polynomial->coeffs + k, MPFR_RNDN);
        mpfr_mul_si(result->slope + 1, result->slope + 1, k, MPFR_RNDN);
        mpfr_fma(result->slope, result->slope, theta, result->slope + 1, MPFR_RNDN);
    }
    fmpq_poly_derivative(result->over_slope, result->field.modulus);
    return rk_field_inv(result->over_slope, result->over_slope, &result->field);
}

/* f'(theta) x has far shorter coordinates than x, whose denominators hold the discriminant. */
static bool express(fmpq_poly_t element, mpfr_srcptr value, const basis *in, const limits *limit)
{
    const int degree = rk_field_degree(&in->field);
    if (degree == 1)
        return false;
    mpfr_mul(in->powers + degree, value, in->slope, MPFR_RNDN);
    fmpz *relation = _fmpz_vec_init(degree + 1);
    const bool found = rk_recognise_relation(relation, in->powers, degree + 1,
                                             limit->accuracy - 2L * SLACK_BITS, limit->watch) &&
                       !fmpz_is_zero(relation + degree);
    if (found) {
        fmpq_poly_zero(element);
        for (int k = 0; k < degree; k++)
            fmpq_poly_set_coeff_fmpz(element, k, relation + k);
        fmpq_poly_neg(element, element);
        fmpq_poly_scalar_div_fmpz(element, element, relation + degree);
        rk_field_mul(element, element, in->over_slope, &in->field);
    }
    _fmpz_vec_clear(relation, degree + 1);
    return found;
}

/* Moves to a field that also holds the value, and carries the elements over. Its generator is the
 * value, or the value plus a multiple of theta, which is primitive for nearly every multiple. */
static bool extend(basis *current, fmpq_poly_struct *elements, int count, mpfr_srcptr value,
                   const limits *limit)
{
    const int degree = rk_field_degree(&current->field);
    RK_SCOPED mpfr_ptr theta = rk_mpfr_block_new(1, limit->accuracy + 32);
    RK_FMPQ_POLY(image);
    bool extended = false;
    for (int multiple = 0; !extended && multiple <= (degree > 1 ? MAX_MIXTURES : 0); multiple++) {
        if (multiple > 0)
            mpfr_mul_si(theta, current->powers + 1, 2 * multiple - 1, MPFR_RNDN);
        mpfr_add(theta, theta, value, MPFR_RNDN);
        basis larger;
        basis_init(&larger);
        extended = basis_find(&larger, theta, degree, limit) &&
                   (degree == 1 || express(image, current->powers + 1, &larger, limit));
        const bool hopeless = multiple > 0 && rk_field_degree(&larger.field) == 1;
        if (extended) {
            const basis smaller = *current;
            *current = larger;
            larger = smaller;
        }
        basis_clear(&larger);
        if (hopeless)
            break;
    }
    for (int k = 0; extended && k < count; k++)
        if (!rk_element_is_rational(elements + k))
            rk_field_compose(elements + k, elements + k, image, &current->field);
    return extended;
}

static bool copy_earlier(fmpq_poly_struct *elements, mpfr_srcptr values, int index, long accuracy)
{
    for (int k = 0; k < index; k++)
        for (int sign = -1; sign <= 1; sign += 2)
            if (rk_recognise_equal(values + index, values + k, sign, accuracy)) {
                fmpq_poly_scalar_mul_si(elements + index, elements + k, sign);
                return true;
            }
    return false;
}

bool rk_recognise_point(rk_field *field, fmpq_poly_struct *elements, mpfr_srcptr values, int count,
                        long accuracy, int max_degree, rk_watch *watch)
{
    const limits limit = {accuracy, max_degree, watch};
    basis current;
    basis_init(&current);
    RK_FMPQ(rational);
    bool found = true;
    for (int k = 0; found && k < count; k++) {
        if (rk_recognise_rational(rational, values + k, accuracy))
            fmpq_poly_set_fmpq(elements + k, rational);
        else
            found = mpfr_number_p(values + k) &&
                    (copy_earlier(elements, values, k, accuracy) ||
                     express(elements + k, values + k, &current, &limit) ||
                     (extend(&current, elements, k, values + k, &limit) &&
                      express(elements + k, values + k, &current, &limit)));
    }
    rk_field_swap(field, &current.field);
    basis_clear(&current);
    return found;
}
