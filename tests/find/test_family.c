#include "find/design/family.h"
#include "find/members.h"
#include "spec/wishes.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/tableau.h"

/* Returns whether there is a member, which is then checked. */
static bool explore(rk_family *family, const char *flags)
{
    wish w;
    wish_init(&w, flags);
    rk_explore_family(family, &w.formulation, w.spec->cost.text ? RK_AIM_OPTIMUM : RK_AIM_MEMBER,
                      NULL, NULL);
    if (family->proved)
        check_member(&family->best, w.spec, flags);
    wish_clear(&w);
    return family->proved;
}

static void check_vanishing(const char *flags, int dimension, int order, double first_node)
{
    rk_family family;
    if (!CHECK(explore(&family, flags), "%s: no member", flags))
        return;
    const rk_tableau *tableau = family.best.proof.tableau;
    const double node = member_entry(&family.best, rk_index_c(tableau->stages, 0));
    CHECK(family.dimension == dimension && tableau->order == order &&
              mpfi_is_zero(family.best.cost) && fabs(node - first_node) < 1e-14,
          "%s: dimension %d, order %d, c[1] = %g", flags, family.dimension, tableau->order, node);
    rk_member_clear(&family.best);
}

static void a_vanishing_cost_leads_to_radau_and_gauss(void)
{
    check_vanishing("--stages 3 --order 4 --stiffly-accurate", 2, 5, (4 - sqrt(6)) / 10);
    check_vanishing("--stages 2 --order 2 --stiffly-accurate --minimize residual", 2, 3, 1.0 / 3);
    check_vanishing("--stages 2 --order 1 --stiffly-accurate --l-stable", 3, 3, 1.0 / 3);
    check_vanishing("--stages 3 --order 1", 11, 6, 0.5 - sqrt(15) / 10);
    check_vanishing("--stages 2 --order 2 --symplectic", 2, 4, 0.5 - sqrt(3) / 6);
    check_vanishing("--stages 2 --order 2 --symmetric --a-stable", 2, 4, 0.5 - sqrt(3) / 6);
    check_vanishing("--stages 2 --order 2 --algebraically-stable", 3, 4, 0.5 - sqrt(3) / 6);
}

static void check_minimum(const char *flags, double minimum)
{
    rk_family family;
    if (!CHECK(explore(&family, flags), "%s: no member", flags))
        return;
    const double cost = mpfi_get_d(family.best.cost);
    CHECK(cost > minimum - 1e-13 && cost < minimum + 1e-9 * fabs(minimum), "%s: %.15g", flags,
          cost);
    rk_member_clear(&family.best);
}

static void close_pins_keep_the_minimum(void)
{
    check_minimum("--stages 2 --order 2 --explicit --minimize residual", 1.0 / 6);
    check_minimum("--stages 3 --order 3 --explicit --minimize residual", 0.04522096795223);
    check_minimum("--stages 3 --order 3 --explicit --minimize error", 0.04180907638316);
    check_minimum("--stages 4 --order 4 --explicit --minimize error", 0.01197745053729);
}

/* With 2 explicit stages, b[2] = 1 / (2 c[2]). A 2-stage SDIRK of order 2 is A-stable from 1/4. */
static void minima_on_edges_and_kinks_are_proved(void)
{
    check_minimum("--stages 2 --order 2 --explicit --minimize c[2]", 1.0 / 8);
    check_minimum("--stages 2 --order 2 --explicit --minimize c[2] --require c[2] > 0.3", 0.3);
    check_minimum("--stages 2 --order 2 --explicit --minimize c[2] --require b[2]^2 <= 3",
                  sqrt(3) / 6);
    check_minimum("--stages 2 --order 2 --explicit --minimize max(c[2], b[2])", sqrt(0.5));
    check_minimum("--stages 2 --order 2 --explicit --minimize 1 + abs(b[1] - 0.1)", 1);
    check_minimum("--stages 2 --order 2 --explicit --minimize 3*c[2] + 1/c[2]", 2 * sqrt(3));
    check_minimum("--stages 2 --order 2 --dirk --singly-diagonal --a-stable --minimize a[1][1]",
                  0.25);
    check_minimum("--stages 2 --order 2 --dirk --singly-diagonal --l-stable --minimize a[1][1]",
                  1 - sqrt(0.5));
}

/* The minimum is at a[1][1] = 1/5, where M has rank 1. */
static void a_minimum_where_inequalities_touch_is_proved(void)
{
    check_minimum("--stages 3 --order 1 --dirk --singly-diagonal --stiffly-accurate "
                  "--algebraically-stable --minimize error",
                  0.02);
}

static int probe(const char *flags)
{
    wish w;
    wish_init(&w, flags);
    rk_explorer *explorer = rk_explorer_new(&w.formulation);
    int dimension = RK_NO_SOLUTION;
    for (int start = 1; start <= 20; start++) {
        double point[32];
        for (int v = 0; v < RK_COUNT(point); v++)
            point[v] = fmod(0.137 * start * (v + 1), 1);
        const int found = rk_explore_point(explorer, point);
        dimension = found > dimension ? found : dimension;
    }
    rk_explorer_free(explorer);
    wish_clear(&w);
    return dimension;
}

static void a_probe_tells_points_from_families(void)
{
    CU_ASSERT_EQUAL(probe("--stages 3 --order 4 --explicit"), RK_NO_SOLUTION);
    CU_ASSERT_EQUAL(probe("--stages 2 --order 3 --dirk --singly-diagonal --l-stable"),
                    RK_NO_SOLUTION);
    CU_ASSERT_EQUAL(probe("--stages 2 --order 4"), 0);
    CU_ASSERT_EQUAL(probe("--stages 2 --order 2 --explicit --nodes 1:2"), RK_NO_SOLUTION);
    CU_ASSERT_EQUAL(probe("--stages 2 --order 2 --explicit --require b[2] <= 1/2"), 0);
    CU_ASSERT_EQUAL(probe("--stages 4 --order 4 --explicit"), 2);
    CU_ASSERT_EQUAL(probe("--stages 4 --order 4 --explicit --fix c[2] = 1/3"), 1);
}

static void a_member_is_proved_from_one_start(void)
{
    wish w;
    wish_init(&w, "--stages 2 --order 2 --explicit --minimize residual");
    rk_explorer *explorer = rk_explorer_new(&w.formulation);
    double start[] = {0.3, 0.3, 0.1, 0.9};
    rk_member member;
    if (CHECK(rk_explore_member(&member, explorer, start), "no member")) {
        CU_ASSERT_DOUBLE_EQUAL(member_entry(&member, rk_index_c(2, 1)), 2.0 / 3, 1e-15);
        rk_member_clear(&member);
    }
    CU_ASSERT_DOUBLE_EQUAL(rk_explore_minimum(explorer, start), 1.0 / 6, 1e-12);
    rk_explorer_free(explorer);
    wish_clear(&w);
}

/* Wherever a start reaches a scheme, one must be proved. */
static void every_structure_up_to_three_stages_has_a_proved_member(void)
{
    static const char *const switches[] = {" --explicit", " --dirk", " --explicit-first-line",
                                           " --singly-diagonal", " --stiffly-accurate"};
    int members = 0;
    for (int stages = 1; stages <= 3; stages++)
        for (int mix = 0; mix < 32; mix++)
            for (int order = 1; order <= 2 * stages && (mix % 2 == 0 || mix % 16 == 1); order++) {
                rk_text flags = {0};
                rk_text_printf(&flags, "--stages %d --order %d", stages, order);
                for (int k = 0; k < RK_COUNT(switches); k++)
                    rk_text_add(&flags, mix >> k & 1 ? switches[k] : "");
                rk_family family;
                const bool proved = explore(&family, flags.data);
                CHECK(proved == (family.dimension != RK_NO_SOLUTION), "%s", flags.data);
                rk_text_clear(&flags);
                if (!proved)
                    break;
                members++;
                rk_member_clear(&family.best);
            }
    CHECK(members > 100, "only %d searches have a scheme", members);
}

static void threads_do_not_change_the_member(void)
{
    rk_family one, three;
    if (!CHECK(explore(&one, "--stages 6 --order 5 --explicit --threads 1"), "no member"))
        return;
    if (CHECK(explore(&three, "--stages 6 --order 5 --explicit --threads 3"), "no member")) {
        CU_ASSERT_EQUAL(one.dimension, three.dimension);
        CU_ASSERT(rk_tableau_equal(one.best.proof.tableau, three.best.proof.tableau));
        rk_member_clear(&three.best);
    }
    rk_member_clear(&one.best);
}

TEST_MAIN(TEST(a_vanishing_cost_leads_to_radau_and_gauss), TEST(close_pins_keep_the_minimum),
          TEST(minima_on_edges_and_kinks_are_proved),
          TEST(a_minimum_where_inequalities_touch_is_proved),
          TEST(a_probe_tells_points_from_families), TEST(a_member_is_proved_from_one_start),
          TEST(every_structure_up_to_three_stages_has_a_proved_member),
          TEST(threads_do_not_change_the_member))
