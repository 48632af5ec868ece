#include "linalg/qr.h"

#include "linalg/vector.h"
#include <assert.h>

/* An odd number of cache lines, so that a column does not crowd a few of the cache's sets. */
static int stride_for(int count)
{
    return rk_padded(count) | RK_MAX_LANES;
}

void rk_qr_init(rk_qr *qr, rk_arena *arena, int count, int length)
{
    *qr = (rk_qr){.count = count,
                  .length = length,
                  .vectors = RK_NEW_IN(arena, double, (size_t)count *(size_t)length),
                  .taken = RK_NEW_IN(arena, int, count),
                  .is_taken = RK_NEW_IN(arena, bool, count),
                  .ends = RK_NEW_IN(arena, int, count),
                  .diagonal = RK_NEW_IN(arena, double, count),
                  .kernels = rk_linalg_kernels_for(rk_isa_best()),
                  .across = RK_NEW_IN(arena, double, (size_t)stride_for(count) * (size_t)length),
                  .squares = RK_NEW_IN(arena, double, rk_padded(count)),
                  .standing = RK_NEW_IN(arena, int, count)};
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

/* Turns the vector into the next reflection. */
static void make_reflection(rk_qr *qr, int index)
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
}

void rk_qr_take(rk_qr *qr, int index)
{
    make_reflection(qr, index);
    for (int i = 0; i < qr->count; i++)
        if (!qr->is_taken[i])
            reflect(rk_qr_vector(qr, i), qr, qr->rank - 1);
}

typedef struct {
    rk_qr *qr;
    int count, stride, top; /* `across` holds the entries from `top` on */
} lineup;

static lineup line_up(rk_qr *qr)
{
    lineup line = {qr, 0, stride_for(qr->count - qr->rank), qr->rank};
    for (int i = qr->count - 1; i >= 0; i--) {
        if (qr->is_taken[i])
            continue;
        const double *vector = rk_qr_vector(qr, i);
        for (int j = line.top; j < qr->length; j++)
            qr->across[j * line.stride + line.count] = vector[j];
        qr->squares[line.count] = rk_qr_product(qr, i, i);
        qr->standing[line.count++] = i;
    }
    return line;
}

/* Copies a column back to its vector. The last column takes its place. */
static void withdraw(lineup *line, int column)
{
    rk_qr *qr = line->qr;
    double *vector = rk_qr_vector(qr, qr->standing[column]);
    const int last = --line->count;
    for (int j = line->top; j < qr->length; j++) {
        double *row = &qr->across[j * line->stride];
        vector[j] = row[column];
        row[column] = row[last];
        row[last] = 0;
    }
    qr->standing[column] = qr->standing[last];
}

static void take_column(lineup *line, int column)
{
    rk_qr *qr = line->qr;
    const int index = qr->standing[column];
    withdraw(line, column);
    make_reflection(qr, index);
}

static void reflect_lineup(const lineup *line, int end)
{
    const rk_qr *qr = line->qr;
    const int k = qr->rank - 1;
    qr->kernels->reflect_columns(&qr->across[k * line->stride], qr->squares,
                                 rk_qr_vector(qr, qr->taken[k]) + k, end - k, line->count,
                                 line->stride);
}

void rk_qr_take_largest(rk_qr *qr, int first, int end, double tolerance)
{
    lineup line = line_up(qr);
    for (;;) {
        int best = -1;
        double largest = tolerance * tolerance;
        for (int column = line.count - 1; column >= 0; column--)
            if (qr->squares[column] > largest && qr->standing[column] >= first &&
                qr->standing[column] < end) {
                largest = qr->squares[column];
                best = column;
            }
        if (best < 0)
            break;
        take_column(&line, best);
        reflect_lineup(&line, qr->length);
    }
    while (line.count > 0)
        withdraw(&line, line.count - 1);
}

void rk_qr_take_all(rk_qr *qr)
{
    for (lineup line = line_up(qr); line.count > 0;) {
        take_column(&line, line.count - 1);
        reflect_lineup(&line, qr->ends[qr->rank - 1]);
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

void rk_qr_least_norm(double *x, const rk_qr *qr, const double *right)
{
    memset(x, 0, (size_t)qr->length * sizeof *x);
    for (int k = 0; k < qr->rank; k++)
        x[k] = (right[qr->taken[k]] - rk_vector_dot(rk_qr_vector(qr, qr->taken[k]), x, k)) /
               qr->diagonal[k];
    for (int k = qr->rank - 1; k >= 0; k--)
        reflect(x, qr, k);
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
