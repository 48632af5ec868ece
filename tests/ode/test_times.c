/* A start that is no double is known only to lie within an interval. */
#include "ode/closed_forms.h"
#include "ode/run.h"
#include "support/harness.h"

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

TEST_MAIN(TEST(no_fixed_step_ends_before_the_start))
