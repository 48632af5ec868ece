#include "analysis/analysis.h"

#include "analysis/node_polynomial.h"
#include "analysis/order/conditions.h"
#include "support/memory.h"
#include <assert.h>

rk_analysis rk_analysis_new(const rk_tableau *tableau, const rk_known *known, rk_watch *watch)
{
    rk_analysis analysis = {.tableau = tableau,
                            .known = known,
                            .pool = RK_NEW(rk_pool, 1),
                            .tolerance = RK_LARGEST_ROUNDING_RESIDUAL};
    rk_pool_init(analysis.pool, &tableau->field, rk_method_precision(tableau), watch);
    analysis.box = analysis.written = rk_method_read(analysis.pool, tableau);
    if (rk_tableau_has_kind(tableau, RK_ENTRY_COLLOCATION))
        analysis.nodes = tableau->node_polynomial;
    return analysis;
}

void rk_analysis_free(rk_analysis *analysis)
{
    rk_pool_clear(analysis->pool);
    free(analysis->pool);
}

rk_analysis rk_analysis_within(const rk_analysis *analysis, const long double *radii,
                               long double tolerance)
{
    const int s = analysis->written.stages;
    rk_analysis wider = *analysis;
    wider.box = rk_method_copy(&analysis->written);
    wider.rounded = wider.has_order[0] = wider.has_order[1] = false;
    wider.tolerance = fminl(tolerance, RK_LARGEST_ROUNDING_RESIDUAL);
    for (int k = 0; k < rk_entry_count(s); k++) {
        rk_scalar_widen(wider.box.entries + k, radii[k]);
        wider.rounded = wider.rounded || (radii[k] > 0 && !rk_index_is_node(s, k));
    }
    return wider;
}

rk_analysis rk_analysis_perturbed(rk_analysis *analysis, double uncertainty)
{
    if (uncertainty == 0)
        return *analysis;
    rk_analysis_order(analysis, RK_ROW_B);
    rk_analysis_order(analysis, RK_ROW_EMBEDDED);
    rk_analysis wider = *analysis;
    wider.written = wider.box = rk_method_copy(&analysis->box);
    for (int k = 0; k < rk_index_c(wider.box.stages, 0); k++)
        if (!rk_scalar_is_zero(wider.box.entries + k))
            rk_scalar_widen(wider.box.entries + k, (long double)rk_up(uncertainty));
    wider.rounded = false;
    wider.nodes = NULL;
    wider.uncertainty = uncertainty;
    return wider;
}

bool rk_analysis_is_exact(const rk_analysis *analysis)
{
    return analysis->nodes ||
           rk_scalars_are_exact(analysis->box.entries, rk_index_c(analysis->box.stages, 0));
}

rk_order rk_analysis_exact_order(const rk_analysis *analysis, rk_row row, int limit)
{
    assert(analysis->uncertainty == 0);
    if (!analysis->nodes || row != RK_ROW_B)
        return rk_conditions_exact_order(&analysis->written, row, limit);
    const int order = rk_collocation_order(analysis->nodes);
    return (rk_order){.order = order < limit ? order : limit, .exact = true, .sharp = true};
}

/* Stage order q gives order q, by Theorem V1. */
static int known_order(const rk_known *known, rk_row row)
{
    if (!known)
        return 0;
    if (row == RK_ROW_EMBEDDED)
        return known->embedded_order;
    return known->order > known->stage_order ? known->order : known->stage_order;
}

/* Never 0 and never infinite: DBL_MAX stands for anything larger. */
static double double_above(long double bound)
{
    const double nearest = (double)fminl(fmaxl(bound, (long double)DBL_MIN), (long double)DBL_MAX);
    return (long double)nearest < bound ? nextafter(nearest, DBL_MAX) : nearest;
}

/* Theorem V2: no order is above 2s, and one failing condition ends it. */
static rk_order order_in_box(const rk_analysis *analysis, rk_row row)
{
    const rk_method *box = &analysis->box;
    const int limit = 2 * box->stages;
    rk_balls *balls = rk_balls_new(box, analysis->pool->precision);
    if (analysis->rounded)
        rk_balls_mark_written(balls, &analysis->written);
    rk_climb climb = rk_balls_climb(balls, row, limit, analysis->tolerance);
    rk_balls_free(balls);
    if (!climb.sharp && climb.order < limit && !rk_order_in_reach(climb.order + 1, box->stages)) {
        const rk_order_range range = rk_conditions_simplified(box, row, limit, RK_POSSIBLE);
        climb.order = range.order > climb.order ? range.order : climb.order;
        climb.sharp = climb.order == range.most;
    }
    rk_order found = {.order = climb.order,
                      .sharp = climb.sharp || climb.order == limit,
                      .miss = climb.sharp ? climb.miss : 0};
    const int proved = FLINT_MAX(analysis->exact[row].order, known_order(analysis->known, row));
    if (climb.order <= proved || analysis->known) {
        found.order = proved;
        found.exact = proved > 0;
        found.sharp = found.sharp && climb.order == proved;
        return found;
    }
    /* The middle is the better figure, unless intervals or the precision blur it. */
    const bool clear = rk_method_is_exact(&analysis->written) && climb.bound < 1.001L * climb.worst;
    found.worst = clear ? climb.worst : climb.bound;
    found.worst_residual = double_above(climb.bound);
    return found;
}

rk_order rk_analysis_order(rk_analysis *analysis, rk_row row)
{
    if (analysis->has_order[row] || (int)row >= rk_method_rows(&analysis->written))
        return analysis->order[row];
    if (!analysis->has_exact[row])
        analysis->exact[row] =
            rk_analysis_exact_order(analysis, row, 2 * analysis->written.stages + 1);
    analysis->has_exact[row] = analysis->has_order[row] = true;
    const bool settled = rk_method_is_exact(&analysis->box) ||
                         (analysis->nodes && row == RK_ROW_B) ||
                         (analysis->exact[row].sharp && !analysis->rounded);
    return analysis->order[row] = settled ? analysis->exact[row] : order_in_box(analysis, row);
}
