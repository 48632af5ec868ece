/* Cholesky's factorisation of small matrices, in floating point. */
#ifndef RK_LINALG_CHOLESKY_H
#define RK_LINALG_CHOLESKY_H

#include <math.h>
#include <stdbool.h>

/* Overwrites the lower triangle of a symmetric matrix with L, where L L^T is the matrix. Returns
 * false where a pivot is not positive. */
static inline bool rk_cholesky_factor(double *matrix, int size, int stride)
{
    for (int i = 0; i < size; i++)
        for (int j = 0; j <= i; j++) {
            double sum = matrix[i * stride + j];
            for (int k = 0; k < j; k++)
                sum -= matrix[i * stride + k] * matrix[j * stride + k];
            if (i == j && !(sum > 0 && sum < HUGE_VAL))
                return false;
            matrix[i * stride + j] = i == j ? sqrt(sum) : sum / matrix[j * stride + j];
        }
    return true;
}

/* Solves L L^T X = B in place, where B has `size` rows of `width`, end to end. */
static inline void rk_cholesky_substitute(double *restrict x, int width,
                                          const double *restrict factor, int size, int stride)
{
    for (int i = 0; i < size; i++) {
        for (int k = 0; k < i; k++)
            for (int j = 0; j < width; j++)
                x[i * width + j] -= factor[i * stride + k] * x[k * width + j];
        const double reciprocal = 1 / factor[i * stride + i];
        for (int j = 0; j < width; j++)
            x[i * width + j] *= reciprocal;
    }
    for (int i = size - 1; i >= 0; i--) {
        for (int k = i + 1; k < size; k++)
            for (int j = 0; j < width; j++)
                x[i * width + j] -= factor[k * stride + i] * x[k * width + j];
        const double reciprocal = 1 / factor[i * stride + i];
        for (int j = 0; j < width; j++)
            x[i * width + j] *= reciprocal;
    }
}

#endif
