/* Where a polynomial is non-negative, and on which side its roots lie. */
#include "analysis/numbers/scalar_poly.h"
#include <assert.h>

enum { LARGEST_EXPONENT = 1000, MOST_SPLITS = 20000 };

static const rk_interval NEVER = {HUGE_VAL, HUGE_VAL}, ANYWHERE = {0, HUGE_VAL};

/* A walk from 0 to the right. On each piece the polynomial lies between its Bernstein
 * coefficients, and equals the first and the last at the ends (Theorem V7). Widths are powers of
 * two, and at least 2^-52 of the start, so the ends are exact doubles. */
typedef struct {
    int degree, splits;
    bool gap; /* a piece was passed on which the sign stayed open */
    rk_interval found;
} walk;

static bool all_nonnegative(mpfi_srcptr bernstein, int degree, bool upper_ends)
{
    for (int k = 0; k <= degree; k++)
        if (mpfr_sgn(upper_ends ? &bernstein[k].right : &bernstein[k].left) < 0)
            return false;
    return true;
}

/* De Casteljau's rule: `right` holds the whole piece, and becomes its right half. */
static void halve(mpfi_ptr left, mpfi_ptr right, int degree)
{
    mpfi_set(left, right);
    for (int level = 1; level <= degree; level++) {
        for (int k = 0; k + level <= degree; k++) {
            mpfi_add(right + k, right + k, right + k + 1);
            mpfi_div_2ui(right + k, right + k, 1);
        }
        mpfi_set(left + level, right);
    }
}

static void walk_piece(walk *w, mpfi_ptr bernstein, double start, double width)
{
    if (isfinite(w->found.hi))
        return;
    if (all_nonnegative(bernstein, w->degree, false)) {
        w->found.lo = w->gap ? w->found.lo : start + width;
        return;
    }
    const bool narrowest = width <= start * 0x1p-51 || width < 1e-300 || w->splits > MOST_SPLITS;
    w->gap = w->gap || narrowest || mpfr_sgn(&bernstein->left) < 0;
    if (mpfr_sgn(&bernstein->right) < 0)
        w->found.hi = start;
    else if (narrowest && mpfr_sgn(&bernstein[w->degree].right) < 0)
        w->found.hi = start + width;
    else if (!narrowest && !(w->gap && all_nonnegative(bernstein, w->degree, true))) {
        mpfi_ptr left = rk_mpfi_vector_new(w->degree + 1, mpfi_get_prec(bernstein));
        w->splits++;
        halve(left, bernstein, w->degree);
        walk_piece(w, left, start, width / 2);
        rk_mpfi_vector_free(left, w->degree + 1);
        walk_piece(w, bernstein, start + width / 2, width / 2);
    }
}

/* Fujiwara's bound: every root is smaller than 2 max |c[n-k] / c[n]|^(1/k). That ratio is below
 * 2^(exponent - leading); one is added for the division, which may round down, and one for the 2.
 */
static long root_bound_exponent(mpfi_srcptr c, int degree)
{
    MPFR_DECL_INIT(size, 32);
    mpfi_mig(size, c + degree);
    const long leading = mpfr_get_exp(size) - 1;
    long bound = 0;
    for (int k = 1; k <= degree; k++) {
        mpfi_mag(size, c + degree - k);
        if (!mpfr_zero_p(size) && (mpfr_get_exp(size) - leading) / k + 2 > bound)
            bound = (mpfr_get_exp(size) - leading) / k + 2;
    }
    return bound;
}

/* From powers of x to the Bernstein basis of [0, 2^exponent]. */
static void to_bernstein(mpfi_ptr c, int degree, long exponent)
{
    mpz_t binomial;
    mpz_init(binomial);
    for (int k = 0; k <= degree; k++) {
        mpz_bin_uiui(binomial, degree, k);
        mpfi_div_z(c + k, c + k, binomial);
        mpfi_mul_2si(c + k, c + k, exponent * k);
    }
    mpz_clear(binomial);
    for (int level = 1; level <= degree; level++)
        for (int k = degree; k >= level; k--)
            mpfi_add(c + k, c + k, c + k - 1);
}

/* Each coefficient is zero, or excludes it. They are overwritten. */
static rk_interval walk_axis(mpfi_ptr c, int degree)
{
    if (all_nonnegative(c, degree, false))
        return NEVER;
    while (mpfi_has_zero(c + degree))
        degree--;
    for (; mpfi_has_zero(c); degree--)
        c++;
    if (mpfr_sgn(&c->right) < 0)
        return rk_interval_point(0);
    const long bound = root_bound_exponent(c, degree);
    const long exponent = bound < LARGEST_EXPONENT ? bound : LARGEST_EXPONENT;
    to_bernstein(c, degree, exponent);
    walk w = {.degree = degree, .found = ANYWHERE};
    walk_piece(&w, c, 0, ldexp(1, (int)exponent));
    return !w.gap && exponent == bound ? NEVER : w.found;
}

typedef enum { LOWER, UPPER } side;

/* For x >= 0, f lies between the polynomials of its lower and of its upper coefficients. */
static rk_interval walk_side(rk_poly f, side which, mpfr_prec_t precision)
{
    RK_MPFI_VECTOR(c, f.degree + 1, precision + 2L * f.degree);
    bool usable = true;
    for (int k = 0; k <= f.degree; k++) {
        if (f.c[k].exact)
            rk_scalar_enclose(c + k, f.c + k);
        else
            mpfi_set_fr(c + k, which == UPPER ? &f.c[k].range->right : &f.c[k].range->left);
        usable = usable && mpfi_bounded_p(c + k) && (mpfi_is_zero(c + k) || !mpfi_has_zero(c + k));
    }
    return usable ? walk_axis(c, f.degree) : ANYWHERE;
}

/* The product of the factors of odd multiplicity, with the sign of f. Squares change no sign. */
static rk_poly odd_part(rk_poly f)
{
    if (f.degree < 2)
        return f;
    const rk_poly repeated = rk_poly_gcd(f, rk_poly_derivative(f));
    return rk_poly_quotient(rk_poly_quotient(f, repeated), odd_part(repeated));
}

static bool is_settled(rk_interval found)
{
    return found.lo >= found.hi * (1 - 1e-14);
}

rk_interval rk_poly_first_negative(rk_poly f)
{
    if (f.degree < 0)
        return NEVER;
    rk_pool *pool = f.c->pool;
    rk_interval found = walk_side(f, LOWER, pool->precision);
    if (!rk_poly_is_exact(f))
        return isinf(found.lo) ? found
                               : (rk_interval){found.lo, walk_side(f, UPPER, pool->precision).hi};
    if (!is_settled(found)) {
        const int mark = rk_pool_mark(pool);
        found = walk_side(odd_part(f), LOWER, 4 * pool->precision);
        rk_pool_release(pool, mark);
    }
    return found;
}

static rk_sign sign_after_zero(rk_poly f)
{
    int k = 0;
    while (rk_scalar_is_zero(f.c + k))
        k++;
    return rk_scalar_sign(f.c + k);
}

/* Sturm's theorem, for an exact polynomial without a repeated root. */
static int count_positive_roots(rk_poly f)
{
    assert(rk_poly_is_exact(f));
    int count = 0;
    for (rk_poly g = rk_poly_derivative(f); g.degree >= 0;) {
        count += sign_after_zero(f) != sign_after_zero(g);
        count -= rk_scalar_sign(f.c + f.degree) != rk_scalar_sign(g.c + g.degree);
        const rk_poly next = rk_poly_add(rk_poly_new(f.c->pool, -1), rk_poly_remainder(f, g), -1);
        f = g;
        g = next;
    }
    return count;
}

rk_answer rk_poly_is_nonnegative(rk_poly f)
{
    const rk_interval found = rk_poly_first_negative(f);
    if (isinf(found.lo))
        return RK_ANSWER_YES;
    if (isfinite(found.hi))
        return RK_ANSWER_NO;
    rk_pool *pool = f.c->pool;
    if (!rk_poly_is_exact(f))
        return isinf(walk_side(f, UPPER, pool->precision).lo) ? RK_ANSWER_WITHIN_ROUNDING
                                                              : RK_ANSWER_UNKNOWN;
    /* Any roots are closer together, or farther out, than doubles can tell. */
    const int mark = rk_pool_mark(pool);
    const bool holds = sign_after_zero(f) == RK_POSITIVE && count_positive_roots(odd_part(f)) == 0;
    rk_pool_release(pool, mark);
    return holds ? RK_ANSWER_YES : RK_ANSWER_NO;
}

/* Theorem V8. Routh's test on f(-x), read from the constant up: the roots lie strictly on one side
 * exactly where each entry of the first column is positive. */
rk_answer rk_poly_roots_lie_right(rk_poly f)
{
    rk_pool *pool = f.c->pool;
    const int mark = rk_pool_mark(pool);
    assert(f.degree >= 0 && rk_scalar_sign(f.c) == RK_POSITIVE);
    rk_scalar *c = rk_poly_reflect(f).c, *ratio = rk_scalars(pool, 1);
    rk_sign sign = RK_POSITIVE;
    for (int k = 1; k <= f.degree; k++) {
        sign = rk_scalar_sign(c + k);
        if (sign != RK_POSITIVE)
            break;
        rk_scalar_div(ratio, c + k - 1, c + k);
        for (int j = k + 1; j < f.degree; j += 2)
            rk_scalar_submul(c + j, ratio, c + j + 1);
    }
    rk_pool_release(pool, mark);
    return sign == RK_POSITIVE ? RK_ANSWER_YES
           : sign == RK_UNSURE ? RK_ANSWER_UNKNOWN
                               : RK_ANSWER_NO;
}
