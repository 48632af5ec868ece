/* The validated Runge-Kutta method. The scheme moves the centre of the set, and its distance from
 * an enclosure of the flow is the local error: Theorem I4 of docs/integrator-proofs.md. */
#ifndef RK_ODE_RUNGE_KUTTA_RUNGE_KUTTA_H
#define RK_ODE_RUNGE_KUTTA_RUNGE_KUTTA_H

#include "ivp/tape/dynamics.h"
#include "ode/step/stepper.h"

/* With `fixed_step`, every step that can be proved is accepted, whatever its error. The field and
 * the method must outlive the stepper. */
rk_stepper *rk_runge_kutta_new(const rk_dynamics *field, const rk_ode_scheme *method,
                               double tolerance, bool fixed_step, rk_arena *arena);
/* After an accepted attempt, and until its next flow: the map that gave the new set. */
const rk_map *rk_runge_kutta_map(const rk_stepper *stepper);
/* That map's value for a state, less the new centre, with the sign of the centre's rounding. */
rk_ball rk_runge_kutta_excess(const rk_stepper *stepper, int state);

#endif
