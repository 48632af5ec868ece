/* What the caller does to the thread's settings changes no bound. */
/* For feenableexcept. NOLINTNEXTLINE(bugprone-reserved-identifier) */
#define _GNU_SOURCE
#include "ode/closed_forms.h"
#include "support/harness.h"

#include <fenv.h>
#include <math.h>
#include <mpfr.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

static void flush_subnormals(void)
{
#ifdef __SSE2__
    _mm_setcsr(_mm_getcsr() | 0x8040);
#endif
}

static bool meddle(void *context, const rk_segment *segment)
{
    (void)context;
    const mpfr_exp_t least = mpfr_get_emin();
    const rk_range before = rk_segment_over(segment, 0);
    flush_subnormals();
    const rk_range after = rk_segment_over(segment, 0);
    fesetenv(FE_DFL_ENV);
    CHECK(before.lo == after.lo && before.hi == after.hi, "%a became %a", before.hi, after.hi);
    CHECK(least == MPFR_EMIN_DEFAULT, "the exponent range is that of the last call");
    mpfr_set_emin(-4);
    mpfr_set_emax(4);
    return true;
}

/* The sine of a large angle comes from MPFR. */
static void an_observer_may_change_them(void)
{
    rk_ivp *problem = ivp_from_text("x' = sin(y)\ny' = 0\nx(0) = 1e-320\ny(0) = 2^30\nt in [0, 1]");
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_step(options, 0.25, NULL);
    rk_integrate_options_set_observer(options, meddle, NULL);
    rk_solution *solution;
    CHECK(rk_ivp_set_range(problem, "x", (rk_range){0x1p-1070, 0x1p-1060}, NULL) == RK_OK, "x");
    CHECK(rk_integrate(&solution, problem, options, NULL, NULL) == RK_OK, "the run");
    const rk_range x = rk_solution_state(solution, 0);
    CHECK(x.lo <= sin(0x1p30) && sin(0x1p30) <= x.hi && x.hi - x.lo < 1e-5, "[%g, %g]", x.lo, x.hi);
    rk_solution_free(solution);
    rk_integrate_options_free(options);
    rk_ivp_free(problem);
}

static bool leave_traps_on(void *context, const char *progress)
{
    (void)progress;
    ++*(int *)context;
    CHECK(fegetround() == FE_TONEAREST, "the monitor runs under the library's rounding");
    volatile long double third = 1;
    third /= 3;
    mpfr_set_emax(4);
    fesetround(FE_TOWARDZERO);
    flush_subnormals();
#ifdef __GLIBC__
    feenableexcept(FE_INEXACT);
#endif
    return true;
}

static void a_monitor_may_change_them(void)
{
    rk_ivp *problem = ivp_from_text("x' = sin(y) - x\ny' = 0\nx(0) = 1\ny(0) = 2^30\nt in [0, 1]");
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_step(options, 0.125, NULL);
    int calls = 0;
    const rk_monitor monitor = {.keep_going = leave_traps_on, .context = &calls};
    rk_solution *plain, *disturbed;
    CHECK(rk_integrate(&plain, problem, options, NULL, NULL) == RK_OK, "the plain run");
    CHECK(rk_integrate(&disturbed, problem, options, &monitor, NULL) == RK_OK, "the other run");
    const rk_range x = rk_solution_state(plain, 0), y = rk_solution_state(disturbed, 0);
    CHECK(calls >= 8 && x.lo == y.lo && x.hi == y.hi, "%d calls: %a became %a", calls, x.hi, y.hi);
    rk_solution_free(plain);
    rk_solution_free(disturbed);
    rk_integrate_options_free(options);
    rk_ivp_free(problem);
}

static void a_reversed_range_is_seen_below_the_normal_numbers(void)
{
    rk_ivp *problem = ivp_from_text("x' = x\nx(0) = 1\nt in [0, 1]");
    flush_subnormals();
    const rk_status status = rk_ivp_set_range(problem, "x", (rk_range){0x1p-1060, 0}, NULL);
    fesetenv(FE_DFL_ENV);
    CHECK(status == RK_BAD_INPUT, "status %d", (int)status);
    rk_ivp_free(problem);
}

TEST_MAIN(TEST(an_observer_may_change_them), TEST(a_monitor_may_change_them),
          TEST(a_reversed_range_is_seen_below_the_normal_numbers))
