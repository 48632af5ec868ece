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
        for (int i = j + 1; i < size; i++)
            factor[i * stride + j] =
                (matrix[i * stride + j] - rk_vector_dot(&factor[i * stride], row, j)) * inverse;
    }
    return true;
}

/* These replace X, which has `size` rows of `width`, by the solution of L Y = X, of L' Y = X, and
 * of L L' Y = X. */
static inline void rk_cholesky_solve_lower(double *x, int width, const double *factor, int size,
                                           int stride)
{
    for (int i = 0; i < size; i++) {
        const double inverse = 1 / factor[i * stride + i];
        for (int j = 0; j < width; j++)
            x[i * width + j] *= inverse;
        for (int k = i + 1; k < size; k++)
            rk_vector_add(&x[k * width], -factor[k * stride + i], &x[i * width], width);
    }
}

static inline void rk_cholesky_solve_upper(double *x, int width, const double *factor, int size,
                                           int stride)
{
    for (int i = size - 1; i >= 0; i--) {
        const double inverse = 1 / factor[i * stride + i];
        for (int j = 0; j < width; j++)
            x[i * width + j] *= inverse;
        for (int k = 0; k < i; k++)
            rk_vector_add(&x[k * width], -factor[i * stride + k], &x[i * width], width);
    }
}

static inline void rk_cholesky_solve(double *x, int width, const double *factor, int size,
                                     int stride)
{
    rk_cholesky_solve_lower(x, width, factor, size, stride);
    rk_cholesky_solve_upper(x, width, factor, size, stride);
}

#endif
