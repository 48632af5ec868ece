/* Taylor-mode differentiation of x' = f(t, x) and of v' = Df(t, x) v, from four boxes at once.
 * Order q costs O(q^2) operations a node. One series serves one thread. */
#ifndef RK_ODE_TAYLOR_SERIES_H
#define RK_ODE_TAYLOR_SERIES_H

#include "ivp/tape/dynamics.h"
#include "ode/taylor/lanes.h"
#include "support/arena.h"
#include <assert.h>

enum { RK_MAX_SERIES_ORDER = 40 };
#define RK_LEAST_SERIES_SCALE 0x1p-1016

typedef enum {
    RK_SERIES_STATE,
    RK_SERIES_TANGENT /* needs the state expanded before, to that order and at that scale */
} rk_series_part;

typedef struct rk_series rk_series;
typedef rk_fault rk_series_kernel(rk_series *series, rk_series_part part, int order, double scale);

struct rk_series {
    const rk_dynamics *field;
    int stride;        /* the highest order + 1 */
    rk_lanes *terms;   /* by node, then order */
    rk_lanes *factors; /* by node: 1 / divisor, or the side of a kink as +1 or -1 */
    rk_series_kernel *kernel;
};

void rk_series_init(rk_series *series, const rk_dynamics *field, int max_order, rk_arena *arena);

/* The coefficients of a node, of time, of a variable, and of a component of the direction. The
 * caller sets coefficient 0 of the last three. */
static inline rk_lanes *rk_series_node(const rk_series *series, int node)
{
    return series->terms + node * series->stride;
}

static inline rk_lanes *rk_series_time(const rk_series *series)
{
    return series->terms;
}

static inline rk_lanes *rk_series_variable(const rk_series *series, int variable)
{
    return rk_series_node(series, 1 + variable);
}

static inline rk_lanes *rk_series_direction(const rk_series *series, int variable)
{
    return rk_series_node(series, series->field->tangent_start + variable);
}

/* Encloses coefficients 1 .. order of the solution through every point of each lane's box, as a
 * series in (t - time) / scale; the scale is a power of 2. Order 1 at scale 1 gives f, or Df v.
 * Where it returns no fault, f is analytic around each box. */
static inline rk_fault rk_series_expand(rk_series *series, rk_series_part part, int order,
                                        double scale)
{
    assert(order < series->stride && scale >= RK_LEAST_SERIES_SCALE);
    return series->kernel(series, part, order, scale);
}

/* For the kernels: coefficient 0 of a node, and its factor, lane by lane in intervals. */
rk_fault rk_series_start_node(rk_series *series, int node);
rk_series_kernel rk_series_kernel_portable, rk_series_kernel_avx2;

#endif
