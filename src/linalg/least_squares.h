/* Damped least squares: the x that minimises |J x - right|^2 + shift |x|^2. */
#ifndef RK_LINALG_LEAST_SQUARES_H
#define RK_LINALG_LEAST_SQUARES_H

#include "linalg/qr.h"

typedef struct {
    int rows, columns;
    double *matrix; /* J, by rows; the caller fills it */
    double *gram, *factor, *work;
    bool has_gram, orthogonal;
    rk_qr qr;
} rk_least_squares;

void rk_least_squares_init(rk_least_squares *solver, rk_arena *arena, int most_rows, int columns);
/* After each change of the matrix. */
void rk_least_squares_restart(rk_least_squares *solver, int rows);

/* The least shift that the normal equations can tell from their own rounding. */
double rk_least_squares_resolution(rk_least_squares *solver);
/* The shift is positive. The normal equations are quick, and may fail. An orthogonal factorisation
 * resolves singular values down to the rounding itself, and not only to its square root. */
bool rk_least_squares_factor(rk_least_squares *solver, double shift, bool orthogonal);
void rk_least_squares_solve(double *x, rk_least_squares *solver, const double *right);

#endif
