#include "analysis/node_polynomial.h"

/* b . c^k. The weights integrate the polynomial that interpolates x^k, which is x^k mod N. */
static void quadrature_of_power(fmpq_t result, const fmpz_poly_t nodes, int k)
{
    RK_POLY_VECTOR(power, 2);
    fmpq_poly_struct *modulus = power + 1;
    RK_FMPZ(one);
    fmpz_set_ui(one, 1);
    fmpq_poly_set_fmpz_poly(modulus, nodes);
    fmpq_poly_set_coeff_si(power, k, 1);
    fmpq_poly_rem(power, power, modulus);
    fmpq_poly_integral(power, power);
    fmpq_poly_evaluate_fmpz(result, power, one);
}

/* Theorem F6: the order is that of the quadrature, which Theorem V2 keeps below 2s + 1. */
int rk_collocation_order(const fmpz_poly_t nodes)
{
    RK_FMPQ(moment);
    int order = (int)fmpz_poly_degree(nodes) - 1;
    do {
        quadrature_of_power(moment, nodes, ++order);
        fmpq_mul_si(moment, moment, order + 1);
    } while (fmpq_is_one(moment));
    return order;
}

/* Theorem F7: the sum of N^(s-k)(x) z^k. It is exact, where a determinant of the entries would be
 * an interval. */
rk_poly rk_collocation_stability(rk_pool *pool, const fmpz_poly_t nodes, int x)
{
    const rk_poly result = rk_poly_new(pool, (int)fmpz_poly_degree(nodes));
    RK_FMPZ_POLY(derivative);
    RK_FMPZ(point);
    fmpz_set_si(point, x);
    RK_FMPZ(value);
    fmpz_poly_set(derivative, nodes);
    for (int k = result.degree; k >= 0; k--) {
        fmpz_poly_evaluate_fmpz(value, derivative, point);
        fmpq_poly_set_fmpz(result.c[k].value, value);
        fmpz_poly_derivative(derivative, derivative);
    }
    return rk_poly_trim(result);
}

/* Theorem F8: c^(i-1) M c^(j-1) = ((i + j) b . c^(i+j-1) - 1) / (i j) for i, j <= s. */
void rk_collocation_forms(rk_scalar *weights, rk_scalar *m, const fmpz_poly_t nodes)
{
    const int s = (int)fmpz_poly_degree(nodes);
    rk_scalar *moments = rk_scalars(m->pool, 2 * s), *one = rk_scalars_ones(m->pool, 1);
    RK_FMPQ(moment);
    for (int k = 0; k < 2 * s; k++) {
        quadrature_of_power(moment, nodes, k);
        rk_scalar_set_fmpq(moments + k, moment);
    }
    for (int i = 1; i <= s; i++)
        for (int j = 1; j <= s; j++, weights++, m++) {
            rk_scalar_set(weights, moments + i + j - 2);
            rk_scalar_scale(m, moments + i + j - 1, i + j, 1);
            rk_scalar_sub(m, m, one);
            rk_scalar_scale(m, m, 1, i * j);
        }
}

/* Theorem F8: the adjoint is collocation at the nodes 1 - c. */
bool rk_collocation_is_symmetric(const fmpz_poly_t nodes)
{
    RK_FMPZ_POLY(mirror);
    fmpz_poly_set_coeff_si(mirror, 0, 1);
    fmpz_poly_set_coeff_si(mirror, 1, -1);
    fmpz_poly_compose(mirror, nodes, mirror);
    if (fmpz_poly_degree(nodes) % 2)
        fmpz_poly_neg(mirror, mirror);
    return fmpz_poly_equal(mirror, nodes);
}

bool rk_collocation_has_node_one(const fmpz_poly_t nodes)
{
    RK_FMPZ(sum);
    _fmpz_vec_sum(sum, nodes->coeffs, nodes->length);
    return fmpz_is_zero(sum);
}
