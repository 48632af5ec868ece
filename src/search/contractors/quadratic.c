#include "search/contractors/quadratic.h"

#include "linalg/cholesky.h"
#include <assert.h>
#include <string.h>

enum { MOST_SHIFTS = 10, DESCENT_SWEEPS = 4 };

void rk_quadratic_start(rk_quadratic *quadratic, rk_workspace *workspace)
{
    const int size = workspace->relaxation.column_count, stride = workspace->relaxation.stride;
    *quadratic = (rk_quadratic){.workspace = workspace, .size = size, .stride = stride};
    quadratic->linear = memset(workspace->combination, 0, (size_t)stride * sizeof(double));
    quadratic->matrix = memset(workspace->inverse, 0, (size_t)(size * stride) * sizeof(double));
}

static void add_multiple(double *restrict sum, double weight, const double *restrict x, int count)
{
    for (int j = 0; j < count; j++)
        sum[j] += weight * x[j];
}

void rk_quadratic_add_row(rk_quadratic *quadratic, double weight, const double *x, double x_norm)
{
    add_multiple(quadratic->linear, weight, x, quadratic->size);
    quadratic->magnitude += fabs(weight) * x_norm;
    quadratic->additions++;
}

void rk_quadratic_add_product(rk_quadratic *quadratic, double weight, const double *x,
                              double x_norm, const double *y, double y_norm)
{
    for (int i = 0; i < quadratic->size; i++)
        if (x[i] != 0)
            add_multiple(&quadratic->matrix[i * quadratic->stride], weight * x[i], y,
                         quadratic->size);
    quadratic->magnitude += fabs(weight) * x_norm * y_norm;
    quadratic->additions++;
}

double rk_quadratic_curvature(const rk_quadratic *quadratic)
{
    const double *matrix = quadratic->matrix;
    double sum = 0;
    for (int i = 0; i < quadratic->size; i++)
        for (int j = 0; j < quadratic->size; j++) {
            const double entry =
                matrix[i * quadratic->stride + j] + matrix[j * quadratic->stride + i];
            sum += entry * entry;
        }
    return 0.5 * sqrt(sum);
}

static void symmetrise(rk_quadratic *quadratic)
{
    double *matrix = quadratic->matrix;
    const int stride = quadratic->stride;
    for (int i = 0; i < quadratic->size; i++)
        for (int j = 0; j < i; j++)
            matrix[i * stride + j] = matrix[j * stride + i] =
                0.5 * (matrix[i * stride + j] + matrix[j * stride + i]);
    quadratic->additions++;
}

/* Bounds the sum of the absolute entries of Q - L L', whatever L is. Each entry is a sum of terms
 * that take at most n + 1 roundings. Doubling pays for the rounding of this bound (Lemma S8). */
static double factor_defect(const rk_quadratic *quadratic, const double *factor)
{
    const int n = quadratic->size, stride = quadratic->stride;
    double defect = 0, size = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            double entry = quadratic->matrix[i * stride + j], terms = fabs(entry);
            for (int k = 0; k <= j; k++) {
                const double product = factor[i * stride + k] * factor[j * stride + k];
                entry -= product;
                terms += fabs(product);
            }
            defect += (i == j ? 1 : 2) * fabs(entry);
            size += (i == j ? 1 : 2) * terms;
        }
    return 2 * (defect + (n + 1) * 0x1p-53 * size);
}

/* Adds shift (e[j] - lo)(e[j] - hi), which is not positive, for each j, so that Q has a Cholesky
 * factor L. Then d' Q d >= d' (Q - L L') d, and that is allowed for wherever |d| <= 2. */
static bool make_convex(rk_quadratic *quadratic)
{
    const int n = quadratic->size;
    const double curvature = rk_quadratic_curvature(quadratic);
    double shift = 1e-9 * curvature + RK_TINY, *factor = quadratic->workspace->normal;
    for (int k = 0; !rk_cholesky_factor(factor, quadratic->matrix, shift, n, quadratic->stride);
         k++) {
        if (k == MOST_SHIFTS)
            return false;
        shift = k == 0 ? 1e-5 * curvature : 4 * shift;
    }
    for (int j = 0; j < n; j++) {
        const rk_interval e = quadratic->workspace->unit_box[j];
        assert(e.lo >= -1 && e.hi <= 1);
        quadratic->matrix[j * quadratic->stride + j] += shift;
        quadratic->linear[j] -= shift * (e.lo + e.hi);
        quadratic->constant = rk_interval_add(
            quadratic->constant,
            rk_interval_scale(rk_interval_scale(rk_interval_point(shift), e.lo), e.hi));
    }
    quadratic->magnitude += 3 * n * shift; /* once in the matrix, and up to twice in the row */
    quadratic->additions++;
    rk_quadratic_allow(quadratic, 4 * factor_defect(quadratic, factor));
    return true;
}

static double slope_at(const rk_quadratic *quadratic, const double *point, int i)
{
    double sum = 0;
    for (int j = 0; j < quadratic->size; j++)
        sum += quadratic->matrix[i * quadratic->stride + j] * point[j];
    return quadratic->linear[i] + 2 * sum;
}

/* Newton's step in the variables that are not at a bound, as far as the box allows. Returns
 * whether that brought one more to its bound. */
static bool step_to_minimum(double *point, double *step, const rk_quadratic *quadratic)
{
    const rk_interval *box = quadratic->workspace->unit_box;
    double *factor = quadratic->workspace->normal;
    int *movable = quadratic->workspace->indices, count = 0;
    for (int j = 0; j < quadratic->size; j++)
        if (box[j].lo < point[j] && point[j] < box[j].hi)
            movable[count++] = j;
    for (int i = 0; i < count; i++) {
        step[i] = -0.5 * slope_at(quadratic, point, movable[i]);
        for (int j = 0; j <= i; j++)
            factor[i * count + j] = quadratic->matrix[movable[i] * quadratic->stride + movable[j]];
    }
    if (!rk_cholesky_factor(factor, factor, 0, count, count))
        return false;
    rk_cholesky_solve(step, 1, factor, count, count);
    double length = 1;
    for (int i = 0; i < count; i++) {
        const rk_interval e = box[movable[i]];
        if (step[i] != 0)
            length = rk_min(((step[i] > 0 ? e.hi : e.lo) - point[movable[i]]) / step[i], length);
    }
    for (int i = 0; i < count; i++) {
        const int j = movable[i];
        point[j] = rk_min(rk_max(point[j] + length * (1 + 1e-9) * step[i], box[j].lo), box[j].hi);
    }
    return length < 1;
}

/* Any point of the box will do; the nearer to the minimum, the better the bound. */
static void find_low_point(double *point, double *scratch, const rk_quadratic *quadratic)
{
    const rk_interval *box = quadratic->workspace->unit_box;
    for (int j = 0; j < quadratic->size; j++)
        point[j] = rk_interval_mid(box[j]);
    for (int k = 0; k < quadratic->size && step_to_minimum(point, scratch, quadratic); k++)
        continue;
    for (int k = 0; k < DESCENT_SWEEPS; k++)
        for (int j = 0; j < quadratic->size; j++) {
            const double step =
                slope_at(quadratic, point, j) / (2 * quadratic->matrix[j * quadratic->stride + j]);
            point[j] = rk_min(rk_max(point[j] - step, box[j].lo), box[j].hi);
        }
}

/* Theorem S14: l . e + e' Q e = (l + 2 Q p) . e - p' Q p + d' Q d, with d = e - p. */
rk_interval rk_quadratic_underestimate(const double **slope, rk_quadratic *quadratic)
{
    double *point = quadratic->linear + quadratic->stride, *gradient = point + quadratic->stride;
    *slope = gradient;
    symmetrise(quadratic);
    if (!(quadratic->magnitude < 0x1p400) || !(quadratic->slack < HUGE_VAL) ||
        !make_convex(quadratic))
        return rk_interval_entire();
    find_low_point(point, gradient, quadratic);
    double square = 0;
    for (int j = 0; j < quadratic->size; j++) {
        gradient[j] = slope_at(quadratic, point, j);
        square += 0.5 * (gradient[j] - quadratic->linear[j]) * point[j];
    }
    /* Lemma S8, in units of the magnitude, since |e|, |p| <= 1. A term of l or Q took two products
     * and the additions. The gradient's terms take n + 1 roundings, and add up to 2 units. The
     * square inherits half of that, and its own terms take n + 2. */
    const int n = quadratic->size;
    const int roundings = (quadratic->additions + 2) + 2 * (n + 1) + (n + 1) + (n + 2);
    rk_quadratic_allow(quadratic, roundings * 0x1p-52 * quadratic->magnitude);
    return rk_interval_inflate(rk_interval_sub(quadratic->constant, rk_interval_point(square)),
                               quadratic->slack);
}
