/* A tableau's entries as intervals, and as rounded numbers. */
#include "interval/decimal.h"
#include "support/environment.h"
#include "support/memory.h"
#include "tableau/entries.h"

enum { MOST_DOUBLINGS = 3 };

void rk_tableau_enclose(mpfi_ptr entries, const rk_tableau *tableau)
{
    const int count = rk_entry_count(tableau->stages);
    /* These borrow the coefficients, and only read them. */
    fmpq_poly_struct *values = RK_NEW(fmpq_poly_struct, count);
    for (int k = 0; k < count; k++)
        values[k] = *tableau->entries[k].value;
    rk_field_enclose_vector(entries, values, count, &tableau->field);
    free(values);
    for (int k = 0; k < count; k++)
        if (tableau->entries[k].kind == RK_ENTRY_INTERVAL)
            rk_mpfi_set_range(entries + k, tableau->entries[k].lo, tableau->entries[k].hi);
    if (tableau->entries[0].kind == RK_ENTRY_COLLOCATION)
        rk_collocation_enclose(entries, tableau);
}

void rk_tableau_enclose_doubles(rk_interval *entries, const rk_tableau *tableau)
{
    const int count = rk_entry_count(tableau->stages);
    mpfi_ptr enclosures = rk_mpfi_vector_new(count, DBL_MANT_DIG);
    rk_tableau_enclose(enclosures, tableau);
    for (int k = 0; k < count; k++)
        entries[k] = rk_mpfi_get_interval(enclosures + k);
    rk_mpfi_vector_free(enclosures, count);
}

bool rk_entry_range(fmpq *ends, const rk_entry *entry)
{
    if (entry->kind == RK_ENTRY_INTERVAL) {
        fmpq_set(ends, entry->lo);
        fmpq_set(ends + 1, entry->hi);
        return true;
    }
    fmpq_poly_get_coeff_fmpq(ends, entry->value, 0);
    fmpq_set(ends + 1, ends);
    return rk_entry_has_value(entry) && rk_element_is_rational(entry->value);
}

static rk_interval enclose_entry(const rk_tableau *tableau, int index)
{
    const rk_entry *entry = tableau->entries + index;
    const bool alone = entry->kind != RK_ENTRY_COLLOCATION;
    const int count = alone ? 1 : rk_entry_count(tableau->stages);
    mpfi_ptr enclosures = rk_mpfi_vector_new(count, DBL_MANT_DIG);
    if (entry->kind == RK_ENTRY_INTERVAL)
        rk_mpfi_set_range(enclosures, entry->lo, entry->hi);
    else if (alone)
        rk_field_enclose(enclosures, entry->value, &tableau->field);
    else
        rk_collocation_enclose(enclosures, tableau);
    const rk_interval result = rk_mpfi_get_interval(enclosures + (alone ? 0 : index));
    rk_mpfi_vector_free(enclosures, count);
    return result;
}

rk_status rk_tableau_entry_bounds(double *lo, double *hi, const rk_tableau *tableau,
                                  rk_tableau_part part, int i, int j)
{
    const int stages = tableau->stages;
    int index = -1;
    if (i < 0 || i >= stages)
        return RK_BAD_INPUT;
    if (part == RK_PART_A && j >= 0 && j < stages)
        index = rk_index_a(stages, i, j);
    else if (part == RK_PART_B)
        index = rk_index_b(stages, i);
    else if (part == RK_PART_C)
        index = rk_index_c(stages, i);
    else if (part == RK_PART_B_EMBEDDED && tableau->has_embedded)
        index = rk_index_embedded(stages, i);
    else
        return RK_BAD_INPUT;
    rk_environment saved;
    rk_environment_enter(&saved);
    const rk_interval bounds = enclose_entry(tableau, index);
    *lo = bounds.lo;
    *hi = bounds.hi;
    rk_environment_leave(&saved);
    return RK_OK;
}

static json_t *json_row(const rk_tableau *tableau, mpfi_srcptr enclosures, int first, int digits)
{
    json_t *row = json_array();
    fmpq *ends = _fmpq_vec_init(2);
    for (int k = first; k < first + tableau->stages; k++)
        json_array_append_new(row, rk_entry_range(ends, tableau->entries + k)
                                       ? rk_json_from_range(ends, ends + 1, digits)
                                       : rk_json_from_mpfi(enclosures + k, digits));
    _fmpq_vec_clear(ends, 2);
    return row;
}

void rk_tableau_add_json(json_t *object, const rk_tableau *tableau, int digits)
{
    const int stages = tableau->stages, count = rk_entry_count(stages);
    mpfi_ptr enclosures = rk_mpfi_vector_new(count, rk_bits_for_digits(digits));
    rk_tableau_enclose(enclosures, tableau);
    json_t *rows = json_array();
    for (int i = 0; i < stages; i++)
        json_array_append_new(rows,
                              json_row(tableau, enclosures, rk_index_a(stages, i, 0), digits));
    json_object_set_new(object, "A", rows);
    json_object_set_new(object, "b", json_row(tableau, enclosures, rk_index_b(stages, 0), digits));
    json_object_set_new(object, "c", json_row(tableau, enclosures, rk_index_c(stages, 0), digits));
    json_object_set_new(object, "b_embedded",
                        tableau->has_embedded
                            ? json_row(tableau, enclosures, rk_index_embedded(stages, 0), digits)
                            : json_array());
    rk_mpfi_vector_free(enclosures, count);
}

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
    fmpq *ends = _fmpq_vec_init(3), *exact = ends + 2;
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
    _fmpq_vec_clear(ends, 3);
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
        mpfi_ptr enclosures =
            rk_mpfi_vector_new(count, (rk_bits_for_digits(digits) + 96) << doublings);
        rk_tableau_enclose(enclosures, tableau);
        settled = true;
        for (int k = 0; k < count; k++) {
            const rk_status status =
                round_entry(result, k, tableau->entries + k, enclosures + k, digits);
            settled &= status == RK_OK;
            finite &= status != RK_BAD_INPUT;
        }
        rk_mpfi_vector_free(enclosures, count);
    }
    result->has_embedded = tableau->has_embedded;
    if (finite)
        return result;
    rk_tableau_free(result);
    return NULL;
}
