/* The automatic method: Runge-Kutta steps, and Chaplygin's where stiffness or a kink holds those
 * back. Each piece decides for itself. Both are sound, so no proof rests on the choice. */
#ifndef RK_ODE_DRIVER_SWITCHING_H
#define RK_ODE_DRIVER_SWITCHING_H

#include "ode/driver/plan.h"
#include "ode/step/stepper.h"

/* The plan must outlive the stepper. */
rk_stepper *rk_switching_new(const rk_ivp_plan *plan, rk_arena *arena);

#endif
