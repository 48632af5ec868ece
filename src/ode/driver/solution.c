#include "ode/driver/solution.h"

#include "support/memory.h"

/* Steps shrink before they touch a singularity, so one is sought around the last box. This only
 * words the message. */
static rk_fault nearby_fault(const rk_run *run, bool *impasse)
{
    const rk_ivp *problem = run->plan->problem;
    const int m = problem->count;
    rk_interval *box = RK_NEW(rk_interval, 2 * m + rk_dynamics_work_size(&problem->field));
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
    rk_dae_newton_init(&newton, problem);
    *impasse = newton.size && !huge && !rk_dae_newton_is_regular(&newton, box, time);
    rk_dae_newton_clear(&newton);
    free(box);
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

static char *describe_end(const rk_run *run, rk_run_end end)
{
    rk_text text = {0};
    if (end == RK_RUN_STALLED)
        describe_stall(&text, run);
    else if (end == RK_RUN_EMPTY)
        rk_text_add(&text, "no solution meets the constraints");
    else if (rk_watch_reason(run->watch) == RK_TIME_LIMIT)
        rk_text_add(&text, "the time limit was reached");
    else
        rk_text_add(&text, "interrupted");
    return rk_text_take(&text);
}

static void note_invariants(rk_solution *solution, rk_run_end end,
                            const rk_constraints *constraints)
{
    const rk_claims *invariants = &constraints->problem->conditions.invariants;
    const rk_claim *contradicted = constraints->contradicted;
    solution->invariant_count = invariants->count;
    solution->invariants = RK_NEW(char *, invariants->count + 1);
    for (int i = 0; i < invariants->count; i++)
        solution->invariants[i] = rk_clone_string(invariants->items[i].text);
    if (end != RK_RUN_EMPTY || !contradicted)
        return;
    solution->contradicted = solution->invariants[contradicted - invariants->items];
    solution->contradicted_at = constraints->contradicted_at;
    rk_text text = {0};
    rk_text_printf(&text, "the enclosure contradicts the invariant %s of line %d, at %s = ",
                   contradicted->text, contradicted->line, solution->time_name);
    rk_time_write(&text, solution->contradicted_at);
    free(solution->cause);
    solution->cause = rk_text_take(&text);
}

rk_solution *rk_solution_new(const rk_run *run, rk_run_end end, const rk_constraints *constraints)
{
    const rk_ivp_plan *plan = run->plan;
    const int n = plan->problem->states;
    rk_solution *solution = RK_NEW(rk_solution, 1);
    *solution = (rk_solution){.complete = end == RK_RUN_COMPLETE,
                              .cause = end == RK_RUN_COMPLETE ? NULL : describe_end(run, end),
                              .states = n,
                              .names = RK_NEW(char *, n),
                              .time_name = rk_clone_string(plan->problem->time_name),
                              .time = run->time,
                              .box = RK_CLONE(rk_interval, run->box, n),
                              .steps = run->rounds,
                              .pieces = run->piece_count,
                              .tolerance = plan->tolerance,
                              .step = plan->step};
    run->stepper->describe(run->stepper, &solution->info);
    memcpy(solution->limits, run->limits, sizeof run->limits);
    for (int i = 0; i < n; i++)
        solution->names[i] = rk_clone_string(plan->problem->variables[i].name);
    note_invariants(solution, end, constraints);
    return solution;
}

void rk_solution_free(rk_solution *solution)
{
    if (!solution)
        return;
    for (int i = 0; i < solution->states; i++)
        free(solution->names[i]);
    free(solution->names);
    for (int i = 0; i < solution->invariant_count; i++)
        free(solution->invariants[i]);
    free(solution->invariants);
    free(solution->time_name);
    free(solution->cause);
    free(solution->box);
    rk_text_clear(&solution->info.scheme);
    rk_text_clear(&solution->info.filter);
    rk_text_clear(&solution->info.remark);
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
