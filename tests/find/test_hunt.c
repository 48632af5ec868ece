/* The local search, for a fixed number of starts, so that no result depends on the clock. */
#include "find/design/hunt.h"
#include "find/members.h"
#include "spec/wishes.h"
#include "support/harness.h"

/* The proved cost, after runs of that many starts each. */
static double cost_after(const char *flags, long starts, int runs)
{
    wish w;
    wish_init(&w, flags);
    rk_hunt *hunt = rk_hunt_new(&w.formulation, RK_AIM_BEST);
    for (int k = 1; k <= runs; k++)
        rk_hunt_run(hunt, (rk_hunt_tally){.starts = k * starts}, NULL);
    rk_member member;
    double cost = HUGE_VAL;
    if (CHECK(rk_hunt_prove(hunt, NULL) && rk_hunt_take(&member, hunt), "%s: no member", flags)) {
        check_member(&member, w.spec, flags);
        cost = mpfi_get_d(member.cost);
        rk_member_clear(&member);
    }
    rk_hunt_free(hunt);
    wish_clear(&w);
    return cost;
}

static void check_below(const char *flags, long starts, double record)
{
    const double cost = cost_after(flags, starts, 1);
    CHECK(cost < record, "%s: %.6g", flags, cost);
}

static void published_records_are_beaten(void)
{
    check_below("--stages 6 --order 5 --explicit --embedded-order 4 --bound 2.6 --minimize error "
                "--require real_interval >= 3.7 and estimator_b <= 2.14 and estimator_c <= 1.4",
                400, 9.48e-4);
    check_below("--stages 5 --order 4 --sdirk --stiffly-accurate --l-stable --bound 7.9 --minimize "
                "error --require a[5][5] <= 0.25",
                200, 2.5e-3);
}

static void a_minimum_with_entries_on_the_box_is_reached(void)
{
    check_below("--stages 5 --order 4 --explicit --minimize error", 1000, 9.45e-6);
}

/* The minimum is proved by a complete search. */
static void the_proof_keeps_the_gain(void)
{
    check_below("--stages 4 --order 4 --explicit --minimize error", 100, 0.01197745053729 * 1.001);
}

static void threads_and_pauses_change_no_start(void)
{
    CU_ASSERT_EQUAL(
        cost_after("--stages 7 --order 6 --explicit --minimize error --threads 1", 120, 1),
        cost_after("--stages 7 --order 6 --explicit --minimize error --threads 3", 40, 3));
}

TEST_MAIN(TEST(published_records_are_beaten), TEST(a_minimum_with_entries_on_the_box_is_reached),
          TEST(the_proof_keeps_the_gain), TEST(threads_and_pauses_change_no_start))
