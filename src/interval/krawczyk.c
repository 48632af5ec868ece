#include "interval/krawczyk.h"

#include "linalg/lu.h"
#include "support/memory.h"

double rk_krawczyk_contraction(double *inverse, const rk_interval *jacobian, const int *rows,
                               int size)
{
    const int n = size;
    double *middle = RK_NEW(double, n *n);
    for (int k = 0; k < n * n; k++)
        middle[k] = rk_interval_mid(jacobian[rows[k / n] * n + k % n]);
    bool finite = rk_matrix_invert(inverse, middle, n);
    free(middle);
    for (int k = 0; finite && k < n * n; k++)
        finite = isfinite(inverse[k]);
    double norm = finite ? 0 : HUGE_VAL;
    for (int i = 0; i < n && norm < HUGE_VAL; i++) {
        double row_sum = 0;
        for (int j = 0; j < n; j++) {
            rk_interval entry = rk_interval_point(i == j);
            for (int k = 0; k < n; k++)
                entry = rk_interval_sub(
                    entry, rk_interval_scale(jacobian[rows[k] * n + j], inverse[i * n + k]));
            row_sum = rk_sum_up(row_sum + rk_interval_magnitude(entry));
        }
        norm = rk_max(norm, row_sum);
    }
    return norm;
}
