/* The dimension of the solution set, found by stepping along it. */
#include "local/state.h"

#include "linalg/vector.h"
#include <string.h>

/* The first step is long enough that a root of multiplicity 5 does not pass for a family. */
static const double LONG_STEP = 4.3e-3, SHORTEST_STEP = 1e-5, REACH = 40;

/* Tries both ways, and leaves the solution in stepping.trial. The variable is held. */
static bool step_aside(rk_local *local, const double *point, int variable, double length)
{
    const int n = local->problem->variable_count;
    const double size = fmax(1, rk_vector_largest(point, n));
    double *trial = local->stepping.trial;
    for (int side = 1; side >= -1; side -= 2) {
        memcpy(trial, point, (size_t)n * sizeof *trial);
        trial[variable] += side * length;
        if (rk_local_project(local, trial, 6) &&
            rk_vector_distance(trial, point, n) <= REACH * length * size)
            return true;
    }
    return false;
}

/* Short steps would pass at a multiple root too, so they are tried only where it is the
 * inequalities that stop a long one. */
static bool step_within_narrow_region(rk_local *local, const double *point, int variable)
{
    const unsigned selected = local->selected;
    local->selected = RK_ROWS_EQUATIONS | RK_ROWS_SECOND;
    const bool equations_allow = step_aside(local, point, variable, LONG_STEP) ||
                                 step_aside(local, point, variable, LONG_STEP / 4);
    local->selected = selected;
    for (int divisor = 7; equations_allow && LONG_STEP / divisor >= SHORTEST_STEP; divisor *= 7)
        if (step_aside(local, point, variable, LONG_STEP / divisor))
            return true;
    return false;
}

bool rk_local_shift(double *moved, rk_local *local, const double *point, int variable)
{
    const bool was_held = local->held[variable];
    local->held[variable] = true;
    const bool found = step_aside(local, point, variable, LONG_STEP) ||
                       step_within_narrow_region(local, point, variable);
    local->held[variable] = was_held;
    if (found)
        memcpy(moved, local->stepping.trial,
               (size_t)local->problem->variable_count * sizeof *moved);
    return found;
}

/* The freest variable not yet tried, or -1. */
static int next_to_shift(const rk_local *local)
{
    int best = -1;
    double freest = 0.05;
    for (int v = 0; v < local->problem->variable_count; v++) {
        const double freedom = rk_qr_size(&local->tangent.axes, v);
        if (!local->stepping.tried[v] && freedom > freest) {
            freest = freedom;
            best = v;
        }
    }
    return best;
}

int rk_local_dimension(rk_local *local, const double *point)
{
    const size_t n = (size_t)local->problem->variable_count;
    double *current = local->stepping.point;
    memcpy(current, point, n * sizeof *current);
    memcpy(local->stepping.held, local->held, n * sizeof(bool));
    memcpy(local->stepping.tried, local->held, n * sizeof(bool));
    rk_local_tangent(local, current);
    int dimension = 0;
    for (int v = next_to_shift(local); v >= 0; v = next_to_shift(local)) {
        local->stepping.tried[v] = true;
        if (rk_local_shift(current, local, current, v)) {
            local->held[v] = true;
            dimension++;
            rk_local_tangent(local, current);
        }
    }
    memcpy(local->held, local->stepping.held, n * sizeof(bool));
    return dimension;
}
