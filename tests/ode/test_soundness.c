/* The true solution is in the final box and in the tube, whatever the method and the steps.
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

static const closed_form stiff_forms[] = {
    {"x' = -1e6*(x - a*sin(t)) + a*cos(t)", {"a*sin(t) + u*exp(-1e6*t)"}, 4},
    {"x' = -1e4*a*(x - t)", {"t - 1/(1e4*a) + (u + 1/(1e4*a))*exp(-1e4*a*t)"}, 2},
    {"x' = -300*(1 + t)*x", {"u*exp(-300*(t + t^2/2))"}, 2},
    {"x' = 1e5*x*(a - x)", {"a/(1 + (a/u - 1)*exp(-1e5*a*t))"}, 1},
    {"x' = 1e4*(a*exp(-x) - 1)", {"log(a + (exp(u) - a)*exp(-1e4*t))"}, 1},
    {"x' = -1e4*x^3", {"u/sqrt(1 + 2e4*u^2*t)"}, 4},
    {"x' = -5000.5*x + 4999.5*y\ny' = 4999.5*x - 5000.5*y",
     {"(u + v)/2*exp(-t) + (u - v)/2*exp(-1e4*t)", "(u + v)/2*exp(-t) - (u - v)/2*exp(-1e4*t)"},
     4},
    /* Non-normal: eigenvectors that nearly coincide, a fast Jordan block, and a skewed spiral. */
    {"x' = -x + 1e7*y\ny' = -10001*y",
     {"(u + 1000*v)*exp(-t) - 1000*v*exp(-10001*t)", "v*exp(-10001*t)"},
     4},
    {"x' = -1e3*x + 1e5*(y - x)\ny' = -1e3*y + 1e5*(y - x)",
     {"(u + 1e5*(v - u)*t)*exp(-1e3*t)", "(v + 1e5*(v - u)*t)*exp(-1e3*t)"},
     1},
    {"x' = -1e3*x - 5e4*y\ny' = 500*x - 1e3*y",
     {"(u*cos(5e3*t) - 10*v*sin(5e3*t))*exp(-1e3*t)",
      "(u/10*sin(5e3*t) + v*cos(5e3*t))*exp(-1e3*t)"},
     1},
    /* A curved slow manifold, and a fast direction that turns. */
    {"x' = -1e4*(x - y^2) - 2*a*y^2\ny' = -a*y",
     {"(u - v^2)*exp(-1e4*t) + v^2*exp(-2*a*t)", "v*exp(-a*t)"},
     2},
    {"p = x*cos(t) + y*sin(t)\nx' = -1e3*p*cos(t) - y\ny' = -1e3*p*sin(t) + x",
     {"u*exp(-1e3*t)*cos(t) - v*sin(t)", "u*exp(-1e3*t)*sin(t) + v*cos(t)"},
     1}};

static const closed_form kinked_forms[] = {
    {"x' = -a - abs(x)",
     {"(u + a)*exp(-min(t, log(1 + u/a))) - a*exp(max(t - log(1 + u/a), 0))"},
     2},
    {"x' = abs(t - a)", {"u + (a^2 + (t - a)*abs(t - a))/2"}, 4},
    {"x' = min(x, 2)", {"u*exp(min(t, log(2/u))) + 2*max(t - log(2/u), 0)"}, 4},
    {"x' = -abs(x - 1)", {"1 + max(u - 1, 0)*exp(-t) + min(u - 1, 0)*exp(t)"}, 2},
    {"x' = -1e5*max(x - 1, 0)", {"min(u, 1) + max(u - 1, 0)*exp(-1e5*t)"}, 2},
    {"x' = -300*(x - 1) - 200*abs(x - 1)",
     {"1 + max(u - 1, 0)*exp(-500*t) + min(u - 1, 0)*exp(-100*t)"},
     2},
    {"x' = max(y, 0)\ny' = -a", {"u + (v^2 - max(v - a*t, 0)^2)/(2*a)", "v - a*t"}, 4},
    {"x' = -x*abs(y)\ny' = -1", {"u*exp(-(v^2 + (t - v)*abs(t - v))/2)", "v - t"}, 3}};

/* No filter may reach back across the jump. */
static const closed_form jumping_forms[] = {
    {"rate = 1 until 0.4, -2\nx' = rate*x", {"u*exp(min(t, 0.4) - 2*max(t - 0.4, 0))"}, 4},
    {"push = 0 until 0.25, a\nx' = y\ny' = push",
     {"u + v*t + a*max(t - 0.25, 0)^2/2", "v + a*max(t - 0.25, 0)"},
     4}};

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

typedef struct {
    const closed_form *forms;
    int form_count;
    const char *method;
    bool filtered;
    double tightest; /* tolerance */
} campaign;

/* A filter of up to 4 steps, with unequal orders. */
static void draw_filter(char *text, size_t size, rk_random *random)
{
    const int nodes = 2 + rk_random_below(random, 2) * rk_random_below(random, 4);
    for (int i = 0, length = 0; i < nodes; i++)
        length += snprintf(text + length, size - (size_t)length, "%s%d",
                           i ? "," : "hermite:", 1 + rk_random_below(random, 12 / nodes));
}

/* Returns how many of the runs reached their end. */
static int try_scheme(const char *name, int runs, campaign plan, rk_random *random)
{
    rk_tableau *scheme = name ? scheme_from_text(name) : NULL;
    int complete = 0;
    for (int run = 0; run < runs; run++) {
        rk_integrate_options *options = rk_integrate_options_new();
        const double tolerance = pow(plan.tightest, rk_random_between(random, 0, 1));
        const double step = run % 3 ? 0 : pow(10, rk_random_between(random, -1.7, 0.3));
        /* A wide set that may not be split takes steps as short as its fastest time scale. */
        const int pieces = (plan.forms == stiff_forms ? 64 : 1) << rk_random_below(random, 4);
        char filter[60] = "", label[400];
        if (plan.filtered)
            draw_filter(filter, sizeof filter, random);
        CHECK(rk_integrate_options_set_method(options, plan.method, NULL) == RK_OK &&
                  rk_integrate_options_set_filter(options, *filter ? filter : NULL, NULL) == RK_OK,
              "%s %s", plan.method, filter);
        rk_integrate_options_set_scheme(options, scheme);
        rk_integrate_options_set_tolerance(options, tolerance, NULL);
        rk_integrate_options_set_step(options, step, NULL);
        rk_integrate_options_set_pieces(options, pieces, NULL);
        snprintf(label, sizeof label, "%s, %s %s, tolerance %.17g, step %.17g, %d pieces",
                 name ? name : "default", plan.method, filter, tolerance, step, pieces);
        const closed_form *form = &plan.forms[rk_random_below(random, plan.form_count)];
        complete += check_closed_form(form, options, random, label);
        rk_integrate_options_free(options);
    }
    rk_tableau_free(scheme);
    return complete;
}

/* An integrator that always gives up is sound too, so most runs must reach their end. */
static void try_often(const char *name, int runs, campaign plan, double share, rk_random *random)
{
    const int complete = try_scheme(name, trials(runs), plan, random);
    CHECK(complete > share * trials(runs), "%s: %d of %d reached the end with\n%s", plan.method,
          complete, trials(runs), name ? name : "the default scheme");
}

static void try_bundled(int runs, campaign plan, double share, rk_random *random)
{
    int total = 0, complete = 0;
    for (int i = 0; rk_catalogue_name(i); i++, total += trials(runs))
        complete += try_scheme(rk_catalogue_name(i), trials(runs), plan, random);
    CHECK(complete > share * total, "%s: %d of %d reached the end", plan.method, complete, total);
}

#define FORMS(array) array, RK_COUNT(array)

static void default_scheme(void)
{
    try_often(NULL, 200, (campaign){FORMS(forms), "rk", false, 1e-18}, 0.8, &(rk_random){1});
}

static void every_bundled_scheme(void)
{
    try_bundled(6, (campaign){FORMS(forms), "rk", false, 1e-6}, 0.75, &(rk_random){2});
}

static void tables_that_lie(void)
{
    rk_random random = {3};
    for (int i = 0; i < RK_COUNT(odd_tables); i++) {
        try_often(odd_tables[i], 24, (campaign){FORMS(forms), "rk", false, 1e-5}, 0.5, &random);
        try_often(odd_tables[i], 8, (campaign){FORMS(forms), "chaplygin", false, 1e-4}, 0.4,
                  &random);
        try_often(odd_tables[i], 8, (campaign){FORMS(forms), "rk", true, 1e-5}, 0.4, &random);
    }
}

static void chaplygin_on_smooth_problems(void)
{
    rk_random random = {4};
    try_often(NULL, 150, (campaign){FORMS(forms), "chaplygin", false, 1e-18}, 0.8, &random);
    try_bundled(2, (campaign){FORMS(forms), "chaplygin", false, 1e-5}, 0.75, &random);
}

static void stiff_and_non_normal_problems(void)
{
    rk_random random = {5};
    try_often(NULL, 120, (campaign){FORMS(stiff_forms), "chaplygin", false, 1e-16}, 0.8, &random);
    try_often(NULL, 40, (campaign){FORMS(stiff_forms), "auto", false, 1e-14}, 0.8, &random);
    try_often("gauss-2", 20, (campaign){FORMS(stiff_forms), "chaplygin", false, 1e-4}, 0.6,
              &random);
}

static void problems_with_kinks(void)
{
    rk_random random = {6};
    try_often(NULL, 100, (campaign){FORMS(kinked_forms), "chaplygin", false, 1e-15}, 0.8, &random);
    try_often(NULL, 60, (campaign){FORMS(kinked_forms), "auto", false, 1e-15}, 0.8, &random);
    try_often("backward-euler", 20, (campaign){FORMS(kinked_forms), "chaplygin", false, 1e-3}, 0.6,
              &random);
}

/* Behind a poor scheme, the filter's own bound is what ends up in the box. */
static void filtered_steps(void)
{
    rk_random random = {7};
    try_often(NULL, 40, (campaign){FORMS(forms), "rk", true, 1e-16}, 0.75, &random);
    try_often("euler", 100, (campaign){FORMS(forms), "rk", true, 1e-7}, 0.7, &random);
    try_often("rk4", 100, (campaign){FORMS(forms), "rk", true, 1e-12}, 0.75, &random);
    try_often("heun", 40, (campaign){FORMS(jumping_forms), "rk", true, 1e-8}, 0.75, &random);
}

TEST_MAIN(TEST(default_scheme), TEST(every_bundled_scheme), TEST(tables_that_lie),
          TEST(chaplygin_on_smooth_problems), TEST(stiff_and_non_normal_problems),
          TEST(problems_with_kinks), TEST(filtered_steps))
