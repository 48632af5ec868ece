#include "local/weights.h"

/* A tree's own reverse pass is cheaper than one over the whole graph, up to about this many. */
enum { FEW_INPUTS = 4 };

static double *vectors(rk_arena *arena, const rk_weight_plan *plan, int count)
{
    return rk_arena_keep(arena,
                         rk_alloc_aligned((size_t)count * (size_t)plan->stride, sizeof(double)));
}

static rk_tree_numbers numbers(rk_arena *arena, const rk_weight_plan *plan)
{
    return (rk_tree_numbers){
        vectors(arena, plan, plan->stages + 3), vectors(arena, plan, plan->stages),
        vectors(arena, plan, plan->tree_count), vectors(arena, plan, plan->tree_count)};
}

void rk_weights_init(rk_weights *weights, rk_arena *arena, const rk_weight_plan *plan)
{
    *weights = (rk_weights){.plan = plan, .kernels = rk_tree_kernels_for(rk_isa_best())};
    if (plan->input_count == 0)
        return;
    const int s = plan->stages, stride = plan->stride;
    weights->state = (rk_tree_state){s,
                                     stride,
                                     plan->forest.trees,
                                     numbers(arena, plan),
                                     numbers(arena, plan),
                                     numbers(arena, plan),
                                     numbers(arena, plan)};
    const rk_tree_numbers *values = &weights->state.values;
    memcpy(values->rows, plan->constants, (size_t)((s + 3) * stride) * sizeof(double));
    for (int j = 0; j < s; j++) {
        values->phi[j] = 1;
        for (int i = 0; i < s + 2; i++)
            values->columns[j * stride + i] = plan->constants[i * stride + j];
    }
}

static void scatter(const rk_tree_numbers *to, const rk_weight_plan *plan, const double *point)
{
    for (int k = 0; k < plan->entry_count; k++) {
        const rk_weight_entry entry = plan->entries[k];
        to->rows[entry.row * plan->stride + entry.column] = point[entry.variable];
        if (entry.row < plan->stages + 2)
            to->columns[entry.column * plan->stride + entry.row] = point[entry.variable];
    }
}

/* Leaves the entries' adjoints zero. */
static void gather(double *gradient, const rk_weight_plan *plan, const rk_tree_numbers *from)
{
    for (int k = 0; k < plan->entry_count; k++) {
        const rk_weight_entry entry = plan->entries[k];
        gradient[entry.variable] += from->rows[entry.row * plan->stride + entry.column];
    }
    memset(from->rows, 0, (size_t)((plan->stages + 3) * plan->stride) * sizeof(double));
}

static double *place_of(const rk_tree_numbers *of, const rk_weight_plan *plan, int input)
{
    return &of->k_phi[plan->inputs[input].tree * plan->stride + plan->stages +
                      plan->inputs[input].row];
}

static void read_inputs(double *inputs, const rk_tree_numbers *of, const rk_weight_plan *plan,
                        int from, int end)
{
    for (int k = from; k < end; k++)
        inputs[k] = *place_of(of, plan, k);
}

void rk_weights_evaluate(double *inputs, rk_weights *weights, const double *point)
{
    const rk_weight_plan *plan = weights->plan;
    if (plan->input_count == 0)
        return;
    scatter(&weights->state.values, plan, point);
    weights->kernels->evaluate(&weights->state, 0, plan->leading_trees);
    read_inputs(inputs, &weights->state.values, plan, 0, plan->leading_inputs);
}

void rk_weights_evaluate_rest(double *inputs, rk_weights *weights)
{
    const rk_weight_plan *plan = weights->plan;
    if (plan->input_count == 0)
        return;
    weights->kernels->evaluate(&weights->state, plan->leading_trees, plan->tree_count);
    read_inputs(inputs, &weights->state.values, plan, plan->leading_inputs, plan->input_count);
}

static void clear_trees(const rk_tree_numbers *of, const rk_weight_plan *plan, int end)
{
    memset(of->phi, 0, (size_t)(end * plan->stride) * sizeof(double));
    memset(of->k_phi, 0, (size_t)(end * plan->stride) * sizeof(double));
}

void rk_weights_add_gradient(double *gradient, rk_weights *weights, double *adjoints,
                             const int *list, int count)
{
    const rk_weight_plan *plan = weights->plan;
    const rk_tree_numbers *bar = &weights->state.adjoints;
    int end = 0;
    for (int k = 0; count > FEW_INPUTS && k < count; k++)
        end = FLINT_MAX(end, plan->inputs[list[k]].tree + 1);
    clear_trees(bar, plan, end);
    for (int k = 0; k < count; k++) {
        const rk_weight_input input = plan->inputs[list[k]];
        if (end > 0)
            *place_of(bar, plan, list[k]) = adjoints[list[k]];
        else
            weights->kernels->pass_back_one(&weights->state, input.tree, input.row,
                                            adjoints[list[k]]);
        adjoints[list[k]] = 0;
    }
    if (end > 0)
        weights->kernels->pass_back(&weights->state, end);
    gather(gradient, plan, bar);
}

static void seed(const rk_tree_numbers *of, const rk_weight_plan *plan, const double *seeds)
{
    clear_trees(of, plan, plan->tree_count);
    for (int k = 0; k < plan->input_count; k++)
        *place_of(of, plan, k) = seeds[k];
}

void rk_weights_pass_back(double *gradient, rk_weights *weights, const double *adjoints)
{
    const rk_weight_plan *plan = weights->plan;
    if (plan->input_count == 0)
        return;
    seed(&weights->state.adjoints, plan, adjoints);
    weights->kernels->pass_back(&weights->state, plan->tree_count);
    gather(gradient, plan, &weights->state.adjoints);
}

void rk_weights_find_slopes(double *slopes, rk_weights *weights, const double *direction)
{
    const rk_weight_plan *plan = weights->plan;
    if (plan->input_count == 0)
        return;
    scatter(&weights->state.slopes, plan, direction);
    weights->kernels->find_slopes(&weights->state, plan->tree_count);
    read_inputs(slopes, &weights->state.slopes, plan, 0, plan->input_count);
}

void rk_weights_pass_back_slopes(double *product, rk_weights *weights, const double *changes)
{
    const rk_weight_plan *plan = weights->plan;
    if (plan->input_count == 0)
        return;
    seed(&weights->state.adjoint_slopes, plan, changes);
    weights->kernels->pass_back_slopes(&weights->state, plan->tree_count);
    gather(product, plan, &weights->state.adjoint_slopes);
}
