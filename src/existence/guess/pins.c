/* Which variables of a family to pin, and to what. */
#include "existence/guess/chart.h"

#include "support/memory.h"

enum {
    MAX_SHRINKS = 10,
    SHRINK_BITS = 2,
    STEADY_BITS = 5,
    MAX_SCORING_WORK = 1 << 23,
    MAX_DEGREE = 1 << 10
};

/* A variable is worth pinning where it moves at least this fast along the family, relative to
 * the fastest. Nodes are worth more trouble than the rest. */
static const double NODE_MOBILITY = 1e-3, MOBILITY = 0.02, IMMOBILE = 1e-7;
/* Pins may move the other variables this many times their own slack. */
static const double LEVERAGE = 40;
/* What the chart's 32 digits can tell apart. */
static const double LEAST_REACH = 1e-20, FINEST_CENTRE = 1e-28;

typedef struct {
    rk_chart *chart;
    rk_tangent tangent;
    int *place; /* of each variable of the model among the tangent's vectors; -1 where it is held */
} chooser;

static double mobility(const chooser *state, int variable)
{
    return variable < 0 || state->place[variable] < 0
               ? 0
               : state->tangent.span.sizes[state->place[variable]];
}

static int most_mobile(const chooser *state)
{
    int best = 0;
    for (int v = 0; v < state->chart->start->count; v++)
        if (mobility(state, v) > mobility(state, best))
            best = v;
    return best;
}

static int first_mobile(const chooser *state, const rk_node *nodes, int count, bool backward,
                        double least)
{
    for (int k = 0; k < count; k++) {
        const rk_node node = nodes[backward ? count - 1 - k : k];
        const int variable = rk_system_variable_index(&state->chart->model->system, node);
        if (mobility(state, variable) >= least)
            return variable;
    }
    return -1;
}

/* Whether `other` would be fixed, to first order, once `pinned` is. */
static bool follows(const chooser *state, int other, int pinned)
{
    const double size = other < state->chart->start->count ? mobility(state, other) : 0;
    if (size < IMMOBILE)
        return true;
    const rk_span *span = &state->tangent.span;
    const double product = rk_dense_dot(rk_span_vector(span, state->place[other]),
                                        rk_span_vector(span, state->place[pinned]), span->length);
    return fabs(product) > (1 - 1e-10) * size * mobility(state, pinned);
}

/* How far the degrees of the model's equations would exceed 1, in what remains unknown. */
static long excess_degree(const chooser *state, int pinned, int *degrees)
{
    const rk_chart *chart = state->chart;
    for (rk_node n = 0; n < chart->system.term_count; n++) {
        const rk_term term = chart->system.terms[n];
        if (rk_term_is_leaf(&term))
            degrees[n] = term.kind == RK_TERM_VARIABLE && !follows(state, term.left, pinned);
        else if (term.kind == RK_TERM_ADD || term.kind == RK_TERM_SUB)
            degrees[n] = FLINT_MAX(degrees[term.left], degrees[term.right]);
        else
            degrees[n] = FLINT_MIN(degrees[term.left] + degrees[term.right], MAX_DEGREE);
    }
    long excess = 0;
    for (int i = 0; i < chart->row_count; i++)
        if (chart->rows[i].kind == RK_FROM_MODEL)
            excess += FLINT_MAX(degrees[chart->rows[i].node] - 1, 0);
    return excess;
}

static int most_linearising(const chooser *state, double least)
{
    const rk_chart *chart = state->chart;
    if ((long)chart->system.term_count * chart->start->count > MAX_SCORING_WORK)
        return -1;
    int *degrees = RK_NEW(int, chart->system.term_count), best = -1;
    long lowest = LONG_MAX;
    for (int v = 0; v < chart->start->count; v++) {
        const long excess =
            mobility(state, v) < least ? LONG_MAX : excess_degree(state, v, degrees);
        if (excess < lowest ||
            (best >= 0 && excess == lowest && mobility(state, v) > 1.001 * mobility(state, best))) {
            best = v;
            lowest = excess;
        }
    }
    free(degrees);
    return best;
}

static int next_pin(const chooser *state, rk_pin_order order)
{
    const rk_model *model = state->chart->model;
    const int s = model->stages, fastest = most_mobile(state);
    const double speed = mobility(state, fastest), least = MOBILITY * speed;
    if (!(speed > IMMOBILE))
        return -1;
    if (order == RK_PINS_STEADY)
        return fastest;
    const bool backward = order == RK_PINS_BACKWARD;
    int pin = first_mobile(state, model->c, s, backward, NODE_MOBILITY * speed);
    if (pin < 0 && order != RK_PINS_FORWARD)
        pin = first_mobile(state, model->b, s, false, least);
    if (pin < 0)
        pin = order == RK_PINS_LINEAR ? most_linearising(state, least)
                                      : first_mobile(state, model->a, s * s, backward, least);
    return pin < 0 ? fastest : pin;
}

bool rk_chart_choose_pins(bool *chosen, rk_chart *chart, rk_pin_order order)
{
    const int count = chart->start->count;
    chooser state = {.chart = chart, .place = RK_NEW(int, count)};
    rk_tangent_init(&state.tangent, chart);
    for (int v = 0, k = 0; v < count; v++) {
        state.place[v] = chart->point[v].held ? -1 : chart->row_count + k++;
        chosen[v] = false;
    }
    int pin = 0;
    while (rk_tangent_dimension(&state.tangent) > 0 && (pin = next_pin(&state, order)) >= 0) {
        chosen[pin] = true;
        rk_span_take(&state.tangent.span, state.place[pin]);
    }
    rk_tangent_clear(&state.tangent);
    free(state.place);
    return pin >= 0;
}

/* The shortest rational within the slack, shrunk that many times, and within the bounds. */
static void short_value(fmpq_t value, const rk_start_value *start, const rk_variable *range,
                        int shrinks)
{
    fmpq_t lo, hi;
    fmpq_init(lo);
    fmpq_init(hi);
    fmpq_div_2exp(value, &start->slack, (ulong)(SHRINK_BITS * shrinks));
    fmpq_sub(lo, &start->value, value);
    fmpq_add(hi, &start->value, value);
    if (range->bounded && fmpq_cmp(lo, &range->hi) <= 0 && fmpq_cmp(hi, &range->lo) >= 0) {
        if (fmpq_cmp(lo, &range->lo) < 0)
            fmpq_set(lo, &range->lo);
        if (fmpq_cmp(hi, &range->hi) > 0)
            fmpq_set(hi, &range->hi);
    }
    if (fmpq_sgn(lo) <= 0 && fmpq_sgn(hi) >= 0)
        fmpq_zero(value);
    else
        fmpq_simplest_between(value, lo, hi);
    fmpq_clear(lo);
    fmpq_clear(hi);
}

typedef struct {
    rk_chart *chart;
    const bool *chosen;
    rk_start centres;      /* of the ranges that pins are taken from */
    rk_chart_state origin; /* the solution that is pinned at them */
    int violations;        /* there */
    double reach;
} pinning;

/* Moves the chosen variables among first .. end - 1, or leaves the chart as it was. */
static bool try_pins(pinning *state, int first, int end, int shrinks)
{
    rk_chart *chart = state->chart;
    rk_chart_state before;
    rk_chart_save(&before, chart);
    fmpq_t value;
    fmpq_init(value);
    for (int v = first; v < end; v++)
        if (state->chosen[v]) {
            short_value(value, &state->centres.values[v], &chart->model->system.variables[v],
                        shrinks);
            rk_chart_hold(chart, v, value);
        }
    fmpq_clear(value);
    const bool kept = rk_chart_settle(chart, 2 * state->reach) &&
                      rk_chart_distance(chart, &state->origin) <= state->reach &&
                      rk_chart_violations(chart) <= state->violations &&
                      rk_chart_is_isolated(chart);
    if (!kept)
        rk_chart_restore(chart, &before);
    rk_chart_state_clear(&before);
    return kept;
}

/* A steady pin stays by the nearest solution, if the chart has the digits to know that better than
 * the start does. Any other stays by the start. */
static void choose_centre(rk_start_value *centre, const rk_chart *chart, int variable)
{
    const rk_start_value *start = &chart->start->values[variable];
    fmpq_set(&centre->value, &start->value);
    fmpq_div_2exp(&centre->slack, &start->slack, chart->start->steady ? STEADY_BITS : 0);
    if (!chart->start->steady || fmpq_get_d(&centre->slack) < FINEST_CENTRE)
        return;
    fmpq_t tail;
    fmpq_init(tail);
    rk_fmpq_set_double(&centre->value, chart->point[variable].value.head);
    rk_fmpq_set_double(tail, chart->point[variable].value.tail);
    fmpq_add(&centre->value, &centre->value, tail);
    fmpq_clear(tail);
}

static bool shorten_pins(pinning *state)
{
    const int count = state->centres.count;
    if (try_pins(state, 0, count, 0))
        return true;
    for (int v = 0; v < count; v++)
        for (int shrinks = 0; state->chosen[v] && shrinks < MAX_SHRINKS; shrinks++)
            if (rk_watch_expired(state->chart->watch) || try_pins(state, v, v + 1, shrinks))
                break;
    return rk_chart_is_isolated(state->chart);
}

bool rk_chart_pin(rk_chart *chart, const bool *chosen)
{
    pinning state = {.chart = chart,
                     .chosen = chosen,
                     .violations = rk_chart_violations(chart),
                     .reach = LEAST_REACH};
    rk_start_init(&state.centres, chart->start->count);
    for (int v = 0; v < state.centres.count; v++)
        if (chosen[v]) {
            rk_start_value *centre = &state.centres.values[v];
            choose_centre(centre, chart, v);
            rk_chart_hold(chart, v, &centre->value);
            state.reach = fmax(state.reach, LEVERAGE * fmpq_get_d(&centre->slack));
        }
    bool isolated = rk_chart_settle(chart, chart->start->reach);
    if (isolated) {
        const int violations = rk_chart_violations(chart);
        state.violations = FLINT_MAX(state.violations, violations);
        rk_chart_save(&state.origin, chart);
        isolated = shorten_pins(&state);
        rk_chart_state_clear(&state.origin);
    }
    rk_start_clear(&state.centres);
    return isolated;
}
