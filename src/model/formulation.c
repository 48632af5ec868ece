#include "model/formulation.h"

#include "model/properties.h"
#include "support/error.h"
#include "support/memory.h"
#include <stdio.h>

static bool is_zero_entry(const rk_spec *spec, int i, int j)
{
    return (spec->is_explicit && j >= i) || (spec->dirk && j > i) ||
           (rk_has_explicit_first_line(spec) && i == 0);
}

static rk_node coefficient(rk_model *model, const rk_spec *spec, const char *name)
{
    RK_FMPQ(lowest);
    fmpq_neg(lowest, spec->bound);
    return rk_system_variable(&model->system, name, lowest, spec->bound);
}

static void declare_nodes(rk_model *model, const rk_spec *spec)
{
    rk_system *system = &model->system;
    for (int i = 0; i < spec->stages; i++) {
        char name[sizeof system->variables->name];
        snprintf(name, sizeof name, "c[%d]", i + 1);
        if (!is_zero_entry(spec, i, 0))
            model->c[i] = rk_system_variable(system, name, spec->lowest_node, spec->highest_node);
        else if (fmpq_sgn(spec->lowest_node) > 0 || fmpq_sgn(spec->highest_node) < 0)
            rk_system_require(system, model->c[i], RK_IS_NONZERO); /* 0 is outside the box */
        if (spec->increasing_nodes && i > 0)
            rk_system_require(system, rk_system_sub(system, model->c[i], model->c[i - 1]),
                              RK_IS_POSITIVE);
    }
}

static void declare_matrix(rk_model *model, const rk_spec *spec)
{
    const int s = spec->stages, first_diagonal = rk_has_explicit_first_line(spec) ? 1 : 0;
    for (int i = 0; i < s; i++)
        for (int j = 0; j < s; j++) {
            char name[sizeof model->system.variables->name];
            snprintf(name, sizeof name, "a[%d][%d]", (char)(i + 1), (char)(j + 1));
            if (spec->singly_diagonal && i == j && i > first_diagonal)
                model->a[i * s + j] = model->a[first_diagonal * (s + 1)];
            else if (!is_zero_entry(spec, i, j))
                model->a[i * s + j] = coefficient(model, spec, name);
        }
}

static void declare_weights(rk_node *weights, rk_model *model, const rk_spec *spec, const char *row)
{
    for (int j = 0; j < spec->stages; j++) {
        char name[sizeof model->system.variables->name];
        snprintf(name, sizeof name, "%s[%d]", row, (char)(j + 1));
        weights[j] = coefficient(model, spec, name);
    }
}

static void declare_entries(rk_model *model, const rk_spec *spec)
{
    const int s = spec->stages;
    rk_model_init(model, s, spec->embedded_order > 0);
    declare_nodes(model, spec);
    declare_matrix(model, spec);
    if (rk_is_stiffly_accurate(spec))
        memcpy(model->b, &model->a[(s - 1) * s], (size_t)s * sizeof *model->b);
    else
        declare_weights(model->b, model, spec, "b");
    if (model->b_embedded)
        declare_weights(model->b_embedded, model, spec, "b_embedded");
}

/* The last part of Theorem S1. */
static void find_free_stages(rk_formulation *formulation)
{
    const rk_spec *spec = formulation->spec;
    if (rk_is_triangular(spec) || spec->symmetric || spec->increasing_nodes ||
        spec->constraint_count > 0 || (spec->cost.text && !formulation->cost.is_norm))
        return;
    formulation->first_free = rk_has_explicit_first_line(spec) ? 1 : 0;
    formulation->last_free = spec->stages - (rk_is_stiffly_accurate(spec) ? 2 : 1);
}

static rk_status add_users_part(rk_formulation *formulation, rk_error *error)
{
    const rk_spec *spec = formulation->spec;
    rk_model *model = &formulation->model;
    formulation->user_from = model->system.constraint_count;
    if (rk_user_parse(&formulation->user, spec, error) != RK_OK ||
        rk_user_lower(model, &formulation->cost, &formulation->user, spec->maximize, error) !=
            RK_OK)
        return RK_BAD_INPUT;
    formulation->user_to = model->system.constraint_count;
    rk_limits_require_exactly(model, spec, &formulation->user);
    return RK_OK;
}

static rk_status extend(rk_formulation *formulation, rk_error *error)
{
    if (!formulation->user.named)
        return RK_OK;
    rk_model *copy = RK_NEW(rk_model, 1);
    rk_model_init_copy(copy, &formulation->model);
    const rk_status status = rk_user_lower_measured(copy, &formulation->cost, &formulation->user,
                                                    formulation->spec->maximize, error);
    if (copy->system.variable_count > formulation->model.system.variable_count) {
        formulation->extended = copy;
    } else {
        rk_model_clear(copy);
        free(copy);
    }
    return status;
}

rk_status rk_formulation_init(rk_formulation *formulation, const rk_spec *spec, rk_error *error)
{
    if (spec->stages == 0 || spec->order == 0)
        return RK_FAIL(error, "a search needs --stages and --order, or a spec file that has them");
    *formulation = (rk_formulation){.spec = spec, .origin = spec};
    declare_entries(&formulation->model, spec);
    formulation->entry_variables = formulation->model.system.variable_count;
    rk_model_require_order(&formulation->model, spec->order, spec->embedded_order);
    if (add_users_part(formulation, error) != RK_OK) {
        rk_formulation_clear(formulation);
        return RK_BAD_INPUT;
    }
    formulation->embedded_constraint = rk_properties_require(&formulation->model, spec);
    formulation->stability_from =
        rk_needs_a_stability(spec)
            ? rk_stability_require(&formulation->stability, &formulation->model, spec)
            : formulation->model.system.constraint_count;
    /* With these nodes in the model, a proof can tell that the second row is bounded. */
    if (rk_needs_a_stability(spec) && spec->embedded_order > 0)
        rk_stability_build(&(rk_stability_model){0}, &formulation->model, spec, RK_ROW_EMBEDDED);
    if (extend(formulation, error) != RK_OK) {
        rk_formulation_clear(formulation);
        return RK_BAD_INPUT;
    }
    find_free_stages(formulation);
    const rk_system *system = &formulation->model.system;
    for (int k = 0; k < system->constraint_count; k++) /* the true ones were dropped */
        formulation->impossible |=
            rk_system_constant_value(system, system->constraints[k].node) != NULL;
    return RK_OK;
}

bool rk_formulation_raise(rk_formulation *raised, rk_spec *spec, const rk_formulation *lower)
{
    /* These change their meaning with the order. */
    const rk_measure_set of_next_order =
        rk_measure_bit(RK_MEASURE_ERROR) | rk_measure_bit(RK_MEASURE_RESIDUAL) |
        rk_measure_bit(RK_MEASURE_LEAST_RATIO) | rk_measure_bit(RK_MEASURE_GREATEST_RATIO);
    *spec = *lower->spec;
    if ((lower->user.constrained & of_next_order) || ++spec->order > RK_SPEC_MAX_ORDER ||
        rk_formulation_init(raised, spec, NULL) != RK_OK)
        return false;
    raised->origin = lower->origin;
    return true;
}

void rk_formulation_clear(rk_formulation *formulation)
{
    rk_model_clear(&formulation->model);
    if (formulation->extended)
        rk_model_clear(formulation->extended);
    free(formulation->extended);
    rk_user_clear(&formulation->user);
    free(formulation->cost.terms);
    *formulation = (rk_formulation){0};
}

void rk_formulation_init_searched(rk_model *searched, const rk_formulation *formulation)
{
    const bool whole = formulation->cost.count > 0;
    rk_model_init_copy(searched, whole ? rk_formulation_whole(formulation) : &formulation->model);
    rk_limits_require_rest(searched, formulation->spec, &formulation->user, whole);
}

rk_cost rk_formulation_ranking(const rk_formulation *formulation, rk_model *copy)
{
    rk_cost cost = formulation->cost;
    if (cost.count > 0) {
        cost.terms = RK_CLONE(rk_node, cost.terms, cost.count);
        return cost;
    }
    cost.is_norm = true;
    cost.terms = rk_model_residuals(&cost.count, copy, copy->b, copy->order + 1, RK_RESIDUAL_PLAIN);
    return cost;
}
