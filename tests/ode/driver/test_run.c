/* The driver, its hooks, and the public calls around it. */
#include "ode/closed_forms.h"
#include "ode/driver/run.h"
#include "support/harness.h"
#include "support/memory.h"
#include "support/threads.h"

#include <fenv.h>

static const char decay[] = "k = [0, 5]\nx' = -k*x\nx(0) = [0.9, 1.1]\nt in [0, 1]";
static const char circle[] = "x' = -y\ny' = x\nx(0) = 1\ny(0) = 0\nt in [0, 8]";

typedef struct {
    rk_ivp *problem;
    rk_ivp_plan plan;
    rk_run run;
} fixture;

static void fixture_init(fixture *self, const char *text, rk_integrate_options options)
{
    self->problem = ivp_from_text(text);
    CHECK(rk_ivp_plan_init(&self->plan, self->problem, &options, NULL, NULL) == RK_OK, "the plan");
    rk_run_init(&self->run, &self->plan);
}

static void fixture_clear(fixture *self)
{
    rk_run_clear(&self->run);
    rk_ivp_plan_clear(&self->plan);
    rk_ivp_free(self->problem);
}

static rk_interval decay_for(rk_run *run, int index)
{
    const rk_interval origin[] = {{0.9, 1.1}, {index / 4.0, index / 4.0 + 0.25}};
    return rk_run_execute(run, origin, NULL, NULL) == RK_RUN_COMPLETE ? run->box[0]
                                                                      : rk_interval_entire();
}

typedef struct {
    const rk_ivp_plan *plan;
    rk_interval *results;
} decay_tasks;

static void run_decay(void *context, int index, int thread)
{
    (void)thread;
    const decay_tasks *tasks = context;
    rk_run run;
    rk_run_init(&run, tasks->plan);
    tasks->results[index] = decay_for(&run, index);
    rk_run_clear(&run);
}

static void runs_restart_and_share_a_plan(void)
{
    enum { BOXES = 16 };
    fixture f;
    fixture_init(&f, decay, (rk_integrate_options){0});
    rk_interval results[BOXES];
    rk_parallel_for(BOXES, 2, run_decay, &(decay_tasks){&f.plan, results});
    for (int i = BOXES - 1; i >= 0; i--) {
        const rk_interval again = decay_for(&f.run, i);
        const rk_interval exact = {0.9 * exp(-i / 4.0 - 0.25), 1.1 * exp(-i / 4.0)};
        CHECK(again.lo == results[i].lo && again.hi == results[i].hi, "box %d depends on history",
              i);
        CHECK(rk_interval_is_subset(exact, again) &&
                  rk_interval_width(again) < 1.3 * rk_interval_width(exact),
              "box %d is [%g, %g]", i, again.lo, again.hi);
    }
    fixture_clear(&f);
}

static bool check_inside_step(void *context, const rk_step *step)
{
    ++*(int *)context;
    const double time = 0.3 * step->from.lo + 0.7 * step->to.lo;
    rk_interval box[2];
    rk_step_box(box, step, rk_interval_point(time));
    CHECK(box[0].lo <= cosl(time) && cosl(time) <= box[0].hi, "x(%g) is outside", time);
    CHECK(rk_interval_width(box[0]) < 1e-10, "x(%g) is %g wide", time, rk_interval_width(box[0]));
    rk_set set;
    rk_arena arena = {0};
    rk_set_init(&set, 2, 2, &arena);
    CHECK(rk_step_set(&set, step, (rk_interval){time, time + 1e-6}) &&
              set.box[1].lo <= sinl(time) && sinl(time) <= set.box[1].hi &&
              rk_interval_width(set.box[1]) < 1.1e-6,
          "y just after %g", time);
    rk_arena_clear(&arena);
    return true;
}

static void steps_are_tight_at_every_time(void)
{
    fixture f;
    fixture_init(&f, circle, (rk_integrate_options){0});
    int steps = 0;
    const rk_hooks hooks = {.observe_step = check_inside_step, .context = &steps};
    CHECK(rk_run_execute(&f.run, NULL, &hooks, NULL) == RK_RUN_COMPLETE, "the run");
    CHECK(steps > 0 && steps == f.run.rounds, "%d steps were shown", steps);
    fixture_clear(&f);
}

static bool keep_above(void *context, rk_set *set, rk_interval time)
{
    (void)time;
    const rk_interval allowed[] = {{*(double *)context, HUGE_VAL}, rk_interval_entire()};
    return rk_set_restrict(set, allowed);
}

static void a_contractor_narrows_and_drops(void)
{
    fixture f;
    fixture_init(&f, decay, (rk_integrate_options){0});
    double floor = 0.5;
    const rk_hooks hooks = {.contract = keep_above, .context = &floor};
    CHECK(rk_run_execute(&f.run, NULL, &hooks, NULL) == RK_RUN_COMPLETE, "the run");
    CHECK(f.run.box[0].lo == 0.5 && f.run.box[0].hi >= 1.1, "the contracted box");
    const rk_interval fast[] = {{0.9, 1.1}, {4, 4}};
    CHECK(rk_run_execute(&f.run, fast, &hooks, NULL) == RK_RUN_EMPTY && f.run.time.lo < 0.2,
          "a contradiction");
    fixture_clear(&f);
}

static void run_circle(long *steps, double *width, const char *name, double tolerance, double step)
{
    rk_tableau *scheme = scheme_from_text(name);
    fixture f;
    fixture_init(&f, circle,
                 (rk_integrate_options){.scheme = scheme, .tolerance = tolerance, .step = step});
    CHECK(rk_run_execute(&f.run, NULL, NULL, NULL) == RK_RUN_COMPLETE, "%s", name);
    *steps = f.run.rounds;
    *width = rk_interval_width(f.run.box[0]);
    fixture_clear(&f);
    rk_tableau_free(scheme);
}

static void the_schemes_order_governs_steps_and_widths(void)
{
    static const struct {
        const char *name;
        int order;
    } schemes[] = {{"gauss-1", 2},
                   {"radau-iia-2", 3},
                   {"rk4", 4},
                   {"radau-iia-3", 5},
                   {"order: 6\n0 |\n1 | 1\n---\n | 1/2 1/2", 2}};
    for (int i = 0; i < RK_COUNT(schemes); i++) {
        const int order = schemes[i].order;
        long few, many;
        double wide, narrow;
        run_circle(&few, &wide, schemes[i].name, 0, 0.125);
        run_circle(&many, &narrow, schemes[i].name, 0, 0.0625);
        CHECK(few == 64 && fabs(log2(wide / narrow) - order) < 0.2, "%s converges at order %g",
              schemes[i].name, log2(wide / narrow));
        run_circle(&few, &wide, schemes[i].name, 1e-7, 0);
        run_circle(&many, &narrow, schemes[i].name, 1e-11, 0);
        const double power = 4 / log10((double)many / (double)few);
        CHECK(fabs(power - order - 1) < 0.4, "%s is controlled at %g", schemes[i].name, power);
    }
}

static void a_rounded_table_widens_the_box_and_does_not_crawl(void)
{
    long steps;
    double width;
    run_circle(&steps, &width,
               "0 |\n0.5 | 0.5\n0.5 | 0 0.5\n1 | 0 0 1\n---\n | 0.16667 0.33333 0.33333 0.16666",
               1e-12, 0);
    CHECK(steps < 1000 && width > 8e-5 && width < 1e-2, "%ld steps, width %g", steps, width);
}

static bool stop_and_disturb(void *context, const rk_segment *segment)
{
    (void)segment;
    fesetround(FE_DOWNWARD);
    return --*(int *)context > 0;
}

static void the_public_calls_keep_their_contracts(void)
{
    rk_ivp *problem = ivp_from_text("p = [1, 2]\nx' = p\nx(0) = p^2\nt in [0, 0.1]");
    CHECK(rk_ivp_set_range(problem, "p", (rk_range){3, 3}, NULL) == RK_OK, "a parameter");
    CHECK(rk_ivp_set_range(problem, "x", (rk_range){-1, 0}, NULL) == RK_OK, "a state");
    CHECK(rk_ivp_set_range(problem, "x", (rk_range){1, 0}, NULL) == RK_BAD_INPUT, "reversed");
    CHECK(rk_ivp_set_range(problem, "q", (rk_range){0, 1}, NULL) == RK_BAD_INPUT, "unknown");
    CHECK(!rk_ivp_state_name(problem, 1), "a parameter is no state");
    rk_solution *solution;
    fesetround(FE_UPWARD);
    CHECK(rk_integrate(&solution, problem, NULL, NULL, NULL) == RK_OK, "the defaults");
    CHECK(fegetround() == FE_UPWARD, "the caller's rounding");
    fesetround(FE_TONEAREST);
    const rk_range x = rk_solution_state(solution, 0), time = rk_solution_time(solution);
    CHECK(x.lo < -0.7 && x.hi > 0.3 && x.hi - x.lo < 1 + 1e-12, "[%.17g, %.17g]", x.lo, x.hi);
    CHECK(time.lo < 0.1L && 0.1L < time.hi, "one tenth is no double");
    rk_solution_free(solution);

    rk_integrate_options *options = rk_integrate_options_new();
    int segments = 3;
    rk_error error;
    CHECK(rk_integrate_options_set_tolerance(options, NAN, NULL) == RK_BAD_INPUT, "a tolerance");
    CHECK(rk_integrate_options_set_step(options, -1, NULL) == RK_BAD_INPUT, "a step");
    rk_integrate_options_set_step(options, 0.01, NULL);
    rk_integrate_options_set_observer(options, stop_and_disturb, &segments);
    CHECK(rk_integrate(&solution, problem, options, NULL, &error) == RK_UNDECIDED &&
              rk_solution_steps(solution) == 2 && rk_solution_time(solution).lo == 0.02 &&
              strstr(error.message, "interrupted"),
          "an observer stops the run");
    rk_solution_free(solution);
    rk_integrate_options_free(options);
    rk_ivp_free(problem);
}

TEST_MAIN(TEST(runs_restart_and_share_a_plan), TEST(steps_are_tight_at_every_time),
          TEST(a_contractor_narrows_and_drops), TEST(the_schemes_order_governs_steps_and_widths),
          TEST(a_rounded_table_widens_the_box_and_does_not_crawl),
          TEST(the_public_calls_keep_their_contracts))
