/* Small dense linear algebra for the local solver. Matrices are stored by rows, without gaps. */
#ifndef RK_LOCAL_QUADRATIC_PROGRAM_H
#define RK_LOCAL_QUADRATIC_PROGRAM_H

#include <stdbool.h>

static inline double rk_local_dot(const double *x, const double *y, int count)
{
    double even = 0, odd = 0;
    for (int i = 0; i + 1 < count; i += 2) {
        even += x[i] * y[i];
        odd += x[i + 1] * y[i + 1];
    }
    return even + odd + (count % 2 ? x[count - 1] * y[count - 1] : 0);
}

/* y += factor * x */
static inline void rk_local_add(double *restrict y, double factor, const double *restrict x,
                                int count)
{
    for (int i = 0; i < count; i++)
        y[i] += factor * x[i];
}

double rk_local_largest(const double *x, int count);
double rk_local_distance(const double *x, const double *y, int count);

/* The lower triangle of J'J. */
void rk_local_gram(double *normal, const double *jacobian, int rows, int columns);
/* L with LL' = matrix + shift I, from the lower triangle; false unless that is positive definite.
 * The factor may be the matrix. */
bool rk_local_cholesky(double *factor, const double *matrix, double shift, int size);
/* The same factor for the matrix J'J, by rotations, which resolve singular values down to the
 * rounding itself, and not only to its square root. `work` holds one row. */
void rk_local_factor_rows(double *factor, const double *jacobian, int rows, int columns,
                          double shift, double *work);
/* Replace x by the solution of Ly = x, and of L'y = x. */
void rk_local_solve_lower(double *x, const double *factor, int size);
void rk_local_solve_upper(double *x, const double *factor, int size);

/* Householder QR with pivoting, of the transpose of a matrix with `size` columns. */
typedef struct {
    int size, rank;
    double *rows; /* the caller's matrix: now R', and to its right the reflections */
    int *labels;  /* the caller's, permuted with the rows */
    double *diagonal;
    double *null_space; /* size - rank orthonormal rows */
} rk_local_basis;

void rk_local_basis_init(rk_local_basis *basis, int size);
void rk_local_basis_clear(rk_local_basis *basis);
/* A row within `threshold` of the span of those before it counts as dependent. */
void rk_local_basis_factor(rk_local_basis *basis, double *rows, int *labels, int count,
                           double threshold);
/* Replaces the first `rank` values of x by the combination of the independent rows nearest x. */
void rk_local_basis_express(double *x, const rk_local_basis *basis);

/* Minimise g.u + |L'u|^2 / 2 where slack + normal.u >= 0 for each row, and no slack is negative. */
typedef struct {
    int size, count;     /* of u, and of the rows: the caller sets these */
    double *normals;     /* unit rows, filled by the caller */
    double *slacks;      /* likewise */
    double *multipliers; /* by row, on return */
    int *active, active_count;
    double *columns, *gram, *target, *origin;
} rk_local_qp;

void rk_local_qp_init(rk_local_qp *qp, int max_size, int max_count);
void rk_local_qp_clear(rk_local_qp *qp);
void rk_local_qp_solve(double *u, rk_local_qp *qp, const double *factor, const double *gradient);

#endif
