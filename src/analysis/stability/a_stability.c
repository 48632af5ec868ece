/* A- and L-stability, by Theorem V9. */
#include "analysis/guess/roots.h"
#include "analysis/stability/function.h"
#include "analysis/verdict.h"
#include "interval/decimal.h"
#include <stdio.h>
#include <stdlib.h>

/* The best point seen at which |P| > |Q| is proved. */
typedef struct {
    const rk_stability *r;
    rk_poly axis;
    rk_scalar *top, *bottom, *excess; /* |P|^2, |Q|^2 and their difference, at the last point */
    bool found;
    double complex z;
    rk_scalar *best;    /* |R|^2 - 1 there */
    long double margin; /* about that */
} witness;

static bool is_plain(const witness *w)
{
    return w->found && w->margin > 1e-3L;
}

static void try_point(witness *w, double complex z)
{
    if (is_plain(w) || !isfinite(cabs(z)))
        return;
    rk_poly_norm_at(w->bottom, w->r->q, z);
    if (creal(z) == 0) {
        rk_scalar_set_double(w->top, cimag(z));
        rk_scalar_mul(w->top, w->top, w->top);
        rk_poly_evaluate(w->excess, w->axis, w->top);
        rk_scalar_neg(w->excess, w->excess);
    } else {
        rk_poly_norm_at(w->top, w->r->p, z);
        rk_scalar_sub(w->excess, w->top, w->bottom);
    }
    if (rk_scalar_sign(w->excess) != RK_POSITIVE || rk_scalar_may_be_zero(w->bottom))
        return;
    rk_scalar_div(w->excess, w->excess, w->bottom);
    const long double margin = rk_scalar_approximate(w->excess);
    if (w->found && margin <= 2 * w->margin)
        return;
    w->found = true;
    w->z = z;
    w->margin = margin;
    rk_scalar_set(w->best, w->excess);
}

static double to_digits(double x, int digits)
{
    char text[40];
    snprintf(text, sizeof text, "%.*g", digits, x);
    return strtod(text, NULL);
}

/* Tries points ever nearer to each pole on the left, and returns whether that found a witness. */
static bool try_poles(witness *w, double complex *pole)
{
    double complex roots[RK_MAX_STAGES];
    const int count = rk_poly_approximate_roots(roots, w->r->q);
    for (int k = 0; k < count && !w->found; k++) {
        const double size = cabs(roots[k]);
        if (creal(roots[k]) > 1e-9 * size)
            continue;
        const double x = creal(roots[k]) < -1e-12 * size ? creal(roots[k]) : 0;
        const double y = fabs(cimag(roots[k])) > 1e-9 * size ? fabs(cimag(roots[k])) : 0;
        *pole = CMPLX(x, y);
        for (int digits = 1; digits <= 16; digits++) {
            const double beside = 1 + pow(10, -digits);
            try_point(w, CMPLX(to_digits(x, digits), to_digits(y, digits)));
            try_point(w,
                      CMPLX(to_digits(x * beside, digits + 1), to_digits(y * beside, digits + 1)));
        }
    }
    return w->found;
}

static void try_axis(witness *w)
{
    for (int exponent = 0; exponent < 64 && !is_plain(w); exponent += 1 + exponent / 8) {
        try_point(w, CMPLX(0, ldexp(1, exponent)));
        try_point(w, CMPLX(0, ldexp(3, exponent - 1)));
    }
    if (is_plain(w))
        return;
    for (int exponent = -1; exponent > -1000 && (!w->found || exponent > -4);
         exponent += exponent / 8 - 1)
        try_point(w, CMPLX(0, ldexp(1, exponent)));
    const double start = sqrt(rk_poly_first_negative(w->axis).hi);
    for (int digits = 0; digits <= 16 && start > 0; digits++)
        try_point(w, CMPLX(0, to_digits(start * (1 + pow(10, -digits)), digits + 2)));
}

static void say_point(rk_verdict *verdict, double complex z)
{
    RK_SCOPED_TEXT text = {0};
    if (creal(z) != 0)
        rk_decimal_write_shortest(&text, creal(z));
    if (cimag(z) != 0 || creal(z) == 0) {
        rk_text_add(&text, creal(z) != 0 ? " + " : "");
        rk_decimal_write_shortest(&text, cimag(z));
        rk_text_add(&text, "i");
    }
    rk_verdict_say(verdict, "%s", text.data);
}

static void say_witness(rk_verdict *verdict, const witness *w)
{
    verdict->answer = RK_ANSWER_NO;
    if (!w->found) {
        rk_verdict_say(verdict, "|R| > 1 on a set too thin or too far out to name a point");
        return;
    }
    verdict->witness = RK_WITNESS_POINT;
    verdict->z_real = creal(w->z);
    verdict->z_imaginary = cimag(w->z);
    verdict->value =
        rk_interval_sqrt(rk_interval_add(rk_scalar_interval(w->best), rk_interval_point(1)));
    if (!isnormal(w->margin))
        rk_verdict_say(verdict, "|R(z)|^2 = 1 + %s at z = ", rk_scalar_numeral(w->best, 2).text);
    else if (w->margin > 1e-4L)
        rk_verdict_say(verdict, "|R(z)| = %.6Lg at z = ", sqrtl(1 + w->margin));
    else
        rk_verdict_say(verdict, "|R(z)| = 1 + %.1Le at z = ", w->margin / 2);
    say_point(verdict, w->z);
}

rk_verdict rk_stability_decide_a(const rk_stability *r)
{
    rk_scalar *scratch = rk_scalars(r->q.c->pool, 4);
    witness w = {.r = r,
                 .axis = rk_stability_on_axis(r),
                 .top = scratch,
                 .bottom = scratch + 1,
                 .excess = scratch + 2,
                 .best = scratch + 3};
    rk_verdict verdict = {0};
    const rk_answer poles = rk_poly_roots_lie_right(r->q);
    double complex pole = 0;
    /* Only in lowest terms is each root of Q a pole. Otherwise it takes a witness. */
    const bool exact = rk_poly_is_exact(r->p) && rk_poly_is_exact(r->q);
    if (poles != RK_ANSWER_YES && (try_poles(&w, &pole) || exact)) {
        say_witness(&verdict, &w);
        if (w.found) {
            rk_verdict_say(&verdict, ", near a pole at ");
            say_point(&verdict, CMPLX(to_digits(creal(pole), 6), to_digits(cimag(pole), 6)));
        }
        return verdict;
    }
    const bool grows = rk_poly_trim_unsure(r->p, 0).degree > r->q.degree;
    const rk_answer axis = grows ? RK_ANSWER_NO : rk_poly_is_nonnegative(w.axis);
    if (axis == RK_ANSWER_NO) {
        try_axis(&w);
        say_witness(&verdict, &w);
    } else if (poles == RK_ANSWER_YES && (axis == RK_ANSWER_YES || rk_stability_is_sharp(r)))
        verdict.answer = axis;
    return verdict;
}

rk_verdict rk_stability_decide_l(const rk_stability *r)
{
    rk_verdict verdict = rk_stability_decide_a(r);
    const int n = r->q.degree;
    if (verdict.answer == RK_ANSWER_NO || (r->p.degree < n && verdict.answer == RK_ANSWER_YES))
        return verdict;
    /* R(inf) = 0 needs deg P < deg Q <= n. */
    if (r->p.degree >= n && !rk_scalar_may_be_zero(r->p.c + n)) {
        rk_scalar *limit = rk_scalars(r->q.c->pool, 1);
        const bool finite = rk_stability_at_infinity(limit, r);
        RK_SCOPED_TEXT text = {0};
        rk_scalar_div(limit, r->p.c + n, r->q.c + n);
        rk_scalar_write(&text, limit, 7);
        verdict = (rk_verdict){.answer = RK_ANSWER_NO,
                               .witness = RK_WITNESS_INFINITY,
                               .value = finite ? rk_scalar_interval(limit) : rk_interval_entire()};
        if (rk_scalar_may_be_zero(limit))
            rk_verdict_say(&verdict, "R(inf) is not 0");
        else
            rk_verdict_say(&verdict, "R(inf) = %s%s", text.data, finite ? "" : ", if it is finite");
    } else if (rk_poly_trim_unsure(r->p, 0).degree >= rk_poly_trim_unsure(r->q, 0).degree)
        verdict.answer = RK_ANSWER_UNKNOWN;
    else if (verdict.answer == RK_ANSWER_YES)
        verdict.answer = RK_ANSWER_WITHIN_ROUNDING;
    return verdict;
}
