/* Signs at a proved point, and so whether it meets the bounds and inequalities: by
 * enclosures (Lemma S7), and then by Theorem E1, Theorem E3 or what Lemma E5 showed to vanish. */
#include "existence/check/liouville.h"
#include "existence/check/proof.h"
#include "support/memory.h"
#include <assert.h>

void rk_proof_enclose(mpfi_ptr out, const rk_proof *proof, const rk_model *model, rk_node node)
{
    assert(model->system.variable_count == proof->value_count);
    const int variable = rk_system_variable_index(&model->system, node);
    const fmpq *constant = rk_system_constant_value(&model->system, node);
    if (variable >= 0)
        mpfi_set(out, proof->values + variable);
    else if (constant)
        rk_mpfi_set_fmpq(out, constant);
    else
        rk_system_enclose(out, &model->system, &node, 1, proof->values);
}

/* On the Krawczyk route, substituting the rationals and ties may leave a constant. */
static rk_node *substitute(rk_system *target, const rk_proof *proof, const rk_model *model)
{
    rk_node *images = rk_system_copy_variables(target, &model->system);
    RK_FMPQ(value);
    for (int v = 0; proof->route == RK_ROUTE_KRAWCZYK && v < proof->value_count; v++) {
        const int equal = proof->definition->equals[v];
        fmpq_poly_get_coeff_fmpq(value, proof->definition->elements + v, 0);
        images[v] = equal == RK_IS_RATIONAL ? rk_system_constant(target, value) : images[equal];
    }
    return images;
}

/* The sign of node - value, where the enclosures do not give it. */
static int compare_exactly(const rk_proof *proof, const rk_model *model, rk_node node,
                           const fmpq_t value)
{
    if (proof->route == RK_ROUTE_COLLOCATION) {
        rk_collocation_signs signs;
        const int sign = rk_collocation_signs_init(&signs, proof->tableau, model)
                             ? rk_collocation_compare(&signs, model, node, value)
                             : RK_SIGN_UNKNOWN;
        rk_collocation_signs_clear(&signs);
        return sign;
    }
    for (int k = 0; k < proof->definition->zero_count; k++)
        if (proof->definition->zeros[k] == node)
            return -fmpq_sgn(value);
    rk_system system;
    rk_system_init(&system);
    RK_SCOPED rk_node *images = substitute(&system, proof, model);
    rk_system_copy_nodes(&node, 1, &system, &model->system, images);
    node = rk_system_sub(&system, node, rk_system_constant(&system, value));
    const fmpq *constant = rk_system_constant_value(&system, node);
    int sign = constant ? fmpq_sgn(constant) : RK_SIGN_UNKNOWN;
    if (!constant && proof->route == RK_ROUTE_EXACT)
        sign = rk_system_exact_sign(&system, &node, 1, proof->definition->elements,
                                    &proof->tableau->field, NULL);
    rk_system_clear(&system);
    return sign;
}

static int compare(const rk_proof *proof, const rk_model *model, rk_node node,
                   mpfi_srcptr enclosure, const fmpq_t value)
{
    RK_MPFI(difference, mpfi_get_prec(enclosure));
    rk_mpfi_set_fmpq(difference, value);
    mpfi_sub(difference, enclosure, difference);
    const int sign = rk_enclosure_sign(difference);
    return sign == RK_SIGN_UNKNOWN ? compare_exactly(proof, model, node, value) : sign;
}

static mpfr_prec_t precision_of(const rk_proof *proof)
{
    return proof->value_count > 0 ? mpfi_get_prec(proof->values) : DBL_MANT_DIG;
}

int rk_proof_sign(const rk_proof *proof, const rk_model *model, rk_node node)
{
    if (proof->route == RK_ROUTE_NONE)
        return RK_SIGN_UNKNOWN;
    RK_MPFI(enclosure, precision_of(proof));
    RK_FMPQ(zero);
    rk_proof_enclose(enclosure, proof, model, node);
    return compare(proof, model, node, enclosure, zero);
}

static rk_fit add_to_fit(rk_fit fit, rk_requirement requirement, int sign)
{
    if (fit == RK_FIT_OUTSIDE || sign == RK_SIGN_UNKNOWN)
        return fit == RK_FIT_OUTSIDE ? fit : RK_FIT_UNKNOWN;
    return rk_requirement_allows(requirement, sign) ? fit : RK_FIT_OUTSIDE;
}

static rk_fit decide_fit(const rk_proof *proof, const rk_model *model)
{
    const rk_system *system = &model->system;
    rk_fit fit = RK_FIT_INSIDE;
    for (int v = 0; v < system->variable_count; v++) {
        const rk_variable *variable = &system->variables[v];
        if (!variable->bounded)
            continue;
        const int above = compare(proof, model, variable->node, proof->values + v, &variable->lo);
        const int below = compare(proof, model, variable->node, proof->values + v, &variable->hi);
        fit = add_to_fit(fit, RK_IS_NON_NEGATIVE, above);
        fit = add_to_fit(fit, RK_IS_NON_NEGATIVE, below == RK_SIGN_UNKNOWN ? below : -below);
    }
    for (int k = 0; k < system->constraint_count && fit != RK_FIT_OUTSIDE; k++) {
        const rk_constraint constraint = system->constraints[k];
        if (constraint.requirement != RK_IS_ZERO)
            fit = add_to_fit(fit, constraint.requirement,
                             rk_proof_sign(proof, model, constraint.node));
    }
    return fit;
}

void rk_proof_conclude(rk_proof *proof, const rk_model *model, rk_route route)
{
    proof->route = route;
    proof->fit = decide_fit(proof, model);
    proof->tableau->order = model->order;
    proof->tableau->embedded_order = model->embedded_order;
}
