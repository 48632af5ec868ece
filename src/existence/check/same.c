/* Whether two proved points are one scheme (Theorem E6). */
#include "existence/check/proof.h"

#include "support/memory.h"

enum { MAX_TRIALS = 100000 };

typedef struct {
    const rk_model *model;
    const rk_proof *proofs[2];
    mpfi_ptr entries[2];
    int *from; /* stage i of the first scheme against stage from[i] of the second */
    bool *used;
    int trials;
    rk_answer answer;
} matching;

static int renumbered(int stages, const int *from, int index)
{
    const int row = index / stages;
    return (row < stages ? from[row] : row) * stages + from[index % stages];
}

static bool overlap(const matching *state, int index)
{
    mpfi_srcptr x = state->entries[0] + index;
    mpfi_srcptr y = state->entries[1] + renumbered(state->model->stages, state->from, index);
    return !mpfr_less_p(&x->right, &y->left) && !mpfr_less_p(&y->right, &x->left);
}

/* Whether stage i may match, given those before it. */
static bool may_match(const matching *state, int i)
{
    const int s = state->model->stages;
    for (int j = 0; j <= i; j++)
        if (!overlap(state, rk_index_a(s, i, j)) || !overlap(state, rk_index_a(s, j, i)))
            return false;
    return overlap(state, rk_index_b(s, i)) && overlap(state, rk_index_c(s, i)) &&
           overlap(state, rk_index_embedded(s, i));
}

/* The sign of x - y at the proved point, where y is a node, or else the rational. */
static int compare_nodes(const rk_proof *proof, rk_model *model, rk_node x, rk_node y,
                         const fmpq_poly_t rational)
{
    RK_FMPQ(value);
    if (y == RK_NO_NODE) {
        fmpq_poly_get_coeff_fmpq(value, rational, 0);
        y = rk_system_constant(&model->system, value);
    }
    return rk_proof_sign(proof, model, rk_system_sub(&model->system, x, y));
}

/* As it stands, or with its two sides exchanged. */
static bool is_equation(rk_system *system, rk_node node)
{
    const rk_term term = system->terms[node];
    const rk_node opposite =
        term.kind == RK_TERM_SUB ? rk_system_sub(system, term.right, term.left) : node;
    for (int k = 0; k < system->constraint_count; k++)
        if (system->constraints[k].requirement == RK_IS_ZERO &&
            (system->constraints[k].node == node || system->constraints[k].node == opposite))
            return true;
    return false;
}

/* Sets moved[v] to the node whose value variable v takes once the stages are renumbered, and
 * returns whether that is proved to give another solution of the model. Renumbering keeps the order
 * conditions; the structure and every other equation are checked. */
static bool renumbering_solves(rk_node *moved, const rk_proof *proof, rk_model *model,
                               const rk_model *original, const int *from)
{
    const rk_system *system = &original->system;
    bool identity = true, solves = true;
    for (int i = 0; i < model->stages; i++)
        identity &= from[i] == i;
    for (int v = 0; v < system->variable_count; v++)
        moved[v] = identity ? system->variables[v].node : RK_NO_NODE;
    if (identity)
        return true;
    for (int index = 0; solves && index < rk_entry_count(model->stages); index++) {
        const rk_node entry = rk_model_entry(model, index);
        if (entry == RK_NO_NODE)
            continue;
        const rk_node source = rk_model_entry(model, renumbered(model->stages, from, index));
        const int v = rk_system_variable_index(system, entry);
        if (v >= 0 && moved[v] == RK_NO_NODE)
            moved[v] = source;
        solves = compare_nodes(proof, model, source, v >= 0 ? moved[v] : entry, NULL) == 0;
    }
    for (int v = 0; v < system->variable_count; v++)
        solves = solves && moved[v] != RK_NO_NODE;
    RK_SCOPED bool *is_order_condition = rk_model_order_conditions(original);
    for (int k = 0; solves && k < system->constraint_count; k++) {
        rk_node node = system->constraints[k].node;
        if (system->constraints[k].requirement != RK_IS_ZERO || is_order_condition[node])
            continue;
        rk_system_copy_nodes(&node, 1, &model->system, system, moved);
        solves = is_equation(&model->system, node) || rk_proof_sign(proof, model, node) == 0;
    }
    return solves;
}

static bool is_within_isolation(mpfi_srcptr value, const rk_proof *proof, const rk_model *model,
                                rk_node node)
{
    RK_MPFI(distance, mpfi_get_prec(value));
    rk_proof_enclose(distance, proof, model, node);
    mpfi_sub(distance, distance, value);
    mpfi_abs(distance, distance);
    return !mpfi_nan_p(distance) && mpfr_cmp_si_2exp(&distance->right, 1, -RK_ISOLATION_BITS) < 0;
}

/* The Krawczyk point is the only solution nearby that has its rationals and its ties. */
static bool is_that_point(const rk_proof *isolated, const rk_proof *other, const rk_model *model,
                          const int *from)
{
    if (isolated->route != RK_ROUTE_KRAWCZYK || !isolated->definition->plain)
        return false;
    rk_model copy;
    rk_model_init_copy(&copy, model);
    RK_SCOPED rk_node *moved = RK_NEW(rk_node, isolated->value_count);
    bool same = renumbering_solves(moved, other, &copy, model, from);
    for (int v = 0; same && v < isolated->value_count; v++) {
        const int equal = isolated->definition->equals[v];
        same = is_within_isolation(isolated->values + v, other, &copy, moved[v]) &&
               compare_nodes(other, &copy, moved[v],
                             equal == RK_IS_RATIONAL ? RK_NO_NODE : moved[equal],
                             isolated->definition->elements + v) == 0;
    }
    rk_model_clear(&copy);
    return same;
}

static rk_answer compare_exactly(const matching *state)
{
    const rk_tableau *first = state->proofs[0]->tableau;
    rk_tableau *second = rk_tableau_copy(state->proofs[1]->tableau);
    rk_tableau_permute(second, state->from);
    const bool equal = rk_tableau_equal(first, second);
    const bool decided = rk_tableau_has_values(first) && rk_tableau_has_values(second);
    rk_tableau_free(second);
    return equal ? RK_ANSWER_YES : decided ? RK_ANSWER_NO : RK_ANSWER_UNKNOWN;
}

static rk_answer compare_matched(const matching *state)
{
    const rk_proof *first = state->proofs[0], *second = state->proofs[1];
    if (first->route != RK_ROUTE_KRAWCZYK && second->route != RK_ROUTE_KRAWCZYK)
        return compare_exactly(state);
    RK_SCOPED int *back = RK_NEW(int, state->model->stages);
    for (int i = 0; i < state->model->stages; i++)
        back[state->from[i]] = i;
    const bool same = is_that_point(first, second, state->model, state->from) ||
                      is_that_point(second, first, state->model, back);
    return same ? RK_ANSWER_YES : RK_ANSWER_UNKNOWN;
}

static void match_from(matching *state, int i)
{
    if (i == state->model->stages) {
        const rk_answer answer = compare_matched(state);
        state->answer = answer == RK_ANSWER_NO ? state->answer : answer;
        state->trials += MAX_TRIALS / 100;
        return;
    }
    for (int j = 0; j < state->model->stages && state->answer != RK_ANSWER_YES; j++) {
        if (++state->trials > MAX_TRIALS) {
            state->answer = RK_ANSWER_UNKNOWN;
            return;
        }
        state->from[i] = j;
        if (state->used[j] || !may_match(state, i))
            continue;
        state->used[j] = true;
        match_from(state, i + 1);
        state->used[j] = false;
    }
}

static mpfi_ptr enclose_entries(const rk_proof *proof, const rk_model *model)
{
    const int count = rk_entry_count(model->stages);
    mpfi_ptr entries =
        rk_mpfi_vector_new(count, proof->value_count ? mpfi_get_prec(proof->values) : DBL_MANT_DIG);
    for (int index = 0; index < count; index++) {
        const rk_node node = rk_model_entry(model, index);
        if (node != RK_NO_NODE)
            rk_proof_enclose(entries + index, proof, model, node);
    }
    return entries;
}

rk_answer rk_proof_same_scheme(const rk_proof *first, const rk_proof *second, const rk_model *model)
{
    if (first->route == RK_ROUTE_NONE || second->route == RK_ROUTE_NONE)
        return RK_ANSWER_UNKNOWN;
    matching state = {.model = model,
                      .proofs = {first, second},
                      .entries = {enclose_entries(first, model), enclose_entries(second, model)},
                      .from = RK_NEW(int, model->stages),
                      .used = RK_NEW(bool, model->stages),
                      .answer = RK_ANSWER_NO};
    match_from(&state, 0);
    for (int k = 0; k < 2; k++)
        rk_mpfi_vector_free(state.entries[k], rk_entry_count(model->stages));
    free(state.from);
    free(state.used);
    return state.answer;
}
