#include "ode/chaplygin/comparison_system.h"

#include "interval/matrix.h"
#include <assert.h>

/* The rows of tick |M| sum to at most 2^-TICK_BITS. */
enum { TICK_BITS = 8, TAYLOR_DEGREE = 6, MOST_HALVINGS = 128 };

void rk_comparison_system_init(rk_comparison_system *system, int largest_size, rk_arena *arena)
{
    const int area = largest_size * largest_size;
    *system = (rk_comparison_system){.arena = arena};
    system->within = RK_NEW_IN(arena, double, area);
    system->work = RK_NEW_IN(arena, double, 2 * area + 2 * largest_size);
}

/* An upper bound on factor a b, none of which is negative. The factor is at most 1, and may
 * have been rounded. Lemma A1: n + 2. */
static void multiply(double *restrict out, const double *a, const double *b, double factor, int n)
{
    for (int i = 0; i < n; i++) {
        double *row = out + i * n;
        memset(row, 0, (size_t)n * sizeof *row);
        for (int k = 0; k < n; k++)
            for (int j = 0; j < n; j++)
                row[j] += a[i * n + k] * b[k * n + j];
        for (int j = 0; j < n; j++)
            row[j] = rk_bound(factor * row[j], n + 1);
    }
}

/* Bounds exp(X) - I - X by the same series in |X|. Beyond the degree, an entry is below its row's
 * sum in |X| times (2^-8)^6 / 7! = 0.82 2^-60; the later terms, and the rounding of |X|, add under
 * 1%. */
static void bound_higher_terms(double *out, double *spare, const double *sizes, int n)
{
    for (int e = 0; e < n * n; e++)
        out[e] = rk_bound(sizes[e] / (double)TAYLOR_DEGREE, 1); /* Lemma A1: 1 */
    for (int k = TAYLOR_DEGREE - 1; k >= 2; k--) {
        for (int i = 0; i < n; i++)
            out[i * n + i] = rk_sum_up(1 + out[i * n + i]);
        multiply(spare, sizes, out, 1.0 / k, n);
        memcpy(out, spare, (size_t)(n * n) * sizeof *out);
    }
    multiply(out, sizes, spare, 1, n);
    for (int i = 0; i < n; i++) {
        const double tail = 0x1p-60 * rk_row_bound(sizes + i * n, NULL, n);
        for (int j = 0; j < n; j++)
            out[i * n + j] = rk_sum_up(out[i * n + j] + tail);
    }
}

/* Sets the first power, and `growth` to a bound on its diagonal less 1. */
static void bound_tick(rk_comparison_system *system, double *growth, const double *matrix)
{
    const int n = system->size;
    double *sizes = system->work, *power = system->powers;
    for (int e = 0; e < n * n; e++)
        sizes[e] = rk_up(fabs(matrix[e]) * system->tick);
    bound_higher_terms(power, sizes + n * n, sizes, n);
    for (int i = 0; i < n; i++) {
        const int e = i * (n + 1);
        const double rest = power[e], first = rk_up(matrix[e] * system->tick);
        for (int j = i * n; j < (i + 1) * n; j++)
            system->within[j] = power[j] = rk_sum_up(power[j] + sizes[j]);
        growth[i] = rk_sum_up(first + rest);
        power[e] = rk_sum_up(1 + growth[i]);
        system->within[e] = rk_sum_up(1 + rk_sum_up(rk_max(first, 0) + rest));
    }
}

/* A slow mode's diagonal entry is so near 1 that its rounding would double with each squaring.
 * Its growth g has no such loss: it becomes g (2 + g), which rises with g >= -1, plus the paths
 * through other modes. */
static void square(double *next, double *growth, const double *power, int n)
{
    multiply(next, power, power, 1, n);
    for (int i = 0; i < n; i++) {
        double paths = 0;
        for (int k = 0; k < n; k++)
            paths += k == i ? 0 : power[i * n + k] * power[k * n + i];
        const double own = rk_sum_up(2 * growth[i] + rk_up(growth[i] * growth[i]));
        growth[i] = rk_sum_up(own + rk_bound(paths, n)); /* Lemma A1: n */
        if (rk_sum_up(1 + growth[i]) < next[i * n + i])
            next[i * n + i] = rk_sum_up(1 + growth[i]);
    }
}

bool rk_comparison_system_prepare(rk_comparison_system *system, const double *matrix, int size,
                                  double length)
{
    const int area = size * size;
    assert(length > 0);
    double norm = 1;
    for (int i = 0; i < size; i++) {
        /* Lemma A1: 1 */
        const double row = rk_bound(length * rk_row_bound(matrix + i * size, NULL, size), 1);
        if (!(row < ldexp(1, MOST_HALVINGS - TICK_BITS - 1)))
            return false;
        norm = rk_max(norm, row);
    }
    system->size = size;
    system->halvings = ilogb(norm) + 1 + TICK_BITS;
    system->tick = ldexp(length, -system->halvings);
    if (system->tick < DBL_MIN)
        return false;
    if (system->capacity < (system->halvings + 1) * area) {
        system->capacity = 2 * (system->halvings + 1) * area;
        system->powers = RK_NEW_IN(system->arena, double, system->capacity);
    }
    double *growth = system->work + 2 * area;
    bound_tick(system, growth, matrix);
    for (int k = 0; k < system->halvings; k++)
        square(system->powers + (k + 1) * area, growth, system->powers + k * area, size);
    return isfinite(rk_row_bound(system->powers + system->halvings * area, NULL, area));
}

/* out = matrix z + added, bounded above. */
static void apply(double *out, const double *matrix, const double *z, const double *added, int n)
{
    for (int i = 0; i < n; i++) {
        double sum = added[i];
        for (int j = 0; j < n; j++)
            sum += matrix[i * n + j] * z[j];
        out[i] = rk_bound(sum, n + 1); /* Lemma A1: n + 1 */
    }
}

static void advance(double *z, const rk_comparison_system *system, const double *matrix,
                    const double *added)
{
    apply(system->work, matrix, z, added, system->size);
    memcpy(z, system->work, (size_t)system->size * sizeof *z);
}

/* What the forcing adds in one tick. */
static void force_tick(double *added, const rk_comparison_system *system, const double *forcing)
{
    const int n = system->size;
    /* Lemma A1: 1 */
    for (int i = 0; i < n; i++)
        added[i] = rk_bound(system->tick * rk_row_bound(system->within + i * n, forcing, n), 1);
}

/* Moves z on by a whole number of ticks, a binary digit at a time. */
static void skip_ticks(double *z, const rk_comparison_system *system, const double *forcing,
                       double ticks)
{
    const int n = system->size;
    double *added = system->work + n;
    force_tick(added, system, forcing);
    for (const double *power = system->powers; ticks > 0; power += n * n) {
        const double half = floor(ticks / 2);
        if (ticks > 2 * half)
            advance(z, system, power, added);
        advance(added, system, power, added);
        ticks = half;
    }
}

/* Makes z a bound over that many ticks: one over a span, moved on by it, covers the next. */
static void cover_ticks(double *z, const rk_comparison_system *system, const double *forcing,
                        double ticks)
{
    const int n = system->size;
    double *later = system->work, *added = system->work + n;
    force_tick(added, system, forcing);
    advance(z, system, system->within, added);
    for (int k = 0; k < system->halvings && ldexp(1, k) < ticks; k++) {
        const double *power = system->powers + k * n * n;
        apply(later, power, z, added, n);
        for (int i = 0; i < n; i++)
            z[i] = later[i] <= z[i] ? z[i] : later[i];
        advance(added, system, power, added);
    }
}

void rk_comparison_system_solve(double *bound, const rk_comparison_system *system,
                                const double *start, const double *forcing, rk_interval fractions)
{
    assert(0 <= fractions.lo && fractions.lo <= fractions.hi && fractions.hi <= 1);
    for (int i = 0; i < system->size; i++)
        bound[i] = start ? start[i] : 0;
    const double first = floor(ldexp(fractions.lo, system->halvings));
    const double last = ldexp(fractions.hi, system->halvings);
    skip_ticks(bound, system, forcing, first);
    if (last > first)
        cover_ticks(bound, system, forcing, rk_sum_up(last - first));
}
