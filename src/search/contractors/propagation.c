#include "search/contractors/contractor.h"

bool rk_contract_by_propagation(rk_interval *box, rk_workspace *workspace)
{
    const rk_tape *tape = workspace->tape;
    workspace->has_ranges = true;
    workspace->has_estimator = false;
    if (!rk_propagate_box(box, tape, workspace->cutoff, workspace->ranges, workspace->narrowed))
        return false;
    if (tape->objective >= 0)
        workspace->lower_bound =
            rk_max(workspace->ranges[tape->objective].lo, workspace->lower_bound);
    return true;
}

bool rk_contract_to_value_sets(rk_interval *box, rk_workspace *workspace)
{
    for (int j = 0; j < workspace->variable_count; j++) {
        const rk_value_set *set = &workspace->problem->sets[j];
        if (!set->values)
            continue;
        rk_interval hull = {HUGE_VAL, -HUGE_VAL};
        for (int k = 0; k < set->count; k++) {
            const rk_interval part = rk_interval_meet(set->values[k], box[j]);
            if (!rk_interval_is_empty(part))
                hull = rk_interval_hull(hull, part);
        }
        if (rk_interval_is_empty(hull))
            return false;
        box[j] = hull;
    }
    return true;
}
