/* The inner loops of the factorisations, for each instruction set. */
#ifndef RK_LINALG_KERNELS_KERNELS_H
#define RK_LINALG_KERNELS_KERNELS_H

#include "support/isa.h"

/* A kernel may read RK_MAX_LANES doubles past the end of a matrix. */
typedef struct {
    /* The upper triangle of J'J, for J by rows. Its own rows are padded, and so is their number. */
    void (*gram)(double *gram, const double *matrix, int rows, int columns);
    /* U with U'U = gram + shift I, in the same layout. False unless that looks definite. */
    bool (*factor)(double *factor, const double *gram, double shift, int size);
    /* Solves U'U x = J' right. x is padded. */
    void (*solve)(double *x, const double *factor, const double *matrix, const double *right,
                  int rows, int columns);
    /* Applies I - v v' to each column of a matrix whose rows are `stride` apart, a multiple of
     * RK_MAX_LANES. Sets each column's sum of squares, without its first entry. */
    void (*reflect_columns)(double *matrix, double *squares, const double *v, int rows, int columns,
                            int stride);
} rk_linalg_kernels;

const rk_linalg_kernels *rk_linalg_kernels_for(rk_isa isa);
const rk_linalg_kernels *rk_linalg_kernels_avx2(void);
const rk_linalg_kernels *rk_linalg_kernels_avx512(void);

#endif
