/* Upper bounds on the solutions of z' = M z + g over one step, where z(0) and g are not negative
 * and neither is M off its diagonal. The work grows with the logarithm of the stiffness.
 * Theorem C3 of docs/stiff.md. */
#ifndef RK_ODE_CHAPLYGIN_COMPARISON_SYSTEM_H
#define RK_ODE_CHAPLYGIN_COMPARISON_SYSTEM_H

#include "interval/interval.h"
#include "support/arena.h"

typedef struct {
    int size;
    int halvings; /* a tick is the step halved so many times */
    double tick;
    double *powers; /* halvings + 1 matrices: the k-th bounds exp(2^k tick M) */
    int capacity;
    double *within; /* bounds exp(t M) for every t up to a tick */
    double *work;
    rk_arena *arena;
} rk_comparison_system;

void rk_comparison_system_init(rk_comparison_system *system, int largest_size, rk_arena *arena);

/* False where a bound overflows. */
bool rk_comparison_system_prepare(rk_comparison_system *system, const double *matrix, int size,
                                  double length);

/* Bounds z at these fractions of the step, which lie in [0, 1]. A NULL start is 0. The bound may be
 * infinite or NaN. */
void rk_comparison_system_solve(double *bound, const rk_comparison_system *system,
                                const double *start, const double *forcing, rk_interval fractions);

#endif
