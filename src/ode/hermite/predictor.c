#include "ode/hermite/predictor.h"

#include "ode/runge_kutta/runge_kutta.h"
#include <string.h>

void rk_hermite_predictor_init(rk_hermite_predictor *self, const rk_dynamics *field,
                               const rk_ode_scheme *scheme, double tolerance, int legs,
                               rk_arena *arena)
{
    const int n = field->outputs, m = field->variables;
    *self = (rk_hermite_predictor){.count = legs};
    for (rk_hermite_leg *leg = self->legs; leg < self->legs + legs; leg++) {
        leg->stepper = rk_runge_kutta_new(field, scheme, tolerance, true, arena);
        rk_set_init(&leg->set, n, m, arena);
        rk_map_init(&leg->map, n, m, arena);
    }
    rk_map_init(&self->map, n, m, arena);
    rk_map_init(&self->part, n, m, arena);
}

/* Lemma H5: turns a map from the start of a leg into one from the first set. The values may be one
 * array. */
static void compose(rk_map *out, const rk_hermite_predictor *self, int leg, const rk_ball *value,
                    const rk_ball *jacobian)
{
    const int n = self->set->states, m = self->set->variables;
    if (leg == 0) {
        memmove(out->value, value, (size_t)n * sizeof *value);
        memcpy(out->jacobian, jacobian, (size_t)(n * m) * sizeof *jacobian);
        return;
    }
    const rk_map *inner = &self->legs[leg - 1].map;
    for (int i = 0; i < n; i++) {
        const rk_ball *row = jacobian + i * m;
        out->value[i] = rk_ball_add(value[i], rk_ball_dot(row, 1, inner->value, 1, n));
        for (int j = 0; j < m; j++)
            out->jacobian[i * m + j] = rk_ball_add(rk_ball_dot(row, 1, inner->jacobian + j, m, n),
                                                   j < n ? rk_ball_point(0) : row[j]);
    }
}

static rk_advice take_leg(rk_hermite_predictor *self, int index, bool taylor)
{
    rk_hermite_leg *leg = self->legs + index;
    rk_stepper *stepper = leg->stepper;
    const rk_set *before = leg->before;
    rk_advice advice =
        stepper->start(stepper, before, leg->from, rk_max(leg->to.hi - leg->from.lo, DBL_MIN), 0);
    if (advice.accepted)
        advice = stepper->attempt(stepper, &leg->set, leg->to);
    if (!advice.accepted)
        return advice;
    const rk_map *map = taylor ? stepper->flow(stepper, leg->to) : rk_runge_kutta_map(stepper);
    if (taylor && !rk_set_map(&leg->set, before, map))
        return rk_advice_refuse(0, RK_LIMIT_FAULT, RK_FAULT_OVERFLOW);
    for (int i = 0; i < before->states; i++)
        leg->map.value[i] =
            taylor ? (rk_ball){0, map->value[i].rad} : rk_runge_kutta_excess(stepper, i);
    compose(&leg->map, self, index, leg->map.value, map->jacobian);
    return advice;
}

rk_advice rk_hermite_predict(rk_hermite_predictor *self, const rk_set *set, rk_interval from,
                             rk_interval to, bool taylor)
{
    self->set = set;
    const double length = rk_max(to.lo - from.hi, 0);
    for (int i = 0; i < self->count; i++) {
        rk_hermite_leg *leg = self->legs + i;
        const double end = rk_min(from.hi + length * (i + 1) / self->count, to.lo);
        leg->before = i ? &self->legs[i - 1].set : set;
        leg->from = i ? self->legs[i - 1].to : from;
        leg->to = i + 1 == self->count ? to : length > 0 ? rk_interval_point(end) : from;
        rk_advice advice = take_leg(self, i, taylor);
        if (!advice.accepted) {
            /* A fault in the first set itself is not cured by a shorter step. */
            const bool hopeless = i == 0 && advice.length == 0 && advice.fault != RK_FAULT_OVERFLOW;
            advice.length = hopeless ? 0 : length / 2;
            return advice;
        }
    }
    return (rk_advice){.accepted = true, .length = HUGE_VAL};
}

static void widen(rk_ball *balls, const rk_ball *others, int count)
{
    for (int i = 0; i < count; i++)
        balls[i] = rk_ball_from_interval(
            rk_interval_hull(rk_ball_to_interval(balls[i]), rk_ball_to_interval(others[i])));
}

const rk_map *rk_hermite_predictor_flow(rk_hermite_predictor *self, rk_interval times)
{
    const int n = self->set->states, m = self->set->variables;
    bool first = true;
    for (int i = 0; i < self->count; i++) {
        const rk_hermite_leg *leg = self->legs + i;
        const rk_interval part = rk_interval_meet(times, (rk_interval){leg->from.lo, leg->to.hi});
        if (rk_interval_is_empty(part))
            continue;
        const rk_map *flow = leg->stepper->flow(leg->stepper, part);
        compose(first ? &self->map : &self->part, self, i, flow->value, flow->jacobian);
        if (!first) {
            widen(self->map.value, self->part.value, n);
            widen(self->map.jacobian, self->part.jacobian, n * m);
        }
        first = false;
    }
    return &self->map;
}
