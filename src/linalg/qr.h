/* Householder's QR factorisation of a set of vectors, which the caller takes in an order of its
 * choice. It gives spans, ranks, null spaces and least squares. */
#ifndef RK_LINALG_QR_H
#define RK_LINALG_QR_H

#include "linalg/kernels/kernels.h"
#include "support/arena.h"
#include <stdbool.h>

typedef struct {
    int count, length, rank;
    /* End to end. Of a vector not taken, the entries from `rank` on are its part outside the span
     * of those taken, in an orthonormal basis. */
    double *vectors;
    int *taken; /* the first `rank` */
    bool *is_taken;
    int *ends;        /* of each reflection, which is zero from there on */
    double *diagonal; /* of R */

    /* While many are taken at once, the others stand side by side, as the columns of `across`. */
    const rk_linalg_kernels *kernels;
    double *across, *squares;
    int *standing;
} rk_qr;

/* Room for that many vectors of that length, which start as zero. */
void rk_qr_init(rk_qr *qr, rk_arena *arena, int count, int length);
/* Starts again, on no more and no longer vectors, which the caller fills before or after. */
void rk_qr_restart(rk_qr *qr, int count, int length);

static inline double *rk_qr_vector(const rk_qr *qr, int index)
{
    return qr->vectors + (size_t)index * (size_t)qr->length;
}

/* The product of two vectors' parts outside the span, and the norm of one's. */
double rk_qr_product(const rk_qr *qr, int first, int second);
double rk_qr_size(const rk_qr *qr, int index);

/* Its size is not zero. */
void rk_qr_take(rk_qr *qr, int index);
/* Takes the largest of the vectors first .. end - 1, for as long as one exceeds the tolerance. */
void rk_qr_take_largest(rk_qr *qr, int first, int end, double tolerance);
/* Takes every vector, in order. They are independent. */
void rk_qr_take_all(rk_qr *qr);

/* Sets x[k], for k below the rank, to the share of vector taken[k] in the combination nearest x. */
void rk_qr_express(double *x, const rk_qr *qr);
/* The shortest x whose product with each vector that was taken is right[its index]. */
void rk_qr_least_norm(double *x, const rk_qr *qr, const double *right);
/* length - rank orthonormal vectors, end to end, that are orthogonal to the span. */
void rk_qr_complement(double *basis, const rk_qr *qr);

#endif
