/* The two ends of the minimum. The upper is the cost of a proved scheme. The lower is the cutoff,
 * a gap below it, since every box that was dropped lay above that; or an open box's own bound. */
#include "find/complete/state.h"

/* A relative gap means nothing at 0, so a smaller cost counts as this large. */
static const double SMALLEST_SCALE = 1e-6;
/* The rest of the gap is left for printing. */
static const double GAP_USED = 0.9;

static double cutoff_below(const rk_hunt *hunt, double cost)
{
    const double target =
        cost - GAP_USED * hunt->formulation->spec->gap * rk_max(fabs(cost), SMALLEST_SCALE);
    if (!hunt->formulation->cost.is_norm)
        return target;
    return target > 0 ? target * target : -1;
}

void rk_hunt_offer(rk_hunt *hunt, rk_member *member)
{
    const double cost = rk_mpfi_get_interval(member->cost).hi;
    if (!isfinite(cost) || (hunt->has_best && cost >= rk_mpfi_get_interval(hunt->best.cost).hi)) {
        rk_member_clear(member);
        return;
    }
    if (hunt->has_best)
        rk_member_clear(&hunt->best);
    hunt->best = *member;
    hunt->has_best = true;
    /* An overflow to -inf would drop every box, and close no gap. */
    const double cutoff = cutoff_below(hunt, cost);
    if (!isfinite(cutoff))
        return;
    hunt->search.cutoff = rk_min(cutoff, hunt->search.cutoff);
    /* Stalled boxes may well fall to the new cutoff. */
    rk_cell *cell = rk_queue_new_cell(&hunt->stalled);
    while (rk_queue_pop(cell, &hunt->stalled))
        rk_search_add(&hunt->search, cell);
    free(cell);
}

void rk_hunt_descend(rk_hunt *hunt)
{
    const double cost = rk_explore_minimum(rk_hunt_explorer(hunt), hunt->start);
    /* Only a scheme that the cutoff would let through is worth a proof. */
    const double objective = hunt->formulation->cost.is_norm ? cost * cost : cost;
    const rk_explore_options options = {.pin_distance = RK_PIN_CLOSE, .watch = hunt->watch};
    rk_member member;
    if (objective < HUGE_VAL && objective <= hunt->search.cutoff &&
        rk_explore_member(&member, rk_hunt_explorer(hunt), hunt->start, &options))
        rk_hunt_offer(hunt, &member);
}

void rk_hunt_enclose_minimum(mpfi_ptr minimum, const rk_hunt *hunt)
{
    const rk_queue *queues[] = {&hunt->search.open, &hunt->search.narrow, &hunt->stalled};
    double least = hunt->search.cutoff;
    for (size_t k = 0; k < sizeof queues / sizeof(const rk_queue *); k++)
        least = rk_min(rk_queue_summarise(queues[k]).lower_bound, least);
    if (hunt->formulation->cost.is_norm)
        least = least > 0 ? rk_interval_sqrt(rk_interval_point(least)).lo : 0;
    mpfr_set_d(&minimum->left, least, MPFR_RNDD);
    if (hunt->has_best)
        mpfr_set(&minimum->right, &hunt->best.cost->right, MPFR_RNDU);
    else
        mpfr_set_inf(&minimum->right, 1);
}
