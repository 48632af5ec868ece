#include "ode/chaplygin/modes.h"

#include "interval/matrix.h"

static void keep_states(rk_modes *modes)
{
    const int n = modes->count = modes->size;
    modes->first[n] = n;
    for (int i = 0; i < n; i++) {
        modes->first[i] = i;
        modes->rates[i] = 0;
        for (int j = 0; j < n; j++)
            modes->basis[i * n + j] = modes->inverse[i * n + j] = rk_ball_point(i == j);
    }
}

/* Theorem C1 needs each coordinate in one mode, and its norms are written for one or two. */
static bool is_partition(const rk_modes *modes)
{
    int end = 0;
    for (int b = 0; b < modes->count; b++) {
        const int width = modes->first[b + 1] - end;
        if (modes->first[b] != end || width < 1 || width > 2)
            return false;
        end += width;
    }
    return end == modes->size;
}

/* Lemma C8: with the gaps |I - L S| small, S^-1 = L + (I - L S) S^-1 bounds each column of S^-1 by
 * twice the largest entry of L's, and then each entry of S^-1 - L. */
static bool enclose_inverse(rk_modes *modes)
{
    const int n = modes->size;
    double *gaps = modes->form, *sums = modes->work, *column = modes->columns;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            gaps[i * n + j] = rk_ball_magnitude(
                rk_ball_sub(rk_ball_point(i == j),
                            rk_ball_dot(modes->inverse + i * n, 1, modes->basis + j, n, n)));
        sums[i] = rk_row_bound(gaps + i * n, NULL, n);
        if (!(sums[i] < 1e-3))
            return false;
    }
    for (int j = 0; j < n; j++) {
        double largest = 0;
        for (int i = 0; i < n; i++)
            largest = rk_max(largest, fabs(modes->inverse[i * n + j].mid));
        /* Lemma A1: 2 */
        for (int i = 0; i < n; i++)
            column[i] = rk_bound(fabs(modes->inverse[i * n + j].mid) + 2 * largest * sums[i], 1);
        for (int i = 0; i < n; i++)
            modes->inverse[i * n + j].rad = rk_row_bound(gaps + i * n, column, n);
    }
    return true;
}

void rk_modes_separate(rk_modes *modes, double length)
{
    for (int sheared = 1; sheared >= 0; sheared--)
        if (rk_modes_propose(modes, length, sheared) && is_partition(modes) &&
            enclose_inverse(modes))
            return;
    keep_states(modes);
}
