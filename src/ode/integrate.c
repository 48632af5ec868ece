/* The public call: one run, with its tube and its progress. */
#include "ode/solution.h"
#include "ode/tube.h"
#include "support/environment.h"
#include "support/error.h"

typedef struct {
    const rk_integrate_options *options;
    const rk_run *run;
    rk_segment segment;
} audience;

static bool observe_step(void *context, const rk_step *step)
{
    audience *self = context;
    rk_segment_add_step(&self->segment, step, self->run->piece_count);
    return true;
}

static bool observe_round(void *context, const rk_run *run)
{
    audience *self = context;
    const rk_ivp *problem = run->plan->problem;
    double width = 0;
    for (int i = 0; i < problem->states; i++)
        width = rk_max(width, run->box[i].hi - run->box[i].lo);
    rk_watch_report(run->watch, "%s = %.6g of %.6g, %ld steps, width %.2g, pieces %d",
                    problem->time_name, run->time.lo, run->end.lo, run->rounds, width,
                    run->piece_count);
    if (!self->options->observer)
        return true;
    rk_segment_close(&self->segment, run);
    const bool go_on = self->options->observer(self->options->context, &self->segment);
    /* The observer is the caller's code, and may have changed the rounding. */
    fesetenv(FE_DFL_ENV);
    return go_on;
}

static rk_solution *solve(const rk_ivp_plan *plan, const rk_integrate_options *options,
                          rk_watch *watch)
{
    rk_run run;
    rk_run_init(&run, plan);
    audience self = {.options = options, .run = &run};
    rk_segment_init(&self.segment, plan->problem);
    const rk_hooks hooks = {.observe_step = options->observer ? observe_step : NULL,
                            .observe_round = observe_round,
                            .context = &self};
    rk_solution *solution = rk_solution_new(&run, rk_run_execute(&run, NULL, &hooks, watch));
    rk_segment_clear(&self.segment);
    rk_run_clear(&run);
    return solution;
}

rk_status rk_integrate(rk_solution **solution, const rk_ivp *problem,
                       const rk_integrate_options *options, const rk_monitor *monitor,
                       rk_error *error)
{
    static const rk_integrate_options defaults = {0};
    options = options ? options : &defaults;
    *solution = NULL;
    rk_environment environment;
    rk_environment_enter(&environment);
    rk_watch watch;
    rk_watch_init(&watch, monitor, options->time_limit);
    rk_ivp_plan plan;
    rk_status status = rk_ivp_plan_init(&plan, problem, options, &watch, error);
    if (status == RK_OK) {
        *solution = solve(&plan, options, &watch);
        rk_ivp_plan_clear(&plan);
        if (!(*solution)->complete) {
            rk_error_set(error, 0, 0, "%s", (*solution)->cause);
            status = RK_UNDECIDED;
        }
    }
    rk_environment_leave(&environment);
    return status;
}
