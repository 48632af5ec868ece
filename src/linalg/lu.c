#include "linalg/lu.h"

#include "linalg/matrix.h"
#include <math.h>

static void subtract(double *restrict row, const double *restrict source, double factor, int count)
{
    for (int j = 0; factor != 0 && j < count; j++)
        row[j] -= factor * source[j];
}

/* Leaves the multipliers of column k below the diagonal. Returns the row that was swapped in. */
static int eliminate(double *a, int k, int size)
{
    int best = k;
    for (int i = k + 1; i < size; i++)
        if (fabs(a[i * size + k]) > fabs(a[best * size + k]))
            best = i;
    if (best != k)
        rk_swap_entries(a + k * size, a + best * size, 1, size);
    for (int i = k + 1; i < size; i++) {
        a[i * size + k] /= a[k * size + k];
        subtract(a + i * size + k + 1, a + k * size + k + 1, a[i * size + k], size - k - 1);
    }
    return best;
}

void rk_lu_factor(double *a, int *pivots, int size)
{
    for (int k = 0; k < size; k++)
        pivots[k] = eliminate(a, k, size);
}

static double dot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int j = 0; j < count; j++)
        sum += a[j] * b[j];
    return sum;
}

void rk_lu_solve(double *x, const double *factors, const int *pivots, int size)
{
    for (int i = 0; i < size; i++) {
        rk_swap_entries(x + i, x + pivots[i], 1, 1);
        x[i] -= dot(factors + i * size, x, i);
    }
    for (int i = size - 1; i >= 0; i--) {
        const double *diagonal = factors + i * (size + 1);
        x[i] = (x[i] - dot(diagonal + 1, x + i + 1, size - i - 1)) / *diagonal;
    }
}

bool rk_matrix_invert(double *inverse, double *a, int size)
{
    rk_matrix_identity(inverse, size);
    for (int k = 0; k < size; k++) {
        rk_swap_entries(inverse + k * size, inverse + eliminate(a, k, size) * size, 1, size);
        for (int i = k + 1; i < size; i++)
            subtract(inverse + i * size, inverse + k * size, a[i * size + k], size);
    }
    for (int k = size - 1; k >= 0; k--) {
        const double scale = 1 / a[k * size + k];
        if (!isfinite(scale))
            return false;
        for (int j = 0; j < size; j++)
            inverse[k * size + j] *= scale;
        for (int i = 0; i < k; i++)
            subtract(inverse + i * size, inverse + k * size, a[i * size + k], size);
    }
    return true;
}
