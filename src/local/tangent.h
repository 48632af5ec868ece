/* The tangent space of some equations at a solution: the null space of their Jacobian. */
#ifndef RK_LOCAL_TANGENT_H
#define RK_LOCAL_TANGENT_H

#include "linalg/qr.h"

typedef struct {
    rk_qr gradients; /* one vector for each equation, which the caller fills */
    int size, dimension;
    double *basis; /* `dimension` orthonormal vectors, end to end */
    /* Each variable's axis, projected on the tangent space. Its size, from 0 to 1, is how freely
     * that variable moves. Taking an axis holds that variable. */
    rk_qr axes;
} rk_tangent;

void rk_tangent_init(rk_tangent *tangent, rk_arena *arena, int most_equations, int size);
/* From the first `count` gradients, which are zero at the held variables. One that is within the
 * tolerance of the span of the others counts as dependent. */
void rk_tangent_find(rk_tangent *tangent, int count, const bool *held, double tolerance);

/* Whether the equations are independent, so that the solutions nearby are a manifold. */
static inline bool rk_tangent_is_regular(const rk_tangent *tangent)
{
    return tangent->gradients.rank == tangent->gradients.count;
}

#endif
