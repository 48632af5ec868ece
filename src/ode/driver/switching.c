#include "ode/driver/switching.h"

#include "ode/chaplygin/chaplygin.h"
#include "ode/runge_kutta/runge_kutta.h"

/* Chaplygin's method takes over where it can take a step one of these times as long. */
static const double gains[] = {8, 128};
/* With fewer Runge-Kutta steps than this left, a change is not worth its cost. */
static const double fewest_steps_left = 500;
/* Runge-Kutta steps approach a kink until they are this fraction of the span. */
static const double kink_approach = 1e-6;
/* A step is stiff where it spans this many of the fastest time scale. Runge-Kutta steps reach a
 * few, but far fewer with a wide set or a low order. */
static const double stiff_for_runge_kutta = 0.05, stiff_for_chaplygin = 3;

enum { STEPS_PER_TRIAL = 32, MOST_DOUBLINGS = 5, STEPS_TO_RETURN = 12 };

/* A piece's memo. */
typedef struct {
    bool chaplygin;
    int streak;    /* the steps that spoke for the other method */
    int doublings; /* of the wait for a trial, one for each that failed */
    int inner;     /* that method's own memo */
} history;

typedef struct {
    rk_stepper base;
    const rk_ivp_plan *plan;
    rk_stepper *runge_kutta, *chaplygin; /* the second is made when it is first needed */
    rk_ode_scheme scheme;                /* its own, where the plan's does not serve */
    rk_set trial;
    rk_arena *arena;

    const rk_set *set;
    rk_interval from;
    history now;
    bool for_kink; /* why Chaplygin's method was last taken up */

    bool switched, switched_for_kink;
    double switch_time;
} switching;

static history unpack(int memo)
{
    return (history){memo & 1, (memo >> 1) & 0xfff, (memo >> 13) & 7, memo >> 16};
}

static int pack(history state)
{
    return state.chaplygin | state.streak << 1 | state.doublings << 13 | state.inner << 16;
}

static rk_stepper *active(const switching *self)
{
    return self->now.chaplygin ? self->chaplygin : self->runge_kutta;
}

static const rk_ode_scheme *stiff_scheme(switching *self)
{
    const rk_ivp_plan *plan = self->plan;
    if (plan->scheme_given && rk_ode_scheme_is_collocation(&plan->method) &&
        !plan->method.is_explicit)
        return &plan->method;
    rk_chaplygin_default_scheme(&self->scheme, plan->tolerance, NULL, self->arena);
    return &self->scheme;
}

static rk_stepper *chaplygin(switching *self)
{
    const rk_ivp_plan *plan = self->plan;
    if (!self->chaplygin) {
        self->chaplygin = rk_chaplygin_new(&plan->problem->field, stiff_scheme(self),
                                           plan->tolerance, plan->step > 0, self->arena);
        rk_set_init(&self->trial, plan->problem->states, plan->problem->count, self->arena);
    }
    return self->chaplygin;
}

static rk_advice try_chaplygin(switching *self, rk_set *next, const rk_set *set, rk_interval from,
                               rk_interval to)
{
    rk_stepper *stepper = chaplygin(self);
    const rk_advice advice = stepper->start(stepper, set, from, to.hi - from.lo, 0);
    return advice.accepted ? stepper->attempt(stepper, next, to) : advice;
}

static void take_up_chaplygin(switching *self, bool for_kink)
{
    self->now = (history){.chaplygin = true};
    self->for_kink = for_kink;
}

static rk_advice start(rk_stepper *base, const rk_set *set, rk_interval from, double length,
                       int memo)
{
    switching *self = (switching *)base;
    self->set = set;
    self->from = from;
    self->now = unpack(memo);
    if (!self->now.chaplygin) {
        const rk_advice advice =
            self->runge_kutta->start(self->runge_kutta, set, from, length, self->now.inner);
        if (advice.accepted || advice.fault != RK_FAULT_KINK)
            return advice;
        take_up_chaplygin(self, true);
    }
    rk_stepper *stepper = chaplygin(self);
    return stepper->start(stepper, set, from, length, self->now.inner);
}

/* A fixed step cannot be shortened, so any refusal is a reason to try the other method. */
static rk_advice reconsider(switching *self, rk_set *next, rk_interval to, rk_advice refusal)
{
    const rk_ivp *problem = self->plan->problem;
    const bool fixed = self->plan->step > 0, kink = refusal.fault == RK_FAULT_KINK;
    const double near =
        rk_max(kink_approach * (problem->end.hi - problem->start.lo), 0x1p-44 * fabs(to.hi));
    if (!fixed && !(kink && to.hi - self->from.lo <= near))
        return refusal;
    const rk_advice advice = try_chaplygin(self, next, self->set, self->from, to);
    if (fixed && !kink && !(advice.accepted && advice.stiffness > 1))
        return refusal;
    if (advice.accepted || advice.length > 0)
        take_up_chaplygin(self, kink);
    return advice;
}

static void note_switch(switching *self)
{
    if (self->switched && self->switch_time <= self->from.lo)
        return;
    self->switched = true;
    self->base.method = self->chaplygin->method;
    self->base.scheme = self->chaplygin->scheme;
    self->switch_time = self->from.lo;
    self->switched_for_kink = self->for_kink;
}

/* The length of a stiff step that Chaplygin's method can take from the new set, or 0. */
static double try_long_step(switching *self, const rk_set *set, rk_interval from, double length)
{
    if (from.hi + fewest_steps_left * length > self->plan->problem->end.lo)
        return 0;
    for (int i = 0; i < RK_COUNT(gains); i++) {
        const rk_advice advice = try_chaplygin(self, &self->trial, set, from,
                                               rk_interval_point(from.hi + gains[i] * length));
        if (advice.accepted && advice.stiffness > stiff_for_chaplygin)
            return gains[i] * length;
    }
    return 0;
}

static history after_runge_kutta(switching *self, rk_advice *advice, const rk_set *next,
                                 rk_interval to)
{
    const bool stiff = self->plan->step == 0 && advice->stiffness > stiff_for_runge_kutta;
    const int streak = self->now.streak + stiff, doublings = self->now.doublings;
    if (streak < STEPS_PER_TRIAL << doublings)
        return (history){false, streak, doublings, advice->memo};
    const double length = try_long_step(self, next, to, to.hi - self->from.lo);
    if (length == 0)
        return (history){false, 0, doublings + (doublings < MOST_DOUBLINGS), advice->memo};
    advice->length = length;
    advice->leap = true;
    advice->too_wide = self->for_kink = false;
    return (history){.chaplygin = true};
}

static history after_chaplygin(const switching *self, const rk_advice *advice, rk_interval to)
{
    const bool growing = self->plan->step == 0 && advice->length > 2 * (to.hi - self->from.lo);
    const bool needed = advice->stiffness >= stiff_for_chaplygin || advice->fault == RK_FAULT_KINK;
    const int streak = needed ? 0 : self->now.streak + !growing;
    return streak < STEPS_TO_RETURN ? (history){true, streak, 0, advice->memo} : (history){0};
}

static rk_advice attempt(rk_stepper *base, rk_set *next, rk_interval to)
{
    switching *self = (switching *)base;
    rk_advice advice = active(self)->attempt(active(self), next, to);
    if (!advice.accepted && !self->now.chaplygin)
        advice = reconsider(self, next, to, advice);
    if (!advice.accepted)
        return advice;
    if (self->now.chaplygin)
        note_switch(self);
    const history after = self->now.chaplygin ? after_chaplygin(self, &advice, to)
                                              : after_runge_kutta(self, &advice, next, to);
    advice.memo = pack(after);
    return advice;
}

static const rk_map *flow_to(rk_stepper *base, rk_interval times)
{
    rk_stepper *stepper = active((switching *)base);
    return stepper->flow(stepper, times);
}

static void remark(const rk_stepper *base, rk_text *text)
{
    const switching *self = (const switching *)base;
    if (self->switched)
        rk_text_printf(text, "switched from rk to chaplygin at %s = %.6g, as %s",
                       self->plan->problem->time_name, self->switch_time,
                       self->switched_for_kink ? "the solution may reach a kink of abs, min or max"
                                               : "stiffness limited the step");
}

rk_stepper *rk_switching_new(const rk_ivp_plan *plan, rk_arena *arena)
{
    switching *self = RK_NEW_IN(arena, switching, 1);
    *self = (switching){.base = {start, attempt, flow_to, remark, "rk", &plan->method},
                        .plan = plan,
                        .arena = arena,
                        .runge_kutta = rk_runge_kutta_new(&plan->problem->field, &plan->method,
                                                          plan->tolerance, plan->step > 0, arena)};
    return &self->base;
}
