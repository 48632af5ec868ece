/* A tableau's entries as intervals. */
#include "support/environment.h"
#include "support/memory.h"
#include "tableau/tableau.h"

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
    RK_MPFI_VECTOR(enclosures, count, DBL_MANT_DIG);
    rk_tableau_enclose(enclosures, tableau);
    for (int k = 0; k < count; k++)
        entries[k] = rk_mpfi_get_interval(enclosures + k);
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
    return rk_entry_is_rational(entry);
}

static rk_interval enclose_entry(const rk_tableau *tableau, int index)
{
    const rk_entry *entry = tableau->entries + index;
    const bool alone = entry->kind != RK_ENTRY_COLLOCATION;
    const int count = alone ? 1 : rk_entry_count(tableau->stages);
    RK_MPFI_VECTOR(enclosures, count, DBL_MANT_DIG);
    if (entry->kind == RK_ENTRY_INTERVAL)
        rk_mpfi_set_range(enclosures, entry->lo, entry->hi);
    else if (alone)
        rk_field_enclose(enclosures, entry->value, &tableau->field);
    else
        rk_collocation_enclose(enclosures, tableau);
    return rk_mpfi_get_interval(enclosures + (alone ? 0 : index));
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
    RK_GUARD_ENVIRONMENT;
    const rk_interval bounds = enclose_entry(tableau, index);
    *lo = bounds.lo;
    *hi = bounds.hi;
    return RK_OK;
}
