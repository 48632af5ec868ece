#include "interval/decimal.h"
#include "support/harness.h"
#include "support/random.h"
#include <stdlib.h>
#include <string.h>

static void expect_text(rk_text *text, const char *expected)
{
    CHECK(strcmp(text->data, expected) == 0, "%s, not %s", text->data, expected);
    rk_text_clear(text);
}

static void known_forms(void)
{
    rk_text text = {0};
    rk_decimal_write_fmpq(&text, &(fmpq){-2, 3}, 4, MPFR_RNDD);
    expect_text(&text, "-0.6667");
    rk_decimal_write_fmpq(&text, &(fmpq){9999, 100}, 3, MPFR_RNDU);
    expect_text(&text, "100");
    rk_decimal_write_fmpq(&text, &(fmpq){0, 1}, 3, MPFR_RNDU);
    expect_text(&text, "0");
    rk_decimal_write_interval(&text, (rk_interval){-HUGE_VAL, 1.5e-30}, 1);
    expect_text(&text, "[-inf, 2e-30]");
    rk_decimal_write_to_place(&text, &(fmpq){1, 2}, -3);
    expect_text(&text, "0.500");
    rk_decimal_write_exact(&text, &(fmpq){5, 12});
    expect_text(&text, "5/12");
    rk_decimal_write_range(&text, &(fmpq){1051, 10000}, &(fmpq){53, 500});
    expect_text(&text, "0.10[51,60]");
    rk_decimal_write_range(&text, &(fmpq){-53, 500}, &(fmpq){-1051, 10000});
    expect_text(&text, "-0.10[60,51]");
    rk_decimal_write_range(&text, &(fmpq){-1, 10}, &(fmpq){1, 3});
    expect_text(&text, "[-0.1,1/3]");
    rk_decimal_write_shortest(&text, 0.1);
    expect_text(&text, "0.1");
}

/* The C library's strtod is the independent reader. */
static void doubles_are_rounded_the_right_way(void)
{
    rk_random random = {7};
    fmpq_t exact;
    fmpq_init(exact);
    for (int trial = 0; trial < 2000; trial++) {
        const double x = ldexp(rk_random_between(&random, -1, 1),
                               trial % 2 ? rk_random_below(&random, 2090) - 1070 : trial % 40 - 20);
        const int digits = 1 + trial % 20;
        rk_text shortest = {0}, below = {0}, above = {0}, same = {0};
        rk_fmpq_set_double(exact, x);
        rk_decimal_write_shortest(&shortest, x);
        rk_decimal_write_double(&below, x, digits, MPFR_RNDD);
        rk_decimal_write_fmpq(&same, exact, digits, MPFR_RNDD);
        rk_decimal_write_fmpq(&above, exact, digits, MPFR_RNDU);
        CHECK(strtod(shortest.data, NULL) == x, "%s for %a", shortest.data, x);
        CU_ASSERT(strtod(below.data, NULL) <= x && x <= strtod(above.data, NULL));
        expect_text(&same, below.data);
        rk_decimal_round(exact, exact, digits, MPFR_RNDU);
        const double nearest = rk_fmpq_get_double(exact);
        CHECK(nearest == strtod(above.data, NULL), "%a for %s", nearest, above.data);
        const rk_interval around = rk_fmpq_get_interval(exact);
        CU_ASSERT(rk_interval_contains(around, nearest));
        CU_ASSERT(nextafter(around.lo, HUGE_VAL) >= around.hi);
        rk_text_clear(&shortest);
        rk_text_clear(&below);
        rk_text_clear(&above);
    }
    fmpq_clear(exact);
}

static void powers_are_tight_across_zero(void)
{
    mpfi_t x;
    mpfi_init2(x, 53);
    mpfi_interv_si(x, -3, 2);
    rk_mpfi_pow_si(x, x, 3);
    CU_ASSERT(rk_mpfi_get_interval(x).lo == -27 && rk_mpfi_get_interval(x).hi == 8);
    rk_mpfi_pow_si(x, x, 2);
    CU_ASSERT(rk_mpfi_get_interval(x).lo == 0 && rk_mpfi_get_interval(x).hi == 729);
    mpfi_interv_si(x, -4, -2);
    rk_mpfi_pow_si(x, x, -1);
    CU_ASSERT(rk_mpfi_get_interval(x).lo == -0.5 && rk_mpfi_get_interval(x).hi == -0.25);
    mpfi_clear(x);
}

TEST_MAIN(TEST(known_forms), TEST(doubles_are_rounded_the_right_way),
          TEST(powers_are_tight_across_zero))
