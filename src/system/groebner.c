#include "system/groebner.h"

#include "support/memory.h"

static int width_of(const rk_basis *basis)
{
    return basis->ring->variable_count + 1;
}

static const ulong *lead_of(const rk_basis *basis, int index)
{
    return &basis->leads[index * width_of(basis)];
}

void rk_basis_init_copy(rk_basis *copy, const rk_basis *source)
{
    *copy = *source;
    copy->polys = (rk_poly_list){0};
    rk_poly_list_add_all(&copy->polys, &source->polys, source->ring);
    copy->leads = RK_CLONE(ulong, source->leads, source->lead_capacity);
    copy->retired = RK_CLONE(bool, source->retired, source->retired_capacity);
    copy->pairs = RK_CLONE(rk_critical_pair, source->pairs, source->pair_capacity);
}

void rk_basis_clear(rk_basis *basis)
{
    rk_poly_list_clear(&basis->polys, basis->ring);
    free(basis->leads);
    free(basis->retired);
    free(basis->pairs);
    *basis = (rk_basis){.ring = basis->ring};
}

static slong reduce_without(fmpq_mpoly_t poly, const rk_basis *basis, int left_out)
{
    const rk_ring *ring = basis->ring;
    const int total = basis->polys.count;
    const slong degree = fmpq_mpoly_total_degree_si(poly, ring->context);
    RK_SCOPED fmpq_mpoly_struct **divisors = RK_NEW(fmpq_mpoly_struct *, total);
    int count = 0;
    for (int i = 0; i < total; i++) {
        slong own_degree = 0;
        for (int g = 0; g < width_of(basis); g++)
            own_degree += (slong)lead_of(basis, i)[g];
        if (!basis->retired[i] && i != left_out && own_degree <= degree)
            divisors[count++] = &basis->polys.items[i];
    }
    return total + rk_poly_reduce(poly, divisors, count, ring);
}

slong rk_basis_reduce(fmpq_mpoly_t poly, const rk_basis *basis)
{
    return reduce_without(poly, basis, -1);
}

/* Whether the leading monomial of k divides the least common multiple of those of i and j. */
static bool divides_multiple(const rk_basis *basis, int k, int i, int j)
{
    const ulong *x = lead_of(basis, k), *y = lead_of(basis, i), *z = lead_of(basis, j);
    for (int g = 0; g < width_of(basis); g++)
        if (x[g] > y[g] && x[g] > z[g])
            return false;
    return true;
}

static bool are_coprime(const rk_basis *basis, int i, int j)
{
    for (int g = 0; g < width_of(basis); g++)
        if (lead_of(basis, i)[g] && lead_of(basis, j)[g])
            return false;
    return true;
}

static void add_pair(rk_basis *basis, int i, int j)
{
    int degree = 0;
    for (int g = 0; g < width_of(basis); g++)
        degree += (int)FLINT_MAX(lead_of(basis, i)[g], lead_of(basis, j)[g]);
    RK_RESERVE(basis->pairs, basis->pair_capacity, basis->pair_count + 1);
    basis->pairs[basis->pair_count++] = (rk_critical_pair){i, j, degree};
}

static void drop_pairs_chained_through(rk_basis *basis, int newest)
{
    int kept = 0;
    for (int p = 0; p < basis->pair_count; p++) {
        const int i = basis->pairs[p].first, j = basis->pairs[p].second;
        if (!divides_multiple(basis, newest, i, j) || divides_multiple(basis, j, i, newest) ||
            divides_multiple(basis, i, j, newest))
            basis->pairs[kept++] = basis->pairs[p];
    }
    basis->pair_count = kept;
}

static void add_pairs_with(rk_basis *basis, int newest)
{
    RK_SCOPED bool *dropped = RK_CLONE(bool, basis->retired, newest);
    for (int i = 0; i < newest; i++) {
        if (dropped[i] || are_coprime(basis, i, newest))
            continue;
        for (int k = 0; k < newest && !dropped[i]; k++)
            dropped[i] = k != i && !dropped[k] && divides_multiple(basis, k, i, newest);
        if (!dropped[i])
            add_pair(basis, i, newest);
    }
}

void rk_basis_insert(rk_basis *basis, const fmpq_mpoly_t poly)
{
    const rk_ring *ring = basis->ring;
    const int newest = basis->polys.count;
    fmpq_mpoly_set(rk_poly_list_grow(&basis->polys, ring), poly, ring->context);
    RK_RESERVE(basis->leads, basis->lead_capacity, (newest + 1) * width_of(basis));
    RK_RESERVE(basis->retired, basis->retired_capacity, newest + 1);
    fmpq_mpoly_get_term_exp_ui(&basis->leads[newest * width_of(basis)], poly, 0, ring->context);
    drop_pairs_chained_through(basis, newest);
    add_pairs_with(basis, newest);
    for (int i = 0; i < newest; i++)
        basis->retired[i] = basis->retired[i] || divides_multiple(basis, newest, i, i);
}

int rk_basis_next_pair(const rk_basis *basis)
{
    int best = -1;
    for (int p = 0; p < basis->pair_count; p++)
        if (best < 0 || basis->pairs[p].degree < basis->pairs[best].degree)
            best = p;
    return best;
}

/* Polynomial i, times what its leading monomial lacks of that of j. */
static void raise_to_multiple(fmpq_mpoly_t out, const rk_basis *basis, int i, int j)
{
    RK_SCOPED ulong *exponents = RK_NEW(ulong, width_of(basis));
    for (int g = 0; g < width_of(basis); g++)
        exponents[g] = FLINT_MAX(lead_of(basis, i)[g], lead_of(basis, j)[g]) - lead_of(basis, i)[g];
    fmpq_mpoly_zero(out, basis->ring->context);
    fmpq_mpoly_push_term_ui_ui(out, 1, exponents, basis->ring->context);
    fmpq_mpoly_combine_like_terms(out, basis->ring->context);
    fmpq_mpoly_mul(out, out, &basis->polys.items[i], basis->ring->context);
}

void rk_basis_take_pair(fmpq_mpoly_t poly, rk_basis *basis, int pair)
{
    const rk_critical_pair taken = basis->pairs[pair];
    memmove(&basis->pairs[pair], &basis->pairs[pair + 1],
            (size_t)(--basis->pair_count - pair) * sizeof taken);
    fmpq_mpoly_t other;
    fmpq_mpoly_init(other, basis->ring->context);
    raise_to_multiple(poly, basis, taken.first, taken.second);
    raise_to_multiple(other, basis, taken.second, taken.first);
    fmpq_mpoly_sub(poly, poly, other, basis->ring->context);
    fmpq_mpoly_clear(other, basis->ring->context);
}

void rk_basis_collect(rk_poly_list *list, const rk_basis *basis)
{
    for (int i = 0; i < basis->polys.count; i++)
        if (!basis->retired[i]) {
            fmpq_mpoly_struct *poly = rk_poly_list_grow(list, basis->ring);
            fmpq_mpoly_set(poly, &basis->polys.items[i], basis->ring->context);
            reduce_without(poly, basis, i);
        }
}
