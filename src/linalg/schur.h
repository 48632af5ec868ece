/* An approximate real Schur form; nothing is proved. */
#ifndef RK_LINALG_SCHUR_H
#define RK_LINALG_SCHUR_H

/* Replaces a by Q^T a Q, for an orthogonal Q. The result is upper triangular, but for a block of
 * two rows with an equal diagonal for each complex pair. What does not converge is set to 0. */
void rk_schur_form(double *q, double *a, int size);

#endif
