/* A tableau's entries, correctly rounded. */
#include "formats/write/sheet.h"
#include "interval/decimal.h"

enum { MOST_DOUBLINGS = 3 };

static bool round_number(fmpq_t x, int digits)
{
    if (digits > 0) {
        rk_decimal_round(x, x, digits, MPFR_RNDN);
        return true;
    }
    const double nearest = rk_fmpq_get_double(x);
    if (isfinite(nearest))
        rk_fmpq_set_double(x, nearest);
    return isfinite(nearest);
}

/* A value that rounding left alone is written short; any other keeps its trailing zeros. */
static void store_rounded(rk_tableau *result, int index, const fmpq_t value, bool unchanged,
                          int digits)
{
    int place = 0;
    if (unchanged || fmpq_is_zero(value))
        rk_decimal_terminates(&place, value);
    else
        place = (int)rk_decimal_exponent(value) - digits + 1;
    if (digits == 0 || (place == 0 && unchanged) || fmpq_is_zero(value))
        rk_tableau_set_rational(result, index, value);
    else
        rk_tableau_set_decimal(result, index, value, place);
}

/* RK_UNDECIDED where the ends of the enclosure round apart. */
static rk_status round_entry(rk_tableau *result, int index, const rk_entry *entry,
                             mpfi_srcptr enclosure, int digits)
{
    RK_FMPQ_VECTOR(ends, 3);
    fmpq *exact = ends + 2;
    const bool rational = rk_entry_range(ends, entry);
    if (rational) {
        fmpq_add(exact, ends, ends + 1);
        fmpq_div_2exp(exact, exact, 1);
    } else if (!mpfi_has_zero(enclosure)) {
        rk_mpfi_get_range(ends, ends + 1, enclosure);
    }
    for (int side = 0; side < 2 && (rational || mpfi_has_zero(enclosure)); side++)
        fmpq_set(ends + side, exact);
    rk_status status = RK_BAD_INPUT;
    if (round_number(ends, digits) && round_number(ends + 1, digits)) {
        status = fmpq_equal(ends, ends + 1) ? RK_OK : RK_UNDECIDED;
        const bool unchanged = rational && fmpq_equal(ends, exact);
        if (unchanged && digits > 0 && entry->kind == RK_ENTRY_DECIMAL && entry->digits <= digits)
            rk_tableau_set_decimal(result, index, ends, entry->place);
        else
            store_rounded(result, index, ends, unchanged, digits);
    }
    return status;
}

/* Ends that still round apart at eight times the precision are taken for a tie, which only a
 * rational entry of a collocation scheme can be. Either neighbour is then nearest. */
rk_tableau *rk_tableau_rounded(const rk_tableau *tableau, int digits)
{
    const int stages = tableau->stages, count = rk_entry_count(stages);
    rk_tableau *result = rk_tableau_new(stages);
    rk_tableau_set_name(result, tableau->name);
    result->order = tableau->order;
    result->embedded_order = tableau->embedded_order;
    bool settled = false, finite = true;
    for (int doublings = 0; !settled && finite && doublings <= MOST_DOUBLINGS; doublings++) {
        RK_MPFI_VECTOR(enclosures, count, (rk_bits_for_digits(digits) + 96) << doublings);
        rk_tableau_enclose(enclosures, tableau);
        settled = true;
        for (int k = 0; k < count; k++) {
            const rk_status status =
                round_entry(result, k, tableau->entries + k, enclosures + k, digits);
            settled &= status == RK_OK;
            finite &= status != RK_BAD_INPUT;
        }
    }
    result->has_embedded = tableau->has_embedded;
    if (finite)
        return result;
    rk_tableau_free(result);
    return NULL;
}
