/* Lemma S3. A scheme is A-stable where |R| <= 1 on the closed left half-plane, after common factors
 * of P and Q are cancelled. Multiplying them back in gives |P| <= |Q| there, whatever the factors
 * are. In x = -z / UNIT that is the right half-plane, and good poles are those of a Hurwitz
 * polynomial.
 */
#include "model/stability.h"

#include "analysis/stability/formulas.h"
#include "support/memory.h"
#include <assert.h>

enum { UNIT = RK_STABILITY_UNIT, MAX = RK_SPEC_MAX_STAGES, MAX_RESULTANT_DEGREE = 4 };

static rk_node integer(rk_system *system, slong value)
{
    return rk_system_fraction(system, value, 1);
}

static rk_node add_product(rk_system *system, rk_node sum, bool negated, rk_node x, rk_node y)
{
    return (negated ? rk_system_sub : rk_system_add)(system, sum, rk_system_mul(system, x, y));
}

static rk_node square(rk_system *system, rk_node x)
{
    return rk_system_mul(system, x, x);
}

static void set_node(void *system, void *result, int value)
{
    *(rk_node *)result = integer(system, value);
}

static void addmul_nodes(void *system, void *result, bool subtract, const void *x, const void *y)
{
    rk_node *sum = result;
    *sum = add_product(system, *sum, subtract, *(const rk_node *)x, *(const rk_node *)y);
}

static rk_any_ring ring_of_nodes(rk_system *system, rk_node *work)
{
    return (rk_any_ring){sizeof(rk_node), system, set_node, addmul_nodes, work};
}

void rk_characteristic_nodes(rk_node *coefficients, rk_system *system, const rk_node *matrix,
                             int size, int stride)
{
    assert(size <= MAX);
    rk_node work[RK_RING_WORK(MAX)];
    const rk_any_ring ring = ring_of_nodes(system, work);
    coefficients[0] = integer(system, 1);
    for (int k = 0; k < size; k++) {
        coefficients[k + 1] = integer(system, 0);
        rk_ring_border(&ring, coefficients, matrix, k, stride);
    }
}

static rk_node determinant(rk_system *system, const rk_node *matrix, int size, int stride)
{
    rk_node coefficients[MAX + 1];
    rk_characteristic_nodes(coefficients, system, matrix, size, stride);
    return coefficients[size];
}

/* Q = det(I - zA), and P = QR up to the power `stages`. R(z) is the sum of series[m] z^m, with
 * series[m] = b . A^(m-1) 1, which the order fixes at first. */
void rk_stability_build(rk_stability_model *r, rk_model *model, const rk_spec *spec, rk_row row)
{
    rk_system *system = &model->system;
    const int s = model->stages, order = row == RK_ROW_B ? model->order : model->embedded_order;
    const rk_node *weights = row == RK_ROW_B ? model->b : model->b_embedded;
    r->degree = spec->is_explicit ? 0 : rk_has_explicit_first_line(spec) ? s - 1 : s;
    r->excess_length = 0;
    rk_node series[MAX + 1], work[RK_RING_WORK(MAX)];
    const rk_any_ring ring = ring_of_nodes(system, work);
    rk_characteristic_nodes(r->denominator, system, model->a, s, s);
    series[0] = series[1] = integer(system, 1);
    for (int m = 2; m <= s && m <= order; m++)
        series[m] = rk_system_mul(system, series[m - 1], rk_system_fraction(system, 1, (ulong)m));
    rk_ring_moments(&ring, series + 2, order - 1, s - 1,
                    (rk_ring_block){weights, model->a, model->c, s, s, 1, false});
    for (int k = s; k >= 0; k--) {
        rk_node sum = integer(system, 0);
        rk_ring_numerator(&ring, &sum, series, r->denominator, s, k);
        const rk_node scale = rk_system_pow(system, integer(system, UNIT), k);
        r->numerator[k] = rk_system_mul(system, scale, sum);
        r->denominator[k] = rk_system_mul(system, scale, r->denominator[k]);
    }
    if (row == RK_ROW_B && rk_is_stiffly_accurate(spec)) /* A - 1b' has a zero row */
        r->numerator[s] = integer(system, 0);
}

/* A bounded R has deg P <= deg Q, and R(inf) = 0 makes that strict. */
void rk_stability_require_bounded(rk_stability_model *r, rk_model *model, const rk_spec *spec,
                                  rk_row row, bool vanishing)
{
    rk_stability_build(r, model, spec, row);
    for (int k = model->stages; k > r->degree - vanishing; k--) {
        rk_system_require(&model->system, r->numerator[k], RK_IS_ZERO);
        r->numerator[k] = integer(&model->system, 0);
    }
}

/* The lower coefficients are zero, by Lemma V6. */
void rk_stability_find_excess(rk_stability_model *r, rk_system *system, int order, int degree)
{
    rk_node work[RK_RING_WORK(0)];
    const rk_any_ring ring = ring_of_nodes(system, work);
    for (int j = order / 2 + 1; j <= degree; j++) {
        rk_node *excess = r->excess + r->excess_length++;
        *excess = integer(system, 0);
        rk_ring_excess(&ring, excess, r->numerator, degree, r->denominator, degree, j);
    }
}

/* |f(x)|^2 at x = (real + i imaginary) / 4. */
static rk_node modulus_at(rk_system *system, const rk_node *f, int degree, int real, int imaginary)
{
    const rk_node x = rk_system_fraction(system, real, 4);
    const rk_node y = rk_system_fraction(system, imaginary, 4);
    rk_node u = integer(system, 0), v = u;
    for (int k = degree; k >= 0; k--) {
        const rk_node next =
            add_product(system, add_product(system, f[k], false, u, x), true, v, y);
        v = add_product(system, rk_system_mul(system, u, y), false, v, x);
        u = next;
    }
    return add_product(system, square(system, u), false, v, v);
}

static void require_excess(rk_system *system, const rk_stability_model *r)
{
    static const int eighths[] = {2, 4, 8, 16, 32, 64, 256};
    if (r->excess_length > 0)
        rk_system_require(system, r->excess[0], RK_IS_NON_NEGATIVE);
    if (r->excess_length > 1 && !rk_system_is_zero(system, r->numerator[r->degree]))
        rk_system_require(system, r->excess[r->excess_length - 1], RK_IS_NON_NEGATIVE);
    for (int k = 0; k < RK_COUNT(eighths) && r->excess_length > 2; k++) {
        const rk_node w = rk_system_fraction(system, eighths[k], 8);
        rk_system_require(system, rk_system_horner(system, r->excess, r->excess_length, w),
                          RK_IS_NON_NEGATIVE);
    }
}

static void require_samples(rk_system *system, const rk_stability_model *r)
{
    static const int quarters[][2] = {{3, 0}, {9, 0}, {36, 0}, {4, 6}};
    for (int k = 0; k < RK_COUNT(quarters); k++) {
        const int real = quarters[k][0], imaginary = quarters[k][1];
        const rk_node of_q = modulus_at(system, r->denominator, r->degree, real, imaginary);
        const rk_node of_p = modulus_at(system, r->numerator, r->degree, real, imaginary);
        rk_system_require(system, rk_system_sub(system, of_q, of_p), RK_IS_NON_NEGATIVE);
    }
}

/* Lienard and Chipart: the coefficients and every other Hurwitz minor. Each is multiplied by
 * `factor`, and none is negative for a limit of Hurwitz polynomials. */
static void require_hurwitz(rk_system *system, const rk_stability_model *r, rk_node factor)
{
    const int d = r->degree;
    rk_node matrix[MAX * MAX];
    for (int i = 0; i < d; i++)
        for (int j = 0; j < d; j++) {
            const int k = 2 * j - i + 1;
            matrix[i * d + j] = k >= 0 && k <= d ? r->denominator[k] : integer(system, 0);
        }
    for (int k = 1; k <= d; k++)
        rk_system_require(system, rk_system_mul(system, factor, r->denominator[k]),
                          RK_IS_NON_NEGATIVE);
    for (int size = d - 1; size > 1; size -= 2)
        rk_system_require(system,
                          rk_system_mul(system, factor, determinant(system, matrix, size, d)),
                          RK_IS_NON_NEGATIVE);
}

/* The determinant of Bezout's matrix: it is 0 wherever P and Q have a common root. */
static rk_node resultant(rk_system *system, const rk_stability_model *r)
{
    const int d = r->degree;
    const rk_node *p = r->numerator, *q = r->denominator;
    rk_node matrix[MAX_RESULTANT_DEGREE * MAX_RESULTANT_DEGREE];
    for (int i = 0; i < d; i++)
        for (int j = 0; j <= i; j++) {
            rk_node sum = integer(system, 0);
            for (int k = 0; k <= j && i + k < d; k++) {
                sum = add_product(system, sum, false, q[i + k + 1], p[j - k]);
                sum = add_product(system, sum, true, q[j - k], p[i + k + 1]);
            }
            matrix[i * d + j] = matrix[j * d + i] = sum;
        }
    return determinant(system, matrix, d, d);
}

/* With k poles left, R has order at most 2k (Pade), and at most k + 1 where they are real (Norsett
 * and Wolfbrandt); one less where R(inf) = 0. So a high order needs all `degree` of them. */
static bool keeps_every_pole(const rk_stability_model *r, const rk_spec *spec)
{
    const int k = r->degree - 1;
    return k == 0 || spec->order > (rk_is_triangular(spec) ? k + 1 : 2 * k) - spec->l_stable;
}

/* R is no polynomial, so it keeps a pole, which is on the right. A negative diagonal entry a is
 * possible only where P cancels it: a^degree P(1/a) = 0. */
static void require_diagonal(rk_model *model, const rk_stability_model *r, const rk_spec *spec)
{
    rk_system *system = &model->system;
    const int s = model->stages;
    rk_node reversed[MAX + 1];
    for (int k = 0; k <= r->degree; k++)
        reversed[k] = r->numerator[r->degree - k];
    for (int i = spec->singly_diagonal ? s - 1 : s - r->degree; i < s; i++) {
        const rk_node a = model->a[i * s + i];
        if (spec->singly_diagonal || keeps_every_pole(r, spec)) {
            rk_system_require(system, a, RK_IS_POSITIVE);
            continue;
        }
        const rk_node at = rk_system_mul(system, integer(system, -UNIT), a);
        const rk_node value = rk_system_horner(system, reversed, r->degree + 1, at);
        rk_system_require(system, rk_system_mul(system, a, square(system, value)),
                          RK_IS_NON_NEGATIVE);
    }
}

static void require_poles(rk_model *model, const rk_stability_model *r, const rk_spec *spec)
{
    rk_system *system = &model->system;
    if (rk_is_triangular(spec)) {
        require_diagonal(model, r, spec);
    } else if (keeps_every_pole(r, spec)) {
        require_hurwitz(system, r, integer(system, 1));
    } else {
        require_samples(system, r);
        if (r->degree <= MAX_RESULTANT_DEGREE)
            require_hurwitz(system, r, square(system, resultant(system, r)));
    }
}

int rk_stability_require(rk_stability_model *r, rk_model *model, const rk_spec *spec)
{
    rk_system *system = &model->system;
    rk_stability_require_bounded(r, model, spec, RK_ROW_B, spec->l_stable);
    /* Either of these has R(z) R(-z) = 1, so the excess is 0 and |R(inf)| = 1. */
    const bool conservative = spec->symmetric || spec->symplectic;
    if (r->degree == 0 || (conservative && spec->l_stable))
        rk_system_require(system, integer(system, 1), RK_IS_ZERO);
    const int first_inequality = system->constraint_count;
    if (r->degree == 0)
        return first_inequality;
    if (!conservative)
        rk_stability_find_excess(r, system, model->order, r->degree);
    require_excess(system, r);
    require_poles(model, r, spec);
    return first_inequality;
}

void rk_stability_steer(rk_model *copy, const rk_stability_model *r, const rk_spec *spec)
{
    rk_system *system = &copy->system;
    const int s = copy->stages;
    const rk_node q = r->denominator[r->degree], p = r->numerator[r->degree];
    if (r->excess_length > 0)
        rk_system_require(system, r->excess[0], RK_IS_NON_NEGATIVE);
    if (r->excess_length > 1 && !rk_system_is_zero(system, p)) {
        rk_system_require(system, rk_system_add(system, q, p), RK_IS_NON_NEGATIVE);
        rk_system_require(system, rk_system_sub(system, q, p), RK_IS_NON_NEGATIVE);
    }
    if (!rk_is_triangular(spec)) {
        require_hurwitz(system, r, integer(system, 1));
        /* Good poles lie about `stages` from 0, which puts this near 1. */
        const rk_node scale = rk_system_pow(system, rk_system_fraction(system, s, UNIT), r->degree);
        rk_system_require(system, rk_system_mul(system, scale, q), RK_IS_POSITIVE);
        return;
    }
    for (int i = s - r->degree; i < s; i++)
        rk_system_require(system, copy->a[i * s + i], RK_IS_POSITIVE);
}
