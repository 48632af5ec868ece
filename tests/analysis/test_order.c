#include "analysis/order/balls.h"
#include "analysis/order/conditions.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"
#include "verify/more_queries.h"
#include "verify/reports.h"

static void check_residuals(rk_balls *balls, const rk_method *point, long double width)
{
    const rk_forest *forest = rk_balls_forest(balls, 6);
    for (int tree = 0; tree < forest->count; tree++) {
        const rk_residual ball = rk_balls_residual(balls, RK_ROW_B, tree);
        rk_scalar *exact = rk_conditions_residual(point, RK_ROW_B, forest, tree, -1).c;
        rk_scalar_scale(exact, exact, (long)forest->trees[tree].density, 1);
        const long double value = rk_scalar_approximate(exact);
        CHECK(fabsl(value - ball.middle) <= ball.radius &&
                  ball.radius <= width + 1e-15L * fabsl(value),
              "tree %d: %Lg is not %Lg +- %Lg", tree, value, ball.middle, ball.radius);
    }
}

static void balls_hold_the_exact_residuals(void)
{
    rk_random random = {3};
    for (int trial = 0; trial < 40; trial++) {
        rk_tableau *tableau = random_tableau(&random);
        rk_pool pool;
        rk_pool_init(&pool, &tableau->field, 128, NULL);
        const rk_method point = rk_method_read(&pool, tableau), box = rk_method_copy(&point);
        rk_balls *balls = rk_balls_new(&point, trial % 2 ? 128 : 16);
        check_residuals(balls, &point, trial % 2 ? 1e-28L : 1e4L);
        /* The point becomes a corner of the box. */
        rk_scalar *shift = rk_scalars(&pool, 1);
        for (int k = 0; k < rk_index_c(box.stages, 0); k++) {
            rk_scalar_set_double(shift, rk_random_below(&random, 2) ? 0x1p-10 : -0x1p-10);
            rk_scalar_add(box.entries + k, box.entries + k, shift);
            rk_scalar_widen(box.entries + k, 0x1p-10L);
            rk_balls_set(balls, k, box.entries + k);
        }
        check_residuals(balls, &point, 1e6L);
        rk_balls_free(balls);
        rk_pool_clear(&pool);
        rk_tableau_free(tableau);
    }
}

static void check_order(const char *text, int order, bool exact, const char *entries)
{
    json_t *report = report_of_text(text);
    CHECK(integer_at(report, "order") == order && integer_at(report, "exact") == exact &&
              strcmp(string_at(report, "entries"), entries) == 0 && !finding_at(report, 0),
          "order %d, exact %d, %s, %s: %s", integer_at(report, "order"),
          integer_at(report, "exact"), string_at(report, "entries"),
          string_at(finding_at(report, 0), "message"), text);
    json_decref(report);
}

#define RK4_A "0 |\n0.5 | 0.5\n0.5 | 0 0.5\n1 | 0 0 1\n--+--\n"

static void rounding_is_told_from_exactness(void)
{
    check_order(RK4_A "| 1/6 1/3 1/3 1/6", 4, true, "exact");
    check_order(RK4_A "| 0.167 0.333 0.333 0.167", 4, false, "decimals");
    check_order(RK4_A "| 0.166666 0.333333 0.333333 0.166666", 4, false, "decimals");
    check_order(RK4_A "| 0.16666666666666666 0.3333333333333333 0.3333333333333333 0.16666667", 4,
                false, "decimals");
    check_order(RK4_A
                "| 0.1666666666712345 0.3333333333254321 0.3333333333398765 0.1666666666598765",
                4, false, "decimals");
    check_order(RK4_A "| [0.16666,0.16667] 1/3 1/3 1/6", 4, false, "intervals");
    check_order("0.51 | 0.51\n--+--\n| 1", 1, true, "exact");
    check_order("0.501 | 0.501\n--+--\n| 1", 1, true, "exact");
    check_order("0 |\n0.625 | 0.625\n--+--\n| 0.2 0.8", 2, true, "exact");
    check_order("0.3333333 | 5/12 -1/12\n1 | 3/4 1/4\n--+--\n| 3/4 1/4", 3, true, "exact");
}

static void fractions_may_approximate(void)
{
    /* Convergents of 1/4 -+ sqrt(3)/6. */
    check_order("{\"A\": [[\"1/4\", \"-263445/6811741\"], [\"7338631/13623482\", \"1/4\"]],"
                " \"b\": [\"1/2\", \"1/2\"]}",
                4, false, "approximating-fractions");
    /* Exact at order 2, and 1e-6 short of order 3 by design. */
    check_order("0 |\n1/2 | 1/2\n1 | -999997/1000003 2000000/1000003\n--+--\n| 1/6 2/3 1/6", 2,
                true, "exact");
}

static void short_entries_among_long_ones_are_exact(void)
{
    rk_tableau *tableau = first_scheme_in(
        "0 |\n0.5 | 0.5\n0.5 | 0 0.5\n1 | 0 0 1\n--+--\n"
        "| 0.1666666666666667 0.3333333333333333 0.3333333333333333 0.1666666666666667");
    json_t *report = report_of(tableau, NULL);
    check_encloses(report, "real_interval", 2.785293563405282, 1e-13);
    check_encloses(report, "imaginary_interval", sqrt(8), 1e-12);
    CHECK(integer_at(report, "digits") == 15, "%d digits", integer_at(report, "digits"));
    json_decref(report);
    rk_tableau_free(tableau);
}

static void norms_and_failures_match_the_closed_forms(void)
{
    json_t *report = report_of_text(RK4_A "| 1/6 1/3 1/3 1/6");
    check_encloses(report, "error_norm", sqrt(1745) / 2880, 1e-14);
    const json_t *first = json_array_get(json_object_get(report, "failing_conditions"), 0);
    CHECK(strcmp(string_at(first, "formula"), "b.c^4") == 0, "%s", string_at(first, "formula"));
    check_encloses(first, "residual", 1.0 / 120, 1e-15);
    json_decref(report);

    rk_tableau *heun = scheme_from_catalogue("heun");
    rk_norms norms;
    CHECK(rk_error_norms(&norms, heun, RK_ROW_B, 2, NULL), "no norms");
    CHECK(fabs(norms.residual.lo - sqrt(2) / 6) < 1e-15 &&
              fabs(norms.error.hi - sqrt(5) / 12) < 1e-15,
          "%g and %g", norms.residual.lo, norms.error.hi);
    CHECK(!rk_error_norms(&norms, heun, RK_ROW_B, RK_MAX_TREE_ORDER, NULL), "past the trees");
    rk_tableau_free(heun);
}

static void only_exact_conditions_are_proved(void)
{
    rk_tableau *exact = scheme_from_catalogue("dormand-prince");
    rk_tableau *rounded = rounded_copy(exact, 30), *box = boxed_copy(exact, 1e-30);
    CHECK(rk_exact_order(exact, RK_ROW_B, 10, NULL) == 5, "order");
    CHECK(rk_exact_order(exact, RK_ROW_B, 3, NULL) == 3, "limit");
    CHECK(rk_exact_order(exact, RK_ROW_EMBEDDED, 10, NULL) == 4, "embedded order");
    CHECK(rk_exact_order(rounded, RK_ROW_B, 10, NULL) < 2, "decimals");
    CHECK(rk_exact_order(box, RK_ROW_B, 10, NULL) == 0 && rk_exact_stage_order(box) == 0, "box");
    const rk_order plain = rk_order_of(box, RK_ROW_B, NULL, NULL);
    CHECK(plain.order == 5 && !plain.exact && plain.sharp && plain.worst_residual < 1e-20, "box");
    const rk_order known = rk_order_of(box, RK_ROW_B, &(rk_known){.order = 5}, NULL);
    CHECK(known.order == 5 && known.exact && known.sharp, "known");
    const rk_order less = rk_order_of(box, RK_ROW_B, &(rk_known){.order = 4}, NULL);
    CHECK(less.order == 4 && less.exact && !less.sharp, "known in part");
    rk_tableau_free(exact);
    rk_tableau_free(rounded);
    rk_tableau_free(box);
}

static void check_exact_order(const char *text, int order)
{
    rk_tableau *tableau = first_scheme_in(text);
    const int found = rk_exact_order(tableau, RK_ROW_B, 10, NULL);
    CHECK(found == order, "order %d: %s", found, text);
    rk_tableau_free(tableau);
}

static void the_quadrature_alone_gives_no_order(void)
{
    /* Kutta's scheme, but for 10^-60 in b.Ac. */
    check_exact_order("0 |\n1/2 | 1/2\n1 | -1-1/10^60 2+1/10^60\n--+--\n| 1/6 2/3 1/6", 2);
    /* B(6) and D(3) hold, but without C(2) the tree [[t][t]] fails. */
    check_exact_order("| 0 0 0 0 0\n"
                      "| 0 0 0 0 1/4\n"
                      "| 35/36 3/2 1/12 -1/18 -2\n"
                      "| -7/24 0 1/8 1/6 3/4\n"
                      "| 2/3 6/7 1/7 10/21 -8/7\n"
                      "--+--\n| 7/90 32/90 12/90 32/90 7/90",
                      4);
}

/* The coefficient of y^4 in E is the first that order 3 leaves. */
static void a_rounded_table_of_odd_order_keeps_its_imaginary_interval(void)
{
    json_t *report =
        report_of_text("0 |\n0.5 | 0.5\n1 | -1 2\n--+--\n| 0.1666666667 0.6666666667 0.1666666667");
    check_encloses(report, "imaginary_interval", sqrt(3), 1e-6);
    json_decref(report);
}

static void redundant_stages_are_named(void)
{
    rk_tableau *dead = first_scheme_in("0 |\n1 | 1\n1/2 | 1/2 0\n--+--\n| 0 0 1");
    rk_tableau *twins = first_scheme_in("1/2 | 1/2 0\n1/2 | 1/8 3/8\n--+--\n| 1/3 2/3");
    rk_tableau *used = scheme_from_catalogue("dormand-prince");
    CHECK(rk_structure_of(dead, NULL).dead_stage == 1, "dead stage");
    const rk_structure twin = rk_structure_of(twins, NULL), pair = rk_structure_of(used, NULL);
    CHECK(twin.reducible && twin.identical_stages[1] == 1 && twin.dead_stage < 0, "twins");
    CHECK(!pair.reducible && pair.fsal && pair.is_explicit && !pair.singly_diagonal, "pair");
    rk_tableau_free(dead);
    rk_tableau_free(twins);
    rk_tableau_free(used);
}

/* With one stage, phi = b a^(order - 1). The tall tree of order 13 has a gamma above 2^32. */
static void large_densities_are_kept_whole(void)
{
    rk_tableau *tableau = first_scheme_in("1/2 | 1/2\n--+--\n| 1");
    rk_pool pool;
    rk_pool_init(&pool, &tableau->field, 128, NULL);
    const rk_method method = rk_method_read(&pool, tableau);
    rk_balls *balls = rk_balls_new(&method, 128);
    const rk_forest *forest = rk_balls_forest(balls, 14);
    long double squares[2] = {0};
    for (int tree = forest->first[14]; tree < forest->count; tree++) {
        const long double density = (long double)forest->trees[tree].density;
        const long double residual = 0x1p-13L - 1 / density;
        squares[0] += residual * residual;
        squares[1] += powl(residual / (long double)forest->trees[tree].symmetry, 2);
        if (density < 0x1p32L)
            continue;
        const rk_residual ball = rk_balls_residual(balls, RK_ROW_B, tree);
        const rk_scalar *exact = rk_conditions_residual(&method, RK_ROW_B, forest, tree, -1).c;
        CHECK(fabsl(density * 0x1p-13L - 1 - ball.middle) <= ball.radius, "tree %d", tree);
        CHECK(fabsl(rk_scalar_approximate(exact) - residual) < 1e-18L, "tree %d", tree);
    }
    rk_norms norms;
    CU_ASSERT(rk_error_norms(&norms, tableau, RK_ROW_B, 13, NULL));
    CU_ASSERT(fabsl((long double)norms.residual.lo / sqrtl(squares[0]) - 1) < 1e-10L);
    CU_ASSERT(fabsl((long double)norms.error.lo / sqrtl(squares[1]) - 1) < 1e-10L);
    rk_balls_free(balls);
    rk_pool_clear(&pool);
    rk_tableau_free(tableau);
}

/* Whether the double is at least each exact |gamma phi - 1| as written, and close to the largest.
 */
static bool bounds_residuals_tightly(double bound, const rk_tableau *tableau, int order)
{
    rk_pool pool;
    rk_forest forest;
    rk_pool_init(&pool, &tableau->field, 128, NULL);
    rk_forest_init(&forest, order);
    const rk_method method = rk_method_read(&pool, tableau);
    rk_scalar *limit = rk_scalars(&pool, 1);
    rk_scalar_set_double(limit, bound);
    bool holds = true, tight = bound == DBL_MIN;
    for (int tree = 0; tree < forest.count; tree++) {
        rk_scalar *exact = rk_conditions_residual(&method, RK_ROW_B, &forest, tree, -1).c;
        rk_scalar_scale(exact, exact, (int)rk_scalar_sign(exact) * (int)forest.trees[tree].density,
                        1);
        holds = holds && rk_scalar_compare(exact, limit) != RK_POSITIVE;
        tight = tight || (double)rk_scalar_approximate(exact) > bound * (1 - 1e-14);
    }
    rk_forest_clear(&forest);
    rk_pool_clear(&pool);
    return holds && tight;
}

static void the_worst_residual_is_never_understated(void)
{
    static const char *const NAMES[] = {"rk4", "gauss-3", "radau-iia-3", "sdirk-3-4"};
    static const int DIGITS[] = {7, 16, 17, 40, 300, 310, 330, 400, 2000};
    for (int k = 0; k < RK_COUNT(NAMES) * RK_COUNT(DIGITS); k++) {
        rk_tableau *exact = scheme_from_catalogue(NAMES[k % RK_COUNT(NAMES)]);
        const int digits = DIGITS[k / RK_COUNT(NAMES)];
        rk_tableau *rounded = rounded_copy(exact, digits);
        json_t *report = report_of(rounded, NULL);
        const double worst = json_real_value(json_object_get(report, "worst_residual"));
        CHECK(integer_at(report, "order") == exact->order && worst >= DBL_MIN &&
                  bounds_residuals_tightly(worst, rounded, exact->order),
              "%s to %d digits: %g", exact->name, digits, worst);
        CHECK(integer_at(report, "digits") >= FLINT_MIN(digits, 1600) - 3, "%s to %d digits",
              exact->name, digits);
        json_decref(report);
        rk_tableau_free(rounded);
        rk_tableau_free(exact);
    }
}

static void a_huge_residual_is_still_a_number(void)
{
    /* The middles meet order 2, and the corners miss it by 1e320. */
    json_t *report =
        report_of_text("| 0 0 0\n| 1/2 0 0\n| [-1e300, 1e300] 0 0\n--+--\n| -10^20 1 10^20\n");
    CU_ASSERT(integer_at(report, "order") == 2);
    CU_ASSERT(json_real_value(json_object_get(report, "worst_residual")) == DBL_MAX);
    json_decref(report);
}

TEST_MAIN(TEST(large_densities_are_kept_whole), TEST(the_worst_residual_is_never_understated),
          TEST(a_huge_residual_is_still_a_number), TEST(balls_hold_the_exact_residuals),
          TEST(rounding_is_told_from_exactness), TEST(fractions_may_approximate),
          TEST(short_entries_among_long_ones_are_exact),
          TEST(norms_and_failures_match_the_closed_forms), TEST(only_exact_conditions_are_proved),
          TEST(the_quadrature_alone_gives_no_order),
          TEST(a_rounded_table_of_odd_order_keeps_its_imaginary_interval),
          TEST(redundant_stages_are_named))
