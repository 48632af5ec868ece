#include "find/design/trial.h"

#include "find/design/mutate.h"
#include "find/design/points.h"

enum { PATIENCE = 14, LONG_PATIENCE = 40, LEAPS = 40, FIRST_STEPS = 15, STEPS = 30, ROUNDS = 5 };
enum { FIRST_ROW = RK_ROWS_EQUATIONS | RK_ROWS_INEQUALITIES };
static const double NEAR = 1e-4; /* a residual that is worth a longer try */

/* The kinds of condition that a start meets before it draws its second row, and after. Each way is
 * much the best on some searches. */
static const struct {
    unsigned before, after;
} WAYS[] = {
    {0, 0}, {0, RK_ROWS_EQUATIONS | RK_ROWS_SECOND}, {FIRST_ROW, 0}, {RK_ROWS_EQUATIONS, 0}};

typedef struct {
    rk_trial *trial;
    rk_local *local;
    rk_watch *watch;
    int patience, leaps;
    int held; /* a variable that a mutation set, and that keeps its value at first; or -1 */
} journey;

static bool meet(const journey *on, unsigned kinds)
{
    rk_local_select(on->local, kinds);
    if (on->held >= 0)
        rk_local_hold(on->local, on->held, true);
    const bool met =
        kinds == 0 || rk_local_reach(on->local, on->trial->point, on->patience, on->leaps);
    on->trial->hopeful |= met && kinds != 0;
    return met;
}

/* It goes on for as long as it gains, and may yet get below the bar. */
static double descend(const journey *on, int rounds)
{
    rk_trial *trial = on->trial;
    if (on->held >= 0)
        rk_local_minimize(on->local, trial->point, 1e-2, 5);
    rk_local_release_all(on->local);
    double before = rk_local_cost(on->local, trial->point);
    double cost = rk_local_minimize(on->local, trial->point, 1e-4, FIRST_STEPS);
    for (int round = 0; round < rounds; round++) {
        const double gain = before - cost;
        const bool promising =
            cost - 4 * gain < trial->bar && cost - trial->bar < 8 * fabs(trial->bar);
        trial->unfinished = promising && gain > 1e-5 * fabs(cost);
        if (!promising || (round > 0 && !trial->unfinished))
            break;
        before = cost;
        cost = rk_local_minimize(on->local, trial->point, 1e-7, STEPS);
    }
    return cost;
}

static bool land_together(journey *on, int way)
{
    rk_trial *trial = on->trial;
    const rk_design *design = trial->design;
    const int row = design->formulation->embedded_constraint;
    if (!meet(on, WAYS[way].before))
        return false;
    if (row >= 0)
        rk_point_draw_second_row(trial->point, design, on->local, &trial->random,
                                 trial->move == RK_MOVE_FRESH ||
                                     rk_random_below(&trial->random, 2));
    if (!meet(on, WAYS[way].after))
        return false;
    if (row >= 0)
        rk_local_set_floor(on->local, row, 0.3 * design->estimate_size * design->estimate_size);
    meet(on, RK_ROWS_USUAL);
    rk_design_set_clearance(design, on->local, trial->clearance);
    return rk_local_project(on->local, trial->point, 3);
}

/* Some pairs lie in valleys that only a descent of b alone finds, and that any projection leaves.
 * Where no second row fits, the trial ends as that half. */
static bool land_in_turn(journey *on)
{
    rk_trial *trial = on->trial;
    rk_local *local = on->local;
    if (!meet(on, FIRST_ROW))
        return false;
    const double cost = descend(on, 1);
    on->held = -1;
    RK_SCOPED double *half = RK_CLONE(double, trial->point, trial->design->variable_count);
    if (cost < trial->bar) {
        rk_point_draw_second_row(trial->point, trial->design, local, &trial->random, true);
        rk_design_set_clearance(trial->design, local, trial->clearance);
        rk_local_select(local, RK_ROWS_EQUATIONS | RK_ROWS_SECOND);
        bool met =
            rk_local_project(local, trial->point, 2) ||
            (rk_local_residual(local) < NEAR && rk_local_reach(local, trial->point, PATIENCE, 0));
        rk_local_select(local, FIRST_ROW | RK_ROWS_SECOND);
        met = met && rk_local_restore(local, trial->point) && descend(on, 4 * ROUNDS) < trial->bar;
        rk_local_select(local, RK_ROWS_USUAL);
        if (met && rk_local_restore(local, trial->point))
            return true;
    }
    memcpy(trial->point, half, (size_t)trial->design->variable_count * sizeof *half);
    trial->half_cost = cost;
    return false;
}

/* A published scheme may just miss the margin of a limit, in a valley that a projection cannot
 * follow. */
static bool restore(const journey *on)
{
    if (!(rk_local_residual(on->local) < NEAR))
        return false;
    rk_local_select(on->local, RK_ROWS_EQUATIONS | RK_ROWS_SECOND);
    const bool met = rk_local_project(on->local, on->trial->point, PATIENCE);
    rk_local_select(on->local, RK_ROWS_USUAL);
    return met && rk_local_restore(on->local, on->trial->point);
}

static bool land(journey *on)
{
    rk_trial *trial = on->trial;
    if (trial->move == RK_MOVE_GIVEN || trial->move == RK_MOVE_RESUME)
        return rk_local_project(on->local, trial->point, PATIENCE) || restore(on) ||
               meet(on, RK_ROWS_USUAL);
    rk_random *random = &trial->random;
    on->patience = rk_random_below(random, 2) ? LONG_PATIENCE : PATIENCE;
    on->leaps = rk_random_below(random, 4) ? LEAPS : 0;
    if (trial->move == RK_MOVE_HOP)
        on->held = rk_mutate(trial->point, trial->design, &trial->random);
    else if (!rk_point_draw(trial->point, trial->design, on->local, &trial->random, on->watch))
        return false;
    if (rk_random_below(random, 4) == 0 && rk_is_triangular(trial->design->formulation->spec))
        rk_point_fit_to_nodes(trial->point, trial->design, on->local, &trial->random);
    return trial->in_turn ? land_in_turn(on)
                          : land_together(on, rk_random_below(random, RK_COUNT(WAYS)));
}

void rk_trial_run(rk_trial *trial, rk_watch *watch)
{
    const rk_design *design = trial->design;
    rk_local *local = rk_design_local(design, trial->clearance, watch);
    journey on = {trial, local, watch, LONG_PATIENCE, 0, -1};
    trial->cost = trial->half_cost = HUGE_VAL;
    const bool landed = land(&on);
    trial->residual = rk_local_residual(local);
    if (landed)
        trial->cost = descend(&on, ROUNDS);
    /* The guards would wall off most of a descent, so they come last. */
    if (trial->cost < HUGE_VAL && design->estimate != RK_ESTIMATE_ANY) {
        rk_local_select(local, RK_ROWS_ALL);
        trial->cost = rk_local_project(local, trial->point, 4)
                          ? rk_local_minimize(local, trial->point, 1e-4, 4)
                          : HUGE_VAL;
    }
    trial->effort = rk_local_effort(local) + 1;
    rk_local_free(local);
}
