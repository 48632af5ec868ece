/* Levenberg-Marquardt steps on a chart, and its tangent space. */
#include "existence/guess/chart.h"

#include "support/memory.h"

enum { MAX_STEPS = 160, MAX_IDLE_STEPS = 5 };

static const double ROUNDING = 1e-30;      /* no residual gets far below this */
static const double LEAST_DAMPING = 1e-13; /* above the rounding of the Jacobian */
static const double LONGEST_STEP = 0.25;
static const double FAST = 0.02, USEFUL = 0.7; /* ratios of one residual to an earlier one */
static const double STATIONARY = 1e-4;         /* the ratio of a step to the residual */

typedef struct {
    rk_chart *chart;
    int *variables;
    int count;
    double *residuals, *jacobian, *step;
    rk_least_squares solver;
} descent;

static double measure(descent *state)
{
    rk_chart *chart = state->chart;
    rk_chart_evaluate(chart);
    double largest = 0;
    for (int i = 0; i < chart->row_count; i++) {
        const double residual = chart->rows[i].weight * chart->nodes[chart->rows[i].node].head;
        state->residuals[i] = residual;
        largest = isnan(residual) ? HUGE_VAL : fmax(largest, fabs(residual));
    }
    return largest;
}

/* Damping by the residual keeps the convergence quadratic on a family, where J is singular. */
static void linearise(descent *state, double residual)
{
    state->chart->allowance -= rk_chart_step_cost(state->chart);
    rk_chart_jacobian(state->jacobian, state->chart, state->variables, state->count);
    rk_least_squares_factor(&state->solver, state->jacobian, fmax(residual, LEAST_DAMPING));
}

/* Returns the length of the step. */
static double advance(descent *state)
{
    rk_least_squares_solve(state->step, &state->solver, state->residuals);
    double length = 0;
    for (int k = 0; k < state->count; k++)
        length = fmax(length, fabs(state->step[k]));
    const double scale = length > LONGEST_STEP ? LONGEST_STEP / length : 1;
    for (int k = 0; k < state->count; k++) {
        rk_twofold *value = &state->chart->point[state->variables[k]].value;
        *value = rk_twofold_sub(*value, (rk_twofold){scale * state->step[k], 0});
    }
    return scale * length;
}

/* The residual may rise for a few steps, as it does along a curved valley. */
static void descend(descent *state, double reach)
{
    rk_chart *chart = state->chart;
    rk_chart_state origin, best;
    rk_chart_save(&origin, chart);
    chart->residual = measure(state);
    chart->uncertainty = 0;
    rk_chart_save(&best, chart);
    double previous = 0;
    for (int steps = 0, idle = 0; steps < MAX_STEPS && idle < MAX_IDLE_STEPS; steps++) {
        const double residual = chart->residual;
        const bool slow = residual > FAST * previous;
        if (residual < ROUNDING || (slow && steps > 0 && residual < RK_CHART_ZERO) ||
            !isfinite(residual) || chart->allowance < 0 || rk_watch_expired(chart->watch))
            break;
        if (slow)
            linearise(state, residual);
        chart->uncertainty = advance(state);
        if (rk_chart_distance(chart, &origin) > reach ||
            (slow && chart->uncertainty < STATIONARY * residual))
            break;
        previous = residual;
        chart->residual = measure(state);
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
    state.variables = rk_chart_free_variables(&state.count, chart);
    state.residuals = RK_NEW(double, chart->row_count);
    state.jacobian = RK_NEW(double, (long)chart->row_count *state.count);
    state.step = RK_NEW(double, state.count);
    rk_least_squares_init(&state.solver, chart->row_count, state.count);
    descend(&state, reach);
    rk_least_squares_clear(&state.solver);
    free(state.variables);
    free(state.residuals);
    free(state.jacobian);
    free(state.step);
    return chart->residual < RK_CHART_ZERO;
}

/* A point that is off by e has a Jacobian whose zero singular values are about e, and at a
 * multiple root its residual is about e^2 or less. */
static double rank_tolerance(const rk_chart *chart)
{
    const double stalled = chart->residual < RK_CHART_ZERO ? 0 : sqrt(chart->residual);
    return fmin(fmax(1000 * fmax(chart->uncertainty, stalled), 1e-11), 1e-4);
}

void rk_tangent_init(rk_tangent *tangent, rk_chart *chart)
{
    const int rows = tangent->row_count = chart->row_count;
    tangent->variables = rk_chart_free_variables(&tangent->count, chart);
    rk_span_init(&tangent->span, rows + tangent->count, tangent->count);
    rk_chart_evaluate(chart);
    rk_chart_jacobian(tangent->span.vectors, chart, tangent->variables, tangent->count);
    for (int k = 0; k < tangent->count; k++)
        rk_span_vector(&tangent->span, rows + k)[k] = 1;
    rk_span_measure(&tangent->span);
    rk_span_take_largest(&tangent->span, 0, rows, rank_tolerance(chart));
    for (int i = 0; i < rows; i++)
        tangent->span.sizes[i] = 0;
}

void rk_tangent_clear(rk_tangent *tangent)
{
    rk_span_clear(&tangent->span);
    free(tangent->variables);
}

bool rk_chart_is_isolated(rk_chart *chart)
{
    rk_tangent tangent;
    rk_tangent_init(&tangent, chart);
    const bool isolated = rk_tangent_dimension(&tangent) == 0;
    rk_tangent_clear(&tangent);
    return isolated;
}
