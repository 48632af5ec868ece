/* The continuous approximation of an implicit step, and its derivative with respect to the start.
 * Nothing is proved here: the error bound measures whatever comes out.
 *
 * It is the collocation polynomial at the scheme's nodes, in s = 2 (t - from) / length - 1. No
 * polynomial follows the decay of a mode that dies within the step. Such a mode gives up its
 * initial value, and a degree with it, and so starts where the decay would lead. */
#ifndef RK_ODE_CHAPLYGIN_GUESS_PATH_H
#define RK_ODE_CHAPLYGIN_GUESS_PATH_H

#include "ivp/tape/dynamics.h"
#include "ode/chaplygin/guess/basis.h"
#include "ode/chebyshev/chebyshev.h"
#include "ode/step/scheme.h"

enum { RK_PATH_MAX_DEGREE = 12 };

typedef struct {
    const rk_dynamics *field;
    int degree; /* the number of nodes */
    double nodes[RK_PATH_MAX_DEGREE];
    rk_cheb_place places[RK_PATH_MAX_DEGREE];

    rk_cheb *path;        /* states; no radius */
    rk_cheb *sensitivity; /* states by variables; no radius */

    bool modes_may_die;
    int *pivots;
    double *matrix, *row_scales, *vector;
    rk_interval *point, *values, *jacobians, *work;
} rk_path;

/* Nodes outside [0, 1], and those that nearly repeat another, are left out. */
void rk_path_init(rk_path *self, const rk_dynamics *field, const rk_ode_scheme *scheme,
                  rk_arena *arena);

/* False where Newton's iteration broke down; *fault may then say why. */
bool rk_path_solve(rk_path *self, rk_fault *fault, const rk_modes *modes, const double *centre,
                   double from, double length);
/* Replaces the sensitivity by that for another Jacobian, of states by variables. */
void rk_path_linearize(rk_path *self, const rk_modes *modes, const rk_cheb *jacobian,
                       double length);

#endif
