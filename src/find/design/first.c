/* Rounds of seeded starts, each round once through the sets of simplifying assumptions. Every
 * decision is made between batches, from counts alone, so threads do not change the result. */
#include "find/design/first.h"

#include "find/design/assumptions.h"
#include "find/design/design.h"
#include "model/simplifying.h"
#include "support/memory.h"
#include <math.h>

enum {
    PATIENCE = 14,
    MAX_BATCH = 64,
    SHORTCUT_DRAWS = 8,    /* for one start */
    MAX_STARTS = 20000,    /* without a time limit */
    ENOUGH_SOLUTIONS = 48, /* to choose from */
    MAX_PROOFS = 4,        /* from one pool of solutions */
    WIDE_ROUNDS = 3        /* if these find nothing, every other round may go near a strict edge */
};
/* In the units of rk_local_problem_work: for a first batch, and for the starts that look for a
 * better scheme once there is one. */
static const double BATCH_BUDGET = 1e8, CHOICE_BUDGET = 1.5e9;
static const double PIN_DISTANCE = 0.05, PIN_ALLOWANCE = 0.1;

typedef struct {
    rk_outcome outcome;
    rk_assumptions set;
    rk_clearance clearance;
} solution;

typedef struct {
    const rk_formulation *formulation;
    rk_first_statistics *statistics;
    rk_watch *watch;
    solution *pool;
    int count, capacity;
    double spent; /* since the pool's first solution */
} search;

typedef struct {
    rk_assumptions set;
    rk_clearance clearance;
    rk_design design;
    const rk_design *shortcut; /* fewer equations that imply the design's, or NULL */
    const search *state;
    int size;
    rk_outcome results[MAX_BATCH];
    double residuals[MAX_BATCH];
} batch;

/* The error, and beside it the entries, weighed so that coefficients of about 3 count as much as
 * the error of a good scheme does. */
static rk_cost error_and_size(rk_model *model)
{
    const int s = model->stages;
    rk_cost cost = {.is_norm = true};
    cost.terms =
        rk_model_residuals(&cost.count, model, model->b, model->order + 1, RK_RESIDUAL_BY_SYMMETRY);
    int capacity = cost.count;
    RK_RESERVE(cost.terms, capacity, cost.count + s * (s + 2));
    ulong inverse_weight = 10;
    for (int k = 2; k <= model->order + 1; k++)
        inverse_weight *= k < 5 ? (ulong)k : 4;
    const rk_node weight = rk_system_fraction(&model->system, 1, inverse_weight);
    for (int k = 0; k < s * s; k++)
        cost.terms[cost.count++] = rk_system_mul(&model->system, weight, model->a[k]);
    for (int j = 0; j < s; j++) {
        cost.terms[cost.count++] = rk_system_mul(&model->system, weight, model->b[j]);
        if (model->b_embedded)
            cost.terms[cost.count++] = rk_system_mul(&model->system, weight, model->b_embedded[j]);
    }
    return cost;
}

static void init_design(rk_design *design, const rk_formulation *formulation, rk_assumptions set,
                        rk_clearance clearance)
{
    rk_design_init(design, formulation);
    const rk_spec *spec = formulation->spec;
    /* The last stage of an explicit FSAL pair would be dead, if the second row did not use it. */
    if (clearance == RK_CLEARANCE_WIDE && spec->is_explicit && rk_is_stiffly_accurate(spec) &&
        spec->embedded_order > 0)
        rk_system_require(&design->model.system, design->model.b_embedded[spec->stages - 1],
                          RK_IS_NONZERO);
    rk_assumptions_require(&design->model, spec, set);
    const rk_cost cost = error_and_size(&design->model);
    rk_design_compile(design, &cost);
    free(cost.terms);
}

static void run_start(void *context, int k, rk_local *local)
{
    static const double radii[] = {0.5, 1, 0.5, 1, 0.5, 1, 2};
    batch *work = context;
    const search *state = work->state;
    rk_local *quick = work->shortcut ? rk_local_new(work->shortcut->problem) : NULL;
    rk_outcome *result = &work->results[k];
    rk_random random = rk_random_stream(state->formulation->spec->seed, (uint64_t)result->index);
    bool ready = false;
    for (int draw = 0; draw < SHORTCUT_DRAWS && !ready && !rk_watch_expired(state->watch); draw++) {
        const double radius = radii[(result->index + draw) % RK_COUNT(radii)];
        rk_local_draw(result->point, local, &random, radius);
        ready = !quick || rk_local_project(quick, result->point, PATIENCE);
    }
    rk_local_free(quick);
    if (!ready)
        return;
    if (!work->shortcut)
        rk_design_favour_stability(&work->design, local, result->point, &random);
    const bool landed = rk_local_project(local, result->point, PATIENCE);
    work->residuals[k] = rk_local_residual(local);
    if (landed)
        result->cost = rk_local_minimize(local, result->point, 1e-3, 25);
}

/* Where the assumptions and the quadrature conditions give the order, a start meets those first:
 * they are few, however many trees there are. */
static void run_with_shortcut(batch *work)
{
    const rk_spec *spec = work->state->formulation->spec;
    rk_spec low = *spec;
    low.order = 1;
    low.embedded_order = 0;
    low.constraint_count = 0;

    rk_formulation formulation;
    if (rk_is_triangular(spec) || work->set.row_order == 1 ||
        rk_formulation_init(&formulation, &low, NULL) != RK_OK) {
        rk_design_run(&work->design, work->clearance, work->state->watch, work->size, run_start,
                      work);
        return;
    }
    rk_design shortcut; /* its variables are the first of the design's */
    rk_design_init(&shortcut, &formulation);
    rk_assumptions_require(&shortcut.model, spec, work->set);
    rk_require_quadrature(&shortcut.model, spec->order);
    rk_design_compile(&shortcut, NULL);
    work->shortcut = &shortcut;
    rk_design_run(&work->design, work->clearance, work->state->watch, work->size, run_start, work);
    work->shortcut = NULL;
    rk_design_clear(&shortcut);
    rk_formulation_clear(&formulation);
}

static void collect(search *state, const batch *work)
{
    rk_first_statistics *statistics = state->statistics;
    statistics->starts += work->size;
    for (int k = 0; k < work->size; k++) {
        statistics->residual = fmin(statistics->residual, work->residuals[k]);
        if (!(work->results[k].cost < HUGE_VAL)) {
            free(work->results[k].point);
            continue;
        }
        RK_RESERVE(state->pool, state->capacity, state->count + 1);
        state->pool[state->count++] = (solution){work->results[k], work->set, work->clearance};
        statistics->solutions++;
    }
    rk_watch_report(state->watch, "%ld starts, %ld reached a scheme; smallest residual %.1e",
                    statistics->starts, statistics->solutions, statistics->residual);
}

static void run_batch(search *state, rk_assumptions set, int round, rk_clearance clearance)
{
    batch work = {.set = set, .clearance = clearance, .state = state};
    init_design(&work.design, state->formulation, set, work.clearance);
    const double each = rk_design_start_work(&work.design);
    work.size = (int)fmin(MAX_BATCH, fmin(fmax(BATCH_BUDGET / each, 4), 16) * (1 + round));
    for (int k = 0; k < work.size; k++) {
        work.results[k] = (rk_outcome){HUGE_VAL, state->statistics->starts + k,
                                       RK_NEW(double, work.design.variable_count)};
        work.residuals[k] = HUGE_VAL;
    }
    run_with_shortcut(&work);
    collect(state, &work);
    state->spent = state->count > 0 ? state->spent + each * work.size : 0;
    rk_design_clear(&work.design);
}

static bool prove_solution(rk_member *member, const search *state, const solution *found)
{
    rk_design design;
    init_design(&design, state->formulation, found->set, found->clearance);
    rk_local *local = rk_local_new(design.problem);
    rk_local_set_watch(local, state->watch);
    rk_design_set_clearance(&design, local, found->clearance);
    const double cost = rk_local_minimize(local, found->outcome.point, 1e-6, 60);
    rk_design_sort_stages(&design, local, found->outcome.point);
    const rk_pinning pinning = {.distance = PIN_DISTANCE,
                                .max_cost = cost + PIN_ALLOWANCE * fmax(fabs(cost), 1e-9),
                                .blind_distance = PIN_DISTANCE / 5,
                                .good_degree = 1};
    const bool proved = rk_design_prove(&member->proof, &design, local, found->outcome.point,
                                        &pinning, state->watch);
    rk_local_free(local);
    rk_design_clear(&design);
    return proved;
}

static void empty_pool(search *state)
{
    for (int k = 0; k < state->count; k++)
        free(state->pool[k].outcome.point);
    state->count = 0;
    state->spent = 0;
}

/* Neighbours in cost are often one scheme, so the attempts spread out: the 1st, 2nd, 4th, 8th. */
static bool prove_pool(rk_member *member, search *state)
{
    bool proved = false;
    if (state->count > 1)
        qsort(state->pool, (size_t)state->count, sizeof(solution), rk_outcome_compare);
    for (int k = 0; k < MAX_PROOFS && 1 << k <= state->count && !proved; k++) {
        rk_watch_report(state->watch, "proving a scheme found in %ld starts",
                        state->statistics->starts);
        proved = !rk_watch_expired(state->watch) &&
                 prove_solution(member, state, &state->pool[(1 << k) - 1]);
    }
    empty_pool(state);
    return proved;
}

static bool may_go_on(const search *state)
{
    return !state->formulation->impossible && !rk_watch_expired(state->watch) &&
           (state->formulation->spec->time_limit > 0 || state->statistics->starts < MAX_STARTS);
}

/* Returns whether a scheme was proved. */
static bool run_round(rk_member *member, search *state, int round)
{
    const rk_spec *spec = state->formulation->spec;
    rk_assumptions sets[RK_MAX_ASSUMPTION_SETS];
    const int set_count = rk_assumptions_list(sets, spec);
    /* The higher the order, the less the other sets achieve, so the likeliest gets more batches. */
    const int turns = spec->order > 6 ? 4 : 1;
    const bool narrow = round >= WIDE_ROUNDS && round % 2 && state->count == 0;
    for (int k = 0; k < set_count * turns && may_go_on(state); k++) {
        run_batch(state, sets[k % turns ? 0 : k / turns], round,
                  narrow ? RK_CLEARANCE_NARROW : RK_CLEARANCE_WIDE);
        if (state->spent >= CHOICE_BUDGET && prove_pool(member, state))
            return true;
    }
    const bool enough = state->count >= ENOUGH_SOLUTIONS || round >= WIDE_ROUNDS;
    return enough && prove_pool(member, state);
}

bool rk_find_first(rk_member *member, rk_first_statistics *statistics,
                   const rk_formulation *formulation, rk_watch *watch)
{
    *statistics = (rk_first_statistics){.residual = HUGE_VAL};
    search state = {.formulation = formulation, .statistics = statistics, .watch = watch};
    bool proved = false;
    for (int round = 0; !proved && may_go_on(&state); round++)
        proved = run_round(member, &state, round);
    if (proved)
        rk_member_enclose_cost(member, formulation);
    empty_pool(&state);
    free(state.pool);
    return proved;
}
