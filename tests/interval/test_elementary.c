#include "interval/elementary.h"
#include "support/harness.h"
#include "support/memory.h"
#include "support/random.h"

#include <mpfr.h>

typedef struct {
    const char *name;
    rk_interval (*enclose)(rk_interval x);
    int (*exact)(mpfr_ptr result, mpfr_srcptr x, mpfr_rnd_t rounding);
} function;

static const function functions[] = {
    {"exp", rk_interval_exp, mpfr_exp},   {"log", rk_interval_log, mpfr_log},
    {"sin", rk_interval_sin, mpfr_sin},   {"cos", rk_interval_cos, mpfr_cos},
    {"tan", rk_interval_tan, mpfr_tan},   {"atan", rk_interval_atan, mpfr_atan},
    {"tanh", rk_interval_tanh, mpfr_tanh}};

static void check_holds(const function *f, rk_interval y, double x)
{
    MPFR_DECL_INIT(point, 53);
    MPFR_DECL_INIT(lo, 53);
    MPFR_DECL_INIT(hi, 53);
    if (f->exact == mpfr_log && x <= 0)
        return;
    mpfr_set_d(point, x, MPFR_RNDN);
    f->exact(lo, point, MPFR_RNDD);
    f->exact(hi, point, MPFR_RNDU);
    CHECK(y.lo <= mpfr_get_d(lo, MPFR_RNDD) && mpfr_get_d(hi, MPFR_RNDU) <= y.hi &&
              y.lo < HUGE_VAL && y.hi > -HUGE_VAL,
          "%s(%a) is outside [%a, %a]", f->name, x, y.lo, y.hi);
}

/* Ordinary numbers, all magnitudes, and the neighbours of the points where a reduction cancels. */
static double draw(rk_random *random)
{
    const double sign = rk_random_below(random, 2) ? 1 : -1;
    const double nudge = 1 + (rk_random_below(random, 9) - 4) * 0x1p-52;
    switch (rk_random_below(random, 6)) {
    case 0:
        return sign * ldexp(rk_random_between(random, 1, 2), rk_random_below(random, 2097) - 1074);
    case 1:
        return sign * rk_random_below(random, 1 << rk_random_below(random, 23)) * M_PI_4 * nudge;
    case 2:
        return sign * rk_random_below(random, 2200) * M_LN2 / 2 * nudge;
    case 3:
        return 1 + sign * ldexp(rk_random_between(random, 0, 1), -rk_random_below(random, 54));
    default:
        return rk_random_between(random, -4, 4);
    }
}

static void points_are_enclosed(void)
{
    rk_random random = {1};
    for (int trial = 0; trial < 20000; trial++) {
        const double x = draw(&random);
        for (int i = 0; i < RK_COUNT(functions); i++)
            check_holds(&functions[i], functions[i].enclose(rk_interval_point(x)), x);
    }
    mpfr_free_cache();
}

static void points_are_tight(void)
{
    rk_random random = {2};
    for (int trial = 0; trial < 5000; trial++) {
        const double x = ldexp(rk_random_between(&random, 1, 2), rk_random_below(&random, 29) - 20);
        for (int i = 0; i < RK_COUNT(functions); i++) {
            const rk_interval y = functions[i].enclose(rk_interval_point(x));
            CHECK(y.hi - y.lo <= 64 * DBL_EPSILON * rk_interval_magnitude(y), "%s(%a) is [%a, %a]",
                  functions[i].name, x, y.lo, y.hi);
        }
    }
}

static void ranges_are_enclosed(void)
{
    rk_random random = {3};
    for (int trial = 0; trial < 3000; trial++) {
        const double lo = draw(&random) / 2;
        const double width = ldexp(rk_random_between(&random, 0, 8), -rk_random_below(&random, 6));
        for (int i = 0; i < RK_COUNT(functions); i++) {
            const rk_interval y = functions[i].enclose((rk_interval){lo, lo + width});
            for (int k = 0; k <= 8; k++)
                check_holds(&functions[i], y, lo + width * k / 8);
        }
    }
    mpfr_free_cache();
}

static void extremes_poles_and_infinities(void)
{
    CHECK(rk_interval_sin((rk_interval){1.5, 1.6}).hi == 1, "the top of sin");
    CHECK(rk_interval_cos((rk_interval){-3.2, -3.1}).lo == -1, "the bottom of cos");
    CHECK(rk_interval_sin((rk_interval){0.1, 0.2}).hi < 0.1987, "sin without a top");
    CHECK(!rk_interval_is_bounded(rk_interval_tan((rk_interval){1.5, 1.6})), "a pole");
    CHECK(rk_interval_tan((rk_interval){-1.5, 1.5}).hi < 14.2, "no pole");
    for (int i = 0; i < RK_COUNT(functions); i++) {
        const rk_interval y = functions[i].enclose(rk_interval_entire());
        check_holds(&functions[i], y, DBL_MAX);
        check_holds(&functions[i], y, -DBL_MAX);
        check_holds(&functions[i], y, 0x1p-1074);
    }
    mpfr_free_cache();
}

TEST_MAIN(TEST(points_are_enclosed), TEST(points_are_tight), TEST(ranges_are_enclosed),
          TEST(extremes_poles_and_infinities))
