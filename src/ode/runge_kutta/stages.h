/* One step of a Runge-Kutta scheme from a point, with a stage in each vector lane. Implicit
 * stages are proved to exist by Krawczyk's interval Newton operator: Theorem I3 of
 * docs/integrator-proofs.md. One of these serves one thread. */
#ifndef RK_ODE_RUNGE_KUTTA_STAGES_H
#define RK_ODE_RUNGE_KUTTA_STAGES_H

#include "ode/step/scheme.h"
#include "ode/taylor/series.h"

/* A vector holds a number for each state and stage, at [state * stages + stage]. */
typedef struct {
    const rk_ode_scheme *method;
    rk_series series;
    int states, size; /* the size of a vector */
    const double *point;
    rk_ball time, length;

    double *slopes; /* k: a guess on entry to rk_stages_solve */
    double *radii;  /* after it, the exact stage derivatives are this near to k */

    rk_ball *weights;  /* length * A, with room for the rounding of a sum over a row */
    rk_ball *residual; /* a vector: f(stages) - k */
    rk_ball *jacobian; /* by stage, states by states */
    double *guess, *steps, *shift, *moved, *trial_radii, *next_radii; /* scratch vectors */
    /* For Newton's method where Y = I does not serve; allocated when it is first needed. */
    double *middle, *spread; /* the derivative M of the stage equations */
    double *inverse;         /* Y */
    double *contraction;     /* Y middle - I */
    rk_arena *arena;
} rk_stages;

void rk_stages_init(rk_stages *stages, const rk_ode_scheme *method, const rk_dynamics *field,
                    rk_arena *arena);

/* Encloses length * sum of b_i k_i for each state, where the k_i are a solution of the stage
 * equations from the point, which has all the variables. Iterates until state i is settled to
 * about accuracy[i]. False where no solution was proved. */
bool rk_stages_solve(rk_stages *stages, rk_ball *increment, const double *point, rk_ball time,
                     rk_ball length, const double *accuracy);

#endif
