#include "local/levenberg.h"

#include "linalg/vector.h"

/* The least shifts of an orthogonal factorisation: above the rounding of a Jacobian whose rows are
 * about 1 in size, and relative to what the normal equations resolve. */
static const double PRECISE_SHIFT = 1e-26, CRAWLING_SHIFT = 1e-8;
/* A model that promises less than this share of the square is at a minimum that is no zero. */
static const double STATIONARY = 1e-8;

void rk_levenberg_init(rk_levenberg *solver, rk_arena *arena, int most_rows, int size)
{
    solver->rows = RK_NEW_IN(arena, int, most_rows);
    solver->errors = RK_NEW_IN(arena, double, most_rows);
    solver->changes = RK_NEW_IN(arena, double, most_rows);
    solver->step = RK_NEW_IN(arena, double, size);
    solver->trial = RK_NEW_IN(arena, double, size);
    solver->corrected = RK_NEW_IN(arena, double, size);
    rk_least_squares_init(&solver->linear, arena, most_rows, size);
}

void rk_levenberg_restart(rk_levenberg *solver, int rows)
{
    rk_least_squares_restart(&solver->linear, rows);
    solver->shift = 0;
}

static bool factor(rk_levenberg *solver, double shift)
{
    const double resolution = solver->precise ? 0 : rk_least_squares_resolution(&solver->linear);
    const bool orthogonal = solver->precise || (solver->crawling && shift < resolution);
    solver->shift = fmax(shift, solver->precise ? PRECISE_SHIFT
                                : orthogonal    ? CRAWLING_SHIFT * resolution
                                                : resolution);
    return rk_least_squares_factor(&solver->linear, solver->shift, orthogonal);
}

/* Sets `to` to `from`, less the step that would produce these errors. */
static void step_against(double *to, rk_levenberg *solver, const double *from, const double *errors)
{
    rk_least_squares_solve(solver->step, &solver->linear, errors);
    for (int v = 0; v < solver->linear.columns; v++)
        to[v] = from[v] - solver->step[v];
}

/* Sets the changes that the model predicts, and returns what they take from the square. */
static double predict(rk_levenberg *solver)
{
    const int n = solver->linear.columns;
    const double *row = solver->linear.matrix;
    double gain = 0;
    for (int k = 0; k < solver->linear.rows; k++, row += n) {
        solver->changes[k] = -rk_vector_dot(row, solver->step, n);
        gain -= solver->changes[k] * (2 * solver->errors[k] + solver->changes[k]);
    }
    return gain;
}

/* Bends the trial step along a curved valley, by cancelling what the linear model missed there.
 * Leaves the better of the two points in `trial`, evaluated. */
static double bend_step(rk_levenberg *solver, double trial_square)
{
    const int n = solver->linear.columns;
    for (int k = 0; k < solver->linear.rows; k++) {
        const double missed =
            solver->residuals[solver->rows[k]] - solver->errors[k] - solver->changes[k];
        solver->changes[k] = isfinite(missed) ? missed : 0;
    }
    const double length = rk_vector_dot(solver->step, solver->step, n);
    step_against(solver->corrected, solver, solver->trial, solver->changes);
    if (!(rk_vector_dot(solver->step, solver->step, n) < length))
        return trial_square;
    const double square = solver->evaluate(solver->context, solver->corrected);
    if (!(square < trial_square))
        return solver->evaluate(solver->context, solver->trial);
    memcpy(solver->trial, solver->corrected, (size_t)n * sizeof(double));
    return square;
}

bool rk_levenberg_step(rk_levenberg *solver, double *point, int attempts)
{
    const double residual = sqrt(solver->square);
    for (int k = 0; k < solver->linear.rows; k++)
        solver->errors[k] = solver->residuals[solver->rows[k]];
    for (int attempt = 0; attempt == 0 || attempt < attempts; attempt++) {
        if ((attempt == 0 && solver->shift > 0) || factor(solver, solver->damping * residual)) {
            step_against(solver->trial, solver, point, solver->errors);
            const double promised = predict(solver);
            if (promised < STATIONARY * solver->square)
                return false;
            double square = solver->evaluate(solver->context, solver->trial);
            if (solver->square - square < 0.9 * promised)
                square = bend_step(solver, square);
            const double ratio = (solver->square - square) / promised;
            if (ratio > 1e-3 || attempts == RK_EVEN_UPHILL) {
                solver->damping *= ratio > 0.7 ? 0.25 : ratio < 0.25 ? 2 : 1;
                solver->crawling = square > solver->square / 16;
                solver->square = square;
                memcpy(point, solver->trial, (size_t)solver->linear.columns * sizeof *point);
                return true;
            }
        }
        solver->damping = (4 << attempt / 2) * solver->shift / residual;
    }
    return false;
}
