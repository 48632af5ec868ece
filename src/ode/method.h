/* A tableau as the integrator uses it. Threads may share one. */
#ifndef RK_ODE_METHOD_H
#define RK_ODE_METHOD_H

#include "numeric/ball.h"
#include "support/watch.h"
#include <rkfind/scheme.h>

typedef struct {
    char *name;
    int stages;
    bool is_explicit;
    rk_ball *a, *b, *c; /* a by rows */
    /* These two steer the step size; no enclosure depends on them. */
    int order;       /* established from the entries */
    double residual; /* by how much they miss that order, or order 1 */
} rk_method;

void rk_method_init(rk_method *method, const rk_tableau *tableau, rk_watch *watch);
void rk_method_clear(rk_method *method);

#endif
