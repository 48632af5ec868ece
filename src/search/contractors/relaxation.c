#include "search/contractors/relaxation.h"

#include "interval/box.h"
#include "search/contractors/contractor.h"
#include <string.h>

static const double LARGEST_COLUMN = 0x1p100;

static rk_affine form_without_column(rk_interval x)
{
    return rk_interval_is_bounded(x) ? (rk_affine){rk_interval_mid(x), 0, rk_interval_radius(x)}
                                     : (rk_affine){0, 0, HUGE_VAL};
}

static void start_forms(const rk_interval *box, rk_workspace *workspace)
{
    const rk_tape *tape = workspace->tape;
    rk_relaxation *relaxation = &workspace->relaxation;
    int n = 0;
    for (int slot = 0; slot < tape->first_step; slot++) {
        const bool is_variable = slot < tape->variable_count;
        const rk_interval x = is_variable ? box[slot] : tape->ranges[slot];
        workspace->ranges[slot] = x;
        workspace->forms[slot] = form_without_column(x);
        if (is_variable && !rk_is_thin(x) && rk_interval_magnitude(x) < LARGEST_COLUMN)
            relaxation->columns[n++] = slot;
    }
    relaxation->column_count = n;
    relaxation->stride = rk_padded(n);
    memset(workspace->coefficients, 0,
           (size_t)(tape->first_step * relaxation->stride) * sizeof(double));
    for (int j = 0; j < n; j++) {
        rk_affine *form = &workspace->forms[relaxation->columns[j]];
        *form = (rk_affine){form->centre, form->error, 0};
        workspace->coefficients[relaxation->columns[j] * relaxation->stride + j] = form->norm;
        workspace->unit_box[j] = (rk_interval){-1, 1};
    }
}

/* Adds "the slot lies in `allowed`", if that cuts anything off. */
static void add_row(rk_workspace *workspace, int slot, rk_interval allowed)
{
    rk_relaxation *relaxation = &workspace->relaxation;
    const rk_affine form = workspace->forms[slot];
    if (!(form.norm > 0))
        return;
    const rk_interval reach = {-form.norm, form.norm};
    const rk_interval bounds =
        rk_interval_sub(allowed, rk_interval_inflate(rk_interval_point(form.centre), form.error));
    const rk_interval cut = rk_interval_meet(bounds, reach);
    if (rk_interval_is_subset(reach, bounds) || rk_interval_is_empty(cut))
        return;
    const int i = relaxation->row_count++;
    memcpy(&relaxation->rows[i * relaxation->stride],
           &workspace->coefficients[slot * relaxation->stride],
           (size_t)relaxation->stride * sizeof(double));
    relaxation->bounds[i] = cut;
    relaxation->norms[i] = form.norm;
    relaxation->slots[i] = slot;
}

bool rk_relax(rk_interval *box, rk_workspace *workspace)
{
    const rk_tape *tape = workspace->tape;
    rk_relaxation *relaxation = &workspace->relaxation;
    if (!workspace->has_ranges && !rk_contract_by_propagation(box, workspace))
        return false;
    start_forms(box, workspace);
    if (!workspace->kernels->linearise(workspace->forms, workspace->coefficients,
                                       relaxation->stride, workspace->ranges, tape))
        return false;
    relaxation->row_count = 0;
    for (int i = 0; i < tape->row_count; i++)
        add_row(workspace, tape->rows[i], tape->ranges[tape->rows[i]]);

    workspace->has_estimator = false;
    return true;
}

/* Theorem S10. */
rk_interval rk_relaxation_bounds(const rk_relaxation *relaxation, const double *multipliers)
{
    double lo = 0, hi = 0, size = 0;
    for (int i = 0; i < relaxation->row_count; i++) {
        const double a = multipliers[i] * relaxation->bounds[i].lo;
        const double b = multipliers[i] * relaxation->bounds[i].hi;
        lo += rk_min(a, b);
        hi += rk_max(a, b);
        size += fabs(multipliers[i]) * relaxation->norms[i];
    }
    /* Lemma S8 for sums of row_count products, whose terms add up to at most `size`: once for the
     * bounds, which are within the norms, and once for the combination. */
    const double rounding = 2 * relaxation->row_count * 0x1p-52 * size + RK_TINY;
    return size < 0x1p900 ? rk_interval_inflate((rk_interval){lo, hi}, rounding)
                          : rk_interval_entire();
}

rk_interval rk_relaxation_combine(rk_workspace *workspace, const double *multipliers)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    workspace->kernels->multiply(workspace->combination, multipliers, 0, relaxation->rows,
                                 relaxation->stride, 1, relaxation->row_count);
    return rk_relaxation_bounds(relaxation, multipliers);
}

/* Sets *rounding to a bound on the error of the sums returned, even with one term taken out: by
 * Lemma S8, with n roundings for the sum and one for that, and |e| <= 1. */
static rk_interval sum_terms(double *rounding, const double *row, const rk_workspace *workspace)
{
    const int n = workspace->relaxation.column_count;
    double lo = 0, hi = 0, size = 0;
    for (int j = 0; j < n; j++) {
        const double a = row[j] * workspace->unit_box[j].lo, b = row[j] * workspace->unit_box[j].hi;
        lo += rk_min(a, b);
        hi += rk_max(a, b);
        size += fabs(row[j]);
    }
    *rounding = (n + 1) * 0x1p-52 * size + RK_TINY;
    return (rk_interval){lo, hi};
}

rk_interval rk_row_range(const double *row, const rk_workspace *workspace)
{
    double rounding;
    const rk_interval sum = sum_terms(&rounding, row, workspace);
    return rounding < 0x1p900 ? rk_interval_inflate(sum, rounding) : rk_interval_entire();
}

bool rk_narrow_unit_box(rk_workspace *workspace, const double *row, rk_interval bounds, int column)
{
    double rounding;
    const rk_interval sum = sum_terms(&rounding, row, workspace);
    if (!(rounding < 0x1p900))
        return true;
    if (rk_interval_is_empty(rk_interval_meet(rk_interval_inflate(sum, rounding), bounds)))
        return false;
    const int end = column < 0 ? workspace->relaxation.column_count : column + 1;
    for (int j = column < 0 ? 0 : column; j < end; j++) {
        rk_interval *e = &workspace->unit_box[j];
        const double a = row[j] * e->lo, b = row[j] * e->hi;
        const rk_interval others = rk_interval_inflate(
            (rk_interval){sum.lo - rk_min(a, b), sum.hi - rk_max(a, b)}, rounding);
        const rk_interval term = rk_interval_sub(bounds, others);
        *e = rk_interval_meet(rk_interval_div(term, rk_interval_point(row[j])), *e);
        if (rk_interval_is_empty(*e))
            return false;
    }
    return true;
}

bool rk_bound_objective(rk_workspace *workspace, const double *multipliers)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    const int slot = workspace->tape->objective;
    const rk_affine form = workspace->forms[slot];
    const rk_interval added = rk_relaxation_combine(workspace, multipliers);
    double *row = workspace->combination, size = 0;
    for (int j = 0; j < relaxation->column_count; j++) {
        row[j] += workspace->coefficients[slot * relaxation->stride + j];
        size += fabs(row[j]);
    }
    if (!(size < 0x1p900))
        return true;
    /* objective = row . e + rest, where each entry of the row took one more rounding */
    const rk_interval rest = rk_interval_inflate(
        rk_interval_sub(rk_interval_inflate(rk_interval_point(form.centre), form.error), added),
        size * 0x1p-52);
    const rk_interval objective = rk_interval_add(rk_row_range(row, workspace), rest);
    workspace->lower_bound = rk_max(objective.lo, workspace->lower_bound);
    const rk_interval wanted = {-HUGE_VAL, workspace->cutoff};
    return rk_narrow_unit_box(workspace, row, rk_interval_sub(wanted, rest), -1);
}

bool rk_apply_unit_box(rk_interval *box, const rk_workspace *workspace)
{
    for (int j = 0; j < workspace->relaxation.column_count; j++) {
        const int variable = workspace->relaxation.columns[j];
        const rk_affine form = workspace->forms[variable];
        const rk_interval x = rk_interval_add(rk_interval_point(form.centre),
                                              rk_interval_scale(workspace->unit_box[j], form.norm));
        box[variable] = rk_interval_meet(x, box[variable]);
        if (rk_interval_is_empty(box[variable]))
            return false;
    }
    return true;
}
