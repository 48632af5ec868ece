/* The collocation route, which needs no field that holds all the entries. */
#include "existence/check/routes.h"

#include "analysis/node_polynomial.h"
#include "existence/guess/recognise.h"
#include "support/memory.h"
#include <stdint.h>

enum { MAX_SEPARATION_BITS = 1 << 20, MAX_SEPARATION_WORK = 1 << 30, FIRST_BITS = 128 };

static const double LOOKS_LIKE_COLLOCATION = 1e-10;

static int own_entry_count(int stages)
{
    return rk_index_embedded(stages, 0);
}

/* Gives `target` a variable for each entry of A, b and c, and returns the image of each of the
 * model's variables: the first entry that it stands for. NULL where one stands for none. */
static rk_node *entries_as_variables(rk_system *target, const rk_model *model)
{
    rk_node *images = RK_NEW(rk_node, model->system.variable_count);
    bool *placed = RK_NEW(bool, model->system.variable_count);
    int count = 0;
    for (int index = 0; index < own_entry_count(model->stages); index++) {
        const rk_node entry = rk_system_variable(target, "", NULL, NULL);
        const int v = rk_system_variable_index(&model->system, rk_model_entry(model, index));
        if (v >= 0 && !placed[v]) {
            placed[v] = true;
            images[v] = entry;
            count++;
        }
    }
    free(placed);
    if (count == model->system.variable_count)
        return images;
    free(images);
    return NULL;
}

/* Bits of an integer whose product with any entry is an algebraic integer. With P the node
 * polynomial and L its leading coefficient, an entry is the integral of P(x) / (x - c_j), whose
 * coefficients are algebraic integers, from 0 to c_i or 1, times u(c_j), where u P' = 1 mod P.
 * Each L c_i is an algebraic integer, so s! L^(2s-1) times the denominator of u serves. */
static double entry_denominator_bits(const fmpz_poly_t nodes)
{
    const int s = (int)fmpz_poly_degree(nodes);
    fmpq_poly_t polynomial, slope, divisor, inverse, cofactor;
    fmpq_poly_init(polynomial);
    fmpq_poly_init(slope);
    fmpq_poly_init(divisor);
    fmpq_poly_init(inverse);
    fmpq_poly_init(cofactor);
    fmpq_poly_set_fmpz_poly(polynomial, nodes);
    fmpq_poly_derivative(slope, polynomial);
    fmpq_poly_xgcd(divisor, inverse, cofactor, slope, polynomial);
    double bits = (double)fmpz_bits(fmpq_poly_denref(inverse)) +
                  (2 * s - 1) * (double)fmpz_bits(fmpz_poly_lead(nodes));
    for (int k = 2; k <= s; k++)
        bits += (double)FLINT_BIT_COUNT((ulong)k);
    fmpq_poly_clear(polynomial);
    fmpq_poly_clear(slope);
    fmpq_poly_clear(divisor);
    fmpq_poly_clear(inverse);
    fmpq_poly_clear(cofactor);
    return bits;
}

/* Bounds the degree of a polynomial in the entries of `used` stages. a[i][j] is a rational
 * function of c_i and c_j alone, so a conjugate is the same polynomial at other stages. The
 * conjugation fixes the rational nodes 0 and 1, and keeps mirrored nodes mirrored. */
static double conjugate_count(const fmpz_poly_t nodes, int used)
{
    const int s = (int)fmpz_poly_degree(nodes);
    int moving = s - fmpz_is_zero(nodes->coeffs) - rk_collocation_has_node_one(nodes);
    const int stride = rk_collocation_is_symmetric(nodes) ? 2 : 1;
    moving -= moving % stride;
    double count = 1;
    for (; used > 0 && moving > 0; used--, moving -= stride)
        count *= moving;
    return count;
}

/* Of a node: bits of a bound on all its conjugates, and what clears its denominator, which is a
 * power of the entries' times an integer of `denominator` bits. */
typedef struct {
    double magnitude, denominator, degree;
    uint64_t stages; /* a bit for each that it involves */
} measure;

static measure measure_term(const measure *known, const rk_system *system, rk_term term, int stages,
                            double entry_bits)
{
    if (term.kind == RK_TERM_CONSTANT) {
        const fmpq *value = &system->constants[term.left];
        return (measure){(double)fmpz_bits(fmpq_numref(value)),
                         (double)fmpz_bits(fmpq_denref(value)) - fmpz_is_one(fmpq_denref(value)), 0,
                         0};
    }
    if (term.kind == RK_TERM_VARIABLE) {
        const int column = term.left % stages;
        const int row = term.left < rk_index_b(stages, 0) ? term.left / stages : column;
        return (measure){entry_bits, 0, 1, UINT64_C(1) << row | UINT64_C(1) << column};
    }
    const measure x = known[term.left], y = known[term.right];
    const bool sum = term.kind == RK_TERM_ADD || term.kind == RK_TERM_SUB;
    return (measure){sum ? fmax(x.magnitude, y.magnitude) + 1 : x.magnitude + y.magnitude,
                     x.denominator + y.denominator,
                     sum ? fmax(x.degree, y.degree) : x.degree + y.degree, x.stages | y.stages};
}

/* Liouville: where D x is an algebraic integer with at most n conjugates, each at most D M with
 * M >= 1, its norm is an integer, so either x = 0 or |x| >= (D M)^-n. Returns the bits of that. */
static double separation_bits(const rk_tableau *tableau, const rk_system *system, rk_node node,
                              mpfi_srcptr entries)
{
    long entry_bits = 0;
    for (int index = 0; index < own_entry_count(tableau->stages); index++)
        for (int end = 0; end < 2; end++) {
            mpfr_srcptr bound = end ? &entries[index].right : &entries[index].left;
            if (!mpfr_number_p(bound))
                return HUGE_VAL;
            if (!mpfr_zero_p(bound))
                entry_bits = FLINT_MAX(entry_bits, mpfr_get_exp(bound));
        }
    measure *known = RK_NEW(measure, node + 1);
    for (rk_node n = 0; n <= node; n++)
        known[n] =
            measure_term(known, system, system->terms[n], tableau->stages, (double)entry_bits);
    const measure x = known[node];
    free(known);
    int used = 0;
    for (int i = 0; i < tableau->stages; i++)
        used += (int)(x.stages >> i & 1);
    return conjugate_count(tableau->node_polynomial, used) *
           (x.magnitude + x.denominator +
            x.degree * entry_denominator_bits(tableau->node_polynomial));
}

static bool is_below(mpfi_srcptr value, double bits)
{
    return bits < MAX_SEPARATION_BITS && !mpfi_nan_p(value) &&
           mpfr_cmp_si_2exp(&value->left, -1, -(long)bits) > 0 &&
           mpfr_cmp_si_2exp(&value->right, 1, -(long)bits) < 0;
}

/* The entries' enclosures, kept from one question to the next. */
typedef struct {
    const rk_tableau *tableau;
    mpfi_ptr entries;
    long bits;
} oracle;

static void sharpen(oracle *state, long bits)
{
    const int count = rk_entry_count(state->tableau->stages);
    if (bits <= state->bits)
        return;
    if (state->entries)
        rk_mpfi_vector_free(state->entries, count);
    state->bits = bits;
    state->entries = rk_mpfi_vector_new(count, bits);
    rk_tableau_enclose(state->entries, state->tableau);
}

static int sign_by_enclosure(oracle *state, const rk_system *system, rk_node node, long bits,
                             double separation)
{
    sharpen(state, bits);
    mpfi_t value;
    mpfi_init2(value, bits);
    rk_graph_enclose_some(value, system, &node, 1, state->entries);
    int sign = rk_enclosure_sign(value);
    if (sign == RK_SIGN_UNKNOWN && is_below(value, separation))
        sign = 0;
    mpfi_clear(value);
    return sign;
}

/* The system's variables are the tableau's entries. */
static int decide_sign(oracle *state, const rk_system *system, rk_node node)
{
    const int sign = sign_by_enclosure(state, system, node, FIRST_BITS, HUGE_VAL);
    if (sign != RK_SIGN_UNKNOWN)
        return sign;
    const double separation = separation_bits(state->tableau, system, node, state->entries);
    if (separation >= MAX_SEPARATION_BITS || separation * node > MAX_SEPARATION_WORK)
        return RK_SIGN_UNKNOWN;
    const long bits = (long)(1.125 * separation) + FIRST_BITS;
    if (bits > state->bits)
        sharpen(state, bits + bits / 4);
    return sign_by_enclosure(state, system, node, bits, separation);
}

int rk_collocation_compare(const rk_tableau *tableau, const rk_model *model, rk_node node,
                           const fmpq_t value)
{
    rk_system system;
    rk_system_init(&system);
    rk_node *images = entries_as_variables(&system, model);
    int sign = RK_SIGN_UNKNOWN;
    if (images) {
        oracle state = {.tableau = tableau};
        rk_graph_copy(&node, 1, &system, &model->system, images);
        sign = decide_sign(&state, &system,
                           rk_system_sub(&system, node, rk_system_constant(&system, value)));
        rk_mpfi_vector_free(state.entries, rk_entry_count(tableau->stages));
    }
    free(images);
    rk_system_clear(&system);
    return sign;
}

/* The model's zeros and shared variables, and each equation that is not an order condition. */
static bool meets_the_rest(const rk_tableau *tableau, const rk_model *model, rk_system *system,
                           const rk_node *images, rk_watch *watch)
{
    const int entries = own_entry_count(model->stages);
    rk_node *nodes = RK_NEW(rk_node, entries + model->system.constraint_count);
    bool *is_order_condition = rk_model_order_conditions(model);
    int count = 0;
    for (; count < entries; count++)
        nodes[count] = rk_model_entry(model, count);
    for (int k = 0; k < model->system.constraint_count; k++) {
        const rk_constraint constraint = model->system.constraints[k];
        if (constraint.requirement == RK_IS_ZERO && !is_order_condition[constraint.node])
            nodes[count++] = constraint.node;
    }
    rk_graph_copy(nodes, count, system, &model->system, images);
    oracle state = {.tableau = tableau};
    sharpen(&state, FIRST_BITS);
    bool holds = true;
    for (int k = 0; holds && k < count; k++) {
        const rk_node node =
            k < entries ? rk_system_sub(system, nodes[k], system->variables[k].node) : nodes[k];
        holds = rk_system_is_zero(system, node) ||
                (!rk_watch_expired(watch) && decide_sign(&state, system, node) == 0);
    }
    rk_mpfi_vector_free(state.entries, rk_entry_count(tableau->stages));
    free(is_order_condition);
    free(nodes);
    return holds;
}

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
    mpfr_ptr product = rk_mpfr_block_new(s + 1, mpfr_get_prec(nodes));
    mpfr_set_si(product, 1, MPFR_RNDN);
    for (int i = 0; i < s; i++)
        for (int k = i + 1; k > 0; k--) {
            mpfr_fms(product + k, product + k - 1, nodes + i, product + k, MPFR_RNDN);
            mpfr_neg(product + k, product + k, MPFR_RNDN);
        }
    fmpq_poly_t polynomial;
    fmpq_t coefficient;
    fmpq_poly_init(polynomial);
    fmpq_init(coefficient);
    bool found = true;
    for (int k = 0; found && k <= s; k++) {
        found = rk_recognise_rational(coefficient, product + k, accuracy - 2L * s);
        fmpq_poly_set_coeff_fmpq(polynomial, s - k, coefficient);
    }
    fmpq_poly_get_numerator(result, polynomial);
    fmpq_clear(coefficient);
    fmpq_poly_clear(polynomial);
    free(product);
    return found;
}

/* The stages are in the order of the approximate nodes. NULL unless Butcher's theorem on B, C and D
 * gives the scheme that order. */
static rk_tableau *guess_scheme(mpfr_srcptr nodes, int s, long accuracy, int order)
{
    int rank[RK_MAX_COLLOCATION_STAGES] = {0};
    for (int i = 0; i < s; i++)
        for (int j = 0; j < i; j++) {
            if (rk_recognise_equal(nodes + i, nodes + j, 1, accuracy))
                return NULL;
            rank[mpfr_less_p(nodes + j, nodes + i) ? i : j]++;
        }
    fmpz_poly_t polynomial;
    fmpz_poly_init(polynomial);
    rk_tableau *tableau = NULL;
    if (guess_node_polynomial(polynomial, nodes, s, accuracy) &&
        rk_collocation_order(polynomial) >= order)
        tableau = rk_tableau_new_collocation(polynomial);
    if (tableau)
        rk_tableau_permute(tableau, rank);
    fmpz_poly_clear(polynomial);
    return tableau;
}

static void record(rk_proof *proof, rk_tableau *tableau, const rk_system *system,
                   const rk_node *images, mpfr_prec_t precision)
{
    mpfi_ptr entries = rk_mpfi_vector_new(rk_entry_count(tableau->stages), precision);
    rk_tableau_enclose(entries, tableau);
    proof->route = RK_ROUTE_COLLOCATION;
    proof->tableau = tableau;
    proof->definition = rk_definition_new(proof->value_count);
    proof->values = rk_mpfi_vector_new(proof->value_count, precision);
    for (int v = 0; v < proof->value_count; v++)
        mpfi_set(proof->values + v, entries + rk_system_variable_index(system, images[v]));
    rk_mpfi_vector_free(entries, rk_entry_count(tableau->stages));
}

bool rk_route_collocation(rk_proof *proof, const rk_model *model, mpfr_srcptr point, long accuracy,
                          const rk_proof_options *options)
{
    const int s = model->stages;
    if (model->b_embedded || s > RK_MAX_COLLOCATION_STAGES)
        return false;
    mpfr_ptr entries = rk_mpfr_block_new(own_entry_count(s), accuracy + 32);
    for (int index = 0; index < own_entry_count(s); index++)
        entry_value(entries + index, model, rk_model_entry(model, index), point);
    rk_system system;
    rk_system_init(&system);
    rk_node *images = entries_as_variables(&system, model);
    rk_tableau *tableau = NULL;
    if (images && looks_like_collocation(entries, s))
        tableau = guess_scheme(entries + rk_index_c(s, 0), s, accuracy, model->order);
    const bool proved = tableau && meets_the_rest(tableau, model, &system, images, options->watch);
    if (proved)
        record(proof, tableau, &system, images, rk_proof_precision(options));
    else
        rk_tableau_free(tableau);
    free(images);
    free(entries);
    rk_system_clear(&system);
    return proved;
}
