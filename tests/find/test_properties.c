#include "existence/prove.h"
#include "find/result/member.h"
#include "spec/wishes.h"
#include "support/harness.h"

/* Proves the scheme at `start`, which need not fit the inequalities, and asks for the verdict. */
static rk_status verdict(const char *flags, const double *start)
{
    wish w;
    wish_init(&w, flags);
    rk_proof proof;
    const rk_proof_options options = {.pin_distance = 1e-9, .digits = 20};
    const bool proved = rk_prove(&proof, &w.formulation.model, start, &options);
    const rk_status status = proved ? rk_properties_hold(&w.formulation, &proof) : RK_BAD_INPUT;
    rk_proof_clear(&proof);
    wish_clear(&w);
    return status;
}

static void crouzeixs_scheme_is_a_stable_and_its_conjugate_is_not(void)
{
    const char *flags = "--stages 2 --order 3 --dirk --singly-diagonal --a-stable";
    const double r = sqrt(3) / 6;
    CU_ASSERT_EQUAL(verdict(flags, (double[]){0.5 + r, 0.5 - r, 0.5 + r, -2 * r, 0.5, 0.5}), RK_OK);
    CU_ASSERT_EQUAL(verdict(flags, (double[]){0.5 - r, 0.5 + r, 0.5 - r, 2 * r, 0.5, 0.5}), RK_NO);
}

/* Both solve the model, but the trapezoidal rule has a singular A. */
static void stiff_accuracy_alone_is_not_l_stability(void)
{
    const char *flags = "--stages 2 --order 2 --stiffly-accurate --l-stable";
    CU_ASSERT_EQUAL(verdict(flags, (double[]){0, 1, 0.5, -0.5, 0.5, 0.5}), RK_OK);
    CU_ASSERT_EQUAL(verdict(flags, (double[]){0, 1, 0, 0, 0.5, 0.5}), RK_NO);
}

static void a_dead_stage_may_have_its_pole_on_the_left(void)
{
    const double start[] = {1, 0.5, 1, 1, -0.5, 1, 0};
    CU_ASSERT_EQUAL(verdict("--stages 2 --order 1 --dirk --l-stable", start), RK_OK);
}

TEST_MAIN(TEST(crouzeixs_scheme_is_a_stable_and_its_conjugate_is_not),
          TEST(stiff_accuracy_alone_is_not_l_stability),
          TEST(a_dead_stage_may_have_its_pole_on_the_left))
