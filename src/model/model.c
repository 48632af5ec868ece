#include "model/model.h"

#include "support/memory.h"
#include "tableau/tableau.h"
#include "trees/forest.h"

static rk_node *zeros(rk_system *system, int count)
{
    rk_node *nodes = RK_NEW(rk_node, count);
    for (int i = 0; i < count; i++)
        nodes[i] = rk_system_fraction(system, 0, 1);
    return nodes;
}

void rk_model_init(rk_model *model, int stages, bool embedded)
{
    *model = (rk_model){.stages = stages};
    rk_system_init(&model->system);
    model->a = zeros(&model->system, stages * stages);
    model->b = zeros(&model->system, stages);
    model->c = zeros(&model->system, stages);
    model->b_embedded = embedded ? zeros(&model->system, stages) : NULL;
}

void rk_model_init_copy(rk_model *copy, const rk_model *source)
{
    const int s = source->stages;
    *copy = *source;
    rk_system_init_copy(&copy->system, &source->system);
    copy->a = RK_CLONE(rk_node, source->a, s * s);
    copy->b = RK_CLONE(rk_node, source->b, s);
    copy->c = RK_CLONE(rk_node, source->c, s);
    copy->b_embedded = source->b_embedded ? RK_CLONE(rk_node, source->b_embedded, s) : NULL;
}

void rk_model_clear(rk_model *model)
{
    rk_system_clear(&model->system);
    free(model->a);
    free(model->b);
    free(model->c);
    free(model->b_embedded);
    *model = (rk_model){0};
}

/* Phi(t) for every tree of the forest, one after another. A 1 is written as c. */
static rk_node *stage_vectors(rk_model *model, const rk_forest *forest)
{
    rk_system *system = &model->system;
    const int s = model->stages;
    rk_node *phi = RK_NEW(rk_node, forest->count * s);
    RK_SCOPED rk_node *a_phi = RK_NEW(rk_node, forest->count * s);
    for (int t = 0; t < forest->count; t++) {
        const rk_tree *tree = &forest->trees[t];
        for (int i = 0; i < s; i++)
            phi[t * s + i] = t == 0 ? rk_system_fraction(system, 1, 1)
                                    : rk_system_mul(system, phi[tree->stem * s + i],
                                                    a_phi[tree->branch * s + i]);
        for (int i = 0; i < s && tree->order < forest->max_order; i++)
            a_phi[t * s + i] =
                t == 0 ? model->c[i] : rk_system_dot(system, &model->a[i * s], &phi[t * s], s);
    }
    return phi;
}

static rk_node residual(rk_model *model, const rk_node *weights, const rk_node *phi,
                        const rk_tree *tree)
{
    rk_system *system = &model->system;
    const rk_node weight = rk_system_dot(system, weights, phi, model->stages);
    return rk_system_sub(system, weight, rk_system_fraction(system, 1, tree->density));
}

static void require_conditions(rk_model *model, const rk_node *weights, int order)
{
    rk_forest forest;
    rk_forest_init(&forest, order);
    RK_SCOPED rk_node *phi = stage_vectors(model, &forest);
    for (int t = 0; t < forest.count; t++)
        rk_system_require(&model->system,
                          residual(model, weights, &phi[t * model->stages], &forest.trees[t]),
                          RK_IS_ZERO);
    rk_forest_clear(&forest);
}

void rk_model_require_order(rk_model *model, int order, int embedded_order)
{
    rk_system *system = &model->system;
    const int s = model->stages;
    for (int i = 0; i < s; i++) {
        rk_node sum = model->a[i * s];
        for (int j = 1; j < s; j++)
            sum = rk_system_add(system, sum, model->a[i * s + j]);
        rk_system_require(system, rk_system_sub(system, sum, model->c[i]), RK_IS_ZERO);
    }
    model->order = order;
    model->embedded_order = embedded_order;
    if (order > 0)
        require_conditions(model, model->b, order);
    model->conditions_end = system->constraint_count;
    if (embedded_order > 0)
        require_conditions(model, model->b_embedded, embedded_order);
}

rk_node *rk_model_residuals(int *count, rk_model *model, const rk_node *weights, int order,
                            rk_residual_scale scale)
{
    rk_forest forest;
    rk_forest_init(&forest, order);
    RK_SCOPED rk_node *phi = stage_vectors(model, &forest);
    *count = forest.count - forest.first[order];
    rk_node *nodes = RK_NEW(rk_node, *count);
    for (int k = 0, t = forest.first[order]; k < *count; k++, t++) {
        const rk_tree *tree = &forest.trees[t];
        const uint64_t divisor = scale == RK_RESIDUAL_BY_SYMMETRY ? tree->symmetry : 1;
        const rk_node plain = residual(model, weights, &phi[t * model->stages], tree);
        const slong factor = scale == RK_RESIDUAL_RELATIVE ? (slong)tree->density : 1;
        nodes[k] = rk_system_mul(&model->system, plain,
                                 rk_system_fraction(&model->system, factor, divisor));
    }
    rk_forest_clear(&forest);
    return nodes;
}

rk_node rk_model_squared_norm(rk_model *model, const rk_node *weights, const rk_node *less,
                              int order, rk_residual_scale scale)
{
    int count;
    RK_SCOPED rk_node *terms = rk_model_residuals(&count, model, weights, order, scale);
    RK_SCOPED rk_node *others = less ? rk_model_residuals(&count, model, less, order, scale) : NULL;
    for (int k = 0; others && k < count; k++)
        terms[k] = rk_system_sub(&model->system, terms[k], others[k]);
    return rk_system_dot(&model->system, terms, terms, count);
}

rk_node *rk_model_weights(rk_model *model, const rk_node *weights, int order)
{
    rk_forest forest;
    rk_forest_init(&forest, order);
    RK_SCOPED rk_node *phi = stage_vectors(model, &forest);
    rk_node *nodes = RK_NEW(rk_node, forest.count);
    for (int t = 0; t < forest.count; t++)
        nodes[t] = rk_system_dot(&model->system, weights, &phi[t * model->stages], model->stages);
    rk_forest_clear(&forest);
    return nodes;
}

rk_node rk_model_entry(const rk_model *model, int index)
{
    const int s = model->stages;
    if (index < rk_index_b(s, 0))
        return model->a[index];
    if (index < rk_index_c(s, 0))
        return model->b[index % s];
    if (index < rk_index_embedded(s, 0))
        return model->c[index % s];
    return model->b_embedded ? model->b_embedded[index % s] : RK_NO_NODE;
}

/* Equal terms share a node, so requiring the order again names the same nodes. */
bool *rk_model_order_conditions(const rk_model *model)
{
    bool *marks = RK_NEW(bool, model->system.term_count);
    rk_model again;
    rk_model_init_copy(&again, model);
    again.system.constraint_count = 0;
    rk_model_require_order(&again, model->order, model->embedded_order);
    for (int k = 0; k < again.system.constraint_count; k++)
        if (again.system.constraints[k].node < model->system.term_count)
            marks[again.system.constraints[k].node] = true;
    rk_model_clear(&again);
    return marks;
}
