/* Between nodes and polynomials. */
#include "system/polynomial.h"

#include "support/memory.h"

void rk_expander_init(rk_expander *expander, const rk_system *system, const rk_ring *ring,
                      int most_terms)
{
    *expander =
        (rk_expander){.system = system, .ring = ring, .most_terms = most_terms, .room = WORD_MAX};
}

void rk_expander_clear(rk_expander *expander)
{
    rk_poly_list_clear(&expander->polys, expander->ring);
    free(expander->places);
}

static bool expand_into(fmpq_mpoly_t poly, rk_expander *expander, rk_term term)
{
    const fmpq_mpoly_ctx_struct *context = expander->ring->context;
    if (term.kind == RK_TERM_CONSTANT)
        fmpq_mpoly_set_fmpq(poly, &expander->system->constants[term.left], context);
    else if (term.kind == RK_TERM_VARIABLE)
        fmpq_mpoly_gen(poly, rk_ring_generator(expander->ring, term.left), context);
    else {
        if (!rk_expand(expander, term.left) || !rk_expand(expander, term.right))
            return false;
        const fmpq_mpoly_struct *x = rk_expand(expander, term.left);
        const fmpq_mpoly_struct *y = rk_expand(expander, term.right);
        const slong most_products = 16 * (slong)expander->most_terms;
        if (term.kind == RK_TERM_ADD)
            fmpq_mpoly_add(poly, x, y, context);
        else if (term.kind == RK_TERM_SUB)
            fmpq_mpoly_sub(poly, x, y, context);
        else if (fmpq_mpoly_length(x, context) * fmpq_mpoly_length(y, context) <= most_products)
            fmpq_mpoly_mul(poly, x, y, context);
        else
            return false;
    }
    return fmpq_mpoly_length(poly, context) <= expander->most_terms &&
           fmpq_mpoly_total_degree_si(poly, context) <= RK_MOST_DEGREE;
}

const fmpq_mpoly_struct *rk_expand(rk_expander *expander, rk_node node)
{
    const rk_ring *ring = expander->ring;
    RK_RESERVE(expander->places, expander->capacity, node + 1);
    if (expander->places[node] == 0) {
        fmpq_mpoly_t poly;
        fmpq_mpoly_init(poly, ring->context);
        const bool fits =
            expander->room > 0 && expand_into(poly, expander, expander->system->terms[node]);
        expander->room -= fmpq_mpoly_length(poly, ring->context);
        if (fits)
            fmpq_mpoly_swap(rk_poly_list_grow(&expander->polys, ring), poly, ring->context);
        expander->places[node] = fits ? expander->polys.count : -1;
        fmpq_mpoly_clear(poly, ring->context);
    }
    return expander->places[node] > 0 ? &expander->polys.items[expander->places[node] - 1] : NULL;
}

static slong most_frequent_generator(const fmpq_mpoly_t poly, const rk_ring *ring)
{
    const int n = ring->variable_count;
    ulong *exponents = RK_NEW(ulong, 2 * (n + 1)), *uses = exponents + n + 1;
    for (slong t = 0; t < fmpq_mpoly_length(poly, ring->context); t++) {
        fmpq_mpoly_get_term_exp_ui(exponents, poly, t, ring->context);
        for (int g = 0; g < n; g++)
            uses[g] += exponents[g] > 0;
    }
    slong best = 0;
    for (int g = 1; g < n; g++)
        if (uses[g] > uses[best])
            best = g;
    free(exponents);
    return best;
}

/* The coefficients in powers of (x - centre), lowest first. Returns how many terms they have. */
static slong coefficients_around(rk_poly_list *out, const fmpq_mpoly_t poly, slong generator,
                                 const fmpq_t centre, const rk_ring *ring)
{
    const slong degree = fmpq_mpoly_degree_si(poly, generator, ring->context);
    for (ulong k = 0; k <= (ulong)degree; k++)
        fmpq_mpoly_get_coeff_vars_ui(rk_poly_list_grow(out, ring), poly, &generator, &k, 1,
                                     ring->context);
    fmpq_mpoly_t carried;
    fmpq_mpoly_init(carried, ring->context);
    slong terms = 0;
    for (slong i = 0; i <= degree; i++) {
        for (slong k = degree - 1; k >= i && !fmpq_is_zero(centre); k--) {
            fmpq_mpoly_scalar_mul_fmpq(carried, &out->items[k + 1], centre, ring->context);
            fmpq_mpoly_add(&out->items[k], &out->items[k], carried, ring->context);
        }
        terms += fmpq_mpoly_length(&out->items[i], ring->context);
    }
    fmpq_mpoly_clear(carried, ring->context);
    return terms;
}

rk_node rk_system_polynomial(rk_system *system, const fmpq_mpoly_t poly, const rk_ring *ring)
{
    fmpq_t centre;
    fmpq_init(centre);
    if (fmpq_mpoly_is_fmpq(poly, ring->context)) {
        fmpq_mpoly_get_fmpq(centre, poly, ring->context);
        const rk_node constant = rk_system_constant(system, centre);
        fmpq_clear(centre);
        return constant;
    }
    const slong generator = most_frequent_generator(poly, ring);
    const rk_variable *variable = &system->variables[rk_ring_generator(ring, (int)generator)];
    if (fmpq_mpoly_total_degree_si(poly, ring->context) > 1) {
        fmpq_add(centre, &variable->lo, &variable->hi);
        fmpq_div_2exp(centre, centre, 1);
    }
    rk_poly_list coefficients = {0};
    if (coefficients_around(&coefficients, poly, generator, centre, ring) >
        fmpq_mpoly_length(poly, ring->context)) {
        fmpq_zero(centre);
        rk_poly_list_clear(&coefficients, ring);
        coefficients_around(&coefficients, poly, generator, centre, ring);
    }
    const rk_node x = rk_system_sub(system, variable->node, rk_system_constant(system, centre));
    rk_node sum = rk_system_fraction(system, 0, 1);
    for (int k = coefficients.count - 1; k >= 0; k--) {
        const rk_node scaled = rk_system_mul(system, sum, x);
        sum = rk_system_add(system, scaled,
                            rk_system_polynomial(system, &coefficients.items[k], ring));
    }
    rk_poly_list_clear(&coefficients, ring);
    fmpq_clear(centre);
    return sum;
}
