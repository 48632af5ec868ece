#include "analysis/numbers/scalar_poly.h"

#include <assert.h>

rk_poly rk_poly_new(rk_pool *pool, int degree)
{
    degree = degree < 0 ? -1 : degree;
    return (rk_poly){rk_scalars(pool, degree + 1), degree};
}

static rk_poly copy_of(rk_poly f)
{
    return (rk_poly){rk_scalars_copy(f.c, f.degree + 1), f.degree};
}

rk_poly rk_poly_trim(rk_poly f)
{
    while (f.degree >= 0 && rk_scalar_is_zero(f.c + f.degree))
        f.degree--;
    return f;
}

rk_poly rk_poly_trim_unsure(rk_poly f, int least)
{
    while (f.degree > least && rk_scalar_may_be_zero(f.c + f.degree))
        f.degree--;
    return rk_poly_trim(f);
}

bool rk_poly_is_exact(rk_poly f)
{
    return rk_scalars_are_exact(f.c, f.degree + 1);
}

rk_poly rk_poly_add(rk_poly f, rk_poly g, int sign)
{
    const rk_poly sum = rk_poly_new(f.c->pool, FLINT_MAX(f.degree, g.degree));
    for (int k = 0; k <= g.degree; k++)
        rk_scalar_scale(sum.c + k, g.c + k, sign, 1);
    for (int k = 0; k <= f.degree; k++)
        rk_scalar_add(sum.c + k, sum.c + k, f.c + k);
    return rk_poly_trim(sum);
}

rk_poly rk_poly_mul(rk_poly f, rk_poly g)
{
    const rk_poly product = rk_poly_new(f.c->pool, f.degree + g.degree);
    for (int i = 0; i <= f.degree; i++)
        for (int j = 0; j <= g.degree; j++)
            rk_scalar_addmul(product.c + i + j, f.c + i, g.c + j);
    return rk_poly_trim(product);
}

rk_poly rk_poly_reflect(rk_poly f)
{
    f = copy_of(f);
    for (int k = 1; k <= f.degree; k += 2)
        rk_scalar_neg(f.c + k, f.c + k);
    return f;
}

rk_poly rk_poly_derivative(rk_poly f)
{
    const rk_poly slope = rk_poly_new(f.c->pool, f.degree - 1);
    for (int k = 1; k <= f.degree; k++)
        rk_scalar_scale(slope.c + k - 1, f.c + k, k, 1);
    return slope;
}

void rk_poly_evaluate(rk_scalar *result, rk_poly f, const rk_scalar *x)
{
    rk_scalar_set_si(result, 0);
    for (int k = f.degree; k >= 0; k--) {
        rk_scalar_mul(result, result, x);
        rk_scalar_add(result, result, f.c + k);
    }
}

void rk_poly_norm_at(rk_scalar *result, rk_poly f, double complex z)
{
    rk_pool *pool = f.c->pool;
    const int mark = rk_pool_mark(pool);
    rk_scalar *x = rk_scalars(pool, 7), *y = x + 1, *power = x + 2, *sum = x + 4, *next = x + 6;
    rk_scalar_set_double(x, creal(z));
    rk_scalar_set_double(y, cimag(z));
    rk_scalar_set_si(power, 1);
    /* The powers are exact, so each coefficient's interval counts once. */
    for (int k = 0; k <= f.degree; k++) {
        rk_scalar_addmul(sum, f.c + k, power);
        rk_scalar_addmul(sum + 1, f.c + k, power + 1);
        rk_scalar_mul(next, power, x);
        rk_scalar_submul(next, power + 1, y);
        rk_scalar_mul(power + 1, power + 1, x);
        rk_scalar_addmul(power + 1, power, y);
        rk_scalar_set(power, next);
    }
    rk_scalar_dot(result, sum, sum, 2);
    rk_pool_release(pool, mark);
}

static rk_poly divide(rk_poly *remainder, rk_poly f, rk_poly divisor)
{
    assert(divisor.degree >= 0);
    const rk_poly quotient = rk_poly_new(f.c->pool, f.degree - divisor.degree);
    rk_scalar *inverse = rk_scalars(f.c->pool, 1);
    rk_scalar_set_si(inverse, 1);
    rk_scalar_div(inverse, inverse, divisor.c + divisor.degree);
    f = copy_of(f);
    for (int k = quotient.degree; k >= 0; k--) {
        rk_scalar_mul(quotient.c + k, f.c + k + divisor.degree, inverse);
        for (int j = 0; j <= divisor.degree; j++)
            rk_scalar_submul(f.c + k + j, quotient.c + k, divisor.c + j);
    }
    *remainder = rk_poly_trim(f);
    return quotient;
}

rk_poly rk_poly_quotient(rk_poly f, rk_poly divisor)
{
    return divide(&f, f, divisor);
}

rk_poly rk_poly_remainder(rk_poly f, rk_poly divisor)
{
    divide(&f, f, divisor);
    return f;
}

static bool get_rational(fmpq_poly_t result, rk_poly f)
{
    RK_FMPQ(coefficient);
    int k = f.degree;
    for (; k >= 0 && rk_element_is_rational(f.c[k].value); k--) {
        fmpq_poly_get_coeff_fmpq(coefficient, f.c[k].value, 0);
        fmpq_poly_set_coeff_fmpq(result, k, coefficient);
    }
    return k < 0;
}

/* Over Q, FLINT avoids the growth of Euclid's remainders. */
static bool rational_gcd(rk_poly *gcd, rk_poly f, rk_poly g)
{
    RK_POLY_VECTOR(pair, 2);
    const bool rational = get_rational(pair, f) && get_rational(pair + 1, g);
    if (rational) {
        fmpq_poly_gcd(pair, pair, pair + 1);
        *gcd = rk_poly_new(f.c->pool, (int)fmpq_poly_degree(pair));
        for (int k = 0; k <= gcd->degree; k++) {
            fmpq_poly_shift_right(gcd->c[k].value, pair, k);
            fmpq_poly_truncate(gcd->c[k].value, 1);
        }
    }
    return rational;
}

static rk_poly monic(rk_poly f)
{
    return f.degree < 0 ? f : rk_poly_quotient(f, (rk_poly){f.c + f.degree, 0});
}

rk_poly rk_poly_gcd(rk_poly f, rk_poly g)
{
    assert(rk_poly_is_exact(f) && rk_poly_is_exact(g));
    if (rational_gcd(&f, f, g))
        return f;
    while (g.degree >= 0) {
        const rk_poly remainder = monic(rk_poly_remainder(f, g));
        f = g;
        g = remainder;
    }
    return monic(f);
}

rk_poly rk_poly_squarefree(rk_poly f)
{
    return f.degree < 2 ? f : rk_poly_quotient(f, rk_poly_gcd(f, rk_poly_derivative(f)));
}
