/* Back to the solutions, after a step along their tangent. */
#include "local/state.h"

#include "linalg/vector.h"

enum { JACOBIANS = 8, CHORDS = 8, PATIENCE = 3 };

/* Newton's steps with one Jacobian, for as long as they shrink fast. Returns the first's length. */
static double take_chords(rk_local *local, double *point, const int *rows, int count)
{
    const int n = local->problem->variable_count;
    double *errors = local->projection.errors, *step = local->projection.step;
    rk_qr *gradients = &local->tangent.gradients;
    local->effort++;
    rk_qr_restart(gradients, count, n);
    for (int i = 0; i < count; i++)
        rk_local_row_gradient(rk_qr_vector(gradients, i), local, rows[i]);
    rk_qr_take_largest(gradients, 0, count, local->problem->rank_threshold / 1000);
    double first = HUGE_VAL, last = HUGE_VAL;
    for (int chord = 0; chord < CHORDS; chord++) {
        for (int i = 0; i < count; i++)
            errors[i] = isfinite(local->row_values[rows[i]]) ? local->row_values[rows[i]] : 0;
        rk_qr_least_norm(step, gradients, errors);
        const double size = rk_vector_largest(step, n);
        if (!(size < 0.3 * last))
            break;
        first = chord == 0 ? size : first;
        last = size;
        for (int v = 0; v < n; v++)
            point[v] -= local->held[v] ? 0 : step[v];
        rk_local_evaluate(local, point);
    }
    return first;
}

/* Newton's method on the independent equations and the tight rows, which are far fewer than all. It
 * fails where the family is singular. */
static bool return_quickly(rk_local *local, double *point, double reach)
{
    int *rows = local->projection.rows, count = local->descent.independent_count;
    memcpy(rows, local->descent.independent, (size_t)count * sizeof *rows);
    for (int r = 0; r < local->problem->row_count; r++)
        if (local->tight[r])
            rows[count++] = r;
    rk_local_evaluate(local, point);
    for (int k = 0; k < JACOBIANS; k++) {
        const double length = take_chords(local, point, rows, count);
        if (!(length <= reach))
            return false;
        double worst = 0;
        for (int i = 0; i < count; i++)
            worst = fmax(
                worst, isfinite(local->row_values[rows[i]]) ? fabs(local->row_values[rows[i]]) : 0);
        if (worst <= rk_local_tolerance(local, point) / 10)
            return rk_local_project_near(local, point, 0) ||
                   rk_local_project_near(local, point, PATIENCE);
        reach = fmin(reach, 10 * length);
    }
    return false;
}

/* With the QP's active rows as equations; failing that, without. */
bool rk_local_retract(rk_local *local, double *point, double length)
{
    const size_t size = (size_t)local->problem->variable_count * sizeof *point;
    const rk_local_qp *qp = &local->descent.qp;
    for (int k = 0; k < qp->active_count; k++)
        local->tight[local->descent.qp_rows[qp->active[k]]] = true;
    memcpy(local->descent.product, point, size);
    bool reached = return_quickly(local, point, length);
    if (!reached) {
        memcpy(point, local->descent.product, size);
        reached = rk_local_project_near(local, point, PATIENCE);
    }
    memset(local->tight, 0, (size_t)local->problem->row_count * sizeof(bool));
    return reached || (qp->active_count > 0 && rk_local_project(local, point, PATIENCE));
}
