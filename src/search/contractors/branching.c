/* Which variable to bisect: the one most to blame for the errors of the linear forms. A linear
 * equation has none, so it draws no bisections. */
#include "interval/box.h"
#include "search/contractors/contractor.h"
#include <string.h>

/* A variable this much narrower than the widest waits, so that every width tends to zero. */
static const double NARROWEST_SHARE = 1e-4;
/* An error below this share of the form is rounding. */
static const double LINEAR = 1e-10;

/* Each constraint has one vote, less where its form is mostly error and says little. */
static void cast_vote(rk_workspace *workspace, int slot)
{
    const rk_affine form = workspace->forms[slot];
    if (form.norm > 0 && form.error > LINEAR * form.norm)
        workspace->blame[slot] += form.norm / ((form.norm + form.error) * form.error);
}

/* Shares an amount among what makes up the width of a slot. */
static void blame_width(rk_workspace *workspace, int slot, double amount)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    const rk_affine form = workspace->forms[slot];
    if (!(form.norm > 0))
        return;
    const double share = amount / (form.norm + form.error);
    workspace->blame[slot] += share;
    for (int j = 0; j < relaxation->column_count; j++)
        workspace->scores[relaxation->columns[j]] +=
            share * fabs(workspace->coefficients[slot * relaxation->stride + j]);
}

/* A step's error is its operands' errors, scaled, plus the product of their radii. */
static void pass_blame_on(rk_workspace *workspace, rk_term step, double blame)
{
    const rk_interval x = workspace->ranges[step.left], y = workspace->ranges[step.right];
    const bool is_sum = step.kind == RK_TERM_ADD || step.kind == RK_TERM_SUB;
    workspace->blame[step.left] += is_sum ? blame : blame * 0.5 * fabs(y.lo + y.hi);
    workspace->blame[step.right] += is_sum ? blame : blame * 0.5 * fabs(x.lo + x.hi);
    if (is_sum || rk_is_thin(x) || rk_is_thin(y))
        return;
    const double remainder = blame * 0.25 * (x.hi - x.lo) * (y.hi - y.lo);
    blame_width(workspace, step.left, remainder);
    blame_width(workspace, step.right, remainder);
}

void rk_score_variables(rk_workspace *workspace)
{
    const rk_tape *tape = workspace->tape;
    double *scores = memset(workspace->scores, 0, (size_t)tape->variable_count * sizeof(double));
    memset(workspace->blame, 0, (size_t)tape->slot_count * sizeof(double));
    for (int i = 0; i < tape->row_count; i++)
        if (workspace->ranges[tape->rows[i]].lo <= 0)
            cast_vote(workspace, tape->rows[i]);
    if (tape->objective >= 0)
        cast_vote(workspace, tape->objective);
    for (int slot = tape->slot_count - 1; slot >= tape->first_step; slot--)
        if (workspace->blame[slot] > 0)
            pass_blame_on(workspace, tape->steps[slot], workspace->blame[slot]);
    double highest = RK_TINY;
    for (int j = 0; j < tape->variable_count; j++)
        highest = rk_max(scores[j], highest);
    for (int j = 0; j < tape->variable_count; j++)
        scores[j] = isfinite(scores[j]) && isfinite(highest) ? scores[j] / highest : 0;
}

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
