/* Small dense matrices of doubles and of balls, stored by rows. No output may overlap an input. */
#ifndef RK_INTERVAL_MATRIX_H
#define RK_INTERVAL_MATRIX_H

#include "interval/ball.h"

/* out = a b, rounded, where a is rows by inner, with its rows a_stride apart. Adds to error[i] a
 * bound on the sum over j of |exact - out|[i][j] weights[j]. NULL weights are all 1. */
void rk_matrix_multiply(double *out, double *error, const double *a, int a_stride, const double *b,
                        const double *weights, int rows, int inner, int columns);

/* An upper bound on the sum of |row[j]| weights[j]. NULL weights are all 1. */
double rk_row_bound(const double *row, const double *weights, int count);
static inline double rk_ball_row_bound(const rk_ball *row, const double *weights, int count)
{
    double sum = 0;
    for (int j = 0; j < count; j++)
        sum += rk_ball_magnitude(row[j]) * weights[j];
    return rk_bound(sum, count); /* Lemma A1: count */
}

#endif
