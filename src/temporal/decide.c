#include "temporal/decide.h"

#include "ode/sets/initial.h"
#include <assert.h>

/* Once a box cannot be proved, this many more are tried for a refutation. */
enum { CELLS_TO_REFUTE = 64, CELLS_TO_REFUTE_A_BOX = 2 };

void rk_decider_init(rk_decider *decider, const rk_plans *plans, rk_watch *watch)
{
    const rk_ivp *problem = plans->usual.problem;
    *decider = (rk_decider){.problem = problem, .watch = watch};
    rk_clause_monitor_init(&decider->usual, &plans->usual);
    rk_clause_monitor_init(&decider->fine, &plans->fine);
    rk_queue_init(&decider->cells, problem->count);
    rk_arena *arena = &decider->usual.run.arena;
    decider->cell = rk_arena_keep(arena, rk_queue_new_cell(&decider->cells));
    decider->witness = RK_NEW_IN(arena, rk_interval, problem->count);
    decider->scores = RK_NEW_IN(arena, double, problem->count);
    rk_set_init(&decider->set, problem->states, problem->count, arena);
}

void rk_decider_clear(rk_decider *decider)
{
    rk_run_clear(&decider->usual.run);
    rk_run_clear(&decider->fine.run);
    rk_queue_clear(&decider->cells);
}

bool rk_side_can_split(const rk_ivp_variable *variable, rk_interval side, double resolution)
{
    const rk_interval sure = rk_interval_meet(side, variable->inner);
    const double finest = 0x1p-44 * rk_max(rk_interval_magnitude(side),
                                           0x1p-8 * rk_interval_magnitude(variable->range));
    return side.hi - side.lo > resolution && sure.hi - sure.lo > finest + RK_TINY;
}

/* The double with the fewest bits within that fraction of the width from the middle. */
static double round_middle(rk_interval side, double fraction)
{
    const double middle = rk_interval_mid(side), reach = fraction * side.hi - fraction * side.lo;
    if (fabs(middle) <= reach)
        return 0;
    for (int exponent = ilogb(middle);; exponent--) {
        const double rounded = ldexp(rint(ldexp(middle, -exponent)), exponent);
        if (fabs(rounded - middle) <= reach)
            return rounded;
    }
}

double rk_side_middle(const rk_ivp_variable *variable, rk_interval side)
{
    return round_middle(rk_interval_meet(side, variable->inner), 1.0 / 64);
}

static rk_outcome attempt(rk_decider *self, rk_question question, const rk_interval *origin)
{
    const rk_outcome outcome = rk_clause_monitor_run(&self->usual, question, origin, self->watch);
    const rk_ivp_plan *usual = self->usual.run.plan;
    const bool coarse =
        outcome.stalled ? usual->step > 0 : outcome.clause && outcome.clause->coarse;
    if (outcome.truth || !coarse ||
        (usual->step == 0 && usual->tolerance <= self->fine.run.plan->tolerance))
        return outcome;
    return rk_clause_monitor_run(&self->fine, question, origin, self->watch);
}

static bool is_free(const rk_ivp *problem, int variable, rk_interval side)
{
    return !rk_ivp_is_sought(problem, variable) &&
           rk_side_can_split(&problem->variables[variable], side, 0);
}

/* Holds a value of the variable: the lower end of the side where the pull is positive, the upper
 * where it is negative, and else one in the middle. */
static rk_interval pin(const rk_ivp_variable *variable, rk_interval side, double pull)
{
    const rk_interval sure = rk_interval_meet(side, variable->inner);
    if (pull == 0)
        return rk_interval_point(round_middle(sure, 1.0 / 8));
    const rk_interval end =
        pull > 0 ? (rk_interval){side.lo, sure.lo} : (rk_interval){sure.hi, side.hi};
    const bool printable = pull > 0 ? variable->short_lo : variable->short_hi;
    const bool whole = pull > 0 ? side.lo == variable->range.lo : side.hi == variable->range.hi;
    return printable && whole ? end : rk_interval_point(pull > 0 ? sure.lo : sure.hi);
}

static bool start_from_witness(rk_decider *self)
{
    rk_run *run = &self->usual.run;
    return !rk_initial_set(&self->set, self->problem, self->witness, &run->next, &run->map,
                           run->work);
}

/* Narrows the free sides of the witness by the invariants. False where no start is left. */
static bool respect_invariants(rk_decider *self)
{
    rk_constraints *constraints = &self->usual.judge.constraints;
    constraints->trusting = true;
    if (!start_from_witness(self) ||
        !rk_constraints_narrow_box(constraints, self->set.box, self->problem->start))
        return false;
    for (int j = 0; j < self->problem->count; j++) {
        if (!is_free(self->problem, j, self->witness[j]))
            continue;
        self->witness[j] = rk_interval_meet(self->witness[j], self->set.box[j]);
        const rk_interval inner = self->problem->variables[j].inner;
        if (rk_interval_is_empty(self->witness[j]) || self->witness[j].hi < inner.lo ||
            self->witness[j].lo > inner.hi)
            return false;
    }
    return true;
}

/* Shrinks a copy of the cell around one start that meets the invariants. NULL pulls take the
 * middle. */
static bool choose_witness(rk_decider *self, const rk_interval *cell, const double *pulls)
{
    const rk_ivp *problem = self->problem;
    const bool constrained = problem->conditions.invariants.count;
    memcpy(self->witness, cell, (size_t)problem->count * sizeof *cell);
    for (int j = 0; j < problem->count; j++) {
        if (constrained && is_free(problem, j, self->witness[j]) && !respect_invariants(self))
            return false;
        if (is_free(problem, j, self->witness[j]))
            self->witness[j] = pin(&problem->variables[j], self->witness[j], pulls ? pulls[j] : 0);
    }
    return !constrained || (start_from_witness(self) &&
                            rk_constraints_nearly_hold(&self->usual.judge.constraints, &self->set));
}

static const double *pulls_of(rk_outcome outcome)
{
    return outcome.clause && outcome.clause->nearest > -HUGE_VAL ? outcome.clause->pull : NULL;
}

/* Scores each variable by how much halving it would sharpen the outcome: its own pull, and its
 * share of the excess. Where the set failed or grew before any doubt, by its width alone. */
static void score_variables(rk_decider *self, const rk_interval *cell, rk_outcome outcome)
{
    const rk_ivp *problem = self->problem;
    const double *pulls = pulls_of(outcome), *blame = self->usual.run.pieces->set.blame;
    double shares = DBL_MIN, pull = DBL_MIN, blamed = DBL_MIN;
    for (int j = 0; j < problem->count; j++) {
        const rk_ivp_variable *variable = &problem->variables[j];
        self->scores[j] = rk_side_can_split(variable, cell[j], 0)
                              ? rk_interval_radius(cell[j]) / rk_interval_radius(variable->range)
                              : 0;
        shares += self->scores[j];
        pull += pulls ? fabs(pulls[j]) : 0;
        blamed += blame[j];
    }
    const double excess = pulls ? outcome.clause->excess + 0.01 * pull : 1;
    for (int j = 0; j < problem->count; j++) {
        const double share = 0.1 * self->scores[j] / shares + 0.9 * blame[j] / blamed;
        self->scores[j] = (pulls ? fabs(pulls[j]) : 0) + excess * share;
    }
}

/* The best that can be split, of the sought variables or of the others; or -1. */
static int best_variable(const rk_decider *self, const rk_interval *cell, const double *resolutions,
                         bool sought)
{
    int best = -1;
    for (int j = 0; j < self->problem->count && (resolutions || !sought); j++)
        if (rk_ivp_is_sought(self->problem, j) == sought &&
            rk_side_can_split(&self->problem->variables[j], cell[j], sought ? resolutions[j] : 0) &&
            (best < 0 || self->scores[j] > self->scores[best]))
            best = j;
    return best;
}

/* The search of one decision. */
typedef struct {
    rk_question question;
    const double *resolutions;
    rk_decision decision;
    int pieces_left, pushed;
    bool inhabited; /* a cell was proved that may hold a solution */
    bool lost;      /* one was given up */
} search;

static void give_up(const rk_decider *self, search *state, rk_outcome outcome, rk_doubt otherwise)
{
    const int allowance = self->problem->sought_count ? CELLS_TO_REFUTE_A_BOX : CELLS_TO_REFUTE;
    state->pieces_left = state->pieces_left < allowance ? state->pieces_left : allowance;
    if (state->lost)
        return;
    state->lost = true;
    state->decision.fault = outcome.clause ? outcome.clause->fault : RK_FAULT_NONE;
    state->decision.doubt = state->decision.fault ? RK_DOUBT_UNDEFINED
                            : outcome.stalled     ? RK_DOUBT_STALLED
                                                  : otherwise;
}

static void split_cell(rk_decider *self, search *state, int variable)
{
    rk_interval *side = &self->cell->box[variable];
    const rk_interval whole = *side;
    side->hi = rk_side_middle(&self->problem->variables[variable], whole);
    rk_queue_push(&self->cells, self->cell, state->pushed++);
    *side = (rk_interval){side->hi, whole.hi};
    rk_queue_push(&self->cells, self->cell, state->pushed++);
    state->pieces_left--;
}

static bool refute(search *state, rk_outcome outcome)
{
    state->decision = (rk_decision){.truth = RK_FALSE,
                                    .from = outcome.clause->from,
                                    .to = outcome.clause->to,
                                    .somewhere = outcome.clause->somewhere,
                                    .split = -1};
    return true;
}

/* Whether the sought variables blur the outcome so much more than the one to split that splitting
 * cannot help. */
static bool is_swamped(const rk_decider *self, int variable)
{
    double blur = 0;
    for (int s = 0; s < self->problem->sought_count; s++)
        blur += self->scores[self->problem->sought[s]];
    return blur > 8 * self->scores[variable];
}

/* After the first, a cell whose doubt is mostly overestimate is split without a look at a corner.
 */
static bool is_worth_a_probe(const rk_decider *self, const search *state, rk_outcome outcome)
{
    const double *pulls = pulls_of(outcome);
    if (!pulls || outcome.truth || !state->pushed || state->pieces_left < CELLS_TO_REFUTE)
        return true;
    double pull = 0;
    for (int j = 0; j < self->problem->count; j++)
        pull += fabs(pulls[j]);
    return pull > outcome.clause->excess || outcome.clause->nearest + pull > 0;
}

/* Proves, refutes or splits the cell at hand. Returns whether that ends the search. A witness is
 * integrated without the invariants, so that a refutation does not rest on them. */
static bool settle_cell(rk_decider *self, search *state)
{
    const rk_interval *cell = self->cell->box;
    const bool constrained = self->problem->conditions.invariants.count;
    const bool wide = best_variable(self, cell, NULL, false) >= 0;
    const bool refinable = best_variable(self, cell, state->resolutions, true) >= 0;
    rk_question question = state->question;
    question.trusting = true;
    question.proving = wide && state->pieces_left > 0;
    question.impatient = question.proving || self->problem->sought_count;
    rk_outcome outcome = attempt(self, question, cell);
    state->inhabited = state->inhabited || outcome.truth == RK_TRUE;
    if (outcome.truth == RK_TRUE || outcome.vacuous)
        return false;
    if (outcome.truth == RK_FALSE && !constrained)
        return choose_witness(self, cell, NULL) && refute(state, outcome);
    score_variables(self, cell, outcome);

    bool hopeless = !wide;
    if ((wide ? is_worth_a_probe(self, state, outcome) : constrained) &&
        (choose_witness(self, cell, pulls_of(outcome)) || choose_witness(self, cell, NULL))) {
        question = state->question;
        question.impatient = self->problem->sought_count;
        outcome = attempt(self, question, self->witness);
        if (outcome.truth == RK_FALSE)
            return refute(state, outcome);
        hopeless = hopeless || (!outcome.truth && (!constrained || refinable));
        if (hopeless && refinable)
            score_variables(self, self->witness, outcome);
    }
    const int own = best_variable(self, cell, NULL, false);
    const int sought = state->decision.split = best_variable(self, cell, state->resolutions, true);
    if (refinable && (hopeless || !state->pieces_left || self->scores[sought] > self->scores[own]))
        return state->lost = true;
    if (hopeless || !state->pieces_left || is_swamped(self, own))
        give_up(self, state, outcome, hopeless ? RK_DOUBT_TOO_CLOSE : RK_DOUBT_PIECES);
    if (wide && state->pieces_left)
        split_cell(self, state, own);
    return state->lost && self->problem->sought_count && !state->pieces_left;
}

rk_decision rk_decide(rk_decider *decider, int first, int last, const rk_interval *box,
                      const double *resolutions)
{
    assert(0 <= first && first <= last && last < decider->problem->conditions.checks.count);
    search state = {.question = {.first_check = first, .last_check = last},
                    .resolutions = resolutions,
                    .decision = {.doubt = RK_DOUBT_VACUOUS, .split = -1},
                    .pieces_left = decider->usual.run.plan->max_pieces - 1};
    memcpy(decider->cell->box, box, (size_t)decider->problem->count * sizeof *box);
    bool over = false;
    do {
        over = over || settle_cell(decider, &state);
        if (!over && rk_watch_expired(decider->watch)) {
            over = state.lost = true;
            state.decision.doubt = RK_DOUBT_STOPPED;
        }
    } while (rk_queue_pop(decider->cell, &decider->cells));
    if (!state.decision.truth && !state.lost && state.inhabited)
        state.decision.truth = RK_TRUE;
    return state.decision;
}
