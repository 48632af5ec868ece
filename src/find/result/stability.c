#include "find/result/stability.h"

#include "verify/queries.h"

/* Lemma S3: L-stability puts deg P < degree among the equations, so R(inf) = 0 where Q has that
 * degree. */
static bool vanishes_at_infinity(const rk_formulation *formulation, const rk_proof *proof)
{
    const rk_stability_model *r = &formulation->stability;
    if (!formulation->spec->l_stable)
        return false;
    mpfi_t leading;
    mpfi_init2(leading, 128);
    rk_proof_enclose(leading, proof, &formulation->model, r->denominator[r->degree]);
    const bool nonzero = mpfi_bounded_p(leading) && !mpfi_has_zero(leading);
    mpfi_clear(leading);
    return nonzero;
}

void rk_properties_known(rk_known *known, const rk_formulation *formulation, const rk_proof *proof)
{
    const rk_spec *spec = formulation->spec;
    *known = (rk_known){.order = spec->order,
                        .embedded_order = spec->embedded_order,
                        .stage_order = spec->stage_order,
                        .singly_diagonal = spec->singly_diagonal,
                        .stiffly_accurate = rk_is_stiffly_accurate(spec),
                        .vanishes_at_infinity = vanishes_at_infinity(formulation, proof),
                        .symplectic = spec->symplectic,
                        .symmetric = spec->symmetric,
                        .kernel = spec->algebraically_stable ? spec->order / 2 : 0};
}

rk_status rk_properties_hold(const rk_formulation *formulation, const rk_proof *proof)
{
    const rk_spec *spec = formulation->spec;
    if (!rk_needs_a_stability(spec))
        return RK_OK;
    rk_known known;
    rk_properties_known(&known, formulation, proof);
    const rk_property property = spec->l_stable ? RK_PROPERTY_L_STABLE : RK_PROPERTY_A_STABLE;
    const rk_answer answer = rk_property_decide(proof->tableau, property, &known).answer;
    return answer == RK_ANSWER_YES ? RK_OK : answer == RK_ANSWER_NO ? RK_NO : RK_UNDECIDED;
}
