#include "analysis/guess/roots.h"

#include "support/memory.h"

/* One sweep of Durand and Kerner's iteration. Returns the largest relative step. */
static long double improve_roots(long double complex *z, const long double *c, int degree)
{
    long double largest = 0;
    for (int i = 0; i < degree; i++) {
        long double complex value = 0, slope = c[degree];
        for (int k = degree; k >= 0; k--)
            value = value * z[i] + c[k];
        for (int j = 0; j < degree; j++)
            slope *= j == i ? 1 : z[i] - z[j];
        if (slope == 0)
            continue;
        z[i] -= value / slope;
        largest = fmaxl(largest, cabsl(value / slope / z[i]));
    }
    return largest;
}

int rk_poly_approximate_roots(double complex *roots, rk_poly f)
{
    const int mark = rk_pool_mark(f.c->pool);
    f = rk_poly_is_exact(f) ? rk_poly_squarefree(f) : rk_poly_trim_unsure(f, 0);
    long double *c = RK_NEW(long double, f.degree + 2);
    long double complex *z = RK_NEW(long double complex, f.degree + 2);
    for (int k = 0; k <= f.degree; k++)
        c[k] = rk_scalar_approximate(f.c + k);
    for (int k = 0; k < f.degree; k++)
        z[k] = powl(fabsl(c[0] / c[f.degree]), 1.0L / f.degree) *
               cexpl((long double complex)I * (0.4L + 6.283L * k / f.degree));
    for (int sweep = 0; sweep < 500 && improve_roots(z, c, f.degree) > 1e-17L; sweep++)
        continue;
    int count = 0;
    for (int k = 0; k < f.degree; k++)
        if (cabsl(z[k]) < 1e300L)
            roots[count++] = (double complex)z[k];
    free(c);
    free(z);
    rk_pool_release(f.c->pool, mark);
    return count;
}
