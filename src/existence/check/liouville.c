#include "existence/check/liouville.h"

#include "analysis/node_polynomial.h"
#include "support/memory.h"
#include "system/evaluate.h"
#include <assert.h>
#include <stdint.h>

enum { FIRST_BITS = 128 };
static const double MAX_SEPARATION_BITS = 0x1p20, MAX_SEPARATION_WORK = 0x1p30;

/* Bits of an integer whose product with any entry is an algebraic integer. With P the node
 * polynomial and L its leading coefficient, an entry is the integral of P(x) / (x - c_j), whose
 * coefficients are algebraic integers, from 0 to c_i or 1, times u(c_j), where u P' = 1 mod P.
 * Each L c_i is an algebraic integer, so s! L^(2s-1) times the denominator of u serves. */
static double entry_denominator_bits(const fmpz_poly_t nodes)
{
    const int s = (int)fmpz_poly_degree(nodes);
    RK_FMPQ_POLY(polynomial);
    RK_FMPQ_POLY(slope);
    RK_FMPQ_POLY(divisor);
    RK_FMPQ_POLY(inverse);
    RK_FMPQ_POLY(cofactor);
    fmpq_poly_set_fmpz_poly(polynomial, nodes);
    fmpq_poly_derivative(slope, polynomial);
    fmpq_poly_xgcd(divisor, inverse, cofactor, slope, polynomial);
    double bits = (double)fmpz_bits(fmpq_poly_denref(inverse)) +
                  (2 * s - 1) * (double)fmpz_bits(fmpz_poly_lead(nodes));
    for (int k = 2; k <= s; k++)
        bits += (double)FLINT_BIT_COUNT((ulong)k);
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
 * power of the entries' times an integer of `denominator` bits. All are whole numbers, and exact
 * wherever the result is small enough to be used. */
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

/* Theorem E3: where D x is an algebraic integer with at most n conjugates, each at most D M with
 * M >= 1, its norm is an integer, so either x = 0 or |x| >= (D M)^-n. Returns the bits of that. */
static double separation_bits(const rk_tableau *tableau, const rk_system *system, rk_node node,
                              mpfi_srcptr entries)
{
    long entry_bits = 0;
    for (int index = 0; index < rk_index_embedded(tableau->stages, 0); index++)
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

static void sharpen(rk_collocation_signs *signs, long bits)
{
    const int count = rk_entry_count(signs->tableau->stages);
    if (bits <= signs->bits)
        return;
    if (signs->entries)
        rk_mpfi_vector_free(signs->entries, count);
    signs->bits = bits;
    signs->entries = rk_mpfi_vector_new(count, bits);
    rk_tableau_enclose(signs->entries, signs->tableau);
}

bool rk_collocation_signs_init(rk_collocation_signs *signs, const rk_tableau *tableau,
                               const rk_model *model)
{
    assert(rk_tableau_is_collocation(tableau) && tableau->stages == model->stages);
    int unplaced = model->system.variable_count;
    *signs = (rk_collocation_signs){.tableau = tableau, .images = RK_NEW(rk_node, unplaced)};
    rk_system_init(&signs->system);
    sharpen(signs, FIRST_BITS);
    for (int v = 0; v < unplaced; v++)
        signs->images[v] = RK_NO_NODE;
    for (int index = 0; index < rk_index_embedded(model->stages, 0); index++) {
        const rk_node entry = rk_system_variable(&signs->system, "", NULL, NULL);
        const int v = rk_system_variable_index(&model->system, rk_model_entry(model, index));
        if (v >= 0 && signs->images[v] == RK_NO_NODE) {
            signs->images[v] = entry;
            unplaced--;
        }
    }
    return unplaced == 0;
}

void rk_collocation_signs_clear(rk_collocation_signs *signs)
{
    rk_mpfi_vector_free(signs->entries, rk_entry_count(signs->tableau->stages));
    rk_system_clear(&signs->system);
    free(signs->images);
}

static int sign_by_enclosure(rk_collocation_signs *signs, rk_node node, long bits,
                             double separation)
{
    RK_MPFI(value, bits);
    rk_system_enclose(value, &signs->system, &node, 1, signs->entries);
    int sign = rk_enclosure_sign(value);
    if (sign == RK_SIGN_UNKNOWN && is_below(value, separation))
        sign = 0;
    return sign;
}

int rk_collocation_sign(rk_collocation_signs *signs, rk_node node)
{
    const int sign = sign_by_enclosure(signs, node, FIRST_BITS, HUGE_VAL);
    if (sign != RK_SIGN_UNKNOWN)
        return sign;
    const double separation = separation_bits(signs->tableau, &signs->system, node, signs->entries);
    if (!(separation < MAX_SEPARATION_BITS) || separation * node > MAX_SEPARATION_WORK)
        return RK_SIGN_UNKNOWN;
    const long bits = (long)(1.125 * separation) + FIRST_BITS;
    if (bits > signs->bits)
        sharpen(signs, bits + bits / 4);
    return sign_by_enclosure(signs, node, bits, separation);
}

int rk_collocation_compare(rk_collocation_signs *signs, const rk_model *model, rk_node node,
                           const fmpq_t value)
{
    rk_system *system = &signs->system;
    rk_system_copy_nodes(&node, 1, system, &model->system, signs->images);
    return rk_collocation_sign(signs,
                               rk_system_sub(system, node, rk_system_constant(system, value)));
}
