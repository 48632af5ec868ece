#include "system/polynomial.h"

#include "support/memory.h"

void rk_ring_init(rk_ring *ring, int variable_count)
{
    fmpq_mpoly_ctx_init(ring->context, variable_count + 1, ORD_DEGREVLEX);
    ring->variable_count = variable_count;
}

void rk_ring_clear(rk_ring *ring)
{
    fmpq_mpoly_ctx_clear(ring->context);
}

fmpq_mpoly_struct *rk_poly_list_grow(rk_poly_list *list, const rk_ring *ring)
{
    RK_RESERVE(list->items, list->capacity, list->count + 1);
    fmpq_mpoly_init(&list->items[list->count], ring->context);
    return &list->items[list->count++];
}

bool rk_poly_list_has(const rk_poly_list *list, const fmpq_mpoly_t poly, const rk_ring *ring)
{
    for (int i = 0; i < list->count; i++)
        if (fmpq_mpoly_equal(&list->items[i], poly, ring->context))
            return true;
    return false;
}

void rk_poly_list_add(rk_poly_list *list, const fmpq_mpoly_t poly, const rk_ring *ring)
{
    if (fmpq_mpoly_is_zero(poly, ring->context))
        return;
    fmpq_mpoly_t monic;
    fmpq_mpoly_init(monic, ring->context);
    fmpq_mpoly_make_monic(monic, poly, ring->context);
    if (!rk_poly_list_has(list, monic, ring))
        fmpq_mpoly_swap(rk_poly_list_grow(list, ring), monic, ring->context);
    fmpq_mpoly_clear(monic, ring->context);
}

void rk_poly_list_add_all(rk_poly_list *list, const rk_poly_list *more, const rk_ring *ring)
{
    for (int i = 0; i < more->count; i++)
        fmpq_mpoly_set(rk_poly_list_grow(list, ring), &more->items[i], ring->context);
}

void rk_poly_list_take(fmpq_mpoly_t out, rk_poly_list *list, int index, const rk_ring *ring)
{
    fmpq_mpoly_swap(out, &list->items[index], ring->context);
    fmpq_mpoly_clear(&list->items[index], ring->context);
    list->items[index] = list->items[--list->count];
}

void rk_poly_list_sort(rk_poly_list *list)
{
    /* By insertion, which is stable, so the order is the same with every C library. */
    for (int i = 1; i < list->count; i++) {
        const fmpq_mpoly_struct item = list->items[i];
        int j = i;
        for (; j > 0 && list->items[j - 1].zpoly->length > item.zpoly->length; j--)
            list->items[j] = list->items[j - 1];
        list->items[j] = item;
    }
}

void rk_poly_list_clear(rk_poly_list *list, const rk_ring *ring)
{
    for (int i = 0; i < list->count; i++)
        fmpq_mpoly_clear(&list->items[i], ring->context);
    free(list->items);
    *list = (rk_poly_list){0};
}

slong rk_poly_size(const fmpq_mpoly_t poly)
{
    return poly->zpoly->length * (1 + FLINT_ABS(fmpz_mpoly_max_bits(poly->zpoly)) / FLINT_BITS);
}

slong rk_poly_reduce(fmpq_mpoly_t poly, fmpq_mpoly_struct *const *divisors, int count,
                     const rk_ring *ring)
{
    if (count <= 0)
        return 0;
    rk_poly_list results = {0}; /* the quotients, and then the remainder */
    RK_SCOPED fmpq_mpoly_struct **quotients = RK_NEW(fmpq_mpoly_struct *, count);
    for (int i = 0; i <= count; i++)
        rk_poly_list_grow(&results, ring);
    for (int i = 0; i < count; i++)
        quotients[i] = &results.items[i];
    fmpq_mpoly_divrem_ideal(quotients, &results.items[count], poly, divisors, count, ring->context);
    fmpq_mpoly_swap(poly, &results.items[count], ring->context);
    slong work = 0;
    for (int i = 0; i < count; i++)
        if (!fmpq_mpoly_is_zero(quotients[i], ring->context))
            work += rk_poly_size(quotients[i]) * rk_poly_size(divisors[i]);
    rk_poly_list_clear(&results, ring);
    return work;
}

int *rk_poly_generators(const fmpq_mpoly_t poly, const rk_ring *ring)
{
    int *used = RK_NEW(int, ring->variable_count + 1);
    fmpq_mpoly_used_vars(used, poly, ring->context);
    return used;
}

int rk_poly_only_variable(const fmpq_mpoly_t poly, const rk_ring *ring)
{
    int *used = rk_poly_generators(poly, ring), count = 0, variable = -1;
    for (int g = 0; g < ring->variable_count; g++)
        if (used[g]) {
            count++;
            variable = rk_ring_generator(ring, g);
        }
    free(used);
    return count == 1 ? variable : -1;
}
