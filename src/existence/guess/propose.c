#include "existence/guess/propose.h"

#include "existence/check/routes.h"
#include "existence/guess/recognise.h"
#include "support/memory.h"

enum { MAX_KRAWCZYK_EQUATIONS = 1000 };
static const double LOOKS_LIKE_COLLOCATION = 1e-10;

static void entry_value(mpfr_ptr value, const rk_model *model, rk_node node, mpfr_srcptr point)
{
    const int v = rk_system_variable_index(&model->system, node);
    if (v >= 0)
        mpfr_set(value, point + v, MPFR_RNDN);
    else
        fmpq_get_mpfr(value, rk_system_constant_value(&model->system, node), MPFR_RNDN);
}

/* Whether B(s) and C(s) seem to hold. Row s of `entries` is b, with 1 for its node. */
static bool looks_like_collocation(mpfr_srcptr entries, int s)
{
    for (int i = 0; i <= s; i++)
        for (int k = 1; k <= s; k++) {
            const double end = i < s ? mpfr_get_d(entries + rk_index_c(s, i), MPFR_RNDN) : 1;
            double defect = pow(end, k) / k;
            for (int j = 0; j < s; j++)
                defect -= mpfr_get_d(entries + i * s + j, MPFR_RNDN) *
                          pow(mpfr_get_d(entries + rk_index_c(s, j), MPFR_RNDN), k - 1);
            if (!(fabs(defect) < LOOKS_LIKE_COLLOCATION))
                return false;
        }
    return true;
}

static bool guess_node_polynomial(fmpz_poly_t result, mpfr_srcptr nodes, int s, long accuracy)
{
    RK_SCOPED mpfr_ptr product = rk_mpfr_block_new(s + 1, mpfr_get_prec(nodes));
    mpfr_set_si(product, 1, MPFR_RNDN);
    for (int i = 0; i < s; i++)
        for (int k = i + 1; k > 0; k--) {
            mpfr_fms(product + k, product + k - 1, nodes + i, product + k, MPFR_RNDN);
            mpfr_neg(product + k, product + k, MPFR_RNDN);
        }
    RK_FMPQ_POLY(polynomial);
    RK_FMPQ(coefficient);
    bool found = true;
    for (int k = 0; found && k <= s; k++) {
        found = rk_recognise_rational(coefficient, product + k, accuracy - 2L * s);
        fmpq_poly_set_coeff_fmpq(polynomial, s - k, coefficient);
    }
    fmpq_poly_get_numerator(result, polynomial);
    return found;
}

bool rk_route_collocation(rk_proof *proof, const rk_model *model, mpfr_srcptr point, long accuracy,
                          const rk_proof_options *options)
{
    const int s = model->stages, count = rk_index_embedded(s, 0);
    if (model->b_embedded || s > RK_MAX_COLLOCATION_STAGES)
        return false;
    mpfr_ptr entries = rk_mpfr_block_new(count, accuracy + 32), nodes = entries + rk_index_c(s, 0);
    for (int index = 0; index < count; index++)
        entry_value(entries + index, model, rk_model_entry(model, index), point);
    int rank[RK_MAX_COLLOCATION_STAGES] = {0};
    for (int i = 0; i < s; i++)
        for (int j = 0; j < i; j++)
            rank[mpfr_less_p(nodes + j, nodes + i) ? i : j]++;
    RK_FMPZ_POLY(polynomial);
    const bool proved = looks_like_collocation(entries, s) &&
                        guess_node_polynomial(polynomial, nodes, s, accuracy) &&
                        rk_check_collocation(proof, model, polynomial, rank, options);
    free(entries);
    return proved;
}

static void guess_coincidences(int *equals, fmpq *rationals, const rk_polish *polish, int count)
{
    for (int v = 0; v < count; v++) {
        const rk_coordinate *coordinate = &polish->pins.point[v];
        fmpq_set(rationals + v, &coordinate->pin);
        equals[v] = RK_IS_RATIONAL;
        if (coordinate->held ||
            rk_recognise_rational(rationals + v, polish->point + v, polish->accuracy))
            continue;
        int twin = 0;
        while (twin < v &&
               !(equals[twin] == twin &&
                 rk_recognise_equal(polish->point + v, polish->point + twin, 1, polish->accuracy)))
            twin++;
        equals[v] = twin;
    }
}

bool rk_route_krawczyk(rk_proof *proof, const rk_model *model, const rk_chart *chart,
                       rk_polish *polish, const rk_proof_options *options)
{
    const int n = proof->value_count;
    if (model->system.constraint_count > MAX_KRAWCZYK_EQUATIONS ||
        !rk_polish_to(polish, rk_proof_precision(options) + RK_KRAWCZYK_SPARE_BITS))
        return false;
    int *equals = RK_NEW(int, n), count = 0;
    RK_FMPQ_VECTOR(rationals, n + 1);
    guess_coincidences(equals, rationals, polish, n);
    RK_SCOPED rk_node *relations = RK_NEW(rk_node, chart->row_count);
    for (int i = 0; i < chart->row_count; i++)
        if (chart->rows[i].kind == RK_FROM_RELATION)
            relations[count++] = chart->rows[i].node;
    const rk_krawczyk_guess guess = {polish->point,  polish->accuracy, equals, rationals,
                                     &chart->system, relations,        count};
    const bool proved = rk_check_krawczyk(proof, model, &guess, options);
    free(equals);
    return proved;
}
