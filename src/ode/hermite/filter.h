/* The global Hermite filter of Janssen, Van Hentenryck and Deville, as a stepper. A step predicts k
 * new nodes with a Runge-Kutta scheme, and prunes them with k filters that reach back over the k
 * nodes before. docs/filters.md has the argument. */
#ifndef RK_ODE_HERMITE_FILTER_H
#define RK_ODE_HERMITE_FILTER_H

#include "ivp/tape/dynamics.h"
#include "ode/hermite/shape.h"
#include "ode/step/stepper.h"

/* With `fixed_step`, every step that can be proved is accepted, whatever its error. The field, the
 * scheme and the shape must outlive the stepper. */
rk_stepper *rk_hermite_filter_new(const rk_dynamics *field, const rk_ode_scheme *scheme,
                                  const rk_hermite_shape *shape, double tolerance, bool fixed_step,
                                  rk_arena *arena);

#endif
