/* A quadratic function of e on the unit box, summed in floating point with a running bound on what
 * was lost, and a proved plane beneath it. Its arrays are the workspace's. */
#ifndef RK_SEARCH_CONTRACTORS_QUADRATIC_H
#define RK_SEARCH_CONTRACTORS_QUADRATIC_H

#include "search/workspace.h"

/* constant + linear . e + e^T matrix e, within `slack` */
typedef struct {
    rk_workspace *workspace;
    int size, stride;
    rk_interval constant;
    double *linear, *matrix;
    double slack;
    double magnitude; /* the sum of the absolute values of every term added */
    int additions;    /* that any entry has gone through */
} rk_quadratic;

/* Starts as zero. */
void rk_quadratic_start(rk_quadratic *quadratic, rk_workspace *workspace);

/* Adds [-amount, amount], where `amount` took at most seven roundings: with the one here, Lemma S8
 * gives the factor 1 + 8 * 2^-52. A NaN counts as infinite. */
static inline void rk_quadratic_allow(rk_quadratic *quadratic, double amount)
{
    quadratic->slack = rk_up(quadratic->slack + rk_min(amount, HUGE_VAL) * (1 + 0x1p-49));
}

/* Adds weight (x . e), or weight (x . e)(y . e). The norms bound the rows' absolute sums. */
void rk_quadratic_add_row(rk_quadratic *quadratic, double weight, const double *x, double x_norm);
void rk_quadratic_add_product(rk_quadratic *quadratic, double weight, const double *x,
                              double x_norm, const double *y, double y_norm);

/* The size of the matrix, roughly. */
double rk_quadratic_curvature(const rk_quadratic *quadratic);

/* On the workspace's unit box, the function is at least slope . e + the low end of the interval
 * returned, which may be -inf. Uses up the quadratic. */
rk_interval rk_quadratic_underestimate(const double **slope, rk_quadratic *quadratic);

#endif
