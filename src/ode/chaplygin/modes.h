/* The basis of a step, with its inverse enclosed. */
#ifndef RK_ODE_CHAPLYGIN_MODES_H
#define RK_ODE_CHAPLYGIN_MODES_H

#include "ode/chaplygin/guess/basis.h"

/* Takes the first proposal that is proved regular, or else the states themselves. */
void rk_modes_separate(rk_modes *modes, double length);

#endif
