#include "analysis/stability/formulas.h"

static const void *at(const rk_any_ring *ring, const void *vector, int index)
{
    return (const char *)vector + (size_t)index * ring->size;
}

static void *place(const rk_any_ring *ring, void *vector, int index)
{
    return (char *)vector + (size_t)index * ring->size;
}

/* The first element of the work is kept for this factor. */
static void add_multiple(const rk_any_ring *ring, void *result, bool subtract, int factor,
                         const void *x)
{
    ring->set_si(ring->context, ring->work, factor);
    ring->addmul(ring->context, result, subtract, ring->work, x);
}

static void dot(const rk_any_ring *ring, void *result, const void *x, const void *y, int stride,
                int count)
{
    ring->set_si(ring->context, result, 0);
    for (int k = 0; k < count; k++)
        ring->addmul(ring->context, result, false, at(ring, x, k), at(ring, y, k * stride));
}

void rk_ring_moments(const rk_any_ring *ring, void *moments, int first, int count,
                     rk_ring_block block)
{
    void *product = place(ring, ring->work, 1);
    for (int m = 0; m < count && first < count; m++) {
        if (m >= first) {
            dot(ring, product, block.row, block.column, block.column_stride, block.size);
            ring->set_si(ring->context, place(ring, moments, m), 0);
            add_multiple(ring, place(ring, moments, m), block.alternate && m % 2 == 0, 1, product);
        }
        void *next = place(ring, ring->work, 2 + m % 2 * block.size);
        for (int i = 0; m + 1 < count && i < block.size; i++)
            dot(ring, place(ring, next, i), at(ring, block.matrix, i * block.stride), block.column,
                block.column_stride, block.size);
        block.column = next;
        block.column_stride = 1;
    }
}

/* Berkowitz's recurrence (Theorem V5): the factor is 1 + corner x + moments[0] x^2 + ... */
void rk_ring_border(const rk_any_ring *ring, void *determinant, const void *matrix, int k,
                    int stride)
{
    const void *row = at(ring, matrix, k * stride);
    void *moments = place(ring, ring->work, 2 + 2 * k);
    rk_ring_moments(ring, moments, 0, k,
                    (rk_ring_block){row, matrix, at(ring, matrix, k), k, stride, stride, true});
    for (int m = k + 1; m > 0; m--) {
        void *sum = place(ring, determinant, m);
        for (int j = 0; j < m - 1; j++)
            ring->addmul(ring->context, sum, false, at(ring, determinant, j),
                         at(ring, moments, m - j - 2));
        ring->addmul(ring->context, sum, false, at(ring, determinant, m - 1), at(ring, row, k));
    }
}

/* P = QR, by Theorem V5. */
void rk_ring_numerator(const rk_any_ring *ring, void *result, const void *series, const void *q,
                       int q_degree, int k)
{
    for (int m = k > q_degree ? k - q_degree : 0; m <= k; m++)
        ring->addmul(ring->context, result, m % 2, at(ring, series, m), at(ring, q, k - m));
}

/* The coefficient of y^2j in |f(iy)|^2, by Lemma V6. */
static void add_modulus(const rk_any_ring *ring, void *result, const void *f, int degree, int j)
{
    if (j > degree)
        return;
    void *cross = place(ring, ring->work, 1);
    ring->set_si(ring->context, cross, 0);
    for (int k = 1; k <= j && j + k <= degree; k++)
        ring->addmul(ring->context, cross, k % 2, at(ring, f, j - k), at(ring, f, j + k));
    ring->addmul(ring->context, result, false, at(ring, f, j), at(ring, f, j));
    add_multiple(ring, result, false, 2, cross);
}

void rk_ring_excess(const rk_any_ring *ring, void *result, const void *p, int p_degree,
                    const void *q, int q_degree, int j)
{
    void *of_p = place(ring, ring->work, 2);
    ring->set_si(ring->context, of_p, 0);
    add_modulus(ring, result, q, q_degree, j);
    add_modulus(ring, of_p, p, p_degree, j);
    add_multiple(ring, result, true, 1, of_p);
}
