/* Gaussian elimination with partial pivoting, on square matrices stored by rows. */
#ifndef RK_LINALG_LU_H
#define RK_LINALG_LU_H

#include <stdbool.h>

/* Replaces a by L and U. A singular matrix shows as a solution that is not finite. */
void rk_lu_factor(double *a, int *pivots, int size);
/* Replaces the right-hand side by the solution. */
void rk_lu_solve(double *x, const double *factors, const int *pivots, int size);

/* An approximate inverse; nothing is proved. Destroys a. False where a looks singular. */
bool rk_matrix_invert(double *inverse, double *a, int size);

#endif
