#include "verify/verification.h"

#include "analysis/order/conditions.h"
#include "analysis/verdict.h"

rk_status rk_verification_claim(const rk_verification *v, rk_row row)
{
    const rk_order order = v->table.order[row];
    return order.order >= v->claims[row] ? RK_OK : order.sharp ? RK_NO : RK_UNDECIDED;
}

static void add_failure(rk_verification *v, const rk_forest *forest, rk_row row, int tree)
{
    rk_analysis *analysis = &v->table;
    rk_failure *failure = v->failures + v->failure_count++;
    *failure =
        (rk_failure){.row = row,
                     .order = forest->trees[tree].order,
                     .density = forest->trees[tree].density,
                     .weight = rk_scalars(analysis->pool, 1),
                     .residual = rk_conditions_residual(&analysis->box, row, forest, tree, -1).c};
    rk_scalar_set_reciprocal(failure->weight, failure->density);
    rk_scalar_add(failure->weight, failure->weight, failure->residual);
    rk_tree_write_brackets(&failure->tree, forest, tree);
    RK_SCOPED_TEXT weight = {0};
    rk_tree_write_weight(&weight, forest, tree);
    rk_text_printf(&failure->formula, "%s%s", row == RK_ROW_B ? "b" : "b_embedded",
                   weight.data + 1);
}

static void list_failures(rk_verification *v, rk_row row)
{
    rk_analysis *analysis = &v->table;
    const int order = analysis->order[row].order + 1, most = v->failure_count + RK_SHOWN_FAILURES;
    if (!analysis->order[row].sharp || !rk_order_in_reach(order, analysis->box.stages))
        return;
    rk_balls *balls = rk_balls_new(&analysis->box, analysis->pool->precision);
    const rk_forest *forest = rk_balls_forest(balls, order);
    for (int tree = forest->first[order]; tree < forest->count && v->failure_count < most; tree++)
        if (rk_residual_fails(rk_balls_residual(balls, row, tree)))
            add_failure(v, forest, row, tree);
    rk_balls_free(balls);
}

static rk_entries_kind classify_entries(const rk_analysis *analysis, rk_rounding_kind kind)
{
    if (!analysis->nodes && !rk_method_is_exact(&analysis->written))
        return RK_ENTRIES_INTERVALS;
    return kind == RK_ROUNDING_DECIMALS    ? RK_ENTRIES_DECIMALS
           : kind == RK_ROUNDING_FRACTIONS ? RK_ENTRIES_FRACTIONS
                                           : RK_ENTRIES_EXACT;
}

static int count_wrong_nodes(const rk_method *box)
{
    rk_line lines[RK_MAX_STAGES + 2];
    int count = rk_method_faulty_lines(lines, box);
    while (count > 0 && lines[count - 1].node < 0)
        count--;
    return count;
}

static void verify_order(rk_verification *v)
{
    rk_analysis *analysis = &v->table;
    for (int row = 0; row < rk_method_rows(&analysis->box); row++)
        rk_analysis_order(analysis, (rk_row)row);
    v->entries = classify_entries(analysis, v->reading.rounding.kind);
    v->structure = rk_analysis_structure(analysis);
    /* The rounding is judged as a whole, so an analysis that was stopped accuses no entry. */
    if (rk_watch_expired(analysis->pool->watch)) {
        v->wrong_nodes = -1;
        return;
    }
    v->wrong_nodes = count_wrong_nodes(&analysis->box);
    list_failures(v, RK_ROW_B);
    if (rk_verification_claim(v, RK_ROW_EMBEDDED) == RK_NO)
        list_failures(v, RK_ROW_EMBEDDED);
    const int orders[] = {analysis->order[RK_ROW_B].order, analysis->order[RK_ROW_EMBEDDED].order};
    rk_measures_find_errors(&v->measures, &analysis->written, orders, RK_ALL_MEASURES);
    v->diagnosis = rk_diagnose(analysis, &v->reading, v->claims);
}

static void verify_stability(rk_verification *v)
{
    rk_analysis *analysis = &v->perturbed;
    for (int k = 0; k < RK_PROPERTY_COUNT && !rk_watch_expired(analysis->pool->watch); k++) {
        rk_watch_report(analysis->pool->watch, "%s?", rk_property_name((rk_property)k));
        const bool follows =
            k == RK_PROPERTY_L_STABLE && v->verdicts[RK_PROPERTY_A_STABLE].answer == RK_ANSWER_NO;
        v->verdicts[k] = follows ? v->verdicts[RK_PROPERTY_A_STABLE]
                                 : rk_analysis_decide(analysis, (rk_property)k);
    }
    if (rk_watch_expired(analysis->pool->watch))
        return;
    v->stability = rk_stability_intended(analysis, RK_ROW_B);
    rk_measures_find_stability(&v->measures, analysis, &v->stability, RK_ALL_MEASURES);
    if (!v->stability.available)
        return;
    rk_scalar *limit = rk_scalars(analysis->pool, 1);
    v->at_infinity = rk_stability_at_infinity(limit, &v->stability) ? limit : NULL;
}

static void count_in(rk_verification *v, rk_status status)
{
    if (v->status != RK_NO && status != RK_OK)
        v->status = status;
}

static rk_status status_of(rk_answer answer)
{
    return answer == RK_ANSWER_YES ? RK_OK : answer == RK_ANSWER_NO ? RK_NO : RK_UNDECIDED;
}

void rk_verification_init(rk_verification *v, const rk_tableau *tableau,
                          const rk_verify_options *options, rk_watch *watch)
{
    const int embedded = tableau->has_embedded ? tableau->embedded_order : 0;
    *v = (rk_verification){.options = *options,
                           .table = rk_analysis_new(tableau, NULL, watch),
                           .claims = {options->order[0] ? options->order[0] : tableau->order,
                                      options->order[1] ? options->order[1] : embedded}};
    v->reading = rk_choose_reading(&v->table);
    verify_order(v);
    v->perturbed = rk_analysis_perturbed(&v->table, options->uncertainty);
    verify_stability(v);
    v->stopped = rk_watch_reason(watch) != RK_RUNNING;
    count_in(v, v->stopped ? RK_UNDECIDED : RK_OK);
    count_in(v, v->wrong_nodes > 0 ? RK_NO : RK_OK);
    count_in(v, rk_verification_claim(v, RK_ROW_B));
    count_in(v, rk_verification_claim(v, RK_ROW_EMBEDDED));
    for (int k = 0; k < RK_PROPERTY_COUNT; k++)
        if (options->required[k])
            count_in(v, status_of(v->verdicts[k].answer));
}

void rk_verification_clear(rk_verification *v)
{
    for (int k = 0; k < v->failure_count; k++) {
        rk_text_clear(&v->failures[k].tree);
        rk_text_clear(&v->failures[k].formula);
    }
    rk_repair_clear(&v->diagnosis.repair);
    rk_analysis_free(&v->table);
}
