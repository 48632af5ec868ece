/* A Groebner basis under construction, by Buchberger's method with Gebauer and Moeller's criteria.
 * Whatever is in it is a combination of what was inserted, finished or not (Theorem S6). */
#ifndef RK_SYSTEM_GROEBNER_H
#define RK_SYSTEM_GROEBNER_H

#include "system/polynomial.h"

typedef struct {
    int first, second; /* in `polys` */
    int degree;        /* of the least common multiple of their leading monomials */
} rk_critical_pair;

/* Start from {ring}. */
typedef struct {
    const rk_ring *ring;
    rk_poly_list polys; /* monic */
    ulong *leads;       /* the exponents of each leading monomial */
    bool *retired;      /* a later leading monomial divides this one */
    rk_critical_pair *pairs;
    int pair_count, lead_capacity, retired_capacity, pair_capacity;
} rk_basis;

void rk_basis_init_copy(rk_basis *copy, const rk_basis *source);
void rk_basis_clear(rk_basis *basis);

/* Replaces a polynomial by its remainder. Returns a measure of the work that took. */
slong rk_basis_reduce(fmpq_mpoly_t poly, const rk_basis *basis);
/* The polynomial is monic, and no leading monomial of the basis divides its own. */
void rk_basis_insert(rk_basis *basis, const fmpq_mpoly_t poly);

/* The pair of least degree; -1 where none is left, and so the basis is a Groebner basis. */
int rk_basis_next_pair(const rk_basis *basis);
/* Removes the pair, and gives its S-polynomial. */
void rk_basis_take_pair(fmpq_mpoly_t poly, rk_basis *basis, int pair);

/* Appends the polynomials that are not retired, each reduced by the others. */
void rk_basis_collect(rk_poly_list *list, const rk_basis *basis);

/* For a Groebner basis with finitely many solutions in the variables that it has: appends, for each
 * of them, a polynomial in that variable alone that vanishes at every solution. Otherwise it
 * appends nothing. Those of too high a degree are left out. */
void rk_basis_eliminants(rk_poly_list *list, const rk_basis *basis);

#endif
