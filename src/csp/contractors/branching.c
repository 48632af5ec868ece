#include "csp/box.h"
#include "csp/contractors/contractor.h"

/* A variable this much narrower than the widest waits, so that every width tends to zero. */
static const double NARROWEST_SHARE = 1e-4;

static bool is_listed(const int *list, int variable)
{
    for (; list && *list >= 0; list++)
        if (*list == variable)
            return true;
    return false;
}

static bool can_bisect(rk_interval x)
{
    return rk_interval_is_bounded(x) && !rk_is_thin(x);
}

int rk_choose_variable(const rk_interval *box, const rk_workspace *workspace, const int *excluded)
{
    const rk_problem *problem = workspace->problem;
    double widest = 0;
    for (int j = 0; j < workspace->variable_count; j++)
        if (can_bisect(box[j]) && problem->priority[j] > 0)
            widest = rk_max(rk_relative_width(box[j]), widest);
    int best = -1;
    double best_score = 0;
    for (int j = 0; j < workspace->variable_count; j++) {
        const double width = rk_relative_width(box[j]);
        if (!can_bisect(box[j]) || is_listed(excluded, j))
            continue;
        if (problem->sets[j].values && width > 1e-9)
            return j;
        const double score = problem->priority[j] * (workspace->scores[j] + 1e-3 * width / widest);
        if (width >= NARROWEST_SHARE * widest && score > best_score) {
            best = j;
            best_score = score;
        }
    }
    return best;
}
