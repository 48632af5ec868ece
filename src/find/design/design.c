#include "find/design/design.h"

#include "model/simplifying.h"

enum { ILL_CONDITIONED_ORDER = 7 };

/* The error, and beside it the entries, weighed so that coefficients of about 3 count as much as
 * the error of a good scheme does. */
static rk_cost error_and_size(rk_model *model)
{
    const int s = model->stages;
    rk_cost cost = {.is_norm = true};
    cost.terms =
        rk_model_residuals(&cost.count, model, model->b, model->order + 1, RK_RESIDUAL_BY_SYMMETRY);
    int capacity = cost.count;
    RK_RESERVE(cost.terms, capacity, cost.count + rk_entry_count(s));
    ulong inverse_weight = 10;
    for (int k = 2; k <= model->order + 1; k++)
        inverse_weight *= k < 5 ? (ulong)k : 4;
    const rk_node weight = rk_system_fraction(&model->system, 1, inverse_weight);
    for (int index = 0; index < rk_entry_count(s); index++) {
        const rk_node entry = rk_model_entry(model, index);
        if (entry != RK_NO_NODE && !rk_index_is_node(s, index) &&
            !rk_system_is_zero(&model->system, entry))
            cost.terms[cost.count++] = rk_system_mul(&model->system, weight, entry);
    }
    return cost;
}

static void add_guesses(rk_model *model, const rk_design *design)
{
    rk_assumptions_require(model, design->formulation->spec, design->set);
    rk_estimate_require(model, design->formulation, design->estimate);
}

void rk_design_init_model(rk_model *model, const rk_design *design)
{
    rk_model_init_copy(model, &design->formulation->model);
    add_guesses(model, design);
}

/* The trees up to that order go to the kernels. */
static rk_local_problem *compile(rk_local_goal goal, rk_model *model, int order)
{
    RK_SCOPED rk_node *first = rk_model_weights(model, model->b, order);
    RK_SCOPED rk_node *second =
        model->b_embedded ? rk_model_weights(model, model->b_embedded, order) : NULL;
    const rk_local_tableau tableau = {model->stages,  order,    model->order,
                                      model->a,       model->c, {model->b, model->b_embedded},
                                      {first, second}};
    goal.system = &model->system;
    goal.tableau = &tableau;
    return rk_local_problem_new(&goal);
}

/* Without a triangular structure, the assumptions and the quadrature conditions give the order.
 * They are few, however many trees there are. */
static rk_local_problem *compile_shortcut(const rk_design *design)
{
    const rk_spec *spec = design->formulation->spec;
    rk_spec low = *spec;
    low.order = 1;
    low.embedded_order = low.constraint_count = 0;
    low.cost.text = NULL;
    rk_formulation formulation;
    if (rk_is_triangular(spec) || design->set.row_order == 1 ||
        rk_formulation_init(&formulation, &low, NULL) != RK_OK)
        return NULL;
    rk_steering steering = {0};
    rk_model model;
    rk_model_init_copy(&model, &formulation.model);
    rk_assumptions_require(&model, spec, design->set);
    rk_require_quadrature(&model, spec->order);
    rk_steer(&steering, &model, &formulation, RK_ESTIMATE_ANY);
    rk_local_problem *problem = compile(
        (rk_local_goal){.groups = steering.groups, .group_count = steering.count}, &model, 1);
    rk_steering_clear(&steering);
    rk_model_clear(&model);
    rk_formulation_clear(&formulation);
    return problem;
}

static double estimate_size(const rk_formulation *formulation)
{
    const rk_user *user = &formulation->user;
    const double unit = (double)rk_error_unit(formulation->spec->embedded_order);
    double size = 1;
    for (const rk_limit *limit = user->limits; limit - user->limits < user->limit_count; limit++)
        if (limit->measure == RK_MEASURE_EMBEDDED_ERROR && !limit->is_variable &&
            rk_limit_side(limit) >= 0)
            size = fmin(size, unit / 5 *
                                  fmpq_get_d(rk_system_constant_value(&formulation->model.system,
                                                                      limit->value)));
    return size;
}

void rk_design_init(rk_design *design, const rk_formulation *formulation, rk_ranking ranking,
                    rk_assumptions set, rk_estimate estimate)
{
    rk_model model;
    rk_model_init_copy(&model, rk_formulation_whole(formulation));
    *design =
        (rk_design){formulation, set, estimate, .variable_count = model.system.variable_count};
    design->estimate_size = estimate_size(formulation);
    add_guesses(&model, design);
    const rk_cost cost = ranking == RK_RANK_TIDY      ? error_and_size(&model)
                         : ranking == RK_RANK_BY_COST ? rk_formulation_ranking(formulation, &model)
                                                      : (rk_cost){0};
    design->cost_is_norm = cost.is_norm;
    rk_steering steering = {0};
    rk_steer(&steering, &model, formulation, estimate);
    if (model.order >= ILL_CONDITIONED_ORDER)
        rk_require_quadrature(&model, model.order);
    const bool measured = formulation->user.named || estimate != RK_ESTIMATE_ANY;
    const int order =
        FLINT_MAX(model.order + (cost.is_norm || measured), model.embedded_order + 1 + measured);
    design->problem = compile((rk_local_goal){.cost_terms = cost.terms,
                                              .cost_count = cost.count,
                                              .cost_is_norm = cost.is_norm,
                                              .groups = steering.groups,
                                              .group_count = steering.count,
                                              .rescale_from = formulation->user_from,
                                              .rescale_to = formulation->user_to},
                              &model, order);
    design->shortcut = compile_shortcut(design);
    free(cost.terms);
    rk_steering_clear(&steering);
    rk_model_clear(&model);
}

void rk_design_init_plain(rk_design *design, const rk_formulation *formulation, rk_ranking ranking)
{
    rk_design_init(design, formulation, ranking, (rk_assumptions){.row_order = 1}, RK_ESTIMATE_ANY);
}

void rk_design_clear(rk_design *design)
{
    rk_local_problem_free(design->problem);
    rk_local_problem_free(design->shortcut);
    *design = (rk_design){0};
}

void rk_design_set_clearance(const rk_design *design, rk_local *local, rk_clearance clearance)
{
    static const double margins[] = {1e-2, 1e-5, 1e-11}, embedded_floors[] = {1, 1e-4, 1e-8};
    const bool wished = rk_estimate_has_floor(design->formulation, design->estimate);
    rk_local_set_margin(local, margins[clearance]);
    if (design->formulation->embedded_constraint >= 0)
        rk_local_set_floor(local, design->formulation->embedded_constraint,
                           embedded_floors[wished ? RK_CLEARANCE_WIDE : clearance]);
}

rk_local *rk_design_local(const rk_design *design, rk_clearance clearance, rk_watch *watch)
{
    rk_local *local = rk_local_new(design->problem);
    rk_design_set_clearance(design, local, clearance);
    rk_local_set_watch(local, watch);
    return local;
}

bool rk_has_strict_inequality(const rk_formulation *formulation)
{
    const rk_system *system = &rk_formulation_whole(formulation)->system;
    for (int k = 0; k < system->constraint_count; k++)
        if (!rk_requirement_allows(system->constraints[k].requirement, 0))
            return true;
    return rk_needs_a_stability(formulation->spec);
}

double rk_design_negligible_cost(const rk_design *design)
{
    const int order = design->formulation->model.order;
    return design->cost_is_norm ? fmin(ldexp(1e-3, -2 * order), 1e-3 / (double)rk_error_unit(order))
                                : -HUGE_VAL;
}
