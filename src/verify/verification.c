#include "verify/verification.h"

#include "analysis/order/balls.h"
#include "analysis/order/conditions.h"
#include "analysis/verdict.h"
#include "diagnose/diagnosis.h"
#include "report/summary.h"

rk_status rk_survey_claim(const rk_survey *survey, rk_row row)
{
    const rk_order order = survey->study.order[row];
    return order.order >= survey->claims[row] ? RK_OK : order.sharp ? RK_NO : RK_UNDECIDED;
}

static void add_failure(rk_survey *survey, const rk_forest *forest, rk_row row, int tree)
{
    rk_study *study = &survey->study;
    rk_failure *failure = survey->failures + survey->failure_count++;
    *failure =
        (rk_failure){.row = row,
                     .order = forest->trees[tree].order,
                     .density = forest->trees[tree].density,
                     .weight = rk_scalars_ones(&study->pool, 1),
                     .residual = rk_conditions_residual(&study->box, row, forest, tree, -1).c};
    rk_scalar_scale(failure->weight, failure->weight, 1, (long)failure->density);
    rk_scalar_add(failure->weight, failure->weight, failure->residual);
    rk_tree_write_brackets(&failure->tree, forest, tree);
    rk_text weight = {0};
    rk_tree_write_weight(&weight, forest, tree);
    rk_text_printf(&failure->formula, "%s%s", row == RK_ROW_B ? "b" : "b_embedded",
                   weight.data + 1);
    rk_text_clear(&weight);
}

static void list_failures(rk_survey *survey, rk_row row)
{
    rk_study *study = &survey->study;
    const int order = study->order[row].order + 1, most = survey->failure_count + RK_SHOWN_FAILURES;
    if (!study->order[row].sharp || !rk_order_in_reach(order, study->box.stages))
        return;
    rk_balls *balls = rk_balls_new(&study->box, study->pool.precision);
    const rk_forest *forest = rk_balls_forest(balls, order);
    for (int tree = forest->first[order]; tree < forest->count && survey->failure_count < most;
         tree++)
        if (rk_residual_fails(rk_balls_residual(balls, row, tree)))
            add_failure(survey, forest, row, tree);
    rk_balls_free(balls);
}

static rk_entries_kind classify_entries(const rk_study *study)
{
    if (!study->by_polynomial && !rk_method_is_exact(&study->written))
        return RK_ENTRIES_INTERVALS;
    return study->rounding.kind == RK_ROUNDING_DECIMALS    ? RK_ENTRIES_DECIMALS
           : study->rounding.kind == RK_ROUNDING_FRACTIONS ? RK_ENTRIES_FRACTIONS
                                                           : RK_ENTRIES_EXACT;
}

static void survey_order(rk_survey *survey)
{
    rk_study *study = &survey->study;
    for (int row = 0; row < rk_method_rows(&study->box); row++)
        rk_order_write(survey->order_text + row, study, (rk_row)row);
    survey->entries = classify_entries(study);
    survey->structure = rk_study_structure(study);
    /* The rounding is judged as a whole, so a study that was stopped accuses no entry. */
    if (rk_watch_expired(study->pool.watch)) {
        survey->wrong_nodes = -1;
        survey->findings = json_array();
        return;
    }
    survey->wrong_nodes = rk_count_wrong_nodes(&study->box);
    list_failures(survey, RK_ROW_B);
    if (rk_survey_claim(survey, RK_ROW_EMBEDDED) == RK_NO)
        list_failures(survey, RK_ROW_EMBEDDED);
    survey->has_norms = rk_study_norms(&survey->norms, study, RK_ROW_B, study->order[0].order);
    survey->findings = rk_diagnose(study, survey->claims);
}

static void survey_stability(rk_survey *survey)
{
    rk_study *study = &survey->study;
    survey->real_interval = survey->imaginary_interval = survey->ssp = (rk_interval){0, HUGE_VAL};
    for (int k = 0; k < RK_PROPERTY_COUNT && !rk_watch_expired(study->pool.watch); k++) {
        rk_watch_report(study->pool.watch, "%s?", rk_property_name((rk_property)k));
        const bool follows = k == RK_PROPERTY_L_STABLE &&
                             survey->verdicts[RK_PROPERTY_A_STABLE].answer == RK_ANSWER_NO;
        survey->verdicts[k] = follows ? survey->verdicts[RK_PROPERTY_A_STABLE]
                                      : rk_study_decide(study, (rk_property)k);
    }
    if (rk_watch_expired(study->pool.watch))
        return;
    survey->ssp = rk_ssp_coefficient(&study->box);
    survey->stability = rk_stability_intended(study);
    if (!survey->stability.available)
        return;
    rk_scalar *limit = rk_scalars(&study->pool, 1);
    survey->at_infinity = rk_stability_at_infinity(limit, &survey->stability) ? limit : NULL;
    survey->real_interval = rk_stability_real_interval(&survey->stability);
    survey->imaginary_interval = rk_stability_imaginary_interval(&survey->stability);
}

static void count_in(rk_survey *survey, rk_status status)
{
    if (survey->status != RK_NO && status != RK_OK)
        survey->status = status;
}

static void require_property(rk_survey *survey, rk_property property)
{
    const rk_verdict *verdict = survey->verdicts + property;
    if (verdict->answer == RK_ANSWER_YES)
        return;
    const bool fails = verdict->answer == RK_ANSWER_NO;
    rk_text message = {0};
    rk_text_printf(&message, "The scheme is not %s%s", fails ? "" : "proved ",
                   rk_property_name(property));
    rk_text_printf(&message, verdict->reason[0] ? " (%s)." : "%s.", verdict->reason);
    rk_finding_add(survey->findings, "property", &message);
    count_in(survey, fails ? RK_NO : RK_UNDECIDED);
}

void rk_survey_init(rk_survey *survey, const rk_tableau *tableau, const rk_verify_options *options,
                    rk_watch *watch)
{
    const int embedded = tableau->has_embedded ? tableau->embedded_order : 0;
    *survey = (rk_survey){.claims = {options->order[0] ? options->order[0] : tableau->order,
                                     options->order[1] ? options->order[1] : embedded}};
    rk_study_init(&survey->study, tableau, NULL, watch);
    survey_order(survey);
    rk_study_blur(&survey->study, options->uncertainty);
    survey_stability(survey);
    survey->stopped = rk_watch_reason(watch) != RK_RUNNING;
    count_in(survey, survey->stopped ? RK_UNDECIDED : RK_OK);
    count_in(survey, survey->wrong_nodes > 0 ? RK_NO : RK_OK);
    count_in(survey, rk_survey_claim(survey, RK_ROW_B));
    count_in(survey, rk_survey_claim(survey, RK_ROW_EMBEDDED));
    for (int k = 0; k < RK_PROPERTY_COUNT; k++)
        if (options->required[k])
            require_property(survey, (rk_property)k);
}

void rk_survey_clear(rk_survey *survey)
{
    for (int k = 0; k < survey->failure_count; k++) {
        rk_text_clear(&survey->failures[k].tree);
        rk_text_clear(&survey->failures[k].formula);
    }
    rk_text_clear(survey->order_text);
    rk_text_clear(survey->order_text + 1);
    json_decref(survey->findings);
    rk_study_clear(&survey->study);
}
