#include "ode/runge_kutta/runge_kutta.h"

#include "ode/guess/step_size.h"
#include "ode/guess/taylor_control.h"
#include "ode/runge_kutta/stages.h"

enum { RESCALINGS = 12 };

typedef struct {
    rk_stepper base;
    rk_taylor_control control;
    rk_flow flow;
    rk_stages stages;
    rk_map map;

    const rk_set *set;
    rk_interval from;
    double *accuracy;   /* asked of the stages */
    rk_ball *increment; /* the scheme's */
    rk_ball *excess;
} runge_kutta;

static rk_advice start(rk_stepper *base, const rk_set *set, rk_interval from, double length,
                       int memo)
{
    runge_kutta *self = (runge_kutta *)base;
    rk_advice advice = {.accepted = true, .length = length};
    const int order = memo ? memo : self->control.highest_order;
    rk_fault fault = rk_flow_expand(&self->flow, set, from, length, order);
    for (int i = 0; fault == RK_FAULT_OVERFLOW && !self->control.fixed_step && i < RESCALINGS;
         i++) {
        rk_advice_shorten(&advice, rk_max(0x1p-24 * advice.length, DBL_MIN), RK_LIMIT_ENCLOSURE);
        fault = rk_flow_expand(&self->flow, set, from, advice.length, order);
    }
    if (fault)
        return rk_advice_refuse(0, RK_LIMIT_FAULT, fault);
    self->set = set;
    self->from = from;
    rk_taylor_control_start(&self->control, &advice, set);
    for (int i = 0; i < set->states; i++)
        self->accuracy[i] = self->control.allowed[i] / 64;
    return advice;
}

static bool take_scheme_step(runge_kutta *self, rk_ball length)
{
    const rk_ode_scheme *method = self->base.scheme;
    for (int j = 0; !method->is_explicit && j < method->stages; j++) {
        const double elapsed = rk_min(rk_max(method->c[j].mid, 0), 1) * length.mid;
        for (int i = 0; i < self->flow.states; i++)
            self->stages.slopes[i * method->stages + j] = rk_flow_velocity(&self->flow, i, elapsed);
    }
    return rk_stages_solve(&self->stages, self->increment, self->set->centre, self->flow.from,
                           length, self->accuracy);
}

/* Theorem I4. Returns the local error over what is allowed. That leaves out what a shorter step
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
    const double floor = self->base.scheme->error_floor * motion;
    for (int i = 0; i < flow->states; i++) {
        const double centre = self->set->centre[i], increment = self->increment[i].mid;
        const rk_ball defect =
            rk_ball_sub(rk_flow_increment(flow, i, elapsed), rk_ball_point(increment));
        /* Lemma A1: 2, and then 1 */
        self->excess[i] =
            (rk_ball){rk_sum_error(centre, increment),
                      rk_bound(rk_ball_magnitude(defect) + flow->remainder[i] + flow->drift[i], 2)};
        const double error = fabs(self->excess[i].mid) + self->excess[i].rad;
        self->map.value[i] = (rk_ball){centre + increment, rk_bound(error, 2)};
        /* Beyond rounding, the increment's radius is from the table's intervals. */
        const double rounding = defect.rad + rk_min(self->increment[i].rad, 1e-11 * motion);
        const double reducible = fabs(defect.mid) - rounding - flow->remainder[i] - floor;
        ratio = rk_max(ratio, reducible / (self->control.allowed[i] + floor / 4));
    }
    return ratio;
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
    if (!self->control.fixed_step)
        rk_taylor_control_judge(&self->control, &advice, length);
    if (!advice.accepted)
        return advice;
    if (!take_scheme_step(self, rk_ball_from_interval(elapsed)))
        return rk_advice_refuse(length / 2, RK_LIMIT_STAGES, RK_FAULT_NONE);
    const double ratio = bound_local_error(self, elapsed);
    if (!self->control.fixed_step)
        rk_advice_control(&advice, length, ratio, self->base.scheme->order + 1, RK_LIMIT_TOLERANCE);
    if (!advice.accepted)
        return advice;
    rk_flow_jacobian(&self->map, &self->flow, elapsed);
    if (!rk_set_map(next, self->set, &self->map))
        return rk_advice_refuse(length / 2, RK_LIMIT_FAULT, RK_FAULT_OVERFLOW);
    advice.too_wide = advice.limit != RK_LIMIT_TOLERANCE && advice.length < 2 * length &&
                      rk_flow_is_too_wide(&self->flow);
    advice.stiffness = rk_flow_stiffness(&self->flow, length);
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

rk_stepper *rk_runge_kutta_new(const rk_dynamics *field, const rk_ode_scheme *method,
                               double tolerance, bool fixed_step, rk_arena *arena)
{
    const int n = field->outputs, order = rk_taylor_order(method->order, fixed_step);
    runge_kutta *self = RK_NEW_IN(arena, runge_kutta, 1);
    *self = (runge_kutta){.base = {start, attempt, flow_to, NULL, "rk", method},
                          .control = {.flow = &self->flow,
                                      .tolerance = tolerance,
                                      .fixed_step = fixed_step,
                                      .highest_order = order}};
    self->control.allowed = RK_NEW_IN(arena, double, n);
    self->accuracy = RK_NEW_IN(arena, double, n);
    self->excess = RK_NEW_IN(arena, rk_ball, n);
    self->increment = RK_NEW_IN(arena, rk_ball, n);
    rk_flow_init(&self->flow, field, order, arena);
    rk_stages_init(&self->stages, method, field, arena);
    rk_map_init(&self->map, n, field->variables, arena);
    return &self->base;
}
