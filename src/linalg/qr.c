#include "linalg/qr.h"

#include "linalg/vector.h"
#include <assert.h>

void rk_qr_init(rk_qr *qr, rk_arena *arena, int count, int length)
{
    *qr = (rk_qr){.count = count,
                  .length = length,
                  .vectors = RK_NEW_IN(arena, double, (size_t)count *(size_t)length),
                  .taken = RK_NEW_IN(arena, int, count),
                  .is_taken = RK_NEW_IN(arena, bool, count),
                  .ends = RK_NEW_IN(arena, int, count),
                  .diagonal = RK_NEW_IN(arena, double, count)};
}

void rk_qr_restart(rk_qr *qr, int count, int length)
{
    qr->count = count;
    qr->length = length;
    qr->rank = 0;
    memset(qr->is_taken, 0, (size_t)count * sizeof(bool));
}

double rk_qr_product(const rk_qr *qr, int first, int second)
{
    if (qr->is_taken[first] || qr->is_taken[second])
        return 0;
    return rk_vector_dot(rk_qr_vector(qr, first) + qr->rank, rk_qr_vector(qr, second) + qr->rank,
                         qr->length - qr->rank);
}

double rk_qr_size(const rk_qr *qr, int index)
{
    return sqrt(rk_qr_product(qr, index, index));
}

/* Reflection k is I - v v', where v is the k-th vector taken, from entry k on. */
static void reflect(double *x, const rk_qr *qr, int k)
{
    const double *v = rk_qr_vector(qr, qr->taken[k]) + k;
    const int length = qr->ends[k] - k;
    rk_vector_add(x + k, -rk_vector_dot(v, x + k, length), v, length);
}

void rk_qr_take(rk_qr *qr, int index)
{
    assert(!qr->is_taken[index] && qr->rank < qr->length);
    double *v = rk_qr_vector(qr, index);
    const double size = rk_qr_size(qr, index);
    const int k = qr->rank++;
    int end = qr->length;
    while (end > k + 1 && v[end - 1] == 0)
        end--;
    qr->taken[k] = index;
    qr->is_taken[index] = true;
    qr->ends[k] = end;
    qr->diagonal[k] = -copysign(size, v[k]);
    const double scale = 1 / sqrt(size * (size + fabs(v[k])));
    v[k] -= qr->diagonal[k];
    for (int j = k; j < end; j++)
        v[j] *= scale;
    for (int i = 0; i < qr->count; i++)
        if (!qr->is_taken[i])
            reflect(rk_qr_vector(qr, i), qr, k);
}

void rk_qr_take_largest(rk_qr *qr, int first, int end, double tolerance)
{
    for (;;) {
        int best = -1;
        double largest = tolerance * tolerance;
        for (int i = first; i < end; i++) {
            const double square = rk_qr_product(qr, i, i);
            if (square > largest) {
                largest = square;
                best = i;
            }
        }
        if (best < 0)
            return;
        rk_qr_take(qr, best);
    }
}

void rk_qr_express(double *x, const rk_qr *qr)
{
    for (int k = 0; k < qr->rank; k++)
        reflect(x, qr, k);
    for (int k = qr->rank - 1; k >= 0; k--) {
        x[k] /= qr->diagonal[k];
        rk_vector_add(x, -x[k], rk_qr_vector(qr, qr->taken[k]), k);
    }
}

void rk_qr_complement(double *basis, const rk_qr *qr)
{
    for (int i = qr->rank; i < qr->length; i++, basis += qr->length) {
        memset(basis, 0, (size_t)qr->length * sizeof *basis);
        basis[i] = 1;
        for (int k = qr->rank - 1; k >= 0; k--)
            reflect(basis, qr, k);
    }
}
