#include "analysis/stability/function.h"

#include "analysis/node_polynomial.h"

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

/* Berkowitz's step, without division: det(I - zA) on the stages up to `last`, from that on the
 * stages before it. The factor is the Schur complement, 1 - a z - sum of (row A^k column) z^(k+2).
 */
static rk_poly border(rk_poly inner, const rk_scalar *a, int size, int last)
{
    rk_pool *pool = a->pool;
    const rk_poly factor = rk_poly_new(pool, last + 1);
    const int mark = rk_pool_mark(pool);
    rk_scalar *column = rk_scalars(pool, last);
    rk_scalar_set_si(factor.c, 1);
    rk_scalar_neg(factor.c + 1, a + last * size + last);
    for (int i = 0; i < last; i++)
        rk_scalar_neg(column + i, a + i * size + last);
    for (int k = 2; k <= last + 1; k++) {
        rk_scalar *next = rk_scalars(pool, last);
        rk_scalar_dot(factor.c + k, a + last * size, column, last);
        for (int i = 0; k <= last && i < last; i++)
            rk_scalar_dot(next + i, a + i * size, column, last);
        column = next;
    }
    rk_pool_release(pool, mark);
    rk_poly product = rk_poly_mul(inner, rk_poly_trim(factor));
    product.degree = product.degree > last + 1 ? last + 1 : product.degree;
    return rk_poly_trim(product);
}

/* det(I - zA). Uncoupled stages come out as linear factors, so that the degree is right even where
 * the entries are intervals. */
static bool find_denominator(rk_poly *q, const rk_method *method)
{
    rk_pool *pool = method->pool;
    const rk_poly one = {rk_scalars_ones(pool, 1), 0};
    int left[RK_MAX_STAGES] = {0}, count = method->stages;
    for (int k = 0; k < count; k++)
        left[k] = k;
    *q = one;
    for (int k = count - 1; k >= 0; k--)
        if (is_uncoupled(method, left, count, left[k])) {
            *q = rk_poly_mul(*q, border(one, rk_method_a(method, left[k], left[k]), 1, 0));
            left[k] = left[count - 1];
            k = --count;
        }
    if (count > RK_MAX_COUPLED_STAGES)
        return false;
    rk_scalar *core = rk_scalars(pool, count * count);
    for (int k = 0; k < count * count; k++)
        rk_scalar_set(core + k, rk_method_a(method, left[k / count], left[k % count]));
    rk_poly coupled = one;
    for (int last = 0; last < count; last++) {
        if (rk_watch_expired(pool->watch))
            return false;
        coupled = border(coupled, core, count, last);
    }
    *q = rk_poly_mul(*q, coupled);
    return true;
}

/* P has degree s at most, and P / Q = 1 + the sum of b A^(k-1) 1 z^k. */
static rk_poly find_numerator(const rk_method *method, rk_poly q, int degree)
{
    const rk_poly series = rk_poly_new(method->pool, degree);
    const int mark = rk_pool_mark(method->pool);
    const rk_scalar *power = rk_scalars_ones(method->pool, method->stages);
    rk_scalar_set_si(series.c, 1);
    for (int k = 1; k <= degree; k++) {
        power = k > 1 ? rk_method_apply(method, power) : power;
        rk_scalar_dot(series.c + k, rk_method_weights(method, RK_ROW_B), power, method->stages);
    }
    rk_pool_release(method->pool, mark);
    rk_poly p = rk_poly_mul(q, rk_poly_trim(series));
    p.degree = p.degree > degree ? degree : p.degree;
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
    const rk_method reduced = rk_method_reduce(method);
    /* Symmetric and symplectic schemes have R(z) R(-z) = 1. */
    rk_stability r = {.order = facts.order, .unimodular = facts.symplectic || facts.symmetric};
    r.available = find_denominator(&r.q, &reduced);
    if (!r.available)
        return r;
    /* P = det(I - z (A - 1 b)), and a stiffly accurate scheme has a row of zeros there. */
    int degree = reduced.stages - (facts.stiffly_accurate && reduced.stages == method->stages);
    if (facts.vanishes_at_infinity && r.q.degree > 0 && r.q.degree <= degree)
        degree = r.q.degree - 1;
    r.p = find_numerator(&reduced, r.q, degree);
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
    const rk_poly e = rk_poly_add(rk_poly_norm_on_axis(r->q), rk_poly_norm_on_axis(r->p), -1);
    /* |exp(iy)| = 1, so order p leaves no power of y below p + 1. */
    for (int k = 0; k <= e.degree && (r->unimodular || 2 * k <= r->order); k++)
        rk_scalar_set_si(e.c + k, 0);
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
