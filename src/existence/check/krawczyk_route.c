/* The Krawczyk route: a square system that has a solution, and that implies all the equations
 * (Theorem E4). */
#include "existence/check/routes.h"

#include "existence/check/implication.h"
#include "interval/krawczyk.h"
#include "linalg/qr.h"

enum { JACOBIAN_BITS = 96 };

static const double INDEPENDENT = 1e-11;

/* Why a node vanishes, in the order in which they are taken into the square system. */
typedef enum { EQUATION, ACTIVE_INEQUALITY, COINCIDENCE, RELATION, REASONS } reason;

typedef struct {
    rk_node node;
    reason why;
    int origin; /* the model's node, or for a coincidence its variable */
    bool taken;
} candidate;

typedef struct {
    rk_arena arena;
    const rk_model *model;
    const rk_krawczyk_guess *guess;
    rk_definition *definition;
    /* With `substituted`, the rationals and ties of the definition are put into the equations.
     * Otherwise they are candidates, and those that are not taken leave the definition. */
    bool substituted;
    rk_system system;
    rk_node *images;
    mpfi_ptr centre; /* for the variables of `system` */
    candidate *candidates;
    int count, capacity;
} square;

static void add_candidate(square *state, rk_node node, reason why, int origin)
{
    RK_RESERVE(state->candidates, state->capacity, state->count + 1);
    state->candidates[state->count++] = (candidate){node, why, origin, false};
}

/* What the definition says that the variable is; RK_NO_NODE where it says nothing. */
static rk_node coincidence(square *state, int v)
{
    const int equal = state->definition->equals[v];
    if (equal != RK_IS_RATIONAL)
        return equal == v ? RK_NO_NODE : state->images[equal];
    return rk_system_constant(&state->system, state->guess->rationals + v);
}

static void declare_variables(square *state)
{
    const int count = state->model->system.variable_count;
    state->images = RK_OWNED(state, rk_node, count);
    state->centre = rk_mpfi_vector_new(count, state->guess->accuracy + RK_KRAWCZYK_SPARE_BITS);
    for (int v = 0; v < count; v++) {
        state->images[v] = state->substituted ? coincidence(state, v) : RK_NO_NODE;
        if (state->images[v] != RK_NO_NODE)
            continue;
        mpfi_ptr centre = state->centre + state->system.variable_count;
        mpfr_set(&centre->left, state->guess->point + v, MPFR_RNDN);
        mpfi_set_fr(centre, &centre->left);
        state->images[v] = rk_system_variable(&state->system, "", NULL, NULL);
    }
}

static bool seems_zero(const square *state, rk_node node)
{
    RK_MPFI(value, state->guess->accuracy);
    rk_system_enclose(value, &state->system, &node, 1, state->centre);
    return !mpfr_regular_p(&value->left) ||
           mpfr_get_exp(&value->left) < -state->guess->accuracy / 2;
}

static void list_candidates(square *state)
{
    const rk_system *source = &state->model->system;
    rk_node *nodes = rk_system_constraint_nodes(source);
    rk_system_copy_nodes(nodes, source->constraint_count, &state->system, source, state->images);
    for (int k = 0; k < source->constraint_count; k++)
        if (source->constraints[k].requirement == RK_IS_ZERO)
            add_candidate(state, nodes[k], EQUATION, source->constraints[k].node);
    for (int k = 0; k < source->constraint_count; k++)
        if (source->constraints[k].requirement == RK_IS_NON_NEGATIVE && seems_zero(state, nodes[k]))
            add_candidate(state, nodes[k], ACTIVE_INEQUALITY, source->constraints[k].node);
    free(nodes);
    for (int v = 0; !state->substituted && v < source->variable_count; v++)
        if (state->definition->equals[v] != v)
            add_candidate(state,
                          rk_system_sub(&state->system, state->images[v], coincidence(state, v)),
                          COINCIDENCE, v);
    const rk_krawczyk_guess *guess = state->guess;
    nodes = RK_CLONE(rk_node, guess->relations, guess->relation_count);
    rk_system_copy_nodes(nodes, guess->relation_count, &state->system, guess->system,
                         state->images);
    for (int k = 0; k < guess->relation_count; k++)
        add_candidate(state, nodes[k], RELATION, 0);
    free(nodes);
}

/* Each candidate's gradient over the ball of radius 2^(1 - RK_ISOLATION_BITS) around the centre;
 * NULL where the watch expires. */
static rk_interval *enclose_gradients(const square *state, rk_watch *watch)
{
    const int n = state->system.variable_count, size = state->count * n;
    RK_MPFI_VECTOR(box, n, 2 * JACOBIAN_BITS);
    RK_MPFI_VECTOR(jacobian, size, JACOBIAN_BITS);
    for (int k = 0; k < n; k++) {
        mpfi_interv_si(box + k, -2, 2);
        mpfi_div_2ui(box + k, box + k, RK_ISOLATION_BITS);
        mpfi_add(box + k, box + k, state->centre + k);
    }
    RK_SCOPED rk_node *nodes = RK_NEW(rk_node, state->count);
    for (int i = 0; i < state->count; i++)
        nodes[i] = state->candidates[i].node;
    rk_tape tape;
    rk_tape_init_nodes(&tape, &state->system, nodes, state->count, state->count);
    rk_interval *gradients = NULL;
    if (rk_tape_enclose_jacobian(jacobian, &tape, state->count, box, watch)) {
        gradients = RK_NEW(rk_interval, size);
        for (int k = 0; k < size; k++)
            gradients[k] = rk_mpfi_get_interval(jacobian + k);
    }
    rk_tape_clear(&tape);
    return gradients;
}

/* Takes as many independent candidates as there are variables, and lists them; or returns NULL. */
static const int *take_square(square *state, const rk_interval *gradients)
{
    const int n = state->system.variable_count;
    rk_qr span;
    rk_qr_init(&span, &state->arena, state->count, n);
    for (int k = 0; k < state->count * n; k++)
        span.vectors[k] = rk_interval_mid(gradients[k]);
    for (int why = EQUATION, first = 0, end = 0; why < REASONS; why++, first = end) {
        while (end < state->count && state->candidates[end].why == (reason)why)
            end++;
        rk_qr_take_largest(&span, first, end, why == EQUATION ? INDEPENDENT : sqrt(INDEPENDENT));
    }
    rk_qr_take_largest(&span, 0, state->count, INDEPENDENT);
    for (int k = 0; k < span.rank; k++)
        state->candidates[span.taken[k]].taken = true;
    return span.rank == n ? span.taken : NULL;
}

/* Whether the taken candidates imply those of this reason; with `only` not -1, just that one. */
static bool implies(const square *state, reason why, int only, rk_watch *watch)
{
    RK_SCOPED rk_node *taken = RK_NEW(rk_node, state->count),
                      *others = RK_NEW(rk_node, state->count);
    RK_SCOPED bool *vanishes = RK_NEW(bool, state->system.term_count);
    int count = 0, other_count = 0;
    for (int i = 0; i < state->count; i++)
        if (state->candidates[i].taken)
            vanishes[taken[count++] = state->candidates[i].node] = true;
    for (int i = 0; i < state->count; i++) {
        const rk_node node = state->candidates[i].node;
        if (state->candidates[i].why == why && (only < 0 || only == i) && !vanishes[node] &&
            !rk_system_is_zero(&state->system, node))
            others[other_count++] = node;
    }
    return rk_equations_imply(&state->system, taken, count, others, other_count, watch);
}

/* Sets the radius to an upper bound on 2 |Y F(centre)|. */
static void bound_radius(mpfr_ptr radius, const square *state, const double *inverse,
                         const int *rows)
{
    const int n = state->system.variable_count;
    RK_SCOPED rk_node *nodes = RK_NEW(rk_node, n);
    for (int k = 0; k < n; k++)
        nodes[k] = state->candidates[rows[k]].node;
    RK_MPFI_VECTOR(values, n + 2, state->guess->accuracy + RK_KRAWCZYK_SPARE_BITS);
    mpfi_ptr sum = values + n, product = values + n + 1;
    rk_system_enclose(values, &state->system, nodes, n, state->centre);
    mpfr_set_zero(radius, 1);
    for (int i = 0; i < n; i++) {
        mpfi_set_si(sum, 0);
        for (int k = 0; k < n; k++) {
            mpfi_mul_d(product, values + k, inverse[i * n + k]);
            mpfi_add(sum, sum, product);
        }
        mpfi_abs(sum, sum);
        if (mpfi_nan_p(sum))
            mpfr_set_inf(radius, 1);
        mpfr_max(radius, radius, &sum->right, MPFR_RNDU);
    }
    mpfr_mul_2ui(radius, radius, 1, MPFR_RNDU);
}

/* The hypotheses of Theorem E4. The radius is below half that of the ball. */
static bool passes_test(mpfr_ptr radius, const square *state, const rk_interval *gradients,
                        const int *rows, mpfr_prec_t precision)
{
    const int n = state->system.variable_count;
    RK_SCOPED double *inverse = RK_NEW(double, n *n);
    bool passes = rk_krawczyk_contraction(inverse, gradients, rows, n) <= 0.5;
    if (passes) {
        bound_radius(radius, state, inverse, rows);
        passes = mpfr_cmp_si_2exp(radius, 1, -FLINT_MAX(precision, RK_ISOLATION_BITS)) < 0;
    }
    return passes;
}

/* Keeps in the definition only what is proved. */
static void settle_definition(square *state, rk_watch *watch)
{
    rk_definition *definition = state->definition;
    definition->zeros = RK_NEW(rk_node, state->count);
    definition->plain = true;
    for (int i = 0; i < state->count; i++) {
        const candidate item = state->candidates[i];
        if (item.why == EQUATION ||
            (item.why == ACTIVE_INEQUALITY && implies(state, item.why, i, watch)))
            definition->zeros[definition->zero_count++] = item.origin;
        if (item.why == COINCIDENCE && !implies(state, item.why, i, watch))
            definition->equals[item.origin] = item.origin;
        if (item.taken && (item.why == ACTIVE_INEQUALITY || item.why == RELATION))
            definition->plain = false;
    }
}

static void record(rk_proof *proof, square *state, mpfr_srcptr radius,
                   const rk_proof_options *options)
{
    settle_definition(state, options->watch);
    proof->definition = state->definition;
    proof->values = rk_mpfi_vector_new(proof->value_count, rk_proof_precision(options));
    for (int v = 0; v < proof->value_count; v++) {
        const int equal = state->definition->equals[v];
        const rk_node image = equal == v ? state->images[v] : coincidence(state, v);
        const int index = rk_system_variable_index(&state->system, image);
        if (index < 0) {
            rk_mpfi_set_fmpq(proof->values + v, rk_system_constant_value(&state->system, image));
        } else {
            mpfi_set(proof->values + v, state->centre + index);
            mpfi_increase(proof->values + v, radius);
        }
    }
    rk_proof_tabulate(proof, state->model, NULL, options->digits);
    rk_proof_conclude(proof, state->model, RK_ROUTE_KRAWCZYK);
}

static bool attempt(rk_proof *proof, const rk_model *model, const rk_krawczyk_guess *guess,
                    bool substituted, const rk_proof_options *options)
{
    square state = {.model = model,
                    .guess = guess,
                    .definition = rk_definition_new(proof->value_count),
                    .substituted = substituted};
    rk_system_init(&state.system);
    for (int v = 0; v < proof->value_count; v++) {
        const int equal = state.definition->equals[v] = guess->equals[v];
        if (equal == RK_IS_RATIONAL)
            fmpq_poly_set_fmpq(state.definition->elements + v, guess->rationals + v);
    }
    declare_variables(&state);
    list_candidates(&state);
    RK_SCOPED rk_interval *gradients = enclose_gradients(&state, options->watch);
    const int *rows = gradients ? take_square(&state, gradients) : NULL;
    MPFR_DECL_INIT(radius, 32);
    const bool proved = rows && implies(&state, EQUATION, -1, options->watch) &&
                        passes_test(radius, &state, gradients, rows, rk_proof_precision(options));
    if (proved)
        record(proof, &state, radius, options);
    else
        rk_definition_free(state.definition, proof->value_count);
    rk_arena_clear(&state.arena);
    free(state.candidates);
    rk_mpfi_vector_free(state.centre, proof->value_count);
    rk_system_clear(&state.system);
    return proved;
}

bool rk_check_krawczyk(rk_proof *proof, const rk_model *model, const rk_krawczyk_guess *guess,
                       const rk_proof_options *options)
{
    for (int v = 0; v < proof->value_count; v++) {
        const int equal = guess->equals[v];
        if (equal != RK_IS_RATIONAL && !(equal >= 0 && equal <= v && guess->equals[equal] == equal))
            return false;
    }
    return attempt(proof, model, guess, true, options) ||
           attempt(proof, model, guess, false, options);
}
