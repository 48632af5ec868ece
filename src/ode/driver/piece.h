/* One piece of a run: its steps, and its splitting. For the driver alone. */
#ifndef RK_ODE_DRIVER_PIECE_H
#define RK_ODE_DRIVER_PIECE_H

#include "ode/driver/run.h"

/* Adds a piece, whose origin the caller sets, and returns its number. The pieces may move. */
int rk_piece_add(rk_run *run);
/* Puts it at the start of the span. */
rk_run_end rk_piece_restart(rk_run *run, rk_piece *piece);
/* Takes one step, to `target` at the furthest. RK_RUN_COMPLETE where it did. */
rk_run_end rk_piece_step(rk_run *run, rk_piece *piece, rk_interval target, bool observed);

/* The largest radius, in any state, of all the pieces without their errors. */
double rk_pieces_spread(const rk_run *run);
/* Whether splitting would remove an error that is large beside the piece, and that spread; or would
 * allow far longer steps. */
bool rk_piece_is_strained(const rk_piece *piece, double spread);
/* Halves the origin, and adds a piece for the upper half; both must then be restarted. A rescue
 * is for a step that failed. False where it cannot be split, or a limit is reached. */
bool rk_piece_split(rk_run *run, int index, bool rescue);

static inline bool rk_time_equal(rk_interval a, rk_interval b)
{
    return a.lo == b.lo && a.hi == b.hi;
}

#endif
