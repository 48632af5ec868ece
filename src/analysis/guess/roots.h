/* Where to look for a witness, or to draw a pole. */
#ifndef RK_ANALYSIS_GUESS_ROOTS_H
#define RK_ANALYSIS_GUESS_ROOTS_H

#include "analysis/numbers/scalar_poly.h"

/* Approximations, which prove nothing. Fills at most `degree` roots, and returns how many. */
int rk_poly_approximate_roots(double complex *roots, rk_poly f);

#endif
