#include "find/design/pool.h"

#include "linalg/vector.h"

enum { MOST_OF_A_SET = 24 };
/* Solutions are taken for one minimum where their costs are this near, or else their nodes. */
static const double SAME_COST = 1e-3, SAME_NODES = 0.02;

static bool is_alike(const rk_trial *x, const rk_trial *y)
{
    const rk_formulation *formulation = x->design->formulation;
    const int nodes = formulation->spec->stages - rk_has_explicit_first_line(formulation->spec);
    const int first = formulation->spec->is_explicit; /* the second node often hardly matters */
    return fabs(x->cost - y->cost) <= SAME_COST * fabs(y->cost) ||
           (nodes > 2 &&
            rk_vector_distance(x->point + first, y->point + first, nodes - first) < SAME_NODES);
}

bool rk_trial_precedes(const rk_trial *x, const rk_trial *y)
{
    return x->tier != y->tier   ? x->tier < y->tier
           : x->cost != y->cost ? x->cost < y->cost
                                : x->index < y->index;
}

static void drop(rk_trial_pool *pool, int place)
{
    free(pool->trials[place].point);
    memmove(&pool->trials[place], &pool->trials[place + 1],
            (size_t)(--pool->count - place) * sizeof(rk_trial));
}

void rk_trial_pool_add(rk_trial_pool *pool, const rk_trial *trial)
{
    int place = pool->count, kin = 0, last_kin = -1, hops = trial->hops;
    for (int k = pool->count - 1; k >= 0; k--) {
        const rk_trial *other = &pool->trials[k];
        const bool related = other->set == trial->set && other->tier == trial->tier;
        place = rk_trial_precedes(trial, other) ? k : place;
        if (related && is_alike(trial, other)) {
            if (place > k)
                return;
            hops = other->cost - trial->cost < 0.02 * fabs(other->cost)
                       ? FLINT_MAX(hops, other->hops)
                       : hops;
            drop(pool, k);
            last_kin -= last_kin >= 0;
        } else if (related && kin++ == 0) {
            last_kin = k;
        }
    }
    if (kin >= MOST_OF_A_SET && place > last_kin)
        return;
    if (kin >= MOST_OF_A_SET)
        drop(pool, last_kin);
    memmove(&pool->trials[place + 1], &pool->trials[place],
            (size_t)(pool->count++ - place) * sizeof(rk_trial));
    pool->trials[place] = *trial;
    pool->trials[place].hops = hops;
    pool->trials[place].point = RK_CLONE(double, trial->point, trial->design->variable_count);
    if (pool->count > RK_POOL_SIZE)
        drop(pool, RK_POOL_SIZE);
}

void rk_trial_pool_clear(rk_trial_pool *pool)
{
    while (pool->count > 0)
        drop(pool, pool->count - 1);
}
