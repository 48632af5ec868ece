/* The public call: one run, with its tube and its progress. */
#include "ode/driver/solution.h"
#include "ode/driver/tube.h"
#include "support/environment.h"
#include "support/error.h"

enum { PROBES_PER_STEP = 8, PROBE_HALVINGS = 16, PIECES_FOR_A_FLAT_SET = 96 };

typedef struct {
    const rk_integrate_options *options;
    rk_run *run;
    rk_segment segment;
    rk_constraints constraints;
    bool contradicted; /* within a step */
} observers;

static bool contract(void *context, rk_set *set, rk_interval time)
{
    observers *self = context;
    const bool left = rk_constraints_narrow_set(&self->constraints, set, time);
    /* An equality may flatten the set to almost nothing; that is worth only so many pieces. */
    self->run->least_spread =
        self->run->piece_count < PIECES_FOR_A_FLAT_SET ? 0 : self->constraints.removed;
    return left;
}

static bool is_contradicted(observers *self, const rk_step *step, double time)
{
    rk_step_box(self->segment.box, step, rk_interval_point(time));
    return !rk_constraints_narrow_box(&self->constraints, self->segment.box,
                                      rk_interval_point(time));
}

/* Seeks an early time within the step at which an invariant leaves no solution. */
static bool find_contradiction(observers *self, const rk_step *step)
{
    double lo = step->from.hi;
    const double length = step->to.lo - lo;
    for (int k = 1; k <= PROBES_PER_STEP && length > 0; k++) {
        double hi = rk_min(step->from.hi + length * k / (double)PROBES_PER_STEP, step->to.lo);
        if (!is_contradicted(self, step, hi)) {
            lo = hi;
            continue;
        }
        for (int halving = 0; halving < PROBE_HALVINGS; halving++) {
            const double middle = rk_interval_mid((rk_interval){lo, hi});
            *(is_contradicted(self, step, middle) ? &hi : &lo) = middle;
        }
        return true;
    }
    return false;
}

static bool observe_step(void *context, const rk_step *step)
{
    observers *self = context;
    if (self->options->observer)
        rk_segment_add_step(&self->segment, step, self->run->piece_count);
    self->contradicted = self->run->plan->problem->conditions.invariants.count &&
                         self->run->piece_count == 1 && find_contradiction(self, step);
    return !self->contradicted;
}

static bool observe_round(void *context, const rk_run *run)
{
    observers *self = context;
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
    RK_GUARD_CALLBACK;
    return self->options->observer(self->options->context, &self->segment);
}

rk_status rk_integrate_from(rk_solution **solution, const rk_ivp *problem,
                            const rk_interval *origin, const rk_integrate_options *options,
                            rk_watch *watch, rk_error *error)
{
    *solution = NULL;
    rk_ivp_plan plan;
    const rk_status status = rk_ivp_plan_init(&plan, problem, options, watch, error);
    if (status != RK_OK)
        return status;
    const bool constrained = problem->algebraic.count || problem->conditions.invariants.count;
    rk_run run;
    rk_run_init(&run, &plan);
    observers self = {.options = options, .run = &run};
    rk_segment_init(&self.segment, problem, &run.arena);
    rk_constraints_init(&self.constraints, problem, &run.arena);
    self.segment.constraints = constrained ? &self.constraints : NULL;
    const rk_hooks hooks = {constrained ? contract : NULL, observe_step, observe_round, &self};
    const rk_run_end end = rk_run_execute(&run, origin, &hooks, watch);
    *solution = rk_solution_new(&run, self.contradicted ? RK_RUN_EMPTY : end, &self.constraints);
    const rk_fault fault = end == RK_RUN_STALLED ? run.refusal.fault : RK_FAULT_NONE;
    rk_run_clear(&run);
    rk_ivp_plan_clear(&plan);
    if (fault == RK_FAULT_NO_START || fault == RK_FAULT_SEVERAL_STARTS)
        return RK_FAIL_AT(error, problem->algebraic.line, 1, "%s", rk_fault_describe(fault));
    if ((*solution)->complete)
        return RK_OK;
    rk_error_set(error, 0, 0, "%s", (*solution)->cause);
    return (*solution)->contradicted ? RK_NO : RK_UNDECIDED;
}

rk_status rk_integrate(rk_solution **solution, const rk_ivp *problem,
                       const rk_integrate_options *options, const rk_monitor *monitor,
                       rk_error *error)
{
    static const rk_integrate_options defaults = {0};
    options = options ? options : &defaults;
    RK_GUARD_ENVIRONMENT;
    rk_watch watch;
    rk_watch_init(&watch, monitor, options->time_limit);
    const rk_status status = rk_integrate_from(solution, problem, NULL, options, &watch, error);
    if (status == RK_BAD_INPUT) {
        rk_solution_free(*solution);
        *solution = NULL;
    }
    return status;
}
