/* Cuts a system's graph at the elementary weights. */
#include "local/weights.h"

#include "support/memory.h"

enum { UNNUMBERED = -1 };

static void place_entries(rk_weight_plan *plan, const rk_system *system,
                          const rk_local_tableau *tableau)
{
    const int s = plan->stages = tableau->stages;
    plan->stride = rk_padded(s + 2);
    plan->constants = RK_NEW(double, (s + 3) * plan->stride);
    plan->entries = RK_NEW(rk_weight_entry, (s + 3) * s);
    for (int i = 0; i < s + 3; i++) {
        const rk_node *row = i < s       ? &tableau->a[i * s]
                             : i < s + 2 ? tableau->rows[i - s]
                                         : tableau->c;
        for (int j = 0; row && j < s; j++) {
            const int variable = rk_system_variable_index(system, row[j]);
            if (variable >= 0 && i == s + 1) {
                plan->second_from = plan->second_end > 0 ? plan->second_from : variable;
                plan->second_end = variable + 1;
            }
            if (variable >= 0)
                plan->entries[plan->entry_count++] = (rk_weight_entry){variable, i, j};
            else
                plan->constants[i * plan->stride + j] =
                    rk_fmpq_get_double(rk_system_constant_value(system, row[j]));
        }
    }
}

static void number_inputs(rk_weight_plan *plan, rk_system *cut, const rk_local_tableau *tableau,
                          const rk_node *nodes, int count)
{
    RK_SCOPED bool *needed = RK_NEW(bool, cut->term_count);
    for (int k = 0; k < count; k++)
        rk_system_mark(needed, cut, nodes[k]);
    for (int t = 0; t < plan->forest.count; t++)
        for (int row = 0; row < 2 && tableau->rows[row]; row++) {
            const rk_node node = tableau->weights[row][t];
            if (!needed[node] || cut->terms[node].left != UNNUMBERED)
                continue;
            cut->terms[node].left = cut->variable_count++;
            plan->inputs[plan->input_count++] = (rk_weight_input){t, row};
            plan->tree_count = FLINT_MAX(plan->tree_count, t + 1);
        }
}

void rk_weight_plan_init(rk_weight_plan *plan, rk_tape *tape, const rk_system *system,
                         const rk_local_tableau *tableau, const rk_node *nodes, int count,
                         int leading)
{
    *plan = (rk_weight_plan){0};
    rk_system cut = *system; /* a view, with terms of its own */
    RK_SCOPED rk_term *terms = cut.terms = RK_CLONE(rk_term, system->terms, system->term_count);
    if (tableau) {
        rk_forest_init(&plan->forest, tableau->order);
        plan->inputs = RK_NEW(rk_weight_input, 2 * plan->forest.count);
        place_entries(plan, system, tableau);
        for (int row = 0; row < 2 && tableau->rows[row]; row++)
            for (int t = 0; t < plan->forest.count; t++)
                if (!rk_term_is_leaf(&terms[tableau->weights[row][t]]))
                    terms[tableau->weights[row][t]] = (rk_term){RK_TERM_VARIABLE, UNNUMBERED, 0};
        number_inputs(plan, &cut, tableau, nodes, leading);
        plan->leading_inputs = plan->input_count;
        plan->leading_trees = plan->tree_count;
        number_inputs(plan, &cut, tableau, nodes, count);
    }
    rk_tape_init_nodes(tape, &cut, nodes, count, leading);
}

void rk_weight_plan_clear(rk_weight_plan *plan)
{
    rk_forest_clear(&plan->forest);
    free(plan->constants);
    free(plan->entries);
    free(plan->inputs);
}
