/* Levenberg-Marquardt on the equations and the violated inequalities. The damping is proportional
 * to the residual, which keeps convergence quadratic on a family and with dependent equations. */
#include "local/state.h"

#include <math.h>
#include <string.h>

static const double TOLERANCE = 1e-13, ROUNDING = 1e-15;

typedef struct {
    int count;       /* rows in local->listed */
    double square;   /* of the residual */
    double damping;  /* over the residual */
    double smallest; /* shift that the normal equations can resolve */
    bool crawling;   /* the last step gained little, as it does near a multiple root */
} iteration;

static bool counts(const rk_local *local, int row)
{
    if (local->problem->rows[row].requirement == RK_IS_ZERO)
        return true;
    return !local->equations_only &&
           (local->row_values[row] < 0 || (local->tight[row] && isfinite(local->row_values[row])));
}

static double squared_residual(rk_local *local, const double *point)
{
    rk_local_evaluate(local, point);
    double sum = 0;
    for (int r = 0; r < local->problem->row_count; r++)
        if (counts(local, r))
            sum += local->row_values[r] * local->row_values[r];
    return sum;
}

static void form_normal_equations(iteration *state, rk_local *local)
{
    const int n = local->problem->variable_count;
    double *gradient = local->projection.gradient;
    rk_local_linearize(local, local->problem->constraint_operations);
    memset(gradient, 0, (size_t)n * sizeof *gradient);
    state->count = 0;
    for (int r = 0; r < local->problem->row_count; r++)
        if (counts(local, r)) {
            double *row = &local->jacobian[state->count * n];
            rk_local_row_gradient(row, local, r);
            rk_local_add(gradient, local->row_values[r], row, n);
            local->projection.errors[state->count] = local->row_values[r];
            local->listed[state->count++] = r;
        }
    rk_local_gram(local->projection.normal, local->jacobian, state->count, n);
    state->smallest = DBL_MIN;
    for (int v = 0; v < n; v++)
        state->smallest =
            fmax(state->smallest, 4 * DBL_EPSILON * local->projection.normal[v * n + v]);
}

/* Replaces the gradient in `step` by the step against it, and sets `to` to where that leads. */
static void step_against(double *to, double *step, const rk_local *local, const double *from)
{
    const int n = local->problem->variable_count;
    rk_local_solve_lower(step, local->projection.factor, n);
    rk_local_solve_upper(step, local->projection.factor, n);
    for (int v = 0; v < n; v++) {
        step[v] = -step[v];
        to[v] = from[v] + step[v];
    }
}

/* Bends the trial step along a curved valley, by cancelling what the linear model missed there.
 * Leaves the better of the two points in `trial`, evaluated. */
static double bend_step(rk_local *local, const iteration *state, double trial_square)
{
    const int n = local->problem->variable_count;
    double *trial = local->projection.trial, *corrected = local->projection.corrected;
    double *step = local->projection.step;
    memset(corrected, 0, (size_t)n * sizeof *corrected);
    for (int k = 0; k < state->count; k++) {
        const double *row = &local->jacobian[k * n];
        const double missed = local->row_values[local->listed[k]] - local->projection.errors[k] -
                              rk_local_dot(row, step, n);
        rk_local_add(corrected, isfinite(missed) ? missed : 0, row, n);
    }
    const double length = rk_local_dot(step, step, n);
    memcpy(step, corrected, (size_t)n * sizeof *step);
    step_against(corrected, step, local, trial);
    if (!(rk_local_dot(step, step, n) < length))
        return trial_square;
    const double square = squared_residual(local, corrected);
    if (!(square < trial_square))
        return squared_residual(local, trial);
    memcpy(trial, corrected, (size_t)n * sizeof *trial);
    return square;
}

static bool factor_damped(double *shift, const iteration *state, rk_local *local)
{
    const int n = local->problem->variable_count;
    const bool rotate = state->crawling && *shift < state->smallest;
    *shift = fmax(*shift, state->smallest * (rotate ? 1e-8 : 1));
    if (!rotate)
        return rk_local_cholesky(local->projection.factor, local->projection.normal, *shift, n);
    rk_local_factor_rows(local->projection.factor, local->jacobian, state->count, n, *shift,
                         local->projection.step);
    return true;
}

/* Raises the damping until a step gains, and leaves the new point evaluated. */
static bool take_step(iteration *state, rk_local *local, double *point, int attempts)
{
    const int n = local->problem->variable_count;
    double *step = local->projection.step, *trial = local->projection.trial;
    const double residual = sqrt(state->square);
    for (int attempt = 0; attempt < attempts; attempt++) {
        double shift = state->damping * residual;
        if (factor_damped(&shift, state, local)) {
            memcpy(step, local->projection.gradient, (size_t)n * sizeof *step);
            step_against(trial, step, local, point);
            const double promised = shift * rk_local_dot(step, step, n) -
                                    rk_local_dot(step, local->projection.gradient, n);
            double square = squared_residual(local, trial);
            if (state->square - square < 0.9 * promised)
                square = bend_step(local, state, square);
            const double ratio = (state->square - square) / promised;
            if (ratio > 1e-3) {
                state->damping *= ratio > 0.7 ? 0.25 : ratio < 0.25 ? 2 : 1;
                state->crawling = square > state->square / 16 && residual > TOLERANCE;
                state->square = square;
                memcpy(point, trial, (size_t)n * sizeof *point);
                return true;
            }
        }
        state->damping = (4 << attempt / 2) * shift / residual;
    }
    return false;
}

static void clamp(double *point, const rk_local_problem *problem)
{
    for (int v = 0; v < problem->variable_count; v++)
        point[v] = fmin(fmax(point[v], problem->lo[v]), problem->hi[v]);
}

bool rk_local_project(rk_local *local, double *point, int patience)
{
    const int n = local->problem->variable_count;
    iteration state = {.square = squared_residual(local, point), .damping = 0.03};
    double milestone = state.square, tolerance = 0;
    for (int waited = 0; isfinite(state.square); waited++) {
        tolerance = TOLERANCE * fmax(1, rk_local_largest(point, n));
        const bool polishing = state.square <= tolerance * tolerance;
        if (state.square <= ROUNDING * ROUNDING || waited >= (polishing ? 1 : patience) ||
            rk_watch_expired(local->watch))
            break;
        form_normal_equations(&state, local);
        if (!take_step(&state, local, point, polishing ? 1 : 8))
            break;
        if (state.square <= milestone / 4) {
            milestone = state.square;
            waited = -1;
        }
    }
    local->residual = sqrt(state.square);
    if (!(local->residual <= tolerance))
        return false;
    if (!local->equations_only)
        clamp(point, local->problem);
    return true;
}

bool rk_local_approach(rk_local *local, double *point, int patience)
{
    local->equations_only = true;
    const bool reached = rk_local_project(local, point, patience);
    local->equations_only = false;
    return reached;
}
