/* Square matrices of doubles, stored by rows. No output may overlap an input. */
#ifndef RK_LINALG_MATRIX_H
#define RK_LINALG_MATRIX_H

#include <stdbool.h>

void rk_matrix_identity(double *out, int size);
void rk_matrix_transpose(double *out, const double *a, int size);

/* An approximate inverse; nothing is proved. Destroys a. False where a looks singular. */
bool rk_matrix_invert(double *inverse, double *a, int size);

/* The transpose of the nearly orthogonal Q of a = Q R, taking the longest remaining column first.
 * Nothing is proved. Destroys a. */
void rk_matrix_orthogonalize(double *q_transposed, double *a, int size);

#endif
