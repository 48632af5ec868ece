/* The field that two real algebraic numbers generate: that of gamma = alpha + k beta, with the
 * polynomial chi of Theorem F5. */
#include "exact/field.h"

#include "support/flint.h"

enum { LARGEST_PRODUCT = 1024 };

typedef struct {
    const rk_field *alpha, *beta;
    ulong k;
} combination;

static bool has_long_coefficients(const fmpz_poly_t polynomial)
{
    return labs(fmpz_poly_max_bits(polynomial)) > RK_FIELD_MAX_BITS;
}

/* Whether a file can define the field. A quadratic one is written with sqrt. */
static bool can_be_stored(const rk_field *field)
{
    return rk_field_degree(field) <= 2 || !has_long_coefficients(field->polynomial);
}

static void enclose_combination(mpfi_ptr result, const void *context)
{
    const combination *gamma = context;
    RK_MPFI(term, mpfi_get_prec(result));
    rk_field_enclose_generator(result, gamma->alpha);
    rk_field_enclose_generator(term, gamma->beta);
    mpfi_mul_ui(term, term, gamma->k);
    mpfi_add(result, result, term);
}

/* Multiplies coefficient n by n!, or by length! / n! for the inverse, which is then rescaled. */
static void scale_by_factorials(fmpq_poly_t series, bool inverse)
{
    RK_FMPZ(factor);
    fmpz_set_ui(factor, 1);
    for (slong i = 0; i < series->length; i++) {
        const slong n = inverse ? series->length - 1 - i : i;
        fmpz_mul(series->coeffs + n, series->coeffs + n, factor);
        fmpz_mul_ui(factor, factor, (ulong)(inverse ? FLINT_MAX(n, 1) : n + 1));
    }
    if (inverse)
        fmpz_mul(series->den, series->den, factor);
    fmpq_poly_canonicalise(series);
}

/* result_n = sum_i binomial(n, i) a_i b_(n-i), for n below `length`. */
static void binomial_convolution(fmpq_poly_t result, const fmpq_poly_t a, const fmpq_poly_t b,
                                 slong length)
{
    RK_POLY_VECTOR(series, 2);
    fmpq_poly_set(series, a);
    fmpq_poly_set(series + 1, b);
    scale_by_factorials(series, true);
    scale_by_factorials(series + 1, true);
    fmpq_poly_mullow(result, series, series + 1, length);
    scale_by_factorials(result, false);
}

/* Sets chi, and the polynomial whose value at gamma is alpha chi'(gamma). Returns whether the
 * sums all differ. */
static bool combine(fmpq_poly_t chi, fmpq_poly_t numerator, const combination *gamma)
{
    const slong size = (slong)rk_field_degree(gamma->alpha) * rk_field_degree(gamma->beta);
    RK_POLY_VECTOR(work, 3);
    fmpq_poly_struct *alpha_sums = work, *beta_sums = work + 1, *traces = work + 2;
    const fmpq k = {(slong)gamma->k, 1};
    fmpq_poly_power_sums(alpha_sums, gamma->alpha->modulus, size + 1);
    fmpq_poly_power_sums(beta_sums, gamma->beta->modulus, size + 1);
    fmpq_poly_rescale(beta_sums, beta_sums, &k);
    binomial_convolution(traces, alpha_sums, beta_sums, size + 1);
    fmpq_poly_power_sums_to_poly(chi, traces);
    const bool distinct = fmpq_poly_is_squarefree(chi);
    if (distinct) {
        fmpq_poly_shift_right(alpha_sums, alpha_sums, 1);
        binomial_convolution(traces, alpha_sums, beta_sums, size);
        fmpq_poly_reverse(numerator, chi, size + 1);
        fmpq_poly_mullow(numerator, numerator, traces, size);
        fmpq_poly_reverse(numerator, numerator, size);
    }
    return distinct;
}

static bool compositum(rk_field *sum, fmpq_poly_t alpha, fmpq_poly_t beta, combination gamma,
                       int max_degree)
{
    RK_FMPQ_POLY(chi);
    RK_FMPZ_POLY(integral);
    while (!combine(chi, alpha, &gamma))
        gamma.k++;
    fmpq_poly_get_numerator(integral, chi);
    rk_field_select_root(sum, integral, false, enclose_combination, &gamma);
    const bool fits = rk_field_degree(sum) <= max_degree && can_be_stored(sum);
    if (fits) {
        fmpq_poly_derivative(chi, chi);
        rk_field_reduce(chi, sum);
        rk_field_reduce(alpha, sum);
        rk_field_div(alpha, alpha, chi, sum);
        rk_field_generator(beta, sum);
        fmpq_poly_sub(beta, beta, alpha);
        fmpq_poly_scalar_div_ui(beta, beta, gamma.k);
    }
    return fits;
}

static bool adjoin_irrational(rk_field *field, fmpq_poly_t image, fmpq_poly_t added,
                              const rk_field *number, int max_degree)
{
    RK_FIELD(sum);
    RK_POLY_VECTOR(pair, 2);
    const bool fits = compositum(&sum, pair, pair + 1, (combination){field, number, 1}, max_degree);
    if (fits && rk_field_degree(&sum) == rk_field_degree(field)) {
        rk_field_express(added, pair + 1, 1, pair, &sum);
        rk_field_generator(image, field);
    } else if (fits) {
        rk_field_swap(field, &sum);
        fmpq_poly_swap(image, pair);
        fmpq_poly_swap(added, pair + 1);
    }
    return fits;
}

bool rk_field_adjoin(rk_field *field, fmpq_poly_t image, fmpq_poly_t added, const rk_field *number,
                     int max_degree)
{
    const int m = rk_field_degree(field), n = rk_field_degree(number);
    if (n == 1 || rk_field_same_generator(field, number)) {
        rk_field_generator(image, field);
        rk_field_generator(added, number);
        return true;
    }
    max_degree = FLINT_MAX(max_degree, m);
    /* Both degrees divide the new one. */
    if (m / (int)n_gcd((ulong)m, (ulong)n) * n > max_degree || m * n > LARGEST_PRODUCT)
        return false;
    if (m > 1)
        return adjoin_irrational(field, image, added, number, max_degree);
    if (!can_be_stored(number))
        return false;
    rk_field_generator(image, field);
    rk_field_set(field, number);
    rk_field_generator(added, field);
    return true;
}

typedef struct {
    const fmpq_poly_struct *power;
    const rk_field *field;
    int index;
} radical;

static void enclose_radical(mpfi_ptr result, const void *context)
{
    const radical *root = context;
    rk_field_enclose(result, root->power, root->field);
    mpfr_rootn_ui(&result->left, &result->left, (unsigned long)root->index, MPFR_RNDD);
    mpfr_rootn_ui(&result->right, &result->right, (unsigned long)root->index, MPFR_RNDU);
}

bool rk_field_adjoin_radical(rk_field *field, fmpq_poly_t image, fmpq_poly_t added,
                             const fmpq_poly_t power, int index, int max_degree)
{
    RK_FIELD(number);
    RK_FMPZ_POLY(minimal);
    RK_FMPZ_POLY(stretched);
    rk_field_minimal_polynomial(minimal, power, field);
    bool fits = fmpz_poly_degree(minimal) * index <= LARGEST_PRODUCT &&
                (rk_element_is_rational(power) || !has_long_coefficients(minimal));
    if (fits && !fmpq_poly_is_zero(power)) {
        for (slong k = minimal->length - 1; k >= 0; k--)
            fmpz_poly_set_coeff_fmpz(stretched, k * index, minimal->coeffs + k);
        rk_field_select_root(&number, stretched, false, enclose_radical,
                             &(radical){power, field, index});
    }
    fits = fits && rk_field_adjoin(field, image, added, &number, max_degree);
    return fits;
}
