/* rk_refine on bundled schemes that were rounded here, so that the exact answer is known. */
#include "existence/starts.h"
#include "refine/table_model.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"
#include "verify/queries.h"
#include <rkfind/refine.h>

static rk_refinement *refine_text(const char *text, int digits, rk_status expected)
{
    rk_tableau *tableau = tableau_from_text(text);
    rk_refinement *refinement = NULL;
    const rk_status status = rk_refine(&refinement, tableau, digits, NULL, NULL);
    CHECK(status == expected, "status %d for\n%s", status, text);
    rk_tableau_free(tableau);
    return refinement;
}

static bool proves(const rk_refinement *refinement, const char *text)
{
    rk_tableau *expected = tableau_from_text(text);
    const rk_tableau *proved = rk_refinement_proved(refinement);
    const bool equal = proved && rk_tableau_equal(proved, expected);
    rk_tableau_free(expected);
    return equal;
}

static void check_result(const rk_refinement *refinement, const rk_tableau *exact, int digits)
{
    const rk_order order = rk_order_of(rk_refinement_tableau(refinement), RK_ROW_B, NULL, NULL);
    CHECK(order.order == exact->order && order.worst_residual <= pow(10, -digits) * 1.01,
          "%s: order %d, residual %g", exact->name, order.order, order.worst_residual);
    rk_tableau *printed = tableau_from_text(rk_refinement_report(refinement));
    CHECK(rk_tableau_equal(printed, rk_refinement_proved(refinement)) ||
              rk_tableau_equal(printed, rk_refinement_tableau(refinement)),
          "%s: the report holds another scheme", exact->name);
    rk_tableau_free(printed);
}

/* ERK33 is an optimum within a family, which no condition singles out: a neighbour is right. */
static bool is_recovered(const rk_tableau *proved, const rk_tableau *exact, const char *name)
{
    if (strcmp(name, "erk33") == 0)
        return rk_exact_order(proved, RK_ROW_B, exact->order, NULL) == exact->order;
    return rk_tableau_equal(proved, exact);
}

/* Our pairs are no classics: their free coefficients are long, and no rounding tells them. */
static bool is_designed(const char *name)
{
    return strncmp(name, "rkfind-", strlen("rkfind-")) == 0;
}

static void rounded_designs_get_a_proved_neighbour(void)
{
    for (int k = 0; rk_catalogue_name(k); k++) {
        if (!is_designed(rk_catalogue_name(k)))
            continue;
        rk_tableau *exact = scheme_from_catalogue(rk_catalogue_name(k));
        rk_tableau *rounded = tableau_rounded(exact, 40);
        rk_refinement *refinement = NULL;
        CHECK(rk_refine(&refinement, rounded, 50, NULL, NULL) == RK_OK &&
                  rk_refinement_proved(refinement) && rk_refinement_distance(refinement) < 1e-35,
              "%s", exact->name);
        check_result(refinement, exact, 50);
        rk_refinement_free(refinement);
        rk_tableau_free(rounded);
        rk_tableau_free(exact);
    }
}

static void rounded_classics_come_back_exactly(void)
{
    for (int k = 0; rk_catalogue_name(k); k++) {
        rk_tableau *exact = scheme_from_catalogue(rk_catalogue_name(k));
        const bool suits = !is_designed(rk_catalogue_name(k)) && exact->order <= 10 &&
                           !rk_tableau_has_kind(exact, RK_ENTRY_INTERVAL) &&
                           rk_exact_order(exact, RK_ROW_B, exact->order, NULL) == exact->order;
        for (int digits = 16; suits && digits <= 40; digits += 24) {
            rk_tableau *rounded = tableau_rounded(exact, digits);
            rk_refinement *refinement = NULL;
            CHECK(rk_refine(&refinement, rounded, 50, NULL, NULL) == RK_OK, "%s", exact->name);
            const rk_tableau *proved = rk_refinement_proved(refinement);
            if (CHECK(proved != NULL, "%s from %d digits: not proved", exact->name, digits)) {
                CHECK(is_recovered(proved, exact, rk_catalogue_name(k)), "%s from %d digits:\n%s",
                      exact->name, digits, rk_refinement_report(refinement));
                CHECK(rk_refinement_distance(refinement) < pow(10, 2 - digits), "%s", exact->name);
                check_result(refinement, exact, 50);
            }
            rk_refinement_free(refinement);
            rk_tableau_free(rounded);
        }
        rk_tableau_free(exact);
    }
}

static void few_digits_are_enough(void)
{
    static const char *const names[] = {"rk4",         "gauss-2",        "gauss-3",   "s3o4",
                                        "radau-iia-3", "lobatto-iiic-3", "sdirk-3-4", "sdirk-2-2"};
    for (int k = 0; k < RK_COUNT(names); k++)
        for (int digits = 4; digits <= 8; digits += 2) {
            rk_tableau *exact = scheme_from_catalogue(names[k]);
            rk_tableau *rounded = tableau_rounded(exact, digits);
            rk_refinement *refinement = NULL;
            rk_refine(&refinement, rounded, 30, NULL, NULL);
            const rk_tableau *proved = rk_refinement_proved(refinement);
            CHECK(proved && rk_tableau_equal(proved, exact), "%s from %d digits:\n%s", names[k],
                  digits, rk_refinement_report(refinement));
            rk_refinement_free(refinement);
            rk_tableau_free(rounded);
            rk_tableau_free(exact);
        }
}

static void a_stiffly_accurate_esdirk_stays_l_stable(void)
{
    rk_refinement *refinement = refine_text("0 | 0\n"
                                            "0.585786437627 | 0.292893218813 0.292893218813\n"
                                            "1 | 0.353553390593 0.353553390593 0.292893218813\n"
                                            "--\n"
                                            "| 0.353553390593 0.353553390593 0.292893218813\n",
                                            30, RK_OK);
    const rk_tableau *proved = rk_refinement_proved(refinement);
    CHECK(proved && rk_property_decide(proved, RK_PROPERTY_L_STABLE, NULL).answer == RK_ANSWER_YES,
          "%s", rk_refinement_report(refinement));
    rk_refinement_free(refinement);
}

static void inside_is_said_only_where_it_holds(void)
{
    rk_refinement *refinement = refine_text(
        "order: 2\n0 |\n[0.66, 0.67] | [0.66, 0.67]\n--\n | 1/4 [0.7, 0.8]\n", 20, RK_OK);
    CHECK(proves(refinement, "0 |\n2/3 | 2/3\n--\n | 1/4 3/4\n") &&
              rk_refinement_is_inside(refinement),
          "%s", rk_refinement_report(refinement));
    rk_refinement_free(refinement);
    refinement =
        refine_text("order: 2\n0 |\n[0.6, 0.6666] | [0.6, 0.6666]\n--\n | 1/4 3/4\n", 20, RK_OK);
    CHECK(!rk_refinement_is_inside(refinement), "%s", rk_refinement_report(refinement));
    rk_refinement_free(refinement);
}

static void an_exact_table_does_not_move(void)
{
    const char *const text = "0 |\n0.5 | 0.5\n--\n | 0 1\n";
    rk_refinement *refinement = refine_text(text, 10000, RK_OK);
    CHECK(proves(refinement, text) && rk_refinement_distance(refinement) == 0 &&
              rk_refinement_existence(refinement) == RK_EXISTENCE_EXACT,
          "%s", rk_refinement_report(refinement));
    rk_refinement_free(refinement);
}

/* Radau IIA with 5 stages is known by its node polynomial alone. */
static void a_rounded_row_beside_a_node_polynomial_moves(void)
{
    rk_refinement *refinement =
        refine_text("collocation: 126*x^5 - 350*x^4 + 350*x^3 - 150*x^2 + 25*x - 1\n"
                    "embedded weights: 0.3333333333 0.3333333333 0.3333333333 0 0\n",
                    12, RK_OK);
    const double distance = rk_refinement_distance(refinement);
    CHECK(distance > 3.3e-11 && distance < 1e-9, "%s", rk_refinement_report(refinement));
    rk_refinement_free(refinement);
}

/* Where zeros make phi vanish, phi - 1/gamma is a small constant, and gamma phi - 1 is -1. */
static void a_vanishing_weight_has_a_residual_of_one(void)
{
    rk_model model;
    rk_model_init(&model, 1, false);
    rk_system_require(&model.system, rk_system_fraction(&model.system, -1, 720), RK_IS_ZERO);
    MPFR_DECL_INIT(bound, 32);
    rk_model_residual(bound, &model, NULL, true);
    CHECK(mpfr_cmp_si(bound, 1) >= 0, "%g", mpfr_get_d(bound, MPFR_RNDN));
    rk_model_clear(&model);
}

static void a_false_claim_is_not_refined(void)
{
    rk_refinement *refinement = refine_text(
        "order: 3\n0 |\n0.666666666667 | 0.666666666667\n--\n | 0.25 0.75\n", 20, RK_UNDECIDED);
    CHECK(!rk_refinement_tableau(refinement) && !rk_refinement_proved(refinement) &&
              rk_refinement_existence(refinement) == RK_EXISTENCE_UNPROVED,
          "a scheme was given");
    CHECK(strstr(rk_refinement_report(refinement), "misses its claim"), "%s",
          rk_refinement_report(refinement));
    CHECK(strstr(rk_refinement_json(refinement), "\"proved\": false"), "%s",
          rk_refinement_json(refinement));
    rk_refinement_free(refinement);
}

/* Schemes of order 3 have these zeros, but none is near. */
static void a_gross_fault_is_not_polished_away(void)
{
    rk_refinement *refinement = refine_text(
        "order: 3\n0 |\n1/2 | 1/2\n1 | -1/2 3/2\n--\n | 1/6 2/3 1/6\n", 20, RK_UNDECIDED);
    rk_refinement_free(refinement);
}

static void bad_input_is_refused(void)
{
    const char *const euler = "0 | 0\n--\n | 1\n";
    CHECK(!refine_text(euler, 0, RK_BAD_INPUT), "0 digits");
    CHECK(!refine_text(euler, 10001, RK_BAD_INPUT), "10001 digits");
    CHECK(!refine_text("0 | 0\n--\n | 2\n", 20, RK_BAD_INPUT), "order 0");
    rk_tableau *large = scheme_from_catalogue("gauss-8");
    rk_refinement *refinement = NULL;
    rk_error error;
    CHECK(rk_refine(&refinement, large, 20, NULL, &error) == RK_BAD_INPUT &&
              strstr(error.message, "too large"),
          "order 16");
    rk_tableau_free(large);
}

static bool count_down(void *context, const char *progress)
{
    (void)progress;
    return --*(int *)context > 0;
}

static void a_stop_at_any_time_is_clean(void)
{
    rk_tableau *exact = scheme_from_catalogue("s3o4"), *rounded = tableau_rounded(exact, 12);
    int stopped = 0;
    for (int calls = 1; calls < 400; calls += 1 + calls / 8) {
        int left = calls;
        rk_refinement *refinement = NULL;
        const rk_status status =
            rk_refine(&refinement, rounded, 40, &(rk_monitor){count_down, &left}, NULL);
        const rk_tableau *proved = rk_refinement_proved(refinement);
        stopped += status == RK_UNDECIDED;
        CHECK(status == RK_OK || strstr(rk_refinement_report(refinement), "stopped"), "%d", calls);
        CHECK(!proved || rk_tableau_equal(proved, exact), "after %d calls", calls);
        rk_refinement_free(refinement);
    }
    CHECK(stopped > 0, "never stopped");
    rk_tableau_free(rounded);
    rk_tableau_free(exact);
}

/* Three explicit stages leave b . AAc = 0. That misses 1/24 by less than the one digit asked for,
 * and these entries meet the other conditions of order 4 to that digit. */
static void a_condition_that_zeros_refute_is_not_called_met(void)
{
    rk_refinement *refinement =
        refine_text("order: 4\n| 0\n| 0.5\n| 0 0.75\n--+--\n| 0.22 0.33 0.45\n", 1, RK_UNDECIDED);
    CU_ASSERT(!rk_refinement_tableau(refinement));
    rk_refinement_free(refinement);
}

/* 0.3 could be 0.31 rounded, but the table has order 2 as it stands. */
static void close_entries_of_an_exact_table_stay_apart(void)
{
    rk_refinement *refinement =
        refine_text("order: 2\n0.3 | 0.3\n0.7 | 0.39 0.31\n--+--\n| 0.5 0.5\n", 20, RK_OK);
    CU_ASSERT(proves(refinement, "3/10 | 3/10\n7/10 | 39/100 31/100\n--+--\n| 1/2 1/2\n"));
    rk_refinement_free(refinement);
}

/* 0.5 among entries of four digits stands for 0.5000, not for anything from 0.45 to 0.55. */
static void short_entries_move_no_more_than_long_ones(void)
{
    rk_refinement *refinement =
        refine_text("{\"A\": [[0.25, 0, 0, 0], [0.25, 0.5, 0, 0], [0.5, 0.75, 0.4167, 0], "
                    "[0, 0, 0.5, -0.08333]], \"b\": [0.1667, -0.25, 0, 1.083]}",
                    20, RK_OK);
    CHECK(proves(refinement, "1/4 | 1/4\n3/4 | 1/4 1/2\n5/3 | 1/2 3/4 5/12\n"
                             "5/12 | 0 0 1/2 -1/12\n--\n| 1/6 -1/4 0 13/12\n"),
          "%s", rk_refinement_report(refinement));
    rk_refinement_free(refinement);
}

TEST_MAIN(TEST(close_entries_of_an_exact_table_stay_apart),
          TEST(short_entries_move_no_more_than_long_ones),
          TEST(a_condition_that_zeros_refute_is_not_called_met),
          TEST(rounded_classics_come_back_exactly), TEST(rounded_designs_get_a_proved_neighbour),
          TEST(few_digits_are_enough), TEST(a_stiffly_accurate_esdirk_stays_l_stable),
          TEST(inside_is_said_only_where_it_holds), TEST(an_exact_table_does_not_move),
          TEST(a_rounded_row_beside_a_node_polynomial_moves),
          TEST(a_vanishing_weight_has_a_residual_of_one), TEST(a_false_claim_is_not_refined),
          TEST(a_gross_fault_is_not_polished_away), TEST(bad_input_is_refused),
          TEST(a_stop_at_any_time_is_clean))
