/* The lemmas of docs/arithmetic.md, against exact arithmetic and on their worst cases. */
#include "interval/elementary.c" // NOLINT(bugprone-suspicious-include): for power_series
#include "interval/matrix.h"
#include "support/harness.h"
#include "support/random.h"

enum { EXACT_BITS = 8000 };

/* Each sum loses nearly 2^-53 of its value, which is the most that a rounding can. */
static void the_bound_covers_a_count_of_worst_roundings(void)
{
    MPFR_DECL_INIT(exact, 200);
    for (int depth = 0; depth < 100000; depth = 2 * depth + 1) {
        double sum = 1;
        mpfr_set_d(exact, sum, MPFR_RNDN);
        for (int count = 0; count < 2 * depth + 1; count++) {
            sum += RK_ROUNDOFF;
            mpfr_add_d(exact, exact, RK_ROUNDOFF, MPFR_RNDN);
        }
        const double bound = rk_bound(sum, depth);
        CHECK(sum == 1 && mpfr_cmp_d(exact, bound) < 0 && mpfr_cmp_d(exact, bound - 0x1p-51) >= 0,
              "depth %d gives %a", depth, bound);
    }
}

/* Evaluates a random expression both ways, and returns its count. */
static int draw_expression(double *computed, mpfr_t exact, rk_random *random, int height,
                           int exponent)
{
    if (height == 0) {
        *computed = ldexp(rk_random_between(random, 1, 1.1), exponent - rk_random_below(random, 3));
        mpfr_set_d(exact, *computed, MPFR_RNDN);
        return 0;
    }
    MPFR_DECL_INIT(right, EXACT_BITS);
    double other;
    const int a = draw_expression(computed, exact, random, height - 1, exponent);
    const int b = draw_expression(&other, right, random, rk_random_below(random, height), exponent);
    const bool product = rk_random_below(random, 2);
    *computed = product ? *computed * other : *computed + other;
    (product ? mpfr_mul : mpfr_add)(exact, exact, right, MPFR_RNDU);
    return 1 + (product ? a + b : a > b ? a : b);
}

static void the_bound_covers_any_expression(void)
{
    MPFR_DECL_INIT(exact, EXACT_BITS);
    rk_random random = {1};
    for (int trial = 0; trial < 6000; trial++) {
        double computed;
        const int exponent = trial % 3 ? 0 : -rk_random_below(&random, 1070);
        const int count = draw_expression(&computed, exact, &random, trial % 7, exponent);
        mpfr_add_d(exact, exact, RK_TINY / 4, MPFR_RNDU);
        CHECK(mpfr_cmp_d(exact, rk_bound(computed, count / 2)) <= 0, "%a, of count %d", computed,
              count);
    }
}

/* The first product rounds down, and each later one is lost whole. */
static void a_dot_product_covers_its_worst_rounding(void)
{
    enum { TERMS = 200 };
    MPFR_DECL_INIT(off, 200);
    rk_ball x[TERMS] = {{1 + 0x1p-26, 0}}, y[TERMS] = {{1 + 0x1p-27, 0}};
    double ones[TERMS];
    for (int i = 0; i < TERMS; i++)
        ones[i] = 1;
    for (int count = 1; count < TERMS; count++) {
        const rk_ball dot = rk_ball_dot(x, 1, y, 1, count);
        mpfr_set_d(off, x[0].mid, MPFR_RNDN);
        mpfr_mul_d(off, off, y[0].mid, MPFR_RNDN);
        mpfr_add_d(off, off, (count - 1) * RK_ROUNDOFF, MPFR_RNDN);
        mpfr_sub_d(off, off, dot.mid, MPFR_RNDN);
        CHECK(mpfr_cmp_d(off, dot.rad) <= 0 && mpfr_cmp_d(off, 0.999 * dot.rad) > 0,
              "%d products are off by %g, with radius %g", count, mpfr_get_d(off, MPFR_RNDN),
              dot.rad);
        CHECK(rk_ball_row_bound(x, ones, count) - x[0].mid >= (count - 1) * RK_ROUNDOFF,
              "a row of %d", count);
        x[count] = rk_ball_point(RK_ROUNDOFF);
        y[count] = rk_ball_point(1);
    }
}

/* P(z) = 1/7 + z/3 meets the hypotheses of Lemma A5. Near its zero, rounding outward adds next to
 * nothing, so each term of the bound must do its own work. */
static void a_series_covers_its_rounding_and_its_range(void)
{
    const double coefficients[] = {1 / 7.0, 1 / 3.0};
    MPFR_DECL_INIT(exact, 200);
    rk_random random = {2};
    for (int trial = 0; trial < 200; trial++) {
        const double lo = -3 / 7.0 + rk_random_between(&random, -1e-6, 1e-6);
        const rk_interval z = {lo, trial % 2 ? lo : lo + 1e-9};
        const rk_interval value = power_series(coefficients, 1, 2, z);
        mpfr_set_d(exact, z.hi, MPFR_RNDN);
        mpfr_mul_ui(exact, exact, 7, MPFR_RNDN);
        mpfr_add_ui(exact, exact, 3, MPFR_RNDN);
        mpfr_div_ui(exact, exact, 21, MPFR_RNDN);
        CHECK(mpfr_cmp_d(exact, value.lo) >= 0 && mpfr_cmp_d(exact, value.hi) <= 0, "at %a", z.hi);
    }
}

TEST_MAIN(TEST(the_bound_covers_a_count_of_worst_roundings), TEST(the_bound_covers_any_expression),
          TEST(a_dot_product_covers_its_worst_rounding),
          TEST(a_series_covers_its_rounding_and_its_range))
