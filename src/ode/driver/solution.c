#include "ode/driver/solution.h"

/* Steps shrink before they touch a singularity, so one is sought around the last box. This only
 * words the message. */
static rk_fault nearby_fault(const rk_run *run, bool *impasse)
{
    const rk_ivp *problem = run->plan->problem;
    const int m = problem->count;
    rk_arena arena = {0};
    rk_interval *box =
        RK_NEW_IN(&arena, rk_interval, 2 * m + rk_dynamics_work_size(&problem->field));
    bool huge = false;
    for (int j = 0; j < m; j++) {
        const double margin = j < problem->states ? 1e3 * rk_interval_width(run->box[j]) : 0;
        box[j] = rk_interval_inflate(run->box[j], margin);
        huge = huge || rk_interval_magnitude(run->box[j]) > 1e300;
    }
    const rk_interval time = rk_interval_inflate(run->time, 1e-10 * fabs(run->time.lo));
    const rk_fault fault =
        rk_dynamics_enclose(box + m, NULL, &problem->field, time, box, box + 2 * m);
    rk_dae_newton newton;
    rk_dae_newton_init(&newton, problem, &arena);
    *impasse = newton.size && !huge && !rk_dae_newton_is_regular(&newton, box, time);
    rk_arena_clear(&arena);
    return huge ? RK_FAULT_OVERFLOW : fault;
}

static void describe_stall(rk_text *text, const rk_run *run)
{
    const rk_advice *refusal = &run->refusal;
    bool impasse;
    const rk_fault nearby = nearby_fault(run, &impasse);
    if (run->plan->step > 0 && refusal->length > 0) {
        rk_text_printf(text, "a step of %g is too long to prove: ", run->plan->step);
        rk_text_add(text, refusal->fault ? rk_fault_describe(refusal->fault)
                          : refusal->limit == RK_LIMIT_STAGES
                              ? "the implicit stages were not shown to exist"
                              : "no enclosure of the solution was found over it");
    } else if (impasse && refusal->fault < RK_FAULT_NO_START) {
        rk_text_add(text,
                    "the Jacobian of the algebraic equations may turn singular here: the "
                    "solution may reach an impasse point, or its enclosure has grown too wide");
    } else if (refusal->fault && refusal->fault != RK_FAULT_OVERFLOW) {
        rk_text_add(text, rk_fault_describe(refusal->fault));
    } else if (refusal->fault || nearby == RK_FAULT_OVERFLOW) {
        rk_text_add(text, "the solution, its derivatives or its enclosure may overflow or blow up");
    } else if (nearby) {
        rk_text_printf(text,
                       "the steps shrank to nothing, at a singularity or because the enclosure has "
                       "grown too wide: nearby, %s",
                       rk_fault_describe(nearby));
    } else {
        rk_text_add(text, "the steps shrank to nothing: the solution may blow up or reach a "
                          "singularity here, or its enclosure has grown too wide");
    }
}

static void describe_end(rk_text *text, const rk_run *run, rk_run_end end,
                         const rk_constraints *constraints)
{
    const rk_claim *contradicted = constraints->contradicted;
    if (end == RK_RUN_STALLED) {
        describe_stall(text, run);
    } else if (end == RK_RUN_EMPTY && contradicted) {
        rk_text_printf(text, "the enclosure contradicts the invariant %s of line %d, at %s = ",
                       contradicted->text, contradicted->line, run->plan->problem->time_name);
        rk_time_write(text, constraints->contradicted_at);
    } else if (end == RK_RUN_EMPTY) {
        rk_text_add(text, "no solution meets the constraints");
    } else if (end == RK_RUN_STOPPED) {
        rk_text_add(text, rk_watch_reason(run->watch) == RK_TIME_LIMIT
                              ? "the time limit was reached"
                              : "interrupted");
    }
}

rk_solution *rk_solution_new(const rk_run *run, rk_run_end end, const rk_constraints *constraints)
{
    const rk_ivp_plan *plan = run->plan;
    const rk_stepper *stepper = run->stepper;
    const rk_claims *invariants = &plan->problem->conditions.invariants;
    const int n = plan->problem->states;
    rk_solution *solution = RK_NEW(rk_solution, 1);
    *solution = (rk_solution){.complete = end == RK_RUN_COMPLETE,
                              .states = n,
                              .time = run->time,
                              .steps = run->rounds,
                              .pieces = run->piece_count,
                              .method = stepper->method,
                              .order = stepper->scheme->order,
                              .tolerance = plan->tolerance,
                              .step = plan->step,
                              .invariant_count = invariants->count,
                              .contradicted_at = constraints->contradicted_at};
    memcpy(solution->limits, run->limits, sizeof run->limits);
    rk_arena *arena = &solution->arena;
    solution->box = rk_arena_keep(arena, RK_CLONE(rk_interval, run->box, n));
    solution->time_name = rk_arena_string(arena, plan->problem->time_name);
    solution->scheme = rk_arena_string(arena, stepper->scheme->name);
    solution->names = RK_NEW_IN(arena, char *, n);
    for (int i = 0; i < n; i++)
        solution->names[i] = rk_arena_string(arena, plan->problem->variables[i].name);
    solution->invariants = RK_NEW_IN(arena, char *, invariants->count);
    for (int i = 0; i < invariants->count; i++)
        solution->invariants[i] = rk_arena_string(arena, invariants->items[i].text);
    if (end == RK_RUN_EMPTY && constraints->contradicted)
        solution->contradicted = rk_arena_string(arena, constraints->contradicted->text);

    rk_text cause = {0}, filter = {0}, remark = {0};
    describe_end(&cause, run, end, constraints);
    rk_hermite_shape_write(&filter, &plan->filter);
    if (stepper->remark)
        stepper->remark(stepper, &remark);
    solution->cause = rk_arena_keep(arena, cause.data);
    solution->filter = rk_arena_keep(arena, filter.data);
    solution->remark = rk_arena_keep(arena, remark.data);
    return solution;
}

void rk_solution_free(rk_solution *solution)
{
    if (solution)
        rk_arena_clear(&solution->arena);
    free(solution);
}

rk_range rk_solution_time(const rk_solution *solution)
{
    return (rk_range){solution->time.lo, solution->time.hi};
}

rk_range rk_solution_state(const rk_solution *solution, int state)
{
    if (state < 0 || state >= solution->states)
        return (rk_range){-HUGE_VAL, HUGE_VAL};
    return (rk_range){solution->box[state].lo, solution->box[state].hi};
}

long rk_solution_steps(const rk_solution *solution)
{
    return solution->steps;
}
