#include "temporal/judge.h"

void rk_judge_init(rk_judge *judge, const rk_ivp *problem, rk_arena *arena)
{
    *judge = (rk_judge){.problem = problem};
    judge->gaps = RK_NEW_IN(arena, rk_gap_record, problem->conditions.comparison_count);
    judge->box = RK_NEW_IN(arena, rk_interval, problem->count);
    judge->work = RK_NEW_IN(arena, rk_interval, rk_formulas_work_size(&problem->conditions));
    rk_constraints_init(&judge->constraints, problem, arena);
    rk_set_init(&judge->set, problem->states, problem->count, arena);
    rk_mean_value_init(&judge->expansion, problem->count, arena);
}

/* Theorem T5: the signs of a function after the start, from those at the start and its slope's. */
static rk_signs signs_after(rk_signs at_start, rk_signs slopes)
{
    const rk_signs both = at_start | slopes;
    if (both & RK_NEGATIVE && both & RK_POSITIVE)
        return RK_ANY_SIGN;
    return (both & ~(rk_signs)RK_ZERO) | (at_start & slopes & RK_ZERO);
}

static rk_truth truth_of(const rk_comparison *comparison, rk_signs signs)
{
    if (!signs) /* the set holds no solution, but only what rounding added */
        return RK_UNKNOWN;
    return !(signs & comparison->accepted) ? RK_FALSE
           : signs & ~comparison->accepted ? RK_UNKNOWN
                                           : RK_TRUE;
}

static rk_interval margin_of(const rk_comparison *comparison, rk_interval gap)
{
    const bool below = comparison->accepted & RK_NEGATIVE,
               above = comparison->accepted & RK_POSITIVE;
    gap = below == above ? rk_interval_abs(gap) : gap;
    return above ? gap : rk_interval_neg(gap);
}

typedef enum { AT_START, AT_INSTANT, OVER_RANGE, AROUND_INSTANT } judging;

/* The signs of a gap and its derivatives at the start tell its sign just after. */
static rk_signs opening_signs(const rk_gap_record *record, const rk_interval *rates, int count)
{
    rk_signs signs = RK_ANY_SIGN;
    for (int k = count - 1; k >= 0; k--)
        signs = rk_signs_of(rates[k]) & signs_after(record->at_start[k], signs);
    return signs;
}

static rk_judgement judge_comparison(rk_judge *judge, int number, judging how, rk_interval times)
{
    const rk_comparison *comparison = &judge->problem->conditions.comparisons[number];
    rk_gap_record *record = &judge->gaps[number];
    const bool ranged = how >= OVER_RANGE;
    const bool opening =
        ranged && times.lo <= judge->problem->start.lo && record->at_start[0] & RK_ZERO;
    rk_judgement result = {.margin = rk_interval_entire(), .culprit = number};
    rk_interval rates[RK_MAX_RATES];
    const int count = rk_comparison_enclose(
        rates, &result.fault, comparison, opening ? RK_MAX_RATES : 1 + (how == AROUND_INSTANT),
        times, ranged ? judge->box : judge->set.box, judge->work);
    record->at_instant = ranged ? record->at_instant : rk_interval_entire();
    if (count == 0)
        return result;
    result.fault = RK_FAULT_NONE;
    rk_interval gap = rates[0];
    if (!ranged &&
        rk_mean_value_expand(&judge->expansion, comparison, &judge->set, times, judge->work))
        gap = rk_interval_meet(gap, judge->expansion.range);
    if (how == AROUND_INSTANT && count > 1)
        gap = rk_interval_meet(
            gap,
            rk_interval_add(record->at_instant,
                            rk_interval_mul(rates[1], rk_interval_sub(times, judge->instant))));
    if (rk_interval_is_empty(gap))
        return result;
    record->at_instant = ranged ? record->at_instant : gap;
    rk_signs signs = rk_signs_of(gap);
    signs &=
        how == AT_START ? record->at_start[0] : signs_after(record->at_start[0], record->slopes);
    signs &= opening ? opening_signs(record, rates, count) : RK_ANY_SIGN;
    result.truth = truth_of(comparison, signs);
    result.margin = margin_of(comparison, gap);
    return result;
}

static rk_judgement judge_formula(rk_judge *judge, int index, judging how, rk_interval times)
{
    const rk_formula *formula = &judge->problem->conditions.formulas[index];
    if (formula->kind == RK_FORMULA_COMPARISON)
        return judge_comparison(judge, formula->left, how, times);
    const rk_judgement a = judge_formula(judge, formula->left, how, times);
    const rk_judgement b = judge_formula(judge, formula->right, how, times);
    const bool least = formula->kind == RK_FORMULA_AND;
    const rk_truth truth = rk_truth_join(formula->kind, a.truth, b.truth);
    const bool a_is_lower = rk_interval_mid(a.margin) < rk_interval_mid(b.margin);
    rk_judgement result = b.truth != truth || (a.truth == truth && a_is_lower == least) ? a : b;
    result.truth = truth;
    rk_program_apply(&result.margin, least ? RK_CODE_MIN : RK_CODE_MAX, a.margin, b.margin);
    return result;
}

void rk_judge_begin(rk_judge *judge, const rk_set *set, int first, int last)
{
    const rk_formulas *conditions = &judge->problem->conditions;
    rk_set_copy(&judge->set, set);
    judge->instant = judge->problem->start;
    for (int i = first; i <= last; i++) {
        if (conditions->formulas[i].kind != RK_FORMULA_COMPARISON)
            continue;
        const rk_comparison *comparison = &conditions->comparisons[conditions->formulas[i].left];
        rk_gap_record *record = &judge->gaps[conditions->formulas[i].left];
        rk_interval rates[RK_MAX_RATES];
        rk_fault fault;
        const int count = rk_comparison_enclose(rates, &fault, comparison, RK_MAX_RATES,
                                                judge->instant, set->box, judge->work);
        for (int k = 0; k < RK_MAX_RATES; k++)
            record->at_start[k] = k < count ? rk_signs_of(rates[k]) : RK_ANY_SIGN;
        record->at_start[0] &= comparison->at_start;
        record->slopes = judge->problem->switch_count ? RK_ANY_SIGN : 0; /* the gap may jump */
    }
}

static void enclose_range(rk_judge *judge, const rk_step *step, rk_interval times)
{
    rk_step_box(judge->box, step, times);
    judge->vacuous |= !rk_constraints_narrow_box(&judge->constraints, judge->box, times);
}

void rk_judge_enter_step(rk_judge *judge, const rk_step *step, int first, int last)
{
    const rk_formulas *conditions = &judge->problem->conditions;
    const rk_interval times = {step->from.lo, step->to.hi};
    bool enclosed = false;
    for (int i = first; i <= last; i++) {
        const int number = conditions->formulas[i].left;
        if (conditions->formulas[i].kind != RK_FORMULA_COMPARISON ||
            signs_after(judge->gaps[number].at_start[0], judge->gaps[number].slopes) == RK_ANY_SIGN)
            continue;
        if (!enclosed)
            enclose_range(judge, step, times);
        enclosed = true;
        rk_interval rates[2];
        rk_fault fault;
        const int count = rk_comparison_enclose(rates, &fault, &conditions->comparisons[number], 2,
                                                times, judge->box, judge->work);
        judge->gaps[number].slopes |= count == 2 ? rk_signs_of(rates[1]) : RK_ANY_SIGN;
    }
}

rk_judgement rk_judge_instant(rk_judge *judge, int formula, const rk_step *step, rk_interval time)
{
    if (!step)
        return judge_formula(judge, formula, AT_START, judge->instant);
    if (!rk_step_set(&judge->set, step, time)) {
        rk_step_box(judge->box, step, time);
        rk_set_from_box(&judge->set, judge->box);
    }
    judge->instant = time;
    judge->vacuous |= !rk_constraints_narrow_box(&judge->constraints, judge->set.box, time);
    return judge_formula(judge, formula, AT_INSTANT, time);
}

rk_judgement rk_judge_range(rk_judge *judge, int formula, const rk_step *step, rk_interval times,
                            bool centred)
{
    enclose_range(judge, step, times);
    return judge_formula(judge, formula, centred ? AROUND_INSTANT : OVER_RANGE, times);
}

rk_truth rk_condition_over_box(const rk_formulas *conditions, int formula, rk_interval times,
                               const rk_interval *box, rk_interval *work)
{
    const rk_formula *node = &conditions->formulas[formula];
    if (node->kind != RK_FORMULA_COMPARISON)
        return rk_truth_join(node->kind,
                             rk_condition_over_box(conditions, node->left, times, box, work),
                             rk_condition_over_box(conditions, node->right, times, box, work));
    const rk_comparison *comparison = &conditions->comparisons[node->left];
    rk_interval gap;
    rk_fault fault;
    return rk_comparison_enclose(&gap, &fault, comparison, 1, times, box, work)
               ? truth_of(comparison, rk_signs_of(gap))
               : RK_UNKNOWN;
}
