#include "existence/check/proof.h"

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

mpfr_prec_t rk_proof_precision(const rk_proof_options *options)
{
    return rk_bits_for_digits(FLINT_MAX(options->digits, LEAST_DIGITS) + SPARE_DIGITS);
}

static void set_approximation(rk_tableau *tableau, int index, mpfi_srcptr value, int digits)
{
    RK_FMPQ(decimal);
    if (mpfr_number_p(&value->left))
        rk_fmpq_set_mpfr(decimal, &value->left);
    if (fmpq_is_zero(decimal)) {
        rk_tableau_set_rational(tableau, index, decimal);
    } else {
        const int place = (int)rk_decimal_exponent(decimal) + 1 - digits;
        rk_decimal_round(decimal, decimal, digits, MPFR_RNDN);
        rk_tableau_set_decimal(tableau, index, decimal, place);
    }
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
