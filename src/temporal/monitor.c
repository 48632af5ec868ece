#include "temporal/monitor.h"

#include "ode/guess/splitting.h"

enum { DEEPEST = 48, BLIND_DEPTH = 4, RANGES_PER_STEP = 20000, RANGES_IN_DOUBT = 200 };

static const rk_formulas *conditions_of(const rk_clause_monitor *self)
{
    return &self->judge.problem->conditions;
}

static const rk_formula *formula_at(const rk_clause_monitor *self, int index)
{
    return &conditions_of(self)->formulas[index];
}

static bool is_clause(const rk_clause_monitor *self, int formula)
{
    return formula_at(self, formula)->kind >= RK_FORMULA_ALWAYS;
}

void rk_clause_monitor_init(rk_clause_monitor *self, const rk_ivp_plan *plan)
{
    const rk_ivp *problem = plan->problem;
    rk_arena *arena = &self->run.arena;
    rk_run_init(&self->run, plan);
    self->run.max_pieces = 1;
    rk_judge_init(&self->judge, problem, arena);
    self->clauses = RK_NEW_IN(arena, rk_clause, problem->conditions.formula_count);
    for (int i = 0; i < problem->conditions.formula_count; i++)
        self->clauses[i].pull =
            is_clause(self, i) ? RK_NEW_IN(arena, double, problem->count) : NULL;
}

/* The truth that one instant is enough to give a clause. */
static rk_truth decisive(const rk_formula *formula)
{
    return formula->kind == RK_FORMULA_ALWAYS ? RK_FALSE : RK_TRUE;
}

/* Positive where an instant is decisive. */
static rk_interval progress(const rk_formula *formula, rk_judgement judgement)
{
    return decisive(formula) == RK_TRUE ? judgement.margin : rk_interval_neg(judgement.margin);
}

/* Keeps the estimates of the instant just judged, if it is the nearest so far. Unknown instants
 * come before the others. */
static void take_note(rk_clause_monitor *self, int index, rk_judgement judgement)
{
    rk_clause *clause = &self->clauses[index];
    rk_judge *judge = &self->judge;
    const rk_mean_value *form = &judge->expansion;
    const rk_comparison *culprit = &conditions_of(self)->comparisons[judgement.culprit];
    const double nearness = rk_interval_mid(progress(formula_at(self, index), judgement));
    clause->fault = clause->fault || judgement.truth ? clause->fault : judgement.fault;
    const bool unknown = judgement.truth == RK_UNKNOWN;
    if ((unknown == clause->noted_unknown ? nearness <= clause->nearest : !unknown) ||
        !rk_mean_value_expand(&judge->expansion, culprit, &judge->set, judge->instant, judge->work))
        return;
    const bool above = culprit->accepted & RK_POSITIVE, below = culprit->accepted & RK_NEGATIVE;
    const bool rising = above != below ? above : above == (form->at_centre.lo > 0);
    clause->nearest = nearness;
    clause->noted_unknown = unknown;
    for (int j = 0; j < judge->set.variables; j++)
        clause->pull[j] = rising ? form->by_symbol[j] : -form->by_symbol[j];
    const double share = judge->set.nonlinear_share;
    clause->excess = form->nonlinear + share * form->carried;
    clause->coarse = (1 - share) * form->carried > 0.25 * (form->linear + clause->excess);
}

/* Widens the instant at which a clause was found false, as far as one box shows it. */
static void widen_witness(rk_clause_monitor *self, int index, const rk_step *step, double time)
{
    const int condition = formula_at(self, index)->left;
    double radius = rk_min(time - step->from.hi, step->to.lo - time);
    for (int tries = 0; tries < DEEPEST / 2 && radius > 0; tries++) {
        radius /= 2;
        const rk_interval times = {time - radius, time + radius};
        if (rk_judge_range(&self->judge, condition, step, times, true).truth == RK_FALSE) {
            self->clauses[index].from = (rk_interval){times.lo, time - radius / 2};
            self->clauses[index].to = (rk_interval){time + radius / 2, times.hi};
            return;
        }
    }
}

static rk_judgement try_instant(rk_clause_monitor *self, int index, const rk_step *step,
                                rk_interval time)
{
    const rk_formula *formula = formula_at(self, index);
    rk_clause *clause = &self->clauses[index];
    const rk_judgement judgement = rk_judge_instant(&self->judge, formula->left, step, time);
    take_note(self, index, judgement);
    clause->doubted = clause->doubted || judgement.truth == RK_UNKNOWN;
    if (judgement.truth == decisive(formula)) {
        clause->truth = judgement.truth;
        clause->from = clause->to = time;
        if (step && clause->truth == RK_FALSE && !self->judge.problem->sought_count)
            widen_witness(self, index, step, time.lo);
    }
    return judgement;
}

/* Theorem T4: seeks a decisive instant among the times, or shows that there is none, by bisection.
 */
static void scan(rk_clause_monitor *self, int index, const rk_step *step, rk_interval times,
                 int depth)
{
    const rk_formula *formula = formula_at(self, index);
    const rk_truth harmless = rk_truth_opposite(decisive(formula));
    rk_clause *clause = &self->clauses[index];
    if (clause->truth ||
        rk_judge_range(&self->judge, formula->left, step, times, false).truth == harmless)
        return;
    const double middle = rk_interval_mid(times);
    self->budget -= clause->doubted ? RANGES_PER_STEP / RANGES_IN_DOUBT : 1;
    if (depth == DEEPEST || self->budget < 0 || middle <= rk_max(times.lo, step->from.hi) ||
        middle >= rk_min(times.hi, step->to.lo)) {
        clause->doubted = true;
        return;
    }
    const rk_judgement instant = try_instant(self, index, step, rk_interval_point(middle));
    if (clause->truth)
        return;
    const rk_judgement range = rk_judge_range(&self->judge, formula->left, step, times, true);
    if (range.truth == harmless)
        return;
    /* In doubt, only a decisive instant can still help, and each is about as blurred as this. */
    const double hope = progress(formula, range).hi - (instant.margin.hi - instant.margin.lo);
    if (clause->doubted && (instant.fault ? depth >= BLIND_DEPTH : !(hope > 0)))
        return;
    scan(self, index, step, (rk_interval){times.lo, middle}, depth + 1);
    scan(self, index, step, (rk_interval){middle, times.hi}, depth + 1);
}

/* The enclosure of the time may reach into several steps, which must then agree. A NULL step is
 * the start. */
static void follow_at(rk_clause_monitor *self, int index, const rk_step *step)
{
    const rk_formula *formula = formula_at(self, index);
    rk_clause *clause = &self->clauses[index];
    const rk_interval time = formula->time, reached = step ? step->to : self->run.start;
    const bool same = rk_time_equal(time, reached);
    if (clause->doubted || (step ? time.lo > reached.hi : !same))
        return;
    const rk_judgement judgement = rk_judge_instant(&self->judge, formula->left, step, time);
    take_note(self, index, judgement);
    clause->doubted = !judgement.truth || (clause->seen && clause->so_far != judgement.truth);
    clause->seen = true;
    clause->so_far = judgement.truth;
    clause->from = clause->to = time;
    if (!clause->doubted && (same || time.hi <= reached.lo))
        clause->truth = judgement.truth;
}

static void follow_clause(rk_clause_monitor *self, int index, const rk_step *step)
{
    const rk_formula *formula = formula_at(self, index);
    rk_clause *clause = &self->clauses[index];
    if (formula->kind == RK_FORMULA_AT) {
        follow_at(self, index, step);
        return;
    }
    const rk_interval reached = step ? step->to : self->run.start;
    self->budget = RANGES_PER_STEP;
    if (step)
        scan(self, index, step, (rk_interval){step->from.lo, step->to.hi}, 0);
    if (!clause->truth && (!step || (clause->doubted && self->budget < RANGES_PER_STEP)))
        try_instant(self, index, step, reached);
    if (!clause->truth && !clause->doubted && rk_time_equal(reached, self->run.end)) {
        clause->truth = rk_truth_opposite(decisive(formula));
        clause->from = self->run.start;
        clause->to = reached;
    }
}

/* The truth of a formula if each open clause came out as `wish`, where it still can. */
static rk_truth foresee(const rk_clause_monitor *self, int index, rk_truth wish)
{
    const rk_formula *formula = formula_at(self, index);
    const rk_clause *clause = &self->clauses[index];
    if (!is_clause(self, index))
        return rk_truth_join(formula->kind, foresee(self, formula->left, wish),
                             foresee(self, formula->right, wish));
    if (clause->truth || !clause->doubted)
        return clause->truth ? clause->truth : wish;
    return formula->kind != RK_FORMULA_AT && decisive(formula) == wish ? wish : RK_UNKNOWN;
}

static rk_truth foresee_all(const rk_clause_monitor *self, rk_truth wish)
{
    rk_truth truth = RK_TRUE;
    for (int c = self->question.first_check; c <= self->question.last_check; c++)
        truth = rk_truth_join(RK_FORMULA_AND, truth,
                              foresee(self, conditions_of(self)->checks.items[c].root, wish));
    return truth;
}

/* Returns whether there is more to learn. */
static bool follow_clauses(rk_clause_monitor *self, const rk_step *step)
{
    for (int i = self->first; i <= self->last; i++)
        if (is_clause(self, i) && !self->clauses[i].truth)
            follow_clause(self, i, step);
    if (self->judge.vacuous || foresee_all(self, RK_UNKNOWN))
        return false;
    return foresee_all(self, RK_TRUE) == RK_TRUE ||
           (!self->question.proving && foresee_all(self, RK_FALSE) == RK_FALSE);
}

static bool contract(void *context, rk_set *set, rk_interval time)
{
    rk_judge *judge = &((rk_clause_monitor *)context)->judge;
    judge->vacuous |= !rk_constraints_narrow_set(&judge->constraints, set, time);
    return !judge->vacuous;
}

static bool observe_step(void *context, const rk_step *step)
{
    rk_clause_monitor *self = context;
    rk_judge_enter_step(&self->judge, step, self->first, self->last);
    return follow_clauses(self, step);
}

static bool is_overgrown(rk_clause_monitor *self, const rk_piece *piece)
{
    const rk_set_extent extent = rk_set_measure(&piece->set);
    self->widest = rk_max(self->widest, extent.linear);
    return piece->advice.too_wide || (piece->set.nonlinear_share > 0.5 && self->widest > 0 &&
                                      extent.error > 4 * self->widest);
}

static bool observe_round(void *context, const rk_run *run)
{
    rk_clause_monitor *self = context;
    if (run->rounds > 0)
        return !self->question.impatient || !is_overgrown(self, run->pieces);
    is_overgrown(self, run->pieces);
    rk_judge_begin(&self->judge, &run->pieces->set, self->first, self->last);
    return follow_clauses(self, NULL);
}

/* The gap is 0 between a time at which it is not positive and one at which it is not negative. */
static const rk_clause *locate_crossing(rk_clause_monitor *self, int index)
{
    const rk_formula *formula = formula_at(self, index);
    const rk_clause *a = &self->clauses[formula->left], *b = &self->clauses[formula->right];
    rk_clause *both = &self->clauses[index];
    both->from = a->from.lo < b->from.lo ? a->from : b->from;
    both->to = a->to.hi > b->to.hi ? a->to : b->to;
    both->somewhere = true;
    return both;
}

/* A clause that gives a formula its truth, which is false or unknown. Of the unknown, one that can
 * no longer be true comes first. */
static const rk_clause *find_cause(rk_clause_monitor *self, int index, rk_truth truth, bool lost)
{
    const rk_formula *formula = formula_at(self, index);
    const rk_clause *clause = &self->clauses[index];
    if (foresee(self, index, RK_UNKNOWN) != truth)
        return NULL;
    if (formula->crossing && truth == RK_FALSE)
        return locate_crossing(self, index);
    if (is_clause(self, index))
        return truth || (clause->doubted && (!lost || foresee(self, index, RK_TRUE) != RK_TRUE))
                   ? clause
                   : NULL;
    clause = find_cause(self, formula->left, truth, lost);
    return clause ? clause : find_cause(self, formula->right, truth, lost);
}

rk_outcome rk_clause_monitor_run(rk_clause_monitor *self, rk_question question,
                                 const rk_interval *origin, rk_watch *watch)
{
    const rk_claim *checks = conditions_of(self)->checks.items;
    self->question = question;
    self->first = checks[question.first_check].first;
    self->last = checks[question.last_check].root;
    self->widest = 0;
    self->judge.vacuous = false;
    self->judge.constraints.trusting = question.trusting;
    for (int i = self->first; i <= self->last; i++)
        self->clauses[i] = (rk_clause){.pull = self->clauses[i].pull, .nearest = -HUGE_VAL};
    const rk_hooks hooks = {contract, observe_step, observe_round, self};
    const rk_run_end end = rk_run_execute(&self->run, origin, &hooks, watch);
    if (self->judge.vacuous)
        return (rk_outcome){.vacuous = true};
    rk_outcome outcome = {.truth = foresee_all(self, RK_UNKNOWN), .stalled = end == RK_RUN_STALLED};
    for (int pass = 0; pass < 2 && outcome.truth != RK_TRUE; pass++)
        for (int c = question.first_check; !outcome.clause && c <= question.last_check; c++)
            outcome.clause = find_cause(self, checks[c].root, outcome.truth, pass == 0);
    return outcome;
}
