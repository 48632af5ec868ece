/* The public calls. */
#include "support/harness.h"
#include "tableau/schemes.h"
#include <fenv.h>
#include <rkfind/verify.h>
#include <string.h>

static void getters_repeat_the_report(void)
{
    rk_tableau *tableau = first_scheme_in("0 |\n1/2 | 1/2\n1 | 1 2\n--+--\n| 1/6 2/3 1/6");
    rk_verify_options *options = rk_verify_options_new();
    rk_report *report = NULL;
    CHECK(rk_verify_options_set_order(options, 3) == RK_OK, "order");
    CHECK(rk_verify(&report, tableau, options, NULL, NULL) == RK_NO, "status");
    CHECK(rk_report_order(report) == 1 && rk_report_order_is_exact(report) &&
              rk_report_embedded_order(report) == -1 && rk_report_stage_order(report) == 1,
          "orders");
    CHECK(rk_report_property(report, RK_PROPERTY_A_STABLE) == RK_ANSWER_NO, "property");
    CHECK(rk_report_finding_count(report) == 1 &&
              strcmp(rk_report_finding_entry(report, 0), "a[3][1]") == 0 &&
              strcmp(rk_report_finding_suggestion(report, 0), "-1") == 0 &&
              strstr(rk_report_text(report), rk_report_finding_message(report, 0)),
          "%s", rk_report_text(report));
    CHECK(!rk_report_finding_message(report, 1) && !rk_report_finding_entry(report, -1), "range");
    rk_report_free(report);

    rk_error error = {0};
    rk_verify_options_set_embedded_order(options, 2);
    CHECK(rk_verify(&report, tableau, options, NULL, &error) == RK_BAD_INPUT && !report &&
              strstr(error.message, "embedded"),
          "%s", error.message);
    CHECK(rk_verify_options_set_uncertainty(options, NAN) == RK_BAD_INPUT &&
              rk_verify_options_set_order(options, -1) == RK_BAD_INPUT &&
              rk_verify_options_set_window(options, 1, 0, 0, 1) == RK_BAD_INPUT,
          "bad options");
    rk_verify_options_free(options);
    rk_tableau_free(tableau);
}

static bool count_down(void *context, const char *progress)
{
    (void)progress;
    int *calls = context;
    return --*calls > 0;
}

static void a_stop_never_refutes_a_true_claim(void)
{
    rk_tableau *exact = scheme_from_catalogue("gauss-5");
    char *text = NULL;
    rk_tableau_export(&text, exact, "rk", 16, NULL);
    rk_tableau *rounded = first_scheme_in(text);
    int stopped = 0;
    for (int limit = 1; limit < 200; limit += 1 + limit / 3) {
        int calls = limit;
        rk_report *report = NULL;
        const rk_status status =
            rk_verify(&report, rounded, NULL, &(rk_monitor){count_down, &calls}, NULL);
        CHECK(status == (calls > 0 ? RK_OK : RK_UNDECIDED) &&
                  rk_report_finding_count(report) == 0 &&
                  rk_report_property(report, RK_PROPERTY_A_STABLE) != RK_ANSWER_NO,
              "%s", rk_report_text(report));
        stopped += status == RK_UNDECIDED;
        rk_report_free(report);
    }
    CHECK(stopped > 0, "never stopped");
    rk_free(text);
    rk_tableau_free(exact);
    rk_tableau_free(rounded);
}

static void the_callers_rounding_mode_does_not_matter(void)
{
    rk_tableau *tableau = scheme_from_catalogue("sdirk-3-4");
    rk_report *nearest = NULL, *upward = NULL;
    rk_verify(&nearest, tableau, NULL, NULL, NULL);
    fesetround(FE_UPWARD);
    rk_verify(&upward, tableau, NULL, NULL, NULL);
    CHECK(fegetround() == FE_UPWARD, "the mode was changed");
    fesetround(FE_TONEAREST);
    CHECK(strcmp(rk_report_json(nearest), rk_report_json(upward)) == 0, "the reports differ");
    rk_report_free(nearest);
    rk_report_free(upward);
    rk_tableau_free(tableau);
}

static void check_says(const char *scheme, const char *phrase)
{
    rk_tableau *tableau = first_scheme_in(scheme);
    rk_report *report = NULL;
    rk_verify(&report, tableau, NULL, NULL, NULL);
    CHECK(strstr(rk_report_text(report), phrase), "no '%s' in\n%s", phrase, rk_report_text(report));
    rk_report_free(report);
    rk_tableau_free(tableau);
}

static void printed_bounds_are_rounded_outward(void)
{
    check_says("| 0\n--+--\n| [0.99986, 1.00014]", "residuals up to 2e-04");
    /* M = b (2a - b), which reaches -0.0001240... */
    check_says("| [0.499938, 0.500062]\n--+--\n| 1", "as low as -0.00013");
    check_says("| [0.3999938, 0.4000062]\n--+--\n| 1", "between -0.2001 and -0.1999");
}

static void tiny_numbers_are_not_printed_as_zero(void)
{
    const char *const tiny = "| 1/2-1/10^5000\n--+--\n| 1";
    check_says(tiny, "M[1][1] = -2e-5000");
    check_says(tiny, "|R(z)|^2 = 1 + ");
    check_says("| 0\n--+--\n| -1/10^5000", "b[1] = -1e-5000 is negative");
    check_says("| 0\n--+--\n| -1/10^5000", "1 - 1e-5000 z");
}

static void the_report_says_which_tables_the_intervals_are_for(void)
{
    check_says("| 0 0\n| 0.666666666667 0\n--+--\n| 0.25 0.75",
               "are for those that have order 2 exactly.");
    check_says("| 0.292893218813 0\n| 0.707106781187 0.292893218813\n--+--\n"
               "| 0.707106781187 0.292893218813",
               "have order 2 exactly and a bounded R.");
}

/* The sum is too long to show as a fraction, and needs more bits than any entry. */
static void each_digit_of_a_wrong_sum_is_right(void)
{
    check_says("order: 4\n| 0\n| 1/2\n| 1/5 1/7\n--+--\n| 1/1000000000039 1/10000000000037 1/3",
               "sum to 0.333333333334433333333293963333334855702333274009268035646793"
               "07485310906499289507735076874322571036");
}

TEST_MAIN(TEST(each_digit_of_a_wrong_sum_is_right), TEST(printed_bounds_are_rounded_outward),
          TEST(tiny_numbers_are_not_printed_as_zero),
          TEST(the_report_says_which_tables_the_intervals_are_for), TEST(getters_repeat_the_report),
          TEST(a_stop_never_refutes_a_true_claim), TEST(the_callers_rounding_mode_does_not_matter))
