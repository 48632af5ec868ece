#include "ode/chebyshev/chebyshev.h"

#include <assert.h>

/* The sum of the sizes of the terms from `first` on, rounded to nearest: its count is at most the
 * degree. */
static double size_from(const rk_cheb *a, int first)
{
    double sum = 0;
    for (int k = a->degree; k >= first; k--)
        sum += fabs(a->terms[k]);
    return sum;
}

void rk_cheb_set(rk_cheb *out, rk_ball value)
{
    out->degree = 0;
    out->terms[0] = value.mid;
    out->rad = value.rad;
}

void rk_cheb_neg(rk_cheb *out, const rk_cheb *a)
{
    out->degree = a->degree;
    out->rad = a->rad;
    for (int k = 0; k <= a->degree; k++)
        out->terms[k] = -a->terms[k];
}

static void add_signed(rk_cheb *out, const rk_cheb *a, const rk_cheb *b, double sign)
{
    const int degree = a->degree > b->degree ? a->degree : b->degree;
    double rad = a->rad + b->rad;
    for (int k = 0; k <= degree; k++) {
        const double x = k <= a->degree ? a->terms[k] : 0;
        const double y = k <= b->degree ? sign * b->terms[k] : 0;
        rad += fabs(rk_sum_error(x, y));
        out->terms[k] = x + y;
    }
    out->degree = degree;
    out->rad = rad == 0 ? 0 : rk_bound(rad, degree + 1); /* Lemma A1: degree + 2 */
}

void rk_cheb_add(rk_cheb *out, const rk_cheb *a, const rk_cheb *b)
{
    add_signed(out, a, b, 1);
}

void rk_cheb_sub(rk_cheb *out, const rk_cheb *a, const rk_cheb *b)
{
    add_signed(out, a, b, -1);
}

void rk_cheb_scale(rk_cheb *out, const rk_cheb *a, rk_ball factor)
{
    rk_cheb_combine(out, &factor, 1, a, 1, 1);
}

/* Keeps the terms that fit and are above `negligible`; the others join the radius. Lemma A1:
 * they are at most 36, which leaves a count of 73 for the radius that comes in. */
static void finish(rk_cheb *out, const double *terms, int degree, double rad, double negligible)
{
    while (degree > RK_CHEB_MAX_DEGREE || (degree > 0 && fabs(terms[degree]) <= negligible))
        rad += fabs(terms[degree--]);
    out->degree = degree;
    for (int k = 0; k <= degree; k++)
        out->terms[k] = terms[k];
    out->rad = rk_bound(rad, 3 * RK_CHEB_MAX_DEGREE);
}

/* T_i T_j = (T_(i+j) + T_|i-j|) / 2. The product of the constant terms is by far the largest, and
 * is added last, so that it is rounded only twice. */
void rk_cheb_mul(rk_cheb *out, const rk_cheb *a, const rk_cheb *b)
{
    if (a->degree == 0 || b->degree == 0) {
        const rk_cheb *constant = a->degree == 0 ? a : b;
        rk_cheb_scale(out, a->degree == 0 ? b : a, (rk_ball){constant->terms[0], constant->rad});
        return;
    }
    double terms[2 * RK_CHEB_MAX_DEGREE + 1] = {0};
    for (int i = 0; i <= a->degree; i++) {
        for (int j = i == 0; j <= b->degree; j++) {
            const double half = 0.5 * (a->terms[i] * b->terms[j]);
            terms[i + j] += half;
            terms[i > j ? i - j : j - i] += half;
        }
    }
    const double lead = a->terms[0] * b->terms[0];
    terms[0] += lead;
    const double a_rest = size_from(a, 1), a_size = a_rest + fabs(a->terms[0]);
    const double b_rest = size_from(b, 1), b_size = b_rest + fabs(b->terms[0]);
    /* Lemma A2: a term has at most d + 1 halves for each of i + j, i - j and j - i, where d is the
     * lower degree, and then the lead. Lemma A1: two sizes of 18, and 7 more. */
    const int summands = 3 * (a->degree < b->degree ? a->degree : b->degree) + 5;
    const double rounding =
        RK_ROUNDOFF * (2 * fabs(lead) + summands * (a_rest * b_size + fabs(a->terms[0]) * b_rest));
    finish(out, terms, a->degree + b->degree,
           rounding + a_size * b->rad + a->rad * (b_size + b->rad), 0x1p-58 * a_size * b_size);
}

void rk_cheb_combine(rk_cheb *out, const rk_ball *weights, int weight_stride, const rk_cheb *models,
                     int model_stride, int count)
{
    double terms[RK_CHEB_MAX_DEGREE + 1] = {0}, size = 0, rad = 0;
    int degree = 0, used = 0;
    for (int i = 0; i < count; i++) {
        const rk_ball weight = weights[i * weight_stride];
        const rk_cheb *a = models + i * model_stride;
        if ((weight.mid == 0 && weight.rad == 0) || rk_cheb_is_zero(a))
            continue;
        for (int k = 0; k <= a->degree; k++)
            terms[k] += weight.mid * a->terms[k];
        const double a_size = size_from(a, 0);
        size += fabs(weight.mid) * a_size;
        rad += fabs(weight.mid) * a->rad + weight.rad * (a_size + a->rad);
        degree = a->degree > degree ? a->degree : degree;
        used++;
    }
    /* Lemma A2 for each term. Lemma A1: used + 3, and `finish` covers the 18 of a_size. */
    if (used)
        finish(out, terms, degree, rk_bound(rad + used * RK_ROUNDOFF * size, used + 2), 0);
    else
        rk_cheb_set(out, rk_ball_point(0));
}

/* T_k' = 2k (T_(k-1) + T_(k-3) + ...), where T_0 counts half. */
void rk_cheb_velocity(rk_cheb *out, const rk_cheb *a, double length)
{
    assert(length >= DBL_MIN && length < 0x1p500); /* so the rate is off by one rounding */
    double terms[RK_CHEB_MAX_DEGREE + 2] = {0}, size = 0;
    for (int k = a->degree; k >= 1; k--) {
        terms[k - 1] = terms[k + 1] + 2 * k * a->terms[k];
        size += k * k * fabs(a->terms[k]);
    }
    terms[0] /= 2;
    /* Lemma A2: a term has this many products at most, and those of a_k sum to k^2 a_k. Lemma A1:
     * the degree, and 2 more. */
    const int roundings = (a->degree + 1) / 2;
    finish(out, terms, a->degree ? a->degree - 1 : 0, roundings * RK_ROUNDOFF * size, 0);
    const double rate = 2 / length;
    rk_cheb_scale(out, out, (rk_ball){rate, rk_bound(RK_ROUNDOFF * rate, 1)});
}

double rk_cheb_magnitude(const rk_cheb *a)
{
    return rk_bound(size_from(a, 0) + a->rad, a->degree + 1); /* Lemma A1: degree + 1 */
}

/* The polynomial at s = 1 or s = -1. */
static rk_interval end_value(const rk_cheb *a, int side)
{
    rk_ball sum = {0, a->rad};
    for (int k = a->degree; k >= 0; k--)
        sum = rk_ball_add(sum, rk_ball_point(side < 0 && k % 2 ? -a->terms[k] : a->terms[k]));
    return rk_ball_to_interval(sum);
}

/* As |T_k'| <= k^2, a linear term that outweighs the others so makes the polynomial monotone.
 * Lemma A1: the degree, both times. */
rk_interval rk_cheb_range(const rk_cheb *a)
{
    double bending = 0;
    for (int k = 2; k <= a->degree; k++)
        bending += k * k * fabs(a->terms[k]);
    if (a->degree == 0 || fabs(a->terms[1]) > rk_bound(bending, a->degree))
        return rk_interval_hull(end_value(a, -1), end_value(a, 1));
    return rk_ball_to_interval(
        (rk_ball){a->terms[0], rk_bound(size_from(a, 1) + a->rad, a->degree + 1)});
}

void rk_cheb_place_init(rk_cheb_place *place, rk_interval fractions, int degree)
{
    assert(0 <= fractions.lo && fractions.hi <= 1 && degree <= RK_CHEB_MAX_DEGREE);
    rk_interval points =
        rk_ball_to_interval(rk_ball_sub(rk_ball_point(2 * fractions.lo), rk_ball_point(1)));
    points.hi =
        rk_ball_to_interval(rk_ball_sub(rk_ball_point(2 * fractions.hi), rk_ball_point(1))).hi;
    points = rk_interval_meet(points, (rk_interval){-1, 1});
    const double middle = rk_interval_mid(points);
    const rk_ball twice = rk_ball_point(2 * middle);
    rk_ball *values = place->values, *slopes = place->slopes;
    place->radius = rk_interval_radius(points);
    values[0] = slopes[1] = rk_ball_point(1);
    values[1] = rk_ball_point(middle);
    slopes[0] = rk_ball_point(0);
    for (int k = 2; k <= degree; k++) {
        values[k] = fabs(middle) == 1
                        ? values[k - 2]
                        : rk_ball_sub(rk_ball_mul(twice, values[k - 1]), values[k - 2]);
        slopes[k] = rk_ball_add(rk_ball_sub(rk_ball_mul(twice, slopes[k - 1]), slopes[k - 2]),
                                rk_ball_add(values[k - 1], values[k - 1]));
    }
}

/* Taylor's theorem at the middle, with |T_k''| <= k^2 (k^2 - 1) / 3. */
rk_ball rk_cheb_at(const rk_cheb *a, const rk_cheb_place *place)
{
    rk_ball value = {0, a->rad}, slope = {0};
    double bending = 0;
    for (int k = a->degree; k >= 1; k--) {
        const rk_ball term = rk_ball_point(a->terms[k]);
        value = rk_ball_addmul(value, term, place->values[k]);
        slope = rk_ball_addmul(slope, term, place->slopes[k]);
        bending += k * k * (k * k - 1) / 6.0 * fabs(term.mid);
    }
    value = rk_ball_add(value, rk_ball_point(a->terms[0]));
    const double moved = (rk_ball_magnitude(slope) + bending * place->radius) * place->radius;
    value.rad = rk_bound(value.rad + moved, a->degree + 4); /* Lemma A1: degree + 4 */
    const rk_ball whole = rk_ball_from_interval(rk_cheb_range(a));
    return whole.rad < value.rad ? whole : value;
}
