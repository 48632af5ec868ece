/* Cuts a variable into slices, propagates them side by side in the vector lanes, and keeps the
 * hull of what is left, in every variable (Lemma S7). */
#include "search/contractors/contractor.h"
#include <string.h>

enum { SHAVED_VARIABLES = 4, SWEEPS = 2 };

static void cut_slices(rk_interval *slices, const rk_interval *box, int count, int variable)
{
    const rk_interval x = box[variable];
    double edge = x.lo;
    for (int k = 0; k < RK_MAX_LANES; k++) {
        const double next = x.lo + (x.hi - x.lo) * (k + 1) / (double)RK_MAX_LANES;
        rk_interval *slice = memcpy(&slices[k * count], box, (size_t)count * sizeof *box);
        slice[variable].lo = edge;
        edge = slice[variable].hi = k + 1 < RK_MAX_LANES ? rk_min(next, x.hi) : x.hi;
    }
}

static bool shave(rk_interval *box, rk_workspace *workspace, int variable)
{
    const int n = workspace->variable_count;
    cut_slices(workspace->slices, box, n, variable);
    const unsigned alive =
        workspace->kernels->propagate_boxes(workspace->slices, workspace->tape, workspace->cutoff,
                                            SWEEPS, workspace->lane_values, workspace->narrowed);
    for (int j = 0; j < n && alive; j++) {
        box[j] = (rk_interval){HUGE_VAL, -HUGE_VAL};
        for (int k = 0; k < RK_MAX_LANES; k++)
            if (alive >> k & 1)
                box[j] = rk_interval_hull(box[j], workspace->slices[k * n + j]);
    }
    return alive != 0;
}

bool rk_contract_by_shaving(rk_interval *box, rk_workspace *workspace)
{
    int shaved[SHAVED_VARIABLES + 1] = {-1};
    for (int k = 0; k < SHAVED_VARIABLES; k++) {
        const int variable = rk_choose_variable(box, workspace, shaved);
        if (variable < 0 || !isfinite(box[variable].hi - box[variable].lo))
            break;
        if (!shave(box, workspace, variable))
            return false;
        shaved[k] = variable;
        shaved[k + 1] = -1;
    }
    return true;
}
