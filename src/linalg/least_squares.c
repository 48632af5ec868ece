#include "linalg/least_squares.h"

#include "linalg/cholesky.h"
#include <float.h>

void rk_least_squares_init(rk_least_squares *solver, rk_arena *arena, int most_rows, int columns)
{
    const size_t n = (size_t)columns;
    *solver = (rk_least_squares){.columns = columns};
    solver->matrix = RK_NEW_IN(arena, double, n *(size_t)most_rows);
    solver->gram = RK_NEW_IN(arena, double, n *n);
    solver->factor = RK_NEW_IN(arena, double, n *n);
    solver->work = RK_NEW_IN(arena, double, most_rows + columns);
    rk_qr_init(&solver->qr, arena, columns, most_rows + columns);
}

void rk_least_squares_restart(rk_least_squares *solver, int rows)
{
    solver->rows = rows;
    solver->has_gram = false;
}

/* Adds to the first `count` of the sum a combination of four rows of length n. */
static inline void add_four_rows(double *restrict sum, const double *restrict weights,
                                 const double *restrict rows, int n, int count)
{
    const double *p = rows, *q = p + n, *r = q + n, *s = r + n;
    for (int j = 0; j < count; j++)
        sum[j] += (weights[0] * p[j] + weights[1] * q[j]) + (weights[2] * r[j] + weights[3] * s[j]);
}

/* The lower triangle of J'J. */
static const double *gram_of(rk_least_squares *solver)
{
    const int n = solver->columns;
    if (solver->has_gram)
        return solver->gram;
    memset(solver->gram, 0, (size_t)(n * n) * sizeof(double));
    const double *row = solver->matrix;
    int k = 0;
    for (; k + 4 <= solver->rows; k += 4, row += 4 * n)
        for (int i = 0; i < n; i++) {
            const double column[4] = {row[i], row[n + i], row[2 * n + i], row[3 * n + i]};
            if (column[0] != 0 || column[1] != 0 || column[2] != 0 || column[3] != 0)
                add_four_rows(&solver->gram[i * n], column, row, n, i + 1);
        }
    for (; k < solver->rows; k++, row += n)
        for (int i = 0; i < n; i++)
            rk_vector_add(&solver->gram[i * n], row[i], row, i + 1);
    solver->has_gram = true;
    return solver->gram;
}

double rk_least_squares_resolution(rk_least_squares *solver)
{
    const double *gram = gram_of(solver);
    double resolution = DBL_MIN;
    for (int j = 0; j < solver->columns; j++)
        resolution = fmax(resolution, 4 * DBL_EPSILON * gram[j * solver->columns + j]);
    return resolution;
}

bool rk_least_squares_factor(rk_least_squares *solver, double shift, bool orthogonal)
{
    const int m = solver->rows, n = solver->columns;
    solver->orthogonal = orthogonal;
    if (!orthogonal)
        return rk_cholesky_factor(solver->factor, gram_of(solver), shift, n, n);
    /* The columns of J, with sqrt(shift) I below them. */
    rk_qr_restart(&solver->qr, n, m + n);
    for (int j = 0; j < n; j++) {
        double *column = rk_qr_vector(&solver->qr, j);
        for (int i = 0; i < m; i++)
            column[i] = solver->matrix[(size_t)i * (size_t)n + j];
        memset(column + m, 0, (size_t)n * sizeof *column);
        column[m + j] = sqrt(shift);
    }
    for (int j = 0; j < n; j++)
        rk_qr_take(&solver->qr, j);
    return true;
}

void rk_least_squares_solve(double *x, rk_least_squares *solver, const double *right)
{
    const int m = solver->rows, n = solver->columns;
    if (solver->orthogonal) {
        memcpy(solver->work, right, (size_t)m * sizeof *right);
        memset(solver->work + m, 0, (size_t)n * sizeof *right);
        rk_qr_express(solver->work, &solver->qr);
        memcpy(x, solver->work, (size_t)n * sizeof *x);
        return;
    }
    memset(x, 0, (size_t)n * sizeof *x);
    const double *row = solver->matrix;
    int k = 0;
    for (; k + 4 <= m; k += 4, row += 4 * n)
        add_four_rows(x, right + k, row, n, n);
    for (; k < m; k++, row += n)
        rk_vector_add(x, right[k], row, n);
    rk_cholesky_solve(x, 1, solver->factor, n, n);
}
