#include "find/result/member.h"

#include "existence/prove.h"
#include "find/result/measured.h"
#include "verify/queries.h"
#include <string.h>

/* Lemma S3: where Q has its full degree, the terms of P from there on decide R(inf). */
static void find_limit(bool *bounded, bool *vanishes, const rk_formulation *formulation,
                       const rk_proof *proof, rk_row row)
{
    rk_model model;
    rk_stability_model r;
    rk_model_init_copy(&model, &formulation->model);
    rk_stability_build(&r, &model, formulation->spec, row);
    *bounded = abs(rk_proof_sign(proof, &model, r.denominator[r.degree])) == 1;
    for (int k = r.degree + 1; k <= model.stages && *bounded; k++)
        *bounded = rk_proof_sign(proof, &model, r.numerator[k]) == 0;
    *vanishes = *bounded && rk_proof_sign(proof, &model, r.numerator[r.degree]) == 0;
    rk_model_clear(&model);
}

void rk_properties_known(rk_known *known, const rk_formulation *formulation, const rk_proof *proof)
{
    const rk_spec *spec = formulation->spec;
    *known = (rk_known){.order = spec->order,
                        .embedded_order = spec->embedded_order,
                        .stage_order = spec->stage_order,
                        .singly_diagonal = spec->singly_diagonal,
                        .stiffly_accurate = rk_is_stiffly_accurate(spec),
                        .symplectic = spec->symplectic,
                        .symmetric = spec->symmetric,
                        .kernel = spec->algebraically_stable ? spec->order / 2 : 0};
    if (proof->route != RK_ROUTE_KRAWCZYK || spec->is_explicit) /* else the entries say it all */
        return;
    find_limit(&known->bounded, &known->vanishes_at_infinity, formulation, proof, RK_ROW_B);
    if (spec->embedded_order > 0)
        find_limit(&known->embedded_bounded, &known->embedded_vanishes, formulation, proof,
                   RK_ROW_EMBEDDED);
}

rk_status rk_properties_hold(const rk_formulation *formulation, const rk_proof *proof)
{
    const rk_spec *spec = formulation->spec;
    if (!rk_needs_a_stability(spec) && !formulation->user.named)
        return RK_OK;
    rk_known known;
    rk_properties_known(&known, formulation, proof);
    const rk_status measured = rk_measured_fit(formulation, proof, &known);
    if (measured == RK_NO || !rk_needs_a_stability(spec))
        return measured;
    const rk_property property = spec->l_stable ? RK_PROPERTY_L_STABLE : RK_PROPERTY_A_STABLE;
    const rk_answer answer = rk_property_decide(proof->tableau, property, &known).answer;
    return answer == RK_ANSWER_YES ? measured : answer == RK_ANSWER_NO ? RK_NO : RK_UNDECIDED;
}

rk_status rk_scheme_fits(const rk_formulation *formulation, const rk_proof *proof)
{
    if (proof->route == RK_ROUTE_NONE)
        return RK_UNDECIDED;
    const rk_status has =
        proof->fit == RK_FIT_OUTSIDE ? RK_NO : rk_properties_hold(formulation, proof);
    return has == RK_OK && proof->fit != RK_FIT_INSIDE ? RK_UNDECIDED : has;
}

/* Whether every solution of the one plainly solves the other. */
static bool narrows(const rk_system *narrow, const rk_system *wide)
{
    if (narrow->variable_count != wide->variable_count || narrow->term_count < wide->term_count ||
        narrow->constraint_count < wide->constraint_count ||
        memcmp(narrow->terms, wide->terms, (size_t)wide->term_count * sizeof(rk_term)) != 0 ||
        memcmp(narrow->constraints, wide->constraints,
               (size_t)wide->constraint_count * sizeof(rk_constraint)) != 0)
        return false;
    bool inside = true;
    for (int k = 0; k < wide->constant_count; k++)
        inside &= fmpq_equal(&narrow->constants[k], &wide->constants[k]) != 0;
    for (int v = 0; v < wide->variable_count; v++) {
        const rk_variable *x = &narrow->variables[v], *y = &wide->variables[v];
        inside &= !y->bounded ||
                  (x->bounded && fmpq_cmp(&y->lo, &x->lo) <= 0 && fmpq_cmp(&x->hi, &y->hi) <= 0);
    }
    return inside;
}

static bool has_the_same_entries(const rk_model *x, const rk_model *y)
{
    bool same =
        x->stages == y->stages && x->order == y->order && x->embedded_order == y->embedded_order;
    for (int index = 0; same && index < rk_entry_count(x->stages); index++)
        same = rk_model_entry(x, index) == rk_model_entry(y, index);
    return same;
}

/* Another copy of the model numbers its own nodes in its own way. */
static void keep_shared_zeros(rk_definition *definition, int shared)
{
    int kept = 0;
    for (int k = 0; k < definition->zero_count; k++)
        if (definition->zeros[k] < shared)
            definition->zeros[kept++] = definition->zeros[k];
    definition->zero_count = kept;
}

bool rk_scheme_prove(rk_proof *proof, const rk_formulation *formulation, const rk_model *model,
                     const double *start, const rk_proof_options *options)
{
    if (!has_the_same_entries(model, &formulation->model) ||
        !narrows(&model->system, &formulation->model.system))
        return false;
    bool proved = rk_prove(proof, model, start, options) && proof->fit == RK_FIT_INSIDE;
    if (proved)
        keep_shared_zeros(proof->definition, formulation->model.system.term_count);
    proved = proved && rk_scheme_fits(formulation, proof) == RK_OK;
    proof->spec = formulation->origin;
    if (!proved)
        rk_proof_clear(proof);
    return proved;
}

/* A norm is of the residuals of the next order, so it vanishes where that order is proved. */
void rk_member_enclose_cost(rk_member *member, const rk_formulation *formulation)
{
    member->answers = member->proof.spec == formulation->spec ? formulation : NULL;
    mpfi_init2(member->cost, rk_bits_for_digits(formulation->spec->digits));
    rk_model model;
    rk_model_init_copy(&model, &formulation->model);
    const rk_cost cost = rk_formulation_ranking(formulation, &model);
    if (cost.is_measured) {
        rk_known known;
        rk_properties_known(&known, formulation, &member->proof);
        const rk_interval value = rk_measured_cost(formulation, &member->proof, &known);
        mpfi_interv_d(member->cost, value.lo, value.hi);
    } else if (!cost.is_norm) {
        rk_proof_enclose(member->cost, &member->proof, &model, cost.terms[0]);
    } else if (member->proof.tableau->order > model.order) {
        mpfi_set_ui(member->cost, 0);
    } else {
        const rk_node square = rk_system_dot(&model.system, cost.terms, cost.terms, cost.count);
        rk_proof_enclose(member->cost, &member->proof, &model, square);
        mpfi_abs(member->cost, member->cost);
        mpfi_sqrt(member->cost, member->cost);
    }
    free(cost.terms);
    rk_model_clear(&model);
}

void rk_member_clear(rk_member *member)
{
    rk_proof_clear(&member->proof);
    mpfi_clear(member->cost);
}
