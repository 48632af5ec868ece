#include "ode/chaplygin/guess/basis.h"

#include "interval/matrix.h"
#include "linalg/lu.h"
#include "linalg/schur.h"

void rk_modes_init(rk_modes *modes, int size, rk_arena *arena)
{
    *modes = (rk_modes){.size = size};
    modes->first = RK_NEW_IN(arena, int, size + 1);
    modes->basis = RK_NEW_IN(arena, rk_ball, size * size);
    modes->inverse = RK_NEW_IN(arena, rk_ball, size * size);
    modes->rates = RK_NEW_IN(arena, double, size);
    modes->scales = RK_NEW_IN(arena, double, size);
    modes->schur = RK_NEW_IN(arena, double, size *size);
    modes->turn = RK_NEW_IN(arena, double, size *size);
    modes->form = RK_NEW_IN(arena, double, size *size);
    modes->columns = RK_NEW_IN(arena, double, size *size);
    modes->work = RK_NEW_IN(arena, double, size *size);
}

void rk_modes_set_jacobian(rk_modes *modes, const rk_interval *jacobian, int stride,
                           const double *scales)
{
    const int n = modes->size;
    modes->norm = 0;
    modes->reduced = false;
    for (int i = 0; i < n; i++) {
        modes->scales[i] = scales[i];
        for (int j = 0; j < n; j++)
            modes->schur[i * n + j] =
                rk_interval_mid(jacobian[i * stride + j]) * (scales[j] / scales[i]);
        modes->norm = rk_max(modes->norm, rk_row_bound(modes->schur + i * n, NULL, n));
    }
}

/* Of the pair that starts there; 0 for a real eigenvalue. */
static double frequency(const rk_modes *modes, int first)
{
    const int n = modes->size;
    const double *block = modes->form + first * (n + 1);
    return first + 1 < n ? sqrt(fabs(block[1] * block[n])) : 0;
}

/* Scales a pair's second coordinate, so that its block is a multiple of a rotation. */
static void round_pair(rk_modes *modes, int first)
{
    const int n = modes->size, second = first + 1;
    double *form = modes->form;
    const double factor = sqrt(fabs(form[second * n + first] / form[first * n + second]));
    for (int i = 0; i < n; i++) {
        form[i * n + second] *= factor;
        form[second * n + i] /= factor;
        modes->columns[i * n + second] *= factor;
    }
}

/* A pair that hardly turns, in the step or in its life, may be nearly defective, and is left as
 * two coupled modes. */
static void find_modes(rk_modes *modes, double length)
{
    const int n = modes->size;
    modes->count = 0;
    for (int i = 0; i < n; i = modes->first[++modes->count]) {
        const double rate = modes->form[i * (n + 1)];
        const bool pair = frequency(modes, i) > 0.25 * rk_max(1 / length, -rate);
        modes->rates[i] = modes->rates[i + pair] = rate;
        modes->first[modes->count + 1] = i + 1 + pair;
        if (pair)
            round_pair(modes, i);
    }
}

/* Solves A X - X B = -C, where the blocks of modes `upper` and `lower` form [A C; 0 B]. */
static bool solve_sylvester(double *x, const rk_modes *modes, int upper, int lower)
{
    const int n = modes->size, i = modes->first[upper], j = modes->first[lower];
    const int rows = modes->first[upper + 1] - i, columns = modes->first[lower + 1] - j;
    const int count = rows * columns;
    const double *form = modes->form;
    double system[16] = {0};
    int pivots[4];
    for (int e = 0; e < count; e++) {
        const int r = e / columns, c = e % columns;
        x[e] = -form[(i + r) * n + j + c];
        for (int k = 0; k < rows; k++)
            system[e * count + k * columns + c] += form[(i + r) * n + i + k];
        for (int k = 0; k < columns; k++)
            system[e * count + r * columns + k] -= form[(j + k) * n + j + c];
    }
    rk_lu_factor(system, pivots, count);
    rk_lu_solve(x, system, pivots, count);
    return isfinite(x[0]);
}

/* Adds a multiple of basis vector i to vector j. */
static void shear(rk_modes *modes, int i, int j, double factor)
{
    const int n = modes->size;
    for (int k = 0; k < n; k++) {
        modes->form[k * n + j] += factor * modes->form[k * n + i];
        modes->columns[k * n + j] += factor * modes->columns[k * n + i];
    }
    for (int k = 0; k < n; k++)
        modes->form[i * n + k] -= factor * modes->form[j * n + k];
}

/* A coupling costs its size times the time that it acts, and removing it costs its size over the
 * gap between the eigenvalues. */
static void decouple(rk_modes *modes, int upper, int lower, double length)
{
    const int i = modes->first[upper], j = modes->first[lower];
    const int rows = modes->first[upper + 1] - i, columns = modes->first[lower + 1] - j;
    const double gap =
        fabs(modes->rates[i] - modes->rates[j]) +
        fabs((rows > 1 ? frequency(modes, i) : 0) - (columns > 1 ? frequency(modes, j) : 0));
    double x[4];
    if (gap > rk_max(1 / length, -0.5 * rk_max(modes->rates[i], modes->rates[j])) &&
        solve_sylvester(x, modes, upper, lower))
        for (int e = 0; e < rows * columns; e++)
            shear(modes, i + e / columns, j + e % columns, x[e]);
}

static bool adopt_columns(rk_modes *modes)
{
    const int n = modes->size;
    for (int e = 0; e < n * n; e++)
        modes->basis[e] = rk_ball_point(modes->columns[e] * modes->scales[e / n]);
    if (!rk_matrix_invert(modes->work, modes->columns, n))
        return false;
    for (int e = 0; e < n * n; e++)
        modes->inverse[e] = rk_ball_point(modes->work[e] / modes->scales[e % n]);
    return true;
}

bool rk_modes_propose(rk_modes *modes, double length, bool sheared)
{
    if (!(modes->norm * length > 0.75))
        return false;
    if (!modes->reduced)
        rk_schur_form(modes->turn, modes->schur, modes->size);
    modes->reduced = true;
    const size_t bytes = (size_t)modes->size * (size_t)modes->size * sizeof(double);
    memcpy(modes->form, modes->schur, bytes);
    memcpy(modes->columns, modes->turn, bytes);
    find_modes(modes, length);
    for (int lower = 1; sheared && lower < modes->count; lower++)
        for (int upper = lower - 1; upper >= 0; upper--)
            decouple(modes, upper, lower, length);
    return adopt_columns(modes);
}
