/* A tableau as the integrator uses it. Threads may share one. */
#ifndef RK_ODE_STEP_SCHEME_H
#define RK_ODE_STEP_SCHEME_H

#include "interval/ball.h"
#include "support/arena.h"
#include "support/watch.h"
#include <rkfind/scheme.h>

typedef struct {
    char *name;
    int stages;
    bool is_explicit;
    rk_ball *a, *b, *c; /* a by rows */
    /* These two steer the step size; no enclosure depends on them. */
    int order;          /* established from the entries */
    double error_floor; /* what their residuals cost, as a fraction of the distance moved */
} rk_ode_scheme;

void rk_ode_scheme_init(rk_ode_scheme *method, const rk_tableau *tableau, rk_watch *watch,
                        rk_arena *arena);
/* Whether the entries are, to about 6 digits, those of collocation at the nodes. */
bool rk_ode_scheme_is_collocation(const rk_ode_scheme *method);

#endif
