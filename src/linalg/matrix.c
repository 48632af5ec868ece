#include "linalg/matrix.h"

#include <math.h>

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

static void swap_entries(double *x, double *y, int stride, int count)
{
    for (int i = 0; i < count; i++) {
        const double kept = x[i * stride];
        x[i * stride] = y[i * stride];
        y[i * stride] = kept;
    }
}

static void subtract_row(double *a, int row, int source, double factor, int size)
{
    for (int j = 0; j < size; j++)
        a[row * size + j] -= factor * a[source * size + j];
}

bool rk_matrix_invert(double *inverse, double *a, int size)
{
    rk_matrix_identity(inverse, size);
    for (int k = 0; k < size; k++) {
        int best = k;
        for (int i = k + 1; i < size; i++)
            if (fabs(a[i * size + k]) > fabs(a[best * size + k]))
                best = i;
        swap_entries(a + k * size, a + best * size, 1, size);
        swap_entries(inverse + k * size, inverse + best * size, 1, size);
        const double scale = 1 / a[k * size + k];
        if (!isfinite(scale))
            return false;
        for (int j = 0; j < size; j++) {
            a[k * size + j] *= scale;
            inverse[k * size + j] *= scale;
        }
        for (int i = 0; i < size; i++) {
            const double factor = a[i * size + k];
            if (i != k && factor != 0) {
                subtract_row(a, i, k, factor, size);
                subtract_row(inverse, i, k, factor, size);
            }
        }
    }
    return true;
}

/* Turns rows x and y, from column `first` on. */
static void rotate_rows(double *x, double *y, double cosine, double sine, int first, int size)
{
    for (int j = first; j < size; j++) {
        const double turned = cosine * x[j] + sine * y[j];
        y[j] = cosine * y[j] - sine * x[j];
        x[j] = turned;
    }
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
        swap_entries(a + k, a + longest_column(a, k, size), size, size);
        for (int i = k + 1; i < size; i++) {
            const double scale = fabs(a[k * size + k]) + fabs(a[i * size + k]);
            if (a[i * size + k] == 0 || !isfinite(scale))
                continue;
            const double x = a[k * size + k] / scale, y = a[i * size + k] / scale;
            const double length = sqrt(x * x + y * y), cosine = x / length, sine = y / length;
            rotate_rows(a + k * size, a + i * size, cosine, sine, k, size);
            rotate_rows(q_transposed + k * size, q_transposed + i * size, cosine, sine, 0, size);
        }
    }
}
