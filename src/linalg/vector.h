/* Vectors of doubles. */
#ifndef RK_LINALG_VECTOR_H
#define RK_LINALG_VECTOR_H

#include <math.h>

static inline double rk_vector_dot(const double *x, const double *y, int count)
{
    double sums[4] = {0}; /* independent, so that the compiler may use vector registers */
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += x[i + lane] * y[i + lane];
    double sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (; i < count; i++)
        sum += x[i] * y[i];
    return sum;
}

/* y += factor * x */
static inline void rk_vector_add(double *restrict y, double factor, const double *restrict x,
                                 int count)
{
    for (int i = 0; i < count; i++)
        y[i] += factor * x[i];
}

/* The maximum norm, of x and of x - y. */
static inline double rk_vector_largest(const double *x, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
    return largest;
}

static inline double rk_vector_distance(const double *x, const double *y, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fabs(x[i] - y[i]) > largest ? fabs(x[i] - y[i]) : largest;
    return largest;
}

#endif
