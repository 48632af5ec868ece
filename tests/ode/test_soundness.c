/* The true solution is in the final box and in the tube, whatever the scheme and the steps.
 * RKFIND_TRIALS multiplies the number of runs. */
#include "ode/closed_forms.h"
#include "support/harness.h"
#include "support/memory.h"

#include <math.h>
#include <stdio.h>

static const closed_form forms[] = {
    {"x' = -a*x", {"u*exp(-a*t)"}, 8},
    {"x' = -20*a*(x - t)", {"t - 1/(20*a) + (u + 1/(20*a))*exp(-20*a*t)"}, 1},
    {"x' = a*x*(1 - x)", {"1/(1 + (1/u - 1)*exp(-a*t))"}, 4},
    {"x' = x^2", {"u/(1 - u*t)"}, 0.625},
    {"x' = -a*x^3", {"u/sqrt(1 + 2*a*u^2*t)"}, 4},
    {"x' = a/x", {"sqrt(u^2 + 2*a*t)"}, 4},
    {"x' = a*sqrt(x)", {"(sqrt(u) + a*t/2)^2"}, 4},
    {"x' = -x^(3/2)", {"(1/sqrt(u) + t/2)^(-2)"}, 4},
    {"x' = x^(-a)", {"(u^(a + 1) + (a + 1)*t)^(1/(a + 1))"}, 2},
    {"x' = a*exp(-x)", {"log(exp(u) + a*t)"}, 4},
    {"x' = -a*x*log(x)", {"exp(log(u)*exp(-a*t))"}, 4},
    {"x' = sin(x)", {"2*atan(tan(u/2)*exp(t))"}, 4},
    {"x' = x*cos(3*a*t)", {"u*exp(sin(3*a*t)/(3*a))"}, 4},
    {"x' = tan(t)", {"u - log(cos(t))"}, 1.5},
    {"x' = atan(a*t)", {"u + t*atan(a*t) - log(1 + (a*t)^2)/(2*a)"}, 4},
    {"x' = tanh(a*t)", {"u + log((exp(a*t) + exp(-a*t))/2)/a"}, 4},
    {"x' = 12*t^11", {"u + t^12"}, 1},
    {"x' = 1/(1 + 100*(t - 1)^2)", {"u + (atan(10*(t - 1)) + atan(10))/10"}, 2},
    {"x' = max(x, -1) + min(t, -x) - abs(-a*x)", {"u*exp(-a*t)"}, 1},
    {"x' = -a*y\ny' = a*x", {"u*cos(a*t) - v*sin(a*t)", "u*sin(a*t) + v*cos(a*t)"}, 8},
    {"x' = -x + 8*y\ny' = -y", {"(u + 8*v*t)*exp(-t)", "v*exp(-t)"}, 4},
    {"x' = -x*y\ny' = -y^2", {"u/(1 + v*t)", "v/(1 + v*t)"}, 4},
    {"w = a*(x^2 + y^2)\nx' = -w*y\ny' = w*x",
     {"u*cos(a*(u^2 + v^2)*t) - v*sin(a*(u^2 + v^2)*t)",
      "u*sin(a*(u^2 + v^2)*t) + v*cos(a*(u^2 + v^2)*t)"},
     1},
    {"g = 1 - x^2 - y^2\nx' = g*x - y\ny' = g*y + x",
     {"(u*cos(t) - v*sin(t))/sqrt(u^2 + v^2 + (1 - u^2 - v^2)*exp(-2*t))",
      "(u*sin(t) + v*cos(t))/sqrt(u^2 + v^2 + (1 - u^2 - v^2)*exp(-2*t))"},
     2}};

static const char *const odd_tables[] = {
    "order: 8\n0 |\n---\n | 1",                                                  /* Euler */
    "order: 4\n0 |\n1/2 | 1/2\n1/2 | 0 1/2\n1 | 0 0 1\n---\n | 1/4 1/4 1/4 1/4", /* order 2 */
    "order: 3\n1/3 | 1/3\n---\n | 9/10",                                   /* not consistent */
    "order: 2\n0 |\n0.9 | 1/2\n---\n | 0 1",                               /* a wrong node */
    "order: 4\n0.211 | 0.25 -0.0387\n0.789 | 0.539 0.25\n---\n | 0.5 0.5", /* rounded */
    "order: 2\n-1 | 2 -3\n2 | -1 3\n---\n | 1/2 1/2", /* stages outside the step */
    "order: 2\n[0.49, 0.51] | [0.49, 0.51]\n---\n | [0.999, 1.001]"};

static int trials(int usual)
{
    const char *factor = getenv("RKFIND_TRIALS");
    return factor ? usual * (int)strtol(factor, NULL, 10) : usual;
}

/* Returns how many of the runs reached their end. */
static int try_scheme(const char *name, int runs, double tightest, rk_random *random)
{
    rk_tableau *scheme = name ? scheme_from_text(name) : NULL;
    int complete = 0;
    for (int run = 0; run < runs; run++) {
        rk_integrate_options *options = rk_integrate_options_new();
        const double tolerance = pow(tightest, rk_random_between(random, 0, 1));
        const double step = run % 3 ? 0 : pow(10, rk_random_between(random, -1.7, 0.3));
        const int pieces = 1 << rk_random_below(random, 4);
        rk_integrate_options_set_scheme(options, scheme);
        rk_integrate_options_set_tolerance(options, tolerance, NULL);
        rk_integrate_options_set_step(options, step, NULL);
        rk_integrate_options_set_pieces(options, pieces, NULL);
        char label[300];
        snprintf(label, sizeof label, "%s, tolerance %.17g, step %.17g, %d pieces",
                 name ? name : "default", tolerance, step, pieces);
        const closed_form *form = &forms[rk_random_below(random, RK_COUNT(forms))];
        complete += check_closed_form(form, options, random, label);
        rk_integrate_options_free(options);
    }
    rk_tableau_free(scheme);
    return complete;
}

static void default_scheme(void)
{
    rk_random random = {1};
    const int runs = trials(200), complete = try_scheme(NULL, runs, 1e-18, &random);
    CHECK(complete > 0.8 * runs, "%d of %d reached the end", complete, runs);
}

static void every_bundled_scheme(void)
{
    rk_random random = {2};
    int runs = 0, complete = 0;
    for (int i = 0; rk_catalogue_name(i); i++, runs += trials(6))
        complete += try_scheme(rk_catalogue_name(i), trials(6), 1e-6, &random);
    CHECK(complete > 0.75 * runs, "%d of %d reached the end", complete, runs);
}

static void tables_that_lie(void)
{
    rk_random random = {3};
    for (int i = 0; i < RK_COUNT(odd_tables); i++) {
        const int runs = trials(24), complete = try_scheme(odd_tables[i], runs, 1e-5, &random);
        CHECK(complete > 0.5 * runs, "%d of %d reached the end with\n%s", complete, runs,
              odd_tables[i]);
    }
}

TEST_MAIN(TEST(default_scheme), TEST(every_bundled_scheme), TEST(tables_that_lie))
