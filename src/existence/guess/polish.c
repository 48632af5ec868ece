#include "existence/guess/polish.h"

#include "support/memory.h"
#include "system/evaluate.h"

enum {
    GUARD_BITS = 96,
    FIRST_ACCURACY = 60,
    FIRST_GAIN = 40,
    LEAST_GAIN = 8,
    STEPS_PER_JACOBIAN = 20 /* about what a Jacobian in MPFR costs */
};

/* x -= y z */
static void subtract_product(mpfr_ptr x, mpfr_srcptr y, mpfr_srcptr z, mpfr_ptr scratch)
{
    if (mpfr_zero_p(y) || mpfr_zero_p(z))
        return;
    mpfr_mul(scratch, y, z, MPFR_RNDN);
    mpfr_sub(x, x, scratch, MPFR_RNDN);
}

/* A zero pivot leaves numbers that are not finite, which the next step notices. */
static void factor(rk_polish *polish)
{
    const int n = polish->size;
    mpfr_ptr lu = polish->factors;
    for (int k = 0; k < n && !rk_watch_expired(polish->watch); k++) {
        mpfr_ptr scratch = lu + n * n;
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            if (mpfr_cmpabs(lu + i * n + k, lu + pivot * n + k) > 0)
                pivot = i;
        polish->pivots[k] = pivot;
        for (int j = 0; j < n && pivot != k; j++)
            mpfr_swap(lu + k * n + j, lu + pivot * n + j);
        for (int i = k + 1; i < n; i++) {
            mpfr_div(lu + i * n + k, lu + i * n + k, lu + k * n + k, MPFR_RNDN);
            for (int j = k + 1; j < n; j++)
                subtract_product(lu + i * n + j, lu + i * n + k, lu + k * n + j, scratch);
        }
    }
}

static void solve(mpfr_ptr x, const rk_polish *polish)
{
    const int n = polish->size;
    mpfr_ptr lu = polish->factors, scratch = lu + n * n;
    for (int k = 0; k < n; k++)
        mpfr_swap(x + k, x + polish->pivots[k]);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            subtract_product(x + i, lu + i * n + j, x + j, scratch);
    for (int i = n - 1; i >= 0; i--) {
        for (int j = i + 1; j < n; j++)
            subtract_product(x + i, lu + i * n + j, x + j, scratch);
        mpfr_div(x + i, x + i, lu + i * n + i, MPFR_RNDN);
    }
}

static void build_subsystem(rk_polish *polish, const rk_chart *chart, const int *rows)
{
    RK_SCOPED rk_node *images = RK_NEW(rk_node, chart->system.variable_count);
    RK_SCOPED rk_node *equations = RK_NEW(rk_node, polish->size);
    rk_system system;
    rk_system_init(&system);
    for (int v = 0; v < chart->system.variable_count; v++)
        images[v] = chart->point[v].held ? rk_system_constant(&system, &chart->point[v].pin)
                                         : rk_system_variable(&system, "", NULL, NULL);
    for (int i = 0; i < polish->size; i++)
        equations[i] = chart->rows[rows[i]].node;
    rk_system_copy_nodes(equations, polish->size, &system, &chart->system, images);
    rk_tape_init_nodes(&polish->equations, &system, equations, polish->size, polish->size);
    rk_system_clear(&system);
}

/* The rows are those that pivoting takes first, and the first factors come from doubles. */
static void choose_subsystem(rk_polish *polish, rk_chart *chart)
{
    const int n = polish->size;
    rk_qr span;
    rk_arena arena = {0};
    rk_qr_init(&span, &arena, chart->row_count, n);
    rk_chart_evaluate(chart);
    rk_chart_jacobian(span.vectors, chart, polish->variables, n);
    RK_SCOPED double *jacobian = RK_CLONE(double, span.vectors, (long)chart->row_count *n);
    rk_qr_take_largest(&span, 0, span.count, 0);
    RK_SCOPED int *rows = RK_NEW(int, n);
    for (int i = 0; i < span.rank; i++) {
        rows[i] = span.taken[i];
        for (int j = 0; j < n; j++)
            mpfr_set_d(polish->factors + i * n + j,
                       jacobian[(long)rows[i] * n + j] / chart->rows[rows[i]].weight, MPFR_RNDN);
    }
    build_subsystem(polish, chart, rows);
    factor(polish);
    rk_arena_clear(&arena);
}

static void set_precision(rk_polish *polish, mpfr_prec_t precision)
{
    mpfr_ptr point = rk_mpfr_block_new(polish->pins.count, precision);
    for (int v = 0; v < polish->pins.count; v++) {
        const rk_coordinate *coordinate = &polish->pins.point[v];
        if (coordinate->held) {
            fmpq_get_mpfr(point + v, &coordinate->pin, MPFR_RNDN);
        } else if (polish->point) {
            mpfr_set(point + v, polish->point + v, MPFR_RNDN);
        } else {
            mpfr_set_d(point + v, coordinate->value.head, MPFR_RNDN);
            mpfr_add_d(point + v, point + v, coordinate->value.tail, MPFR_RNDN);
        }
    }
    free(polish->point);
    polish->point = point;
}

void rk_polish_init(rk_polish *polish, rk_chart *chart)
{
    *polish = (rk_polish){.accuracy = FIRST_ACCURACY, .gain = FIRST_GAIN, .watch = chart->watch};
    polish->variables = rk_chart_free_variables(&polish->size, chart);
    polish->factors = rk_mpfr_block_new(polish->size * polish->size + 1, 63);
    polish->pivots = RK_NEW(int, polish->size);
    rk_chart_save(&polish->pins, chart);
    set_precision(polish, FIRST_ACCURACY + GUARD_BITS);
    choose_subsystem(polish, chart);
}

void rk_polish_clear(rk_polish *polish)
{
    rk_tape_clear(&polish->equations);
    rk_chart_state_clear(&polish->pins);
    free(polish->variables);
    free(polish->point);
    free(polish->factors);
    free(polish->pivots);
}

static void linearise(rk_polish *polish, long bits)
{
    const int n = polish->size;
    RK_MPFI_VECTOR(box, n, bits);
    RK_MPFI_VECTOR(jacobian, n * n, bits);
    for (int k = 0; k < n; k++)
        mpfi_set_fr(box + k, polish->point + polish->variables[k]);
    rk_tape_enclose_jacobian(jacobian, &polish->equations, n, box, polish->watch);
    free(polish->factors);
    polish->factors = rk_mpfr_block_new(n * n + 1, bits);
    for (int k = 0; k < n * n; k++)
        mpfr_set(polish->factors + k, &jacobian[k].left, MPFR_RNDN);
    factor(polish);
    polish->gain = bits - GUARD_BITS / 2;
}

/* Returns -log2 of the step's length: at most `limit`, and 0 where it is not finite. */
static long step(rk_polish *polish, long limit)
{
    const int n = polish->size;
    RK_SCOPED mpfr_ptr x = rk_mpfr_block_new(n, limit + GUARD_BITS);
    RK_SCOPED mpfr_ptr change = rk_mpfr_block_new(n, mpfr_get_prec(polish->factors));
    for (int k = 0; k < n; k++)
        mpfr_set(x + k, polish->point + polish->variables[k], MPFR_RNDN);
    RK_SCOPED mpfr_ptr values = rk_tape_approximate(&polish->equations, x, limit + GUARD_BITS);
    for (int k = 0; k < n; k++)
        mpfr_set(change + k, values + polish->equations.rows[k], MPFR_RNDN);
    solve(change, polish);
    long bits = limit;
    for (int k = 0; k < n; k++)
        if (!mpfr_zero_p(change + k))
            bits = FLINT_MIN(bits, mpfr_number_p(change + k) ? -mpfr_get_exp(change + k) : 0);
    for (int k = 0; k < n && bits > LEAST_GAIN; k++) {
        mpfr_ptr value = polish->point + polish->variables[k];
        mpfr_sub(value, value, change + k, MPFR_RNDN);
    }
    return bits;
}

/* A step measures the error before it, so the accuracy that is recorded is one step behind. */
bool rk_polish_to(rk_polish *polish, long bits)
{
    if (polish->accuracy >= bits)
        return true;
    set_precision(polish, bits + GUARD_BITS);
    for (int stalls = 0; polish->accuracy < bits;) {
        if (rk_watch_expired(polish->watch))
            return false;
        const bool slow = bits - polish->accuracy > STEPS_PER_JACOBIAN * polish->gain;
        if (slow && polish->accuracy > 8 * polish->gain)
            linearise(polish, FLINT_MAX(FLINT_MIN(polish->accuracy, bits / 6), 2L * GUARD_BITS));
        const long limit = FLINT_MIN(bits, polish->accuracy + 2 * polish->gain + GUARD_BITS);
        const long reached = step(polish, limit);
        if (reached < FLINT_MIN(bits, polish->accuracy + LEAST_GAIN)) {
            if (reached <= LEAST_GAIN || ++stalls > 3)
                return false;
            linearise(polish, FLINT_MAX(mpfr_get_prec(polish->factors), 2L * GUARD_BITS));
        }
        polish->accuracy = reached;
    }
    return true;
}
