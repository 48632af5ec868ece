#include "find/design/first.h"
#include "find/members.h"
#include "spec/wishes.h"
#include "support/harness.h"
#include "tableau/tableau.h"

static bool find(rk_member *member, const char *flags)
{
    wish w;
    wish_init(&w, flags);
    rk_hunt_tally statistics;
    const bool proved = rk_find_first(member, &statistics, &w.formulation, NULL);
    if (CHECK(proved, "%s: nothing in %ld starts", flags, statistics.starts))
        check_member(member, w.spec, flags);
    wish_clear(&w);
    return proved;
}

static void check_found(const char *flags)
{
    rk_member member;
    if (find(&member, flags))
        rk_member_clear(&member);
}

static void explicit_schemes_of_orders_5_to_7(void)
{
    check_found("--stages 6 --order 5 --explicit");
    check_found("--stages 7 --order 6 --explicit");
    check_found("--stages 9 --order 7 --explicit");
}

static void an_fsal_pair(void)
{
    rk_member member;
    if (!find(&member, "--stages 7 --order 5 --explicit --fsal --embedded-order 4"))
        return;
    CHECK(fabs(member_entry(&member, rk_index_embedded(7, 6))) > 1e-3, "the last stage is dead");
    rk_member_clear(&member);
}

static void an_l_stable_sdirk(void)
{
    check_found("--stages 5 --order 4 --dirk --singly-diagonal --stiffly-accurate --l-stable");
}

static void an_l_stable_esdirk_pair(void)
{
    check_found("--stages 6 --order 4 --dirk --fsal --singly-diagonal --l-stable --stage-order 2 "
                "--embedded-order 3");
}

static void a_fully_implicit_scheme_of_high_order(void)
{
    check_found("--stages 4 --order 7 --stiffly-accurate");
}

static void the_users_constraints_are_kept(void)
{
    rk_member member;
    if (!find(&member, "--stages 6 --order 5 --explicit --fix c[2] = 1/7 --require b[6] >= 0.1"))
        return;
    CU_ASSERT_DOUBLE_EQUAL(member_entry(&member, rk_index_c(6, 1)), 1.0 / 7, 1e-15);
    CU_ASSERT(member_entry(&member, rk_index_b(6, 5)) >= 0.1 - 1e-15);
    rk_member_clear(&member);
}

static void threads_do_not_change_the_scheme(void)
{
    rk_member one, three;
    if (!find(&one, "--stages 6 --order 5 --explicit --threads 1 --seed 5"))
        return;
    if (find(&three, "--stages 6 --order 5 --explicit --threads 3 --seed 5")) {
        CU_ASSERT(rk_tableau_equal(one.proof.tableau, three.proof.tableau));
        rk_member_clear(&three);
    }
    rk_member_clear(&one);
}

static bool stop_soon(void *context, const char *progress)
{
    (void)progress;
    return ++*(int *)context < 100;
}

static void an_impossible_wish_ends(void)
{
    wish w;
    wish_init(&w, "--stages 2 --order 4 --dirk");
    rk_member member;
    rk_hunt_tally whole, stopped;
    CU_ASSERT_FALSE(rk_find_first(&member, &whole, &w.formulation, NULL));
    CU_ASSERT(whole.solutions == 0 && whole.residual > 1e-4);
    int calls = 0;
    rk_watch watch;
    rk_watch_init(&watch, &(rk_monitor){stop_soon, &calls}, 0);
    CU_ASSERT_FALSE(rk_find_first(&member, &stopped, &w.formulation, &watch));
    CU_ASSERT(stopped.starts < whole.starts / 10);
    wish_clear(&w);
}

TEST_MAIN(TEST(explicit_schemes_of_orders_5_to_7), TEST(an_fsal_pair), TEST(an_l_stable_sdirk),
          TEST(an_l_stable_esdirk_pair), TEST(a_fully_implicit_scheme_of_high_order),
          TEST(the_users_constraints_are_kept), TEST(threads_do_not_change_the_scheme),
          TEST(an_impossible_wish_ends))
