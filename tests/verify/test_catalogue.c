/* Every bundled scheme has the order that it claims, and the properties of its family. */
#include "report/summary.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"
#include "verify/reports.h"

static const char *const PROPERTIES[] = {"a_stable", "l_stable", "algebraically_stable",
                                         "symplectic", "symmetric"};

/* By the start of the name; schemes that are not listed have none of the properties. */
static const struct {
    const char *prefix, *answers;
    int order_lost, stage_order_lost; /* from 2s and from s; -1 outside a family */
} THEORY[] = {{"gauss-", "ynyyy", 0, 0},
              {"radau-iia-", "yyynn", 1, 0},
              {"lobatto-iiia-", "ynnny", 2, 0},
              {"lobatto-iiic-", "yyynn", 2, 1},
              {"backward-euler", "yyynn", 1, 0},
              {"sdirk-2-2", "yynnn", -1, -1},
              {"sdirk-2-3", "ynynn", -1, -1},
              {"sdirk-3-3", "yynnn", -1, -1},
              {"sdirk-3-4", "ynynn", -1, -1},
              {"sdirk-5-4", "yynnn", -1, -1},
              {"rkfind-sdirk-", "yynnn", -1, -1},
              {"rkfind-esdirk-", "yynnn", -1, -1},
              {"", "nnnnn", -1, -1}};

static void check_theory(const char *name, const json_t *report)
{
    int row = 0;
    while (strncmp(name, THEORY[row].prefix, strlen(THEORY[row].prefix)) != 0)
        row++;
    for (int k = 0; k < RK_COUNT(PROPERTIES); k++)
        CHECK(string_at(report, PROPERTIES[k])[0] == THEORY[row].answers[k], "%s: %s is %s", name,
              PROPERTIES[k], string_at(report, PROPERTIES[k]));
    const int s = integer_at(report, "stages");
    if (THEORY[row].order_lost >= 0)
        CHECK(integer_at(report, "order") == 2 * s - THEORY[row].order_lost &&
                  integer_at(report, "stage_order") == s - THEORY[row].stage_order_lost,
              "orders of %s", name);
}

static void every_scheme_is_what_it_says(void)
{
    int count = 0;
    for (const char *name; (name = rk_catalogue_name(count)); count++) {
        rk_tableau *tableau = scheme_from_catalogue(name);
        json_t *report = report_of(tableau, NULL);
        CHECK(integer_at(report, "status") == RK_OK && !finding_at(report, 0), "%s fails", name);
        CHECK(integer_at(report, "order") == tableau->order &&
                  integer_at(report, "embedded_order") ==
                      (tableau->has_embedded ? tableau->embedded_order : -1) &&
                  integer_at(report, "exact") == !rk_tableau_has_kind(tableau, RK_ENTRY_INTERVAL),
              "order of %s", name);
        check_theory(name, report);
        json_decref(report);
        rk_tableau_free(tableau);
    }
    CHECK(count >= 30, "only %d schemes", count);
}

/* Rounding may leave a property open, and never turns a yes into a no. */
static void check_alike(const json_t *first, const json_t *second, bool rounded, const char *target)
{
    static const char *const KEYS[] = {"status",         "stages",      "order",
                                       "embedded_order", "stage_order", "exact"};
    const char *name = string_at(first, "name");
    for (int k = 0; k < RK_COUNT(KEYS) - rounded; k++)
        CHECK(integer_at(first, KEYS[k]) == integer_at(second, KEYS[k]), "%s as %s: %s", name,
              target, KEYS[k]);
    for (int k = 0; k < RK_COUNT(PROPERTIES); k++) {
        const char *answer = string_at(second, PROPERTIES[k]);
        CHECK(strcmp(answer, string_at(first, PROPERTIES[k])) == 0 ||
                  (rounded && strcmp(answer, "within-rounding") == 0),
              "%s as %s: %s is %s", name, target, PROPERTIES[k], answer);
    }
    const double norm = interval_at(first, "error_norm").lo;
    CHECK(fabs(interval_at(second, "error_norm").lo - norm) <= 1e-6 * norm, "%s as %s: error norm",
          name, target);
    CHECK(!finding_at(second, 0), "%s as %s has a finding", name, target);
}

static void check_export(const rk_tableau *tableau, const json_t *original, const char *target,
                         int digits)
{
    char *text = NULL;
    CHECK(rk_tableau_export(&text, tableau, target, digits, NULL) == RK_OK, "%s", target);
    json_t *report = report_of_text(text);
    check_alike(original, report, digits > 0, target);
    json_decref(report);
    rk_free(text);
}

static void exports_verify_alike(void)
{
    static const char *const TARGETS[] = {"rk", "json", "csv", "latex"};
    for (int number = 0; rk_catalogue_name(number); number++) {
        rk_tableau *tableau = scheme_from_catalogue(rk_catalogue_name(number));
        const bool intervals = rk_tableau_has_kind(tableau, RK_ENTRY_INTERVAL);
        json_t *original = tableau->order <= 10 ? report_of(tableau, NULL) : NULL;
        for (int k = 0; original && k < RK_COUNT(TARGETS); k++) {
            check_export(tableau, original, TARGETS[k], 0);
            if (!intervals)
                check_export(tableau, original, TARGETS[k], k % 2 ? 17 : 34);
        }
        json_decref(original);
        /* Larger schemes are compared by their proofs alone, without the many trees of a norm. */
        for (int k = 0; tableau->order > 10 && k < RK_COUNT(TARGETS); k++) {
            char *text = NULL;
            rk_tableau_export(&text, tableau, TARGETS[k], 0, NULL);
            rk_tableau *copy = first_scheme_in(text);
            CHECK(rk_exact_order(copy, RK_ROW_B, 100, NULL) == tableau->order, "%s", tableau->name);
            rk_tableau_free(copy);
            rk_free(text);
        }
        rk_tableau_free(tableau);
    }
}

static void the_summary_is_a_comment(void)
{
    rk_tableau *tableau = scheme_from_catalogue("sdirk-5-4");
    rk_text text = {0};
    rk_summary_write(&text, tableau, NULL);
    CHECK(strstr(text.data, "# order 4, exactly; embedded order 3") == text.data &&
              strstr(text.data, "L-stable: yes") && strstr(text.data, "error norm 0.002503806"),
          "%s", text.data);
    rk_tableau_write(&text, tableau, 20);
    rk_tableau *copy = first_scheme_in(text.data);
    CHECK(copy && rk_tableau_equal(copy, tableau), "the summary is not a comment");
    rk_tableau_free(copy);
    rk_tableau_free(tableau);
    rk_text_clear(&text);
}

TEST_MAIN(TEST(every_scheme_is_what_it_says), TEST(exports_verify_alike),
          TEST(the_summary_is_a_comment))
