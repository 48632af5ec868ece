#include "ode/sets/constraints.h"

enum { MOST_SWEEPS = 30 };

void rk_constraints_init(rk_constraints *self, const rk_ivp *problem, rk_arena *arena)
{
    *self = (rk_constraints){.problem = problem, .trusting = true};
    self->work = RK_NEW_IN(arena, rk_interval, rk_formulas_work_size(&problem->conditions));
    self->middle = RK_NEW_IN(arena, rk_interval, problem->count);
    rk_dae_newton_init(&self->newton, problem, arena);
    rk_mean_value_init(&self->expansion, problem->count, arena);
    rk_set_init(&self->image, problem->states, problem->count, arena);
    rk_map_init(&self->map, problem->states, problem->count, arena);
}

/* Holds each accepted value of the gap. */
static rk_interval allowed_gap(const rk_comparison *comparison)
{
    return (rk_interval){comparison->accepted & RK_NEGATIVE ? -HUGE_VAL : 0,
                         comparison->accepted & RK_POSITIVE ? HUGE_VAL : 0};
}

/* Cuts exactly where a variable is compared with a constant, so that x >= 0 leaves x.lo at 0. */
static bool cut_at_constant(const rk_program *tape, const rk_comparison *comparison,
                            rk_interval *box, bool *gained)
{
    const rk_instruction *gap = &tape->nodes[comparison->node];
    if (gap->op != RK_CODE_SUB)
        return true;
    const bool mirrored = tape->nodes[gap->a].op == RK_CODE_CONSTANT;
    const rk_instruction *variable = &tape->nodes[mirrored ? gap->b : gap->a];
    const rk_instruction *constant = &tape->nodes[mirrored ? gap->a : gap->b];
    if (variable->op != RK_CODE_VARIABLE || constant->op != RK_CODE_CONSTANT)
        return true;
    const rk_interval allowed = allowed_gap(comparison);
    const rk_interval side = mirrored ? rk_interval_neg(allowed) : allowed;
    return rk_interval_cut(&box[variable->variable], gained,
                           (rk_interval){side.lo < 0 ? -HUGE_VAL : constant->value.lo,
                                         side.hi > 0 ? HUGE_VAL : constant->value.hi});
}

/* Theorem T1: solves the mean value form for each variable in turn. */
static bool cut_by_slopes(rk_constraints *self, const rk_comparison *comparison, rk_interval *box,
                          bool *gained, rk_interval times)
{
    const int m = self->problem->count;
    rk_interval *gradient = self->expansion.gradient, *middle = self->middle, value;
    for (int j = 0; j < m; j++)
        middle[j] = rk_interval_point(rk_interval_mid(box[j]));
    if (rk_dynamics_enclose(&value, gradient, &comparison->gap, times, box, self->work) ||
        rk_dynamics_enclose(&value, NULL, &comparison->gap, times, middle, self->work))
        return true;
    for (int j = 0; j < m; j++) {
        if (rk_interval_contains(gradient[j], 0))
            continue;
        rk_interval rest = rk_interval_sub(allowed_gap(comparison), value);
        for (int i = 0; i < m; i++)
            if (i != j)
                rest = rk_interval_sub(
                    rest, rk_interval_mul(gradient[i], rk_interval_sub(box[i], middle[i])));
        if (!rk_interval_cut(&box[j], gained,
                             rk_interval_add(middle[j], rk_interval_div(rest, gradient[j]))))
            return false;
    }
    return true;
}

static bool narrow_by(rk_constraints *self, const rk_comparison *comparison, rk_interval *box,
                      bool *gained, rk_interval times)
{
    rk_interval gap;
    rk_fault fault;
    if (!rk_comparison_enclose(&gap, &fault, comparison, 1, times, box, self->work))
        return true;
    const rk_signs signs = rk_signs_of(gap);
    if (!(signs & comparison->accepted) || !(signs & ~comparison->accepted))
        return signs & comparison->accepted;
    return cut_at_constant(&self->problem->tape, comparison, box, gained) &&
           cut_by_slopes(self, comparison, box, gained, times);
}

/* The next comparison of the invariants, from formula *at on; NULL after the last. The invariants'
 * formulas are the problem's first. */
static const rk_comparison *next_comparison(const rk_constraints *self, int *at)
{
    const rk_formulas *conditions = &self->problem->conditions;
    const rk_claims *invariants = &conditions->invariants;
    const int end = invariants->count ? invariants->items[invariants->count - 1].root + 1 : 0;
    while (*at < end) {
        const rk_formula *formula = &conditions->formulas[(*at)++];
        if (formula->kind == RK_FORMULA_COMPARISON)
            return &conditions->comparisons[formula->left];
    }
    return NULL;
}

/* Blames the invariant of the formula before `at`. */
static bool contradict(rk_constraints *self, int at, rk_interval times)
{
    self->contradicted = self->problem->conditions.invariants.items;
    while (self->contradicted->root < at - 1)
        self->contradicted++;
    self->contradicted_at = times;
    return false;
}

bool rk_constraints_narrow_box(rk_constraints *self, rk_interval *box, rk_interval times)
{
    if (self->newton.size && !rk_dae_newton_narrow(&self->newton, box, times))
        return false;
    bool gained = self->trusting;
    for (int sweep = 0; gained && sweep < MOST_SWEEPS; sweep++) {
        gained = false;
        int at = 0;
        for (const rk_comparison *comparison; (comparison = next_comparison(self, &at));)
            if (!narrow_by(self, comparison, box, &gained, times))
                return contradict(self, at, times);
    }
    return true;
}

/* Theorem T2: where the gap g is 0, x = x - gain g(x). That flattens the affine form itself. */
static void project(rk_constraints *self, rk_set *set)
{
    const rk_mean_value *form = &self->expansion;
    const int m = set->variables;
    for (int i = 0; i < set->states; i++) {
        self->removed = rk_max(self->removed, fabs(form->gain[i]) * form->linear);
        const rk_ball gain = rk_ball_point(-form->gain[i]);
        self->map.value[i] = rk_ball_addmul(rk_ball_point(set->centre[i]), gain,
                                            rk_ball_from_interval(form->at_centre));
        for (int j = 0; j < m; j++)
            self->map.jacobian[i * m + j] = rk_ball_addmul(
                rk_ball_point(i == j), gain, rk_ball_from_interval(form->gradient[j]));
    }
    if (rk_set_map(&self->image, set, &self->map) && rk_set_restrict(&self->image, set->box))
        rk_set_copy(set, &self->image);
}

bool rk_constraints_narrow_set(rk_constraints *self, rk_set *set, rk_interval time)
{
    if (!rk_constraints_narrow_box(self, set->box, time))
        return false;
    const rk_mean_value *form = &self->expansion;
    int at = 0;
    for (const rk_comparison *comparison;
         self->trusting && (comparison = next_comparison(self, &at));) {
        if (!rk_mean_value_expand(&self->expansion, comparison, set, time, self->work))
            continue;
        if (!(rk_signs_of(form->range) & comparison->accepted))
            return contradict(self, at, time);
        const double added = form->nonlinear + rk_interval_radius(form->at_centre);
        if (comparison->accepted == RK_ZERO && form->linear + form->carried > 2 * added)
            project(self, set);
    }
    return true;
}

bool rk_constraints_nearly_hold(rk_constraints *self, const rk_set *set)
{
    const rk_mean_value *form = &self->expansion;
    const rk_interval time = self->problem->start;
    int at = 0;
    for (const rk_comparison *comparison; (comparison = next_comparison(self, &at));) {
        rk_interval gap;
        rk_fault fault;
        if (!rk_comparison_enclose(&gap, &fault, comparison, 1, time, set->box, self->work))
            return false;
        const bool smooth =
            rk_mean_value_expand(&self->expansion, comparison, set, time, self->work);
        const rk_signs signs = rk_signs_of(gap) & comparison->at_start &
                               (smooth ? rk_signs_of(form->range) : RK_ANY_SIGN);
        if (!(signs & comparison->accepted))
            return false;
        if (!(signs & ~comparison->accepted))
            continue;
        if (!smooth || comparison->accepted != RK_ZERO)
            return false;
        double size = 0x1p-400;
        for (int j = 0; j < set->variables; j++)
            size += rk_interval_magnitude(form->gradient[j]) * rk_interval_magnitude(set->box[j]);
        const double slack = 0x1p-44 * size + 4 * rk_interval_radius(form->at_centre);
        if (!(rk_interval_magnitude(form->range) <= slack))
            return false;
    }
    return true;
}
