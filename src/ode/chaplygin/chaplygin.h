/* Chaplygin's method: steps whose error is bounded by differential inequalities, so that stiffness
 * does not limit them and a kink does not stop them. docs/stiff.md has the argument. */
#ifndef RK_ODE_CHAPLYGIN_CHAPLYGIN_H
#define RK_ODE_CHAPLYGIN_CHAPLYGIN_H

#include "ivp/tape/dynamics.h"
#include "ode/step/stepper.h"

/* Initialises the Radau IIA scheme that suits a tolerance. */
void rk_chaplygin_default_scheme(rk_ode_scheme *scheme, double tolerance, rk_watch *watch,
                                 rk_arena *arena);

/* With `fixed_step`, every step that can be proved is accepted, whatever its error. The field and
 * the scheme must outlive the stepper. */
rk_stepper *rk_chaplygin_new(const rk_dynamics *field, const rk_ode_scheme *scheme,
                             double tolerance, bool fixed_step, rk_arena *arena);

#endif
