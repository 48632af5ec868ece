/* On a box X with centre m, the mean value theorem gives F(x) in F(m) + J(X) (x - m), row by row.
 * A real combination of rows keeps that form, so elimination yields rows that either narrow the box
 * or, being almost constant, exclude it (Theorem E7). */
#include "existence/check/exclude.h"

#include "support/memory.h"
#include "system/evaluate.h"

enum { BITS = 192, MAX_WORK = 1 << 21, MAX_DEPTH = 160 };

/* A narrowing counts where it leaves less than this share of a width. */
static const double PROGRESS = 0.5;

typedef struct {
    const rk_system *system;
    rk_tape tape; /* the equations in use, and then every constraint */
    int rows, columns;
    mpfi_ptr slots, centre, offsets;
    mpfi_ptr values, jacobian; /* F(m) and J(X) */
    int *pivot_row;            /* of each column, or -1 */
    mpfi_t sum, product, factor;
    long work;
    rk_watch *watch;
} excluder;

static bool fails_constraint(excluder *state, mpfi_srcptr box)
{
    rk_tape_enclose(state->slots, &state->tape, box);
    for (int k = 0; k < state->system->constraint_count; k++) {
        const rk_constraint constraint = state->system->constraints[k];
        const int sign = rk_enclosure_sign(state->slots + state->tape.rows[state->rows + k]);
        if (sign != RK_SIGN_UNKNOWN && !rk_requirement_allows(constraint.requirement, sign))
            return true;
    }
    return false;
}

static bool linearise(excluder *state, mpfi_srcptr box)
{
    for (int j = 0; j < state->columns; j++) {
        mpfi_mid(&state->centre[j].left, box + j);
        mpfi_set_fr(state->centre + j, &state->centre[j].left);
        mpfi_sub(state->offsets + j, box + j, state->centre + j);
    }
    rk_tape_enclose(state->slots, &state->tape, state->centre);
    for (int i = 0; i < state->rows; i++)
        mpfi_set(state->values + i, state->slots + state->tape.rows[i]);
    return rk_tape_enclose_jacobian(state->jacobian, &state->tape, state->rows, box, state->watch);
}

static mpfi_ptr entry(const excluder *state, int row, int column)
{
    return state->jacobian + row * state->columns + column;
}

/* The entry furthest from zero among the rows and columns that are left, or -1. */
static int choose_pivot(const excluder *state, const bool *row_used)
{
    MPFR_DECL_INIT(best, 32);
    MPFR_DECL_INIT(size, 32);
    mpfr_set_zero(best, 1);
    int pivot = -1;
    for (int k = 0; k < state->rows * state->columns; k++) {
        if (row_used[k / state->columns] || state->pivot_row[k % state->columns] >= 0)
            continue;
        mpfi_mig(size, state->jacobian + k);
        if (mpfr_greater_p(size, best)) {
            mpfr_set(best, size, MPFR_RNDN);
            pivot = k;
        }
    }
    return pivot;
}

static void clear_column(excluder *state, int row, int column)
{
    mpfr_ptr ratio = &state->factor->left, divisor = &state->factor->right;
    mpfi_mid(divisor, entry(state, row, column));
    for (int i = 0; i < state->rows; i++) {
        mpfi_mid(ratio, entry(state, i, column));
        mpfr_div(ratio, ratio, divisor, MPFR_RNDN);
        if (i == row || !mpfr_regular_p(ratio))
            continue;
        for (int j = 0; j < state->columns; j++) {
            mpfi_mul_fr(state->product, entry(state, row, j), ratio);
            mpfi_sub(entry(state, i, j), entry(state, i, j), state->product);
        }
        mpfi_mul_fr(state->product, state->values + row, ratio);
        mpfi_sub(state->values + i, state->values + i, state->product);
    }
}

static void eliminate(excluder *state)
{
    RK_SCOPED bool *row_used = RK_NEW(bool, state->rows);
    for (int j = 0; j < state->columns; j++)
        state->pivot_row[j] = -1;
    for (int pivot = choose_pivot(state, row_used); pivot >= 0;
         pivot = choose_pivot(state, row_used)) {
        const int row = pivot / state->columns, column = pivot % state->columns;
        row_used[row] = true;
        state->pivot_row[column] = row;
        clear_column(state, row, column);
    }
}

/* Sets `sum` to the row's mean value form, without one column. */
static void sum_row(excluder *state, int row, int without)
{
    mpfi_set(state->sum, state->values + row);
    for (int j = 0; j < state->columns; j++)
        if (j != without) {
            mpfi_mul(state->product, entry(state, row, j), state->offsets + j);
            mpfi_add(state->sum, state->sum, state->product);
        }
}

static double width(mpfi_srcptr value)
{
    MPFR_DECL_INIT(result, 32);
    mpfi_diam_abs(result, value);
    return mpfr_get_d(result, MPFR_RNDU);
}

typedef enum { EMPTY, NARROWED, UNCHANGED } outcome;

static outcome narrow(excluder *state, mpfi_ptr box)
{
    for (int i = 0; i < state->rows; i++) {
        sum_row(state, i, -1);
        if (abs(rk_enclosure_sign(state->sum)) == 1)
            return EMPTY;
    }
    outcome result = UNCHANGED;
    for (int j = 0; j < state->columns; j++) {
        const int row = state->pivot_row[j];
        if (row < 0 || abs(rk_enclosure_sign(entry(state, row, j))) != 1)
            continue;
        sum_row(state, row, j);
        mpfi_div(state->sum, state->sum, entry(state, row, j));
        mpfi_sub(state->sum, state->centre + j, state->sum);
        if (mpfi_nan_p(state->sum))
            continue;
        const double before = width(box + j);
        mpfi_intersect(box + j, box + j, state->sum);
        if (mpfi_is_empty(box + j))
            return EMPTY;
        if (width(box + j) < PROGRESS * before)
            result = NARROWED;
    }
    return result;
}

/* Columns that elimination left free come first, since the others follow them. */
static int widest(const excluder *state, mpfi_srcptr box)
{
    int best = 0, best_free = -1;
    for (int j = 0; j < state->columns; j++) {
        if (width(box + j) > width(box + best))
            best = j;
        if (state->pivot_row[j] < 0 && (best_free < 0 || width(box + j) > width(box + best_free)))
            best_free = j;
    }
    return best_free >= 0 && 16 * width(box + best_free) > width(box + best) ? best_free : best;
}

static bool is_empty(excluder *state, mpfi_ptr box, int depth)
{
    const long cost = (long)state->rows * state->columns * state->columns +
                      (3L + state->rows / 4) * state->tape.slot_count;
    int split = 0;
    for (outcome result = NARROWED; result == NARROWED;) {
        if (fails_constraint(state, box))
            return true;
        state->work += cost;
        if (state->columns == 0 || state->work > MAX_WORK || !linearise(state, box))
            return false;
        eliminate(state);
        result = narrow(state, box);
        if (result == EMPTY)
            return true;
        split = widest(state, box);
        if (width(box + split) < ldexp(1, 32 - BITS) || depth == MAX_DEPTH)
            return false;
    }
    RK_MPFI_VECTOR(half, state->columns, BITS);
    for (int j = 0; j < state->columns; j++)
        mpfi_set(half + j, box + j);
    mpfi_set(state->sum, box + split);
    mpfi_bisect(half + split, box + split, state->sum);
    return is_empty(state, half, depth + 1) && is_empty(state, box, depth + 1);
}

static bool exclude(const rk_system *system, mpfi_ptr box, rk_watch *watch)
{
    const int n = system->variable_count;
    excluder state = {.system = system, .columns = n, .watch = watch};
    rk_node *nodes = RK_NEW(rk_node, 2 * system->constraint_count);
    /* Any subset of the equations is sound, and many more than n add little. */
    for (int k = 0; k < system->constraint_count && state.rows < 8 * n; k++)
        if (system->constraints[k].requirement == RK_IS_ZERO)
            nodes[state.rows++] = system->constraints[k].node;
    const int used = state.rows + system->constraint_count;
    for (int k = state.rows; k < used; k++)
        nodes[k] = system->constraints[k - state.rows].node;
    rk_tape_init_nodes(&state.tape, system, nodes, used, used);
    free(nodes);
    const int count = state.tape.slot_count + 2 * n + state.rows * (n + 1);
    state.slots = rk_mpfi_vector_new(count, BITS);
    state.centre = state.slots + state.tape.slot_count;
    state.offsets = state.centre + n;
    state.values = state.offsets + n;
    state.jacobian = state.values + state.rows;
    state.pivot_row = RK_NEW(int, n);
    mpfi_init2(state.sum, BITS);
    mpfi_init2(state.product, BITS);
    mpfi_init2(state.factor, BITS);
    const bool empty = is_empty(&state, box, 0);
    mpfi_clear(state.sum);
    mpfi_clear(state.product);
    mpfi_clear(state.factor);
    rk_mpfi_vector_free(state.slots, count);
    free(state.pivot_row);
    rk_tape_clear(&state.tape);
    return empty;
}

/* Returns whether anything is left. */
static bool meet_bounds(mpfi_ptr result, const rk_interval *box, const rk_system *system)
{
    RK_MPFI(range, BITS);
    bool left = true;
    for (int v = 0; left && v < system->variable_count; v++) {
        rk_mpfi_set_interval(result + v, box[v]);
        if (!system->variables[v].bounded)
            continue;
        rk_mpfi_set_range(range, &system->variables[v].lo, &system->variables[v].hi);
        mpfi_intersect(result + v, result + v, range);
        left = !mpfi_is_empty(result + v);
    }
    return left;
}

bool rk_prove_box_empty(const rk_system *system, const rk_interval *box, rk_watch *watch)
{
    const int n = system->variable_count;
    for (int v = 0; v < n; v++)
        if (!rk_interval_is_bounded(box[v]))
            return false;
    RK_MPFI_VECTOR(precise, n, BITS);
    return !meet_bounds(precise, box, system) || exclude(system, precise, watch);
}
