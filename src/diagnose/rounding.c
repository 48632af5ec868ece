#include "diagnose/rounding.h"

#include "interval/decimal.h"
#include "support/memory.h"

enum {
    FEWEST_ROUNDED_DIGITS = 3,   /* 0.25 and 0.75 are what they say */
    FEWEST_DOUBTED_DIGITS = 6,   /* among longer numbers, 0.332 is too */
    FEWEST_COMPUTED_DIGITS = 8,  /* from here on, the last digit may be a few units off */
    FEWEST_FRACTION_DIGITS = 10, /* of numerator and denominator together */
    DOUBLE_DIGITS = 15
};

/* An entry with less than this share of the table's digits is short. */
static const double LONG_SHARE = 0.6;
/* Below one unit of the last digit, which covers truncation. */
static const long double LAST_DIGIT = 0.99L;

static long double power_of_ten(int exponent)
{
    return powl(10, exponent);
}

static double log10_of(const fmpz_t positive)
{
    return fmpz_dlog(positive) / log(10);
}

/* The digits of a real number that a fraction could stand for: those of a decimal or a double in
 * disguise, or else of a convergent p/q, which is within 1/q^2. */
static int fraction_digits(const rk_entry *entry)
{
    if (entry->kind != RK_ENTRY_EXACT || fmpq_poly_length(entry->value) != 1)
        return 0;
    RK_FMPQ(value);
    fmpq_poly_get_coeff_fmpq(value, entry->value, 0);
    fmpq_abs(value, value);
    const double top = log10_of(fmpq_numref(value)), bottom = log10_of(fmpq_denref(value));
    double digits = fmpz_is_one(fmpq_denref(value)) ? 0 : top + bottom;
    int place = 0;
    if (digits > 0 && rk_decimal_terminates(&place, value)) {
        const long bits = (long)fmpz_bits(fmpq_numref(value));
        if (fmpz_divisible_si(fmpq_denref(value), 5))
            digits = top - bottom - place + 1;
        else
            digits = bits > 44 && bits <= DBL_MANT_DIG ? DOUBLE_DIGITS + 2 : 0;
    }
    return (int)digits;
}

static void count_digits(rk_rounding *rounding, int digits, int place)
{
    rounding->digits = digits > rounding->digits ? digits : rounding->digits;
    rounding->place = place < rounding->place ? place : rounding->place;
}

/* A narrow interval shows that its neighbours, such as 0.4655, were not rounded. */
static void count_interval(rk_rounding *rounding, const rk_entry *entry)
{
    RK_FMPQ(width);
    fmpq_sub(width, entry->hi, entry->lo);
    const int place = (int)rk_decimal_exponent(width);
    if (!fmpq_is_zero(entry->hi))
        count_digits(rounding, (int)rk_decimal_exponent(entry->hi) - place + 1, place);
}

rk_rounding rk_rounding_of(const rk_tableau *tableau)
{
    rk_rounding decimals = {.kind = RK_ROUNDING_DECIMALS};
    int written = 0, fractions = 0;
    for (int k = 0; k < rk_entry_count(tableau->stages); k++) {
        const rk_entry *entry = tableau->entries + k;
        if (rk_index_is_node(tableau->stages, k) || rk_entry_is_zero(entry))
            continue;
        if (entry->kind == RK_ENTRY_INTERVAL)
            count_interval(&decimals, entry);
        if (entry->kind == RK_ENTRY_DECIMAL) {
            count_digits(&decimals, entry->digits, entry->place);
            written = entry->digits > written ? entry->digits : written;
        }
        const int digits = fraction_digits(entry);
        fractions = digits > fractions ? digits : fractions;
    }
    if (fractions >= FEWEST_FRACTION_DIGITS && decimals.digits < FEWEST_COMPUTED_DIGITS)
        return (rk_rounding){.kind = RK_ROUNDING_FRACTIONS, .digits = fractions};
    return written >= FEWEST_ROUNDED_DIGITS ? decimals : (rk_rounding){0};
}

/* Tables are cut to a number of significant digits, or of places: the coarser of the two. */
static int place_at(const rk_rounding *rounding, long double value)
{
    const long double size = fabsl(value);
    const int leading = size > 0 && isfinite(size) ? (int)floorl(log10l(size)) : 0;
    const int place = leading + 1 - rounding->digits;
    return rounding->kind == RK_ROUNDING_FRACTIONS || place > rounding->place ? place
                                                                              : rounding->place;
}

static bool holds_doubles(const rk_rounding *rounding)
{
    return rounding->digits >= DOUBLE_DIGITS && rounding->digits <= DOUBLE_DIGITS + 6;
}

long double rk_rounding_radius_at(const rk_rounding *rounding, long double value)
{
    if (rounding->kind == RK_ROUNDING_NONE)
        return 0;
    long double radius = power_of_ten(place_at(rounding, value));
    radius *= rounding->digits >= FEWEST_COMPUTED_DIGITS ? 4 : LAST_DIGIT;
    if (holds_doubles(rounding))
        radius = fmaxl(radius, 1e-15L * fmaxl(fabsl(value), 0.25L));
    return rounding->doubt > 1 ? radius * power_of_ten(rounding->doubt - 1) : radius;
}

int rk_rounding_most_doubt(const rk_rounding *rounding)
{
    const int spare = rounding->digits - FEWEST_COMPUTED_DIGITS, half = rounding->digits / 2;
    return spare < 1 ? 1 : spare < half ? spare : half;
}

int rk_rounding_dropped_zeros(const rk_rounding *rounding, const rk_entry *entry, long double value)
{
    return rounding->kind == RK_ROUNDING_DECIMALS ? entry->place - place_at(rounding, value) : 0;
}

bool rk_rounding_may_cut(const rk_rounding *rounding, const rk_entry *entry)
{
    return entry->kind == RK_ENTRY_DECIMAL && (entry->digits >= FEWEST_DOUBTED_DIGITS ||
                                               (entry->digits >= FEWEST_ROUNDED_DIGITS &&
                                                entry->digits >= LONG_SHARE * rounding->digits));
}

static long double own_radius(const rk_rounding *rounding, const rk_entry *entry)
{
    return rk_rounding_may_cut(rounding, entry) ? LAST_DIGIT * power_of_ten(entry->place) : 0;
}

long double rk_rounding_excuse(const rk_rounding *rounding, const rk_tableau *tableau)
{
    long double excuse = fminl(1e-7L, power_of_ten(1 - rounding->digits / 2));
    for (int k = 0; k < rk_entry_count(tableau->stages); k++)
        if (!rk_index_is_node(tableau->stages, k))
            excuse = fmaxl(excuse, 100 * own_radius(rounding, tableau->entries + k));
    return excuse;
}

static long double fraction_radius(const rk_rounding *rounding, const rk_entry *entry,
                                   long double value)
{
    const int digits = fraction_digits(entry);
    if (digits < FEWEST_FRACTION_DIGITS || digits < LONG_SHARE * rounding->digits)
        return 0;
    return 100 * fabsl(value) * power_of_ten(-digits);
}

static long double entry_radius(const rk_rounding *rounding, const rk_tableau *tableau, int index,
                                long double value)
{
    const rk_entry *entry = tableau->entries + index;
    if (entry->kind == RK_ENTRY_EXACT && rounding->kind == RK_ROUNDING_FRACTIONS)
        return fraction_radius(rounding, entry, value);
    if (entry->kind != RK_ENTRY_DECIMAL)
        return 0;
    const bool cut =
        rounding->kind == RK_ROUNDING_DECIMALS &&
        rk_rounding_dropped_zeros(rounding, entry, value) <= (1 - LONG_SHARE) * rounding->digits;
    const long double radius = cut ? rk_rounding_radius_at(rounding, value) : 0;
    if (!rk_index_is_node(tableau->stages, index))
        return rounding->doubt > 0 ? fmaxl(radius, own_radius(rounding, entry)) : radius;
    /* Nodes are often printed shorter than the rest, or as doubles beside fractions. */
    const long double own = own_radius(rounding, entry);
    const bool is_double = !cut && entry->digits >= DOUBLE_DIGITS;
    return fmaxl(radius, is_double ? fmaxl(own, 1e-15L * fabsl(value)) : own);
}

rk_analysis rk_rounding_apply(const rk_rounding *rounding, const rk_analysis *analysis)
{
    const rk_tableau *tableau = analysis->tableau;
    const long double finest = ldexpl(1, 64 - (int)analysis->pool->precision);
    long double *radii = RK_NEW(long double, rk_entry_count(tableau->stages));
    for (int k = 0; k < rk_entry_count(tableau->stages); k++) {
        const rk_scalar *entry = analysis->written.entries + k;
        if (rk_scalar_is_zero(entry))
            continue;
        const long double radius = entry_radius(rounding, tableau, k, rk_scalar_approximate(entry));
        const bool underflow = radius == 0 && tableau->entries[k].digits > -LDBL_MIN_10_EXP;
        radii[k] = radius > 0 || underflow ? fmaxl(radius, finest) : 0;
    }
    const rk_analysis wider = rk_analysis_within(
        analysis, radii, rounding->doubt > 0 ? rk_rounding_excuse(rounding, tableau) : HUGE_VALL);
    free(radii);
    return wider;
}
