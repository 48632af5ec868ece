#include "find/design/steer.h"

/* So that what holds in doubles also holds of the exact scheme. */
static const double MARGIN = 1e-8;

typedef struct {
    rk_steering *steering;
    rk_model *model;
    rk_system *system;
    const rk_formulation *formulation;
} helm;

static const rk_node *keep(helm *at, const rk_node *nodes, int count)
{
    return rk_arena_keep(&at->steering->arena, RK_CLONE(rk_node, nodes, count));
}

static void add_group(helm *at, rk_local_group group)
{
    group.terms = keep(at, group.terms, group.count);
    for (int k = 0; k < RK_COUNT(group.curves); k++)
        group.curves[k].coefficients =
            keep(at, group.curves[k].coefficients, group.curves[k].length);
    RK_RESERVE(at->steering->groups, at->steering->capacity, at->steering->count + 1);
    at->steering->groups[at->steering->count++] = group;
}

static void steer_excess(helm *at, const rk_stability_model *r, double margin)
{
    if (r->excess_length > 2)
        add_group(at, (rk_local_group){.divisor = RK_NO_NODE,
                                       .curves = {{r->excess, r->excess_length, true}},
                                       .margin = margin});
}

/* The necessary conditions for stability give way to sufficient ones, which imply them. */
static void steer_stability(helm *at)
{
    const rk_formulation *formulation = at->formulation;
    const rk_constraint always = {rk_system_fraction(at->system, 1, 1), RK_IS_NON_NEGATIVE};
    for (int k = formulation->stability_from; k < formulation->model.system.constraint_count; k++)
        at->system->constraints[k] = always;
    rk_stability_steer(at->model, &formulation->stability, formulation->spec);
    steer_excess(at, &formulation->stability, 0);
}

/* A term that the structure fixes at its limit leaves no room for a margin, and is left out. */
static void steer_terms(helm *at, const rk_measure_form *form, rk_group_role role, bool strict)
{
    RK_SCOPED rk_node *terms = RK_NEW(rk_node, form->count + 4);
    const bool roomy = form->balance != RK_NO_NODE || form->count == 0 || strict;
    rk_local_group group = {
        terms, 0, RK_IS_NON_NEGATIVE, form->divisor, .margin = roomy ? MARGIN : 0, .role = role};
    for (int k = 0; k < form->count; k++)
        if (strict || role != RK_GROUP_HOLDS || !rk_system_is_zero(at->system, form->terms[k]))
            terms[group.count++] = form->terms[k];
    for (int k = 0; k < RK_COUNT(form->curves) && form->curves[k].length > 0; k++) {
        terms[group.count++] = rk_form_curve_at(at->system, &form->curves[k], 0, 1);
        terms[group.count++] = rk_form_curve_at(at->system, &form->curves[k], 1, 1);
        group.curves[k] =
            (rk_local_curve){form->curves[k].coefficients, form->curves[k].length, false};
    }
    add_group(at, group);
}

/* The order alone may decide R. A limit at that very value leaves no room for a margin. */
static bool is_fixed(const rk_spec *spec, rk_measure measure)
{
    return (measure == RK_MEASURE_REAL_INTERVAL || measure == RK_MEASURE_IMAGINARY_INTERVAL) &&
           spec->is_explicit && spec->order >= spec->stages - rk_is_stiffly_accurate(spec);
}

static void steer_limit(helm *at, const rk_limit *limit)
{
    if (!limit->is_variable && is_fixed(at->formulation->spec, limit->measure))
        return;
    rk_measure_form form;
    rk_measure_form_init(&form, at->model, at->formulation->spec, limit->measure, limit->value);
    const int side = rk_limit_side(limit),
              better = rk_measure_about(limit->measure)->more_is_better ? 1 : -1;
    /* A variable that is pressed towards the better side comes to rest at its measure. */
    if (side > 0 || (limit->is_variable && limit->pressed == better)) {
        steer_terms(at, &form, RK_GROUP_HOLDS, limit->requirement == RK_IS_POSITIVE);
    } else if (side == 0 && form.balance != RK_NO_NODE) {
        add_group(at,
                  (rk_local_group){&form.balance, 1, limit->requirement, .divisor = form.divisor});
    } else if (limit->requirement != RK_IS_NONZERO) {
        steer_terms(at, &form, side < 0 ? RK_GROUP_FAILS : RK_GROUP_TOUCHES, false);
    }
    rk_measure_form_clear(&form);
}

static bool is_named(const rk_formulation *formulation, rk_measure measure)
{
    return (formulation->user.named & rk_measure_bit(measure)) != 0;
}

static bool wishes_stable_row(const rk_formulation *formulation)
{
    return rk_needs_a_stability(formulation->spec) && formulation->stability.degree > 0 &&
           !is_named(formulation, RK_MEASURE_EMBEDDED_R_INFINITY);
}

static bool wishes_ratios(const rk_formulation *formulation)
{
    return !is_named(formulation, RK_MEASURE_ESTIMATOR_B) &&
           !is_named(formulation, RK_MEASURE_ESTIMATOR_C);
}

bool rk_has_estimate_wishes(const rk_formulation *formulation)
{
    return formulation->spec->embedded_order > 0 &&
           (wishes_ratios(formulation) || wishes_stable_row(formulation));
}

bool rk_estimate_has_floor(const rk_formulation *formulation, rk_estimate estimate)
{
    return estimate != RK_ESTIMATE_ANY && wishes_ratios(formulation) &&
           !is_named(formulation, RK_MEASURE_EMBEDDED_ERROR);
}

void rk_estimate_require(rk_model *model, const rk_formulation *formulation, rk_estimate estimate)
{
    rk_stability_model r;
    if (estimate != RK_ESTIMATE_ANY && wishes_stable_row(formulation))
        rk_stability_require_bounded(&r, model, formulation->spec, RK_ROW_EMBEDDED, false);
}

static void wish_at_most(helm *at, rk_measure measure, slong tenths)
{
    steer_limit(at, &(rk_limit){measure, rk_system_fraction(at->system, tenths, 10), 1,
                                .requirement = RK_IS_NON_NEGATIVE});
}

/* The rows share their poles. At infinity the second is to damp, as in the published pairs. */
static void wish_stable_row(helm *at, rk_estimate estimate)
{
    rk_stability_model r;
    rk_stability_build(&r, at->model, at->formulation->spec, RK_ROW_EMBEDDED);
    rk_stability_find_excess(&r, at->system, at->model->embedded_order, r.degree);
    add_group(at, (rk_local_group){r.excess, r.excess_length > 0, RK_IS_NON_NEGATIVE, RK_NO_NODE,
                                   .margin = MARGIN});
    steer_excess(at, &r, MARGIN * MARGIN);
    wish_at_most(at, RK_MEASURE_EMBEDDED_R_INFINITY, estimate == RK_ESTIMATE_SOUND ? 5 : 10);
}

/* No leading coefficient of the estimate is under 1 / (10 count) of their root mean square. */
static void guard_coefficients(helm *at, int order)
{
    rk_model *model = at->model;
    int count;
    RK_SCOPED rk_node *terms =
        rk_model_residuals(&count, model, model->b_embedded, order, RK_RESIDUAL_RELATIVE);
    const rk_node sum = rk_system_dot(at->system, terms, terms, count);
    for (int k = 0; k < count; k++)
        terms[k] = rk_system_mul(at->system, terms[k], terms[k]);
    const rk_node divisor = rk_system_mul(
        at->system, sum, rk_system_fraction(at->system, 1, (uint64_t)count * (uint64_t)count));
    add_group(at, (rk_local_group){terms, count, RK_IS_NON_NEGATIVE, divisor,
                                   .margin = 0.01 / count, .role = RK_GROUP_GUARDS});
}

/* Where b is not of the higher order, the rows must differ in their leading errors. */
static void keep_rows_apart(helm *at)
{
    rk_model *model = at->model;
    const rk_node unit = rk_system_fraction(at->system, (slong)rk_error_unit(model->order), 1);
    const rk_node norm = rk_model_squared_norm(model, model->b_embedded, model->b, model->order + 1,
                                               RK_RESIDUAL_BY_SYMMETRY);
    const rk_node term = rk_system_mul(at->system, rk_system_mul(at->system, unit, unit), norm);
    add_group(at, (rk_local_group){&term, 1, RK_IS_NON_NEGATIVE, RK_NO_NODE, .margin = 1});
}

static void steer_estimate(helm *at, rk_estimate estimate)
{
    const int order = at->model->embedded_order;
    if (wishes_stable_row(at->formulation))
        wish_stable_row(at, estimate);
    if (!wishes_ratios(at->formulation))
        return;
    /* The published pairs have about 1.4 at order 2, 1.8 at order 4, and 2.3 at order 7. */
    const slong tenths = (10 + 2L * order) * (estimate == RK_ESTIMATE_SOUND ? 1 : 3);
    wish_at_most(at, RK_MEASURE_ESTIMATOR_B, tenths);
    wish_at_most(at, RK_MEASURE_ESTIMATOR_C, tenths);
    guard_coefficients(at, order + 1);
    /* The last stage of an explicit FSAL pair would be dead, if the second row did not use it. */
    const rk_node last = at->model->b_embedded[at->model->stages - 1],
                  use = rk_system_mul(at->system, last, last);
    if (at->formulation->spec->is_explicit && rk_is_stiffly_accurate(at->formulation->spec))
        add_group(at, (rk_local_group){&use, 1, RK_IS_NON_NEGATIVE, RK_NO_NODE, .margin = 1e-5,
                                       .role = RK_GROUP_GUARDS});
    if (order >= at->model->order)
        keep_rows_apart(at);
}

void rk_steer(rk_steering *steering, rk_model *copy, const rk_formulation *formulation,
              rk_estimate estimate)
{
    helm at = {steering, copy, &copy->system, formulation};
    if (rk_needs_a_stability(formulation->spec))
        steer_stability(&at);
    for (int k = 0; k < formulation->user.limit_count; k++)
        if (!rk_limit_is_in_model(&formulation->user.limits[k], at.system))
            steer_limit(&at, &formulation->user.limits[k]);
    if (estimate != RK_ESTIMATE_ANY)
        steer_estimate(&at, estimate);
}

void rk_steering_clear(rk_steering *steering)
{
    rk_arena_clear(&steering->arena);
    free(steering->groups);
}
