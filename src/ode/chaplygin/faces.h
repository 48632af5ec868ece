/* Chaplygin's inequalities as the paper states them: a bounding function on each side of each
 * state, across which the field points inward. They see that a kink or a strong nonlinearity treats
 * the two sides of a set differently, which a bound on |error| cannot. Theorem C4 of docs/stiff.md.
 */
#ifndef RK_ODE_CHAPLYGIN_FACES_H
#define RK_ODE_CHAPLYGIN_FACES_H

#include "ode/chaplygin/envelope.h"

/* After a proof: narrows the states of a box that holds the solutions at these fractions of the
 * step, which are at its end. */
void rk_faces_narrow(rk_interval *box, rk_envelope *envelope, rk_interval fractions);

#endif
