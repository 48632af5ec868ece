/* Narrowing by what is known of the solutions: the algebraic equations, and the invariants. One
 * serves one thread. */
#ifndef RK_ODE_SETS_CONSTRAINTS_H
#define RK_ODE_SETS_CONSTRAINTS_H

#include "ode/sets/dae.h"
#include "ode/sets/mean_value.h"

typedef struct {
    const rk_ivp *problem;
    bool trusting; /* whether the invariants are used; true at first */
    /* The invariant that last left nothing, or NULL, and when. */
    const rk_claim *contradicted;
    rk_interval contradicted_at;
    double removed; /* roughly the largest radius that an equality has taken from a set */

    rk_dae_newton newton;
    rk_mean_value expansion;
    rk_interval *work, *middle;
    rk_set image;
    rk_map map;
} rk_constraints;

void rk_constraints_init(rk_constraints *self, const rk_ivp *problem, rk_arena *arena);

/* These keep each solution that meets the invariants. False where none is left; the box, or the
 * set, then still holds those solutions, of which there are none. */
bool rk_constraints_narrow_box(rk_constraints *self, rk_interval *box, rk_interval times);
bool rk_constraints_narrow_set(rk_constraints *self, rk_set *set, rk_interval time);

/* Whether all of an initial set is proved to meet the inequalities of the invariants, and meets
 * their equalities to within rounding, with none proved broken. */
bool rk_constraints_nearly_hold(rk_constraints *self, const rk_set *set);

#endif
