#include "exact/notation.h"

#include "interval/decimal.h"

enum { LARGEST_TRIAL_DIVISOR = 20000 };

static void write_integer(rk_text *text, const fmpz_t value)
{
    char *digits = fmpz_get_str(NULL, 10, value);
    rk_text_add(text, digits);
    flint_free(digits);
}

/* Appends a non-zero multiple of the symbol, which may be empty, to a sum. */
static void write_term(rk_text *text, const fmpz_t factor, const char *symbol, bool first,
                       const char *space)
{
    const char *sign = fmpz_sgn(factor) < 0 ? "-" : "+";
    if (!first)
        rk_text_printf(text, "%s%s%s", space, sign, space);
    else if (*sign == '-')
        rk_text_add(text, sign);
    RK_FMPZ(size);
    fmpz_abs(size, factor);
    if (!*symbol || !fmpz_is_one(size)) {
        write_integer(text, size);
        rk_text_add(text, *symbol ? "*" : "");
    }
    rk_text_add(text, symbol);
}

static void write_powers(rk_text *text, const fmpz *coefficients, slong length,
                         const char *variable, bool descending, const char *space)
{
    bool first = true;
    for (slong i = 0; i < length; i++) {
        const slong k = descending ? length - 1 - i : i;
        if (fmpz_is_zero(coefficients + k))
            continue;
        RK_SCOPED_TEXT power = {0};
        rk_text_add(&power, k > 0 ? variable : "");
        if (k > 1)
            rk_text_printf(&power, "^%ld", (long)k);
        write_term(text, coefficients + k, power.data, first, space);
        first = false;
    }
    if (first)
        rk_text_add(text, "0");
}

void rk_polynomial_write(rk_text *text, const fmpz_poly_t polynomial, const char *variable)
{
    write_powers(text, polynomial->coeffs, polynomial->length, variable, true, " ");
}

void rk_element_write_polynomial(rk_text *text, const fmpq_poly_t element, const char *variable)
{
    int terms = 0;
    for (slong k = 0; k < element->length; k++)
        terms += !fmpz_is_zero(element->coeffs + k);
    const bool whole = fmpz_is_one(element->den), bracket = terms > 1 && !whole;
    rk_text_add(text, bracket ? "(" : "");
    write_powers(text, element->coeffs, element->length, variable, false, "");
    rk_text_add(text, bracket ? ")" : "");
    if (!whole) {
        rk_text_add(text, "/");
        write_integer(text, element->den);
    }
}

/* Writes a positive number as outside^2 * inside, where inside has no small square factor. */
static void extract_square(fmpz_t outside, fmpz_t inside, const fmpz_t number)
{
    RK_FMPZ(rest);
    fmpz_set(rest, number);
    fmpz_one(outside);
    fmpz_one(inside);
    bool square = fmpz_is_square(rest);
    for (ulong p = 2; !square && p < LARGEST_TRIAL_DIVISOR; p++) {
        int power = 0;
        for (; fmpz_fdiv_ui(rest, p) == 0; power++) {
            fmpz_divexact_ui(rest, rest, p);
            if (power % 2)
                fmpz_mul_ui(outside, outside, p);
        }
        if (power % 2)
            fmpz_mul_ui(inside, inside, p);
        square = power > 0 && fmpz_is_square(rest);
    }
    if (square)
        fmpz_sqrt(rest, rest);
    fmpz_mul(square ? outside : inside, square ? outside : inside, rest);
}

/* A root of a x^2 + b x + c is -b/2a, plus or minus sqrt(b^2 - 4ac)/2a. */
static void write_quadratic(rk_text *text, const fmpq_poly_t element, const fmpz *minimal,
                            const rk_field *field)
{
    fmpz *work = _fmpz_vec_init(3), *scalar = work, *outside = work + 1, *inside = work + 2;
    RK_FMPQ_POLY(form);
    fmpz_mul(scalar, minimal, minimal + 2);
    fmpz_mul_si(scalar, scalar, -4);
    fmpz_addmul(scalar, minimal + 1, minimal + 1);
    extract_square(outside, inside, scalar);
    fmpz_mul_si(scalar, minimal + 2, -2);
    fmpq_poly_set_fmpz(form, minimal + 1);
    fmpq_poly_scalar_div_fmpz(form, form, scalar);
    if (rk_field_compare(element, form, field) > 0)
        fmpz_neg(outside, outside);
    fmpq_poly_set_fmpz(form, minimal + 1);
    fmpq_poly_set_coeff_fmpz(form, 1, outside);
    fmpq_poly_scalar_div_fmpz(form, form, scalar);
    RK_SCOPED_TEXT radical = {0};
    rk_text_add(&radical, "sqrt(");
    write_integer(&radical, inside);
    rk_text_add(&radical, ")");
    rk_element_write_polynomial(text, form, radical.data);
    _fmpz_vec_clear(work, 3);
}

bool rk_element_write(rk_text *text, const fmpq_poly_t element, const rk_field *field)
{
    if (rk_element_is_rational(element)) {
        rk_element_write_polynomial(text, element, "");
        return true;
    }
    if (rk_field_degree(field) % 2)
        return false;
    /* A quadratic element's square lies in the span of 1 and itself, which is quick to test. */
    RK_FMPQ_POLY(rest);
    rk_field_mul(rest, element, element, field);
    bool quadratic = rest->length <= element->length;
    if (quadratic) {
        fmpq_poly_rem(rest, rest, element);
        quadratic = rk_element_is_rational(rest);
    }
    if (quadratic) {
        RK_FMPZ_POLY(minimal);
        rk_field_minimal_polynomial(minimal, element, field);
        write_quadratic(text, element, minimal->coeffs, field);
    }
    return quadratic;
}

void rk_generator_write(rk_text *text, const rk_field *field)
{
    RK_FMPQ_VECTOR(ends, 2);
    RK_FIELD(check);
    RK_MPFI(theta, DBL_MANT_DIG);
    int digits = 1;
    do {
        digits *= 2;
        mpfi_set_prec(theta, rk_bits_for_digits(digits));
        rk_field_enclose_generator(theta, field);
        rk_decimal_round_outward(ends, theta, digits);
    } while (rk_field_set_root_quickly(&check, field->polynomial, ends, ends + 1) != 1);
    rk_text_add(text, "root(");
    rk_polynomial_write(text, field->polynomial, "x");
    rk_text_add(text, ", [");
    rk_decimal_write_exact(text, ends);
    rk_text_add(text, ", ");
    rk_decimal_write_exact(text, ends + 1);
    rk_text_add(text, "])");
}
