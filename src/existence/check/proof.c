/* A proved point: its tableau, the exact route to it, and signs there. */
#include "existence/check/routes.h"

#include "interval/decimal.h"
#include "support/memory.h"

enum { LEAST_DIGITS = 20, SPARE_DIGITS = 5, MAX_LEADING_ZEROS = 5, MARGIN = 40 };

rk_definition *rk_definition_new(int count)
{
    rk_definition *definition = RK_NEW(rk_definition, 1);
    definition->elements = rk_poly_vector_new(count);
    definition->equals = RK_NEW(int, count);
    return definition;
}

void rk_definition_free(rk_definition *definition, int count)
{
    if (!definition)
        return;
    rk_poly_vector_free(definition->elements, count);
    free(definition->equals);
    free(definition->zeros);
    free(definition);
}

void rk_proof_clear(rk_proof *proof)
{
    rk_tableau_free(proof->tableau);
    if (proof->values)
        rk_mpfi_vector_free(proof->values, proof->value_count);
    rk_definition_free(proof->definition, proof->value_count);
    *proof = (rk_proof){0};
}

rk_node rk_model_entry(const rk_model *model, int index)
{
    const int s = model->stages;
    if (index < rk_index_b(s, 0))
        return model->a[index];
    if (index < rk_index_c(s, 0))
        return model->b[index % s];
    if (index < rk_index_embedded(s, 0))
        return model->c[index % s];
    return model->b_embedded ? model->b_embedded[index % s] : RK_NO_NODE;
}

/* Equal terms share a node, so requiring the order again names the same nodes. */
bool *rk_model_order_conditions(const rk_model *model)
{
    bool *marks = RK_NEW(bool, model->system.term_count);
    rk_model again;
    rk_model_init_copy(&again, model);
    again.system.constraint_count = 0;
    rk_model_require_order(&again, model->order, model->embedded_order);
    for (int k = 0; k < again.system.constraint_count; k++)
        if (again.system.constraints[k].node < model->system.term_count)
            marks[again.system.constraints[k].node] = true;
    rk_model_clear(&again);
    return marks;
}

mpfr_prec_t rk_proof_precision(const rk_proof_options *options)
{
    return rk_bits_for_digits(FLINT_MAX(options->digits, LEAST_DIGITS) + SPARE_DIGITS);
}

static void set_approximation(rk_tableau *tableau, int index, mpfi_srcptr value, int digits)
{
    fmpq_t decimal;
    fmpq_init(decimal);
    if (mpfr_number_p(&value->left))
        rk_fmpq_set_mpfr(decimal, &value->left);
    if (fmpq_is_zero(decimal)) {
        rk_tableau_set_rational(tableau, index, decimal);
    } else {
        const int place = (int)rk_decimal_exponent(decimal) + 1 - digits;
        rk_decimal_round(decimal, decimal, digits, MPFR_RNDN);
        rk_tableau_set_decimal(tableau, index, decimal, place);
    }
    fmpq_clear(decimal);
}

/* The decimal place that gives the smallest value, too, its digits. */
static long finest_place(const rk_proof *proof, int digits)
{
    double smallest = 1;
    for (int v = 0; v < proof->value_count; v++)
        if (!mpfi_has_zero(proof->values + v))
            smallest = fmin(smallest, fabs(mpfi_get_d(proof->values + v)));
    return -digits - SPARE_DIGITS + (long)fmax(floor(log10(smallest)) + 1, -MAX_LEADING_ZEROS);
}

/* Intervals of one width, with the point near their middles: a scheme is then found inside them
 * again even from fewer equations, such as the order conditions alone. */
static void set_margins(rk_tableau *tableau, int index, mpfi_srcptr value, long place)
{
    fmpq_t ends[2], unit;
    fmpq_init(ends[0]);
    fmpq_init(ends[1]);
    fmpq_init(unit);
    rk_fmpq_set_power_of_ten(unit, place);
    rk_mpfi_get_range(ends[0], ends[1], value);
    for (int upper = 0; upper < 2; upper++) {
        fmpq *end = ends[upper];
        fmpq_div(end, end, unit);
        (upper ? fmpz_cdiv_q : fmpz_fdiv_q)(fmpq_numref(end), fmpq_numref(end), fmpq_denref(end));
        fmpz_one(fmpq_denref(end));
        fmpq_add_si(end, end, upper ? MARGIN : -MARGIN);
        fmpq_mul(end, end, unit);
    }
    rk_tableau_set_interval(tableau, index, ends[0], ends[1]);
    fmpq_clear(ends[0]);
    fmpq_clear(ends[1]);
    fmpq_clear(unit);
}

void rk_proof_tabulate(rk_proof *proof, const rk_model *model, const rk_field *field, int digits)
{
    const rk_definition *definition = proof->definition;
    rk_tableau *tableau = proof->tableau = rk_tableau_new(model->stages);
    digits = FLINT_MAX(digits, LEAST_DIGITS);
    const long place = definition && !field ? finest_place(proof, digits) : 0;
    if (field)
        rk_tableau_set_field(tableau, field);
    for (int index = 0; index < rk_entry_count(model->stages); index++) {
        const rk_node node = rk_model_entry(model, index);
        if (node == RK_NO_NODE)
            continue;
        const int v = rk_system_variable_index(&model->system, node);
        if (v < 0)
            rk_tableau_set_rational(tableau, index, rk_system_constant_value(&model->system, node));
        else if (!definition)
            set_approximation(tableau, index, proof->values + v, digits);
        else if (field || definition->equals[v] == RK_IS_RATIONAL)
            rk_tableau_set_exact(tableau, index, definition->elements + v);
        else
            set_margins(tableau, index, proof->values + v, place);
    }
}

bool rk_route_exact(rk_proof *proof, const rk_model *model, const rk_field *field,
                    const fmpq_poly_struct *elements, const rk_proof_options *options)
{
    const rk_system *system = &model->system;
    rk_constraint *equations = RK_NEW(rk_constraint, system->constraint_count);
    int *signs = RK_NEW(int, system->constraint_count), count = 0;
    for (int k = 0; k < system->constraint_count; k++)
        if (system->constraints[k].requirement == RK_IS_ZERO)
            equations[count++] = system->constraints[k];
    const bool holds =
        rk_graph_exact_signs(signs, system, equations, count, elements, field, options->watch);
    free(equations);
    free(signs);
    if (!holds)
        return false;
    proof->route = RK_ROUTE_EXACT;
    proof->definition = rk_definition_new(proof->value_count);
    for (int v = 0; v < proof->value_count; v++)
        fmpq_poly_set(proof->definition->elements + v, elements + v);
    proof->values = rk_mpfi_vector_new(proof->value_count, rk_proof_precision(options));
    rk_field_enclose_vector(proof->values, elements, proof->value_count, field);
    rk_proof_tabulate(proof, model, field, options->digits);
    return true;
}

void rk_proof_enclose(mpfi_ptr out, const rk_proof *proof, const rk_model *model, rk_node node)
{
    const int variable = rk_system_variable_index(&model->system, node);
    const fmpq *constant = rk_system_constant_value(&model->system, node);
    if (variable >= 0)
        mpfi_set(out, proof->values + variable);
    else if (constant)
        rk_mpfi_set_fmpq(out, constant);
    else
        rk_graph_enclose_some(out, &model->system, &node, 1, proof->values);
}

/* On the Krawczyk route, substituting the rationals and ties may leave a constant. */
static rk_node *substitute(rk_system *target, const rk_proof *proof, const rk_model *model)
{
    rk_node *images = rk_graph_copy_variables(target, &model->system);
    fmpq_t value;
    fmpq_init(value);
    for (int v = 0; proof->route == RK_ROUTE_KRAWCZYK && v < proof->value_count; v++) {
        const int equal = proof->definition->equals[v];
        fmpq_poly_get_coeff_fmpq(value, proof->definition->elements + v, 0);
        images[v] = equal == RK_IS_RATIONAL ? rk_system_constant(target, value) : images[equal];
    }
    fmpq_clear(value);
    return images;
}

/* The sign of node - value, where the enclosures do not give it. */
static int compare_exactly(const rk_proof *proof, const rk_model *model, rk_node node,
                           const fmpq_t value)
{
    if (proof->route == RK_ROUTE_COLLOCATION)
        return rk_collocation_compare(proof->tableau, model, node, value);
    for (int k = 0; k < proof->definition->zero_count; k++)
        if (proof->definition->zeros[k] == node)
            return -fmpq_sgn(value);
    rk_system system;
    rk_system_init(&system);
    rk_node *images = substitute(&system, proof, model);
    rk_graph_copy(&node, 1, &system, &model->system, images);
    const rk_constraint difference = {
        rk_system_sub(&system, node, rk_system_constant(&system, value)), RK_IS_NONZERO};
    const fmpq *constant = rk_system_constant_value(&system, difference.node);
    int sign = constant ? fmpq_sgn(constant) : RK_SIGN_UNKNOWN;
    if (!constant && proof->route == RK_ROUTE_EXACT)
        rk_graph_exact_signs(&sign, &system, &difference, 1, proof->definition->elements,
                             &proof->tableau->field, NULL);
    free(images);
    rk_system_clear(&system);
    return sign;
}

static int compare(const rk_proof *proof, const rk_model *model, rk_node node,
                   mpfi_srcptr enclosure, const fmpq_t value)
{
    mpfi_t difference;
    mpfi_init2(difference, mpfi_get_prec(enclosure));
    rk_mpfi_set_fmpq(difference, value);
    mpfi_sub(difference, enclosure, difference);
    const int sign = rk_enclosure_sign(difference);
    mpfi_clear(difference);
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
    mpfi_t enclosure;
    fmpq_t zero;
    mpfi_init2(enclosure, precision_of(proof));
    fmpq_init(zero);
    rk_proof_enclose(enclosure, proof, model, node);
    const int sign = compare(proof, model, node, enclosure, zero);
    fmpq_clear(zero);
    mpfi_clear(enclosure);
    return sign;
}

static rk_fit add_to_fit(rk_fit fit, rk_requirement requirement, int sign)
{
    if (fit == RK_FIT_OUTSIDE || sign == RK_SIGN_UNKNOWN)
        return fit == RK_FIT_OUTSIDE ? fit : RK_FIT_UNKNOWN;
    return rk_requirement_allows(requirement, sign) ? fit : RK_FIT_OUTSIDE;
}

rk_fit rk_proof_decide_fit(const rk_proof *proof, const rk_model *model)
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
