#include "find/design/family.h"

#include "existence/prove.h"
#include "find/design/design.h"
#include "support/memory.h"
#include <math.h>

enum {
    PATIENCE = 12,
    BATCH = 8, /* starts between two looks at what was found */
    ENOUGH_SOLUTIONS = 16,
    MAX_STARTS = 192,
    MAX_CHOOSY_SIZE = 32,   /* variables; past it, the first proof is taken */
    MAX_CLIMBING_SIZE = 50, /* past it, a vanishing cost raises the order only once */
    MAX_PROOFS = 4,         /* of minima, and as many again of arbitrary members */
    ARBITRARY_PRIME = 1009
};
/* In the units of rk_local_problem_work: for the starts at one order, and for one iteration at an
 * order above the one that was asked for. */
static const double START_BUDGET = 1.3e9, MAX_RAISED_WORK = 4e6;

struct rk_explorer {
    rk_design design;
    rk_local *local;
    rk_watch *watch;
    bool ranked; /* the cost is built when it is first needed */
};

typedef struct {
    const rk_design *design;
    const rk_explore_options *options;
    rk_local *local;
    rk_clearance clearance;
    bool raised;   /* the order is above the one that was asked for */
    bool seeded;   /* there are starts beyond those of the options */
    bool measures; /* the dimension is wanted */
    bool vanished; /* a cost is negligible already, so that further starts need not descend */
    rk_outcome *candidates; /* each point is a minimum, followed by where its start landed */
    int count, solutions;
    atomic_int dimension;
} search;

static bool find_best(rk_proof *proof, search *state);

rk_explorer *rk_explorer_new(const rk_formulation *formulation)
{
    rk_explorer *explorer = RK_NEW(rk_explorer, 1);
    rk_design_init(&explorer->design, formulation);
    rk_design_compile(&explorer->design, NULL);
    explorer->local = rk_local_new(explorer->design.problem);
    return explorer;
}

void rk_explorer_set_watch(rk_explorer *explorer, rk_watch *watch)
{
    explorer->watch = watch;
    rk_local_set_watch(explorer->local, watch);
}

void rk_explorer_free(rk_explorer *explorer)
{
    if (!explorer)
        return;
    rk_local_free(explorer->local);
    rk_design_clear(&explorer->design);
    free(explorer);
}

static void rank(rk_explorer *explorer)
{
    const rk_formulation *formulation = explorer->design.formulation;
    if (explorer->ranked)
        return;
    rk_local_free(explorer->local);
    rk_design_clear(&explorer->design);
    rk_design_init_ranked(&explorer->design, formulation);
    explorer->local = rk_local_new(explorer->design.problem);
    explorer->ranked = true;
}

int rk_explore_point(rk_explorer *explorer, double *point)
{
    rk_design_set_clearance(&explorer->design, explorer->local, RK_CLEARANCE_NARROW);
    if (!rk_local_project(explorer->local, point, PATIENCE))
        return RK_NO_SOLUTION;
    return rk_local_dimension(explorer->local, point);
}

bool rk_explore_confirms_family(rk_explorer *explorer, const double *point)
{
    const rk_tangent *tangent = rk_local_tangent(explorer->local, point);
    if (rk_tangent_is_regular(tangent))
        return true;
    const rk_design *design = &explorer->design;
    const int v = rk_next_pin(&design->model, &tangent->axes, 0.05, NULL, RK_PINS_EARLY_NODES);
    RK_SCOPED double *neighbour = RK_CLONE(double, point, design->variable_count);
    bool confirmed =
        v >= 0 && fabs(point[v]) < 1e5 && rk_local_shift(neighbour, explorer->local, point, v);
    if (confirmed) {
        rk_model model;
        rk_model_init_copy(&model, &design->model);
        RK_FMPQ(value);
        const slong numerator = (slong)round(neighbour[v] * (double)ARBITRARY_PRIME);
        fmpq_set_si(value, numerator + (numerator % ARBITRARY_PRIME == 0), ARBITRARY_PRIME);
        rk_system_fix(&model.system, v, value);
        neighbour[v] = rk_fmpq_get_double(value);
        const rk_proof_options options = {
            .pin_distance = RK_PIN_SHORT, .watch = explorer->watch, .effort = RK_EFFORT_QUICK};
        rk_proof proof;
        confirmed = rk_prove(&proof, &model, neighbour, &options);
        rk_proof_clear(&proof);
        rk_model_clear(&model);
    }
    return confirmed;
}

double rk_explore_minimum(rk_explorer *explorer, double *point)
{
    rank(explorer);
    rk_design_set_clearance(&explorer->design, explorer->local, RK_CLEARANCE_HAIR);
    if (!rk_local_project(explorer->local, point, PATIENCE))
        return HUGE_VAL;
    return rk_local_minimize(explorer->local, point, 1e-12, 100);
}

/* Far below the error of any scheme that lacks the next order. */
static double negligible_cost(const rk_design *design)
{
    return design->cost_is_norm ? ldexp(1e-3, -2 * design->model.order) : -HUGE_VAL;
}

static void choose_start(double *point, const search *state, rk_local *local, int index)
{
    static const double radii[] = {1, 0.5, 2, 1, 4};
    const int n = state->design->variable_count, seeded = index - state->options->start_count;
    if (seeded < 0) {
        memcpy(point, &state->options->starts[index * n], (size_t)n * sizeof *point);
        return;
    }
    rk_random random = rk_random_stream(state->design->formulation->spec->seed, (uint64_t)seeded);
    rk_local_draw(point, local, &random, radii[seeded % RK_COUNT(radii)]);
    rk_design_favour_stability(state->design, local, point, &random);
    if (seeded % 2)
        rk_local_approach(local, point, PATIENCE);
}

static void run_start(void *context, int start, rk_local *local)
{
    search *state = context;
    const int n = state->design->variable_count, index = state->count + start;
    rk_outcome *result = &state->candidates[index];
    *result = (rk_outcome){HUGE_VAL, index, RK_NEW(double, 2 * n)};
    double *landing = result->point + n;
    choose_start(landing, state, local, index);
    if (rk_watch_expired(state->options->watch) || !rk_local_project(local, landing, PATIENCE))
        return;
    /* The nullity bounds the dimension, so most starts need not step. */
    int known = state->dimension;
    if (state->measures && rk_local_tangent(local, landing)->dimension > known) {
        const int dimension = rk_local_dimension(local, landing);
        while (dimension > known &&
               !atomic_compare_exchange_weak(&state->dimension, &known, dimension))
            continue;
    }
    memcpy(result->point, landing, (size_t)n * sizeof(double));
    result->cost = rk_local_minimize(local, result->point, 1e-4, state->vanished ? 0 : 30);
}

static void run_batch(search *state, int size)
{
    rk_design_run(state->design, state->clearance, state->options->watch, size, run_start, state);
    for (const int end = state->count + size; state->count < end; state->count++) {
        const double cost = state->candidates[state->count].cost;
        state->solutions += cost < HUGE_VAL;
        state->vanished |= cost < negligible_cost(state->design);
    }
}

/* Fills the candidates, best first. */
static void gather(search *state)
{
    const int given = state->options->start_count;
    const double affordable = START_BUDGET / rk_design_start_work(state->design);
    const int limit = given + (state->seeded ? (int)fmin(MAX_STARTS, fmax(2, affordable)) : 0);
    state->candidates = RK_NEW(rk_outcome, limit);
    state->count = state->solutions = 0;
    state->vanished = false;
    if (given > 0)
        run_batch(state, given);
    const int wanted = state->solutions + ENOUGH_SOLUTIONS;
    while (state->count < limit && state->solutions < wanted &&
           (state->measures || !state->vanished))
        run_batch(state, limit - state->count < BATCH ? limit - state->count : BATCH);
    qsort(state->candidates, (size_t)state->count, sizeof(rk_outcome), rk_outcome_compare);
}

/* Runs the same search one order higher, where that is not too large. Its schemes fit this spec. */
static bool search_above(rk_proof *proof, const search *below, const rk_explore_options *options)
{
    rk_spec spec;
    rk_formulation formulation;
    if ((below->raised && below->design->variable_count > MAX_CLIMBING_SIZE) ||
        3 * rk_local_problem_work(below->design->problem) > MAX_RAISED_WORK ||
        !rk_formulation_raise(&formulation, &spec, below->design->formulation))
        return false;
    rk_design design;
    rk_design_init_ranked(&design, &formulation);
    search above = {.design = &design,
                    .options = options,
                    .local = rk_local_new(design.problem),
                    .clearance = below->clearance,
                    .raised = true,
                    .seeded = below->seeded};
    const bool proved = find_best(proof, &above);
    rk_local_free(above.local);
    rk_design_clear(&design);
    rk_formulation_clear(&formulation);
    return proved;
}

/* A cost that falls to 0 is proved to be 0 through the conditions of the next order. */
static bool prove_next_order(rk_proof *proof, const search *state)
{
    const int n = state->design->variable_count;
    RK_SCOPED double *starts = RK_NEW(double, MAX_PROOFS *n);
    rk_explore_options options = *state->options;
    options.starts = starts;
    options.start_count = 0;
    for (int k = 0; k < state->solutions && k < MAX_PROOFS; k++)
        if (state->candidates[k].cost < negligible_cost(state->design))
            memcpy(&starts[options.start_count++ * n], state->candidates[k].point,
                   (size_t)n * sizeof *starts);
    return options.start_count > 0 && search_above(proof, state, &options);
}

/* Gives an embedded row its full clearance, where that costs nothing. */
static void improve_estimate(const search *state, double *point, double cost)
{
    const int row = state->design->formulation->embedded_constraint,
              n = state->design->variable_count;
    if (row < 0 || state->clearance == RK_CLEARANCE_WIDE)
        return;
    RK_SCOPED double *trial = RK_CLONE(double, point, n);
    rk_local_set_floor(state->local, row, 1);
    if (rk_local_project(state->local, trial, PATIENCE) &&
        rk_local_minimize(state->local, trial, 0, 100) <= cost + 1e-11 * fabs(cost))
        memcpy(point, trial, (size_t)n * sizeof *point);
    else
        rk_design_set_clearance(state->design, state->local, state->clearance);
}

static bool prove_minimum(rk_proof *proof, const search *state, double *point)
{
    const rk_design *design = state->design;
    const bool close = state->options->pin_distance == RK_PIN_CLOSE;
    rk_design_set_clearance(design, state->local, state->clearance);
    const double cost = rk_local_minimize(state->local, point, 0, 100);
    improve_estimate(state, point, cost);
    rk_design_sort_stages(design, state->local, point);
    const double size = fmax(fabs(cost), design->cost_is_norm ? negligible_cost(design) : 1e-4);
    const double distance = state->options->pin_distance;
    const double least_rise = fmin(5e-10, design->formulation->spec->gap / 20);
    rk_pinning pinning = {.distance = close ? RK_PIN_SHORT : distance,
                          .max_cost = cost + size * fmax(distance, least_rise),
                          .blind_distance = fmax(distance / 20, 1e-11),
                          .good_degree =
                              close || design->variable_count > MAX_CHOOSY_SIZE ? INT_MAX : 3};
    if (rk_design_prove(proof, design, state->local, point, &pinning, state->options->watch))
        return true;
    /* Where inequalities meet at a tangent, rounding lets the cost fall below its true minimum. */
    pinning.max_cost = cost + size * 1e-4;
    return close &&
           rk_design_prove(proof, design, state->local, point, &pinning, state->options->watch);
}

/* Minima like to sit where the family is singular. The points where the starts landed do not. */
static bool prove_landing(rk_proof *proof, const search *state, double *point)
{
    const rk_pinning pinning = {.distance = RK_PIN_SHORT,
                                .max_cost = HUGE_VAL,
                                .blind_distance = RK_PIN_SHORT,
                                .good_degree = INT_MAX};
    rk_design_set_clearance(state->design, state->local, state->clearance);
    rk_design_sort_stages(state->design, state->local, point);
    return rk_design_prove(proof, state->design, state->local, point, &pinning,
                           state->options->watch);
}

static bool prove_candidates(rk_proof *proof, const search *state)
{
    rk_watch *watch = state->options->watch;
    double failed = -HUGE_VAL;
    for (int k = 0, proofs = 0; k < state->solutions && proofs < MAX_PROOFS; k++) {
        const rk_outcome *next = &state->candidates[k];
        if (proofs > 1 && next->cost <= failed + 1e-3 * fabs(failed))
            continue;
        if (!rk_watch_expired(watch) && prove_minimum(proof, state, next->point))
            return true;
        failed = next->cost;
        proofs++;
    }
    for (int k = 0; state->measures && k < state->solutions && k < MAX_PROOFS; k++)
        if (!rk_watch_expired(watch) &&
            prove_landing(proof, state, state->candidates[k].point + state->design->variable_count))
            return true;
    return false;
}

static bool find_best(rk_proof *proof, search *state)
{
    rk_local_set_watch(state->local, state->options->watch);
    gather(state);
    const bool proved = prove_next_order(proof, state) || prove_candidates(proof, state);
    for (int k = 0; k < state->count; k++)
        free(state->candidates[k].point);
    free(state->candidates);
    return proved;
}

static bool has_strict_inequality(const rk_formulation *formulation)
{
    const rk_system *system = &formulation->model.system;
    for (int k = 0; k < system->constraint_count; k++)
        if (!rk_requirement_allows(system->constraints[k].requirement, 0))
            return true;
    return formulation->spec->a_stable || formulation->spec->l_stable;
}

static bool find_with_clearances(rk_proof *proof, search *state)
{
    const bool close = state->options->pin_distance == RK_PIN_CLOSE;
    state->clearance = close ? RK_CLEARANCE_HAIR : RK_CLEARANCE_WIDE;
    if (find_best(proof, state))
        return true;
    state->clearance = RK_CLEARANCE_NARROW;
    return has_strict_inequality(state->design->formulation) && find_best(proof, state);
}

void rk_explore_family(rk_family *family, const rk_formulation *formulation,
                       const rk_explore_options *options)
{
    rk_design design;
    rk_design_init_ranked(&design, formulation);
    search state = {.design = &design,
                    .options = options,
                    .local = rk_local_new(design.problem),
                    .seeded = true,
                    .measures = true,
                    .dimension = RK_NO_SOLUTION};
    family->proved = find_with_clearances(&family->best.proof, &state);
    if (family->proved)
        rk_member_enclose_cost(&family->best, formulation);
    family->dimension = state.dimension;
    rk_local_free(state.local);
    rk_design_clear(&design);
}

bool rk_explore_member(rk_member *member, rk_explorer *explorer, const double *start,
                       const rk_explore_options *options)
{
    rank(explorer);
    rk_explore_options own = *options;
    own.starts = start;
    own.start_count = 1;
    search state = {.design = &explorer->design, .options = &own, .local = explorer->local};
    const bool proved = find_with_clearances(&member->proof, &state);
    if (proved)
        rk_member_enclose_cost(member, explorer->design.formulation);
    rk_local_set_watch(explorer->local, NULL);
    return proved;
}
