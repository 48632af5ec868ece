#include "find/design/hunt_state.h"

#include "support/threads.h"

enum { WINDOW = 32, WINDOW_PER_THREAD = 8 };

static void list_tiers(rk_hunt *hunt)
{
    const bool costly = hunt->aim == RK_AIM_BEST || hunt->aim == RK_AIM_OPTIMUM;
    const rk_clearance clearance = costly ? RK_CLEARANCE_HAIR : RK_CLEARANCE_WIDE;
    for (rk_estimate estimate = rk_has_estimate_wishes(hunt->formulation) ? RK_ESTIMATE_SOUND
                                                                          : RK_ESTIMATE_ANY;
         estimate <= RK_ESTIMATE_ANY; estimate++)
        hunt->tiers[hunt->tier_count++] = (rk_tier){estimate, clearance};
    if (rk_has_strict_inequality(hunt->formulation))
        hunt->tiers[hunt->tier_count++] = (rk_tier){RK_ESTIMATE_ANY, RK_CLEARANCE_NARROW};
}

rk_hunt *rk_hunt_new(const rk_formulation *formulation, rk_aim aim)
{
    rk_hunt *hunt = RK_NEW(rk_hunt, 1);
    hunt->formulation = formulation;
    hunt->aim = aim;
    hunt->variable_count = rk_formulation_whole(formulation)->system.variable_count;
    hunt->set_count = rk_assumptions_list(hunt->sets, formulation->spec);
    hunt->tally.residual = HUGE_VAL;
    atomic_init(&hunt->shown, HUGE_VAL);
    list_tiers(hunt);
    /* Past four threads, a search that the clock ends may as well depend on their number. */
    const bool timed = aim == RK_AIM_BEST || aim == RK_AIM_OPTIMUM;
    hunt->window =
        FLINT_MAX(WINDOW, timed * WINDOW_PER_THREAD * rk_thread_count(formulation->spec->threads));
    hunt->ring = RK_NEW(rk_trial, hunt->window);
    hunt->done = RK_NEW(atomic_bool, hunt->window);
    pthread_mutex_init(&hunt->lock, NULL);
    return hunt;
}

void rk_hunt_free(rk_hunt *hunt)
{
    if (!hunt)
        return;
    for (int set = 0; set < hunt->set_count; set++)
        for (int k = 0; k < RK_COUNT(hunt->designs[set]); k++)
            rk_design_clear(&hunt->designs[set][k]);
    for (int k = 0; k < hunt->window; k++)
        free(hunt->ring[k].point);
    if (hunt->has_member)
        rk_member_clear(&hunt->member);
    rk_trial_pool_clear(&hunt->pool);
    rk_trial_pool_clear(&hunt->halves);
    pthread_mutex_destroy(&hunt->lock);
    free(hunt->ring);
    free(hunt->done);
    free(hunt->given);
    free(hunt);
}

void rk_hunt_add_start(rk_hunt *hunt, const double *point)
{
    const int n = hunt->variable_count;
    RK_RESERVE(hunt->given, hunt->given_capacity, (hunt->given_count + 1) * n + 1);
    memcpy(&hunt->given[hunt->given_count++ * n], point, (size_t)n * sizeof *point);
}

rk_hunt_tally rk_hunt_count(const rk_hunt *hunt)
{
    return hunt->tally;
}

void rk_hunt_snapshot(rk_trial_pool *pool, rk_hunt *hunt)
{
    *pool = (rk_trial_pool){0};
    pthread_mutex_lock(&hunt->lock);
    for (int k = 0; k < hunt->pool.count; k++)
        rk_trial_pool_add(pool, &hunt->pool.trials[k]);
    for (long k = hunt->merged; k < hunt->planned; k++) {
        const rk_trial *trial = &hunt->ring[k % hunt->window];
        if (atomic_load(&hunt->done[k % hunt->window]) && trial->cost < HUGE_VAL &&
            trial->tier >= hunt->first_tier)
            rk_trial_pool_add(pool, trial);
    }
    pthread_mutex_unlock(&hunt->lock);
}
