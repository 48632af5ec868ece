#include "local/quadratic_program.h"

#include "linalg/cholesky.h"

void rk_local_qp_init(rk_local_qp *qp, rk_arena *arena, int max_size, int max_count)
{
    const int most_active = max_size + 1;
    *qp = (rk_local_qp){.active = RK_NEW_IN(arena, int, most_active)};
    qp->normals = RK_NEW_IN(arena, double, max_count *max_size);
    qp->slacks = RK_NEW_IN(arena, double, max_count);
    qp->multipliers = RK_NEW_IN(arena, double, max_count);
    qp->columns = RK_NEW_IN(arena, double, most_active *max_size);
    qp->gram = RK_NEW_IN(arena, double, most_active *most_active);
    qp->target = RK_NEW_IN(arena, double, most_active);
    qp->origin = RK_NEW_IN(arena, double, max_size);
}

/* The multipliers that make every active row tight. A slight ridge lets those be dependent. */
static bool find_target(rk_local_qp *qp)
{
    const int n = qp->size, count = qp->active_count;
    for (int i = 0; i < count; i++) {
        for (int j = 0; j <= i; j++)
            qp->gram[i * count + j] = rk_vector_dot(&qp->columns[i * n], &qp->columns[j * n], n);
        qp->gram[i * count + i] *= 1 + 1e-13;
        qp->target[i] =
            -qp->slacks[qp->active[i]] - rk_vector_dot(&qp->columns[i * n], qp->origin, n);
    }
    if (!rk_cholesky_factor(qp->gram, qp->gram, 0, count, count))
        return false;
    rk_cholesky_solve(qp->target, 1, qp->gram, count, count);
    return true;
}

/* Moves the multipliers towards the target. Where one reaches 0 first, drops its row, and returns
 * false. */
static bool approach_target(rk_local_qp *qp)
{
    double share = 1;
    int blocking = -1;
    for (int i = 0; i < qp->active_count; i++) {
        const double now = qp->multipliers[qp->active[i]];
        if (qp->target[i] < 0 && now / (now - qp->target[i]) <= share) {
            share = now / (now - qp->target[i]);
            blocking = i;
        }
    }
    for (int i = 0; i < qp->active_count; i++)
        qp->multipliers[qp->active[i]] += share * (qp->target[i] - qp->multipliers[qp->active[i]]);
    if (blocking < 0)
        return true;
    const int last = --qp->active_count;
    qp->multipliers[qp->active[blocking]] = 0;
    qp->active[blocking] = qp->active[last];
    memmove(&qp->columns[blocking * qp->size], &qp->columns[last * qp->size],
            (size_t)qp->size * sizeof(double));
    return false;
}

static int most_violated(const rk_local_qp *qp, const double *u)
{
    int worst = -1;
    double lowest = -1e-9 * rk_vector_largest(u, qp->size);
    for (int row = 0; row < qp->count; row++) {
        const double value =
            qp->slacks[row] + rk_vector_dot(&qp->normals[row * qp->size], u, qp->size);
        if (value < lowest && qp->multipliers[row] == 0) {
            lowest = value;
            worst = row;
        }
    }
    return worst;
}

/* Lawson and Hanson's active-set method on the dual, in the variables L'u. */
void rk_local_qp_solve(double *u, rk_local_qp *qp, const double *factor, const double *gradient)
{
    const int n = qp->size;
    for (int i = 0; i < n; i++)
        qp->origin[i] = -gradient[i];
    rk_cholesky_solve_lower(qp->origin, 1, factor, n, n);
    memset(qp->multipliers, 0, (size_t)qp->count * sizeof(double));
    qp->active_count = 0;
    for (int round = 0;; round++) {
        memcpy(u, qp->origin, (size_t)n * sizeof *u);
        for (int i = 0; i < qp->active_count; i++)
            rk_vector_add(u, qp->multipliers[qp->active[i]], &qp->columns[i * n], n);
        rk_cholesky_solve_upper(u, 1, factor, n, n);
        const int row = most_violated(qp, u);
        if (row < 0 || qp->active_count > n || round > 3 * n + 8)
            return;
        double *column = &qp->columns[qp->active_count * n];
        qp->active[qp->active_count++] = row;
        memcpy(column, &qp->normals[row * n], (size_t)n * sizeof *column);
        rk_cholesky_solve_lower(column, 1, factor, n, n);
        do {
            if (!find_target(qp))
                return;
        } while (!approach_target(qp));
    }
}
