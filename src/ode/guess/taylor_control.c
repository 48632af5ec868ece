#include "ode/guess/taylor_control.h"

#include "ode/guess/step_size.h"

/* The share of the tolerance left to the Taylor remainders, so that the scheme's error leads. */
static const double remainder_share = 0.25;
/* By this fraction of its size, at most, a remainder may widen a set at each step. */
static const double largest_drift = 1e-6;
/* Nonlinearity that widens a set by less than this fraction is not worth shorter steps. */
static const double slight_nonlinearity = 1e-4;

enum { LOWEST_ORDER = 6, HIGHEST_ORDER = 24, FIXED_STEP_ORDER = 20 };

/* Enough above the scheme's order that the remainder is small beside the scheme's error. */
int rk_taylor_order(int scheme_order, bool fixed_step)
{
    const int order = fixed_step ? FIXED_STEP_ORDER : scheme_order + 8;
    return order > HIGHEST_ORDER ? HIGHEST_ORDER : order;
}

double rk_flow_velocity(const rk_flow *flow, int state, double elapsed)
{
    const double time = elapsed / flow->scale;
    double sum = 0;
    for (int k = flow->order - 1; k >= 1; k--)
        sum = sum * time + k * flow->centre[state * flow->order + k].mid;
    return sum / flow->scale;
}

/* What nonlinearity adds to the radius of the set. */
static double nonlinear_error(const rk_flow *flow, double elapsed)
{
    const double time = elapsed / flow->scale;
    double sum = 0;
    for (int k = flow->order - 1; k >= 0; k--)
        sum = sum * time + flow->bend[k];
    return sum;
}

/* Shortens a step that the centre's polynomial plainly cannot serve, before it is tried. */
static void foresee_remainder(const rk_taylor_control *self, rk_advice *advice)
{
    const rk_flow *flow = self->flow;
    const int last = flow->order - 1;
    double ratio = 1e-300;
    for (int i = 0; i < flow->states; i++)
        ratio = rk_max(ratio, fabs(flow->centre[i * flow->order + last].mid) / self->allowed[i]);
    rk_advice_shorten(advice, 1.1 * flow->scale * pow(ratio, -1.0 / last), RK_LIMIT_ENCLOSURE);
}

/* Shortens the step until two half steps would overestimate a wide set nearly as much. */
static void foresee_nonlinearity(const rk_taylor_control *self, rk_advice *advice)
{
    const rk_flow *flow = self->flow;
    for (;;) {
        const double error = nonlinear_error(flow, advice->length);
        if (!(error > slight_nonlinearity * self->size + self->tolerance) ||
            !(error > 2.8 * nonlinear_error(flow, advice->length / 2)))
            return;
        rk_advice_shorten(advice, 0.875 * advice->length, RK_LIMIT_NONLINEARITY);
    }
}

void rk_taylor_control_start(rk_taylor_control *self, rk_advice *advice, const rk_set *set)
{
    self->size = RK_TINY;
    for (int i = 0; i < set->states; i++) {
        self->size = rk_max(self->size, self->flow->deviation[i]);
        self->allowed[i] = self->tolerance * rk_max(fabs(set->centre[i]), 1);
    }
    if (!self->fixed_step && self->flow->order == self->highest_order)
        foresee_remainder(self, advice);
    if (!self->fixed_step)
        foresee_nonlinearity(self, advice);
}

/* The lowest order at which the remainders do not limit the step: they would allow one that is
 * `room` times as long as this. */
static int next_order(const rk_taylor_control *self, double room)
{
    const int order = self->flow->order + (room < 1.2 ? 2 : room > 1.6 ? -1 : 0);
    return order < LOWEST_ORDER          ? LOWEST_ORDER
           : order > self->highest_order ? self->highest_order
                                         : order;
}

void rk_taylor_control_judge(const rk_taylor_control *self, rk_advice *advice, double length)
{
    const rk_flow *flow = self->flow;
    const double hidden = 1e-3 * nonlinear_error(flow, length);
    double remainder = 0, drift = 0, size = self->size;
    for (int i = 0; i < flow->states; i++)
        size = rk_max(size, RK_ROUNDOFF * self->allowed[i] + flow->remainder[i]);
    for (int i = 0; i < flow->states; i++) {
        const double allowed =
            remainder_share * (self->allowed[i] + self->tolerance * flow->deviation[i]) + hidden;
        remainder = rk_max(remainder, flow->remainder[i] / allowed);
        drift = rk_max(drift, flow->drift[i] / rk_min(allowed, largest_drift * size + hidden));
    }
    /* Overestimation makes these grow faster than their order says. */
    rk_advice_control(advice, length, remainder, flow->order + 4, RK_LIMIT_ENCLOSURE);
    rk_advice_control(advice, length, drift, flow->order + 4, RK_LIMIT_SENSITIVITY);
    advice->memo = next_order(self, advice->length / length);
}

/* The products J_ij J_ji show fast rotation too, and do not depend on the states' units. */
double rk_flow_stiffness(const rk_flow *flow, double length)
{
    double largest = 0;
    for (int i = 0; i < flow->states; i++)
        for (int j = 0; j <= i; j++)
            largest = rk_max(largest, fabs(rk_flow_jacobian_term(flow, i, j, 1).mid *
                                           rk_flow_jacobian_term(flow, j, i, 1).mid));
    return sqrt(largest) * length / flow->scale;
}

bool rk_flow_is_too_wide(const rk_flow *flow)
{
    const int last = flow->order - 1;
    double centre = 0, whole = 0;
    for (int i = 0; i < flow->states; i++) {
        centre = rk_max(centre, rk_ball_magnitude(flow->centre[i * flow->order + last]));
        whole = rk_max(whole, rk_ball_magnitude(flow->whole[i * flow->order + last]));
    }
    return flow->bend[last] > flow->last_straight && whole > ldexp(centre, 3 * last);
}
