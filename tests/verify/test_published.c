/* The public tableaux agree with their tables of expected results. */
#include "support/harness.h"
#include "support/memory.h"
#include "verify/reports.h"

enum { MOST_FIELDS = 12 };

static FILE *open_shared(const char *folder, const char *name, const char *ending)
{
    char path[1024];
    snprintf(path, sizeof path, "%s/tableaux/%s/%s%s", RK_SHARED_DIR, folder, name, ending);
    FILE *file = fopen(path, "rb");
    CHECK(file != NULL, "cannot read %s", path);
    return file;
}

static json_t *report_of_file(const char *folder, const char *name)
{
    FILE *file = open_shared(folder, name, ".rk");
    rk_text text = {0};
    char block[4096];
    for (size_t count; file && (count = fread(block, 1, sizeof block, file)) > 0;)
        rk_text_add_bytes(&text, block, count);
    json_t *report = text.data ? report_of_text(text.data) : NULL;
    if (file)
        fclose(file);
    rk_text_clear(&text);
    return report;
}

/* Calls `check` on each row after the heading, and returns how many there were. */
static int check_rows(const char *table, const char *folder,
                      void (*check)(const json_t *report, const char *const *fields))
{
    require_shared_files();
    FILE *file = open_shared(".", table, ".tsv");
    char line[1024];
    int rows = -1;
    while (file && fgets(line, sizeof line, file)) {
        const char *fields[MOST_FIELDS];
        char *rest = NULL;
        for (int k = 0; k < MOST_FIELDS; k++) {
            const char *field = strtok_r(k ? NULL : line, "\t\r\n", &rest);
            fields[k] = field ? field : "";
        }
        if (++rows == 0)
            continue;
        json_t *report = report_of_file(folder, fields[0]);
        check(report, fields);
        json_decref(report);
    }
    if (file)
        fclose(file);
    return rows;
}

static void check_integer(const json_t *report, const char *key, const char *file,
                          const char *field)
{
    const long expected = strcmp(field, "-") == 0 ? -1 : strtol(field, NULL, 10);
    CHECK(integer_at(report, key) == expected, "%s: %s is %d", file, key, integer_at(report, key));
}

static void check_published(const json_t *report, const char *const *fields)
{
    static const char *const COUNTS[] = {"stages", "order", "embedded_order", "stage_order"};
    static const char *const PROPERTIES[] = {"a_stable", "l_stable", "algebraically_stable",
                                             "symplectic"};
    const char *file = fields[0];
    const bool exact = strcmp(fields[5], "0") == 0;
    CHECK(integer_at(report, "status") == RK_OK && !finding_at(report, 0), "%s fails", file);
    CHECK(integer_at(report, "exact") == exact, "%s: exact", file);
    for (int k = 0; k < 4; k++) {
        const char *answer = string_at(report, PROPERTIES[k]), *expected = fields[7 + k];
        check_integer(report, COUNTS[k], file, fields[1 + k]);
        CHECK(strcmp(answer, expected) == 0 || (!exact && strcmp(expected, "yes") == 0 &&
                                                strcmp(answer, "within-rounding") == 0),
              "%s: %s is %s", file, PROPERTIES[k], answer);
    }
    const double worst = json_number_value(json_object_get(report, "worst_residual"));
    const double expected_worst = strtod(fields[5], NULL), expected_norm = strtod(fields[6], NULL);
    CHECK(fields[5][0] == '-' || fabs(worst - expected_worst) <= expected_worst / 2,
          "%s: residual %g", file, worst);
    const rk_interval norm = interval_at(report, "error_norm");
    CHECK(norm.lo > 0 && norm.hi - norm.lo < 1e-6 * norm.lo &&
              (fields[6][0] == '-' || fabs(norm.lo - expected_norm) < 1e-6 * expected_norm),
          "%s: error norm %g", file, norm.lo);
}

static void check_faulty(const json_t *report, const char *const *fields)
{
    const json_t *finding = finding_at(report, 0);
    CHECK(integer_at(report, "status") == RK_NO, "%s passes", fields[0]);
    check_integer(report, "order", fields[0], fields[1]);
    check_integer(report, "embedded_order", fields[0], fields[2]);
    CHECK(finding && !finding_at(report, 1) &&
              strcmp(string_at(finding, "entry"), fields[3]) == 0 &&
              strcmp(string_at(finding, "suggestion"), fields[4]) == 0,
          "%s: %s", fields[0], string_at(finding, "message"));
}

static void published_tables_are_as_expected(void)
{
    CHECK(check_rows("expected", "published", check_published) > 0, "no rows");
}

static void faulty_tables_are_diagnosed(void)
{
    CHECK(check_rows("faulty", "faulty", check_faulty) > 0, "no rows");
}

TEST_MAIN(TEST(published_tables_are_as_expected), TEST(faulty_tables_are_diagnosed))
