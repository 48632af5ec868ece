/* Choosing the rationals that single out one member of a family.
 *
 * The nodes go first, since given those many conditions are linear, and the other entries then lie
 * in a small number field. Each pin is tried in floating point: it stands only where the scheme
 * still meets every inequality, and costs little more. */
#include "find/design/design.h"

#include "support/memory.h"
#include <math.h>

enum { SHORT_DENOMINATOR = 1000, PATIENCE = 4 };
static const double FINEST_PIN = 2e-12, LEAST_FREEDOM = 1e-3;

typedef struct {
    slong numerator, denominator;
} fraction;

typedef enum { ALREADY_SHORT, NODE, DIAGONAL, WEIGHT, ENTRY, OTHER } precedence;

typedef struct {
    const rk_guide *guide;
    const rk_pinning *pinning;
    rk_pin_plan plan;
    rk_local *local;
    rk_model *model;
    double *point, *trial, *freedom;
    precedence *kinds;
    bool *tried;
    double max_cost; /* for the present pin */
} pinner;

static double fraction_value(fraction x)
{
    return (double)x.numerator / (double)x.denominator;
}

/* The fraction of least denominator in [lo, hi], by continued fractions. A denominator of 0 says
 * that there is none of a sensible length. */
static fraction simplest_between(double lo, double hi)
{
    fraction last = {1, 0}, before = {0, 1};
    for (;;) {
        const bool ends = ceil(lo) <= hi;
        const double whole = ends ? ceil(lo) : floor(lo);
        const double numerator = whole * (double)last.numerator + (double)before.numerator;
        const double denominator = whole * (double)last.denominator + (double)before.denominator;
        if (!(fabs(numerator) < 1e15 && denominator < 1e15))
            return (fraction){0, 0};
        before = last;
        last = (fraction){(slong)numerator, (slong)denominator};
        if (ends)
            return last;
        const double next_lo = 1 / (hi - whole);
        hi = 1 / (lo - whole);
        lo = next_lo;
    }
}

static bool is_short(fraction *value, double x, double distance, slong max_denominator)
{
    *value = simplest_between(x - distance, x + distance);
    return value->denominator > 0 && value->denominator <= max_denominator;
}

static void mark(precedence *kinds, const rk_model *model, rk_node entry, precedence kind)
{
    const int v = rk_system_variable_index(&model->system, entry);
    if (v >= 0 && kind < kinds[v])
        kinds[v] = kind;
}

static void rank_variables(pinner *state)
{
    const rk_model *model = state->model;
    const int s = model->stages;
    for (int v = 0; v < state->guide->variable_count; v++) {
        fraction value;
        const bool settled = state->plan == RK_PLAN_SHORT_FIRST &&
                             is_short(&value, state->point[v], 1e-11, SHORT_DENOMINATOR);
        state->kinds[v] = settled ? ALREADY_SHORT : OTHER;
    }
    for (int i = 0; i < s; i++) {
        mark(state->kinds, model, model->c[i], NODE);
        mark(state->kinds, model, model->b[i], WEIGHT);
        if (model->b_embedded)
            mark(state->kinds, model, model->b_embedded[i], WEIGHT);
        for (int j = 0; j < s; j++)
            mark(state->kinds, model, model->a[i * s + j], i == j ? DIAGONAL : ENTRY);
    }
}

/* Whether v goes before an earlier variable. */
static bool overtakes(const pinner *state, int v, int earlier)
{
    if (state->kinds[v] != state->kinds[earlier])
        return state->kinds[v] < state->kinds[earlier];
    const bool in_order = state->kinds[v] == NODE && state->plan != RK_PLAN_FREEST_NODES;
    return state->freedom[v] > (in_order ? 30 : 1) * state->freedom[earlier];
}

static int next_variable(const pinner *state)
{
    int best = -1;
    for (int v = 0; v < state->guide->variable_count; v++) {
        if (state->tried[v] || state->freedom[v] < LEAST_FREEDOM ||
            (state->plan == RK_PLAN_NODES_ONLY && state->kinds[v] != NODE))
            continue;
        if (best < 0 || overtakes(state, v, best))
            best = v;
    }
    return best;
}

/* Whether a solution with that value, left in `trial`, is near and cheap enough. */
static bool reaches(pinner *state, int v, fraction value)
{
    memcpy(state->trial, state->point, (size_t)state->guide->variable_count * sizeof(double));
    state->trial[v] = fraction_value(value);
    if (!rk_local_project(state->local, state->trial, PATIENCE))
        return false;
    if (state->max_cost == HUGE_VAL)
        return true;
    const double room = state->max_cost - rk_local_cost(state->local, state->point);
    const double tolerance = fmin(1e-4, fabs(room / state->max_cost) / 16);
    return rk_local_minimize(state->local, state->trial, tolerance, 6) <= state->max_cost;
}

static bool try_pin(pinner *state, int v, fraction value)
{
    if (value.denominator == 0)
        return false;
    rk_variable *variable = &state->model->system.variables[v];
    fmpq_t exact;
    fmpq_init(exact);
    fmpq_set_si(exact, value.numerator, (ulong)value.denominator);
    rk_local_hold(state->local, v, true);
    /* The pin replaces the bounds in the proof, so it must lie within them exactly. */
    const bool pinned = (!variable->bounded || (fmpq_cmp(&variable->lo, exact) <= 0 &&
                                                fmpq_cmp(exact, &variable->hi) <= 0)) &&
                        reaches(state, v, value);
    rk_local_hold(state->local, v, pinned);
    if (pinned) {
        variable->bounded = true;
        fmpq_set(&variable->lo, exact);
        fmpq_set(&variable->hi, exact);
        memcpy(state->point, state->trial, (size_t)state->guide->variable_count * sizeof(double));
    }
    fmpq_clear(exact);
    return pinned;
}

static bool same(fraction x, fraction y)
{
    return x.numerator == y.numerator && x.denominator == y.denominator;
}

/* Tries ever nearer fractions, on both sides, since an inequality may bar one side. */
static bool pin_free_variable(pinner *state, int v)
{
    const double x = state->point[v];
    fraction failed[2] = {{0, 0}, {0, 0}};
    for (int k = 0; ldexp(state->pinning->distance, -2 * k) >= FINEST_PIN; k++) {
        const double distance = ldexp(state->pinning->distance, -2 * k), blur = FINEST_PIN / 8;
        const fraction sides[2] = {simplest_between(x - distance, x + blur),
                                   simplest_between(x - blur, x + distance)};
        const int simpler = sides[1].denominator < sides[0].denominator;
        for (int turn = 0; turn < 2; turn++) {
            const int side = simpler ^ turn;
            if (same(sides[side], failed[0]) || same(sides[side], failed[1]))
                continue;
            if (try_pin(state, v, sides[side]))
                return true;
            failed[side] = sides[side];
        }
    }
    return false;
}

/* A variable that cannot move, though the Jacobian allows it, is at a multiple root or between
 * inequalities. Any fraction near enough would seem to do there, so only a very short one is taken.
 */
static bool pin_variable(pinner *state, int v)
{
    fraction value;
    if (state->kinds[v] == ALREADY_SHORT &&
        is_short(&value, state->point[v], 1e-11, SHORT_DENOMINATOR) && try_pin(state, v, value))
        return true;
    if (rk_local_shift(state->trial, state->local, state->point, v))
        return pin_free_variable(state, v);
    return is_short(&value, state->point[v], 2e-6, 48) && try_pin(state, v, value);
}

int rk_guide_pin(rk_model *pinned, double *point, const rk_guide *guide, rk_local *local,
                 const rk_pinning *pinning, rk_pin_plan plan)
{
    if (plan == RK_PLAN_NOTHING)
        return 0;
    const int n = guide->variable_count;
    pinner state = {.guide = guide,
                    .pinning = pinning,
                    .plan = plan,
                    .local = local,
                    .model = pinned,
                    .point = point,
                    .trial = RK_NEW(double, n),
                    .freedom = RK_NEW(double, n),
                    .kinds = RK_NEW(precedence, n),
                    .tried = RK_NEW(bool, n)};
    rank_variables(&state);
    int count = 0, nullity = rk_local_freedom(state.freedom, local, point);
    for (int v = next_variable(&state); v >= 0; v = next_variable(&state)) {
        state.tried[v] = true;
        const double cost =
            rk_local_cost(local, point); /* each pin may use its share of the room */
        state.max_cost = cost + (pinning->max_cost - cost) / (nullity + 0.1);
        if (pin_variable(&state, v)) {
            count++;
            nullity = rk_local_freedom(state.freedom, local, point);
        }
    }
    rk_local_release_all(local);
    free(state.trial);
    free(state.freedom);
    free(state.kinds);
    free(state.tried);
    return count;
}
