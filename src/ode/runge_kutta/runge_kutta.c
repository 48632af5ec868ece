#include "ode/runge_kutta/runge_kutta.h"

#include "ode/runge_kutta/stages.h"
#include "ode/taylor/flow.h"
#include "support/memory.h"

/* The share of the tolerance left to the Taylor remainders, so that the scheme's error leads. */
static const double remainder_share = 0.25;
/* By this fraction of its size, at most, a remainder may widen a set at each step. */
static const double largest_drift = 1e-6;
/* Nonlinearity that widens a set by less than this fraction is not worth shorter steps. */
static const double slight_nonlinearity = 1e-4;

enum { LOWEST_ORDER = 6, HIGHEST_ORDER = 24, FIXED_STEP_ORDER = 20, RESCALINGS = 12 };

typedef struct {
    rk_stepper base;
    const rk_ode_scheme *method;
    double tolerance;
    bool fixed_step;
    int highest_order; /* of the Taylor enclosure */
    rk_flow flow;
    rk_stages stages;
    rk_map map;

    const rk_set *set;
    rk_interval from;
    double size;        /* the set's largest deviation in a state */
    double *allowed;    /* the local error, by state */
    double *accuracy;   /* asked of the stages */
    rk_ball *increment; /* the scheme's */
    rk_ball *excess;
} runge_kutta;

/* Shortens a step that the centre's polynomial plainly cannot serve, before it is tried. */
static void foresee_remainder(const runge_kutta *self, rk_advice *advice)
{
    const rk_flow *flow = &self->flow;
    const int last = flow->order - 1;
    double ratio = 1e-300;
    for (int i = 0; i < flow->states; i++)
        ratio = rk_max(ratio, fabs(flow->centre[i * flow->order + last].mid) / self->allowed[i]);
    rk_advice_shorten(advice, 1.1 * flow->scale * pow(ratio, -1.0 / last), RK_LIMIT_ENCLOSURE);
}

/* Shortens the step until two half steps would overestimate a wide set nearly as much. */
static void foresee_nonlinearity(const runge_kutta *self, rk_advice *advice)
{
    const rk_flow *flow = &self->flow;
    for (;;) {
        const double error = rk_flow_nonlinear_error(flow, advice->length);
        if (!(error > slight_nonlinearity * self->size + self->tolerance) ||
            !(error > 2.8 * rk_flow_nonlinear_error(flow, advice->length / 2)))
            return;
        rk_advice_shorten(advice, 0.875 * advice->length, RK_LIMIT_NONLINEARITY);
    }
}

static rk_advice start(rk_stepper *base, const rk_set *set, rk_interval from, double length,
                       int memo)
{
    runge_kutta *self = (runge_kutta *)base;
    rk_advice advice = {.accepted = true, .length = length};
    const int order = memo ? memo : self->highest_order;
    rk_fault fault = rk_flow_expand(&self->flow, set, from, length, order);
    for (int i = 0; fault == RK_FAULT_OVERFLOW && !self->fixed_step && i < RESCALINGS; i++) {
        rk_advice_shorten(&advice, rk_max(0x1p-24 * advice.length, DBL_MIN), RK_LIMIT_ENCLOSURE);
        fault = rk_flow_expand(&self->flow, set, from, advice.length, order);
    }
    if (fault)
        return rk_advice_refuse(0, RK_LIMIT_FAULT, fault);
    self->set = set;
    self->from = from;
    self->size = RK_TINY;
    for (int i = 0; i < set->states; i++) {
        self->size = rk_max(self->size, self->flow.deviation[i]);
        self->allowed[i] = self->tolerance * rk_max(fabs(set->centre[i]), 1);
        self->accuracy[i] = self->allowed[i] / 64;
    }
    if (!self->fixed_step && order == self->highest_order)
        foresee_remainder(self, &advice);
    if (!self->fixed_step)
        foresee_nonlinearity(self, &advice);
    return advice;
}

static void control_remainders(const runge_kutta *self, rk_advice *advice, double length)
{
    const rk_flow *flow = &self->flow;
    const double hidden = 1e-3 * rk_flow_nonlinear_error(flow, length);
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
}

/* The lowest order at which the remainders do not limit the step: they would allow one that is
 * `room` times as long as this. */
static int next_order(const runge_kutta *self, double room)
{
    const int order = self->flow.order + (room < 1.2 ? 2 : room > 1.6 ? -1 : 0);
    return order < LOWEST_ORDER          ? LOWEST_ORDER
           : order > self->highest_order ? self->highest_order
                                         : order;
}

static bool take_scheme_step(runge_kutta *self, rk_ball length)
{
    const rk_ode_scheme *method = self->method;
    for (int j = 0; !method->is_explicit && j < method->stages; j++) {
        const double elapsed = rk_min(rk_max(method->c[j].mid, 0), 1) * length.mid;
        for (int i = 0; i < self->flow.states; i++)
            self->stages.slopes[i * method->stages + j] = rk_flow_velocity(&self->flow, i, elapsed);
    }
    return rk_stages_solve(&self->stages, self->increment, self->set->centre, self->flow.from,
                           length, self->accuracy);
}

/* Theorem 4. Returns the local error over what is allowed. That leaves out what a shorter step
 * would not reduce: rounding, and the table's residual; and what is not the scheme's: the
 * remainder. */
static double bound_local_error(runge_kutta *self, rk_interval elapsed)
{
    const rk_flow *flow = &self->flow;
    double ratio = 0, motion = 0;
    for (int i = 0; i < flow->states; i++) {
        const double straight = flow->centre[i * flow->order + 1].mid * elapsed.hi / flow->scale;
        motion = rk_max(motion, rk_max(fabs(self->increment[i].mid), fabs(straight)));
    }
    const double floor = self->method->error_floor * motion;
    for (int i = 0; i < flow->states; i++) {
        const double centre = self->set->centre[i], increment = self->increment[i].mid;
        const rk_ball defect =
            rk_ball_sub(rk_flow_increment(flow, i, elapsed), rk_ball_point(increment));
        self->excess[i] =
            (rk_ball){rk_sum_error(centre, increment),
                      rk_bound(rk_ball_magnitude(defect) + flow->remainder[i] + flow->drift[i], 2)};
        const double error = fabs(self->excess[i].mid) + self->excess[i].rad;
        self->map.value[i] = (rk_ball){centre + increment, rk_bound(error, 2)};
        /* Beyond rounding, the increment's radius is from the table's intervals. */
        const double rounding = defect.rad + rk_min(self->increment[i].rad, 1e-11 * motion);
        const double reducible = fabs(defect.mid) - rounding - flow->remainder[i] - floor;
        ratio = rk_max(ratio, reducible / (self->allowed[i] + floor / 4));
    }
    return ratio;
}

/* The products J_ij J_ji show fast rotation too, and do not depend on the states' units. */
static double stiffness(const rk_flow *flow, double length)
{
    double largest = 0;
    for (int i = 0; i < flow->states; i++)
        for (int j = 0; j <= i; j++)
            largest = rk_max(largest, fabs(rk_flow_jacobian_term(flow, i, j, 1).mid *
                                           rk_flow_jacobian_term(flow, j, i, 1).mid));
    return sqrt(largest) * length / flow->scale;
}

/* Whether nonlinearity makes the set's last term so much larger than the centre's that it costs a
 * factor 8 in the step. */
static bool is_too_wide(const rk_flow *flow)
{
    const int last = flow->order - 1;
    double centre = 0, whole = 0;
    for (int i = 0; i < flow->states; i++) {
        centre = rk_max(centre, rk_ball_magnitude(flow->centre[i * flow->order + last]));
        whole = rk_max(whole, rk_ball_magnitude(flow->whole[i * flow->order + last]));
    }
    return flow->bend[last] > flow->last_straight && whole > ldexp(centre, 3 * last);
}

static rk_advice attempt(rk_stepper *base, rk_set *next, rk_interval to)
{
    runge_kutta *self = (runge_kutta *)base;
    const rk_interval elapsed = rk_time_elapsed(self->from, to);
    const double length = elapsed.hi;
    rk_fault fault;
    const rk_flow_proof proof = rk_flow_prove(&self->flow, &fault, length);
    if (proof != RK_FLOW_PROVED)
        return rk_advice_refuse(
            length / 2, proof == RK_FLOW_NO_ENCLOSURE ? RK_LIMIT_ENCLOSURE : RK_LIMIT_SENSITIVITY,
            fault);
    rk_advice advice = {.accepted = true, .length = HUGE_VAL};
    if (!self->fixed_step) {
        control_remainders(self, &advice, length);
        advice.memo = next_order(self, advice.length / length);
    }
    if (!advice.accepted)
        return advice;
    if (!take_scheme_step(self, rk_ball_from_interval(elapsed)))
        return rk_advice_refuse(length / 2, RK_LIMIT_STAGES, RK_FAULT_NONE);
    const double ratio = bound_local_error(self, elapsed);
    if (!self->fixed_step)
        rk_advice_control(&advice, length, ratio, self->method->order + 1, RK_LIMIT_TOLERANCE);
    if (!advice.accepted)
        return advice;
    rk_flow_jacobian(&self->map, &self->flow, elapsed);
    if (!rk_set_map(next, self->set, &self->map))
        return rk_advice_refuse(length / 2, RK_LIMIT_FAULT, RK_FAULT_OVERFLOW);
    advice.too_wide = advice.limit != RK_LIMIT_TOLERANCE && advice.length < 2 * length &&
                      is_too_wide(&self->flow);
    advice.stiffness = stiffness(&self->flow, length);
    return advice;
}

static const rk_map *flow_to(rk_stepper *base, rk_interval times)
{
    runge_kutta *self = (runge_kutta *)base;
    rk_flow_map(&self->map, &self->flow, rk_time_elapsed(self->from, times));
    return &self->map;
}

const rk_map *rk_runge_kutta_map(const rk_stepper *stepper)
{
    return &((const runge_kutta *)stepper)->map;
}

rk_ball rk_runge_kutta_excess(const rk_stepper *stepper, int state)
{
    return ((const runge_kutta *)stepper)->excess[state];
}

static void describe(const rk_stepper *base, rk_account *account)
{
    const runge_kutta *self = (const runge_kutta *)base;
    account->method = "rk";
    account->order = self->method->order;
    rk_text_add(&account->scheme, self->method->name);
}

static void destroy(rk_stepper *base)
{
    runge_kutta *self = (runge_kutta *)base;
    rk_flow_clear(&self->flow);
    rk_stages_clear(&self->stages);
    rk_map_clear(&self->map);
    free(self->allowed);
    free(self->accuracy);
    free(self->increment);
    free(self->excess);
    free(self);
}

/* Enough above the scheme's order that the remainder is small beside the scheme's error. */
static int taylor_order(const rk_ode_scheme *method, bool fixed_step)
{
    const int order = fixed_step ? FIXED_STEP_ORDER : method->order + 8;
    return order > HIGHEST_ORDER ? HIGHEST_ORDER : order;
}

rk_stepper *rk_runge_kutta_new(const rk_dynamics *field, const rk_ode_scheme *method,
                               double tolerance, bool fixed_step)
{
    runge_kutta *self = RK_NEW(runge_kutta, 1);
    *self = (runge_kutta){.base = {start, attempt, flow_to, describe, destroy},
                          .method = method,
                          .tolerance = tolerance,
                          .fixed_step = fixed_step,
                          .highest_order = taylor_order(method, fixed_step),
                          .allowed = RK_NEW(double, field->outputs),
                          .accuracy = RK_NEW(double, field->outputs),
                          .excess = RK_NEW(rk_ball, field->outputs),
                          .increment = RK_NEW(rk_ball, field->outputs)};
    rk_flow_init(&self->flow, field, self->highest_order);
    rk_stages_init(&self->stages, method, field);
    rk_map_init(&self->map, field->outputs, field->variables);
    return &self->base;
}
