#include "refine/table_model.h"

#include "diagnose/rounding.h"
#include "support/memory.h"
#include "system/evaluate.h"

enum { SPARE_DIGITS = 60 };

double rk_table_model_size(const rk_tableau *tableau, int order)
{
    const int s = tableau->stages;
    int entries = 0;
    for (int index = 0; index < s * s; index++)
        entries += !rk_entry_is_zero(&tableau->entries[index]);
    rk_forest forest;
    rk_forest_init(&forest, order);
    const double size = 2.0 * entries * forest.first[order] + 3.0 * s * forest.count;
    rk_forest_clear(&forest);
    return size;
}

void rk_model_residual(mpfr_ptr bound, const rk_model *model, mpfi_srcptr box, bool relative)
{
    const rk_system *system = &model->system;
    const mpfr_prec_t precision = system->variable_count ? mpfi_get_prec(box) : DBL_MANT_DIG;
    RK_MPFI_VECTOR(values, system->constraint_count + 1, precision);
    mpfi_ptr divisor = values + system->constraint_count;
    RK_SCOPED rk_node *nodes = rk_system_constraint_nodes(system);
    rk_system_enclose(values, system, nodes, system->constraint_count, box);
    mpfr_set_zero(bound, 1);
    for (int k = 0; k < system->constraint_count; k++) {
        const rk_term term = system->terms[nodes[k]];
        if (relative && term.kind == RK_TERM_CONSTANT) {
            /* The table's zeros make phi vanish, however small 1/gamma is. */
            mpfi_set_si(values + k, 1);
        } else if (relative && term.kind == RK_TERM_SUB &&
                   rk_system_constant_value(system, term.right)) {
            rk_mpfi_set_fmpq(divisor, rk_system_constant_value(system, term.right));
            mpfi_div(values + k, values + k, divisor);
        }
        mpfi_abs(values + k, values + k);
        if (mpfi_nan_p(values + k))
            mpfr_set_inf(bound, 1);
        mpfr_max(bound, bound, &values[k].right, MPFR_RNDU);
    }
}

static int digits_of(const fmpz_t value)
{
    return (int)fmpz_sizeinbase(value, 10);
}

static int length_of(const rk_entry *entry)
{
    if (entry->kind == RK_ENTRY_DECIMAL)
        return entry->digits;
    if (entry->kind == RK_ENTRY_INTERVAL)
        return FLINT_MAX(digits_of(fmpq_denref(entry->lo)), digits_of(fmpq_denref(entry->hi)));
    if (fmpq_poly_length(entry->value) != 1)
        return 2;
    return digits_of(fmpq_poly_numref(entry->value)) + digits_of(fmpq_poly_denref(entry->value));
}

mpfr_prec_t rk_table_model_precision(const rk_table_model *table)
{
    return rk_bits_for_digits(table->digits + SPARE_DIGITS);
}

static void read_entries(rk_table_model *table)
{
    const rk_tableau *tableau = table->tableau;
    const rk_rounding rounding = rk_rounding_of(tableau);
    const int odds = rounding.digits > RK_CHECKED_DIGITS ? RK_UNCHECKED_ODDS : RK_CHECKED_ODDS;
    const int count = rk_entry_count(tableau->stages);
    for (int index = 0; index < count; index++)
        table->digits = FLINT_MAX(table->digits, length_of(tableau->entries + index));
    table->digits = FLINT_MIN(table->digits, RK_MAX_DIGITS);
    RK_MPFI_VECTOR(values, count, rk_table_model_precision(table));
    rk_tableau_enclose(values, tableau);
    for (int index = 0; index < count; index++) {
        const rk_entry *entry = &tableau->entries[index];
        fmpq *written = table->written + index, *radius = table->radii + index;
        if (entry->kind == RK_ENTRY_INTERVAL) {
            fmpq_sub(radius, entry->hi, entry->lo);
            fmpq_div_2exp(radius, radius, 1);
            fmpq_add(written, entry->lo, radius);
        } else if (rk_entry_is_rational(entry))
            fmpq_poly_get_coeff_fmpq(written, entry->value, 0);
        else
            rk_fmpq_set_mpfr(written, &values[index].left);
        if (entry->kind == RK_ENTRY_DECIMAL && !fmpq_is_zero(written)) {
            const int zeros = rk_rounding_dropped_zeros(
                &rounding, entry, mpfr_get_ld(&values[index].left, MPFR_RNDA));
            table->is_short[index] = zeros > odds;
            const bool padded = zeros > odds || !rk_rounding_may_cut(&rounding, entry);
            rk_fmpq_set_power_of_ten(radius, entry->place - (padded ? zeros : 0));
            fmpq_div_2exp(radius, radius, 1);
        }
    }
}

static bool may_be_equal(const rk_table_model *table, int first, int second)
{
    const rk_entry *x = &table->tableau->entries[first], *y = &table->tableau->entries[second];
    if (table->as_written && rk_entry_has_value(x) && rk_entry_has_value(y))
        return fmpq_poly_equal(x->value, y->value);
    RK_FMPQ(gap);
    RK_FMPQ(room);
    fmpq_sub(gap, table->written + first, table->written + second);
    fmpq_abs(gap, gap);
    fmpq_add(room, table->radii + first, table->radii + second);
    const bool equal = fmpq_is_zero(gap) || fmpq_cmp(gap, room) < 0;
    return equal && rk_entry_is_zero(x) == rk_entry_is_zero(y);
}

/* A table with intervals bounds its variables, and its fractions are meant as they stand. */
static rk_node new_variable(rk_table_model *table, int index)
{
    rk_system *system = &table->model.system;
    table->entry_of[system->variable_count] = index;
    const rk_entry *entry = &table->tableau->entries[index];
    const fmpq *written = table->written + index;
    const int s = table->tableau->stages;
    const bool bounded =
        table->has_intervals && (!rk_index_is_node(s, index) || table->tableau->has_nodes);
    if (bounded && entry->kind == RK_ENTRY_INTERVAL)
        return rk_system_variable(system, "", entry->lo, entry->hi);
    const bool fixed = bounded && entry->kind == RK_ENTRY_EXACT && rk_entry_is_rational(entry);
    return rk_system_variable(system, "", fixed ? written : NULL, fixed ? written : NULL);
}

static void declare(rk_node *node, rk_table_model *table, int index)
{
    if (rk_entry_is_zero(&table->tableau->entries[index]))
        table->zeros++;
    else
        *node = new_variable(table, index);
}

/* Nodes come first, so that they generate the number field. */
static void declare_nodes(rk_table_model *table)
{
    const int s = table->tableau->stages;
    for (int i = 0; i < s; i++)
        for (int j = 0; j < s; j++)
            if (!rk_entry_is_zero(&table->tableau->entries[rk_index_a(s, i, j)])) {
                table->model.c[i] = new_variable(table, rk_index_c(s, i));
                break;
            }
}

static void declare_matrix(rk_table_model *table)
{
    const int s = table->tableau->stages, last = s * s - 1;
    const int first = rk_entry_is_zero(&table->tableau->entries[0]) ? s + 1 : 0;
    table->equal_diagonal = first < last && !rk_entry_is_zero(&table->tableau->entries[first]);
    for (int index = first; index <= last; index += s + 1)
        table->equal_diagonal &= may_be_equal(table, first, index);
    for (int index = 0; index <= last; index++)
        if (table->equal_diagonal && index > first && index % (s + 1) == 0)
            table->model.a[index] = table->model.a[first];
        else
            declare(&table->model.a[index], table, index);
}

static void declare_weights(rk_table_model *table)
{
    rk_model *model = &table->model;
    const int s = model->stages;
    table->stiffly_accurate = true;
    for (int j = 0; j < s; j++)
        table->stiffly_accurate &= may_be_equal(table, rk_index_b(s, j), rk_index_a(s, s - 1, j));
    for (int j = 0; j < s; j++) {
        if (table->stiffly_accurate) {
            model->b[j] = model->a[rk_index_a(s, s - 1, j)];
            table->zeros += rk_system_is_zero(&model->system, model->b[j]);
        } else {
            declare(&model->b[j], table, rk_index_b(s, j));
        }
    }
    for (int j = 0; j < s && model->b_embedded; j++)
        declare(&model->b_embedded[j], table, rk_index_embedded(s, j));
}

void rk_table_model_init(rk_table_model *table, const rk_tableau *tableau, int order,
                         int embedded_order, bool as_written)
{
    const int count = rk_entry_count(tableau->stages);
    *table = (rk_table_model){.tableau = tableau,
                              .as_written = as_written,
                              .entry_of = RK_NEW(int, count),
                              .is_short = RK_NEW(bool, count),
                              .written = _fmpq_vec_init(count),
                              .radii = _fmpq_vec_init(count),
                              .has_intervals = rk_tableau_has_kind(tableau, RK_ENTRY_INTERVAL)};
    read_entries(table);
    rk_model_init(&table->model, tableau->stages, tableau->has_embedded);
    declare_nodes(table);
    declare_matrix(table);
    declare_weights(table);
    rk_model_require_order(&table->model, order, embedded_order);
}

void rk_table_model_clear(rk_table_model *table)
{
    _fmpq_vec_clear(table->written, rk_entry_count(table->model.stages));
    _fmpq_vec_clear(table->radii, rk_entry_count(table->model.stages));
    rk_model_clear(&table->model);
    free(table->entry_of);
    free(table->is_short);
}
