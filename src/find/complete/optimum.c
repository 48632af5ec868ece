/* The two ends of the minimum. The upper is the cost of a proved scheme. The lower is the cutoff,
 * a gap below it, since every box that was dropped lay above that; or an open box's own bound
 * (Theorem S13). */
#include "find/complete/state.h"

/* A relative gap means nothing at 0, so a smaller cost counts as this large. */
static const double SMALLEST_SCALE = 1e-6;
/* The rest of the gap is left for printing. */
static const double GAP_USED = 0.9;

static double cutoff_below(const rk_complete_search *complete, double cost)
{
    const double target =
        cost - GAP_USED * complete->formulation->spec->gap * rk_max(fabs(cost), SMALLEST_SCALE);
    if (!complete->formulation->cost.is_norm)
        return target;
    return target > 0 ? target * target : -1;
}

void rk_complete_offer(rk_complete_search *complete, rk_member *member)
{
    const double cost = rk_mpfi_get_interval(member->cost).hi;
    if (member->answers != complete->formulation || !isfinite(cost) ||
        (complete->has_best && cost >= rk_mpfi_get_interval(complete->best.cost).hi)) {
        rk_member_clear(member);
        return;
    }
    if (complete->has_best)
        rk_member_clear(&complete->best);
    complete->best = *member;
    complete->has_best = true;
    /* An overflow to -inf would drop every box, and close no gap. */
    const double cutoff = cutoff_below(complete, cost);
    if (!isfinite(cutoff))
        return;
    complete->search.cutoff = rk_min(cutoff, complete->search.cutoff);
    /* Stalled boxes may well fall to the new cutoff. */
    RK_SCOPED rk_cell *cell = rk_queue_new_cell(&complete->stalled);
    while (rk_queue_pop(cell, &complete->stalled))
        rk_search_add(&complete->search, cell);
}

void rk_complete_descend(rk_complete_search *complete)
{
    const double cost = rk_explore_minimum(rk_complete_explorer(complete), complete->start);
    /* Only a scheme that the cutoff would let through is worth a proof. */
    const double objective = complete->formulation->cost.is_norm ? cost * cost : cost;
    rk_member member;
    if (objective < HUGE_VAL && objective <= complete->search.cutoff &&
        rk_explore_member(&member, rk_complete_explorer(complete), complete->start))
        rk_complete_offer(complete, &member);
}

void rk_complete_enclose_minimum(mpfi_ptr minimum, const rk_complete_search *complete)
{
    const rk_queue *queues[] = {&complete->search.open, &complete->search.narrow,
                                &complete->stalled};
    double least = complete->search.cutoff;
    for (size_t k = 0; k < sizeof queues / sizeof(const rk_queue *); k++)
        least = rk_min(rk_queue_summarise(queues[k]).lower_bound, least);
    if (complete->formulation->cost.is_norm)
        least = least > 0 ? rk_interval_sqrt(rk_interval_point(least)).lo : 0;
    mpfr_set_d(&minimum->left, least, MPFR_RNDD);
    if (complete->has_best)
        mpfr_set(&minimum->right, &complete->best.cost->right, MPFR_RNDU);
    else
        mpfr_set_inf(&minimum->right, 1);
}

rk_interval rk_complete_bounds(const rk_complete_search *complete)
{
    RK_MPFI(minimum, DBL_MANT_DIG);
    rk_complete_enclose_minimum(minimum, complete);
    return rk_mpfi_get_interval(minimum);
}
