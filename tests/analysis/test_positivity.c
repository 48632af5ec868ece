#include "analysis/numbers/scalar_poly.h"
#include "support/harness.h"
#include "support/random.h"

static rk_field rationals;
static rk_pool pool;

static rk_poly start(void)
{
    rk_field_init(&rationals);
    rk_pool_init(&pool, &rationals, 128, NULL);
    const rk_poly one = rk_poly_new(&pool, 0);
    rk_scalar_set_si(one.c, 1);
    return one;
}

static void finish(void)
{
    rk_pool_clear(&pool);
    rk_field_clear(&rationals);
}

/* f (1 - x bottom / top). */
static rk_poly with_root(rk_poly f, int top, int bottom)
{
    const rk_poly factor = rk_poly_new(&pool, 1);
    rk_scalar_set_si(factor.c, 1);
    rk_scalar_scale(factor.c + 1, factor.c, -bottom, top);
    return rk_poly_mul(f, factor);
}

/* f (1 + linear x + x^2). */
static rk_poly with_pair(rk_poly f, double linear)
{
    const rk_poly factor = rk_poly_new(&pool, 2);
    rk_scalar_set_si(factor.c, 1);
    rk_scalar_set_double(factor.c + 1, linear);
    rk_scalar_set_si(factor.c + 2, 1);
    return rk_poly_mul(f, factor);
}

static void the_first_root_of_odd_multiplicity_is_found(void)
{
    rk_random random = {1};
    for (int trial = 0; trial < 200; trial++) {
        rk_poly f = with_pair(with_root(start(), -3, 7), -1.5);
        double expected = HUGE_VAL;
        for (int k = 0, top = 0; k < 3; k++) {
            const int multiplicity = rk_random_below(&random, 5);
            top += 1 + rk_random_below(&random, 20);
            for (int m = 0; m < multiplicity; m++)
                f = with_root(f, top, 6);
            expected = multiplicity % 2 ? fmin(expected, top / 6.0) : expected;
        }
        const rk_interval found = rk_poly_first_negative(f);
        CHECK(rk_interval_contains(found, expected) && found.lo >= found.hi * (1 - 1e-13),
              "[%.17g, %.17g] for %.17g", found.lo, found.hi, expected);
        CHECK(rk_poly_is_nonnegative(f) == (isinf(expected) ? RK_ANSWER_YES : RK_ANSWER_NO),
              "sign");
        for (int k = 1; k <= f.degree; k++)
            rk_scalar_widen(f.c + k, 1e-25L);
        CHECK(rk_interval_contains(rk_poly_first_negative(f), expected), "lost %g", expected);
        finish();
    }
}

static void a_dip_too_thin_for_doubles_is_decided(void)
{
    for (int sign = -1; sign <= 1; sign++) {
        const rk_poly square = with_root(with_root(start(), 1, 3), 1, 3);
        const rk_poly tiny = rk_poly_new(&pool, 0);
        rk_scalar_set_double(tiny.c, 0x1p-1000);
        const rk_answer answer = rk_poly_is_nonnegative(rk_poly_add(square, tiny, sign));
        CHECK(answer == (sign < 0 ? RK_ANSWER_NO : RK_ANSWER_YES), "sign %d", sign);
        rk_scalar_widen(square.c + 1, 1e-20L);
        CHECK(rk_poly_is_nonnegative(square) == RK_ANSWER_WITHIN_ROUNDING, "a blurred double root");
        finish();
    }
}

/* The root of q + p x - x^2 comes close to the bound on the roots. */
static void the_last_root_is_not_passed_over(void)
{
    for (int p = 1; p < 40; p += 2)
        for (int q = 1; q < 300; q += 14) {
            start();
            const rk_poly f = rk_poly_new(&pool, 2);
            rk_scalar_set_si(f.c, q);
            rk_scalar_set_si(f.c + 1, p);
            rk_scalar_set_si(f.c + 2, -1);
            const double found = rk_poly_first_negative(f).hi;
            CHECK(fabs(found - (p + sqrt(p * p + 4 * q)) / 2) < 1e-12, "%d, %d: %g", p, q, found);
            finish();
        }
}

static void roots_are_placed_on_their_side(void)
{
    rk_random random = {2};
    for (int trial = 0; trial < 300; trial++) {
        rk_poly f = start();
        bool right = true;
        for (int k = rk_random_below(&random, 5); k > 0; k--) {
            const int place = rk_random_below(&random, 8) - 1;
            right = right && place > 0;
            f = place && rk_random_below(&random, 2) ? with_root(f, place, 3)
                                                     : with_pair(f, -place / 8.0);
        }
        CHECK(rk_poly_roots_lie_right(f) == (right ? RK_ANSWER_YES : RK_ANSWER_NO), "%d", trial);
        finish();
    }
}

TEST_MAIN(TEST(the_first_root_of_odd_multiplicity_is_found),
          TEST(a_dip_too_thin_for_doubles_is_decided), TEST(the_last_root_is_not_passed_over),
          TEST(roots_are_placed_on_their_side))
