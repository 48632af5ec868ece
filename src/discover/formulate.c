#include "discover/formulate.h"

#include "support/error.h"
#include "support/memory.h"
#include <stdio.h>

static bool has_explicit_first_line(const rk_spec *spec)
{
    return spec->explicit_first_line || spec->fsal;
}

static bool is_zero_entry(const rk_spec *spec, int i, int j)
{
    return (spec->is_explicit && j >= i) || (spec->dirk && j > i) ||
           (has_explicit_first_line(spec) && i == 0);
}

static rk_node coefficient(rk_model *model, const rk_spec *spec, const char *name)
{
    fmpq_t lowest;
    fmpq_init(lowest);
    fmpq_neg(lowest, spec->bound);
    const rk_node node = rk_system_variable(&model->system, name, lowest, spec->bound);
    fmpq_clear(lowest);
    return node;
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
    const int s = spec->stages, first_diagonal = has_explicit_first_line(spec) ? 1 : 0;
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
    if (spec->stiffly_accurate || spec->fsal)
        memcpy(model->b, &model->a[(s - 1) * s], (size_t)s * sizeof *model->b);
    else
        declare_weights(model->b, model, spec, "b");
    if (model->b_embedded)
        declare_weights(model->b_embedded, model, spec, "b_embedded");
}

static void find_free_stages(rk_formulation *formulation)
{
    const rk_spec *spec = formulation->spec;
    if (spec->is_explicit || spec->dirk || spec->symmetric || spec->increasing_nodes ||
        spec->constraint_count > 0 || !formulation->cost.is_norm)
        return;
    formulation->first_free = has_explicit_first_line(spec) ? 1 : 0;
    formulation->last_free = spec->stages - (spec->stiffly_accurate || spec->fsal ? 2 : 1);
}

rk_status rk_formulation_init(rk_formulation *formulation, const rk_spec *spec, rk_error *error)
{
    if (spec->stages == 0 || spec->order == 0)
        return RK_FAIL(error, "a search needs --stages and --order, or a spec file that has them");
    *formulation = (rk_formulation){.spec = spec};
    rk_model *model = &formulation->model;
    declare_entries(model, spec);
    rk_model_require_order(model, spec->order, spec->embedded_order);
    rk_cost *cost = &formulation->cost;
    const bool by_symmetry = spec->cost.text && strcmp(spec->cost.text, "error") == 0;
    cost->is_norm = true;
    cost->terms = rk_model_residuals(&cost->count, model, model->b, spec->order + 1,
                                     by_symmetry ? RK_RESIDUAL_BY_SYMMETRY : RK_RESIDUAL_PLAIN);
    find_free_stages(formulation);
    return RK_OK;
}

void rk_formulation_clear(rk_formulation *formulation)
{
    rk_model_clear(&formulation->model);
    free(formulation->cost.terms);
    *formulation = (rk_formulation){0};
}
