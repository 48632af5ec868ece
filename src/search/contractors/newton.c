/* Preconditioned interval Newton, for any number of equations.
 *
 * The rows of the relaxation are slope expansions with their remainders. The preconditioner is the
 * least-squares estimator of e that trusts each row by its tightness, and e itself as far as the
 * box goes; it exists for a rectangular or singular system too. Gauss-Seidel follows. Theorem S10
 * holds for any preconditioner. */
#include "linalg/cholesky.h"
#include "search/contractors/contractor.h"
#include "search/contractors/relaxation.h"
#include <string.h>

/* No row is trusted beyond this share of its norm, which keeps the normal matrix well posed. */
static const double TIGHTEST_ROW = 1e-6;

static double weight_of(const rk_relaxation *relaxation, int row)
{
    const rk_interval bounds = relaxation->bounds[row];
    const double spread = 0.5 * (bounds.hi - bounds.lo) + TIGHTEST_ROW * relaxation->norms[row];
    return 1 / (spread * spread);
}

/* estimator = (I + G^T W G)^-1 G^T W. */
static bool precondition(rk_workspace *workspace)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    const int m = relaxation->row_count, n = relaxation->column_count;
    const int stride = relaxation->stride, wide = rk_padded(m);
    double *weighted = workspace->scaled_rows;
    for (int i = 0; i < wide; i++) {
        const double weight = i < m ? weight_of(relaxation, i) : 0;
        for (int j = 0; j < n; j++)
            weighted[j * wide + i] = i < m ? weight * relaxation->rows[i * stride + j] : 0;
    }
    workspace->kernels->multiply(workspace->normal, weighted, wide, relaxation->rows, stride, n, m);
    memset(workspace->inverse, 0, (size_t)(n * stride) * sizeof(double));
    for (int j = 0; j < n; j++)
        workspace->inverse[j * stride + j] = 1;
    if (!rk_cholesky_factor(workspace->normal, workspace->normal, 1, n, stride))
        return false;
    rk_cholesky_solve(workspace->inverse, stride, workspace->normal, n, stride);
    workspace->kernels->multiply(workspace->estimator, workspace->inverse, stride, weighted, wide,
                                 n, n);
    return true;
}

/* The weighted residuals of the best estimate are the multipliers most likely to show that the
 * rows contradict each other. */
static bool rows_agree(rk_workspace *workspace)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    const int m = relaxation->row_count, n = relaxation->column_count;
    for (int i = 0; i < m; i++) {
        double residual = 0.5 * (relaxation->bounds[i].lo + relaxation->bounds[i].hi);
        for (int j = 0; j < n; j++) {
            const rk_interval estimate = workspace->estimated_bounds[j];
            residual -=
                relaxation->rows[i * relaxation->stride + j] * 0.5 * (estimate.lo + estimate.hi);
        }
        workspace->multipliers[i] = weight_of(relaxation, i) * residual;
    }
    const rk_interval bounds = rk_relaxation_combine(workspace, workspace->multipliers);
    return rk_narrow_unit_box(workspace, workspace->combination, bounds, -1);
}

bool rk_contract_by_newton(rk_interval *box, rk_workspace *workspace)
{
    if (!rk_relax(box, workspace))
        return false;
    const rk_relaxation *relaxation = &workspace->relaxation;
    const int m = relaxation->row_count, n = relaxation->column_count;
    const int stride = relaxation->stride, wide = rk_padded(m);
    if (n == 0 || m == 0 || !precondition(workspace))
        return true;
    workspace->kernels->multiply(workspace->estimated_rows, workspace->estimator, wide,
                                 relaxation->rows, stride, n, m);
    for (int j = 0; j < n; j++) {
        const rk_interval bounds =
            rk_relaxation_bounds(relaxation, &workspace->estimator[j * wide]);
        workspace->estimated_bounds[j] = bounds;
        if (!rk_narrow_unit_box(workspace, &workspace->estimated_rows[j * stride], bounds, j))
            return false;
    }
    workspace->has_estimator = true;
    return rows_agree(workspace) && rk_apply_unit_box(box, workspace);
}
