/* The length of a step. Each step is proved for whatever length it gets. */
#ifndef RK_ODE_GUESS_STEP_SIZE_H
#define RK_ODE_GUESS_STEP_SIZE_H

#include "ode/step/stepper.h"

/* Advises that length, unless a shorter one is advised already. */
void rk_advice_shorten(rk_advice *advice, double length, rk_limit limit);
/* Judges a step whose error, which grows as length^power, is `ratio` times what is allowed. */
void rk_advice_control(rk_advice *advice, double length, double ratio, int power, rk_limit limit);

/* These propose the end of a step. The first takes the next point of the grid start + k step. */
rk_interval rk_step_end_on_grid(rk_interval from, rk_interval target, double start, double step);
rk_interval rk_step_end_near(rk_interval from, rk_interval target, double length);

#endif
