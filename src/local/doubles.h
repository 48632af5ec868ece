/* A tape in plain doubles, with first derivatives. */
#ifndef RK_LOCAL_DOUBLES_H
#define RK_LOCAL_DOUBLES_H

#include "system/cones.h"

/* A value for each slot, with the constants in place. The caller frees them. */
double *rk_doubles_new(const rk_tape *tape);
/* Computes the slots from .. to - 1, given those before. */
void rk_doubles_evaluate(double *values, const rk_tape *tape, int from, int to);
/* The derivative of every step in a direction, given those of the variables and constants. */
void rk_doubles_slopes(double *slopes, const double *values, const rk_tape *tape);

/* The gradient of the cone's roots, each times its adjoint. Leaves the adjoints zero, as the others
 * must be; the constants' mean nothing. */
void rk_doubles_gradient(double *gradient, double *adjoints, const double *values,
                         const rk_tape *tape, const rk_cones *cones, int cone);
/* Passes every adjoint back, and keeps them. The variables' are then the gradient. */
void rk_doubles_pass_back(double *adjoints, const double *values, const rk_tape *tape);

#endif
