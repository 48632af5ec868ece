#include "find/result/measured.h"

#include "verify/queries.h"

static rk_measures measures_at(const rk_formulation *formulation, const rk_proof *proof,
                               const rk_known *known, rk_measure_set wanted)
{
    const int orders[] = {formulation->spec->order, formulation->spec->embedded_order};
    return rk_measures_of(proof->tableau, known, orders, wanted);
}

/* The sign of value - measure, by Lemma S15. */
static int exact_sign(const rk_measure_form *form, rk_measure measure, const rk_proof *proof,
                      const rk_model *model)
{
    if (!form->terms_decide ||
        (form->divisor != RK_NO_NODE && rk_proof_sign(proof, model, form->divisor) != 1))
        return RK_SIGN_UNKNOWN;
    if (form->balance != RK_NO_NODE)
        return rk_proof_sign(proof, model, form->balance);
    int least = 1;
    for (int k = 0; k < form->count && least >= 0; k++) {
        const int sign = rk_proof_sign(proof, model, form->terms[k]);
        if (sign == RK_SIGN_UNKNOWN)
            return sign;
        least = FLINT_MIN(least, sign);
    }
    return rk_measure_about(measure)->more_is_better ? -least : least;
}

/* Enclosures cannot show that a measure is exactly at its limit. */
static rk_status decide_tie(const rk_formulation *formulation, const rk_proof *proof,
                            const rk_limit *limit)
{
    rk_model model;
    rk_measure_form form;
    rk_model_init_copy(&model, &formulation->model);
    rk_measure_form_init(&form, &model, formulation->spec, limit->measure, limit->value);
    const int sign = exact_sign(&form, limit->measure, proof, &model);
    rk_measure_form_clear(&form);
    rk_model_clear(&model);
    return sign == RK_SIGN_UNKNOWN                                         ? RK_UNDECIDED
           : rk_requirement_allows(limit->requirement, limit->sign * sign) ? RK_OK
                                                                           : RK_NO;
}

rk_status rk_measured_fit(const rk_formulation *formulation, const rk_proof *proof,
                          const rk_known *known)
{
    const rk_user *user = &formulation->user;
    const bool with_cost = formulation->cost.is_measured;
    if (!user->constrained && !with_cost)
        return RK_OK;
    const rk_measures measures = measures_at(formulation, proof, known, user->named);
    rk_interval cost;
    rk_status fit =
        with_cost ? rk_user_enclose_cost(&cost, user, proof->tableau, &measures) : RK_OK;
    for (const rk_user_text *text = user->constraints; text - user->constraints < user->count;
         text++)
        for (int k = 0; k < text->count && fit != RK_NO; k++) {
            const rk_comparison *comparison = &text->comparisons[k];
            rk_status holds = comparison->measured
                                  ? rk_user_compare(text, comparison, proof->tableau, &measures)
                                  : RK_OK;
            if (holds == RK_UNDECIDED && comparison->limit >= 0)
                holds = decide_tie(formulation, proof, &user->limits[comparison->limit]);
            fit = holds == RK_OK ? fit : holds;
        }
    return fit;
}

rk_interval rk_measured_cost(const rk_formulation *formulation, const rk_proof *proof,
                             const rk_known *known)
{
    const rk_measures measures =
        measures_at(formulation, proof, known, formulation->user.cost.named);
    rk_interval cost;
    if (rk_user_enclose_cost(&cost, &formulation->user, proof->tableau, &measures) != RK_OK)
        return rk_interval_entire();
    return formulation->spec->maximize ? rk_interval_neg(cost) : cost;
}
