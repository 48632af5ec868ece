#include "ode/closed_forms.h"

#include "expr/expr.h"
#include "ode/driver/tube.h"
#include "support/harness.h"
#include "support/memory.h"

enum { INPUTS = 3, CHECKS_PER_RUN = 24, BITS = 160 };

rk_ivp *ivp_from_text(const char *text)
{
    rk_ivp *problem;
    rk_error error = {0};
    if (!CHECK(rk_ivp_read(&problem, text, strlen(text), &error) == RK_OK, "%d:%d: %s in\n%s",
               error.line, error.column, error.message, text))
        abort();
    return problem;
}

rk_tableau *scheme_from_text(const char *text)
{
    rk_tableau *scheme;
    if (rk_catalogue_load(&scheme, text, NULL) == RK_OK)
        return scheme;
    rk_tableau_list *list;
    rk_error error = {0};
    if (!CHECK(rk_tableau_list_read(&list, text, strlen(text), &error) == RK_OK, "%s",
               error.message))
        abort();
    scheme = rk_tableau_copy(rk_tableau_list_get(list, 0));
    rk_tableau_list_free(list);
    return scheme;
}

typedef struct {
    const closed_form *form;
    const char *label, *text;
    rk_interval inputs[INPUTS];
    rk_random *random;
    long segments;
} instance;

static void define(rk_expr *graph, const char *name, double value)
{
    char exact[400];
    snprintf(exact, sizeof exact, "%.300g", value);
    int root;
    CHECK(rk_expr_parse_string(&root, graph, exact, 0, NULL) == RK_OK, "%s", exact);
    rk_expr_define(graph, name, root);
}

static double draw_point(rk_random *random, rk_interval range)
{
    const int choice = rk_random_below(random, 5);
    const double inside = rk_min(rk_random_between(random, range.lo, range.hi), range.hi);
    return choice < 2 ? range.lo : choice < 4 ? range.hi : inside;
}

static void check_state(const instance *self, int state, double time, double lo, double hi)
{
    static const char *const names[INPUTS] = {"u", "v", "a"};
    rk_expr graph = {0};
    for (int i = 0; i < INPUTS; i++)
        define(&graph, names[i], draw_point(self->random, self->inputs[i]));
    define(&graph, "t", time);
    int root;
    mpfi_t value;
    mpfi_init2(value, BITS);
    rk_error error = {0};
    const bool known =
        rk_expr_parse_string(&root, &graph, self->form->solutions[state], 0, &error) == RK_OK &&
        rk_expr_enclose(value, &graph, root, &error) == RK_OK;
    CHECK(known && mpfr_cmp_d(&value->right, lo) >= 0 && mpfr_cmp_d(&value->left, hi) <= 0,
          "%s: state %d at t = %.17g is %.17g, outside [%.17g, %.17g] %s\n%s", self->label, state,
          time, mpfi_get_d(value), lo, hi, error.message, self->text);
    mpfi_clear(value);
    rk_expr_clear(&graph);
}

/* Checks the first segments, and ever fewer of the later ones. */
static bool check_segment(void *context, const rk_segment *segment)
{
    instance *self = context;
    const int n = segment->problem->states;
    if (rk_random_between(self->random, 0, (double)++self->segments) > CHECKS_PER_RUN / 4.0)
        return true;
    for (int i = 0; i < n; i++) {
        const rk_range times = rk_segment_times(segment);
        const rk_range end = rk_segment_end(segment, i), over = rk_segment_over(segment, i);
        check_state(self, i, times.hi, end.lo, end.hi);
        check_state(self, i, draw_point(self->random, (rk_interval){times.lo, times.hi}), over.lo,
                    over.hi);
        const int k = rk_random_below(self->random, segment->slices);
        const rk_interval slice = {segment->cuts[k], segment->cuts[k + 1]};
        check_state(self, i, draw_point(self->random, slice), segment->over[k * n + i].lo,
                    segment->over[k * n + i].hi);
    }
    return true;
}

/* The ends have few bits, so the text gives them exactly. */
static rk_interval draw_input(rk_random *random)
{
    const double lo = (32 + rk_random_below(random, 49)) / 64.0;
    const int halvings = rk_random_below(random, 24);
    return (rk_interval){lo, halvings < 12 ? lo + ldexp(0.25, -halvings) : lo};
}

static void write_input(rk_text *text, const char *name, rk_interval range)
{
    if (range.lo == range.hi)
        rk_text_printf(text, "%s = %.30g\n", name, range.lo);
    else
        rk_text_printf(text, "%s = [%.30g, %.30g]\n", name, range.lo, range.hi);
}

bool check_closed_form(const closed_form *form, rk_integrate_options *options, rk_random *random,
                       const char *label)
{
    instance self = {.form = form, .label = label, .random = random};
    for (int i = 0; i < INPUTS; i++)
        self.inputs[i] = draw_input(random);
    rk_text text = {0};
    rk_text_printf(&text, "%s\nt in [0, %.30g]\n", form->equations,
                   form->longest_span * (1 + rk_random_below(random, 8)) / 8);
    const bool through_parameter = rk_random_below(random, 4) == 0;
    write_input(&text, through_parameter ? "x(0) = (u + u)/2\nu" : "x(0)", self.inputs[0]);
    if (form->solutions[1])
        write_input(&text, "y(0)", self.inputs[1]);
    write_input(&text, "a", self.inputs[2]);
    self.text = text.data;

    rk_ivp *problem = ivp_from_text(text.data);
    rk_integrate_options_set_observer(options, check_segment, &self);
    rk_solution *solution;
    const rk_status status = rk_integrate(&solution, problem, options, NULL, NULL);
    CHECK(solution, "%s: refused", label);
    for (int k = 0; solution && k < 4 * rk_ivp_dimension(problem); k++) {
        const rk_range end = rk_solution_state(solution, k / 4);
        check_state(&self, k / 4, rk_solution_time(solution).hi, end.lo, end.hi);
    }
    rk_integrate_options_set_observer(options, NULL, NULL);
    rk_solution_free(solution);
    rk_ivp_free(problem);
    rk_text_clear(&text);
    return status == RK_OK;
}
