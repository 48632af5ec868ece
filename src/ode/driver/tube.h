/* The tube: for each round of a run, the hull of all its pieces over a few slices of time. */
#ifndef RK_ODE_DRIVER_TUBE_H
#define RK_ODE_DRIVER_TUBE_H

#include "ode/driver/run.h"
#include "ode/sets/constraints.h"

enum { RK_MAX_SLICES = 16 };

struct rk_segment {
    const rk_ivp *problem;
    rk_constraints *constraints; /* narrow each slice, unless NULL */
    bool first;
    rk_interval from, to;
    int slices;                     /* 0 between rounds */
    double cuts[RK_MAX_SLICES + 1]; /* slice k has the times from cuts[k] to cuts[k + 1] */
    rk_interval *over;              /* by slice, then state */
    const rk_interval *end;
    rk_interval *box; /* scratch */
};

void rk_segment_init(rk_segment *segment, const rk_ivp *problem, rk_arena *arena);

/* From a run's two observers. The segment is whole from rk_segment_close to the next step. */
void rk_segment_add_step(rk_segment *segment, const rk_step *step, int pieces);
void rk_segment_close(rk_segment *segment, const rk_run *run);

#endif
