/* Which contractors run, in what order, and how often. */
#include "interval/box.h"
#include "search/contractors/contractor.h"
#include "support/watch.h"
#include <string.h>

enum { MOST_PASSES = 20, LONGEST_PERIOD = 256, WHOLE_TAPE_PERIOD = 6 };
static const double WORTH_ANOTHER_PASS = 0.3;
static const double NARROW_BOX = 1e-2, CONVERGED_BOX = 1e-9;

const rk_contractor *rk_contractor_of(rk_contractor_kind kind)
{
    static const rk_contractor contractors[RK_CONTRACTOR_KINDS] = {
        [RK_BY_VALUE_SETS] = {"value sets", rk_contract_to_value_sets},
        [RK_BY_PROPAGATION] = {"propagation", rk_contract_by_propagation},
        [RK_BY_NEWTON] = {"Newton", rk_contract_by_newton},
        [RK_BY_SHAVING] = {"shaving", rk_contract_by_shaving},
        [RK_BY_LINEAR_PROGRAM] = {"linear program", rk_contract_by_linear_program},
        [RK_BY_LAGRANGIAN] = {"Lagrangian", rk_contract_by_lagrangian},
    };
    return &contractors[kind];
}

bool rk_contract_by(rk_interval *box, rk_workspace *workspace, rk_contractor_kind kind)
{
    rk_contractor_tally *tally = &workspace->tallies[kind];
    const double start = workspace->timed ? rk_now() : 0;
    const bool alive = rk_contractor_of(kind)->contract(box, workspace);
    if (workspace->timed)
        tally->seconds += rk_now() - start;
    tally->calls++;
    tally->emptied += !alive;
    return alive;
}

/* Room for a copy of the box, past the slices that shaving uses. */
static rk_interval *remember(const rk_interval *box, rk_workspace *workspace)
{
    const int n = workspace->variable_count;
    return memcpy(&workspace->slices[RK_MAX_LANES * n], box, (size_t)n * sizeof *box);
}

static bool reach_fixed_point(rk_interval *box, rk_workspace *workspace)
{
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        if (!rk_contract_by(box, workspace, RK_BY_VALUE_SETS) ||
            !rk_contract_by(box, workspace, RK_BY_PROPAGATION))
            return false;
        const rk_interval *before = remember(box, workspace);
        if (!rk_contract_by(box, workspace, RK_BY_NEWTON))
            return false;
        if (workspace->tape->objective >= 0 && !rk_contract_by(box, workspace, RK_BY_LAGRANGIAN))
            return false;
        if (rk_box_gain(before, box, workspace->variable_count) < WORTH_ANOTHER_PASS)
            break;
    }
    if (workspace->tape == &workspace->problem->core)
        rk_score_variables(workspace);
    return true;
}

/* Runs a costly contractor if its turn has come. A success buys several more turns. */
static bool try_costly(rk_interval *box, rk_workspace *workspace, rk_contractor_kind kind,
                       double worthwhile_gain, int reward)
{
    rk_backoff *backoff = &workspace->backoffs[kind];
    if (backoff->wait-- > 0)
        return true;
    const rk_interval *before = remember(box, workspace);
    const bool alive = rk_contract_by(box, workspace, kind);
    const bool paid =
        !alive || rk_box_gain(before, box, workspace->variable_count) > worthwhile_gain;
    const int period = paid ? backoff->period / reward : 2 * backoff->period + 1;
    backoff->wait = backoff->period = period < LONGEST_PERIOD ? period : LONGEST_PERIOD;
    return alive && (!paid || reach_fixed_point(box, workspace));
}

static bool apply_whole_tape(rk_interval *box, rk_workspace *workspace, int depth)
{
    const double width = rk_box_width(box, workspace->variable_count);
    if (!workspace->problem->whole || (width > NARROW_BOX && (depth + 1) % WHOLE_TAPE_PERIOD != 0))
        return true;
    rk_workspace_use_tape(workspace, workspace->problem->whole);
    return width < CONVERGED_BOX ? rk_contract_by(box, workspace, RK_BY_PROPAGATION)
                                 : reach_fixed_point(box, workspace);
}

bool rk_contract(rk_interval *box, rk_workspace *workspace, int depth)
{
    /* A linear program costs ten Newton steps, so it has to pay more often to keep its turn. */
    return reach_fixed_point(box, workspace) &&
           try_costly(box, workspace, RK_BY_LINEAR_PROGRAM, 0.9, 2) &&
           try_costly(box, workspace, RK_BY_SHAVING, WORTH_ANOTHER_PASS, 16) &&
           apply_whole_tape(box, workspace, depth);
}
