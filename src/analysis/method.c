#include "analysis/method.h"

enum { SPARE_BITS = 128, IRRATIONAL_BITS = 128 };

static long bits_of_entry(const rk_entry *entry)
{
    if (entry->kind == RK_ENTRY_INTERVAL)
        return (long)fmpq_height_bits(entry->lo);
    if (entry->kind == RK_ENTRY_COLLOCATION || !rk_element_is_rational(entry->value))
        return IRRATIONAL_BITS;
    return (long)fmpz_bits(fmpq_poly_denref(entry->value));
}

mpfr_prec_t rk_method_precision(const rk_tableau *tableau)
{
    /* Radii are long doubles, which must hold the square of the last bit. */
    const long most = -LDBL_MIN_EXP / 3;
    long bits = 0;
    for (int k = 0; k < rk_entry_count(tableau->stages); k++) {
        const long needed = bits_of_entry(tableau->entries + k);
        bits = needed > bits ? needed : bits;
    }
    return bits + SPARE_BITS < most ? bits + SPARE_BITS : most;
}

rk_method rk_method_read(rk_pool *pool, const rk_tableau *tableau)
{
    const int count = rk_entry_count(tableau->stages);
    const rk_method method = {pool, tableau->stages, tableau->has_nodes, tableau->has_embedded,
                              rk_scalars(pool, count)};
    mpfi_ptr ranges = NULL;
    for (int k = 0; k < count; k++) {
        const rk_entry *entry = tableau->entries + k;
        if (entry->kind == RK_ENTRY_EXACT || entry->kind == RK_ENTRY_DECIMAL) {
            rk_scalar_set_element(method.entries + k, entry->value);
            continue;
        }
        if (!ranges) {
            ranges = rk_mpfi_vector_new(count, pool->precision);
            rk_tableau_enclose(ranges, tableau);
        }
        rk_scalar_set_range(method.entries + k, ranges + k);
    }
    if (ranges)
        rk_mpfi_vector_free(ranges, count);
    return method;
}

rk_method rk_method_copy(const rk_method *method)
{
    rk_method copy = *method;
    copy.entries = rk_scalars_copy(method->entries, rk_entry_count(method->stages));
    return copy;
}

bool rk_method_is_exact(const rk_method *method)
{
    const int s = method->stages;
    return rk_scalars_are_exact(method->entries, s * (s + 1)) &&
           rk_scalars_are_exact(rk_method_weights(method, RK_ROW_EMBEDDED), s);
}

bool rk_method_is_triangular(const rk_method *method, int offset)
{
    for (int i = 0; i < method->stages; i++)
        for (int j = i + offset; j < method->stages; j++)
            if (!rk_scalar_is_zero(rk_method_a(method, i, j)))
                return false;
    return true;
}

bool rk_method_ends_with_b(const rk_method *method)
{
    for (int j = 0; j < method->stages; j++)
        if (!rk_scalar_may_equal(rk_method_a(method, method->stages - 1, j),
                                 rk_method_weights(method, RK_ROW_B) + j))
            return false;
    return true;
}

rk_scalar *rk_method_nodes(const rk_method *method)
{
    rk_scalar *nodes = rk_scalars(method->pool, method->stages);
    for (int i = 0; i < method->stages; i++)
        rk_scalar_sum(nodes + i, rk_method_a(method, i, 0), method->stages);
    return nodes;
}

rk_line rk_method_line(const rk_method *method, int number)
{
    const int s = method->stages;
    return number < s ? (rk_line){rk_index_a(s, number, 0), rk_index_c(s, number)}
                      : (rk_line){rk_index_weights(s, (rk_row)(number - s)), -1};
}

/* What the line's entries lack of their sum. */
static void line_defect(rk_scalar *defect, const rk_method *method, rk_line line)
{
    if (line.node < 0)
        rk_scalar_set_si(defect, 1);
    else
        rk_scalar_set(defect, method->entries + line.node);
    for (int j = 0; j < method->stages; j++)
        rk_scalar_sub(defect, defect, method->entries + line.first + j);
}

int rk_method_faulty_lines(rk_line *lines, const rk_method *method)
{
    const int s = method->stages, mark = rk_pool_mark(method->pool);
    rk_scalar *defect = rk_scalars(method->pool, 1);
    int count = 0;
    for (int number = method->has_nodes ? 0 : s; number < s + rk_method_rows(method); number++) {
        line_defect(defect, method, rk_method_line(method, number));
        if (rk_scalar_may_be_zero(defect))
            continue;
        if (lines)
            lines[count] = rk_method_line(method, number);
        count++;
    }
    rk_pool_release(method->pool, mark);
    return count;
}
