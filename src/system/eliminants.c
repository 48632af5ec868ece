/* A variable's polynomial is the first linear relation among the remainders of its powers, so
 * it lies in the ideal, as Theorem S6 needs. */
#include "system/groebner.h"

#include "support/memory.h"

enum { HIGHEST_ELIMINANT = 48 };

/* Reduces `value` by the rows, whose leading monomials differ, doing the same to `meaning`. */
static void reduce_by_rows(fmpq_mpoly_t value, fmpq_mpoly_t meaning, const rk_poly_list *rows,
                           const rk_poly_list *meanings, const rk_ring *ring)
{
    fmpq_mpoly_t term;
    fmpq_mpoly_init(term, ring->context);
    RK_FMPQ(factor);
    for (int i = 0; i < rows->count; i++) {
        fmpq_mpoly_get_term_monomial(term, &rows->items[i], 0, ring->context);
        fmpq_mpoly_get_coeff_fmpq_monomial(factor, value, term, ring->context);
        fmpq_mpoly_scalar_mul_fmpq(term, &rows->items[i], factor, ring->context);
        fmpq_mpoly_sub(value, value, term, ring->context);
        fmpq_mpoly_scalar_mul_fmpq(term, &meanings->items[i], factor, ring->context);
        fmpq_mpoly_sub(meaning, meaning, term, ring->context);
    }
    fmpq_mpoly_clear(term, ring->context);
}

/* Throughout, `value` equals `meaning`, a polynomial in the generator, at every solution. */
static void add_eliminant(rk_poly_list *list, const rk_basis *basis, int generator)
{
    const rk_ring *ring = basis->ring;
    rk_poly_list rows = {0}, meanings = {0};
    fmpq_mpoly_t x, value, meaning;
    fmpq_mpoly_init(x, ring->context);
    fmpq_mpoly_init(value, ring->context);
    fmpq_mpoly_init(meaning, ring->context);
    RK_FMPQ(lead);
    fmpq_mpoly_gen(x, generator, ring->context);
    fmpq_mpoly_one(value, ring->context);
    fmpq_mpoly_one(meaning, ring->context);
    while (rows.count < HIGHEST_ELIMINANT && !fmpq_mpoly_is_zero(value, ring->context)) {
        fmpq_mpoly_get_term_coeff_fmpq(lead, value, 0, ring->context);
        fmpq_mpoly_scalar_div_fmpq(rk_poly_list_grow(&rows, ring), value, lead, ring->context);
        fmpq_mpoly_scalar_div_fmpq(rk_poly_list_grow(&meanings, ring), meaning, lead,
                                   ring->context);
        fmpq_mpoly_mul(value, &rows.items[rows.count - 1], x, ring->context);
        fmpq_mpoly_mul(meaning, &meanings.items[rows.count - 1], x, ring->context);
        rk_basis_reduce(value, basis);
        reduce_by_rows(value, meaning, &rows, &meanings, ring);
    }
    if (fmpq_mpoly_is_zero(value, ring->context))
        rk_poly_list_add(list, meaning, ring);
    fmpq_mpoly_clear(x, ring->context);
    fmpq_mpoly_clear(value, ring->context);
    fmpq_mpoly_clear(meaning, ring->context);
    rk_poly_list_clear(&rows, ring);
    rk_poly_list_clear(&meanings, ring);
}

void rk_basis_eliminants(rk_poly_list *list, const rk_basis *basis)
{
    const rk_ring *ring = basis->ring;
    const int n = ring->variable_count;
    RK_SCOPED bool *occurs = RK_NEW(bool, n), *is_finite = RK_NEW(bool, n);
    for (int i = 0; i < basis->polys.count; i++) {
        if (basis->retired[i])
            continue;
        RK_SCOPED int *used = rk_poly_generators(&basis->polys.items[i], ring);
        int in_lead = 0, last = 0;
        for (int g = 0; g < n; g++) {
            occurs[g] = occurs[g] || used[g];
            if (basis->leads[i * (n + 1) + g]) {
                in_lead++;
                last = g;
            }
        }
        is_finite[last] = is_finite[last] || in_lead == 1;
    }
    if (memcmp(occurs, is_finite, (size_t)n * sizeof *occurs) == 0)
        for (int g = 0; g < n; g++)
            if (occurs[g])
                add_eliminant(list, basis, g);
}
