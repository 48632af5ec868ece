#include "interval/matrix.h"

#include <stddef.h>

double rk_row_bound(const double *row, const double *weights, int count)
{
    double sum = 0;
    for (int j = 0; j < count; j++)
        sum += fabs(row[j]) * (weights ? weights[j] : 1);
    return rk_bound(sum, count); /* Lemma A1: count */
}

void rk_matrix_multiply(double *out, double *error, const double *a, int a_stride, const double *b,
                        const double *weights, int rows, int inner, int columns)
{
    for (int i = 0; i < rows * columns; i++)
        out[i] = 0;
    for (int k = 0; k < inner; k++) {
        const double *b_row = b + k * columns;
        const double size = rk_row_bound(b_row, weights, columns);
        for (int i = 0; i < rows; i++) {
            const double factor = a[i * a_stride + k];
            if (factor == 0)
                continue;
            for (int j = 0; j < columns; j++)
                out[i * columns + j] += factor * b_row[j];
            error[i] += fabs(factor) * size * (inner * RK_ROUNDOFF);
        }
    }
    /* That is Lemma A2, but for the products that underflow: each is off by 2^-1075, times its
     * weight. Lemma A1: error[i] and `inner` terms of 3, and one more sum. */
    const double underflow = weights ? rk_row_bound(weights, NULL, columns) : 0;
    for (int i = 0; i < rows; i++)
        error[i] = rk_bound(error[i] + rk_max(underflow, 1) * 0x1p-1000, inner + 2);
}
