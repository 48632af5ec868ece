#include "interval/samples.h"
#include "support/harness.h"

enum { TRIALS = 40000 };

static rk_interval apply(sample_operation operation, rk_interval x, rk_interval y)
{
    switch (operation) {
    case SAMPLE_ADD:
        return rk_interval_add(x, y);
    case SAMPLE_SUB:
        return rk_interval_sub(x, y);
    case SAMPLE_MUL:
        return rk_interval_mul(x, y);
    case SAMPLE_SQR:
        return rk_interval_sqr(x);
    case SAMPLE_DIV:
        return rk_interval_div(x, y);
    default:
        return rk_interval_sqrt(x);
    }
}

static bool is_valid(rk_interval x)
{
    return x.lo <= x.hi && x.lo < HUGE_VAL && x.hi > -HUGE_VAL;
}

static void operations_enclose_mpfr(void)
{
    rk_random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        const rk_interval x = sample_interval(&random), y = sample_interval(&random);
        const double p = sample_point(&random, x), q = sample_point(&random, y);
        for (sample_operation operation = 0; operation <= SAMPLE_SQRT; operation++) {
            if ((operation == SAMPLE_DIV && q == 0) || (operation == SAMPLE_SQRT && p < 0))
                continue;
            const rk_interval z = apply(operation, x, y);
            if (!CHECK(is_valid(z) && rk_interval_is_subset(sample_exact(operation, p, q), z),
                       "operation %d on %a in [%a, %a], %a in [%a, %a]", operation, p, x.lo, x.hi,
                       q, y.lo, y.hi))
                return;
        }
        CHECK(rk_interval_is_subset(sample_exact(SAMPLE_MUL, p, q), rk_interval_scale(x, q)),
              "%a %a", p, q);
    }
}

static void measures_are_bounds(void)
{
    rk_random random = {2};
    for (int trial = 0; trial < TRIALS; trial++) {
        const rk_interval x = sample_interval(&random);
        const double mid = rk_interval_mid(x), p = sample_point(&random, x),
                     q = sample_point(&random, x);
        CHECK(isfinite(mid) && rk_interval_contains(x, mid) &&
                  rk_interval_magnitude(sample_exact(SAMPLE_SUB, p, mid)) <=
                      rk_interval_radius(x) &&
                  rk_interval_magnitude(sample_exact(SAMPLE_SUB, p, q)) <= rk_interval_width(x),
              "[%a, %a]", x.lo, x.hi);
    }
}

static void a_nan_bounds_nothing(void)
{
    CU_ASSERT(rk_down(NAN) == -HUGE_VAL && rk_sum_down(NAN) == -HUGE_VAL);
    CU_ASSERT(rk_up(NAN) == HUGE_VAL && rk_sum_up(NAN) == HUGE_VAL);
}

static void results_are_tight(void)
{
    rk_random random = {3};
    for (int trial = 0; trial < TRIALS / 10; trial++) {
        const double p = rk_random_between(&random, 0.1, 10),
                     q = rk_random_between(&random, -10, -0.1);
        for (sample_operation operation = 0; operation <= SAMPLE_SQRT; operation++) {
            const rk_interval z = apply(operation, rk_interval_point(p), rk_interval_point(q));
            CHECK(z.hi - z.lo <= 0x1p-50 * rk_interval_magnitude(z), "operation %d", operation);
        }
    }
}

TEST_MAIN(TEST(operations_enclose_mpfr), TEST(measures_are_bounds), TEST(a_nan_bounds_nothing),
          TEST(results_are_tight))
