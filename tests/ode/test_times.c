/* A start that is no double is known only to lie within an interval. */
#include "ode/closed_forms.h"
#include "ode/run.h"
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

/* Its time could not be printed: the initial value would be reported at 0.3. */
static void a_start_without_its_digits_is_refused(void)
{
    static const char text[] =
        "t0 = a - b\na = 1e15 + 0.33\nb = 1e15\nx' = 1\nx(t0) = 0\nt in [t0, 1]";
    rk_ivp *problem;
    rk_error error = {0};
    CHECK(rk_ivp_read(&problem, text, strlen(text), &error) == RK_BAD_INPUT && error.line == 6 &&
              strstr(error.message, "loses its digits"),
          "%d: %s", error.line, error.message);
    rk_ivp_free(problem);
    rk_ivp_free(
        ivp_from_text("a = 1e15 + 0.33\nb = 1e15\nt0 = a - b\nx' = 1\nx(t0) = 0\nt in [t0, 1]"));
    rk_ivp_free(ivp_from_text("t0 = a - 0.1\na = 0.1\nx' = 1\nx(t0) = 0\nt in [t0, 1]"));
}

TEST_MAIN(TEST(no_fixed_step_ends_before_the_start), TEST(a_start_without_its_digits_is_refused))
