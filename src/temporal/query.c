/* The public call: the paving, the tube, and a verdict for each check. */
#include "temporal/answer.h"

#include "support/environment.h"
#include "support/error.h"
#include "support/memory.h"
#include "support/threads.h"

/* Boxes of parameters are far wider than the error of a step, so a paving starts coarse. */
static const double paving_tolerance = 1e-7, fine_tolerance = 1e-15;

struct rk_query_options {
    int threads;
    double resolution;
};

rk_query_options *rk_query_options_new(void)
{
    return RK_NEW(rk_query_options, 1);
}

void rk_query_options_free(rk_query_options *options)
{
    free(options);
}

rk_status rk_query_options_set_threads(rk_query_options *options, int threads, rk_error *error)
{
    if (threads < 0 || threads > RK_MAX_THREADS)
        return RK_FAIL(error, "the number of threads must lie between 1 and %d", RK_MAX_THREADS);
    options->threads = threads;
    return RK_OK;
}

rk_status rk_query_options_set_resolution(rk_query_options *options, double resolution,
                                          rk_error *error)
{
    if (!(resolution >= 0 && resolution <= DBL_MAX))
        return RK_FAIL(error, "the resolution must be positive and finite");
    options->resolution = resolution;
    return RK_OK;
}

static rk_status make_plans(rk_plans *plans, const rk_ivp *problem,
                            const rk_integrate_options *given, rk_watch *watch, rk_error *error)
{
    rk_integrate_options usual = *given;
    const rk_integrate_options fine = {.tolerance = fine_tolerance, .method = given->method};
    if (problem->sought_count && usual.tolerance == 0 && !usual.scheme)
        usual.tolerance = paving_tolerance;
    if (rk_ivp_plan_init(&plans->usual, problem, &usual, watch, error) != RK_OK)
        return RK_BAD_INPUT;
    if (rk_ivp_plan_init(&plans->fine, problem, &fine, watch, error) == RK_OK)
        return RK_OK;
    rk_ivp_plan_clear(&plans->usual);
    return RK_BAD_INPUT;
}

/* Pins the sought parameters to the middle of the largest box of the best kind. */
static void choose_values(rk_query_answer *answer)
{
    const rk_ivp *problem = answer->problem;
    const rk_paving *paving = &answer->paving;
    const rk_truth truth = rk_paving_truth(paving);
    const rk_interval *best =
        rk_paving_box(paving, truth, rk_paving_largest(paving, problem, truth, NULL));
    for (int s = 0; s < problem->sought_count; s++) {
        const rk_ivp_variable *variable = &problem->variables[problem->sought[s]];
        answer->origin[problem->sought[s]] =
            rk_side_can_split(variable, best[s], 0)
                ? rk_interval_point(rk_side_middle(variable, best[s]))
                : best[s];
    }
}

typedef struct {
    rk_query_answer *answer;
    const rk_plans *plans;
    rk_watch *watch;
} check_tasks;

static void decide_check(void *context, int check, int thread)
{
    (void)thread;
    const check_tasks *tasks = context;
    rk_query_answer *answer = tasks->answer;
    rk_decider decider;
    rk_decider_init(&decider, tasks->plans, tasks->watch);
    rk_watch_report(tasks->watch, "check %d of %d", check + 1, rk_ivp_check_count(answer->problem));
    rk_verdict *verdict = &answer->verdicts[check];
    verdict->decision = rk_decide(&decider, check, check, answer->origin, NULL);
    if (verdict->decision.truth == RK_FALSE)
        verdict->witness = RK_CLONE(rk_interval, decider.witness, answer->problem->count);
    rk_decider_clear(&decider);
}

static rk_status conclude(const rk_query_answer *answer, rk_error *error)
{
    const rk_paving *paving = &answer->paving;
    const rk_solution *solution = answer->solution;
    const char *cause = paving->cause ? paving->cause : solution->cause;
    rk_truth truth = RK_TRUE;
    for (int c = 0; c < rk_ivp_check_count(answer->problem); c++)
        truth = rk_truth_join(RK_FORMULA_AND, truth, answer->verdicts[c].decision.truth);
    if (paving->dimension && !solution->contradicted) {
        cause = paving->cause;
        truth = rk_paving_truth(paving);
    }
    if (truth == RK_TRUE && !cause)
        return RK_OK;
    rk_error_set(error, 0, 0, "%s",
                 cause               ? cause
                 : truth == RK_FALSE ? "a check is false"
                                     : "a check is undecided");
    return truth == RK_FALSE || solution->contradicted ? RK_NO : RK_UNDECIDED;
}

/* What was proved from an invariant that is false is worth nothing. */
static void withdraw_proofs(rk_query_answer *answer)
{
    rk_paving *paving = &answer->paving;
    rk_boxes *inside = &paving->by_truth[RK_TRUE], *undecided = &paving->by_truth[RK_UNKNOWN];
    for (int c = 0; c < rk_ivp_check_count(answer->problem); c++)
        answer->verdicts[c].decision.doubt = RK_DOUBT_VACUOUS;
    while (inside->count)
        rk_boxes_add(undecided, rk_paving_box(paving, RK_TRUE, --inside->count), paving->dimension);
}

static rk_status fill_answer(rk_query_answer *answer, const rk_plans *plans,
                             const rk_integrate_options *integration,
                             const rk_query_options *options, rk_watch *watch, rk_error *error)
{
    const rk_ivp *problem = answer->problem;
    const int threads = rk_thread_count(options->threads);
    if (problem->sought_count) {
        rk_paving_init(&answer->paving, plans, options->resolution, threads, watch);
        choose_values(answer);
        rk_boxes_merge(&answer->paving.by_truth[RK_TRUE], problem->sought_count);
        rk_boxes_merge(&answer->paving.by_truth[RK_FALSE], problem->sought_count);
    }
    const rk_status status =
        rk_integrate_from(&answer->solution, problem, answer->origin, integration, watch, error);
    /* A DAE with no start at the chosen values does not void what was refuted elsewhere. */
    if (!answer->solution || (status == RK_BAD_INPUT && !answer->paving.by_truth[RK_FALSE].count))
        return RK_BAD_INPUT;
    if (answer->solution->contradicted)
        withdraw_proofs(answer);
    else if (answer->paving.by_truth[RK_TRUE].count)
        for (int c = 0; c < rk_ivp_check_count(problem); c++)
            answer->verdicts[c].decision.truth = RK_TRUE;
    else if (rk_ivp_check_count(problem))
        rk_parallel_for(rk_ivp_check_count(problem), threads, decide_check,
                        &(check_tasks){answer, plans, watch});
    return conclude(answer, error);
}

rk_status rk_query(rk_query_answer **answer, const rk_ivp *problem,
                   const rk_integrate_options *integration, const rk_query_options *options,
                   const rk_monitor *monitor, rk_error *error)
{
    static const rk_integrate_options default_integration = {0};
    static const rk_query_options default_options = {0};
    integration = integration ? integration : &default_integration;
    RK_GUARD_ENVIRONMENT;
    rk_watch watch;
    rk_watch_init(&watch, monitor, integration->time_limit);
    *answer = RK_NEW(rk_query_answer, 1);
    **answer = (rk_query_answer){.problem = problem,
                                 .origin = rk_ivp_ranges(problem),
                                 .verdicts = RK_NEW(rk_verdict, rk_ivp_check_count(problem))};
    rk_plans plans;
    rk_status status = make_plans(&plans, problem, integration, &watch, error);
    if (status == RK_OK) {
        status = fill_answer(*answer, &plans, integration, options ? options : &default_options,
                             &watch, error);
        rk_ivp_plan_clear(&plans.usual);
        rk_ivp_plan_clear(&plans.fine);
    }
    if (status == RK_BAD_INPUT) {
        rk_answer_free(*answer);
        *answer = NULL;
    }
    return status;
}

void rk_answer_free(rk_query_answer *answer)
{
    if (!answer)
        return;
    for (int c = 0; c < rk_ivp_check_count(answer->problem); c++)
        free(answer->verdicts[c].witness);
    free(answer->verdicts);
    free(answer->origin);
    rk_solution_free(answer->solution);
    rk_paving_clear(&answer->paving);
    free(answer);
}

const rk_solution *rk_answer_solution(const rk_query_answer *answer)
{
    return answer->solution;
}

rk_status rk_answer_verdict(const rk_query_answer *answer, int check)
{
    if (check < 0 || check >= rk_ivp_check_count(answer->problem))
        return RK_BAD_INPUT;
    const rk_truth truth = answer->verdicts[check].decision.truth;
    return truth == RK_TRUE ? RK_OK : truth == RK_FALSE ? RK_NO : RK_UNDECIDED;
}

static rk_truth truth_of(rk_status verdict)
{
    return verdict == RK_OK ? RK_TRUE : verdict == RK_NO ? RK_FALSE : RK_UNKNOWN;
}

int rk_answer_box_count(const rk_query_answer *answer, rk_status verdict)
{
    return verdict == RK_BAD_INPUT ? 0 : answer->paving.by_truth[truth_of(verdict)].count;
}

rk_range rk_answer_box_side(const rk_query_answer *answer, rk_status verdict, int box,
                            int parameter)
{
    if (box < 0 || box >= rk_answer_box_count(answer, verdict) || parameter < 0 ||
        parameter >= answer->paving.dimension)
        return (rk_range){(double)NAN, (double)NAN};
    RK_GUARD_ENVIRONMENT;
    const rk_ivp *problem = answer->problem;
    rk_interval side = rk_paving_box(&answer->paving, truth_of(verdict), box)[parameter];
    const rk_interval sure =
        rk_interval_meet(side, problem->variables[problem->sought[parameter]].inner);
    if (verdict != RK_UNDECIDED && !rk_interval_is_empty(sure))
        side = sure;
    return (rk_range){side.lo, side.hi};
}
