#include "local/quadratic_program.h"

#include "support/memory.h"
#include <math.h>

double rk_local_largest(const double *x, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
    return largest;
}

double rk_local_distance(const double *x, const double *y, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fabs(x[i] - y[i]) > largest ? fabs(x[i] - y[i]) : largest;
    return largest;
}

static void add_four_squares(double *restrict normal, const double *restrict rows, int n)
{
    const double *p = rows, *q = p + n, *r = q + n, *s = r + n;
    for (int i = 0; i < n; i++) {
        if (p[i] == 0 && q[i] == 0 && r[i] == 0 && s[i] == 0)
            continue;
        for (int j = 0; j <= i; j++)
            normal[i * n + j] += (p[i] * p[j] + q[i] * q[j]) + (r[i] * r[j] + s[i] * s[j]);
    }
}

void rk_local_gram(double *normal, const double *jacobian, int rows, int columns)
{
    memset(normal, 0, (size_t)(columns * columns) * sizeof *normal);
    int k = 0;
    for (; k + 4 <= rows; k += 4)
        add_four_squares(normal, &jacobian[k * columns], columns);
    for (; k < rows; k++)
        for (int i = 0; i < columns; i++)
            rk_local_add(&normal[i * columns], jacobian[k * columns + i], &jacobian[k * columns],
                         i + 1);
}

bool rk_local_cholesky(double *factor, const double *matrix, double shift, int size)
{
    for (int j = 0; j < size; j++) {
        const double *row = &factor[j * size];
        const double square = matrix[j * size + j] + shift - rk_local_dot(row, row, j);
        if (!(square > 0))
            return false;
        const double pivot = sqrt(square), inverse = 1 / pivot;
        factor[j * size + j] = pivot;
        for (int i = j + 1; i < size; i++)
            factor[i * size + j] =
                (matrix[i * size + j] - rk_local_dot(&factor[i * size], row, j)) * inverse;
    }
    return true;
}

void rk_local_factor_rows(double *factor, const double *jacobian, int rows, int columns,
                          double shift, double *work)
{
    const int n = columns;
    memset(factor, 0, (size_t)(n * n) * sizeof *factor);
    for (int j = 0; j < n; j++)
        factor[j * n + j] = sqrt(shift);
    for (int k = 0; k < rows; k++) {
        memcpy(work, &jacobian[k * n], (size_t)n * sizeof *work);
        for (int j = 0; j < n; j++) {
            if (work[j] == 0)
                continue;
            double *upper = &factor[j * n];
            const double inverse = 1 / sqrt(upper[j] * upper[j] + work[j] * work[j]);
            const double cosine = upper[j] * inverse, sine = work[j] * inverse;
            for (int i = j; i < n; i++) {
                const double held = upper[i];
                upper[i] = cosine * held + sine * work[i];
                work[i] = cosine * work[i] - sine * held;
            }
        }
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            factor[i * n + j] = factor[j * n + i];
}

void rk_local_solve_lower(double *x, const double *factor, int size)
{
    for (int i = 0; i < size; i++)
        x[i] = (x[i] - rk_local_dot(&factor[i * size], x, i)) / factor[i * size + i];
}

void rk_local_solve_upper(double *x, const double *factor, int size)
{
    for (int i = size - 1; i >= 0; i--) {
        x[i] /= factor[i * size + i];
        rk_local_add(x, -x[i], &factor[i * size], i);
    }
}

void rk_local_basis_init(rk_local_basis *basis, int size)
{
    *basis = (rk_local_basis){
        .size = size, .diagonal = RK_NEW(double, size), .null_space = RK_NEW(double, size *size)};
}

void rk_local_basis_clear(rk_local_basis *basis)
{
    free(basis->diagonal);
    free(basis->null_space);
}

/* Reflection k is I - vv', with v in row k from column k on. */
static void reflect(double *x, const rk_local_basis *basis, int k)
{
    const int length = basis->size - k;
    const double *v = &basis->rows[k * basis->size + k];
    rk_local_add(x + k, -rk_local_dot(v, x + k, length), v, length);
}

/* Brings the row that is longest from column k on to place k, and returns that length. */
static double choose_pivot(rk_local_basis *basis, int k, int count)
{
    const int n = basis->size;
    int best = k;
    double longest = 0;
    for (int i = k; i < count; i++) {
        const double *tail = &basis->rows[i * n + k];
        const double square = rk_local_dot(tail, tail, n - k);
        if (square > longest) {
            longest = square;
            best = i;
        }
    }
    for (int j = 0; j < n; j++) {
        const double value = basis->rows[k * n + j];
        basis->rows[k * n + j] = basis->rows[best * n + j];
        basis->rows[best * n + j] = value;
    }
    const int label = basis->labels[k];
    basis->labels[k] = basis->labels[best];
    basis->labels[best] = label;
    return sqrt(longest);
}

void rk_local_basis_factor(rk_local_basis *basis, double *rows, int *labels, int count,
                           double threshold)
{
    const int n = basis->size;
    basis->rows = rows;
    basis->labels = labels;
    int k = 0;
    for (; k < n && k < count; k++) {
        const double length = choose_pivot(basis, k, count);
        if (!(length > threshold))
            break;
        double *v = &rows[k * n];
        const double scale = 1 / sqrt(length * (length + fabs(v[k])));
        basis->diagonal[k] = -copysign(length, v[k]);
        v[k] -= basis->diagonal[k];
        for (int j = k; j < n; j++)
            v[j] *= scale;
        for (int i = k + 1; i < count; i++)
            reflect(&rows[i * n], basis, k);
    }
    basis->rank = k;
    for (int i = 0; i < n - k; i++) {
        double *vector = &basis->null_space[i * n];
        memset(vector, 0, (size_t)n * sizeof *vector);
        vector[k + i] = 1;
        for (int j = k - 1; j >= 0; j--)
            reflect(vector, basis, j);
    }
}

void rk_local_basis_express(double *x, const rk_local_basis *basis)
{
    for (int k = 0; k < basis->rank; k++)
        reflect(x, basis, k);
    for (int k = basis->rank - 1; k >= 0; k--) {
        x[k] /= basis->diagonal[k];
        rk_local_add(x, -x[k], &basis->rows[k * basis->size], k);
    }
}

void rk_local_qp_init(rk_local_qp *qp, int max_size, int max_count)
{
    const int most_active = max_size + 1;
    *qp = (rk_local_qp){.normals = RK_NEW(double, (max_count * max_size)),
                        .slacks = RK_NEW(double, max_count),
                        .multipliers = RK_NEW(double, max_count),
                        .active = RK_NEW(int, most_active),
                        .columns = RK_NEW(double, (most_active * max_size)),
                        .gram = RK_NEW(double, (most_active * most_active)),
                        .target = RK_NEW(double, most_active),
                        .origin = RK_NEW(double, max_size)};
}

void rk_local_qp_clear(rk_local_qp *qp)
{
    free(qp->normals);
    free(qp->slacks);
    free(qp->multipliers);
    free(qp->active);
    free(qp->columns);
    free(qp->gram);
    free(qp->target);
    free(qp->origin);
}

/* The multipliers that make every active row tight. A slight ridge lets those be dependent. */
static bool find_target(rk_local_qp *qp)
{
    const int n = qp->size, count = qp->active_count;
    for (int i = 0; i < count; i++) {
        for (int j = 0; j <= i; j++)
            qp->gram[i * count + j] = rk_local_dot(&qp->columns[i * n], &qp->columns[j * n], n);
        qp->gram[i * count + i] *= 1 + 1e-13;
        qp->target[i] =
            -qp->slacks[qp->active[i]] - rk_local_dot(&qp->columns[i * n], qp->origin, n);
    }
    if (!rk_local_cholesky(qp->gram, qp->gram, 0, count))
        return false;
    rk_local_solve_lower(qp->target, qp->gram, count);
    rk_local_solve_upper(qp->target, qp->gram, count);
    return true;
}

/* Moves the multipliers towards the target. Where one reaches 0 first, drops its row, and returns
 * false. */
static bool approach_target(rk_local_qp *qp)
{
    double share = 1;
    int blocking = -1;
    for (int i = 0; i < qp->active_count; i++) {
        const double now = qp->multipliers[qp->active[i]];
        if (qp->target[i] < 0 && now / (now - qp->target[i]) <= share) {
            share = now / (now - qp->target[i]);
            blocking = i;
        }
    }
    for (int i = 0; i < qp->active_count; i++)
        qp->multipliers[qp->active[i]] += share * (qp->target[i] - qp->multipliers[qp->active[i]]);
    if (blocking < 0)
        return true;
    const int last = --qp->active_count;
    qp->multipliers[qp->active[blocking]] = 0;
    qp->active[blocking] = qp->active[last];
    memmove(&qp->columns[blocking * qp->size], &qp->columns[last * qp->size],
            (size_t)qp->size * sizeof(double));
    return false;
}

static int most_violated(const rk_local_qp *qp, const double *u)
{
    int worst = -1;
    double lowest = -1e-9 * rk_local_largest(u, qp->size);
    for (int row = 0; row < qp->count; row++) {
        const double value =
            qp->slacks[row] + rk_local_dot(&qp->normals[row * qp->size], u, qp->size);
        if (value < lowest && qp->multipliers[row] == 0) {
            lowest = value;
            worst = row;
        }
    }
    return worst;
}

/* Lawson and Hanson's active-set method on the dual, in the variables L'u. */
void rk_local_qp_solve(double *u, rk_local_qp *qp, const double *factor, const double *gradient)
{
    const int n = qp->size;
    for (int i = 0; i < n; i++)
        qp->origin[i] = -gradient[i];
    rk_local_solve_lower(qp->origin, factor, n);
    memset(qp->multipliers, 0, (size_t)qp->count * sizeof(double));
    qp->active_count = 0;
    for (int round = 0;; round++) {
        memcpy(u, qp->origin, (size_t)n * sizeof *u);
        for (int i = 0; i < qp->active_count; i++)
            rk_local_add(u, qp->multipliers[qp->active[i]], &qp->columns[i * n], n);
        rk_local_solve_upper(u, factor, n);
        const int row = most_violated(qp, u);
        if (row < 0 || qp->active_count > n || round > 3 * n + 8)
            return;
        double *column = &qp->columns[qp->active_count * n];
        qp->active[qp->active_count++] = row;
        memcpy(column, &qp->normals[row * n], (size_t)n * sizeof *column);
        rk_local_solve_lower(column, factor, n);
        do {
            if (!find_target(qp))
                return;
        } while (!approach_target(qp));
    }
}
