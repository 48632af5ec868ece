/* The routes are given points that look right for hundreds of digits, and are not. */
#include "existence/guess/propose.h"
#include "existence/starts.h"
#include "support/flint.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"
#include <flint/fmpz_lll.h>

static bool collocation_accepts(const char *flags, const char *name)
{
    enum { BITS = 256 };
    wish w;
    wish_init(&w, flags);
    const rk_model *model = &w.formulation.model;
    const int count = rk_entry_count(model->stages);
    rk_tableau *scheme = scheme_from_catalogue(name);
    mpfi_ptr entries = rk_mpfi_vector_new(count, 2L * BITS);
    mpfr_ptr point = rk_mpfr_block_new(model->system.variable_count, 2L * BITS);
    rk_tableau_enclose(entries, scheme);
    for (int index = 0; index < rk_index_embedded(model->stages, 0); index++)
        mpfi_mid(point + rk_system_variable_index(&model->system, rk_model_entry(model, index)),
                 entries + index);
    rk_proof proof = {.value_count = model->system.variable_count};
    const bool accepted =
        rk_route_collocation(&proof, model, point, BITS, &(rk_proof_options){.digits = 20});
    rk_proof_clear(&proof);
    free(point);
    rk_mpfi_vector_free(entries, count);
    rk_tableau_free(scheme);
    wish_clear(&w);
    return accepted;
}

static void collocation_gives_no_order_too_many(void)
{
    CHECK(collocation_accepts("--stages 3 --order 5", "radau-iia-3"), "order 5");
    CHECK(!collocation_accepts("--stages 3 --order 6", "radau-iia-3"), "order 6");
}

/* A cubic in x with integer coefficients of about 1,000 bits, whose value is about 2^-3000. */
static rk_node tiny_cubic(int *sign, rk_model *model, rk_node x, mpfi_srcptr value)
{
    enum { TERMS = 4, SCALE_BITS = 4000 };
    fmpz_mat_t lattice;
    fmpz_lll_t settings;
    fmpz_poly_t cubic;
    fmpq_t coefficient;
    mpfi_t power;
    mpz_t scaled;
    fmpz_mat_init(lattice, TERMS, TERMS + 1);
    fmpz_poly_init(cubic);
    fmpq_init(coefficient);
    mpfi_init2(power, mpfi_get_prec(value));
    mpz_init(scaled);
    mpfi_set_si(power, 1);
    mpfi_mul_2ui(power, power, SCALE_BITS);
    for (int k = 0; k < TERMS; k++) {
        mpfr_get_z(scaled, &power->left, MPFR_RNDN);
        fmpz_one(fmpz_mat_entry(lattice, k, k));
        fmpz_set_mpz(fmpz_mat_entry(lattice, k, TERMS), scaled);
        mpfi_mul(power, power, value);
    }
    fmpz_lll_context_init_default(settings);
    fmpz_lll(lattice, NULL, settings);
    rk_node node = rk_system_fraction(&model->system, 0, 1);
    for (int k = TERMS - 1; k >= 0; k--) {
        fmpz_poly_set_coeff_fmpz(cubic, k, fmpz_mat_entry(lattice, 0, k));
        fmpz_set(fmpq_numref(coefficient), fmpz_mat_entry(lattice, 0, k));
        node = rk_system_add(&model->system, rk_system_mul(&model->system, node, x),
                             rk_system_constant(&model->system, coefficient));
    }
    rk_mpfi_evaluate_fmpz_poly(power, cubic, value);
    *sign = rk_enclosure_sign(power);
    mpz_clear(scaled);
    mpfi_clear(power);
    fmpq_clear(coefficient);
    fmpz_poly_clear(cubic);
    fmpz_mat_clear(lattice);
    return node;
}

/* The first node of Radau IIA with 5 stages has degree 4, so Liouville's bound is nearly met. */
static void the_separation_bound_counts_every_conjugate(void)
{
    wish w;
    wish_init(&w, "--stages 5 --order 9 --stiffly-accurate");
    rk_model *model = &w.formulation.model;
    double *start = start_from_catalogue(model, "radau-iia-5");
    rk_proof proof;
    CHECK(prove_at(&proof, model, start, 0) && proof.route == RK_ROUTE_COLLOCATION, "no proof");
    mpfi_ptr entries = rk_mpfi_vector_new(rk_entry_count(5), 5000);
    rk_tableau_enclose(entries, proof.tableau);
    int sign = 0;
    const rk_node node = tiny_cubic(&sign, model, model->c[0], entries + rk_index_c(5, 0));
    CHECK(abs(sign) == 1 && rk_proof_sign(&proof, model, node) == sign, "the sign is %d", sign);
    rk_mpfi_vector_free(entries, rk_entry_count(5));
    rk_proof_clear(&proof);
    free(start);
    wish_clear(&w);
}

/* The last node is free, and is pinned at 4/5 and at 10^-100 more. */
static void close_krawczyk_points_are_not_one(void)
{
    wish w;
    wish_init(&w, "--stages 3 --order 3 --explicit --fix c[2]^23 + c[2] = 1/2");
    rk_model *model = &w.formulation.model;
    rk_tableau *near =
        tableau_from_text("0 |\n0.49999988 | 0.49999988\n4/5 | -0.15999992 0.95999992\n"
                          "--\n | 0.20833329 0.44444437 0.34722233\n");
    double *start = start_from_tableau(model, near);
    rk_variable *last =
        model->system.variables + rk_system_variable_index(&model->system, model->c[2]);
    rk_proof proofs[2];
    for (int k = 0; k < 2; k++) {
        rk_fmpq_set_power_of_ten(&last->hi, -100);
        fmpq_mul_si(&last->hi, &last->hi, k);
        fmpq_set_si(&last->lo, 4, 5);
        fmpq_add(&last->lo, &last->lo, &last->hi);
        fmpq_set(&last->hi, &last->lo);
        prove_at(&proofs[k], model, start, 0);
        CHECK(proofs[k].route == RK_ROUTE_KRAWCZYK, "route %d", proofs[k].route);
    }
    CHECK(rk_proof_same_scheme(&proofs[0], &proofs[1], model) != RK_ANSWER_YES, "called the same");
    rk_proof_clear(&proofs[0]);
    rk_proof_clear(&proofs[1]);
    free(start);
    rk_tableau_free(near);
    wish_clear(&w);
}

TEST_MAIN(TEST(collocation_gives_no_order_too_many),
          TEST(the_separation_bound_counts_every_conjugate),
          TEST(close_krawczyk_points_are_not_one))
