/* Lower bounds on the objective from its Lagrangian, to first and to second order.
 *
 * Near a minimum the Lagrangian is flat, and the remainders of its terms, bounded one by one,
 * swamp its own small curvature. The second-order form adds them up first, as one quadratic in e,
 * so that only a cubic remainder is left (Theorem S14). */
#include "search/contractors/contractor.h"
#include "search/contractors/quadratic.h"
#include "search/contractors/relaxation.h"
#include <string.h>

/* An underflow that is then multiplied by no more than this stays within RK_TINY. */
static const double LARGEST_FACTOR = 0x1p500;

static bool is_moderate(rk_affine form)
{
    return form.norm + form.error < LARGEST_FACTOR;
}

/* The multipliers that leave the least of the objective's slope. */
static void estimate_multipliers(rk_workspace *workspace)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    const double *slope = &workspace->coefficients[workspace->tape->objective * relaxation->stride];
    workspace->kernels->multiply(workspace->multipliers, slope, 0, workspace->estimator,
                                 rk_padded(relaxation->row_count), 1, relaxation->column_count);
    for (int i = 0; i < relaxation->row_count; i++)
        workspace->multipliers[i] = -workspace->multipliers[i];
}

static void accumulate(rk_interval *sum, rk_interval term)
{
    *sum = rk_interval_add(*sum, term);
}

/* Writes the objective as a weighted sum of slots, plus the constant returned. */
static rk_interval seed_adjoints(rk_workspace *workspace)
{
    const rk_tape *tape = workspace->tape;
    const rk_relaxation *relaxation = &workspace->relaxation;
    memset(workspace->adjoints, 0, (size_t)tape->slot_count * sizeof(rk_interval));
    workspace->adjoints[tape->objective] = rk_interval_point(1);
    rk_interval constant = rk_interval_point(0);
    for (int i = 0; i < relaxation->row_count; i++) {
        const int slot = relaxation->slots[i];
        const double multiplier = workspace->multipliers[i];
        const rk_interval taken = rk_interval_scale(tape->ranges[slot], -multiplier);
        if (!isfinite(multiplier) || taken.lo == -HUGE_VAL)
            continue; /* the wrong sign for an inequality */
        accumulate(&workspace->adjoints[slot], rk_interval_point(multiplier));
        accumulate(&constant, taken);
    }
    return constant;
}

/* Replaces weight * x y by weight * (q x + p y - p q + (x - p)(y - q)), where p and q are the
 * centres of the forms. The last product is (a . e)(b . e), plus what the forms' errors add. */
static void expand_product(rk_quadratic *quadratic, rk_workspace *workspace, rk_term step,
                           double weight)
{
    const int stride = workspace->relaxation.stride;
    const rk_affine x = workspace->forms[step.left], y = workspace->forms[step.right];
    const rk_interval of_x = rk_interval_scale(rk_interval_point(y.centre), weight);
    accumulate(&workspace->adjoints[step.left], of_x);
    accumulate(&workspace->adjoints[step.right],
               rk_interval_scale(rk_interval_point(x.centre), weight));
    accumulate(&quadratic->constant, rk_interval_scale(of_x, -x.centre));
    const double remainder = x.error * (y.norm + y.error) + y.error * x.norm;
    rk_quadratic_allow(quadratic, fabs(weight) * remainder);
    if (x.norm > 0 && y.norm > 0)
        rk_quadratic_add_product(quadratic, weight, &workspace->coefficients[step.left * stride],
                                 x.norm, &workspace->coefficients[step.right * stride], y.norm);
}

/* One reverse sweep replaces each step by its operands, until only variables and constants are
 * left. Each weight is a double; what its interval leaves over goes into the constant. */
static bool expand_lagrangian(rk_quadratic *quadratic, rk_workspace *workspace)
{
    const rk_tape *tape = workspace->tape;
    rk_interval *adjoints = workspace->adjoints;
    quadratic->constant = seed_adjoints(workspace);
    for (int slot = tape->slot_count - 1; slot >= 0; slot--) {
        if (rk_interval_is_zero(adjoints[slot]))
            continue;
        const rk_affine form = workspace->forms[slot];
        if (!is_moderate(form) || !(rk_interval_magnitude(adjoints[slot]) < LARGEST_FACTOR))
            return false;
        const double weight = rk_interval_mid(adjoints[slot]);
        rk_quadratic_allow(quadratic, rk_interval_radius(adjoints[slot]) *
                                          (fabs(form.centre) + form.norm + form.error));
        const rk_term step = tape->steps[slot];
        if (slot < tape->first_step) {
            accumulate(&quadratic->constant,
                       rk_interval_scale(rk_interval_point(form.centre), weight));
            rk_quadratic_allow(quadratic, fabs(weight) * form.error);
            rk_quadratic_add_row(quadratic, weight,
                                 &workspace->coefficients[slot * workspace->relaxation.stride],
                                 form.norm);
        } else if (step.kind == RK_TERM_ADD || step.kind == RK_TERM_SUB) {
            accumulate(&adjoints[step.left], rk_interval_point(weight));
            accumulate(&adjoints[step.right],
                       rk_interval_point(step.kind == RK_TERM_ADD ? weight : -weight));
        } else if (is_moderate(workspace->forms[step.left]) &&
                   is_moderate(workspace->forms[step.right]))
            expand_product(quadratic, workspace, step, weight);
        else
            return false;
    }
    return true;
}

/* A row r . e that lies in [lo, hi] has (r . e - lo)(r . e - hi) <= 0. Adding such terms can only
 * lower the form at solutions, and makes it convex across the solution set. */
static void add_penalties(rk_quadratic *quadratic, const rk_workspace *workspace)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    const double curvature = rk_quadratic_curvature(quadratic);
    for (int j = 0; j < relaxation->column_count; j++) {
        const double *row = &workspace->estimated_rows[j * relaxation->stride];
        const rk_interval bounds = workspace->estimated_bounds[j];
        /* A weight w costs w times the row's squared thickness, and leaves curvature^2 / w concave.
         */
        const double weight = curvature * rk_max(2, 0.3 / (bounds.hi - bounds.lo + 1e-4));
        double norm = 0;
        for (int k = 0; k < relaxation->column_count; k++)
            norm = rk_sum_up(norm + fabs(row[k]));
        if (!rk_interval_is_bounded(bounds) || !isfinite(norm) || !isfinite(weight))
            continue;
        rk_quadratic_add_product(quadratic, weight, row, norm, row, norm);
        const double slope = -weight * (bounds.lo + bounds.hi);
        rk_quadratic_add_row(quadratic, slope, row, norm);
        rk_quadratic_allow(quadratic, 2 * 0x1p-52 * fabs(slope) * norm); /* its two roundings */
        accumulate(
            &quadratic->constant,
            rk_interval_scale(rk_interval_scale(rk_interval_point(weight), bounds.lo), bounds.hi));
    }
}

static bool bound_to_second_order(rk_workspace *workspace)
{
    rk_quadratic quadratic;
    rk_quadratic_start(&quadratic, workspace);
    if (!expand_lagrangian(&quadratic, workspace))
        return true;
    add_penalties(&quadratic, workspace);
    const double *slope;
    const rk_interval offset = rk_quadratic_underestimate(&slope, &quadratic);
    if (offset.lo == -HUGE_VAL)
        return true;
    const double least = rk_interval_add(rk_row_range(slope, workspace), offset).lo;
    workspace->lower_bound = rk_max(least, workspace->lower_bound);
    const rk_interval wanted = {-HUGE_VAL, workspace->cutoff};
    return rk_narrow_unit_box(workspace, slope, rk_interval_sub(wanted, offset), -1);
}

bool rk_contract_by_lagrangian(rk_interval *box, rk_workspace *workspace)
{
    if (!workspace->has_estimator && !rk_contract_by_newton(box, workspace))
        return false;
    if (!workspace->has_estimator)
        return true;
    estimate_multipliers(workspace);
    return rk_bound_objective(workspace, workspace->multipliers) &&
           bound_to_second_order(workspace) && rk_apply_unit_box(box, workspace);
}
