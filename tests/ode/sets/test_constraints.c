/* DAEs, invariants and piecewise inputs, against closed forms. */
#include "ode/closed_forms.h"
#include "support/harness.h"
#include "support/memory.h"

#include <math.h>
#include <stdio.h>

/* Each starts from x(0) = u, and has the parameter a. */
static const char *const daes[] = {"x' = -z\nalgebraic z in [-9, 9]\n0 = z - a*x",
                                   "x' = -a*z\nalgebraic z in [0.01, 9]\n0 = z^2 - x^4",
                                   "x' = z\nalgebraic z in [0, 20]\n0 = log(z) + a*t",
                                   /* Each entry of this Jacobian passes through 0. */
                                   ("x' = p\nalgebraic p in [-3, 3]\nalgebraic q in [-3, 3]\n"
                                    "0 = cos(t)*p + sin(t)*q - a\n0 = cos(t)*q - sin(t)*p")};

typedef struct {
    int dae;
    double u[2], a[2];
    rk_random *random;
    char text[400];
} dae_instance;

static void check_dae_state(const dae_instance *self, int state, double t, rk_range range)
{
    const double u = self->u[rk_random_below(self->random, 2)];
    const double a = self->a[rk_random_below(self->random, 2)];
    const double decayed = exp(-a * t), shrunk = u / (1 + a * u * t);
    const double exact[][3] = {{u * decayed, a * u * decayed},
                               {shrunk, shrunk * shrunk},
                               {u + (1 - decayed) / a, decayed},
                               {u + a * sin(t), a * cos(t), a * sin(t)}};
    const double value = exact[self->dae][state];
    CHECK(range.lo - 2e-15 <= value && value <= range.hi + 2e-15,
          "state %d at %g is %.17g, outside [%.17g, %.17g]:\n%s", state, t, value, range.lo,
          range.hi, self->text);
}

static bool check_dae_segment(void *context, const rk_segment *segment)
{
    const dae_instance *self = context;
    const rk_range times = rk_segment_times(segment);
    for (int i = 0; i < (self->dae == 3 ? 3 : 2); i++) {
        check_dae_state(self, i, times.hi, rk_segment_end(segment, i));
        check_dae_state(self, i, rk_random_between(self->random, times.lo, times.hi),
                        rk_segment_over(segment, i));
    }
    return true;
}

static void algebraic_variables_stay_in_the_tube(void)
{
    rk_random random = rk_random_stream(2, 0);
    rk_integrate_options *options = rk_integrate_options_new();
    for (int trial = 0; trial < 6 * RK_COUNT(daes); trial++) {
        dae_instance self = {.dae = trial % RK_COUNT(daes), .random = &random};
        const double width = trial / RK_COUNT(daes) % 3 / 32.0;
        self.u[1] = width + (self.u[0] = 0.5 + rk_random_below(&random, 64) / 64.0);
        self.a[1] = width + (self.a[0] = 0.5 + rk_random_below(&random, 64) / 64.0);
        snprintf(self.text, sizeof self.text,
                 "%s\nx(0) = [%.9g, %.9g]\na = [%.9g, %.9g]\nt in [0, 3.5]", daes[self.dae],
                 self.u[0], self.u[1], self.a[0], self.a[1]);
        rk_ivp *problem = ivp_from_text(self.text);
        rk_integrate_options_set_tolerance(options, trial < 3 * RK_COUNT(daes) ? 1e-4 : 1e-10,
                                           NULL);
        rk_integrate_options_set_observer(options, check_dae_segment, &self);
        rk_solution *solution;
        rk_error error = {0};
        CHECK(rk_integrate(&solution, problem, options, NULL, &error) == RK_OK, "%s:\n%s",
              error.message, self.text);
        rk_solution_free(solution);
        rk_ivp_free(problem);
    }
    rk_integrate_options_free(options);
}

static const closed_form forms[] = {{"x' = -a*x\ny' = a*x\ninvariant x >= 0 and y > 0.4",
                                     {"u*exp(-a*t)", "v + u - u*exp(-a*t)"},
                                     5},
                                    {"w = a until 0.3, -1 until 1, 0\nx' = w*x",
                                     {"u*exp(a*min(t, 0.3) - min(max(t - 0.3, 0), 0.7))"},
                                     2}};

static void solutions_stay_in_the_tube(void)
{
    rk_random random = rk_random_stream(3, 0);
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_pieces(options, 64, NULL);
    int complete = 0;
    for (int trial = 0; trial < 12 * RK_COUNT(forms); trial++) {
        const closed_form *form = &forms[trial % RK_COUNT(forms)];
        rk_integrate_options_set_tolerance(options, trial < 6 * RK_COUNT(forms) ? 1e-3 : 1e-9,
                                           NULL);
        const int method = trial / RK_COUNT(forms) % 3;
        rk_integrate_options_set_method(options, method == 1 ? "chaplygin" : NULL, NULL);
        rk_integrate_options_set_filter(options, method == 2 ? "hermite:2,2,2" : NULL, NULL);
        complete += check_closed_form(form, options, &random, form->equations);
    }
    CHECK(complete == 12 * RK_COUNT(forms), "%d reached the end", complete);
    rk_integrate_options_free(options);
}

static void integrate_text(rk_range *box, const char *text)
{
    rk_ivp *problem = ivp_from_text(text);
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_pieces(options, 8, NULL);
    rk_solution *solution;
    CHECK(rk_integrate(&solution, problem, options, NULL, NULL) == RK_OK, "%s", text);
    for (int i = 0; i < 2; i++)
        box[i] = rk_solution_state(solution, i);
    rk_solution_free(solution);
    rk_integrate_options_free(options);
    rk_ivp_free(problem);
}

/* The starts that meet the invariant are an arc of the unit circle, which turns. */
static void an_equality_keeps_the_solutions_that_meet_it(void)
{
    rk_random random = rk_random_stream(5, 0);
    for (int trial = 0; trial < 20; trial++) {
        const double angle = rk_random_between(&random, 0, 7), end = 1 + trial % 5;
        const double radius = pow(10, rk_random_between(&random, -4, -1.5));
        char text[400];
        const int length = snprintf(
            text, sizeof text,
            "x' = -y\ny' = x\nx(0) = [%.17g, %.17g]\ny(0) = [%.17g, %.17g]\nt in [0, %g]\n",
            cos(angle) - radius, cos(angle) + radius, sin(angle) - radius, sin(angle) + radius,
            end);
        rk_range plain[2], narrowed[2];
        integrate_text(plain, text);
        snprintf(text + length, sizeof text - (size_t)length, "invariant x^2 + y^2 = 1");
        integrate_text(narrowed, text);
        for (int k = -10; k <= 10; k++) {
            const double turned = angle + 0.0999 * k * radius + end,
                         exact[] = {cos(turned), sin(turned)};
            for (int i = 0; i < 2; i++)
                CHECK(narrowed[i].lo <= exact[i] && exact[i] <= narrowed[i].hi, "%s", text);
        }
        CHECK(narrowed[0].hi - narrowed[0].lo + narrowed[1].hi - narrowed[1].lo <
                  plain[0].hi - plain[0].lo + plain[1].hi - plain[1].lo,
              "no narrower: %s", text);
    }
}

TEST_MAIN(TEST(algebraic_variables_stay_in_the_tube), TEST(solutions_stay_in_the_tube),
          TEST(an_equality_keeps_the_solutions_that_meet_it))
