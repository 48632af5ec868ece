/* Equations that follow from others, shown by expanding them and dividing. Every polynomial in the
 * list below is in the ideal of the given equations, so a remainder of zero is a proof. */
#include "existence/check/routes.h"

#include "support/flint.h"
#include "support/memory.h"
#include <flint/fmpq_mpoly.h>

enum {
    MAX_TERMS = 1 << 16,     /* of all the nodes together */
    MAX_MONOMIALS = 1 << 14, /* that a division could meet */
    MAX_COEFFICIENT_BITS = 1 << 12,
    MAX_PASSES = 8
};

typedef struct {
    fmpq_mpoly_ctx_t ring;
    fmpq_mpoly_struct *nodes; /* and after them, room for the quotients */
    fmpq_mpoly_struct **divisors, **quotient_list;
    fmpq_mpoly_t remainder;
    int node_count, count, variable_count;
} algebra;

static bool expand(algebra *state, const rk_system *system)
{
    long terms = 0;
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term term = system->terms[n];
        fmpq_mpoly_struct *result = state->nodes + n;
        if (term.kind == RK_TERM_CONSTANT) {
            fmpq_mpoly_set_fmpq(result, &system->constants[term.left], state->ring);
        } else if (term.kind == RK_TERM_VARIABLE) {
            fmpq_mpoly_gen(result, term.left, state->ring);
        } else {
            const fmpq_mpoly_struct *x = state->nodes + term.left, *y = state->nodes + term.right;
            if (term.kind == RK_TERM_ADD)
                fmpq_mpoly_add(result, x, y, state->ring);
            else if (term.kind == RK_TERM_SUB)
                fmpq_mpoly_sub(result, x, y, state->ring);
            else if (fmpq_mpoly_length(x, state->ring) * fmpq_mpoly_length(y, state->ring) >
                         MAX_TERMS ||
                     fmpq_mpoly_total_degree_si(x, state->ring) > RK_MAX_STAGES)
                return false;
            else
                fmpq_mpoly_mul(result, x, y, state->ring);
        }
        terms += fmpq_mpoly_length(result, state->ring);
        if (terms > MAX_TERMS)
            return false;
    }
    return true;
}

/* The monomial order is graded, so division never raises the degree. */
static bool is_small(const algebra *state, const fmpq_mpoly_t polynomial)
{
    double monomials = 1;
    for (slong k = fmpq_mpoly_total_degree_si(polynomial, state->ring); k > 0; k--)
        monomials *= (double)(state->variable_count + k) / (double)k;
    return monomials <= MAX_MONOMIALS &&
           labs(fmpz_mpoly_max_bits(polynomial->zpoly)) <= MAX_COEFFICIENT_BITS;
}

/* Divides by the equations, but for itself. Returns whether that changed it. */
static bool reduce(algebra *state, fmpq_mpoly_t polynomial, const rk_node *equations)
{
    int count = 0;
    for (int k = 0; k < state->count; k++) {
        fmpq_mpoly_struct *divisor = state->nodes + equations[k];
        if (divisor != polynomial && !fmpq_mpoly_is_zero(divisor, state->ring) &&
            is_small(state, divisor))
            state->divisors[count++] = divisor;
    }
    if (count == 0 || fmpq_mpoly_is_zero(polynomial, state->ring) || !is_small(state, polynomial))
        return false;
    fmpq_mpoly_divrem_ideal(state->quotient_list, state->remainder, polynomial, state->divisors,
                            count, state->ring);
    fmpq_mpoly_swap(polynomial, state->remainder, state->ring);
    return !fmpq_mpoly_equal(polynomial, state->remainder, state->ring);
}

/* Before the division proper: this needs no bound on the degree. */
static bool is_multiple_of_one(algebra *state, const fmpq_mpoly_t polynomial,
                               const rk_node *equations)
{
    bool found = fmpq_mpoly_is_zero(polynomial, state->ring);
    for (int k = 0; !found && k < state->count; k++)
        found = !fmpq_mpoly_is_zero(state->nodes + equations[k], state->ring) &&
                fmpz_mpoly_equal(polynomial->zpoly, state->nodes[equations[k]].zpoly,
                                 state->ring->zctx);
    return found;
}

static bool all_follow(algebra *state, const rk_node *equations, const rk_node *others,
                       int other_count, rk_watch *watch)
{
    fmpq_mpoly_t *rests = RK_NEW(fmpq_mpoly_t, other_count);
    for (int k = 0; k < other_count; k++) {
        fmpq_mpoly_init(rests[k], state->ring);
        if (!is_multiple_of_one(state, state->nodes + others[k], equations))
            fmpq_mpoly_set(rests[k], state->nodes + others[k], state->ring);
    }
    bool changed = true, follow = true;
    for (int pass = 0; changed && pass < MAX_PASSES; pass++) {
        changed = false;
        for (int k = 0; k < state->count && !rk_watch_expired(watch); k++)
            changed |= reduce(state, state->nodes + equations[k], equations);
    }
    for (int k = 0; k < other_count; k++) {
        if (follow && !rk_watch_expired(watch))
            reduce(state, rests[k], equations);
        follow = follow && fmpq_mpoly_is_zero(rests[k], state->ring);
        fmpq_mpoly_clear(rests[k], state->ring);
    }
    free(rests);
    return follow;
}

static void algebra_init(algebra *state, const rk_system *system, int count)
{
    *state = (algebra){.node_count = system->term_count,
                       .count = count,
                       .variable_count = system->variable_count,
                       .nodes = RK_NEW(fmpq_mpoly_struct, system->term_count + count),
                       .divisors = RK_NEW(fmpq_mpoly_struct *, count),
                       .quotient_list = RK_NEW(fmpq_mpoly_struct *, count)};
    fmpq_mpoly_ctx_init(state->ring, FLINT_MAX(system->variable_count, 1), ORD_DEGREVLEX);
    fmpq_mpoly_init(state->remainder, state->ring);
    for (int n = 0; n < state->node_count + count; n++)
        fmpq_mpoly_init(state->nodes + n, state->ring);
    for (int k = 0; k < count; k++)
        state->quotient_list[k] = state->nodes + state->node_count + k;
}

static void algebra_clear(algebra *state)
{
    for (int n = 0; n < state->node_count + state->count; n++)
        fmpq_mpoly_clear(state->nodes + n, state->ring);
    fmpq_mpoly_clear(state->remainder, state->ring);
    fmpq_mpoly_ctx_clear(state->ring);
    free(state->nodes);
    free(state->divisors);
    free(state->quotient_list);
}

bool rk_equations_imply(const rk_system *system, const rk_node *equations, int count,
                        const rk_node *others, int other_count, rk_watch *watch)
{
    if (other_count == 0)
        return true;
    if (system->term_count > MAX_TERMS)
        return false;
    algebra state;
    algebra_init(&state, system, count);
    const bool implied =
        expand(&state, system) && all_follow(&state, equations, others, other_count, watch);
    algebra_clear(&state);
    return implied;
}
