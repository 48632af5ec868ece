/* The kernels, for the instruction set of the file that includes this. */
#include "linalg/kernels/kernels.h"
#include "linalg/kernels/wide.h"
#include <math.h>

enum {
    TILE = RK_MAX_LANES, /* rows of J'J that are summed at once */
    PANEL = 256,         /* rows of J that stay in the cache */
    BLOCK = 4            /* vectors of a row that are summed at once */
};

/* Adds to the tile of J'J whose corner is at (i, j). */
RK_INLINE void add_tile(double *gram, const double *matrix, int rows, int n, int i, int j)
{
    const int stride = rk_padded(n);
    rk_wide sums[TILE];
    for (int t = 0; t < TILE; t++)
        sums[t] = rk_wide_at(gram + (i + t) * stride + j);
    for (int k = 0; k < rows; k++, matrix += n) {
        const rk_wide part = rk_wide_at(matrix + j);
        for (int t = 0; t < TILE; t++)
            sums[t] += matrix[i + t] * part;
    }
    for (int t = 0; t < TILE; t++)
        rk_wide_put(gram + (i + t) * stride + j, sums[t]);
}

static void find_gram(double *gram, const double *matrix, int rows, int n)
{
    memset(gram, 0, (size_t)(rk_padded(n) * rk_padded(n)) * sizeof *gram);
    for (int first = 0; first < rows; first += PANEL)
        for (int i = 0; i < n; i += TILE)
            for (int j = i; j < n; j += RK_WIDTH)
                add_tile(gram, matrix + (size_t)first * (size_t)n,
                         rows - first < PANEL ? rows - first : PANEL, n, i, j);
}

/* The sum of shares[k * spacing] times row k. */
typedef struct {
    const double *rows, *shares;
    int count, stride, spacing;
} combination;

RK_INLINE void combine_block(double *out, combination of, int column, int parts)
{
    rk_wide sums[BLOCK] = {{0}};
    const double *row = of.rows + column;
    for (int k = 0; k < of.count; k++, row += of.stride)
        for (int part = 0; part < parts; part++)
            sums[part] += of.shares[k * of.spacing] * rk_wide_at(row + part * RK_WIDTH);
    for (int part = 0; part < parts; part++)
        rk_wide_put(out + column + part * RK_WIDTH, sums[part]);
}

/* Sets the columns first .. end - 1, and the others of their vectors. */
RK_INLINE void combine(double *out, combination of, int first, int end)
{
    int j = first / RK_WIDTH * RK_WIDTH;
    for (; j + (BLOCK - 1) * RK_WIDTH < end; j += BLOCK * RK_WIDTH)
        combine_block(out, of, j, BLOCK);
    if (j + 2 * RK_WIDTH < end)
        combine_block(out, of, j, 3);
    else if (j + RK_WIDTH < end)
        combine_block(out, of, j, 2);
    else if (j < end)
        combine_block(out, of, j, 1);
}

/* The diagonal holds the reciprocals. What lies outside the triangle means nothing. */
static bool find_factor(double *factor, const double *gram, double shift, int n)
{
    const int stride = rk_padded(n);
    for (int i = 0; i < n; i++, gram += stride) {
        double *row = factor + i * stride;
        combine(row, (combination){factor, factor + i, i, stride, stride}, i, n);
        const double square = gram[i] + shift - row[i], inverse = 1 / sqrt(square);
        if (!(square > 0 && square < HUGE_VAL))
            return false;
        for (int j = i / RK_WIDTH * RK_WIDTH; j < n; j += RK_WIDTH)
            rk_wide_put(row + j, (rk_wide_at(gram + j) - rk_wide_at(row + j)) * inverse);
        row[i] = inverse;
    }
    return true;
}

static void solve(double *x, const double *factor, const double *matrix, const double *right,
                  int rows, int n)
{
    const int stride = rk_padded(n);
    combine(x, (combination){matrix, right, rows, n, 1}, 0, n);
    for (int i = 0; i < n; i++) {
        const double *row = factor + i * stride;
        x[i] *= row[i];
        const int aligned = (i + RK_WIDTH) / RK_WIDTH * RK_WIDTH;
        for (int j = i + 1; j < aligned; j++)
            x[j] -= x[i] * row[j];
        for (int j = aligned; j < n; j += RK_WIDTH)
            rk_wide_put(x + j, rk_wide_at(x + j) - x[i] * rk_wide_at(row + j));
    }
    for (int i = n - 1; i >= 0; i--) {
        const double *row = factor + i * stride;
        double sum = x[i];
        for (int j = n - 1; j > i; j--) /* the newest last, so that the rows overlap */
            sum -= row[j] * x[j];
        x[i] = sum * row[i];
    }
}

RK_INLINE void reflect_block(double *matrix, double *squares, const double *v, int rows, int stride,
                             int count)
{
    rk_wide shares[BLOCK] = {{0}}, sums[BLOCK] = {{0}};
    for (int i = 0; i < rows; i++)
        for (int k = 0; k < count; k++)
            shares[k] += v[i] * rk_wide_at(matrix + i * stride + k * RK_WIDTH);
    for (int i = 0; i < rows; i++)
        for (int k = 0; k < count; k++) {
            double *place = matrix + i * stride + k * RK_WIDTH;
            const rk_wide value = rk_wide_at(place) - v[i] * shares[k];
            rk_wide_put(place, value);
            sums[k] = i > 0 ? sums[k] + value * value : sums[k];
        }
    for (int k = 0; k < count; k++)
        rk_wide_put(squares + k * RK_WIDTH, sums[k]);
}

static void reflect_columns(double *matrix, double *squares, const double *v, int rows, int columns,
                            int stride)
{
    int j = 0;
    for (; j + (BLOCK - 1) * RK_WIDTH < columns; j += BLOCK * RK_WIDTH)
        reflect_block(matrix + j, squares + j, v, rows, stride, BLOCK);
    for (; j < columns; j += RK_WIDTH)
        reflect_block(matrix + j, squares + j, v, rows, stride, 1);
}

static const rk_linalg_kernels KERNELS = {find_gram, find_factor, solve, reflect_columns};
