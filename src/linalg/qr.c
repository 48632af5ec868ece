#include "linalg/qr.h"

#include "support/memory.h"
#include <math.h>

enum { PARTIAL_SUMS = 8 }; /* independent, so that the compiler may use vector registers */

double rk_dense_dot(const double *x, const double *y, int length)
{
    double partial[PARTIAL_SUMS] = {0}, sum = 0;
    int i = 0;
    for (; i + PARTIAL_SUMS <= length; i += PARTIAL_SUMS)
        for (int lane = 0; lane < PARTIAL_SUMS; lane++)
            partial[lane] += x[i + lane] * y[i + lane];
    for (; i < length; i++)
        sum += x[i] * y[i];
    for (int lane = 0; lane < PARTIAL_SUMS; lane++)
        sum += partial[lane];
    return sum;
}

/* Removes from x its component along a unit vector, and returns that component. */
static double project_out(double *restrict x, const double *restrict unit, int length)
{
    const double component = rk_dense_dot(x, unit, length);
    for (int i = 0; i < length; i++)
        x[i] -= component * unit[i];
    return component;
}

static double norm(const double *x, int length)
{
    return sqrt(rk_dense_dot(x, x, length));
}

static double normalise(double *x, int length)
{
    const double size = norm(x, length), scale = 1 / size;
    for (int i = 0; i < length; i++)
        x[i] *= scale;
    return size;
}

void rk_span_init(rk_span *span, int count, int length)
{
    *span = (rk_span){.count = count,
                      .length = length,
                      .vectors = RK_NEW(double, (long)count *length),
                      .sizes = RK_NEW(double, count),
                      .taken = RK_NEW(int, count)};
}

void rk_span_clear(rk_span *span)
{
    free(span->vectors);
    free(span->sizes);
    free(span->taken);
}

void rk_span_measure(rk_span *span)
{
    for (int k = 0; k < span->count; k++)
        span->sizes[k] = norm(rk_span_vector(span, k), span->length);
}

void rk_span_take(rk_span *span, int index)
{
    double *unit = rk_span_vector(span, index);
    normalise(unit, span->length);
    span->sizes[index] = 0;
    span->taken[span->rank++] = index;
    for (int k = 0; k < span->count; k++)
        if (span->sizes[k] > 0) {
            project_out(rk_span_vector(span, k), unit, span->length);
            span->sizes[k] = norm(rk_span_vector(span, k), span->length);
        }
    memset(unit, 0, (size_t)span->length * sizeof *unit);
}

void rk_span_take_largest(rk_span *span, int first, int end, double tolerance)
{
    while (first < end && span->rank < span->length) {
        int largest = first;
        for (int k = first; k < end; k++)
            if (span->sizes[k] > span->sizes[largest])
                largest = k;
        if (!(span->sizes[largest] > tolerance))
            return;
        rk_span_take(span, largest);
    }
}

void rk_least_squares_init(rk_least_squares *solver, int rows, int columns)
{
    *solver = (rk_least_squares){.rows = rows,
                                 .columns = columns,
                                 .q = RK_NEW(double, (long)(rows + columns) * columns),
                                 .r = RK_NEW(double, columns *columns),
                                 .work = RK_NEW(double, rows + columns)};
}

void rk_least_squares_clear(rk_least_squares *solver)
{
    free(solver->q);
    free(solver->r);
    free(solver->work);
}

/* Column j of Q is zero past its first rows + j + 1 entries. */
static double *q_column(const rk_least_squares *solver, int j)
{
    return solver->q + (long)j * (solver->rows + solver->columns);
}

void rk_least_squares_factor(rk_least_squares *solver, const double *matrix, double damping)
{
    const int m = solver->rows, n = solver->columns;
    for (int j = 0; j < n; j++) {
        double *column = q_column(solver, j);
        for (int i = 0; i < m; i++)
            column[i] = matrix[(long)i * n + j];
        for (int i = 0; i <= j; i++)
            column[m + i] = i == j ? damping : 0;
        for (int i = 0; i < j; i++)
            solver->r[i * n + j] = project_out(column, q_column(solver, i), m + i + 1);
        solver->r[j * n + j] = normalise(column, m + j + 1);
    }
}

void rk_least_squares_solve(double *x, rk_least_squares *solver, const double *right)
{
    const int m = solver->rows, n = solver->columns;
    for (int i = 0; i < m + n; i++)
        solver->work[i] = i < m ? right[i] : 0;
    for (int j = 0; j < n; j++)
        x[j] = project_out(solver->work, q_column(solver, j), m + j + 1);
    for (int j = n - 1; j >= 0; j--) {
        const double *row = solver->r + j * n;
        x[j] = (x[j] - rk_dense_dot(row + j + 1, x + j + 1, n - j - 1)) / row[j];
    }
}
