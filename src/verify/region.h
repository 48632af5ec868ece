/* The stability region |P| <= |Q|, in doubles with proved error bounds, for pictures. */
#ifndef RK_VERIFY_REGION_H
#define RK_VERIFY_REGION_H

#include "analysis/stability/function.h"

typedef struct {
    int degree;
    double middle[RK_MAX_STAGES + 1];
    double error[RK_MAX_STAGES + 1]; /* each coefficient's radius, and its share of the rounding */
} rk_region_polynomial;

typedef struct {
    bool available;
    rk_region_polynomial p, q;
    double complex poles[RK_MAX_STAGES]; /* approximate */
    int pole_count;
    rk_interval real, imaginary; /* a window that shows what matters; not proved */
} rk_region;

/* For every table within the rounding and the uncertainty. */
void rk_region_init(rk_region *region, const rk_tableau *tableau, double uncertainty,
                    rk_watch *watch);

typedef enum { RK_CELL_INSIDE, RK_CELL_OUTSIDE, RK_CELL_UNDECIDED } rk_cell_kind;

/* Inside proves |R| < 1 on the whole cell, and outside |R| > 1. */
rk_cell_kind rk_region_classify(const rk_region *region, rk_interval real, rk_interval imaginary);

#endif
