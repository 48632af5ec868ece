/* Projection on to the equations and the violated inequalities. */
#include "local/state.h"

#include "linalg/vector.h"

static const double TOLERANCE = 1e-13, ROUNDING = 1e-15, FIRST_DAMPING = 0.03;

static bool counts(const rk_local *local, int row)
{
    if (local->problem->rows[row].requirement == RK_IS_ZERO)
        return true;
    return !local->equations_only &&
           (local->row_values[row] < 0 || (local->tight[row] && isfinite(local->row_values[row])));
}

static double squared_residual(void *context, const double *point)
{
    rk_local *local = context;
    rk_local_evaluate(local, point);
    double sum = 0;
    for (int r = 0; r < local->problem->row_count; r++)
        if (counts(local, r))
            sum += local->row_values[r] * local->row_values[r];
    return sum;
}

static void linearise(rk_local *local)
{
    rk_levenberg *solver = &local->projection;
    int count = 0;
    for (int r = 0; r < local->problem->row_count; r++)
        if (counts(local, r)) {
            rk_local_row_gradient(&solver->linear.matrix[count * solver->linear.columns], local, r);
            solver->rows[count++] = r;
        }
    rk_levenberg_restart(solver, count);
}

bool rk_local_project(rk_local *local, double *point, int patience)
{
    const rk_local_problem *problem = local->problem;
    rk_levenberg *solver = &local->projection;
    solver->evaluate = squared_residual;
    solver->context = local;
    solver->residuals = local->row_values;
    solver->square = squared_residual(local, point);
    solver->damping = FIRST_DAMPING;
    solver->crawling = false;
    double milestone = solver->square, tolerance = 0;
    for (int waited = 0; isfinite(solver->square); waited++) {
        tolerance = TOLERANCE * fmax(1, rk_vector_largest(point, problem->variable_count));
        const bool polishing = solver->square <= tolerance * tolerance;
        if (solver->square <= ROUNDING * ROUNDING || waited >= (polishing ? 1 : patience) ||
            rk_watch_expired(local->watch))
            break;
        solver->crawling &= solver->square > TOLERANCE * TOLERANCE / 16; /* else it is rounding */
        linearise(local);
        if (!rk_levenberg_step(solver, point, polishing ? 1 : 8))
            break;
        if (solver->square <= milestone / 4) {
            milestone = solver->square;
            waited = -1;
        }
    }
    local->residual = sqrt(solver->square);
    if (!(local->residual <= tolerance))
        return false;
    for (int v = 0; v < problem->variable_count && !local->equations_only; v++)
        point[v] = fmin(fmax(point[v], problem->lo[v]), problem->hi[v]);
    return true;
}

bool rk_local_approach(rk_local *local, double *point, int patience)
{
    local->equations_only = true;
    const bool reached = rk_local_project(local, point, patience);
    local->equations_only = false;
    return reached;
}
