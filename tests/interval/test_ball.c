/* Each operation holds its exact result, from the ends of its operands. */
#include "interval/ball.h"
#include "support/harness.h"
#include "support/random.h"

#include <mpfr.h>

/* Enough for sums of products of any doubles. */
enum { EXACT_BITS = 4400, TERMS = 6, TRIALS = 4000 };

static rk_ball draw(rk_random *random, int exponent)
{
    const double mid = ldexp(rk_random_between(random, -2, 2), exponent);
    const double rad = fabs(mid) * rk_random_between(random, 0, 2);
    return (rk_ball){mid,
                     rk_random_below(random, 2) ? 0 : ldexp(rad, -rk_random_below(random, 60))};
}

/* Often ordinary, and otherwise such that a product may underflow or overflow. */
static int draw_exponent(rk_random *random)
{
    return rk_random_below(random, 2) ? 0 : rk_random_below(random, 2090) - 1070;
}

static void set_end(mpfr_t end, rk_ball x, rk_random *random)
{
    mpfr_set_d(end, x.mid, MPFR_RNDN);
    mpfr_add_d(end, end, rk_random_below(random, 2) ? x.rad : -x.rad, MPFR_RNDN);
}

static void check_holds(const char *name, rk_ball x, mpfr_srcptr exact)
{
    const rk_interval range = rk_ball_to_interval(x);
    CHECK(mpfr_cmp_d(exact, range.lo) >= 0 && mpfr_cmp_d(exact, range.hi) <= 0,
          "%s: the interval of %a +- %a", name, x.mid, x.rad);
    if (!rk_ball_is_finite(x))
        return;
    MPFR_DECL_INIT(off, EXACT_BITS);
    mpfr_sub_d(off, exact, x.mid, MPFR_RNDN);
    CHECK(fabs(mpfr_get_d(off, MPFR_RNDA)) <= x.rad, "%s: %a +- %a", name, x.mid, x.rad);
    CHECK(fabs(mpfr_get_d(exact, MPFR_RNDA)) <= rk_ball_magnitude(x), "%s: the magnitude", name);
}

static void sums_and_products(void)
{
    MPFR_DECL_INIT(a, EXACT_BITS);
    MPFR_DECL_INIT(b, EXACT_BITS);
    MPFR_DECL_INIT(exact, EXACT_BITS);
    rk_random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        const rk_ball x = draw(&random, draw_exponent(&random));
        const rk_ball y = draw(&random, draw_exponent(&random));
        set_end(a, x, &random);
        set_end(b, y, &random);
        mpfr_add(exact, a, b, MPFR_RNDN);
        check_holds("sum", rk_ball_add(x, y), exact);
        mpfr_sub(exact, a, b, MPFR_RNDN);
        check_holds("difference", rk_ball_sub(x, y), exact);
        mpfr_mul(exact, a, b, MPFR_RNDN);
        check_holds("product", rk_ball_mul(x, y), exact);
        check_holds("conversion", rk_ball_from_interval(rk_ball_to_interval(x)), a);
    }
}

static void dot_products(void)
{
    MPFR_DECL_INIT(a, EXACT_BITS);
    MPFR_DECL_INIT(b, EXACT_BITS);
    MPFR_DECL_INIT(exact, EXACT_BITS);
    rk_random random = {2};
    for (int trial = 0; trial < TRIALS; trial++) {
        const int count = 1 + trial % TERMS, exponent = draw_exponent(&random);
        rk_ball x[TERMS], y[TERMS];
        mpfr_set_zero(exact, 1);
        for (int i = 0; i < count; i++) {
            x[i] = draw(&random, exponent);
            y[i] = draw(&random, exponent);
            set_end(a, x[i], &random);
            set_end(b, y[i], &random);
            mpfr_fma(exact, a, b, exact, MPFR_RNDN);
        }
        check_holds("dot product", rk_ball_dot(x, 1, y, 1, count), exact);
    }
}

static void the_whole_line_stays_whole(void)
{
    const rk_ball whole[] = {{NAN, 0}, {0, NAN}, {HUGE_VAL, 0}, {1, HUGE_VAL}};
    const rk_ball others[] = {{0, 0}, {-1, 0}, {0, 1}, {-HUGE_VAL, 0}};
    for (int i = 0; i < 16; i++) {
        const rk_ball x = whole[i / 4], y = others[i % 4];
        const rk_ball results[] = {rk_ball_add(x, y), rk_ball_sub(y, x), rk_ball_mul(x, y),
                                   rk_ball_mul(y, x), rk_ball_dot(&x, 1, &y, 1, 1)};
        for (int k = 0; k < 5; k++) {
            const rk_interval range = rk_ball_to_interval(results[k]);
            CHECK(range.lo == -HUGE_VAL && range.hi == HUGE_VAL &&
                      !(rk_ball_magnitude(results[k]) <= DBL_MAX),
                  "operation %d on pair %d", k, i);
        }
    }
}

TEST_MAIN(TEST(sums_and_products), TEST(dot_products), TEST(the_whole_line_stays_whole))
