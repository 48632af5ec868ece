/* Points and residuals in MPFR, rounded to nearest. */
#ifndef RK_EXISTENCE_GUESS_PRECISE_H
#define RK_EXISTENCE_GUESS_PRECISE_H

#include "system/tape.h"

/* `count` zeros in one block, to release with free(). Their precision cannot be changed. */
mpfr_ptr rk_mpfr_block_new(int count, mpfr_prec_t precision);
/* Every slot at the point, as such a block. */
mpfr_ptr rk_tape_approximate(const rk_tape *tape, mpfr_srcptr point, mpfr_prec_t precision);
/* Of the system's equations. */
void rk_largest_residual(mpfr_ptr largest, const rk_system *system, mpfr_srcptr point,
                         mpfr_prec_t precision);

#endif
