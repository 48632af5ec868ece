/* The collocation route, which needs no field that holds all the entries (Theorem E2). */
#include "existence/check/routes.h"

#include "analysis/node_polynomial.h"
#include "existence/check/liouville.h"
#include "support/memory.h"

/* The model's zeros and shared variables, and each equation that is not an order condition. */
static bool meets_the_rest(rk_collocation_signs *signs, const rk_model *model, rk_watch *watch)
{
    rk_system *system = &signs->system;
    const int entries = system->variable_count;
    RK_SCOPED rk_node *nodes = RK_NEW(rk_node, entries + model->system.constraint_count);
    RK_SCOPED bool *is_order_condition = rk_model_order_conditions(model);
    int count = 0;
    for (; count < entries; count++)
        nodes[count] = rk_model_entry(model, count);
    for (int k = 0; k < model->system.constraint_count; k++) {
        const rk_constraint constraint = model->system.constraints[k];
        if (constraint.requirement == RK_IS_ZERO && !is_order_condition[constraint.node])
            nodes[count++] = constraint.node;
    }
    rk_system_copy_nodes(nodes, count, system, &model->system, signs->images);
    bool holds = true;
    for (int k = 0; holds && k < count; k++) {
        const rk_node node =
            k < entries ? rk_system_sub(system, nodes[k], system->variables[k].node) : nodes[k];
        holds = rk_system_is_zero(system, node) ||
                (!rk_watch_expired(watch) && rk_collocation_sign(signs, node) == 0);
    }
    return holds;
}

static bool is_permutation(const int *rank, int count)
{
    bool distinct = true;
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++)
            distinct &= rank[i] >= 0 && rank[i] < count && (j == i || rank[j] != rank[i]);
    return distinct;
}

static void record(rk_proof *proof, rk_tableau *tableau, const rk_collocation_signs *signs,
                   mpfr_prec_t precision)
{
    RK_MPFI_VECTOR(entries, rk_entry_count(tableau->stages), precision);
    rk_tableau_enclose(entries, tableau);
    proof->tableau = tableau;
    proof->definition = rk_definition_new(proof->value_count);
    proof->values = rk_mpfi_vector_new(proof->value_count, precision);
    for (int v = 0; v < proof->value_count; v++)
        mpfi_set(proof->values + v,
                 entries + rk_system_variable_index(&signs->system, signs->images[v]));
}

bool rk_check_collocation(rk_proof *proof, const rk_model *model, const fmpz_poly_t nodes,
                          const int *rank, const rk_proof_options *options)
{
    if (model->b_embedded || fmpz_poly_degree(nodes) != model->stages ||
        !is_permutation(rank, model->stages) || rk_collocation_order(nodes) < model->order)
        return false;
    rk_tableau *tableau = rk_tableau_new_collocation(nodes);
    if (!tableau)
        return false;
    rk_tableau_permute(tableau, rank);
    rk_collocation_signs signs;
    const bool proved = rk_collocation_signs_init(&signs, tableau, model) &&
                        meets_the_rest(&signs, model, options->watch);
    if (proved)
        record(proof, tableau, &signs, rk_proof_precision(options));
    rk_collocation_signs_clear(&signs);
    if (proved)
        rk_proof_conclude(proof, model, RK_ROUTE_COLLOCATION);
    else
        rk_tableau_free(tableau);
    return proved;
}
