/* Square matrices of doubles, stored by rows. No output may overlap an input. */
#ifndef RK_LINALG_MATRIX_H
#define RK_LINALG_MATRIX_H

void rk_matrix_identity(double *out, int size);
void rk_matrix_transpose(double *out, const double *a, int size);

static inline void rk_swap_entries(double *x, double *y, int stride, int count)
{
    for (int k = 0; k < count * stride; k += stride) {
        const double kept = x[k];
        x[k] = y[k];
        y[k] = kept;
    }
}

/* The transpose of the nearly orthogonal Q of a = Q R, taking the longest remaining column first.
 * Nothing is proved. Destroys a. */
void rk_matrix_orthogonalize(double *q_transposed, double *a, int size);

#endif
