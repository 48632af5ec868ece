/* The order in which pins, precisions and routes are tried. */
#include "existence/prove.h"

#include "existence/check/routes.h"
#include "existence/guess/propose.h"
#include "existence/guess/recognise.h"
#include "support/memory.h"

enum { PIN_CHOICES = RK_PINS_STEADY + 1 }; /* the first few orders */

/* A level is tried only on systems of at most `terms` nodes, so that failure is never slow. */
typedef struct {
    long bits;
    int degree, terms;
    int choices; /* how many choices of pins it is worth */
} level;

static const level SMALL_FIELDS[] = {
    {256, 2, INT_MAX, PIN_CHOICES}, {640, 4, INT_MAX, PIN_CHOICES}, {1536, 8, 1 << 19, 2}};
/* Pins of many digits give long fractions. */
static const level LONG_FRACTIONS[] = {
    {3072, 2, INT_MAX, 3}, {12288, 2, INT_MAX, 2}, {49152, 2, INT_MAX, 1}};
static const level LARGE_FIELDS[] = {{4096, 12, 1 << 17, 2}, {12288, 16, 1 << 15, 1}};

static const double REACH = 1e-2, LOOSEST_RELATION = 1e-7, TIGHTEST_RELATION = 1e-13;
static const double LARGEST_START = 1e30;

/* One choice of pins, and the isolated solution that it leaves. */
typedef struct {
    bool *chosen;
    bool usable; /* the polish is then to be cleared */
    rk_polish polish;
} choice;

typedef struct {
    rk_proof *proof;
    const rk_model *model;
    const rk_start *start;
    const rk_proof_options *options;
    mpfr_ptr closest; /* the best approximation yet */
    bool polished;    /* which then solves the equations to the digits asked for */

    rk_chart chart;
    rk_chart_state unpinned;
    int dimension;
    choice choices[PIN_CHOICES];
    int choice_count;
} prover;

/* Whether the equations outside the square subsystem have converged with it. */
static bool solves_all(const prover *state, const rk_polish *polish)
{
    MPFR_DECL_INIT(residual, 32);
    rk_largest_residual(residual, &state->model->system, polish->point, polish->accuracy + 32);
    return mpfr_cmp_si_2exp(residual, 1, 48 - polish->accuracy) < 0;
}

static bool repeats_earlier(const prover *state, int index)
{
    for (int k = 0; k < index; k++)
        if (memcmp(state->choices[k].chosen, state->choices[index].chosen,
                   (size_t)state->start->count * sizeof(bool)) == 0)
            return true;
    return false;
}

static void make_choice(prover *state)
{
    const int index = state->choice_count++;
    choice *made = &state->choices[index];
    *made = (choice){.chosen = RK_NEW(bool, state->start->count)};
    if (state->dimension > 0) {
        const rk_pin_order order = state->start->steady                       ? RK_PINS_STEADY
                                   : state->options->effort != RK_EFFORT_LONG ? (rk_pin_order)index
                                   : index == 0                               ? RK_PINS_QUADRATURE
                                                : (rk_pin_order)(index - 1);
        rk_chart_restore(&state->chart, &state->unpinned);
        if (!rk_chart_choose_pins(made->chosen, &state->chart, order) ||
            repeats_earlier(state, index) || !rk_chart_pin(&state->chart, made->chosen))
            return;
    }
    rk_polish_init(&made->polish, &state->chart);
    made->usable =
        rk_polish_to(&made->polish, SMALL_FIELDS[0].bits) && solves_all(state, &made->polish);
    if (!made->usable)
        rk_polish_clear(&made->polish);
}

/* The usable choice of that rank, made on demand; NULL where there are fewer. */
static rk_polish *usable_choice(prover *state, int rank)
{
    const int most = state->dimension > 0 && !state->start->steady ? PIN_CHOICES : 1;
    for (int index = 0; index < most && !rk_watch_expired(state->options->watch); index++) {
        if (index == state->choice_count)
            make_choice(state);
        if (state->choices[index].usable && rank-- == 0)
            return &state->choices[index].polish;
    }
    return NULL;
}

typedef struct {
    rk_field field;
    fmpq_poly_struct *elements;
} guess;

/* Takes the guess of lowest degree among the choices of pins. */
static bool try_level(prover *state, const level *effort)
{
    const int count = state->start->count;
    if (state->chart.system.term_count > effort->terms)
        return false;
    guess best = {.elements = rk_poly_vector_new(count)};
    guess next = {.elements = rk_poly_vector_new(count)};
    rk_field_init(&best.field);
    rk_field_init(&next.field);
    int degree = effort->degree;
    for (int rank = 0; rank < effort->choices && degree > 0; rank++) {
        rk_polish *polish = usable_choice(state, rank);
        if (polish && rk_polish_to(polish, effort->bits) &&
            rk_recognise_point(&next.field, next.elements, polish->point, count, effort->bits,
                               degree, state->options->watch)) {
            const guess worse = best;
            best = next;
            next = worse;
            degree = rk_field_degree(&best.field) - 1;
        }
    }
    const bool proved =
        degree < effort->degree &&
        rk_check_exact(state->proof, state->model, &best.field, best.elements, state->options);
    rk_field_clear(&best.field);
    rk_field_clear(&next.field);
    rk_poly_vector_free(best.elements, count);
    rk_poly_vector_free(next.elements, count);
    return proved;
}

static bool try_levels(prover *state, const level *levels, int count)
{
    for (int k = 0; k < count; k++)
        if (try_level(state, &levels[k]))
            return true;
    return false;
}

static bool try_routes(prover *state, rk_effort effort)
{
    rk_polish *first = usable_choice(state, 0);
    if (!first)
        return false;
    return try_levels(state, SMALL_FIELDS, 1) ||
           rk_route_collocation(state->proof, state->model, first->point, first->accuracy,
                                state->options) ||
           try_levels(state, SMALL_FIELDS + 1, RK_COUNT(SMALL_FIELDS) - 1) ||
           (effort == RK_EFFORT_EXACT && try_levels(state, LARGE_FIELDS, RK_COUNT(LARGE_FIELDS))) ||
           (effort == RK_EFFORT_LONG &&
            try_levels(state, LONG_FRACTIONS, RK_COUNT(LONG_FRACTIONS))) ||
           rk_route_krawczyk(state->proof, state->model, &state->chart, first, state->options) ||
           (effort == RK_EFFORT_USUAL && try_levels(state, LARGE_FIELDS, RK_COUNT(LARGE_FIELDS)));
}

static void remember_chart(prover *state)
{
    for (int v = 0; !state->polished && v < state->start->count; v++) {
        const rk_twofold value = state->chart.point[v].value;
        mpfr_set_d(state->closest + v, value.head, MPFR_RNDN);
        mpfr_add_d(state->closest + v, state->closest + v, value.tail, MPFR_RNDN);
    }
}

static void remember_polish(prover *state)
{
    rk_polish *polish = state->polished ? NULL : usable_choice(state, 0);
    if (!polish)
        return;
    const long bits = rk_proof_precision(state->options);
    state->polished = rk_polish_to(polish, bits);
    for (int v = 0; v < state->start->count; v++)
        if (rk_recognise_equal(polish->point + v, polish->point + v, -1, polish->accuracy))
            mpfr_set_zero(state->closest + v, 1);
        else
            mpfr_set(state->closest + v, polish->point + v, MPFR_RNDN);
}

static bool prove_on_chart(prover *state, rk_effort effort)
{
    rk_chart *chart = &state->chart;
    state->dimension = rk_chart_regularise(chart);
    remember_chart(state);
    if (state->dimension < 0)
        return false;
    state->choice_count = 0;
    rk_chart_save(&state->unpinned, chart);
    const bool proved = try_routes(state, effort);
    if (proved || !state->polished) {
        state->proof->pinned = state->dimension;
        state->proof->singular =
            chart->row_count > 0 && chart->rows[chart->row_count - 1].kind == RK_FROM_DEFLATION;
    }
    if (!proved)
        remember_polish(state);
    for (int k = 0; k < state->choice_count; k++) {
        if (state->choices[k].usable)
            rk_polish_clear(&state->choices[k].polish);
        free(state->choices[k].chosen);
    }
    rk_chart_state_clear(&state->unpinned);
    return proved;
}

/* Returns whether a further attempt, without the start's relations, would differ. */
static bool attempt(prover *state, bool keep_relations)
{
    rk_chart *chart = &state->chart;
    rk_chart_init(chart, state->model, state->start, state->options->watch);
    rk_chart_settle(chart, state->start->reach);
    const bool near = chart->residual < RK_CHART_NEARLY_ZERO;
    const bool kept =
        near && !rk_chart_is_isolated(chart) && rk_chart_keep_relations(chart, keep_relations);
    const bool repeated = !keep_relations && state->polished;
    prove_on_chart(state, repeated ? RK_EFFORT_QUICK : state->options->effort);
    rk_chart_clear(chart);
    return kept;
}

static void give_up(prover *state)
{
    rk_proof *proof = state->proof;
    const mpfr_prec_t precision = rk_proof_precision(state->options);
    proof->values = rk_mpfi_vector_new(proof->value_count, precision);
    for (int v = 0; v < proof->value_count; v++)
        mpfi_set_fr(proof->values + v, state->closest + v);
    proof->polished = state->polished;
    MPFR_DECL_INIT(residual, 32);
    rk_largest_residual(residual, &state->model->system, state->closest, precision + 32);
    proof->residual = mpfr_get_d(residual, MPFR_RNDU);
    rk_proof_tabulate(proof, state->model, NULL, state->options->digits);
}

bool rk_prove_from(rk_proof *proof, const rk_model *model, const rk_start *start,
                   const rk_proof_options *options)
{
    *proof = (rk_proof){.value_count = start->count};
    prover state = {.proof = proof, .model = model, .start = start, .options = options};
    state.closest = rk_mpfr_block_new(start->count, rk_proof_precision(options));
    if (attempt(&state, true) && proof->route == RK_ROUTE_NONE &&
        !(start->insist && state.polished) && !rk_watch_expired(options->watch))
        attempt(&state, false);
    if (proof->route == RK_ROUTE_NONE)
        give_up(&state);
    free(state.closest);
    return proof->route != RK_ROUTE_NONE;
}

bool rk_prove(rk_proof *proof, const rk_model *model, const double *start,
              const rk_proof_options *options)
{
    const double slack = fmin(fmax(options->pin_distance, 0), 1);
    rk_start precise;
    rk_start_init(&precise, model->system.variable_count);
    precise.tolerance = fmin(fmax(slack, TIGHTEST_RELATION), LOOSEST_RELATION);
    precise.reach = fmax(REACH, slack);
    for (int v = 0; v < precise.count; v++) {
        if (fabs(start[v]) < LARGEST_START)
            rk_fmpq_set_double(&precise.values[v].value, start[v]);
        else
            precise.reach = 0;
        rk_fmpq_set_double(&precise.values[v].slack, slack);
    }
    const bool proved = rk_prove_from(proof, model, &precise, options);
    rk_start_clear(&precise);
    return proved;
}
