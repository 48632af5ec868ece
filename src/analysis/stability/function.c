#include "analysis/stability/function.h"

#include "analysis/node_polynomial.h"
#include "analysis/reduction.h"
#include "analysis/stability/formulas.h"

static void set_scalar(void *context, void *result, int value)
{
    (void)context;
    rk_scalar_set_si(result, value);
}

static void addmul_scalars(void *context, void *result, bool subtract, const void *x, const void *y)
{
    (void)context;
    (subtract ? rk_scalar_submul : rk_scalar_addmul)(result, x, y);
}

static rk_any_ring ring_of_scalars(rk_pool *pool, int size)
{
    return (rk_any_ring){sizeof(rk_scalar), NULL, set_scalar, addmul_scalars,
                         rk_scalars(pool, RK_RING_WORK(size))};
}

/* Whether the stage's row or its column is zero, off the diagonal, among the stages left. */
static bool is_uncoupled(const rk_method *method, const int *left, int count, int stage)
{
    bool row = true, column = true;
    for (int k = 0; k < count; k++)
        if (left[k] != stage) {
            row = row && rk_scalar_is_zero(rk_method_a(method, stage, left[k]));
            column = column && rk_scalar_is_zero(rk_method_a(method, left[k], stage));
        }
    return row || column;
}

/* det(I + xA). Uncoupled stages come out as linear factors, so that the degree is right even where
 * the entries are intervals. */
static bool find_denominator(rk_poly *q, const rk_any_ring *ring, const rk_method *method)
{
    rk_pool *pool = method->pool;
    const rk_poly linear = {rk_scalars_ones(pool, 2), 1};
    int left[RK_MAX_STAGES] = {0}, count = method->stages;
    for (int k = 0; k < count; k++)
        left[k] = k;
    *q = (rk_poly){rk_scalars_ones(pool, 1), 0};
    for (int k = count - 1; k >= 0; k--)
        if (is_uncoupled(method, left, count, left[k])) {
            rk_scalar_set(linear.c + 1, rk_method_a(method, left[k], left[k]));
            *q = rk_poly_mul(*q, rk_poly_trim(linear));
            left[k] = left[count - 1];
            k = --count;
        }
    if (count > RK_MAX_COUPLED_STAGES)
        return false;
    rk_scalar *core = rk_scalars(pool, count * count);
    for (int k = 0; k < count * count; k++)
        rk_scalar_set(core + k, rk_method_a(method, left[k / count], left[k % count]));
    const rk_poly coupled = rk_poly_new(pool, count);
    rk_scalar_set_si(coupled.c, 1);
    for (int last = 0; last < count; last++) {
        if (rk_watch_expired(pool->watch))
            return false;
        rk_ring_border(ring, coupled.c, core, last, count);
    }
    *q = rk_poly_mul(*q, rk_poly_trim(coupled));
    return true;
}

static rk_poly find_numerator(const rk_any_ring *ring, const rk_method *method, rk_poly q,
                              int degree)
{
    const int s = method->stages;
    const rk_poly p = rk_poly_new(method->pool, degree);
    rk_scalar *series = rk_scalars_ones(method->pool, degree + 1);
    rk_ring_moments(ring, series + 1, 0, degree,
                    (rk_ring_block){rk_method_weights(method, RK_ROW_B), method->entries,
                                    rk_scalars_ones(method->pool, s), s, s, 1, false});
    for (int k = 0; k <= degree; k++)
        rk_ring_numerator(ring, p.c + k, series, q.c, q.degree, k);
    return rk_poly_trim(p);
}

static void put_in_lowest_terms(rk_stability *r)
{
    if (r->q.degree == 0 || !rk_poly_is_exact(r->p) || !rk_poly_is_exact(r->q))
        return;
    const rk_poly common = rk_poly_gcd(r->p, r->q);
    const rk_poly p = rk_poly_quotient(r->p, common), q = rk_poly_quotient(r->q, common);
    r->p = rk_poly_quotient(p, (rk_poly){q.c, 0});
    r->q = rk_poly_quotient(q, (rk_poly){q.c, 0});
}

rk_stability rk_stability_of(const rk_method *method, const rk_known *known)
{
    const rk_known facts = known ? *known : (rk_known){0};
    const rk_method reduced = rk_method_reduce(method); /* R stays, by Theorem V4 */
    rk_stability r = {.order = facts.order, .unimodular = facts.symplectic || facts.symmetric};
    const rk_any_ring ring = ring_of_scalars(method->pool, reduced.stages);
    r.available = find_denominator(&r.q, &ring, &reduced);
    if (!r.available)
        return r;
    /* Theorem V5 bounds the degree of P, unless the last row was merged with another. */
    int degree = reduced.stages - (facts.stiffly_accurate && reduced.stages == method->stages);
    if (facts.bounded)
        degree = FLINT_MIN(degree, r.q.degree);
    if (facts.vanishes_at_infinity && r.q.degree > 0 && r.q.degree <= degree)
        degree = r.q.degree - 1;
    r.p = rk_poly_reflect(find_numerator(&ring, &reduced, r.q, degree));
    r.q = rk_poly_reflect(r.q);
    put_in_lowest_terms(&r);
    return r;
}

rk_stability rk_stability_of_collocation(rk_pool *pool, const fmpz_poly_t nodes)
{
    rk_stability r = {.available = true,
                      .p = rk_collocation_stability(pool, nodes, 1),
                      .q = rk_collocation_stability(pool, nodes, 0)};
    put_in_lowest_terms(&r);
    return r;
}

bool rk_stability_is_sharp(const rk_stability *r)
{
    for (int k = 1; k <= r->q.degree; k++) {
        const long double blur =
            rk_scalar_radius(r->q.c + k) + (k <= r->p.degree ? rk_scalar_radius(r->p.c + k) : 0);
        if (!(blur <= fabsl(rk_scalar_approximate(r->q.c + k)) / 4))
            return false;
    }
    return true;
}

rk_poly rk_stability_on_axis(const rk_stability *r)
{
    const rk_any_ring ring = ring_of_scalars(r->q.c->pool, 0);
    const rk_poly e = rk_poly_new(r->q.c->pool, FLINT_MAX(r->p.degree, r->q.degree));
    /* The other coefficients are zero, by Lemma V6. */
    for (int j = r->order / 2 + 1; j <= e.degree && !r->unimodular; j++)
        rk_ring_excess(&ring, e.c + j, r->p.c, r->p.degree, r->q.c, r->q.degree, j);
    return rk_poly_trim(e);
}

bool rk_stability_at_infinity(rk_scalar *limit, const rk_stability *r)
{
    const int n = r->q.degree;
    if (r->p.degree > n || rk_scalar_may_be_zero(r->q.c + n))
        return false;
    rk_scalar_set_si(limit, 0);
    if (r->p.degree == n)
        rk_scalar_div(limit, r->p.c + n, r->q.c + n);
    return true;
}

/* Theorem V7 finds the first sign change of Q^2 - P^2. */
rk_interval rk_stability_real_interval(const rk_stability *r)
{
    const rk_poly p = rk_poly_reflect(r->p), q = rk_poly_reflect(r->q);
    const rk_poly below = rk_poly_add(q, p, -1), above = rk_poly_add(q, p, 1);
    /* With a root common to P and Q, both factors change sign and their product does not. */
    if (q.degree > 0)
        return rk_poly_first_negative(rk_poly_mul(below, above));
    const rk_interval x = rk_poly_first_negative(below), y = rk_poly_first_negative(above);
    return (rk_interval){rk_min(x.lo, y.lo), rk_min(x.hi, y.hi)};
}

rk_interval rk_stability_imaginary_interval(const rk_stability *r)
{
    const rk_interval square = rk_poly_first_negative(rk_stability_on_axis(r));
    return isinf(square.lo) ? square : rk_interval_sqrt(square);
}
