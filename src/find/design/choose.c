/* Which start comes next. */
#include "find/design/hunt_state.h"

enum { STARTS_PER_TIER = 48, STARTS_BEFORE_HOPS = 24, RESUMED = 12, HIGH_ORDER = 6 };
static const double RESUME_SHARE = 0.1, HOP_SHARE = 0.6, IN_TURN_SHARE = 0.3, BAR_ABOVE_BEST = 0.1;

const rk_design *rk_hunt_design(rk_hunt *hunt, int set, int tier)
{
    const rk_estimate estimate = hunt->tiers[tier].estimate;
    rk_design *design = &hunt->designs[set][estimate];
    if (!design->problem)
        rk_design_init(design, hunt->formulation,
                       hunt->aim == RK_AIM_FIRST ? RK_RANK_TIDY : RK_RANK_BY_COST, hunt->sets[set],
                       estimate);
    return design;
}

/* From 1 at the best cost, towards 0. */
static double closeness(double cost, double best)
{
    return cost <= best ? 1 : (fabs(best) + DBL_MIN) / (fabs(best) + (cost - best));
}

static const rk_trial *best_of_set(const rk_trial_pool *pool, int set)
{
    for (const rk_trial *trial = pool->trials; trial - pool->trials < pool->count; trial++)
        if (trial->set == set && trial->tier == pool->trials[0].tier)
            return trial;
    return NULL;
}

/* Each set has a share of the work, which grows as its best solution nears the best of all. */
static int choose_set(const rk_hunt *hunt, const rk_trial_pool *pool, rk_random *random)
{
    double ends[RK_MAX_ASSUMPTION_SETS], sum = 0;
    for (int set = 0; set < hunt->set_count; set++) {
        const rk_set_record *record = &hunt->records[set];
        const rk_trial *best = best_of_set(pool, set);
        const double merit = best ? 2 + 20 * closeness(best->cost, pool->trials[0].cost)
                             : record->hopeful > 0 ? 4
                                                   : 0.3 + 30.0 / (double)(10 + record->starts);
        /* At high order, the best schemes that can be proved have the strongest assumptions. */
        const bool favoured = hunt->formulation->spec->order >= HIGH_ORDER &&
                              hunt->sets[set].row_order >= hunt->formulation->spec->order / 2 &&
                              hunt->sets[set].column_order > 0;
        ends[set] = sum += (favoured ? 8 : 1) * merit * (double)(record->starts + 1) /
                           (double)(record->effort + 50);
    }
    const double drawn = rk_random_between(random, 0, sum);
    int set = 0;
    while (set + 1 < hunt->set_count && ends[set] <= drawn)
        set++;
    return set;
}

/* Wishes give way one by one while nothing is found, and are then still tried now and again. */
static int choose_tier(const rk_hunt *hunt, rk_random *random)
{
    const int first = hunt->first_tier;
    if (hunt->pool.count > 0) {
        const int reached = hunt->pool.trials[0].tier;
        return reached > first && rk_random_below(random, 2)
                   ? first + rk_random_below(random, reached - first)
                   : reached;
    }
    const long open = FLINT_MIN(1 + hunt->planned / STARTS_PER_TIER, hunt->tier_count - first);
    return first + rk_random_below(random, (int)open);
}

static rk_trial *unfinished(rk_hunt *hunt)
{
    for (int k = 0; k < hunt->pool.count && k < RESUMED; k++)
        if (hunt->pool.trials[k].unfinished)
            return &hunt->pool.trials[k];
    return NULL;
}

/* Good solutions, and those that few hops have left from. */
static rk_trial *choose_parent(rk_trial_pool *pool, int set, rk_random *random)
{
    rk_trial *chosen = NULL;
    double sum = 0;
    for (int k = 0, rank = 0; k < pool->count; k++) {
        rk_trial *trial = &pool->trials[k];
        if (trial->set != set)
            continue;
        const double merit = 1 / ((1.0 + rank++) * (20 + trial->hops));
        chosen = rk_random_between(random, 0, sum += merit) < merit ? trial : chosen;
    }
    return chosen;
}

static void choose_move(rk_trial *trial, rk_hunt *hunt)
{
    const size_t size = (size_t)hunt->variable_count * sizeof(double);
    const double drawn = rk_random_between(&trial->random, 0, 1);
    trial->in_turn = hunt->formulation->embedded_constraint >= 0 && hunt->pool.count > 0 &&
                     hunt->planned >= STARTS_BEFORE_HOPS * 8 &&
                     rk_random_between(&trial->random, 0, 1) < IN_TURN_SHARE;
    rk_trial_pool *pool = trial->in_turn ? &hunt->halves : &hunt->pool;
    trial->set = choose_set(hunt, pool, &trial->random);
    rk_trial *parent = drawn < RESUME_SHARE ? unfinished(hunt) : NULL;
    if (parent) {
        trial->move = RK_MOVE_RESUME;
        trial->tier = parent->tier;
        parent->unfinished = false;
    } else if (drawn < HOP_SHARE && hunt->planned >= STARTS_BEFORE_HOPS &&
               (parent = choose_parent(pool, trial->set, &trial->random))) {
        trial->move = RK_MOVE_HOP;
        parent->hops++;
    } else {
        return;
    }
    memcpy(trial->point, parent->point, size);
    trial->set = trial->move == RK_MOVE_RESUME || rk_random_below(&trial->random, 4) > 0
                     ? parent->set
                     : choose_set(hunt, pool, &trial->random);
}

/* For --best, a given start is tried under each set of assumptions. Any is tried under none, in
 * each tier. */
static bool take_given(rk_trial *trial, rk_hunt *hunt)
{
    const int sets = hunt->aim == RK_AIM_BEST ? hunt->set_count - 1 : 0,
              ways = sets + hunt->tier_count;
    const int which = hunt->given_done / ways, way = hunt->given_done % ways;
    if (which == hunt->given_count)
        return false;
    hunt->given_done++;
    trial->move = RK_MOVE_GIVEN;
    trial->tier = way < sets ? 0 : way - sets;
    trial->set = way < sets ? way : hunt->set_count - 1;
    memcpy(trial->point, &hunt->given[which * hunt->variable_count],
           (size_t)hunt->variable_count * sizeof(double));
    return true;
}

void rk_hunt_plan(rk_trial *trial, rk_hunt *hunt)
{
    *trial = (rk_trial){
        .index = hunt->planned,
        .move = RK_MOVE_FRESH,
        .random = rk_random_stream(hunt->formulation->spec->seed, (uint64_t)hunt->planned),
        .point = trial->point};
    if (!take_given(trial, hunt)) {
        trial->tier = choose_tier(hunt, &trial->random);
        choose_move(trial, hunt);
    }
    trial->design = rk_hunt_design(hunt, trial->set, trial->tier);
    trial->clearance = hunt->tiers[trial->tier].clearance;
    const rk_trial *best = hunt->pool.count > 0 ? &hunt->pool.trials[0] : NULL;
    trial->bar = hunt->aim == RK_AIM_FIRST || hunt->aim == RK_AIM_MEMBER ? -HUGE_VAL
                 : best && best->tier <= trial->tier
                     ? best->cost + BAR_ABOVE_BEST * fabs(best->cost)
                     : HUGE_VAL;
}

void rk_hunt_merge(rk_hunt *hunt, const rk_trial *trial)
{
    const double work = (double)trial->effort * rk_local_problem_work(trial->design->problem);
    const bool solved = trial->cost < HUGE_VAL && trial->tier >= hunt->first_tier;
    rk_set_record *record = &hunt->records[trial->set];
    record->starts++;
    record->hopeful += trial->hopeful;
    record->effort += trial->effort;
    hunt->tally.starts++;
    hunt->tally.solutions += solved;
    hunt->tally.work += hunt->tally.solutions > 0 ? work : 0;
    hunt->tally.all_work += work;
    hunt->tally.residual = fmin(hunt->tally.residual, trial->residual);
    if (trial->half_cost < HUGE_VAL) {
        rk_trial half = *trial;
        half.cost = trial->half_cost;
        half.tier = 0;
        rk_trial_pool_add(&hunt->halves, &half);
    }
    if (!solved)
        return;
    hunt->vanished |=
        trial->tier == hunt->first_tier && trial->cost < rk_design_negligible_cost(trial->design);
    rk_trial_pool_add(&hunt->pool, trial);
}
