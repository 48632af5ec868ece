/* The best solutions so far, with room for those of each set of assumptions. */
#ifndef RK_FIND_DESIGN_POOL_H
#define RK_FIND_DESIGN_POOL_H

#include "find/design/trial.h"

enum { RK_POOL_SIZE = 192 };

/* Start from {0}. Trials are in order: by tier, by cost, and by index. */
typedef struct {
    rk_trial trials[RK_POOL_SIZE + 1];
    int count;
} rk_trial_pool;

bool rk_trial_precedes(const rk_trial *x, const rk_trial *y);
/* Keeps a copy of a trial that reached a scheme, unless the pool has better, or as good as the
 * same. */
void rk_trial_pool_add(rk_trial_pool *pool, const rk_trial *trial);
void rk_trial_pool_clear(rk_trial_pool *pool);

#endif
