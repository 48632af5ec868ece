/* Pinning a chart's family to one solution. */
#include "existence/guess/chart.h"

#include "support/memory.h"

enum { ROUNDS = 10, STEADY_BITS = 5 };

static const double IMMOBILE = 1e-7;
/* Pins may move the other variables this many times their own slack. */
static const double LEVERAGE = 40;
/* What the chart's 32 digits can tell apart. */
static const double LEAST_REACH = 1e-20, FINEST_CENTRE = 1e-28;

bool rk_chart_choose_pins(bool *chosen, rk_chart *chart, rk_pin_order order)
{
    rk_tangent tangent;
    rk_arena arena = {0};
    rk_chart_tangent(&tangent, &arena, chart);
    int pin = 0;
    while (tangent.axes.rank < tangent.dimension &&
           (pin = rk_next_pin(chart->model, &tangent.axes, IMMOBILE, NULL, order)) >= 0)
        rk_qr_take(&tangent.axes, pin);
    memcpy(chosen, tangent.axes.is_taken, (size_t)chart->start->count * sizeof *chosen);
    rk_arena_clear(&arena);
    return pin >= 0;
}

typedef struct {
    rk_chart *chart;
    const bool *chosen;
    rk_start centres;      /* of the ranges that pins are taken from */
    rk_chart_state origin; /* the solution that is pinned at them */
    int violations;        /* there */
    double reach;
} pinning;

/* Keeps the pins that were moved since the state was saved, or goes back to it. */
static bool keep_or_restore(pinning *state, rk_chart_state *before)
{
    rk_chart *chart = state->chart;
    const bool kept = rk_chart_settle(chart, 2 * state->reach) &&
                      rk_chart_distance(chart, &state->origin) <= state->reach &&
                      rk_chart_violations(chart) <= state->violations &&
                      rk_chart_is_isolated(chart);
    if (!kept)
        rk_chart_restore(chart, before);
    rk_chart_state_clear(before);
    return kept;
}

static bool try_pin(void *context, int variable, const fmpq_t value)
{
    pinning *state = context;
    if (rk_watch_expired(state->chart->watch))
        return false;
    rk_chart_state before;
    rk_chart_save(&before, state->chart);
    rk_chart_hold(state->chart, variable, value);
    return keep_or_restore(state, &before);
}

/* All at once, or else one by one. */
static bool shorten_pins(pinning *state)
{
    rk_chart *chart = state->chart;
    const rk_start_value *centres = state->centres.values;
    rk_chart_state before;
    rk_chart_save(&before, chart);
    RK_FMPQ(value);
    for (int v = 0; v < state->centres.count; v++)
        if (state->chosen[v]) {
            rk_shortest_near(value, &centres[v].value, &centres[v].slack,
                             &chart->model->system.variables[v]);
            rk_chart_hold(chart, v, value);
        }
    if (keep_or_restore(state, &before))
        return true;
    for (int v = 0; v < state->centres.count; v++)
        if (state->chosen[v])
            rk_pin_nearby(chart->model, v, &centres[v].value, &centres[v].slack, ROUNDS, false,
                          try_pin, state);
    return rk_chart_is_isolated(chart);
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
    RK_FMPQ(tail);
    rk_fmpq_set_double(&centre->value, chart->point[variable].value.head);
    rk_fmpq_set_double(tail, chart->point[variable].value.tail);
    fmpq_add(&centre->value, &centre->value, tail);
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
