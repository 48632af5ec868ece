#include "ode/guess/splitting.h"

/* A piece is split once nonlinearity has added this fraction to the radius of the whole set. */
static const double tolerated_excess = 0.25;
/* An origin is not split below this fraction of its first width. */
static const double finest_split = 0x1p-48;
/* A set this small is made of the allowances for underflow. */
static const double negligible_size = 1e-90;

rk_set_extent rk_set_measure(const rk_set *set)
{
    rk_set_extent extent = {0};
    for (int i = 0; i < set->states; i++) {
        const double error = rk_min(rk_set_error_radius(set, i), rk_set_deviation(set, i));
        extent.error = rk_max(extent.error, error);
        extent.linear = rk_max(extent.linear, rk_set_linear_radius(set, i));
    }
    return extent;
}

bool rk_split_pays(const rk_set *set, bool too_wide, double spread)
{
    const rk_set_extent extent = rk_set_measure(set);
    const double curable = set->nonlinear_share * extent.error;
    if (extent.linear <= extent.error - curable || extent.linear + extent.error < negligible_size)
        return false;
    return too_wide || curable > tolerated_excess * rk_max(spread, extent.linear);
}

int rk_split_variable(const rk_set *set, const rk_interval *origin, const rk_interval *first,
                      bool rescue)
{
    int best = -1;
    double best_score = -1;
    for (int j = 0; j < set->variables; j++) {
        const double width = origin[j].hi - origin[j].lo, whole = first[j].hi - first[j].lo;
        if (width <= 0x1p-44 * rk_interval_magnitude(origin[j]) || width <= finest_split * whole)
            continue;
        const double score = rescue ? width / whole : set->blame[j];
        if (score > best_score) {
            best = j;
            best_score = score;
        }
    }
    return best;
}
