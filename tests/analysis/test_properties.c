#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"
#include "verify/reports.h"

/* One letter a property, in the order of rk_property: y, n, w(ithin rounding), u, or ? for any. */
static void check_answers(const rk_tableau *tableau, const rk_known *known, const char *expected)
{
    for (int k = 0; k < RK_PROPERTY_COUNT; k++) {
        const rk_verdict verdict = rk_property_decide(tableau, (rk_property)k, known);
        CHECK(expected[k] == '?' || rk_answer_name(verdict.answer)[0] == expected[k],
              "%s: property %d of %s is %s (%s)", tableau->name, k, expected,
              rk_answer_name(verdict.answer), verdict.reason);
    }
}

static void check_text(const char *text, const char *expected)
{
    rk_tableau *tableau = first_scheme_in(text);
    check_answers(tableau, NULL, expected);
    rk_tableau_free(tableau);
}

static void check_box(const char *name, double radius, const rk_known *known, const char *expected)
{
    rk_tableau *exact = scheme_from_catalogue(name), *box = boxed_copy(exact, radius);
    check_answers(box, known, expected);
    rk_tableau_free(exact);
    rk_tableau_free(box);
}

static void lobatto_schemes_are_as_in_the_paper(void)
{
    rk_tableau *iiia = scheme_from_catalogue("lobatto-iiia-3");
    const rk_verdict verdict = rk_property_decide(iiia, RK_PROPERTY_ALGEBRAICALLY_STABLE, NULL);
    CHECK(verdict.answer == RK_ANSWER_NO && verdict.witness == RK_WITNESS_EIGENVALUE, "no witness");
    CHECK(rk_interval_contains(verdict.value, -sqrt(3) / 36) &&
              rk_interval_width(verdict.value) < 1e-13 && strstr(verdict.reason, "-0.0481125"),
          "%s", verdict.reason);
    rk_tableau_free(iiia);
    check_box("lobatto-iiia-3", 1e-9, NULL, "wnnnw");
    check_box("lobatto-iiic-3", 1e-9, NULL, "wwwnn");
}

static void gauss_is_not_symplectic_with_one_float(void)
{
    rk_tableau *gauss = scheme_from_catalogue("gauss-3");
    const double single = (float)(2.0 / 9 - sqrt(15) / 15);
    fmpq_t value;
    fmpq_init(value);
    rk_fmpq_set_double(value, single);
    rk_tableau_set_rational(gauss, rk_index_a(3, 0, 1), value);
    const rk_verdict verdict = rk_property_decide(gauss, RK_PROPERTY_SYMPLECTIC, NULL);
    CHECK(verdict.answer == RK_ANSWER_NO && verdict.row == 0 && verdict.column == 1 &&
              fabs(verdict.value.lo - (single - 2.0 / 9 + sqrt(15) / 15) * 5 / 18) < 1e-16,
          "%s", verdict.reason);
    fmpq_clear(value);
    rk_tableau_free(gauss);
}

static void poles_count_unless_they_cancel(void)
{
    /* |R(iy)| = 1 throughout, with a pole at -2. */
    check_text("-1/2 | -1/2\n--+--\n| -1", "nnnyy");
    /* A dead stage, and then a stage that is identical to another, each with a root of Q at -1. */
    check_text("1 | 1 0\n-1 | 0 -1\n--+--\n| 1 0", "yyynn");
    check_text("1/2 | 1/2 0\n1/2 | 3/2 -1\n--+--\n| 1/3 2/3", "yn?yy");
    /* Irreducible, and still 1 + z divides both P and Q. */
    check_text("1 | 1 0 0\n1/2 | 3/2 -1 0\n3/2 | 5/2 0 -1\n--+--\n| 1/2 1/4 1/4", "yy???");
    /* Poles on the imaginary axis. */
    check_text("1 | 0 1\n-1 | -1 0\n--+--\n| 1/2 1/2", "nn???");
}

static void the_boundary_of_a_stability_is_exact(void)
{
    check_text("{\"A\": [[\"1/2\"]], \"b\": [1]}", "ynyyy");
    check_text("{\"A\": [[\"1/2 - 1/10^60\"]], \"b\": [1]}", "nnnnn");
    check_text("{\"A\": [[\"1/2 + 1/10^60\"]], \"b\": [1]}", "ynynn");
    /* R = (1 + 3z^2) / (1 - z)^3 touches |R| = 1 at z = i sqrt(3). */
    check_text("1 | 1\n2 | 1 1\n2 | 0 1 1\n--+--\n| -3 2 4", "yynnn");
    check_text("1 | 1\n2 | 1 1\n2 | 0 1 1\n--+--\n| -3 2 4-1/10^40", "nnnnn");
}

static void a_zero_diagonal_does_not_make_m_semidefinite(void)
{
    check_text("1/4 | 1/4\n5/4 | 1 1/4\n--+--\n| 1/2 1/2", "??nn?");
    check_text("1/4 | 1/4\n3/4 | 1/2 1/4\n--+--\n| 1/2 1/2", "ynyyy");
}

static void known_facts_prove_what_intervals_cannot(void)
{
    check_box("sdirk-5-4", 1e-30, NULL, "wwnnn");
    check_box("sdirk-5-4", 1e-30, &(rk_known){.order = 4}, "ywnnn");
    check_box("sdirk-5-4", 1e-30, &(rk_known){.order = 4, .stiffly_accurate = true}, "yynnn");
    check_box("sdirk-5-4", 1e-30, &(rk_known){.order = 4, .vanishes_at_infinity = true}, "yynnn");
    check_box("sdirk-5-4", 1e-30, &(rk_known){.order = 2}, "wwnnn");
    check_box("s3o4", 1e-30, &(rk_known){.order = 4, .stiffly_accurate = true}, "nnnnn");
    check_box("gauss-3", 1e-30, &(rk_known){.order = 6, .symplectic = true}, "ynyyw");
    check_box("lobatto-iiia-3", 1e-30, &(rk_known){.symmetric = true, .stiffly_accurate = true},
              "ynnny");
    check_box("radau-iia-3", 1e-30, &(rk_known){.order = 5, .kernel = 2}, "ywynn");
    check_box("radau-iia-3", 1e-30, &(rk_known){.order = 5, .kernel = 1}, "ywwnn");
}

static void check_a_stability(const rk_tableau *tableau, rk_random *random)
{
    const rk_verdict verdict = rk_property_decide(tableau, RK_PROPERTY_A_STABLE, NULL);
    if (verdict.answer == RK_ANSWER_NO)
        CHECK(verdict.witness == RK_WITNESS_POINT && verdict.z_real <= 0 &&
                  exact_growth_sign(tableau, verdict.z_real, verdict.z_imaginary) >= 0,
              "%s", verdict.reason);
    for (int k = 0; verdict.answer == RK_ANSWER_YES && k < 20; k++) {
        const double x = k % 2 ? 0 : -exp(rk_random_between(random, -3, 3));
        const double y = exp(rk_random_between(random, -4, 6));
        CHECK(exact_growth_sign(tableau, x, y) <= 0, "|R| > 1 at %g + %gi", x, y);
    }
}

static void check_interval(const json_t *report, const char *key, const rk_tableau *tableau,
                           double x, double y)
{
    const rk_interval length = interval_at(report, key);
    for (int k = 1; k <= 8 && isfinite(length.lo); k++) {
        const double inner = length.lo * k / 8 * (1 - 1e-9);
        CHECK(exact_growth_sign(tableau, x * inner, y * inner) <= 0, "%s is too long", key);
    }
    const double outer = length.hi * (1 + 1e-9) + 1e-9;
    CHECK(isinf(outer) || exact_growth_sign(tableau, x * outer, y * outer) > 0, "%s is short", key);
}

static void random_tables_agree_with_determinants(void)
{
    rk_random random = {4};
    int stable = 0;
    for (int trial = 0; trial < 200; trial++) {
        rk_tableau *tableau = random_tableau(&random);
        json_t *report = report_of(tableau, NULL);
        stable += strcmp(string_at(report, "a_stable"), "yes") == 0;
        check_a_stability(tableau, &random);
        check_interval(report, "real_interval", tableau, -1, 0);
        check_interval(report, "imaginary_interval", tableau, 0, 1);
        json_decref(report);
        rk_tableau_free(tableau);
    }
    CHECK(stable > 20 && stable < 180, "%d are A-stable", stable);
}

static void a_box_never_contradicts_a_table_inside_it(void)
{
    rk_random random = {5};
    int decided = 0;
    for (int trial = 0; trial < 200; trial++) {
        rk_tableau *exact = random_tableau(&random);
        rk_tableau *box = boxed_copy(exact, trial % 2 ? 1e-12 : 0.03);
        for (int k = 0; k < RK_PROPERTY_COUNT; k++) {
            const rk_answer truth = rk_property_decide(exact, (rk_property)k, NULL).answer;
            const rk_answer answer = rk_property_decide(box, (rk_property)k, NULL).answer;
            const bool proved = answer == RK_ANSWER_YES || answer == RK_ANSWER_NO;
            CHECK(truth == RK_ANSWER_YES || truth == RK_ANSWER_NO, "trial %d is open", trial);
            CHECK(!proved || answer == truth, "trial %d, property %d", trial, k);
            decided += proved;
        }
        rk_tableau_free(exact);
        rk_tableau_free(box);
    }
    CHECK(decided > 600, "only %d were decided", decided);
}

/* Each text is the implicit midpoint rule, or holds it, in disguise. */
static void a_box_may_hold_a_reducible_table(void)
{
    static const char *const TEXTS[] = {
        "| 1/2 0\n| 1/2 0\n--+--\n| 1/2 1/2", "| 1/2 0\n| 3/2 -1\n--+--\n| 1/3 2/3",
        "| 1/2 0\n| -3 2\n--+--\n| 1 [-1e-9,1e-9]", "| [0.4,0.5] 0\n| 0 [0.5,0.6]\n--+--\n| 2 -1"};
    for (int k = 0; k < RK_COUNT(TEXTS); k++) {
        rk_tableau *tableau = first_scheme_in(TEXTS[k]), *box = boxed_copy(tableau, 1e-9);
        json_t *report = report_of(box, NULL);
        CHECK(strcmp(string_at(report, "symplectic"), "no") != 0, "%s", TEXTS[k]);
        CHECK(strcmp(string_at(report, "symmetric"), "no") != 0, "%s", TEXTS[k]);
        CHECK(rk_interval_contains(interval_at(report, "ssp_coefficient"), 2), "%s", TEXTS[k]);
        json_decref(report);
        rk_tableau_free(tableau);
        rk_tableau_free(box);
    }
    /* However it reduces, this is backward Euler. */
    check_text("| 1 0\n| 0 [0.999,1.001]\n--+--\n| 1/2 1/2", "???nn");
}

static void check_value(const char *text, const char *key, double value)
{
    json_t *report = report_of_text(text);
    check_encloses(report, key, value, 1e-12);
    json_decref(report);
}

static void intervals_and_ssp_coefficients_match_the_theory(void)
{
    /* Chebyshev's T_3(1 + z/9) touches -1 and 1 on its way to -18. */
    check_value("0 |\n1/27 | 1/27\n4/27 | 0 4/27\n--+--\n| 0 0 1", "real_interval", 18);
    const char *four_stages = "0 |\n1/2 | 1/2\n1 | 1/2 1/2\n1/2 | 1/6 1/6 1/6\n--+--\n"
                              "| 1/6 1/6 1/6 1/2";
    check_value(four_stages, "ssp_coefficient", 2);
    check_value("0 |\n2/3 | 2/3\n--+--\n| 1/4 3/4", "ssp_coefficient", 0.5);
    check_value("0 |\n1/2 | 1/2\n--+--\n| 0 1", "ssp_coefficient", 0);
    check_value("1/2 | 1/2\n--+--\n| 1", "ssp_coefficient", 2);
    check_value("0 | 0\n2-sqrt(2) | 1-1/sqrt(2) 1-1/sqrt(2)\n1 | sqrt(2)/4 sqrt(2)/4 1-1/sqrt(2)\n"
                "--+--\n| sqrt(2)/4 sqrt(2)/4 1-1/sqrt(2)",
                "ssp_coefficient", 1 + sqrt(2));
    check_value("1/2 | 1/2\n--+--\n| 1", "real_interval", HUGE_VAL);
    check_value("3/4 | 3/4\n--+--\n| 1", "r_infinity", -1.0 / 3);
}

static void wide_intervals_prove_little(void)
{
    json_t *report = report_of_text("{\"A\": [[\"[-1,1]\"]], \"b\": [\"[0,2]\"]}");
    CHECK(strcmp(string_at(report, "a_stable"), "unknown") == 0, "%s",
          string_at(report, "a_stable"));
    CHECK(interval_at(report, "real_interval").lo <= 0.5, "a = -1, b = 2 is stable to -1/2 only");
    json_decref(report);
}

/* The same scheme through its node polynomial, and as a box of plain intervals. */
static void node_polynomials_agree_with_their_entries(void)
{
    rk_random random = {6};
    fmpz_poly_t nodes;
    fmpz_poly_init(nodes);
    for (int trial = 0; trial < 25; trial++) {
        /* The shifted Legendre polynomial of degree 3, plus multiples of the lower ones. */
        const long a = rk_random_below(&random, 5) - 2, b = trial % 2 * rk_random_below(&random, 3);
        const long coefficients[] = {-7 + a - b, 84 - 6 * a + 2 * b, -210 + 6 * a, 140};
        for (int k = 0; k < 4; k++)
            fmpz_poly_set_coeff_si(nodes, k, coefficients[k]);
        rk_tableau *exact = rk_tableau_new_collocation(nodes), *box = boxed_copy(exact, 1e-30);
        const rk_order order = rk_order_of(exact, RK_ROW_B, NULL, NULL);
        CHECK(order.exact && order.order == (b ? 4 : a ? 5 : 6), "order %d", order.order);
        CHECK(rk_order_of(box, RK_ROW_B, NULL, NULL).order == order.order, "order of the box");
        for (int k = 0; k < RK_PROPERTY_COUNT; k++) {
            const rk_answer truth = rk_property_decide(exact, (rk_property)k, NULL).answer;
            const rk_answer answer = rk_property_decide(box, (rk_property)k, NULL).answer;
            CHECK(truth == (answer == RK_ANSWER_NO ? RK_ANSWER_NO : RK_ANSWER_YES),
                  "property %d for %ld, %ld", k, a, b);
        }
        rk_tableau_free(exact);
        rk_tableau_free(box);
    }
    fmpz_poly_clear(nodes);
}

/* With both weights at 1/2, this is the implicit midpoint rule twice over. */
static void identical_stages_are_merged_before_m_refutes(void)
{
    static const char *const CASES[][2] = {{"1/2 1/2", "yes"},
                                           {"[0.499,0.501] [0.499,0.501]", "within-rounding"},
                                           {"[0.499,0.501] [0.599,0.601]", "no"}};
    for (int k = 0; k < RK_COUNT(CASES); k++) {
        rk_text text = {0};
        rk_text_printf(&text, "| 1/2 0\n| 0 1/2\n--+--\n| %s", CASES[k][0]);
        json_t *report = report_of_text(text.data);
        CHECK(strcmp(string_at(report, "symplectic"), CASES[k][1]) == 0, "%s: %s", CASES[k][0],
              string_at(report, "symplectic"));
        json_decref(report);
        rk_text_clear(&text);
    }
}

/* Its last stage feeds no other, and it reduces to the implicit midpoint rule. */
static void uncertainty_does_not_refute_lobatto_iiib(void)
{
    rk_tableau *tableau = first_scheme_in("| 1/2 0\n| 1/2 0\n--+--\n| 1/2 1/2");
    rk_verify_options *options = rk_verify_options_new();
    rk_verify_options_set_uncertainty(options, 1e-6);
    rk_verify_options_require(options, RK_PROPERTY_SYMPLECTIC);
    json_t *report = report_of(tableau, options);
    CHECK(integer_at(report, "status") == RK_UNDECIDED, "%s", string_at(report, "symplectic"));
    CU_ASSERT(isinf(interval_at(report, "ssp_coefficient").hi));
    json_decref(report);
    rk_verify_options_free(options);
    rk_tableau_free(tableau);
}

/* a[3][2] alone sets the top coefficient of P, which may vanish; the one below it does not. */
static void an_unbounded_r_keeps_every_term(void)
{
    static const char *const ENTRIES[] = {"[-1/100,1/100]", "-1/100", "0", "1/100"};
    rk_interval box = {0};
    for (int k = 0; k < RK_COUNT(ENTRIES); k++) {
        rk_text text = {0};
        rk_text_printf(&text, "| 0 0 0\n| 10 0 0\n| 0 %s 1/2\n--+--\n| 1/2 0 1/2", ENTRIES[k]);
        json_t *report = report_of_text(text.data);
        const rk_interval reach = interval_at(report, "real_interval");
        box = k == 0 ? reach : box;
        CHECK(box.lo <= reach.lo && reach.hi <= box.hi && box.lo > 2, "%s: %g is not in [%g, %g]",
              ENTRIES[k], reach.lo, box.lo, box.hi);
        json_decref(report);
        rk_text_clear(&text);
    }
}

/* The one table of order 2 in this box has a[2][1] = 0.49999, and an unbounded R. */
static void a_bounded_r_is_never_assumed_in_silence(void)
{
    json_t *box = report_of_text("| 0 0\n| [0.4999,0.5001] 50001/100000\n--+--\n| 1/2 1/2");
    json_t *point = report_of_text("| 0 0\n| 49999/100000 50001/100000\n--+--\n| 1/2 1/2");
    CU_ASSERT(integer_at(point, "order") == 2 && strcmp(string_at(point, "a_stable"), "no") == 0);
    const json_t *witnesses = json_object_get(box, "witnesses");
    const char *a = string_at(json_object_get(witnesses, "a_stable"), "message");
    const char *l = string_at(json_object_get(witnesses, "l_stable"), "message");
    CHECK(strstr(a, "have order 2 exactly and a bounded R"), "%s", a);
    CHECK(strstr(l, "if it is finite"), "%s", l);
    json_decref(box);
    json_decref(point);
}

TEST_MAIN(TEST(an_unbounded_r_keeps_every_term), TEST(a_bounded_r_is_never_assumed_in_silence),
          TEST(identical_stages_are_merged_before_m_refutes),
          TEST(uncertainty_does_not_refute_lobatto_iiib), TEST(lobatto_schemes_are_as_in_the_paper),
          TEST(gauss_is_not_symplectic_with_one_float), TEST(poles_count_unless_they_cancel),
          TEST(the_boundary_of_a_stability_is_exact),
          TEST(a_zero_diagonal_does_not_make_m_semidefinite),
          TEST(known_facts_prove_what_intervals_cannot),
          TEST(random_tables_agree_with_determinants),
          TEST(a_box_never_contradicts_a_table_inside_it), TEST(a_box_may_hold_a_reducible_table),
          TEST(intervals_and_ssp_coefficients_match_the_theory), TEST(wide_intervals_prove_little),
          TEST(node_polynomials_agree_with_their_entries))
