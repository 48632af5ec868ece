/* The stability function over any commutative ring: the numbers of a table, or the unknowns of a
 * search. Nothing here divides. Polynomials are in x = -z, and start from the constant. Each result
 * starts as zeros, and is not an operand. */
#ifndef RK_ANALYSIS_STABILITY_FORMULAS_H
#define RK_ANALYSIS_STABILITY_FORMULAS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t size; /* of an element */
    void *context;
    void (*set_si)(void *context, void *result, int value);
    /* Adds x y to the result, or subtracts it. */
    void (*addmul)(void *context, void *result, bool subtract, const void *x, const void *y);
    void *work; /* RK_RING_WORK(n) elements, for matrices of size n */
} rk_any_ring;

#define RK_RING_WORK(n) (3 * (n) + 3)

/* Takes det(I + xM) of the leading k by k block to that of the next, in place. `stride` is the
 * length of M's rows. */
void rk_ring_border(const rk_any_ring *ring, void *determinant, const void *matrix, int k,
                    int stride);

typedef struct {
    const void *row, *matrix, *column;
    int size, stride, column_stride;
    bool alternate;
} rk_ring_block;

/* moments[m] = row . M^m column, for first <= m < count; negated at even m if signs alternate. */
void rk_ring_moments(const rk_any_ring *ring, void *moments, int first, int count,
                     rk_ring_block block);
/* The coefficient of x^k in P, from Q and the series of R in powers of z. */
void rk_ring_numerator(const rk_any_ring *ring, void *result, const void *series, const void *q,
                       int q_degree, int k);
/* The coefficient of y^2j in |Q(iy)|^2 - |P(iy)|^2. */
void rk_ring_excess(const rk_any_ring *ring, void *result, const void *p, int p_degree,
                    const void *q, int q_degree, int j);

#endif
