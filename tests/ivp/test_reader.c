#include "ivp/problem.h"
#include "ode/closed_forms.h"
#include "support/harness.h"
#include "support/memory.h"
#include "support/text.h"

static void check_ends_at(const char *text, long double expected, double width)
{
    rk_ivp *problem = ivp_from_text(text);
    rk_solution *solution;
    const rk_status status = rk_integrate(&solution, problem, NULL, NULL, NULL);
    const rk_range x = rk_solution_state(solution, 0);
    CHECK(status == RK_OK && x.lo <= expected && expected <= x.hi && x.hi - x.lo <= width,
          "[%.17g, %.17g] from\n%s", x.lo, x.hi, text);
    rk_solution_free(solution);
    rk_ivp_free(problem);
}

static void one_problem_as_people_write_it(void)
{
    static const char *const texts[] = {
        "x' = 2*t\nx(1) = 3\nt in [1, 2]",
        "\xEF\xBB\xBFNewton's parabola\r\n\r\nx′ = 2·t\r\nx(1) = 3\r\nt ∈ [1, 2]\r\n",
        "name: a = b\nt = [1, 2];\nx(1.0) := 3;  # start\ndx/dt = 2t;",
        "X' = 2*T\nX(1) = 3\nT IN [1, 2]",
        "% a comment\n// another\nx'(t) = 2*t,,\n,,\nx(1) in [3, 3],,\n\"t in [1, 2]\",,",
        "dy/dx = 2*x\ny(1) = 3\nx in [1, 2]",
        "y[1]' = y[2]\ny[2]' = 2\ny[1](1) = 3\ny[2](1) = 2\ntime in [1, 2]",
        "x' = v\nv = a*t\nx(t0) = a + 1\nt in [t0, T]\na = 2*t0\nt0 = 1\nT = 2",
        "x' = (-t)^(n + 1)*2/t\nx(1) = 3\nt in [1, 2]\nn = 0.1*10",
        "m = n + 1\nn = 10*q\nq = 0.1\nx' = (-t)^m*2/t\nx(1) = 3\nt in [1, 2]",
        "u = (-t)^(n + 1) until 3, 0\nn = 1\nx' = 2*u/t\nx(1) = 3\nt in [1, 2]"};
    for (int i = 0; i < RK_COUNT(texts); i++)
        check_ends_at(texts[i], 6, 1e-10);
}

static void decimals_are_exact(void)
{
    check_ends_at("x' = 0\nx(0) = 0.1\nt in [0, 1]", 0.1L, 1e-15);
    check_ends_at("x' = 1\nx(1000000.1) = 0\nt in [1000000.1, 1000000.2]", 0.1L, 1e-9);
    check_ends_at("x' = cos(t)\nx(0) = 0\nt in [0, 2*pi]", 0, 1e-10);
    check_ends_at("x' = x\nx(0) = 1\nt in [0, 0]", 1, 0);
}

/* The two decimals lie between the same doubles, and x between them. */
static void close_constants_stay_apart(void)
{
    rk_ivp *problem = ivp_from_text("x' = (x - 0.1)*(x - 0.10000000000000000002)\n"
                                    "x(0) = 0.10000000000000000001\nt in [0, 1]");
    rk_interval value, work[64];
    rk_dynamics_enclose(&value, NULL, &problem->field, problem->start, &problem->variables[0].range,
                        work);
    CHECK(value.lo <= -1e-40, "the product is -1e-40, not at least %g", value.lo);
    rk_ivp_free(problem);
}

static void a_parameter_is_one_number_everywhere(void)
{
    check_ends_at("p = [1, 2]\nq = 2*p\nx' = -q\nx(0) = 2*p\nt in [0, 1]", 0, 1e-12);
    check_ends_at("x' = [1, 2] - [1, 2]\nx(0) = 0\nt in [0, 1]", 1, 2.001);
    check_ends_at("p = [0, 1]\nx' = 0\nx(0) = sqrt(p)\nt in [0, 1]", 1, 1.001);
}

static void check_refused(const char *text, int line, int column, const char *cause)
{
    rk_ivp *problem;
    rk_error error = {0};
    const rk_status status = rk_ivp_read(&problem, text, strlen(text), &error);
    CHECK(status == RK_BAD_INPUT && !problem && error.line == line &&
              (!column || error.column == column) && strstr(error.message, cause),
          "%d:%d: %s, from\n%.200s", error.line, error.column, error.message, text);
    rk_ivp_free(problem);
}

static void faults_have_a_place_and_a_cause(void)
{
    check_refused("", 1, 1, "no equation");
    check_refused("rate = 1\nx' = -rte*x\nx(0) = 1\nt in [0, 1]", 2, 7, "did you mean 'rate'");
    check_refused("x' = y\n  y' = x\nx(0) = 1\nt in [0, 1]", 2, 3, "'y' has no initial value");
    check_refused("x' = x\nx(0) = [2, 1]\nt in [0, 1]", 2, 8, "reversed");
    check_refused("x' = x\nx(0) = 1\nt in [1, 0]", 3, 6, "reversed");
    check_refused("x' = x\nx(0) = 1", 2, 1, "span is missing");
    check_refused("x' = x\nx(1) = 1\nt in [0, 1]", 2, 1, "another time");
    check_refused("x' = x\nx(0.1 + 1e-30) = 1\nt in [0.1, 1]", 2, 1, "another time");
    check_refused("x' = x\nx(0) = 1\nx(0) = 2\nt in [0, 1]", 3, 1, "already has");
    check_refused("x' = x\nx' = 1\nx(0) = 2\nt in [0, 1]", 2, 1, "also defined on line 1");
    check_refused("x' = x\nx = 2\nt in [0, 1]", 1, 1, "x(0) = 1");
    check_refused("x'' = -x\nx(0) = 1\nt in [0, 1]", 1, 0, "first order");
    check_refused("a = b\nb = a\nx' = a\nx(0) = 1\nt in [0, 1]", 1, 1, "in terms of itself");
    check_refused("x' = 1\ny' = 1\nx(0) = y\ny(0) = 1\nt in [0, 1]", 3, 1, "not a state");
    check_refused("p = [1, 2]\nx' = 1\nx(0) = 1\nt in [0, p]", 4, 10, "one number");
    check_refused("x' = 1\nx(0) = 1\nt in [0, 1]\nplease stop", 4, 1, "expected an equation");
    check_refused("x' = 1/0\nx(0) = 1\nt in [0, 1]", 1, 7, "zero");
    check_refused("sin' = 1\nsin(0) = 1\nt in [0, 1]", 1, 1, "reserved");
}

static void limits_are_stated(void)
{
    rk_text text = {0};
    for (int i = 0; i < 600; i++)
        rk_text_printf(&text, "x%d' = 1\n", i);
    check_refused(text.data, 501, 1, "at most 500");
    rk_text_clear(&text);
    for (int i = 0; i < 5000; i++)
        rk_text_printf(&text, "a%d = a%d\n", i, i + 1);
    check_refused(text.data, 4002, 0, "too deeply");
    rk_text_clear(&text);
}

TEST_MAIN(TEST(one_problem_as_people_write_it), TEST(decimals_are_exact),
          TEST(close_constants_stay_apart), TEST(a_parameter_is_one_number_everywhere),
          TEST(faults_have_a_place_and_a_cause), TEST(limits_are_stated))
