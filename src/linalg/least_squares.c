#include "linalg/least_squares.h"

#include <float.h>
#include <math.h>

void rk_least_squares_init(rk_least_squares *solver, rk_arena *arena, int most_rows, int columns)
{
    const size_t n = (size_t)columns, padded = (size_t)rk_padded(columns);
    *solver = (rk_least_squares){.columns = columns};
    solver->matrix = RK_NEW_IN(arena, double, n *(size_t)most_rows + RK_MAX_LANES);
    solver->gram = rk_arena_keep(arena, rk_alloc_aligned(padded * padded, sizeof(double)));
    solver->factor = rk_arena_keep(arena, rk_alloc_aligned(padded * padded, sizeof(double)));
    solver->work = RK_NEW_IN(arena, double, most_rows + rk_padded(columns));
    rk_qr_init(&solver->qr, arena, columns, most_rows + columns);
}

void rk_least_squares_restart(rk_least_squares *solver, int rows)
{
    solver->rows = rows;
    solver->has_gram = false;
}

static const double *gram_of(rk_least_squares *solver)
{
    if (!solver->has_gram)
        solver->qr.kernels->gram(solver->gram, solver->matrix, solver->rows, solver->columns);
    solver->has_gram = true;
    return solver->gram;
}

double rk_least_squares_resolution(rk_least_squares *solver)
{
    const double *gram = gram_of(solver);
    double resolution = DBL_MIN;
    for (int j = 0; j < solver->columns; j++)
        resolution = fmax(resolution, 4 * DBL_EPSILON * gram[j * rk_padded(solver->columns) + j]);
    return resolution;
}

bool rk_least_squares_factor(rk_least_squares *solver, double shift, bool orthogonal)
{
    const int m = solver->rows, n = solver->columns;
    solver->orthogonal = orthogonal;
    if (!orthogonal)
        return solver->qr.kernels->factor(solver->factor, gram_of(solver), shift, n);
    /* The columns of J, with sqrt(shift) I below them. */
    rk_qr_restart(&solver->qr, n, m + n);
    for (int j = 0; j < n; j++) {
        double *column = rk_qr_vector(&solver->qr, j);
        for (int i = 0; i < m; i++)
            column[i] = solver->matrix[(size_t)i * (size_t)n + j];
        memset(column + m, 0, (size_t)n * sizeof *column);
        column[m + j] = sqrt(shift);
    }
    rk_qr_take_all(&solver->qr);
    return true;
}

void rk_least_squares_solve(double *x, rk_least_squares *solver, const double *right)
{
    const int m = solver->rows, n = solver->columns;
    if (solver->orthogonal) {
        memcpy(solver->work, right, (size_t)m * sizeof *right);
        memset(solver->work + m, 0, (size_t)n * sizeof *right);
        rk_qr_express(solver->work, &solver->qr);
    } else {
        solver->qr.kernels->solve(solver->work, solver->factor, solver->matrix, right, m, n);
    }
    memcpy(x, solver->work, (size_t)n * sizeof *x);
}
