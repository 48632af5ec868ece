/* What all plans of one search share. */
#include "find/complete/plan.h"

#include "model/implied/implied.h"
#include "support/memory.h"

enum { CORE_STEPS = 1500, WHOLE_STEPS = 20000, SHORT_POLYNOMIAL = 8 };

static void set_priority(rk_planner *planner, rk_node node, double priority)
{
    const int variable = rk_system_variable_index(&planner->model.system, node);
    if (variable >= 0)
        planner->priority[variable] = priority;
}

/* Given the nodes the weights are linear, and given both so are many conditions on A. */
static void rank_variables(rk_planner *planner)
{
    const rk_model *model = &planner->model;
    planner->priority = RK_NEW(double, model->system.variable_count);
    for (int j = 0; j < model->system.variable_count; j++)
        planner->priority[j] = model->system.variables[j].bounded ? 1 : 0.01;
    for (int i = 0; i < model->stages; i++)
        set_priority(planner, model->c[i], 2);
}

static void order_free_stages(rk_planner *planner)
{
    rk_model *model = &planner->model;
    for (int i = planner->formulation->first_free; i < planner->formulation->last_free; i++)
        rk_system_require(&model->system,
                          rk_system_sub(&model->system, model->c[i + 1], model->c[i]),
                          RK_IS_NON_NEGATIVE);
}

static bool is_node_or_diagonal(const rk_model *model, int variable)
{
    const rk_node node = model->system.variables[variable].node;
    for (int i = 0; i < model->stages; i++)
        if (node == model->c[i] || node == model->a[i * (model->stages + 1)])
            return true;
    return false;
}

static bool is_node_equation(const rk_planner *planner, const fmpq_mpoly_t poly)
{
    RK_SCOPED int *used = rk_poly_generators(poly, &planner->ring);
    bool only_those = true;
    for (int j = 0; j < planner->ring.variable_count && only_those; j++)
        only_those =
            !used[rk_ring_generator(&planner->ring, j)] || is_node_or_diagonal(&planner->model, j);
    return only_those;
}

static void derive(rk_planner *planner)
{
    const rk_system *system = &planner->model.system;
    rk_word_context context = {.model = &planner->model, .ring = &planner->ring};
    rk_expander_init(&context.expander, system, &planner->ring, SHORT_POLYNOMIAL);
    for (int k = 0; k < system->constraint_count; k++) {
        const rk_constraint constraint = system->constraints[k];
        const fmpq_mpoly_struct *poly =
            constraint.requirement == RK_IS_ZERO && constraint.node < WHOLE_STEPS
                ? rk_expand(&context.expander, constraint.node)
                : NULL;
        if (poly && is_node_equation(planner, poly))
            rk_poly_list_add(&planner->node_equations, poly, &planner->ring);
    }
    rk_imply_node_equations(&planner->node_equations, &context);
    rk_imply_short_words(&context);
    rk_expander_clear(&context.expander);
}

static rk_node objective_of(rk_planner *planner)
{
    const rk_cost *cost = &planner->formulation->cost;
    if (!planner->formulation->spec->cost.text)
        return RK_NO_NODE;
    return cost->is_norm
               ? rk_system_dot(&planner->model.system, cost->terms, cost->terms, cost->count)
               : cost->terms[0];
}

/* Leaving a constraint out loses no solution, and the proof of a scheme checks them all. */
static void divide_constraints(rk_planner *planner)
{
    const rk_system *system = &planner->model.system;
    const rk_constraint *all = system->constraints;
    const int own = planner->formulation->model.system.constraint_count;
    /* An objective shares most of its steps with the conditions. */
    const int steps = planner->objective == RK_NO_NODE ? CORE_STEPS : WHOLE_STEPS;
    const int first = rk_constraints_within(system, all, own, steps);
    planner->core = RK_NEW(rk_constraint, system->constraint_count);
    /* The conditions of high order come between those of low order and the other requirements. */
    const int resume = FLINT_MAX(first, planner->model.conditions_end);
    for (int k = 0; k < system->constraint_count; k++)
        if (k < first || k >= resume)
            planner->core[planner->core_count++] = all[k];
    planner->core_is_whole = resume == first;
    const int most = rk_constraints_within(system, all, own, WHOLE_STEPS);
    planner->consistent = rk_tape_init(&planner->whole, system, all, most, RK_NO_NODE);
}

void rk_planner_init(rk_planner *planner, const rk_formulation *formulation)
{
    *planner = (rk_planner){.formulation = formulation};
    rk_formulation_init_searched(&planner->model, formulation);
    rk_ring_init(&planner->ring, planner->model.system.variable_count);
    rank_variables(planner);
    order_free_stages(planner);
    derive(planner);
    planner->objective = objective_of(planner);
    divide_constraints(planner);
}

void rk_planner_clear(rk_planner *planner)
{
    rk_poly_list_clear(&planner->node_equations, &planner->ring);
    rk_ring_clear(&planner->ring);
    rk_model_clear(&planner->model);
    rk_tape_clear(&planner->whole);
    free(planner->priority);
    free(planner->core);
}
