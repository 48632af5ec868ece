/* A system's nodes as expanded polynomials over Q, and back. */
#ifndef RK_SYSTEM_POLYNOMIAL_H
#define RK_SYSTEM_POLYNOMIAL_H

#include "support/flint.h"
#include "system/system.h"
#include <flint/fmpq_mpoly.h>

/* The monomial order is graded reverse lexicographic, with the system's first variable the least,
 * so that elimination leaves the early variables. One spare generator, less still, is the
 * caller's. */
typedef struct {
    fmpq_mpoly_ctx_t context;
    int variable_count;
} rk_ring;

void rk_ring_init(rk_ring *ring, int variable_count);
void rk_ring_clear(rk_ring *ring);

/* The generator of a variable; it is also the variable of a generator. */
static inline int rk_ring_generator(const rk_ring *ring, int variable)
{
    return ring->variable_count - 1 - variable;
}

static inline int rk_ring_spare(const rk_ring *ring)
{
    return ring->variable_count;
}

/* Start from {0}. */
typedef struct {
    fmpq_mpoly_struct *items;
    int count, capacity;
} rk_poly_list;

/* Appends a zero, and returns it. */
fmpq_mpoly_struct *rk_poly_list_grow(rk_poly_list *list, const rk_ring *ring);
/* Appends a monic copy, unless the polynomial is zero or the list has that already. */
void rk_poly_list_add(rk_poly_list *list, const fmpq_mpoly_t poly, const rk_ring *ring);
void rk_poly_list_add_all(rk_poly_list *list, const rk_poly_list *more, const rk_ring *ring);
/* Whether the list has this monic polynomial. */
bool rk_poly_list_has(const rk_poly_list *list, const fmpq_mpoly_t poly, const rk_ring *ring);
/* Moves an item out; the last takes its place. */
void rk_poly_list_take(fmpq_mpoly_t out, rk_poly_list *list, int index, const rk_ring *ring);
/* Fewest terms first. */
void rk_poly_list_sort(rk_poly_list *list);
void rk_poly_list_clear(rk_poly_list *list, const rk_ring *ring);

/* The number of terms, times the machine words in the longest coefficient. */
slong rk_poly_size(const fmpq_mpoly_t poly);

/* Replaces a polynomial by its remainder. No divisor is zero. Returns a measure of the work. */
slong rk_poly_reduce(fmpq_mpoly_t poly, fmpq_mpoly_struct *const *divisors, int count,
                     const rk_ring *ring);

/* The only variable that a polynomial has; -1 where it has none or several. */
int rk_poly_only_variable(const fmpq_mpoly_t poly, const rk_ring *ring);
/* The variables that a polynomial has, as flags by generator, for the caller to free. */
int *rk_poly_generators(const fmpq_mpoly_t poly, const rk_ring *ring);

enum { RK_MOST_DEGREE = 100 }; /* of a node that is expanded */

/* Expands nodes, remembering the parts. */
typedef struct {
    const rk_system *system;
    const rk_ring *ring;
    int most_terms;
    slong room; /* for the terms of further nodes; it starts without a limit */
    rk_poly_list polys;
    int *places; /* by node: 0 where not yet tried, -1 where too long, or 1 + index into polys */
    int capacity;
} rk_expander;

void rk_expander_init(rk_expander *expander, const rk_system *system, const rk_ring *ring,
                      int most_terms);
void rk_expander_clear(rk_expander *expander);
/* NULL where the node, or a part of it, has more than `most_terms`. Valid until the next call. */
const fmpq_mpoly_struct *rk_expand(rk_expander *expander, rk_node node);

/* A node equal to the polynomial, nested by Horner's rule, around the middle of each variable's
 * range where that costs no terms. */
rk_node rk_system_polynomial(rk_system *system, const fmpq_mpoly_t poly, const rk_ring *ring);

#endif
