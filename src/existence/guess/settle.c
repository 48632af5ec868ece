/* Moving a chart to its nearest solution, and its tangent space there. */
#include "existence/guess/chart.h"

#include "linalg/vector.h"
#include "local/levenberg.h"

enum { MAX_STEPS = 160, MAX_IDLE_STEPS = 5 };

static const double ROUNDING = 1e-30;          /* no residual gets far below this */
static const double FAST = 0.02, USEFUL = 0.7; /* ratios of one residual to an earlier one */

/* The solver's point is a step from `base`, so that doubles can hold it. */
typedef struct {
    rk_arena arena;
    rk_chart *chart;
    rk_twofold *base;
    int *variables;
    int count;
    double *residuals;
} descent;

static double squared_residual(void *context, const double *step)
{
    descent *state = context;
    rk_chart *chart = state->chart;
    for (int k = 0; k < state->count; k++)
        chart->point[state->variables[k]].value =
            rk_twofold_add(state->base[k], (rk_twofold){step[k], 0});
    rk_chart_evaluate(chart);
    for (int i = 0; i < chart->row_count; i++)
        state->residuals[i] = chart->rows[i].weight * rk_chart_value(chart, chart->rows[i].node);
    const double square = rk_vector_dot(state->residuals, state->residuals, chart->row_count);
    chart->residual =
        isfinite(square) ? rk_vector_largest(state->residuals, chart->row_count) : HUGE_VAL;
    return square;
}

/* The residual may rise for a few steps, as it does along the curved valley to a multiple root. */
static void descend(descent *state, rk_levenberg *solver, double *step, double reach)
{
    rk_chart *chart = state->chart;
    rk_chart_state origin, best;
    solver->square = squared_residual(state, step);
    chart->uncertainty = 0;
    rk_chart_save(&origin, chart);
    rk_chart_save(&best, chart);
    double previous = 0;
    for (int steps = 0, idle = 0; steps < MAX_STEPS && idle < MAX_IDLE_STEPS; steps++) {
        const double residual = solver->damping = chart->residual;
        const bool slow = residual > FAST * previous; /* else the last factors still serve */
        if (residual < ROUNDING || (slow && steps > 0 && residual < RK_CHART_ZERO) ||
            !isfinite(residual) || chart->allowance < 0 || rk_watch_expired(chart->watch))
            break;
        if (slow) {
            chart->allowance -= rk_chart_step_cost(chart);
            rk_chart_jacobian(solver->linear.matrix, chart, state->variables, state->count);
            rk_levenberg_restart(solver, chart->row_count);
        }
        previous = residual;
        if (!rk_levenberg_step(solver, step, RK_EVEN_UPHILL)) {
            if (slow)
                break;
            continue;
        }
        if (rk_chart_distance(chart, &origin) > reach)
            break;
        chart->uncertainty = rk_vector_largest(step, state->count);
        for (int k = 0; k < state->count; k++) {
            state->base[k] = chart->point[state->variables[k]].value;
            step[k] = 0;
        }
        idle += chart->residual >= USEFUL * previous;
        if (chart->residual < USEFUL * best.residual) {
            rk_chart_state_clear(&best);
            rk_chart_save(&best, chart);
            idle = 0;
        }
    }
    rk_chart_restore(chart, &best);
    rk_chart_state_clear(&best);
    rk_chart_state_clear(&origin);
}

bool rk_chart_settle(rk_chart *chart, double reach)
{
    rk_chart_weigh(chart);
    descent state = {.chart = chart};
    state.variables = rk_arena_keep(&state.arena, rk_chart_free_variables(&state.count, chart));
    state.residuals = RK_OWNED(&state, double, chart->row_count);
    state.base = RK_OWNED(&state, rk_twofold, state.count);
    for (int k = 0; k < state.count; k++)
        state.base[k] = chart->point[state.variables[k]].value;
    rk_levenberg solver = {squared_residual, &state, state.residuals, .precise = true};
    rk_levenberg_init(&solver, &state.arena, chart->row_count, state.count);
    for (int i = 0; i < chart->row_count; i++)
        solver.rows[i] = i;
    descend(&state, &solver, RK_OWNED(&state, double, state.count), reach);
    rk_arena_clear(&state.arena);
    return chart->residual < RK_CHART_ZERO;
}

/* A point that is off by e has a Jacobian whose zero singular values are about e, and at a
 * multiple root its residual is about e^2 or less. */
static double rank_tolerance(const rk_chart *chart)
{
    const double stalled = chart->residual < RK_CHART_ZERO ? 0 : sqrt(chart->residual);
    return fmin(fmax(1000 * fmax(chart->uncertainty, stalled), 1e-11), 1e-4);
}

void rk_chart_tangent(rk_tangent *tangent, rk_arena *arena, rk_chart *chart)
{
    const int n = chart->system.variable_count;
    bool *held = RK_NEW_IN(arena, bool, n);
    for (int v = 0; v < n; v++)
        held[v] = chart->point[v].held;
    rk_tangent_init(tangent, arena, chart->row_count, n);
    rk_chart_evaluate(chart);
    rk_chart_jacobian(tangent->gradients.vectors, chart, NULL, n);
    rk_tangent_find(tangent, chart->row_count, held, rank_tolerance(chart));
}

bool rk_chart_is_isolated(rk_chart *chart)
{
    rk_tangent tangent;
    rk_arena arena = {0};
    rk_chart_tangent(&tangent, &arena, chart);
    rk_arena_clear(&arena);
    return tangent.dimension == 0;
}
