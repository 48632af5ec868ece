/* The inner loops of the search, built once for each instruction set. */
#ifndef RK_SEARCH_KERNELS_KERNELS_H
#define RK_SEARCH_KERNELS_KERNELS_H

#include "support/isa.h"
#include "system/tape.h"

/* A slot's value is centre + coefficients . e + [-error, error], where e in [-1, 1]^n stands for
 * the point of the box. `norm` bounds the sum of the coefficients' absolute values. A form whose
 * error is infinite says nothing, and its other fields are zero. */
typedef struct {
    double centre, norm, error;
} rk_affine;

typedef struct {
    /* Forward-backward propagation on RK_MAX_LANES boxes, laid end to end, with the objective at
     * most `cutoff`. Returns one bit for each box that may still hold a solution. `values` has
     * room for RK_MAX_LANES intervals a slot, and `narrowed` for one flag a slot. */
    unsigned (*propagate_boxes)(rk_interval *boxes, const rk_tape *tape, double cutoff, int sweeps,
                                void *values, bool *narrowed);

    /* Given the forms of the variables and constants, computes those of the steps. `ranges` must
     * enclose each slot at every point of interest; the forms hold at those points, and narrow
     * the ranges further. Returns false where that shows that there is no such point. */
    bool (*linearise)(rk_affine *forms, double *coefficients, int stride, rk_interval *ranges,
                      const rk_tape *tape);

    /* out = left right, in floating point. `left` is rows x inner, and `right` inner x stride. */
    void (*multiply)(double *out, const double *left, int left_stride, const double *right,
                     int stride, int rows, int inner);
} rk_kernels;

/* The instruction set must be supported. */
const rk_kernels *rk_kernels_for(rk_isa isa);

/* Propagation on one box, until a sweep gains little. Leaves in `ranges` an enclosure of every
 * slot at the solutions in the box, and returns false where there is none. */
bool rk_propagate_box(rk_interval *box, const rk_tape *tape, double cutoff, rk_interval *ranges,
                      bool *narrowed);

const rk_kernels *rk_kernels_avx2(void);
const rk_kernels *rk_kernels_avx512(void);

#endif
