/* Each pin is tried in floating point: it stands only where the scheme
 * still meets every inequality, and costs little more. */
#include "find/design/cheap_pins.h"

#include "support/memory.h"

enum { SHORT_DENOMINATOR = 1000, VERY_SHORT_DENOMINATOR = 48, PATIENCE = 4 };
static const double FINEST_PIN = 2e-12, LEAST_FREEDOM = 1e-3;

typedef struct {
    const rk_pinning *pinning;
    rk_local *local;
    rk_model *model;
    double *point, *trial;
    size_t size;     /* of a point */
    double max_cost; /* for the present pin */
    fmpq_t centre, slack, value;
} pinner;

/* Whether a solution with that value, left in `trial`, is near and cheap enough. */
static bool reaches(pinner *state, int v, double value)
{
    memcpy(state->trial, state->point, state->size);
    state->trial[v] = value;
    if (!rk_local_project(state->local, state->trial, PATIENCE))
        return false;
    if (state->max_cost == HUGE_VAL)
        return true;
    const double room = state->max_cost - rk_local_cost(state->local, state->point);
    const double tolerance = fmin(1e-4, fabs(room / state->max_cost) / 16);
    return rk_local_minimize(state->local, state->trial, tolerance, 6) <= state->max_cost;
}

static bool try_pin(void *context, int v, const fmpq_t value)
{
    pinner *state = context;
    rk_system *system = &state->model->system;
    rk_local_hold(state->local, v, true);
    const bool pinned = reaches(state, v, rk_fmpq_get_double(value));
    rk_local_hold(state->local, v, pinned);
    if (pinned) {
        rk_system_fix(system, v, value);
        memcpy(state->point, state->trial, state->size);
    }
    return pinned;
}

static void aim_at(pinner *state, int v, double distance)
{
    rk_fmpq_set_double(state->centre, state->point[v]);
    rk_fmpq_set_double(state->slack, distance);
}

/* Leaves that fraction in `value`. */
static bool is_short(pinner *state, int v, double distance, int max_denominator)
{
    aim_at(state, v, distance);
    rk_shortest_near(state->value, state->centre, state->slack, &state->model->system.variables[v]);
    return fmpz_cmp_si(fmpq_denref(state->value), max_denominator) <= 0;
}

/* A variable that cannot move, though the Jacobian allows it, is at a multiple root or between
 * inequalities. Any fraction near enough would seem to do there, so only a very short one is taken.
 */
static bool pin_variable(pinner *state, int v, bool was_short)
{
    if (was_short && is_short(state, v, 1e-11, SHORT_DENOMINATOR) &&
        try_pin(state, v, state->value))
        return true;
    if (!rk_local_shift(state->trial, state->local, state->point, v))
        return is_short(state, v, 2e-6, VERY_SHORT_DENOMINATOR) && try_pin(state, v, state->value);
    aim_at(state, v, state->pinning->distance);
    const int rounds = 1 + (int)floor(log2(state->pinning->distance / FINEST_PIN) / 2);
    return rk_pin_nearby(state->model, v, state->centre, state->slack, rounds, true, try_pin,
                         state);
}

int rk_design_pin(rk_model *pinned, double *point, const rk_design *design, rk_local *local,
                  const rk_pinning *pinning, rk_pin_plan plan)
{
    const int n = pinned->system.variable_count;
    pinner state = {.pinning = pinning,
                    .local = local,
                    .model = pinned,
                    .point = point,
                    .trial = RK_NEW(double, design->variable_count),
                    .size = (size_t)design->variable_count * sizeof(double)};
    fmpq_init(state.centre);
    fmpq_init(state.slack);
    fmpq_init(state.value);
    RK_SCOPED bool *tried = RK_NEW(bool, n), *long_or_tried = RK_NEW(bool, n);
    for (int v = 0; v < n; v++)
        long_or_tried[v] = !plan.short_first || !is_short(&state, v, 1e-11, SHORT_DENOMINATOR);
    int count = 0;
    for (;;) {
        const rk_tangent *tangent = rk_local_tangent(local, point);
        const int early =
            rk_next_pin(pinned, &tangent->axes, LEAST_FREEDOM, long_or_tried, RK_PINS_STEADY);
        const int v = early >= 0
                          ? early
                          : rk_next_pin(pinned, &tangent->axes, LEAST_FREEDOM, tried, plan.order);
        if (v < 0)
            break;
        tried[v] = long_or_tried[v] = true;
        const double cost =
            rk_local_cost(local, point); /* each pin may use its share of the room */
        state.max_cost = cost + (pinning->max_cost - cost) / (tangent->dimension + 0.1);
        count += pin_variable(&state, v, early >= 0);
    }
    rk_local_release_all(local);
    fmpq_clear(state.centre);
    fmpq_clear(state.slack);
    fmpq_clear(state.value);
    free(state.trial);
    return count;
}
