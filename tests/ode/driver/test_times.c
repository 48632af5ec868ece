/* A time that is no double is known only to lie within an interval. */
#include "ode/closed_forms.h"
#include "ode/driver/run.h"
#include "support/harness.h"

#include <string.h>

/* The step is far shorter than the start is wide. */
static void no_fixed_step_ends_before_the_start(void)
{
    rk_ivp *problem = ivp_from_text("x' = 1\nx(0) = 0\nt in [0, 1]");
    rk_ivp_plan plan;
    CHECK(rk_ivp_plan_init(&plan, problem, &(rk_integrate_options){.step = 0.01}, NULL, NULL) ==
              RK_OK,
          "the plan");
    rk_run run;
    rk_run_init(&run, &plan);
    run.start = (rk_interval){0.25, 0.375};
    CHECK(rk_run_execute(&run, NULL, NULL, NULL) == RK_RUN_COMPLETE, "the run");
    CHECK(run.box[0].lo <= 0.625 && 0.75 <= run.box[0].hi, "[%g, %g]", run.box[0].lo,
          run.box[0].hi);
    rk_run_clear(&run);
    rk_ivp_plan_clear(&plan);
    rk_ivp_free(problem);
}

static void check_refused(const char *text, int line, const char *cause)
{
    rk_ivp *problem;
    rk_error error = {0};
    const rk_status status = rk_ivp_read(&problem, text, strlen(text), &error);
    CHECK(status == RK_BAD_INPUT && error.line == line && strstr(error.message, cause),
          "%d: %s, from\n%s", error.line, error.message, text);
    rk_ivp_free(problem);
}

/* It could not be printed: the state at 0.33 would be reported at 0.3. */
static void a_time_without_its_digits_is_refused(void)
{
    check_refused("s = a[1] - b\na[1] = 1e15 + 0.33\nb = 1e15\nx' = 1\nx(s) = 0\nt in [s, 1]", 6,
                  "loses its digits");
    check_refused("s = a[1] - b\na[1] = 1e15 + 0.33\nb = 1e15\nu = 0 until s, 1\n"
                  "x' = u\nx(0) = 0\nt in [0, 1]",
                  4, "loses its digits");
    rk_ivp_free(
        ivp_from_text("s = a - b\na = 1e15 + 0.33\nb = 1e15\nx' = 1\nx(s) = 0\nt in [s, 1]"));
    rk_ivp_free(ivp_from_text("s = a - 0.1\na = 0.1\nx' = 1\nx(s) = 0\nt in [s, 1]"));
}

/* In each refused problem x ends at 100, all of it gained between two times with one enclosure. */
static void only_equal_times_count_as_one(void)
{
    check_refused("u = 0 until 0.1, 1e20\nw = 1 until 0.1 + 1e-18, 0\n"
                  "x' = u*w\nx(0) = 0\nt in [0, 1]",
                  2, "too close to another");
    check_refused("u = 0 until pi, 1e22\nw = 1 until pi + 1e-20, 0\n"
                  "x' = u*w\nx(0) = 0\nt in [0, 4]",
                  2, "too close to another");
    check_refused("u = 0 until 0.1, 1e20\nx' = u\nx(0) = 0\nt in [0, 0.1 + 1e-18]", 1,
                  "too close to the end");
    rk_ivp_free(ivp_from_text("u = 0 until 0.1, 1 until pi/3, 2 until T, 3 until 2*pi, 4\n"
                              "w = 1 until 1/10, 0 until pi/3, 1 until T, 0\n"
                              "T = 2*a\na = sqrt(2)\nx' = u*w\nx(0) = 0\nt in [0, 2*pi]"));
}

static void an_initial_value_is_at_the_very_start(void)
{
    check_refused("x' = 1\nx(0.1 + pi*1e-30) = 0\nt in [0.1, 1]", 2, "another time");
    rk_ivp_free(ivp_from_text("x' = 1\nx(pi/2) = 0\nt in [s, 2]\ns = pi/2"));
}

TEST_MAIN(TEST(an_initial_value_is_at_the_very_start), TEST(no_fixed_step_ends_before_the_start),
          TEST(a_time_without_its_digits_is_refused), TEST(only_equal_times_count_as_one))
