/* Projection on to the equations and the violated inequalities. */
#include "local/state.h"

#include "linalg/vector.h"

static const double TOLERANCE = 1e-13, ROUNDING = 1e-15;
/* Over the norm of the residuals: from afar, from near, and for steps that may go uphill. */
static const double FIRST_DAMPING = 0.03, NEAR_DAMPING = 1e-5, LEAP_DAMPING = 1e-6;
/* In a balanced projection, an inequality weighs this much against an equation. */
static const double INEQUALITY_WEIGHT = 0.05, LEAST_SLOPE = 1e-4;

static bool counts(const rk_local *local, int row)
{
    return rk_local_is_equation(local, row) || local->row_values[row] < 0 ||
           (local->tight[row] && isfinite(local->row_values[row]));
}

static double squared_residual(void *context, const double *point)
{
    rk_local *local = context;
    const rk_local_problem *problem = local->problem;
    rk_local_evaluate(local, point);
    for (int r = 0; local->balanced && r < problem->row_count; r++)
        local->row_values[r] *= local->row_weights[r];
    double sum = 0;
    for (int r = 0; r < problem->row_count; r++)
        if (counts(local, r))
            sum += local->row_values[r] * local->row_values[r];
    return sum;
}

/* Divides the row by its slope, so that its residual is about a distance. */
static void balance(double *gradient, rk_local *local, int r)
{
    const int n = local->problem->variable_count;
    const double slope = sqrt(rk_vector_dot(gradient, gradient, n));
    const double weight = rk_local_is_equation(local, r)
                              ? 1 / fmax(slope, LEAST_SLOPE)
                              : INEQUALITY_WEIGHT / fmax(slope, INEQUALITY_WEIGHT);
    local->row_values[r] *= weight / local->row_weights[r];
    local->row_weights[r] = weight;
    for (int v = 0; v < n; v++)
        gradient[v] *= weight;
}

static void linearise(rk_local *local)
{
    rk_levenberg *solver = &local->projection;
    int count = 0;
    local->effort++;
    solver->square = 0;
    for (int r = 0; r < local->problem->row_count; r++) {
        if (!counts(local, r))
            continue;
        double *gradient = &solver->linear.matrix[count * solver->linear.columns];
        rk_local_row_gradient(gradient, local, r);
        if (local->balanced)
            balance(gradient, local, r);
        solver->square += local->row_values[r] * local->row_values[r];
        solver->rows[count++] = r;
    }
    rk_levenberg_restart(solver, count);
}

static rk_levenberg *start_at(rk_local *local, const double *point, double damping)
{
    rk_levenberg *solver = &local->projection;
    solver->evaluate = squared_residual;
    solver->context = local;
    solver->residuals = local->row_values;
    solver->square = squared_residual(local, point);
    solver->damping = damping;
    solver->crawling = false;
    return solver;
}

/* The rounding of a product of entries grows faster than the entries do. */
double rk_local_tolerance(const rk_local *local, const double *point)
{
    const double size = rk_vector_largest(point, local->problem->variable_count);
    return TOLERANCE * fmax(1, size) * fmin(fmax(1, size / 5), 100);
}

static bool project(rk_local *local, double *point, int patience, double damping)
{
    const rk_local_problem *problem = local->problem;
    rk_levenberg *solver = start_at(local, point, damping);
    double milestone = solver->square, tolerance = 0;
    for (int waited = 0; isfinite(solver->square); waited++) {
        tolerance = rk_local_tolerance(local, point);
        const bool polishing = solver->square <= tolerance * tolerance;
        if (solver->square <= ROUNDING * ROUNDING ||
            waited >= (polishing ? patience > 0 : patience) || rk_watch_expired(local->watch))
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
    for (int v = 0; v < problem->variable_count && (local->selected & RK_ROWS_INEQUALITIES); v++)
        point[v] = fmin(fmax(point[v], problem->lo[v]), problem->hi[v]);
    return true;
}

bool rk_local_project(rk_local *local, double *point, int patience)
{
    return project(local, point, patience, FIRST_DAMPING);
}

bool rk_local_project_near(rk_local *local, double *point, int patience)
{
    return project(local, point, patience, NEAR_DAMPING);
}

static void start_balancing(rk_local *local)
{
    for (int r = 0; r < local->problem->row_count; r++)
        local->row_weights[r] =
            local->problem->rows[r].requirement == RK_IS_ZERO ? 1 : INEQUALITY_WEIGHT;
    local->balanced = true;
}

/* The conditions are linear in each of many groups of entries. So a full step often lands well,
 * where steps that must go downhill crawl along a curved valley. */
static void leap(rk_local *local, double *point, int leaps)
{
    enum { FIRST_STEPS = 8 };
    const int n = local->problem->variable_count;
    rk_levenberg *solver = start_at(local, point, FIRST_DAMPING);
    double *before = local->descent.trial;
    for (int k = 0; k < FIRST_STEPS + leaps && isfinite(solver->square) && solver->square > 1e-24;
         k++) {
        linearise(local);
        solver->crawling = false;
        solver->damping = k < FIRST_STEPS ? solver->damping : LEAP_DAMPING;
        memcpy(before, point, (size_t)n * sizeof *point);
        if (rk_watch_expired(local->watch) ||
            !rk_levenberg_step(solver, point, k < FIRST_STEPS ? 8 : RK_EVEN_UPHILL))
            return;
        const double share =
            fmax(1, rk_vector_largest(before, n)) / 2 / rk_vector_distance(point, before, n);
        if (k < FIRST_STEPS || share >= 1)
            continue;
        for (int v = 0; v < n; v++)
            point[v] = before[v] + share * (point[v] - before[v]);
        solver->square = squared_residual(local, point);
    }
}

bool rk_local_reach(rk_local *local, double *point, int patience, int leaps)
{
    start_balancing(local);
    if (leaps > 0)
        leap(local, point, leaps);
    rk_local_project(local, point, patience);
    local->balanced = false;
    return rk_local_project(local, point, local->residual < 1e-6 ? 4 : 0);
}
