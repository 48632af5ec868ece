/* What stands between the local search and a claim that a scheme fits. */
#include "find/design/family.h"
#include "spec/wishes.h"
#include "support/harness.h"

/* The variables are c2, a21, b1 and b2. */
static bool proves_at(const char *flags, slong numerator, ulong denominator, bool drop_constraint)
{
    wish w;
    wish_init(&w, flags);
    rk_model model;
    rk_model_init_copy(&model, &w.formulation.model);
    fmpq_t node;
    fmpq_init(node);
    fmpq_set_si(node, numerator, denominator);
    rk_system_fix(&model.system, 0, node);
    model.system.constraint_count -= drop_constraint;
    const double c = fmpq_get_d(node), start[] = {c, c, 1 - 0.5 / c, 0.5 / c};
    rk_proof proof;
    const bool proved =
        rk_scheme_prove(&proof, &w.formulation, &model, start, &(rk_proof_options){.digits = 20});
    if (proved)
        rk_proof_clear(&proof);
    fmpq_clear(node);
    rk_model_clear(&model);
    wish_clear(&w);
    return proved;
}

static void a_model_that_is_not_narrower_proves_nothing(void)
{
    static const char PLAIN[] = "--stages 2 --order 2 --explicit";
    static const char LIMITED[] = "--stages 2 --order 2 --explicit --require b[1] > 0.3";
    CU_ASSERT(proves_at(PLAIN, 2, 3, false));
    CU_ASSERT_FALSE(proves_at(PLAIN, 4, 3, false));
    CU_ASSERT(proves_at(LIMITED, 3, 4, false));
    CU_ASSERT_FALSE(proves_at(LIMITED, 2, 3, false));
    CU_ASSERT_FALSE(proves_at(LIMITED, 2, 3, true));
}

static void a_member_answers_only_its_own_formulation(void)
{
    wish own, other;
    wish_init(&own, "--stages 2 --order 2 --explicit");
    wish_init(&other, "--stages 2 --order 2 --explicit --require b[1] > 0.3");
    for (int k = 0; k < 2; k++) {
        const rk_formulation *asked = k ? &other.formulation : &own.formulation;
        rk_member member;
        CU_ASSERT_FATAL(rk_scheme_prove(&member.proof, &own.formulation, &own.formulation.model,
                                        (double[]){0.5, 0.5, 0, 1},
                                        &(rk_proof_options){.digits = 20}));
        rk_member_enclose_cost(&member, asked);
        CU_ASSERT(member.answers == (k ? NULL : asked));
        rk_member_clear(&member);
    }
    wish_clear(&own);
    wish_clear(&other);
}

static bool is_confirmed(const char *flags, double node)
{
    wish w;
    wish_init(&w, flags);
    rk_explorer *explorer = rk_explorer_new(&w.formulation);
    double point[] = {node, node, 1 - 0.5 / node, 0.5 / node};
    CHECK(rk_explore_point(explorer, point) == 1, "%s looks like no family", flags);
    const bool confirmed = rk_explore_confirms_family(explorer, point);
    rk_explorer_free(explorer);
    wish_clear(&w);
    return confirmed;
}

static void only_a_true_family_is_confirmed(void)
{
    CU_ASSERT(is_confirmed("--stages 2 --order 2 --explicit", 0.6));
    CU_ASSERT(is_confirmed("--stages 2 --order 2 --explicit --fix 2*a[2][1]*b[2] = 1", 0.6));
    for (int k = -6; k <= 6; k++)
        CU_ASSERT_FALSE(is_confirmed("--stages 2 --order 2 --explicit --fix (c[2] - 1/2)^40 = 0",
                                     0.5 + k * 1e-3));
}

TEST_MAIN(TEST(a_model_that_is_not_narrower_proves_nothing),
          TEST(a_member_answers_only_its_own_formulation), TEST(only_a_true_family_is_confirmed))
