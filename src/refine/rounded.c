/* What a rounded table means: its structure, its accuracy, and which entries are exact. */
#include "refine/refine.h"

#include "existence/check/routes.h"
#include "interval/decimal.h"
#include "model/properties.h"
#include "support/memory.h"
#include "trees/forest.h"

enum { SPARE_DIGITS = 60, MAX_WISHING_STAGES = 12 };

/* An entry is taken as exact where chance would make it so short less than once in 10^odds. The
 * chart refutes a wrong guess in a table of up to CHECKED_DIGITS, so there the odds may be low. */
enum { CHECKED_DIGITS = 22, CHECKED_ODDS = 3, UNCHECKED_ODDS = 10 };

static const double LEAST_REACH = 1e-2, FINEST_ROUNDING = 1e-28, LOOSEST_RELATION = 2e-3;
/* A residual above this, where the rounding does not explain it, calls for more than a polish. */
static const double FAULT = 1e-3;

double rk_rounded_size(const rk_tableau *tableau, int order)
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
    mpfi_ptr values = rk_mpfi_vector_new(system->constraint_count + 1, precision);
    mpfi_ptr divisor = values + system->constraint_count;
    rk_node *nodes = rk_graph_constraint_nodes(system);
    rk_graph_enclose_some(values, system, nodes, system->constraint_count, box);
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
    free(nodes);
    rk_mpfi_vector_free(values, system->constraint_count + 1);
}

typedef struct {
    rk_rounded *rounded;
    const rk_tableau *tableau;
    fmpq *radii;   /* how far each entry may be from the number that it stands for */
    int *entry_of; /* each variable's first */
    int longest;   /* the digits of a decimal */
    int finest_place;
    bool has_intervals;
} reader;

static int fraction_digits(const fmpq_t value)
{
    return (int)(fmpz_sizeinbase(fmpq_numref(value), 10) + fmpz_sizeinbase(fmpq_denref(value), 10));
}

static void count_digits(reader *state)
{
    int most = 0;
    for (int index = 0; index < rk_entry_count(state->tableau->stages); index++) {
        const rk_entry *entry = &state->tableau->entries[index];
        int digits = 0;
        if (entry->kind == RK_ENTRY_DECIMAL) {
            digits = entry->digits;
            state->longest = FLINT_MAX(state->longest, digits);
            state->finest_place = FLINT_MIN(state->finest_place, entry->place);
        } else if (entry->kind == RK_ENTRY_INTERVAL) {
            digits = (int)fmpz_sizeinbase(fmpq_denref(entry->lo), 10);
            digits = FLINT_MAX(digits, (int)fmpz_sizeinbase(fmpq_denref(entry->hi), 10));
        } else if (rk_element_is_rational(entry->value)) {
            digits = fraction_digits(state->rounded->written + index);
        }
        most = FLINT_MAX(most, digits);
    }
    state->rounded->digits = FLINT_MIN(most, RK_MAX_DIGITS);
}

static bool is_rational(const rk_entry *entry)
{
    return entry->kind <= RK_ENTRY_DECIMAL && rk_element_is_rational(entry->value);
}

static bool is_short_decimal(const reader *state, const rk_entry *entry)
{
    const int odds = state->longest > CHECKED_DIGITS ? UNCHECKED_ODDS : CHECKED_ODDS;
    return entry->kind == RK_ENTRY_DECIMAL && entry->digits < state->longest - odds &&
           entry->place > state->finest_place + odds;
}

static void read_entries(reader *state)
{
    const rk_tableau *tableau = state->tableau;
    const int count = rk_entry_count(tableau->stages);
    fmpq *written = state->rounded->written;
    for (int index = 0; index < count; index++)
        if (is_rational(&tableau->entries[index]))
            fmpq_poly_get_coeff_fmpq(written + index, tableau->entries[index].value, 0);
    count_digits(state);
    mpfi_ptr values =
        rk_mpfi_vector_new(count, rk_bits_for_digits(state->rounded->digits + SPARE_DIGITS));
    rk_tableau_enclose(values, tableau);
    for (int index = 0; index < count; index++) {
        const rk_entry *entry = &tableau->entries[index];
        fmpq *radius = state->radii + index;
        if (entry->kind == RK_ENTRY_INTERVAL) {
            fmpq_sub(radius, entry->hi, entry->lo);
            fmpq_div_2exp(radius, radius, 1);
            fmpq_add(written + index, entry->lo, radius);
        } else if (!is_rational(entry)) {
            rk_fmpq_set_mpfr(written + index, &values[index].left);
        } else if (entry->kind == RK_ENTRY_DECIMAL && !fmpq_is_zero(written + index)) {
            const int missing = is_short_decimal(state, entry) ? state->longest - entry->digits : 0;
            rk_fmpq_set_power_of_ten(radius, entry->place - missing);
            fmpq_div_2exp(radius, radius, 1);
        }
    }
    rk_mpfi_vector_free(values, count);
}

static bool may_be_equal(const reader *state, int first, int second)
{
    fmpq_t gap, room;
    fmpq_init(gap);
    fmpq_init(room);
    fmpq_sub(gap, state->rounded->written + first, state->rounded->written + second);
    fmpq_abs(gap, gap);
    fmpq_add(room, state->radii + first, state->radii + second);
    const bool equal = fmpq_is_zero(gap) || fmpq_cmp(gap, room) < 0;
    fmpq_clear(gap);
    fmpq_clear(room);
    return equal && rk_entry_is_zero(&state->tableau->entries[first]) ==
                        rk_entry_is_zero(&state->tableau->entries[second]);
}

/* A table with intervals bounds its variables, and its fractions are meant as they stand. */
static rk_node new_variable(reader *state, int index)
{
    rk_system *system = &state->rounded->model.system;
    state->entry_of[system->variable_count] = index;
    const rk_entry *entry = &state->tableau->entries[index];
    const fmpq *written = state->rounded->written + index;
    const int s = state->tableau->stages;
    const bool bounded = state->has_intervals && (index / s != s + 1 || state->tableau->has_nodes);
    if (bounded && entry->kind == RK_ENTRY_INTERVAL)
        return rk_system_variable(system, "", entry->lo, entry->hi);
    const bool fixed = bounded && entry->kind == RK_ENTRY_EXACT && is_rational(entry);
    return rk_system_variable(system, "", fixed ? written : NULL, fixed ? written : NULL);
}

static void declare(rk_node *node, reader *state, int index)
{
    if (rk_entry_is_zero(&state->tableau->entries[index]))
        state->rounded->zeros++;
    else
        *node = new_variable(state, index);
}

/* Nodes come first, so that they generate the number field. */
static void declare_nodes(reader *state)
{
    const int s = state->tableau->stages;
    for (int i = 0; i < s; i++)
        for (int j = 0; j < s; j++)
            if (!rk_entry_is_zero(&state->tableau->entries[rk_index_a(s, i, j)])) {
                state->rounded->model.c[i] = new_variable(state, rk_index_c(s, i));
                break;
            }
}

static void declare_matrix(reader *state)
{
    rk_rounded *rounded = state->rounded;
    const int s = state->tableau->stages, last = s * s - 1;
    const int first = rk_entry_is_zero(&state->tableau->entries[0]) ? s + 1 : 0;
    rounded->equal_diagonal = first < last && !rk_entry_is_zero(&state->tableau->entries[first]);
    for (int index = first; index <= last; index += s + 1)
        rounded->equal_diagonal &= may_be_equal(state, first, index);
    for (int index = 0; index <= last; index++)
        if (rounded->equal_diagonal && index > first && index % (s + 1) == 0)
            rounded->model.a[index] = rounded->model.a[first];
        else
            declare(&rounded->model.a[index], state, index);
}

static void declare_weights(reader *state)
{
    rk_rounded *rounded = state->rounded;
    rk_model *model = &rounded->model;
    const int s = model->stages;
    rounded->stiffly_accurate = true;
    for (int j = 0; j < s; j++)
        rounded->stiffly_accurate &= may_be_equal(state, rk_index_b(s, j), rk_index_a(s, s - 1, j));
    for (int j = 0; j < s; j++) {
        if (rounded->stiffly_accurate) {
            model->b[j] = model->a[rk_index_a(s, s - 1, j)];
            rounded->zeros += rk_system_is_zero(&model->system, model->b[j]);
        } else {
            declare(&model->b[j], state, rk_index_b(s, j));
        }
    }
    for (int j = 0; j < s && model->b_embedded; j++)
        declare(&model->b_embedded[j], state, rk_index_embedded(s, j));
}

static void sum_row(fmpq_t sum, const reader *state, int i)
{
    const int s = state->tableau->stages;
    fmpq_zero(sum);
    for (int j = 0; j < s; j++)
        fmpq_add(sum, sum, state->rounded->written + rk_index_a(s, i, j));
}

/* The residual of A and the weights alone: the nodes count as the row sums. */
static void measure_residual(fmpq_t residual, const reader *state)
{
    const rk_rounded *rounded = state->rounded;
    const int s = rounded->model.stages, count = rounded->start.count;
    mpfi_ptr box = rk_mpfi_vector_new(count, rk_bits_for_digits(rounded->digits + SPARE_DIGITS));
    for (int v = 0; v < count; v++) {
        const int index = state->entry_of[v];
        fmpq_set(residual, rounded->written + index);
        if (index / s == s + 1)
            sum_row(residual, state, index % s);
        rk_mpfi_set_fmpq(box + v, residual);
    }
    MPFR_DECL_INIT(bound, 8);
    rk_model_residual(bound, &rounded->model, box, false);
    if (!(mpfr_cmp_si(bound, 1) < 0))
        mpfr_set_si(bound, 1, MPFR_RNDN);
    rk_fmpq_set_mpfr(residual, bound);
    rk_mpfi_vector_free(box, count);
}

static bool is_remarkable(const fmpq_t fraction, const fmpq_t slack)
{
    fmpq_t chance;
    fmpq_init(chance);
    const bool checked = fmpq_get_d(slack) > pow(10, -CHECKED_DIGITS);
    rk_fmpq_set_power_of_ten(chance, checked ? CHECKED_ODDS : UNCHECKED_ODDS);
    fmpq_mul(chance, chance, slack);
    fmpq_mul_fmpz(chance, chance, fmpq_denref(fraction));
    fmpq_mul_fmpz(chance, chance, fmpq_denref(fraction));
    const bool remarkable = fmpq_cmp_ui(chance, 1) < 0;
    fmpq_clear(chance);
    return remarkable;
}

/* A table of fractions alone that misses its conditions has fractions that only approximate. */
static void decide_firmness(rk_start_value *value, const reader *state, const rk_entry *entry)
{
    if (entry->kind == RK_ENTRY_EXACT) {
        value->firm = is_rational(entry) && (state->longest > 0 || state->has_intervals ||
                                             is_remarkable(&value->value, &value->slack));
        if (value->firm || !is_rational(entry))
            return;
    }
    fmpq_t lo, hi, fraction;
    fmpq_init(lo);
    fmpq_init(hi);
    fmpq_init(fraction);
    fmpq_sub(lo, &value->value, &value->slack);
    fmpq_add(hi, &value->value, &value->slack);
    fmpq_simplest_between(fraction, lo, hi);
    value->firm = is_short_decimal(state, entry);
    if (!value->firm && is_remarkable(fraction, &value->slack)) {
        value->firm = true;
        fmpq_set(&value->value, fraction);
    }
    fmpq_clear(lo);
    fmpq_clear(hi);
    fmpq_clear(fraction);
}

/* A node that was left out, or is far from its row sum, starts as that sum. Returns whether so. */
static bool replace_node(rk_start_value *value, const reader *state, int i, const fmpq_t rounding)
{
    const int s = state->tableau->stages;
    fmpq_t sum, gap, room;
    fmpq_init(sum);
    fmpq_init(gap);
    fmpq_init(room);
    sum_row(sum, state, i);
    fmpq_sub(gap, sum, &value->value);
    fmpq_abs(gap, gap);
    fmpq_mul_si(room, rounding, 4L * s);
    fmpq_add(room, room, state->radii + rk_index_c(s, i));
    const bool replaced = !state->tableau->has_nodes || fmpq_cmp(gap, room) > 0;
    if (replaced) {
        fmpq_set(&value->value, sum);
        fmpq_mul_si(&value->slack, rounding, (s + 1) / 2);
    }
    fmpq_clear(sum);
    fmpq_clear(gap);
    fmpq_clear(room);
    return replaced;
}

/* Sets `rounding` to the largest radius of an entry, or to the residual where that is larger. */
static void judge_accuracy(fmpq_t rounding, const reader *state, const fmpq_t residual)
{
    rk_rounded *rounded = state->rounded;
    const int s = rounded->model.stages;
    for (int index = 0; index < rk_entry_count(s); index++)
        if (index / s != s + 1 && fmpq_cmp(state->radii + index, rounding) > 0)
            fmpq_set(rounding, state->radii + index);
    rounded->faulty = fmpq_get_d(residual) > fmax(FAULT, 4 * s * fmpq_get_d(rounding));
    if (fmpq_cmp(residual, rounding) > 0)
        fmpq_set(rounding, residual);
    rounded->rounding = rk_fmpq_get_double(rounding);
    const double scale = fmax(rounded->rounding, FINEST_ROUNDING);
    rounded->start.tolerance = fmin(4 * s * scale, LOOSEST_RELATION);
    rounded->start.leeway = 16 * s * scale;
    rounded->start.reach = fmin(fmax(LEAST_REACH, 16 * scale), 1);
    rounded->start.insist = rounded->start.loose = true;
}

static void fill_start(reader *state)
{
    rk_rounded *rounded = state->rounded;
    const int s = rounded->model.stages;
    fmpq_t residual, rounding;
    fmpq_init(residual);
    fmpq_init(rounding);
    measure_residual(residual, state);
    judge_accuracy(rounding, state, residual);
    for (int v = 0; v < rounded->start.count; v++) {
        const int index = state->entry_of[v];
        const rk_entry *entry = &state->tableau->entries[index];
        rk_start_value *value = &rounded->start.values[v];
        const bool own =
            entry->kind == RK_ENTRY_INTERVAL || fmpq_cmp(state->radii + index, residual) > 0;
        fmpq_set(&value->value, rounded->written + index);
        fmpq_set(&value->slack, own ? state->radii + index : residual);
        const rk_entry sum = {.kind = RK_ENTRY_INTERVAL};
        const bool replaced = index / s == s + 1 && replace_node(value, state, index % s, rounding);
        decide_firmness(value, state, replaced ? &sum : entry);
    }
    fmpq_clear(residual);
    fmpq_clear(rounding);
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
static void make_wishes(rk_rounded *rounded)
{
    rk_model *model = &rounded->model;
    rk_system *system = &model->system;
    const int s = model->stages;
    bool implicit = false;
    for (int k = 0; k < s * s; k++)
        implicit |= k % s >= k / s && !rk_system_is_zero(system, model->a[k]);
    if (!implicit || s > MAX_WISHING_STAGES)
        return;
    rk_node *wishes = rounded->wishes = RK_NEW(rk_node, 2 * s * s + 2);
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
    rounded->start.wishes = wishes;
    rounded->start.wish_count = count;
}

void rk_rounded_init(rk_rounded *rounded, const rk_tableau *tableau, int order, int embedded_order)
{
    const int count = rk_entry_count(tableau->stages);
    *rounded = (rk_rounded){.written = _fmpq_vec_init(count)};
    reader state = {.rounded = rounded,
                    .tableau = tableau,
                    .has_intervals = rk_tableau_has_kind(tableau, RK_ENTRY_INTERVAL),
                    .radii = _fmpq_vec_init(count),
                    .entry_of = RK_NEW(int, count)};
    read_entries(&state);
    rk_model_init(&rounded->model, tableau->stages, tableau->has_embedded);
    declare_nodes(&state);
    declare_matrix(&state);
    declare_weights(&state);
    rk_model_require_order(&rounded->model, order, embedded_order);
    rk_start_init(&rounded->start, rounded->model.system.variable_count);
    fill_start(&state);
    make_wishes(rounded);
    _fmpq_vec_clear(state.radii, count);
    free(state.entry_of);
}

void rk_rounded_clear(rk_rounded *rounded)
{
    _fmpq_vec_clear(rounded->written, rk_entry_count(rounded->model.stages));
    rk_start_clear(&rounded->start);
    rk_model_clear(&rounded->model);
    free(rounded->wishes);
}
