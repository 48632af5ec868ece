/* The equations are expanded, and divided by each other. Each stays in the ideal of those given, so
 * a remainder of zero is a proof (Lemma E5). */
#include "existence/check/implication.h"

#include "support/memory.h"
#include "system/polynomial.h"

enum { MAX_TERMS = 1 << 16, MAX_COEFFICIENT_BITS = 1 << 12, MAX_PASSES = 8 };
static const double MAX_MONOMIALS = 1 << 14; /* that a division could meet */

/* The monomial order is graded, so division never raises the degree. */
static bool is_small(const fmpq_mpoly_t polynomial, const rk_ring *ring)
{
    double monomials = 1;
    for (slong k = fmpq_mpoly_total_degree_si(polynomial, ring->context); k > 0; k--)
        monomials *= (double)(ring->variable_count + k) / (double)k;
    return !fmpq_mpoly_is_zero(polynomial, ring->context) && monomials <= MAX_MONOMIALS &&
           FLINT_ABS(fmpz_mpoly_max_bits(polynomial->zpoly)) <= MAX_COEFFICIENT_BITS;
}

/* Divides by the equations, but for itself. Returns whether that changed it. */
static bool reduce(fmpq_mpoly_t polynomial, const rk_poly_list *equations, const rk_ring *ring)
{
    if (!is_small(polynomial, ring))
        return false;
    RK_SCOPED fmpq_mpoly_struct **divisors = RK_NEW(fmpq_mpoly_struct *, equations->count);
    int count = 0;
    for (int k = 0; k < equations->count; k++)
        if (&equations->items[k] != polynomial && is_small(&equations->items[k], ring))
            divisors[count++] = &equations->items[k];
    fmpq_mpoly_t before;
    fmpq_mpoly_init(before, ring->context);
    fmpq_mpoly_set(before, polynomial, ring->context);
    rk_poly_reduce(polynomial, divisors, count, ring);
    const bool changed = !fmpq_mpoly_equal(polynomial, before, ring->context);
    fmpq_mpoly_clear(before, ring->context);
    return changed;
}

/* Appends the nodes that the list lacks, up to a factor. That needs no bound on the degree. */
static bool expand_all(rk_poly_list *list, rk_expander *expander, const rk_node *nodes, int count)
{
    for (int k = 0; k < count; k++) {
        const fmpq_mpoly_struct *polynomial = rk_expand(expander, nodes[k]);
        if (!polynomial)
            return false;
        rk_poly_list_add(list, polynomial, expander->ring);
    }
    return true;
}

bool rk_equations_imply(const rk_system *system, const rk_node *equations, int count,
                        const rk_node *others, int other_count, rk_watch *watch)
{
    if (other_count == 0)
        return true;
    rk_ring ring;
    rk_ring_init(&ring, system->variable_count);
    rk_expander expander;
    rk_expander_init(&expander, system, &ring, MAX_TERMS / 16);
    expander.room = MAX_TERMS;
    rk_poly_list all = {0};
    bool implied = expand_all(&all, &expander, equations, count);
    const int given_count = all.count;
    implied = implied && expand_all(&all, &expander, others, other_count);
    const rk_poly_list given = {.items = all.items, .count = given_count};
    bool changed = implied && all.count > given.count;
    for (int pass = 0; changed && pass < MAX_PASSES; pass++) {
        changed = false;
        for (int k = 0; k < given.count && !rk_watch_expired(watch); k++)
            changed |= reduce(&all.items[k], &given, &ring);
    }
    for (int k = given.count; implied && k < all.count; k++)
        implied = !rk_watch_expired(watch) && reduce(&all.items[k], &given, &ring) &&
                  fmpq_mpoly_is_zero(&all.items[k], ring.context);
    rk_poly_list_clear(&all, &ring);
    rk_expander_clear(&expander);
    rk_ring_clear(&ring);
    return implied;
}
