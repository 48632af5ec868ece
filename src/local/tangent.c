#include "local/tangent.h"

void rk_tangent_init(rk_tangent *tangent, rk_arena *arena, int most_equations, int size)
{
    *tangent = (rk_tangent){.size = size, .basis = RK_NEW_IN(arena, double, size *size)};
    rk_qr_init(&tangent->gradients, arena, most_equations + size, size);
    rk_qr_init(&tangent->axes, arena, size, size);
}

void rk_tangent_find(rk_tangent *tangent, int count, const bool *held, double tolerance)
{
    const int n = tangent->size;
    rk_qr *gradients = &tangent->gradients;
    int end = count;
    for (int v = 0; v < n; v++)
        if (held[v]) {
            double *axis = memset(rk_qr_vector(gradients, end++), 0, (size_t)n * sizeof(double));
            axis[v] = 1;
        }
    rk_qr_restart(gradients, end, n);
    for (int k = count; k < end; k++)
        rk_qr_take(gradients, k);
    rk_qr_take_largest(gradients, 0, count, tolerance);
    tangent->dimension = n - gradients->rank;
    rk_qr_complement(tangent->basis, gradients);
    rk_qr_restart(&tangent->axes, n, tangent->dimension);
    for (int v = 0; v < n; v++)
        for (int i = 0; i < tangent->dimension; i++)
            rk_qr_vector(&tangent->axes, v)[i] = held[v] ? 0 : tangent->basis[i * n + v];
}
