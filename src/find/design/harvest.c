/* Which solutions of the local search are put to a proof. */
#include "find/design/hunt_state.h"

enum { ATTEMPTS = 4, MAX_CLIMBING_SIZE = 50 };
/* In the units of rk_local_problem_work, for one iteration at an order above the one asked for. */
static const double MAX_RAISED_WORK = 8e6;

static bool was_refused(const rk_hunt *hunt, const rk_trial *trial)
{
    for (int k = 0; k < FLINT_MIN(hunt->refusal_count, RK_MOST_REFUSALS); k++)
        if (hunt->refusals[k] == trial->cost)
            return true;
    return false;
}

static bool gains(const rk_hunt *hunt, const rk_trial *trial, double share)
{
    const rk_trial *proved = &hunt->proved;
    return !hunt->has_proved || trial->tier < proved->tier ||
           (trial->tier == proved->tier && trial->cost < proved->cost - share * fabs(proved->cost));
}

/* A cost that falls to 0 is proved to be 0 through the conditions of the next order. The same
 * search runs there, where that is not too large. Its schemes fit this spec. */
static bool prove_next_order(rk_member *member, const rk_hunt *below, const rk_trial_pool *pool,
                             rk_watch *watch)
{
    const rk_formulation *lower = below->formulation;
    const rk_design *design = pool->trials[0].design;
    rk_spec spec;
    rk_formulation formulation;
    if ((lower->spec != lower->origin && below->variable_count > MAX_CLIMBING_SIZE) ||
        3 * rk_local_problem_work(design->problem) > MAX_RAISED_WORK ||
        !rk_formulation_raise(&formulation, &spec, lower))
        return false;
    rk_hunt *above = rk_hunt_new(&formulation, below->aim);
    for (int k = 0; k < pool->count && k < ATTEMPTS; k++)
        if (pool->trials[k].cost < rk_design_negligible_cost(design))
            rk_hunt_add_start(above, pool->trials[k].point);
    rk_hunt_run(above, rk_hunt_glance(), watch);
    const bool proved = rk_hunt_prove(above, watch) && rk_hunt_take(member, above);
    rk_hunt_free(above);
    rk_formulation_clear(&formulation);
    if (proved) {
        mpfi_clear(member->cost);
        rk_member_enclose_cost(member, lower);
    }
    return proved;
}

/* Pins cost a little, so a better solution may yet give a worse member. */
static void keep(rk_hunt *hunt, rk_member *member, const rk_trial *trial)
{
    const double cost = rk_mpfi_get_interval(member->cost).hi;
    if (hunt->has_proved && trial->tier == hunt->proved.tier && cost >= atomic_load(&hunt->shown)) {
        rk_member_clear(member);
    } else {
        if (hunt->has_member)
            rk_member_clear(&hunt->member);
        hunt->member = *member;
        hunt->has_member = true;
        atomic_store(&hunt->shown, cost);
    }
    hunt->has_proved = true;
    hunt->proved = *trial;
    hunt->proved.point = NULL;
}

/* The best that is worth a proof. Sets take turns, since some give only singular solutions. */
static rk_trial *next_candidate(const rk_hunt *hunt, rk_trial_pool *pool, double gain)
{
    rk_trial *chosen = NULL;
    for (rk_trial *trial = pool->trials; trial - pool->trials < pool->count; trial++)
        if (gains(hunt, trial, gain) && !was_refused(hunt, trial) &&
            (!chosen || hunt->set_refusals[trial->set] < hunt->set_refusals[chosen->set]))
            chosen = trial;
    return chosen;
}

void rk_hunt_harvest(rk_hunt *hunt, int attempts, double gain, rk_watch *watch)
{
    rk_trial_pool pool;
    rk_hunt_snapshot(&pool, hunt);
    bool climbed = false;
    for (rk_trial *trial; attempts-- > 0 && !rk_watch_expired(watch) &&
                          (trial = next_candidate(hunt, &pool, gain));) {
        const double start = rk_now();
        const bool climbs = !climbed && trial->cost < rk_design_negligible_cost(trial->design);
        climbed |= climbs;
        rk_member member;
        const bool proved = (climbs && prove_next_order(&member, hunt, &pool, watch)) ||
                            rk_prove_minimum(&member, trial->design, trial->clearance, hunt->aim,
                                             trial->point, watch);
        if (proved) {
            hunt->proof_seconds = fmax(rk_now() - start, 0.8 * hunt->proof_seconds);
            hunt->set_refusals[trial->set] = 0;
            keep(hunt, &member, trial);
        } else if (!rk_watch_expired(watch)) {
            hunt->refusals[hunt->refusal_count++ % RK_MOST_REFUSALS] = trial->cost;
            hunt->set_refusals[trial->set]++;
        }
    }
    rk_trial_pool_clear(&pool);
}

bool rk_hunt_prove(rk_hunt *hunt, rk_watch *watch)
{
    rk_hunt_harvest(hunt, ATTEMPTS, 1e-6, watch);
    if (hunt->has_proved || hunt->pool.count == 0 || rk_watch_expired(watch))
        return hunt->has_proved;
    /* The search starts afresh, and with fewer wishes. */
    hunt->first_tier = FLINT_MIN(hunt->pool.trials[0].tier + 1, hunt->tier_count - 1);
    hunt->vanished = false;
    rk_trial_pool_clear(&hunt->pool);
    return false;
}

bool rk_hunt_take(rk_member *member, rk_hunt *hunt)
{
    const bool had = hunt->has_member;
    if (had)
        *member = hunt->member;
    hunt->has_member = false;
    return had;
}

double rk_hunt_proof_seconds(const rk_hunt *hunt)
{
    return 1.5 * hunt->proof_seconds;
}
