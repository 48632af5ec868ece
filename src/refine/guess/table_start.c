#include "refine/guess/table_start.h"

#include "model/stability.h"
#include "support/memory.h"

enum { MAX_WISHING_STAGES = 12 };

static const double LEAST_REACH = 1e-2, FINEST_ROUNDING = 1e-28, LOOSEST_RELATION = 2e-3;
/* A residual above this, where the rounding does not explain it, calls for more than a polish. */
static const double FAULT = 1e-3;

static void sum_row(fmpq_t sum, const rk_table_model *table, int i)
{
    const int s = table->tableau->stages;
    fmpq_zero(sum);
    for (int j = 0; j < s; j++)
        fmpq_add(sum, sum, table->written + rk_index_a(s, i, j));
}

/* The residual of A and the weights alone: the nodes count as the row sums. */
static void measure_residual(fmpq_t residual, const rk_table_model *table)
{
    const int s = table->model.stages, count = table->model.system.variable_count;
    RK_MPFI_VECTOR(box, count, rk_table_model_precision(table));
    for (int v = 0; v < count; v++) {
        const int index = table->entry_of[v];
        fmpq_set(residual, table->written + index);
        if (rk_index_is_node(s, index))
            sum_row(residual, table, index % s);
        rk_mpfi_set_fmpq(box + v, residual);
    }
    MPFR_DECL_INIT(bound, 8);
    rk_model_residual(bound, &table->model, box, false);
    if (!(mpfr_cmp_si(bound, 1) < 0))
        mpfr_set_si(bound, 1, MPFR_RNDN);
    rk_fmpq_set_mpfr(residual, bound);
}

static bool is_remarkable(const fmpq_t fraction, const fmpq_t slack)
{
    RK_FMPQ(chance);
    const bool checked = fmpq_get_d(slack) > pow(10, -RK_CHECKED_DIGITS);
    rk_fmpq_set_power_of_ten(chance, checked ? RK_CHECKED_ODDS : RK_UNCHECKED_ODDS);
    fmpq_mul(chance, chance, slack);
    fmpq_mul_fmpz(chance, chance, fmpq_denref(fraction));
    fmpq_mul_fmpz(chance, chance, fmpq_denref(fraction));
    return fmpq_cmp_ui(chance, 1) < 0;
}

/* A table of fractions alone that misses its conditions has fractions that only approximate. */
static void decide_firmness(rk_start_value *value, const rk_table_model *table,
                            const rk_entry *entry, bool is_short)
{
    if (entry->kind == RK_ENTRY_EXACT) {
        value->firm = rk_entry_is_rational(entry) &&
                      (rk_tableau_has_kind(table->tableau, RK_ENTRY_DECIMAL) ||
                       table->has_intervals || is_remarkable(&value->value, &value->slack));
        if (value->firm || !rk_entry_is_rational(entry))
            return;
    }
    RK_FMPQ(lo);
    RK_FMPQ(hi);
    RK_FMPQ(fraction);
    fmpq_sub(lo, &value->value, &value->slack);
    fmpq_add(hi, &value->value, &value->slack);
    fmpq_simplest_between(fraction, lo, hi);
    value->firm = is_short;
    if (!value->firm && is_remarkable(fraction, &value->slack)) {
        value->firm = true;
        fmpq_set(&value->value, fraction);
    }
}

/* A node that was left out, or is far from its row sum, starts as that sum. Returns whether so. */
static bool replace_node(rk_start_value *value, const rk_table_model *table, int i,
                         const fmpq_t rounding)
{
    const int s = table->tableau->stages;
    RK_FMPQ(sum);
    RK_FMPQ(gap);
    RK_FMPQ(room);
    sum_row(sum, table, i);
    fmpq_sub(gap, sum, &value->value);
    fmpq_abs(gap, gap);
    fmpq_mul_si(room, rounding, 4L * s);
    fmpq_add(room, room, table->radii + rk_index_c(s, i));
    const bool replaced = !table->tableau->has_nodes || fmpq_cmp(gap, room) > 0;
    if (replaced) {
        fmpq_set(&value->value, sum);
        fmpq_mul_si(&value->slack, rounding, (s + 1) / 2);
    }
    return replaced;
}

/* Sets `rounding` to the largest radius of an entry, or to the residual where that is larger. */
static void judge_accuracy(rk_table_start *guess, fmpq_t rounding, const rk_table_model *table,
                           const fmpq_t residual)
{
    const int s = table->model.stages;
    for (int index = 0; index < rk_entry_count(s); index++)
        if (!rk_index_is_node(s, index) && fmpq_cmp(table->radii + index, rounding) > 0)
            fmpq_set(rounding, table->radii + index);
    guess->faulty = fmpq_get_d(residual) > fmax(FAULT, 4 * s * fmpq_get_d(rounding));
    if (fmpq_cmp(residual, rounding) > 0)
        fmpq_set(rounding, residual);
    guess->rounding = rk_fmpq_get_double(rounding);
    const double scale = fmax(guess->rounding, FINEST_ROUNDING);
    guess->start.tolerance = fmin(4 * s * scale, LOOSEST_RELATION);
    guess->start.leeway = 16 * s * scale;
    guess->start.reach = fmin(fmax(LEAST_REACH, 16 * scale), 1);
    guess->start.insist = guess->start.loose = true;
}

/* The two highest coefficients of P (Theorem V5), up to sign. An L-stable scheme has them zero. */
static void wish_for_damping(rk_node *highest, rk_model *model)
{
    const int s = model->stages;
    rk_node matrix[MAX_WISHING_STAGES * MAX_WISHING_STAGES], numerator[MAX_WISHING_STAGES + 1];
    for (int k = 0; k < s * s; k++)
        matrix[k] = rk_system_sub(&model->system, model->a[k], model->b[k % s]);
    rk_characteristic_nodes(numerator, &model->system, matrix, s, s);
    highest[0] = numerator[s];
    highest[1] = numerator[s - 1];
}

/* Only an implicit scheme can be L-stable, symplectic or symmetric. */
static void make_wishes(rk_table_start *guess, rk_table_model *table)
{
    rk_model *model = &table->model;
    rk_system *system = &model->system;
    const int s = model->stages;
    bool implicit = false;
    for (int k = 0; k < s * s; k++)
        implicit |= k % s >= k / s && !rk_system_is_zero(system, model->a[k]);
    if (!implicit || s > MAX_WISHING_STAGES)
        return;
    rk_node *wishes = guess->wishes = RK_NEW(rk_node, 2 * s * s + 2);
    wish_for_damping(wishes, model);
    int count = 2;
    for (int i = 0; i < s; i++)
        for (int j = 0; j < s; j++) {
            const rk_node excess = rk_system_sub(system, model->a[i * s + j], model->b[j]);
            if (2 * (i * s + j) < s * s)
                wishes[count++] = rk_system_add(system, excess, model->a[s * s - 1 - i * s - j]);
            if (j <= i)
                wishes[count++] =
                    rk_system_add(system, rk_system_mul(system, model->b[i], excess),
                                  rk_system_mul(system, model->b[j], model->a[j * s + i]));
        }
    guess->start.wishes = wishes;
    guess->start.wish_count = count;
}

void rk_table_start_init(rk_table_start *guess, rk_table_model *table)
{
    *guess = (rk_table_start){0};
    rk_start_init(&guess->start, table->model.system.variable_count);
    const int s = table->model.stages;
    RK_FMPQ(residual);
    RK_FMPQ(rounding);
    measure_residual(residual, table);
    judge_accuracy(guess, rounding, table, residual);
    for (int v = 0; v < guess->start.count; v++) {
        const int index = table->entry_of[v];
        const rk_entry *entry = &table->tableau->entries[index];
        rk_start_value *value = &guess->start.values[v];
        const bool own =
            entry->kind == RK_ENTRY_INTERVAL || fmpq_cmp(table->radii + index, residual) > 0;
        fmpq_set(&value->value, table->written + index);
        fmpq_set(&value->slack, own ? table->radii + index : residual);
        const rk_entry sum = {.kind = RK_ENTRY_INTERVAL};
        const bool replaced =
            rk_index_is_node(s, index) && replace_node(value, table, index % s, rounding);
        decide_firmness(value, table, replaced ? &sum : entry, !replaced && table->is_short[index]);
    }
    make_wishes(guess, table);
}

void rk_table_start_clear(rk_table_start *guess)
{
    rk_start_clear(&guess->start);
    free(guess->wishes);
}
