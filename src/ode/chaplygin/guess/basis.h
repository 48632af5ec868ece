/* A basis in which a Jacobian is nearly block diagonal. A mode is one coordinate of it, or the two
 * of a complex pair. Any regular basis is sound. */
#ifndef RK_ODE_CHAPLYGIN_GUESS_BASIS_H
#define RK_ODE_CHAPLYGIN_GUESS_BASIS_H

#include "interval/ball.h"
#include "support/arena.h"

typedef struct {
    int size, count;
    int *first;       /* count + 1: where each mode's coordinates start */
    double *rates;    /* by coordinate: the real part of the eigenvalue */
    rk_ball *basis;   /* points; a column for each coordinate */
    rk_ball *inverse; /* encloses its inverse, after rk_modes_separate */

    double norm;
    bool reduced;
    double *scales, *schur, *turn, *form, *columns, *work;
} rk_modes;

void rk_modes_init(rk_modes *modes, int size, rk_arena *arena);

/* Takes the Jacobian, whose rows are `stride` apart, and the scale of each state. */
void rk_modes_set_jacobian(rk_modes *modes, const rk_interval *jacobian, int stride,
                           const double *scales);
/* Sets a basis for a step of that length, and a point near its inverse; unsheared, it is nearly
 * orthogonal. Modes that the step cannot tell apart stay coupled. False where it has none. */
bool rk_modes_propose(rk_modes *modes, double length, bool sheared);

#endif
