/* A basis in which a Jacobian is nearly block diagonal. A mode is one coordinate of it, or the two
 * of a complex pair. Only the enclosure of the inverse is proved; any regular basis is sound. */
#ifndef RK_ODE_CHAPLYGIN_GUESS_BASIS_H
#define RK_ODE_CHAPLYGIN_GUESS_BASIS_H

#include "interval/ball.h"

typedef struct {
    int size, count;
    int *first;       /* count + 1: where each mode's coordinates start */
    double *rates;    /* by coordinate: the real part of the eigenvalue */
    rk_ball *basis;   /* points; a column for each coordinate */
    rk_ball *inverse; /* encloses its inverse */

    double norm;
    bool reduced;
    double *scales, *schur, *turn, *form, *columns, *work;
} rk_modes;

void rk_modes_init(rk_modes *modes, int size);
void rk_modes_clear(rk_modes *modes);

/* Takes the Jacobian, whose rows are `stride` apart, and the scale of each state. */
void rk_modes_set_jacobian(rk_modes *modes, const rk_interval *jacobian, int stride,
                           const double *scales);
/* Sets the basis for a step of that length: modes that it cannot tell apart stay coupled. */
void rk_modes_separate(rk_modes *modes, double length);

#endif
