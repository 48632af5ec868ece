/* Cholesky's factorisation. The rows of a matrix and of its factor are `stride` apart. */
#ifndef RK_LINALG_CHOLESKY_H
#define RK_LINALG_CHOLESKY_H

#include "linalg/vector.h"
#include <stdbool.h>

/* L with L L' = matrix + shift I, from lower triangle to lower triangle. False unless that looks
 * positive definite. The factor may be the matrix. */
static inline bool rk_cholesky_factor(double *factor, const double *matrix, double shift, int size,
                                      int stride)
{
    for (int j = 0; j < size; j++) {
        const double *row = &factor[j * stride];
        const double square = matrix[j * stride + j] + shift - rk_vector_dot(row, row, j);
        if (!(square > 0 && square < HUGE_VAL))
            return false;
        const double pivot = sqrt(square), inverse = 1 / pivot;
        factor[j * stride + j] = pivot;
        for (int i = j + 1; i < size; i += 2) {
            const int next = i + 1 < size ? i + 1 : i;
            double x = matrix[i * stride + j], y = matrix[next * stride + j];
            rk_vector_subtract_dots(&x, &y, &factor[i * stride], &factor[next * stride], row, j);
            factor[i * stride + j] = x * inverse;
            factor[next * stride + j] = y * inverse;
        }
    }
    return true;
}

/* These replace X, which has `size` rows of `width`, by the solution of L Y = X, of L' Y = X, and
 * of L L' Y = X. The vector registers run along X's rows, or along L's for one column. */
static inline void rk_cholesky_solve_lower(double *x, int width, const double *factor, int size,
                                           int stride)
{
    for (int i = 0; i < size; i++) {
        const double *row = &factor[i * stride], inverse = 1 / row[i];
        if (width == 1)
            x[i] -= rk_vector_dot(row, x, i);
        for (int k = 0; width > 1 && k < i; k++)
            rk_vector_add(&x[i * width], -row[k], &x[k * width], width);
        for (int j = 0; j < width; j++)
            x[i * width + j] *= inverse;
    }
}

static inline void rk_cholesky_solve_upper(double *x, int width, const double *factor, int size,
                                           int stride)
{
    for (int i = size - 1; i >= 0; i--) {
        const double *row = &factor[i * stride], inverse = 1 / row[i];
        for (int j = 0; j < width; j++)
            x[i * width + j] *= inverse;
        if (width == 1)
            rk_vector_add(x, -x[i], row, i);
        for (int k = 0; width > 1 && k < i; k++)
            rk_vector_add(&x[k * width], -row[k], &x[i * width], width);
    }
}

static inline void rk_cholesky_solve(double *x, int width, const double *factor, int size,
                                     int stride)
{
    rk_cholesky_solve_lower(x, width, factor, size, stride);
    rk_cholesky_solve_upper(x, width, factor, size, stride);
}

#endif
