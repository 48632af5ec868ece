#include "interval/decimal.h"

#include "support/memory.h"

/* A number is written without an exponent while that takes no more zeros than these. */
enum { MOST_LEADING_ZEROS = 5, MOST_TRAILING_ZEROS = 15, LONGEST_PADDING = 30 };

/* Writes the integer `digits`, which may have a sign, times 10^place. */
static void write_plain(rk_text *text, const char *digits, int length, long place)
{
    if (*digits == '-') {
        rk_text_add(text, "-");
        digits++;
        length--;
    }
    const int whole = length + (int)place;
    if (place >= 0) {
        rk_text_add_bytes(text, digits, (size_t)length);
        rk_text_repeat(text, '0', (int)place);
    } else if (whole > 0) {
        rk_text_printf(text, "%.*s.%.*s", whole, digits, length - whole, digits + whole);
    } else {
        rk_text_add(text, "0.");
        rk_text_repeat(text, '0', -whole);
        rk_text_add_bytes(text, digits, (size_t)length);
    }
}

static void write_scientific(rk_text *text, const char *digits, int length, long place)
{
    const int count = length - (*digits == '-');
    write_plain(text, digits, length, 1 - count);
    rk_text_printf(text, "e%ld", place + count - 1);
}

static void write_digits(rk_text *text, const char *digits, long place)
{
    int length = (int)strlen(digits);
    const int sign = *digits == '-';
    for (; length > sign && digits[length - 1] == '0'; length--)
        place++;
    if (length == sign)
        rk_text_add(text, "0");
    else if (place > MOST_TRAILING_ZEROS || -(length - sign + place) > MOST_LEADING_ZEROS)
        write_scientific(text, digits, length, place);
    else
        write_plain(text, digits, length, place);
}

/* value / 10^place, rounded to an integer. Ties go to the even one. */
static void scale(fmpz_t result, const fmpq_t value, long place, mpfr_rnd_t rounding)
{
    RK_FMPQ(scaled);
    RK_FMPZ(rest);
    rk_fmpq_set_power_of_ten(scaled, -place);
    fmpq_mul(scaled, scaled, value);
    fmpz_fdiv_qr(result, rest, fmpq_numref(scaled), fmpq_denref(scaled));
    fmpz_mul_2exp(rest, rest, 1);
    const int side = fmpz_cmp(rest, fmpq_denref(scaled));
    if (rounding == MPFR_RNDN ? side > 0 || (side == 0 && fmpz_is_odd(result))
                              : rounding == MPFR_RNDU && !fmpz_is_zero(rest))
        fmpz_add_ui(result, result, 1);
}

/* The same as text, for flint_free. */
static char *scaled_digits(const fmpq_t value, long place, mpfr_rnd_t rounding)
{
    RK_FMPZ(mantissa);
    scale(mantissa, value, place, rounding);
    return fmpz_get_str(NULL, 10, mantissa);
}

static void write_scaled(rk_text *text, const fmpq_t value, long place, mpfr_rnd_t rounding)
{
    char *digits = scaled_digits(value, place, rounding);
    write_digits(text, digits, place);
    flint_free(digits);
}

long rk_decimal_exponent(const fmpq_t value)
{
    RK_FMPQ(size);
    RK_FMPQ(power);
    fmpq_abs(size, value);
    /* Each count of digits is exact or one too many, so this starts at or above the answer. */
    long exponent = (long)fmpz_sizeinbase(fmpq_numref(value), 10) -
                    (long)fmpz_sizeinbase(fmpq_denref(value), 10) + 2;
    do
        rk_fmpq_set_power_of_ten(power, --exponent);
    while (fmpq_cmp(power, size) > 0 && !fmpq_is_zero(size));
    return exponent;
}

void rk_decimal_round(fmpq_t result, const fmpq_t value, int digits, mpfr_rnd_t rounding)
{
    const long place = rk_decimal_exponent(value) - digits + 1;
    RK_FMPZ(mantissa);
    scale(mantissa, value, place, rounding);
    rk_fmpq_set_power_of_ten(result, place);
    fmpq_mul_fmpz(result, result, mantissa);
}

void rk_decimal_round_outward(fmpq *ends, mpfi_srcptr value, int digits)
{
    if (value)
        rk_mpfi_get_range(ends, ends + 1, value);
    rk_decimal_round(ends, ends, digits, MPFR_RNDD);
    rk_decimal_round(ends + 1, ends + 1, digits, MPFR_RNDU);
}

bool rk_decimal_terminates(int *place, const fmpq_t value)
{
    RK_FMPZ(rest);
    RK_FMPZ(five);
    fmpz_set_ui(five, 5);
    const int twos = (int)fmpz_val2(fmpq_denref(value));
    fmpz_tdiv_q_2exp(rest, fmpq_denref(value), (ulong)twos);
    const int fives = (int)fmpz_remove(rest, rest, five);
    const bool terminates = fmpz_is_one(rest);
    *place = -(twos > fives ? twos : fives);
    return terminates;
}

void rk_decimal_write(rk_text *text, mpfr_srcptr value, int digits, mpfr_rnd_t rounding)
{
    if (!mpfr_number_p(value)) {
        const bool negative = mpfr_nan_p(value) ? rounding == MPFR_RNDD : mpfr_signbit(value) != 0;
        rk_text_add(text, negative ? "-inf" : "inf");
        return;
    }
    mpfr_exp_t exponent = 0;
    char *mantissa = mpfr_get_str(NULL, &exponent, 10, (size_t)digits, value, rounding);
    write_digits(text, mantissa, exponent - digits);
    mpfr_free_str(mantissa);
}

void rk_decimal_write_fmpq(rk_text *text, const fmpq_t value, int digits, mpfr_rnd_t rounding)
{
    write_scaled(text, value, rk_decimal_exponent(value) - digits + 1, rounding);
}

void rk_decimal_write_double(rk_text *text, double value, int digits, mpfr_rnd_t rounding)
{
    MPFR_DECL_INIT(exact, DBL_MANT_DIG);
    mpfr_set_d(exact, value, MPFR_RNDN);
    rk_decimal_write(text, exact, digits, rounding);
}

long double rk_decimal_bound(long double value, int digits, mpfr_rnd_t rounding)
{
    MPFR_DECL_INIT(exact, LDBL_MANT_DIG);
    mpfr_set_ld(exact, value, rounding);
    RK_SCOPED_TEXT text = {0};
    rk_decimal_write(&text, exact, digits, rounding);
    value = strtold(text.data, NULL);
    return value;
}

void rk_decimal_write_shortest(rk_text *text, double value)
{
    RK_FMPQ(exact);
    RK_FMPQ(rounded);
    rk_fmpq_set_double(exact, value);
    int digits = 0;
    do
        rk_decimal_round(rounded, exact, ++digits, MPFR_RNDN);
    while (digits < DBL_DECIMAL_DIG && rk_fmpq_get_double(rounded) != value);
    rk_decimal_write_fmpq(text, rounded, digits, MPFR_RNDN);
}

void rk_decimal_write_to_place(rk_text *text, const fmpq_t value, int place)
{
    char *digits = scaled_digits(value, place, MPFR_RNDN);
    const int length = (int)strlen(digits), count = length - (*digits == '-');
    if (place > 0 || -(count + place) > (*digits == '0' ? LONGEST_PADDING : MOST_LEADING_ZEROS))
        write_scientific(text, digits, length, place);
    else
        write_plain(text, digits, length, place);
    flint_free(digits);
}

void rk_fraction_write(rk_text *text, const fmpq_t value)
{
    char *fraction = fmpq_get_str(NULL, 10, value);
    rk_text_add(text, fraction);
    flint_free(fraction);
}

void rk_decimal_write_exact(rk_text *text, const fmpq_t value)
{
    int place = 0;
    if (rk_decimal_terminates(&place, value))
        write_scaled(text, value, place, MPFR_RNDN);
    else
        rk_fraction_write(text, value);
}

void rk_decimal_write_mpfi(rk_text *text, mpfi_srcptr value, int digits)
{
    rk_text_add(text, "[");
    rk_decimal_write(text, &value->left, digits, MPFR_RNDD);
    rk_text_add(text, ", ");
    rk_decimal_write(text, &value->right, digits, MPFR_RNDU);
    rk_text_add(text, "]");
}

void rk_decimal_write_interval(rk_text *text, rk_interval value, int digits)
{
    RK_MPFI(exact, DBL_MANT_DIG);
    rk_mpfi_set_interval(exact, value);
    rk_decimal_write_mpfi(text, exact, digits);
}

/* The short form needs two plain decimals that agree past the point. */
static bool write_shared_digits(rk_text *text, const fmpq_t lo, const fmpq_t hi)
{
    int lo_place = 0, hi_place = 0;
    if (!rk_decimal_terminates(&lo_place, lo) || !rk_decimal_terminates(&hi_place, hi))
        return false;
    RK_SCOPED_TEXT a = {0}, b = {0};
    rk_decimal_write_to_place(&a, lo, lo_place < hi_place ? lo_place : hi_place);
    rk_decimal_write_to_place(&b, hi, lo_place < hi_place ? lo_place : hi_place);
    int shared = 0;
    while (shared < a.length && a.data[shared] == b.data[shared])
        shared++;
    const char *a_exponent = a.data + strcspn(a.data, "e");
    const char *b_exponent = b.data + strcspn(b.data, "e");
    const int tail = (int)(a_exponent - a.data) - shared;
    const bool fits = a.length == b.length && strcmp(a_exponent, b_exponent) == 0 &&
                      shared > (int)strcspn(a.data, ".") + 1;
    if (fits)
        rk_text_printf(text, "%.*s[%.*s,%.*s]%s", shared, a.data, tail, a.data + shared, tail,
                       b.data + shared, a_exponent);
    return fits;
}

void rk_decimal_write_range(rk_text *text, const fmpq_t lo, const fmpq_t hi)
{
    if (fmpq_equal(lo, hi)) {
        rk_decimal_write_exact(text, lo);
    } else if (!write_shared_digits(text, lo, hi)) {
        rk_text_add(text, "[");
        rk_decimal_write_exact(text, lo);
        rk_text_add(text, ",");
        rk_decimal_write_exact(text, hi);
        rk_text_add(text, "]");
    }
}

void rk_decimal_write_short(rk_text *text, mpfi_srcptr value, int digits)
{
    if (!mpfi_bounded_p(value)) {
        rk_decimal_write_mpfi(text, value, digits);
        return;
    }
    RK_FMPQ_VECTOR(ends, 2);
    rk_decimal_round_outward(ends, value, digits);
    rk_decimal_write_range(text, ends, ends + 1);
}
