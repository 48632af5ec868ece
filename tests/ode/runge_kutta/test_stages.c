#include "ivp/problem.h"
#include "ode/closed_forms.h"
#include "ode/runge_kutta/stages.h"
#include "support/harness.h"
#include "support/memory.h"

/* One step of x' = f from x = 1 at t = 0; NaN where the stages are not proved. */
static rk_ball step_of(const char *scheme_name, const char *f, double length)
{
    char text[200];
    snprintf(text, sizeof text, "x' = %s\nx(0) = 1\nt in [0, 1]", f);
    rk_ivp *problem = ivp_from_text(text);
    rk_tableau *scheme = scheme_from_text(scheme_name);
    rk_ode_scheme method;
    rk_arena arena = {0};
    rk_ode_scheme_init(&method, scheme, NULL, &arena);
    rk_stages stages;
    rk_stages_init(&stages, &method, &problem->field, &arena);
    const double point = 1, accuracy = 1e-16;
    rk_ball increment;
    if (!rk_stages_solve(&stages, &increment, &point, rk_ball_point(0), rk_ball_point(length),
                         &accuracy))
        increment = rk_ball_point(NAN);
    rk_arena_clear(&arena);
    rk_tableau_free(scheme);
    rk_ivp_free(problem);
    return increment;
}

static void check_step(const char *scheme, const char *f, double length, long double expected)
{
    const rk_ball step = step_of(scheme, f, length);
    CHECK(fabsl(step.mid - expected) <= step.rad && step.rad < 1e-10,
          "%s on %s: %.17g +- %g, not %.17Lg", scheme, f, step.mid, step.rad, expected);
}

static void steps_follow_the_stability_function(void)
{
    /* The long steps are past where plain iteration converges. */
    for (int doublings = -4; doublings <= 6; doublings++) {
        const double h = ldexp(1, doublings);
        const long double z = -h;
        check_step("radau-iia-1", "-x", h, z / (1 - z));
        check_step("radau-iia-2", "-x", h, (1 + z / 3) / (1 - 2 * z / 3 + z * z / 6) - 1);
        check_step("gauss-2", "-x", h, z / (1 - z / 2 + z * z / 12));
        if (h < 8)
            check_step("rk4", "-x", h, z + z * z / 2 + z * z * z / 6 + z * z * z * z / 24);
    }
}

static void stages_are_taken_at_their_nodes(void)
{
    check_step("gauss-8", "16*t^15", 1, 1);
    check_step("gauss-5", "10*t^9", 1, 1);
    check_step("rk4", "5*t^4", 1, 25.0L / 24);
}

/* Implicit Euler on x' = x^2 solves X = 1 + h X^2, which has no real root past h = 1/4. */
static void stages_that_do_not_exist_are_not_proved(void)
{
    check_step("radau-iia-1", "x^2", 0.1875, 1.0L / 3);
    CHECK(isnan(step_of("radau-iia-1", "x^2", 0.25 + 1e-15).mid), "just past the fold");
    CHECK(isnan(step_of("radau-iia-1", "x^2", 1).mid), "far past the fold");
    CHECK(isnan(step_of("radau-iia-1", "x", 1).mid), "a singular system");
}

TEST_MAIN(TEST(steps_follow_the_stability_function), TEST(stages_are_taken_at_their_nodes),
          TEST(stages_that_do_not_exist_are_not_proved))
