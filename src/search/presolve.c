#include "search/presolve.h"

#include "support/memory.h"
#include "system/groebner.h"
#include <flint/fmpq_mpoly_factor.h>

/* One step cannot be interrupted, so a polynomial past LARGEST_KEPT ends the work. */
enum { LARGEST_FACTORED = 200, LARGEST_KEPT = 5000, WORK_OF_FACTORING = 60, WORK_OF_A_STEP = 100 };

typedef struct {
    rk_basis basis;
    rk_poly_list pending; /* equations not yet in the basis */
    rk_poly_list nonzero; /* monic */
} branch;

typedef struct {
    const rk_ring *ring;
    rk_presolve_limits limits;
    rk_cases *cases;
    int depth; /* branches in hand */
} presolver;

/* The distinct monic factors; the polynomial itself where it is too long to factor. */
static void add_factors(rk_poly_list *list, const fmpq_mpoly_t poly, presolver *solver)
{
    const rk_ring *ring = solver->ring;
    const slong degree = fmpq_mpoly_total_degree_si(poly, ring->context);
    const slong size = rk_poly_size(poly);
    if (degree < 1)
        return;
    fmpq_mpoly_factor_t factors;
    fmpq_mpoly_factor_init(factors, ring->context);
    if (degree > 1 && size <= LARGEST_FACTORED && fmpq_mpoly_factor(factors, poly, ring->context)) {
        solver->limits.work -= WORK_OF_FACTORING * size;
        for (slong k = 0; k < factors->num; k++)
            rk_poly_list_add(list, &factors->poly[k], ring);
    } else
        rk_poly_list_add(list, poly, ring);
    fmpq_mpoly_factor_clear(factors, ring->context);
}

/* Adds the factors of the non-zero polynomials' remainders. False where one of those is zero. */
static bool update_nonzero(branch *own, presolver *solver)
{
    const rk_ring *ring = solver->ring;
    rk_poly_list old = own->nonzero;
    own->nonzero = (rk_poly_list){0};
    fmpq_mpoly_t remainder;
    fmpq_mpoly_init(remainder, ring->context);
    bool possible = true;
    for (int i = 0; i < old.count && possible; i++) {
        fmpq_mpoly_set(remainder, &old.items[i], ring->context);
        solver->limits.work -= rk_basis_reduce(remainder, &own->basis);
        possible = !fmpq_mpoly_is_zero(remainder, ring->context);
        rk_poly_list_add(&own->nonzero, &old.items[i], ring);
        if (!fmpq_mpoly_equal(remainder, &old.items[i], ring->context))
            add_factors(&own->nonzero, remainder, solver);
    }
    fmpq_mpoly_clear(remainder, ring->context);
    rk_poly_list_clear(&old, ring);
    return possible;
}

/* The factors of the equation that may vanish. */
static void find_alternatives(rk_poly_list *factors, const fmpq_mpoly_t equation, const branch *own,
                              presolver *solver)
{
    const rk_ring *ring = solver->ring;
    add_factors(factors, equation, solver);
    fmpq_mpoly_t dropped;
    fmpq_mpoly_init(dropped, ring->context);
    for (int k = factors->count - 1; k >= 0; k--)
        if (rk_poly_list_has(&own->nonzero, &factors->items[k], ring))
            rk_poly_list_take(dropped, factors, k, ring);
    const bool whole = solver->cases->count + solver->depth >= solver->limits.most_cases ||
                       (!solver->limits.thorough && rk_poly_only_variable(equation, ring) >= 0);
    while (whole && factors->count > 1) {
        rk_poly_list_take(dropped, factors, factors->count - 1, ring);
        fmpq_mpoly_mul(&factors->items[0], &factors->items[0], dropped, ring->context);
    }
    fmpq_mpoly_clear(dropped, ring->context);
    rk_poly_list_sort(factors);
}

/* The pending equation or the S-polynomial of least degree. False where there is none. */
static bool take_next(fmpq_mpoly_t poly, branch *own, const rk_ring *ring)
{
    int best = -1;
    slong least = 0;
    for (int i = 0; i < own->pending.count; i++) {
        const fmpq_mpoly_struct *item = &own->pending.items[i];
        const slong degree = fmpq_mpoly_total_degree_si(item, ring->context);
        if (best < 0 || degree < least ||
            (degree == least && item->zpoly->length < own->pending.items[best].zpoly->length)) {
            best = i;
            least = degree;
        }
    }
    const int pair = rk_basis_next_pair(&own->basis);
    if (pair >= 0 && (best < 0 || own->basis.pairs[pair].degree < least))
        rk_basis_take_pair(poly, &own->basis, pair);
    else if (best >= 0)
        rk_poly_list_take(poly, &own->pending, best, ring);
    return pair >= 0 || best >= 0;
}

/* A factor of a remainder, whose leading monomial is therefore new. */
static bool insert(branch *own, const fmpq_mpoly_t factor, presolver *solver)
{
    rk_basis_insert(&own->basis, factor);
    return fmpq_mpoly_total_degree_si(factor, solver->ring->context) > 1 ||
           update_nonzero(own, solver);
}

static void clear_branch(branch *own, const rk_ring *ring)
{
    rk_basis_clear(&own->basis);
    rk_poly_list_clear(&own->pending, ring);
    rk_poly_list_clear(&own->nonzero, ring);
}

static void add_squarefree(rk_poly_list *list, const fmpq_mpoly_t poly, const rk_ring *ring)
{
    fmpq_mpoly_t part;
    fmpq_mpoly_init(part, ring->context);
    const int generator = rk_ring_generator(ring, rk_poly_only_variable(poly, ring));
    fmpq_mpoly_derivative(part, poly, generator, ring->context);
    if (fmpq_mpoly_gcd(part, poly, part, ring->context) &&
        fmpq_mpoly_divides(part, poly, part, ring->context))
        rk_poly_list_add(list, part, ring);
    fmpq_mpoly_clear(part, ring->context);
}

static void emit(const branch *own, bool finished, presolver *solver)
{
    const rk_ring *ring = solver->ring;
    rk_poly_list equations = {0}, eliminants = {0};
    rk_basis_collect(&equations, &own->basis);
    if (finished)
        rk_basis_eliminants(&eliminants, &own->basis);
    /* With these the ideal is radical (Seidenberg), so its solutions are regular. */
    for (int i = 0; i < eliminants.count; i++)
        add_squarefree(&equations, &eliminants.items[i], ring);
    rk_poly_list_clear(&eliminants, ring);
    rk_poly_list_sort(&equations);
    rk_cases *cases = solver->cases;
    RK_RESERVE(cases->cases, cases->capacity, cases->count + 1);
    cases->cases[cases->count++] = equations;
    cases->finished = cases->finished && finished;
}

static void solve_branch(branch *own, presolver *solver);

/* Solves the branches of all factors but the last, each of which then counts as non-zero. */
static void split(branch *own, const rk_poly_list *factors, presolver *solver)
{
    const rk_ring *ring = solver->ring;
    for (int k = 0; k + 1 < factors->count; k++) {
        branch other = {0};
        rk_basis_init_copy(&other.basis, &own->basis);
        rk_poly_list_add_all(&other.pending, &own->pending, ring);
        rk_poly_list_add_all(&other.nonzero, &own->nonzero, ring);
        /* Half of the work that is left is kept for the other factors. */
        const slong kept = solver->limits.work / 2;
        solver->limits.work -= kept;
        solver->depth++;
        if (insert(&other, &factors->items[k], solver))
            solve_branch(&other, solver);
        solver->depth--;
        if (solver->cases->finished || !solver->limits.thorough)
            solver->limits.work += kept;
        clear_branch(&other, ring);
        rk_poly_list_add(&own->nonzero, &factors->items[k], ring);
    }
}

static bool absorb(branch *own, fmpq_mpoly_t equation, presolver *solver)
{
    solver->limits.work -= WORK_OF_A_STEP + rk_basis_reduce(equation, &own->basis);
    if (fmpq_mpoly_is_zero(equation, solver->ring->context))
        return true;
    if (rk_poly_size(equation) > LARGEST_KEPT) {
        solver->limits.work = 0;
        return true;
    }
    rk_poly_list factors = {0};
    find_alternatives(&factors, equation, own, solver);
    split(own, &factors, solver);
    const bool possible =
        factors.count > 0 && insert(own, &factors.items[factors.count - 1], solver);
    rk_poly_list_clear(&factors, solver->ring);
    return possible;
}

static void solve_branch(branch *own, presolver *solver)
{
    fmpq_mpoly_t equation;
    fmpq_mpoly_init(equation, solver->ring->context);
    bool possible = true, finished = false;
    while (possible && !finished && solver->limits.work > 0 &&
           !rk_watch_expired(solver->limits.watch)) {
        finished = !take_next(equation, own, solver->ring);
        possible = finished ? update_nonzero(own, solver) : absorb(own, equation, solver);
    }
    if (possible)
        emit(own, finished, solver);
    fmpq_mpoly_clear(equation, solver->ring->context);
}

void rk_presolve(rk_cases *cases, const rk_poly_list *equations, const rk_poly_list *nonzero,
                 const rk_ring *ring, rk_presolve_limits limits)
{
    *cases = (rk_cases){.finished = true};
    presolver solver = {.ring = ring, .limits = limits, .cases = cases};
    branch root = {.basis = {.ring = ring}};
    rk_poly_list_add_all(&root.pending, equations, ring);
    for (int i = 0; i < nonzero->count; i++)
        add_factors(&root.nonzero, &nonzero->items[i], &solver);
    solve_branch(&root, &solver);
    clear_branch(&root, ring);
}

void rk_cases_clear(rk_cases *cases, const rk_ring *ring)
{
    for (int i = 0; i < cases->count; i++)
        rk_poly_list_clear(&cases->cases[i], ring);
    free(cases->cases);
    *cases = (rk_cases){0};
}
