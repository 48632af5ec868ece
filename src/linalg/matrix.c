#include "linalg/matrix.h"

#include "linalg/rotation.h"

void rk_matrix_identity(double *out, int size)
{
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            out[i * size + j] = i == j;
}

void rk_matrix_transpose(double *out, const double *a, int size)
{
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            out[i * size + j] = a[j * size + i];
}

static int longest_column(const double *a, int first, int size)
{
    int best = first;
    double longest = 0;
    for (int j = first; j < size; j++) {
        double length = 0;
        for (int i = first; i < size; i++)
            length += fabs(a[i * size + j]);
        if (length > longest) {
            longest = length;
            best = j;
        }
    }
    return best;
}

/* Givens rotations leave alone the rows that a column does not touch, so that variables which do
 * not act on each other are not mixed. */
void rk_matrix_orthogonalize(double *q_transposed, double *a, int size)
{
    rk_matrix_identity(q_transposed, size);
    for (int k = 0; k + 1 < size; k++) {
        rk_swap_entries(a + k, a + longest_column(a, k, size), size, size);
        for (int i = k + 1; i < size; i++) {
            rk_rotation turn;
            if (!rk_rotation_of(&turn, a[k * size + k], a[i * size + k]))
                continue;
            rk_rotate(a + k * size + k, a + i * size + k, 1, size - k, turn);
            rk_rotate(q_transposed + k * size, q_transposed + i * size, 1, size, turn);
        }
    }
}
