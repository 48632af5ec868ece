/* Integer relations by LLL, with the digits fed in a few at a time. Each reduction then runs on
 * machine words, a short relation is found early, and the watch is heard. */
#include "existence/guess/recognise.h"

#include "support/flint.h"
#include <flint/fmpz_lll.h>

enum {
    FEED_BITS = 30,
    KEPT_BITS = 20,      /* of the shortest row, in a truncated basis */
    SLACK_BITS = 12,     /* for rounding in the values */
    CONFIDENCE_BITS = 48 /* are never fed, so that they test a relation */
};

/* A row is `count` multipliers, then their combination of the values, times 2^accuracy. */
typedef struct {
    fmpz_mat_t rows, product, truncated, change;
    int count;
    fmpz_lll_t parameters;
} lattice;

static long multiplier_bits(const lattice *basis, int row)
{
    return labs(_fmpz_vec_max_bits(fmpz_mat_entry(basis->rows, row, 0), basis->count));
}

static long remainder_bits(const lattice *basis, int row)
{
    return (long)fmpz_bits(fmpz_mat_entry(basis->rows, row, basis->count));
}

/* The identity beside the truncated basis keeps it of full rank, and records the change. */
static void reduce(lattice *basis, long hidden_bits)
{
    const int n = basis->count;
    long shortest = LONG_MAX;
    for (int i = 0; i < n; i++)
        shortest = FLINT_MIN(shortest, multiplier_bits(basis, i));
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= n; j++) {
            const long shift = KEPT_BITS - shortest - (j == n ? hidden_bits : 0);
            fmpz *entry = fmpz_mat_entry(basis->truncated, i, j);
            if (shift < 0)
                fmpz_tdiv_q_2exp(entry, fmpz_mat_entry(basis->rows, i, j), (ulong)-shift);
            else
                fmpz_mul_2exp(entry, fmpz_mat_entry(basis->rows, i, j), (ulong)shift);
            if (j < n)
                fmpz_set_si(fmpz_mat_entry(basis->truncated, i, n + 1 + j), i == j);
        }
    /* Where doubles do not suffice the basis is still changed unimodularly, and a later pass may
     * finish the work. */
    fmpz_lll_d(basis->truncated, NULL, basis->parameters);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            fmpz_set(fmpz_mat_entry(basis->change, i, j),
                     fmpz_mat_entry(basis->truncated, i, n + 1 + j));
    fmpz_mat_mul_classical(basis->product, basis->change, basis->rows);
    fmpz_mat_swap(basis->product, basis->rows);
}

static void fill(lattice *basis, mpfr_srcptr values, long accuracy)
{
    const int n = basis->count;
    mpfr_srcptr largest = values;
    for (int k = 0; k < n; k++)
        if (mpfr_cmpabs(values + k, largest) > 0)
            largest = values + k;
    const long shift = accuracy - (mpfr_regular_p(largest) ? mpfr_get_exp(largest) : 0);
    mpfr_t scaled;
    mpz_t integer;
    mpfr_init2(scaled, accuracy + 2);
    mpz_init(integer);
    for (int k = 0; k < n; k++) {
        mpfr_mul_2si(scaled, values + k, shift, MPFR_RNDN);
        mpfr_get_z(integer, scaled, MPFR_RNDN);
        fmpz_one(fmpz_mat_entry(basis->rows, k, k));
        fmpz_set_mpz(fmpz_mat_entry(basis->rows, k, n), integer);
    }
    mpz_clear(integer);
    mpfr_clear(scaled);
}

static int vanishing_row(const lattice *basis)
{
    for (int i = 0; i < basis->count; i++)
        if (remainder_bits(basis, i) <= multiplier_bits(basis, i) + SLACK_BITS)
            return i;
    return -1;
}

bool rk_recognise_relation(fmpz *relation, mpfr_srcptr values, int count, long accuracy,
                           rk_watch *watch)
{
    if (accuracy <= CONFIDENCE_BITS)
        return false;
    lattice basis = {.count = count};
    fmpz_mat_init(basis.rows, count, count + 1);
    fmpz_mat_init(basis.product, count, count + 1);
    fmpz_mat_init(basis.truncated, count, 2 * count + 1);
    fmpz_mat_init(basis.change, count, count);
    fmpz_lll_context_init(basis.parameters, 0.9, 0.55, Z_BASIS, APPROX);
    fill(&basis, values, accuracy);
    int found = -1;
    for (long hidden = accuracy; found < 0 && hidden > CONFIDENCE_BITS;) {
        hidden = FLINT_MAX(hidden - FEED_BITS, CONFIDENCE_BITS);
        if (rk_watch_expired(watch))
            break;
        reduce(&basis, hidden);
        found = vanishing_row(&basis);
    }
    if (found >= 0)
        _fmpz_vec_set(relation, fmpz_mat_entry(basis.rows, found, 0), count);
    fmpz_mat_clear(basis.rows);
    fmpz_mat_clear(basis.product);
    fmpz_mat_clear(basis.truncated);
    fmpz_mat_clear(basis.change);
    return found >= 0;
}
