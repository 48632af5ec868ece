/* Collocation at the roots c_j of P: with l_j = P / ((x - c_j) P'(c_j)), a_ij is the integral of
 * l_j from 0 to c_i, and b_j from 0 to 1. */
#include "support/memory.h"
#include "tableau/tableau.h"

enum { LARGEST_FIELD = 8, LARGEST_FACTOR = 4 };

/* integral[k] is the coefficient of x^(k+1) in the integral of l_j. */
static void exact_integral(fmpq_poly_struct *integral, const rk_tableau *tableau,
                           const fmpq_poly_t node)
{
    const int stages = tableau->stages;
    RK_FMPQ_POLY(slope);
    for (int k = stages - 1; k >= 0; k--) {
        fmpq_poly_set_fmpz(integral + k, tableau->node_polynomial->coeffs + k + 1);
        if (k < stages - 1) {
            rk_field_mul(slope, integral + k + 1, node, &tableau->field);
            fmpq_poly_add(integral + k, integral + k, slope);
        }
    }
    fmpq_poly_set_fmpz_poly(slope, tableau->node_polynomial);
    fmpq_poly_derivative(slope, slope);
    rk_field_compose(slope, slope, node, &tableau->field);
    rk_field_inv(slope, slope, &tableau->field);
    for (int k = 0; k < stages; k++) {
        rk_field_mul(integral + k, integral + k, slope, &tableau->field);
        fmpq_poly_scalar_div_si(integral + k, integral + k, k + 1);
    }
}

/* `limits` holds the nodes and then 1, as the entries hold the rows of A and then b. */
static void fill_exactly(rk_tableau *tableau, const fmpq_poly_struct *limits)
{
    const int stages = tableau->stages;
    RK_POLY_VECTOR(integral, stages);
    for (int j = 0; j < stages; j++) {
        fmpq_poly_set(tableau->entries[rk_index_c(stages, j)].value, limits + j);
        exact_integral(integral, tableau, limits + j);
        for (int i = 0; i <= stages; i++) {
            fmpq_poly_struct *value = tableau->entries[rk_index_a(stages, i, j)].value;
            for (int k = stages - 1; k >= 0; k--) {
                fmpq_poly_add(value, value, integral + k);
                rk_field_mul(value, value, limits + i, &tableau->field);
            }
        }
    }
}

static bool split(rk_field *field, fmpq_poly_struct *nodes, const rk_field *roots, int count)
{
    bool fits = true;
    for (int i = 0; i < count; i++)
        fits &= rk_field_degree(roots + i) <= LARGEST_FACTOR;
    RK_FMPQ_POLY(image);
    for (int i = 0; fits && i < count; i++) {
        fits = rk_field_adjoin(field, image, nodes + i, roots + i, LARGEST_FIELD);
        for (int j = 0; fits && j < i; j++)
            rk_field_compose(nodes + j, nodes + j, image, field);
    }
    return fits;
}

rk_tableau *rk_tableau_collocate(const fmpz_poly_t polynomial, rk_field *roots, int stages)
{
    if (stages != fmpz_poly_degree(polynomial)) {
        rk_real_roots_free(roots, stages);
        return NULL;
    }
    rk_tableau *tableau = rk_tableau_new(stages);
    tableau->has_nodes = true;
    fmpz_poly_primitive_part(tableau->node_polynomial, polynomial);
    tableau->node_roots = roots;
    tableau->node_rank = RK_NEW(int, stages);
    for (int i = 0; i < stages; i++)
        tableau->node_rank[i] = i;
    RK_FIELD(field);
    RK_POLY_VECTOR(limits, stages + 1);
    fmpq_poly_one(limits + stages);
    if (split(&field, limits, roots, stages)) {
        rk_field_swap(&tableau->field, &field);
        fill_exactly(tableau, limits);
    } else {
        for (int k = 0; k < rk_index_embedded(stages, 0); k++)
            tableau->entries[k].kind = RK_ENTRY_COLLOCATION;
    }
    return tableau;
}

rk_tableau *rk_tableau_new_collocation(const fmpz_poly_t node_polynomial)
{
    const slong degree = fmpz_poly_degree(node_polynomial);
    if (degree < 1 || degree > RK_MAX_COLLOCATION_STAGES)
        return NULL;
    rk_field *roots = NULL;
    const int count = rk_real_roots(&roots, node_polynomial);
    return rk_tableau_collocate(node_polynomial, roots, count);
}

static void enclose_column(mpfi_ptr entries, const rk_tableau *tableau, int j)
{
    const int stages = tableau->stages;
    mpfi_srcptr nodes = entries + rk_index_c(stages, 0);
    RK_MPFI_VECTOR(integral, stages + 2, mpfi_get_prec(entries));
    mpfi_ptr slope = integral + stages + 1;
    /* Synthetic division by x - c_j; the quotient's value at c_j is P'(c_j). */
    for (int k = stages - 1; k >= 0; k--) {
        rk_mpfi_set_fmpz(integral + k, tableau->node_polynomial->coeffs + k + 1);
        mpfi_mul(integral + stages, integral + k + 1, nodes + j);
        mpfi_add(integral + k, integral + k, integral + stages);
        mpfi_mul(slope, slope, nodes + j);
        mpfi_add(slope, slope, integral + k);
    }
    for (int k = 0; k < stages; k++)
        mpfi_div_si(integral + k, integral + k, k + 1);
    for (int i = 0; i <= stages; i++) {
        mpfi_ptr value = entries + rk_index_a(stages, i, j);
        for (int k = stages - 1; k >= 0; k--) {
            mpfi_add(value, value, integral + k);
            if (i < stages)
                mpfi_mul(value, value, nodes + i);
        }
        mpfi_div(value, value, slope);
    }
}

/* An entry may be zero by accident, so a tiny one need only be accurate beside 1. */
static bool all_accurate(mpfi_srcptr entries, int count, mpfr_prec_t bits)
{
    MPFR_DECL_INIT(width, 32);
    bool accurate = true;
    for (int k = 0; accurate && k < count; k++) {
        mpfr_sub(width, &entries[k].right, &entries[k].left, MPFR_RNDU);
        accurate = rk_mpfi_is_accurate(entries + k, bits + 8) ||
                   (mpfr_number_p(width) && mpfr_cmp_ui_2exp(width, 1, -2 * bits) < 0);
    }
    return accurate;
}

void rk_collocation_enclose(mpfi_ptr entries, const rk_tableau *tableau)
{
    const int stages = tableau->stages, count = rk_index_embedded(stages, 0);
    const mpfr_prec_t wanted = mpfi_get_prec(entries);
    const rk_field *roots = tableau->node_roots;
    bool accurate = false;
    for (mpfr_prec_t precision = wanted + 32 + 6L * stages; !accurate; precision *= 2) {
        RK_MPFI_VECTOR(work, count, precision);
        for (int i = 0; i < stages; i++)
            rk_field_enclose_generator(work + rk_index_c(stages, i), roots + tableau->node_rank[i]);
        for (int j = 0; j < stages; j++)
            enclose_column(work, tableau, j);
        accurate = all_accurate(work, count, wanted);
        for (int k = 0; accurate && k < count; k++)
            mpfi_set(entries + k, work + k);
    }
}
