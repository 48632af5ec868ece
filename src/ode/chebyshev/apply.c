/* The operations of a tape on Chebyshev models: Lemma C7. No bound here has a count above 2, for
 * Lemma A1. */
#include "interval/elementary.h"
#include "ode/chebyshev/chebyshev.h"

enum { MOST_TERMS = 20 };

static rk_interval divide(rk_interval x, int divisor)
{
    return rk_interval_div(x, rk_interval_point(divisor));
}

/* From y' = 1 + sign y^2, for tan and tanh. */
static rk_interval riccati_term(const rk_interval *terms, int k, double sign)
{
    rk_interval square = k == 1 ? rk_interval_sqr(terms[0]) : rk_interval_point(0);
    for (int j = 0; k > 1 && j < k; j++)
        square = rk_interval_add(square, rk_interval_mul(terms[j], terms[k - 1 - j]));
    return divide(rk_interval_add(rk_interval_point(k == 1), rk_interval_scale(square, sign)), k);
}

/* From (1 + x^2) y' = 1. */
static rk_interval atan_term(const rk_interval *terms, int k, rk_interval x)
{
    const rk_interval one = rk_interval_point(1), lead = rk_interval_add(one, rk_interval_sqr(x));
    if (k == 1)
        return rk_interval_div(one, lead);
    const rk_interval rest =
        rk_interval_add(rk_interval_scale(rk_interval_mul(x, terms[k - 1]), 2 * (k - 1)),
                        rk_interval_scale(terms[k - 2], k - 2));
    return divide(rk_interval_div(rest, lead), -k);
}

/* Taylor coefficient k >= 1 of a function at each point of x, from the earlier ones. RK_CODE_DIV
 * stands for the reciprocal. */
static rk_interval next_term(const rk_interval *terms, int k, rk_opcode op, rk_interval x)
{
    const rk_interval last = terms[k - 1];
    switch (op) {
    case RK_CODE_DIV:
        return rk_interval_neg(rk_interval_div(last, x));
    case RK_CODE_SQRT:
        return divide(rk_interval_scale(rk_interval_div(last, x), 1.5 - k), k);
    case RK_CODE_EXP:
        return divide(last, k);
    case RK_CODE_LOG:
        return k == 1 ? rk_interval_div(rk_interval_point(1), x)
                      : divide(rk_interval_scale(rk_interval_div(last, x), 1 - k), k);
    case RK_CODE_SIN:
    case RK_CODE_COS:
        if (k > 1)
            return divide(terms[k - 2], k * (1 - k));
        return op == RK_CODE_SIN ? rk_interval_cos(x) : rk_interval_neg(rk_interval_sin(x));
    case RK_CODE_ATAN:
        return atan_term(terms, k, x);
    default:
        return riccati_term(terms, k, op == RK_CODE_TAN ? 1 : -1);
    }
}

static rk_fault first_term(rk_interval *out, rk_opcode op, rk_interval x)
{
    if (op == RK_CODE_SQRT && x.lo <= 0)
        return RK_FAULT_ROOT;
    return rk_program_apply(out, op, op == RK_CODE_DIV ? rk_interval_point(1) : x, x);
}

/* How many terms leave the least Lagrange remainder, for arguments in `range` that are within
 * `reach` of the point of expansion. `over` starts with the function's range. */
static int choose_terms(double *remainder, rk_interval *over, rk_opcode op, rk_interval range,
                        double reach)
{
    const double negligible = 0x1p-56 * rk_interval_magnitude(over[0]);
    double power = 1;
    int count = 0;
    *remainder = HUGE_VAL;
    for (int k = 1; k <= MOST_TERMS && *remainder > negligible; k++) {
        over[k] = next_term(over, k, op, range);
        power = rk_bound(power * reach, 1);
        const double bound = rk_bound(rk_interval_magnitude(over[k]) * power, 1);
        if (bound < *remainder) {
            *remainder = bound;
            count = k;
        }
    }
    return count;
}

/* The function's Taylor polynomial around the constant term, or its plain range if that is
 * narrower. */
static rk_fault compose(rk_cheb *out, rk_opcode op, const rk_cheb *a)
{
    const rk_interval middle = rk_interval_point(a->terms[0]);
    const rk_interval range = rk_interval_hull(rk_cheb_range(a), middle);
    rk_interval over[MOST_TERMS + 1], terms[MOST_TERMS];
    const rk_fault fault = first_term(over, op, range);
    if (fault)
        return fault;
    rk_cheb offset = *a, sum;
    offset.terms[0] = 0;
    rk_cheb_set(out, rk_ball_from_interval(over[0]));
    if (offset.degree == 0)
        return RK_FAULT_NONE;
    double remainder;
    const int count = choose_terms(&remainder, over, op, range, rk_cheb_magnitude(&offset));
    if (!(remainder < out->rad) || first_term(terms, op, middle))
        return RK_FAULT_NONE;
    for (int k = 1; k < count; k++)
        terms[k] = next_term(terms, k, op, middle);
    rk_cheb_set(&sum, rk_ball_point(0));
    for (int k = count - 1; k >= 0; k--) {
        rk_cheb term;
        rk_cheb_set(&term, rk_ball_from_interval(terms[k]));
        rk_cheb_mul(&sum, &sum, &offset);
        rk_cheb_add(&sum, &sum, &term);
    }
    sum.rad = rk_bound(sum.rad + remainder, 1);
    if (sum.rad < out->rad)
        *out = sum;
    return RK_FAULT_NONE;
}

/* For a range around 0 and |slope| <= 1, |x| - slope x is convex, and least at 0. The chord's
 * slope makes it smallest. */
static void relax_abs(rk_cheb *out, const rk_cheb *a, rk_interval range)
{
    const double chord = range.hi > range.lo ? (range.hi + range.lo) / (range.hi - range.lo) : 0;
    const double slope = rk_max(-1, rk_min(chord, 1));
    const double gap = rk_bound(rk_max(range.hi * (1 - slope), -range.lo * (1 + slope)), 1);
    rk_cheb lift;
    rk_cheb_set(&lift, (rk_ball){gap / 2, gap / 2});
    rk_cheb_scale(out, a, rk_ball_point(slope));
    rk_cheb_add(out, out, &lift);
}

/* max(a, b) and min(a, b) are (a + b + |a - b|) / 2 and (a + b - |a - b|) / 2. */
static rk_fault extremum(rk_cheb *out, bool is_max, const rk_cheb *a, const rk_cheb *b)
{
    rk_cheb gap;
    rk_cheb_sub(&gap, a, b);
    const rk_interval range = rk_cheb_range(&gap);
    if (!rk_interval_is_bounded(range))
        return RK_FAULT_OVERFLOW;
    if (!rk_interval_contains(range, 0)) {
        *out = (range.lo > 0) == is_max ? *a : *b;
        return RK_FAULT_NONE;
    }
    relax_abs(&gap, &gap, range);
    rk_cheb_add(out, a, b);
    (is_max ? rk_cheb_add : rk_cheb_sub)(out, out, &gap);
    rk_cheb_scale(out, out, rk_ball_point(0.5));
    return RK_FAULT_KINK;
}

static rk_fault sign(rk_cheb *out, const rk_cheb *a)
{
    const rk_interval range = rk_cheb_range(a);
    const bool kink = rk_interval_contains(range, 0);
    rk_cheb_set(out, kink ? (rk_ball){0, 1} : rk_ball_point(range.lo > 0 ? 1 : -1));
    return kink ? RK_FAULT_KINK : RK_FAULT_NONE;
}

/* (p + r)^2 = p (p + 2r) + r^2, and the last is not negative. */
static void square(rk_cheb *out, const rk_cheb *a)
{
    rk_cheb polynomial = *a, doubled = *a, lift;
    const double half = a->rad == 0 ? 0 : rk_bound(a->rad * a->rad / 2, 1);
    polynomial.rad = 0;
    doubled.rad *= 2;
    rk_cheb_set(&lift, (rk_ball){half, half});
    rk_cheb_mul(out, &polynomial, &doubled);
    rk_cheb_add(out, out, &lift);
}

static rk_fault quotient(rk_cheb *out, const rk_cheb *a, const rk_cheb *b)
{
    rk_cheb reciprocal;
    const rk_fault fault = compose(&reciprocal, RK_CODE_DIV, b);
    if (!fault)
        rk_cheb_mul(out, a, &reciprocal);
    return fault;
}

rk_fault rk_cheb_apply(rk_cheb *out, rk_opcode op, const rk_cheb *a, const rk_cheb *b)
{
    rk_cheb opposite;
    switch (op) {
    case RK_CODE_ADD:
        rk_cheb_add(out, a, b);
        return RK_FAULT_NONE;
    case RK_CODE_SUB:
        rk_cheb_sub(out, a, b);
        return RK_FAULT_NONE;
    case RK_CODE_NEG:
        rk_cheb_neg(out, a);
        return RK_FAULT_NONE;
    case RK_CODE_SQR:
        square(out, a);
        return RK_FAULT_NONE;
    case RK_CODE_MUL:
        rk_cheb_mul(out, a, b);
        return RK_FAULT_NONE;
    case RK_CODE_DIV:
        return quotient(out, a, b);
    case RK_CODE_ABS:
        rk_cheb_neg(&opposite, a);
        return extremum(out, true, a, &opposite);
    case RK_CODE_MIN:
    case RK_CODE_MAX:
        return extremum(out, op == RK_CODE_MAX, a, b);
    case RK_CODE_SIGN:
        return sign(out, a);
    default:
        return compose(out, op, a);
    }
}
