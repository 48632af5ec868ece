/* The exact route: every equation is evaluated in a number field (Theorem E1). */
#include "existence/check/routes.h"

#include "support/memory.h"

bool rk_check_exact(rk_proof *proof, const rk_model *model, const rk_field *field,
                    const fmpq_poly_struct *elements, const rk_proof_options *options)
{
    int count;
    rk_node *equations = rk_system_equations(&count, &model->system);
    const int sign =
        rk_system_exact_sign(&model->system, equations, count, elements, field, options->watch);
    free(equations);
    if (sign != 0)
        return false;
    proof->definition = rk_definition_new(proof->value_count);
    for (int v = 0; v < proof->value_count; v++) {
        fmpq_poly_set(proof->definition->elements + v, elements + v);
        rk_field_reduce(proof->definition->elements + v, field);
    }
    proof->values = rk_mpfi_vector_new(proof->value_count, rk_proof_precision(options));
    rk_field_enclose_vector(proof->values, proof->definition->elements, proof->value_count, field);
    rk_proof_tabulate(proof, model, field, options->digits);
    rk_proof_conclude(proof, model, RK_ROUTE_EXACT);
    return true;
}
