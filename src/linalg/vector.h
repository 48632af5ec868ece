/* Vectors of doubles. */
#ifndef RK_LINALG_VECTOR_H
#define RK_LINALG_VECTOR_H

#include <math.h>
#include <string.h>

/* Two doubles in a vector register, which every processor in use has. */
typedef double rk_pair __attribute__((vector_size(2 * sizeof(double))));

static inline rk_pair rk_pair_at(const double *x)
{
    rk_pair pair;
    memcpy(&pair, x, sizeof pair);
    return pair;
}

static inline double rk_vector_dot(const double *x, const double *y, int count)
{
    rk_pair low = {0}, high = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4) {
        low += rk_pair_at(x + i) * rk_pair_at(y + i);
        high += rk_pair_at(x + i + 2) * rk_pair_at(y + i + 2);
    }
    if (count & 2)
        low += rk_pair_at(x + i) * rk_pair_at(y + i);
    low += high;
    return low[0] + low[1] + (count & 1 ? x[count - 1] * y[count - 1] : 0);
}

/* *a -= x . z and *b -= y . z, in one pass. */
static inline void rk_vector_subtract_dots(double *a, double *b, const double *x, const double *y,
                                           const double *z, int count)
{
    rk_pair of_x = {0}, of_y = {0};
    for (int i = 0; i + 2 <= count; i += 2) {
        of_x += rk_pair_at(x + i) * rk_pair_at(z + i);
        of_y += rk_pair_at(y + i) * rk_pair_at(z + i);
    }
    *a -= of_x[0] + of_x[1] + (count % 2 ? x[count - 1] * z[count - 1] : 0);
    *b -= of_y[0] + of_y[1] + (count % 2 ? y[count - 1] * z[count - 1] : 0);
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
