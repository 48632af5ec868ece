/* The algebraic variables of a semi-explicit DAE of index 1, 0 = G(t, x, z), by parametric interval
 * Newton in Krawczyk's form. docs/trajectory-proofs.md has the argument. */
#ifndef RK_ODE_SETS_DAE_H
#define RK_ODE_SETS_DAE_H

#include "ivp/problem.h"
#include "ode/sets/set.h"

/* Scratch for one thread. */
typedef struct {
    const rk_ivp *problem;
    int size, first; /* of the algebraic variables, among all */
    rk_interval *centre, *hull, *values, *natural, *jacobian, *work;
    /* Of the last expansion: each zero has z in offset + slopes (x - centre), and in `image`. */
    rk_interval *offset, *slopes, *image;
    double *middle, *inverse;
    double contraction; /* below 1, it proves dG/dz regular over the box */
} rk_dae_newton;

void rk_dae_newton_init(rk_dae_newton *newton, const rk_ivp *problem, rk_arena *arena);

/* Narrows z in a box of all the variables, and keeps each zero. False where there is none. */
bool rk_dae_newton_narrow(rk_dae_newton *newton, rk_interval *box, rk_interval times);
/* Whether dG/dz is proved regular over the box. */
bool rk_dae_newton_is_regular(rk_dae_newton *newton, const rk_interval *box, rk_interval times);

/* Proves that each point of an initial set has one consistent z in the ranges given, and sets z to
 * it. `spare` and `map` are overwritten. */
rk_fault rk_dae_start(rk_set *set, const rk_ivp *problem, rk_set *spare, rk_map *map);

#endif
