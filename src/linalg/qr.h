/* Gram-Schmidt in doubles: spans, ranks and least squares. None of it is rigorous. */
#ifndef RK_LINALG_QR_H
#define RK_LINALG_QR_H

#include <stdbool.h>

double rk_dense_dot(const double *x, const double *y, int length);

/* Vectors, each reduced to its part outside the span of those taken so far. */
typedef struct {
    int count, length, rank;
    double *vectors;
    double *sizes; /* the norms of those parts */
    int *taken;    /* the first `rank` */
} rk_span;

/* The vectors start as zero: fill them, then call rk_span_measure. */
void rk_span_init(rk_span *span, int count, int length);
void rk_span_clear(rk_span *span);
void rk_span_measure(rk_span *span);

static inline double *rk_span_vector(const rk_span *span, int index)
{
    return span->vectors + (long)index * span->length;
}

/* Its size is not zero. */
void rk_span_take(rk_span *span, int index);
/* Takes the largest of the vectors first .. end - 1, for as long as one exceeds the tolerance. */
void rk_span_take_largest(rk_span *span, int first, int end, double tolerance);

/* The factors Q R of a matrix with `damping` times the identity stacked below it. */
typedef struct {
    int rows, columns;
    double *q, *r, *work;
} rk_least_squares;

void rk_least_squares_init(rk_least_squares *solver, int rows, int columns);
void rk_least_squares_clear(rk_least_squares *solver);
/* The matrix is by rows, and the damping is positive. */
void rk_least_squares_factor(rk_least_squares *solver, const double *matrix, double damping);
/* Minimises |matrix x - right|^2 + |damping x|^2. */
void rk_least_squares_solve(double *x, rk_least_squares *solver, const double *right);

#endif
