/* The report, for a program. docs/verify.md lists the keys. */
#include "report/measures.h"
#include "report/verify/parts.h"
#include "support/memory.h"
#include <inttypes.h>

static json_t *from_scalar(const rk_scalar *value)
{
    RK_MPFI(range, value->pool->precision);
    rk_scalar_enclose(range, value);
    return rk_json_from_mpfi(range, 20);
}

static json_t *from_polynomial(rk_poly f)
{
    json_t *coefficients = json_array();
    for (int k = 0; k <= f.degree; k++)
        json_array_append_new(coefficients, from_scalar(f.c + k));
    return coefficients;
}

static json_t *integer_if(bool present, int value)
{
    return present ? json_integer(value) : json_null();
}

static json_t *from_norm(const rk_verification *v, rk_measure norm)
{
    return rk_measures_have(&v->measures, norm) ? rk_json_from_measure(v->measures.values[norm])
                                                : NULL;
}

static json_t *from_failure(const rk_failure *failure)
{
    RK_SCOPED_TEXT wanted = {0};
    rk_text_printf(&wanted, "1/%" PRIu64, failure->density);
    return json_pack(
        "{s:s, s:i, s:s, s:s, s:o, s:s, s:o}", "row", failure->row == RK_ROW_B ? "b" : "b_embedded",
        "order", failure->order, "tree", failure->tree.data, "formula", failure->formula.data,
        "value", from_scalar(failure->weight), "wanted", failure->density > 1 ? wanted.data : "1",
        "residual", from_scalar(failure->residual));
}

static void put_orders(json_t *object, const rk_verification *v)
{
    const rk_analysis *analysis = &v->table;
    const bool embedded = analysis->box.has_embedded;
    rk_json_put(object, "order", json_integer(analysis->order[0].order));
    rk_json_put(object, "embedded_order", integer_if(embedded, analysis->order[1].order));
    rk_json_put(object, "stage_order", json_integer(v->structure.stage_order));
    rk_json_put(object, "exact", json_boolean(analysis->order[0].exact));
    rk_json_put(object, "embedded_exact", embedded ? json_boolean(analysis->order[1].exact) : NULL);
    rk_json_put(object, "order_is_lower_bound", json_boolean(!analysis->order[0].sharp));
    rk_json_put(object, "worst_residual", json_real(analysis->order[0].worst_residual));
    rk_json_put(object, "digits",
                analysis->order[0].worst > 0 && isfinite(analysis->order[0].worst)
                    ? json_integer((int)-log10l(analysis->order[0].worst))
                    : NULL);
    rk_json_put(object, "claimed_order", integer_if(v->claims[0] > 0, v->claims[0]));
    rk_json_put(object, "claimed_embedded_order", integer_if(v->claims[1] > 0, v->claims[1]));
    rk_json_put(object, "row_sums", v->wrong_nodes < 0 ? NULL : json_boolean(!v->wrong_nodes));
    rk_json_put(object, "error_norm", from_norm(v, RK_MEASURE_ERROR));
    rk_json_put(object, "residual_norm", from_norm(v, RK_MEASURE_RESIDUAL));
    json_t *failures = json_array();
    for (int k = 0; k < v->failure_count; k++)
        json_array_append_new(failures, from_failure(v->failures + k));
    rk_json_put(object, "failing_conditions", failures);
}

static json_t *from_structure(const rk_structure *s)
{
    return json_pack("{s:b, s:b, s:b, s:b, s:b, s:b, s:b}", "explicit", s->is_explicit, "dirk",
                     s->dirk, "explicit_first_line", s->explicit_first_line, "singly_diagonal",
                     s->singly_diagonal, "stiffly_accurate", s->stiffly_accurate, "fsal", s->fsal,
                     "reducible", s->reducible);
}

static json_t *from_witness(const rk_verdict *verdict, int stages)
{
    static const char *const KINDS[] = {NULL, "point", "infinity", "weight", "eigenvalue", "entry"};
    json_t *witness =
        json_pack("{s:s?, s:s}", "kind", KINDS[verdict->witness], "message", verdict->reason);
    if (verdict->witness != RK_WITNESS_NONE)
        rk_json_put(witness, "value", rk_json_from_measure(verdict->value));
    if (verdict->witness == RK_WITNESS_POINT)
        rk_json_put(witness, "z", json_pack("[f, f]", verdict->z_real, verdict->z_imaginary));
    if (verdict->witness == RK_WITNESS_WEIGHT)
        rk_json_put(witness, "entry",
                    json_string(rk_entry_name(stages, rk_index_b(stages, verdict->row)).text));
    if (verdict->witness == RK_WITNESS_ENTRY)
        rk_json_put(witness, "entry",
                    json_sprintf("M[%d][%d]", verdict->row + 1, verdict->column + 1));
    return witness;
}

static void put_stability(json_t *object, const rk_verification *v)
{
    static const char *const KEYS[] = {"a_stable", "l_stable", "algebraically_stable", "symplectic",
                                       "symmetric"};
    json_t *witnesses = json_object();
    for (int k = 0; k < RK_COUNT(KEYS); k++) {
        const rk_verdict *verdict = v->verdicts + k;
        rk_json_put(object, KEYS[k], json_string(rk_answer_name(verdict->answer)));
        if (verdict->reason[0])
            rk_json_put(witnesses, KEYS[k], from_witness(verdict, v->table.box.stages));
    }
    rk_json_put(object, "witnesses", witnesses);
    const rk_stability *r = &v->stability;
    rk_json_put(object, "stability_function",
                r->available ? json_pack("{s:o, s:o}", "numerator", from_polynomial(r->p),
                                         "denominator", from_polynomial(r->q))
                             : NULL);
    rk_json_put(object, "r_infinity", v->at_infinity ? from_scalar(v->at_infinity) : NULL);
    rk_json_put(object, "real_interval",
                rk_json_from_measure(rk_measures_range(&v->measures, RK_MEASURE_REAL_INTERVAL)));
    rk_json_put(
        object, "imaginary_interval",
        rk_json_from_measure(rk_measures_range(&v->measures, RK_MEASURE_IMAGINARY_INTERVAL)));
    rk_json_put(object, "ssp_coefficient",
                rk_json_from_measure(rk_measures_range(&v->measures, RK_MEASURE_SSP)));
}

json_t *rk_verification_json(const rk_verification *v, json_t *findings)
{
    static const char *const ENTRIES[] = {"exact", "decimals", "approximating-fractions",
                                          "intervals"};
    json_t *object = json_object();
    rk_json_put(object, "name", json_string(v->table.tableau->name));
    rk_json_put(object, "stages", json_integer(v->table.box.stages));
    rk_json_put(object, "entries", json_string(ENTRIES[v->entries]));
    rk_json_put(object, "structure", from_structure(&v->structure));
    put_orders(object, v);
    put_stability(object, v);
    rk_json_put(object, "measures", rk_json_from_measures(&v->measures));
    rk_json_put(object, "findings", json_incref(findings));
    rk_json_put(object, "complete", json_boolean(!v->stopped));
    return object;
}
