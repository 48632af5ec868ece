/* The contraction in Krawczyk's test. */
#ifndef RK_INTERVAL_KRAWCZYK_H
#define RK_INTERVAL_KRAWCZYK_H

#include "interval/interval.h"

/* J is the square matrix of the listed rows of `jacobian`, which are `size` long. Sets `inverse` to
 * some matrix Y, and returns an upper bound on the maximum norm of I - Y M for every M in J. Y is
 * finite where that is. Theorem S11 and Theorem E4 draw the conclusions. */
double rk_krawczyk_contraction(double *inverse, const rk_interval *jacobian, const int *rows,
                               int size);

#endif
