#include "exact/notation.h"
#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"
#include "verify/reports.h"
#include <ctype.h>

/* A table as texts, which a test may spoil. */
enum { MOST_ENTRIES = 7 * 10 };

typedef struct {
    const rk_tableau *source;
    char entries[MOST_ENTRIES][64];
    bool nodes, claims;
} typed_table;

static typed_table type_out(const rk_tableau *tableau, bool nodes, bool claims)
{
    typed_table table = {.source = tableau, .nodes = nodes, .claims = claims};
    for (int k = 0; k < rk_entry_count(tableau->stages); k++) {
        const rk_entry *entry = tableau->entries + k;
        rk_text text = {0};
        if (entry->kind == RK_ENTRY_DECIMAL && entry->text)
            rk_text_add(&text, entry->text);
        else
            rk_element_write(&text, entry->value, &tableau->field);
        snprintf(table.entries[k], sizeof table.entries[k], "%s", text.data);
        rk_text_clear(&text);
    }
    return table;
}

static json_t *row_of(const typed_table *table, int first)
{
    json_t *row = json_array();
    for (int j = 0; j < table->source->stages; j++)
        json_array_append_new(row, json_string(table->entries[first + j]));
    return row;
}

static json_t *verify_table(const typed_table *table)
{
    const rk_tableau *source = table->source;
    const int s = source->stages;
    json_t *file = json_pack("{s:[], s:o}", "A", "b", row_of(table, rk_index_b(s, 0)));
    for (int i = 0; i < s; i++)
        json_array_append_new(json_object_get(file, "A"), row_of(table, rk_index_a(s, i, 0)));
    if (table->nodes)
        json_object_set_new(file, "c", row_of(table, rk_index_c(s, 0)));
    if (source->has_embedded)
        json_object_set_new(file, "b_embedded", row_of(table, rk_index_embedded(s, 0)));
    if (table->claims)
        json_object_set_new(file, "order", json_integer(source->order));
    if (table->claims && source->has_embedded)
        json_object_set_new(file, "embedded_order", json_integer(source->embedded_order));
    char *text = json_dumps(file, 0);
    json_t *report = report_of_text(text);
    free(text);
    json_decref(file);
    return report;
}

/* Flips the sign, or changes one of the first digits outside a radical. */
static void plant_typo(char *text, rk_random *random)
{
    const int length = (int)strcspn(text, "s");
    const int at = rk_random_below(random, (length < 10 ? length : 10) + 1);
    if (isdigit((unsigned char)text[at]) && (at < length)) {
        const int others = 9 - (text[at] != '0');
        char digit = (char)('1' + rk_random_below(random, others));
        text[at] = (char)(digit + (text[at] != '0' && digit >= text[at]));
    } else if (strcmp(text, "0") == 0)
        text[0] = '2';
    else if (text[0] == '-')
        memmove(text, text + 1, strlen(text));
    else {
        memmove(text + 1, text, strlen(text) + 1);
        text[0] = '-';
    }
}

static void check_recovery(const rk_tableau *tableau, int index, bool nodes, bool claims,
                           rk_random *random)
{
    const typed_table right = type_out(tableau, nodes, claims);
    typed_table wrong = right;
    plant_typo(wrong.entries[index], random);
    json_t *report = verify_table(&wrong);
    const json_t *finding = finding_at(report, 0);
    const rk_entry_label name = rk_entry_name(tableau->stages, index);
    CHECK(strcmp(string_at(finding, "entry"), name.text) == 0 && !finding_at(report, 1) &&
              (integer_at(report, "status") == RK_NO || !claims),
          "%s, %s = %s: %s", tableau->name, name.text, wrong.entries[index],
          string_at(finding, "message"));
    /* The suggestion, typed in, gives the table back. */
    snprintf(wrong.entries[index], sizeof wrong.entries[index], "%s",
             string_at(finding, "suggestion"));
    json_t *mended = strcmp(wrong.entries[index], "-") ? verify_table(&wrong) : NULL;
    const bool exact = !rk_tableau_has_kind(tableau, RK_ENTRY_DECIMAL);
    CHECK(integer_at(mended, "status") == RK_OK && integer_at(mended, "order") == tableau->order &&
              !finding_at(mended, 0) && (!exact || integer_at(mended, "exact")),
          "%s, %s: %s for %s", tableau->name, name.text, wrong.entries[index],
          right.entries[index]);
    if (exact && rk_element_is_rational(tableau->entries[index].value))
        CHECK(strcmp(wrong.entries[index], right.entries[index]) == 0, "%s", wrong.entries[index]);
    json_decref(mended);
    json_decref(report);
}

static void plant_everywhere(const char *name, int digits, bool nodes, bool claims)
{
    rk_random random = {7 + (uint64_t)digits + nodes};
    rk_tableau *exact = scheme_from_catalogue(name);
    rk_tableau *tableau = digits ? rounded_copy(exact, digits) : rk_tableau_copy(exact);
    const int s = tableau->stages;
    for (int index = 0; index < (tableau->has_embedded ? s + 3 : s + 2) * s; index++)
        if (nodes || index / s != s + 1)
            check_recovery(tableau, index, nodes, claims, &random);
    rk_tableau_free(exact);
    rk_tableau_free(tableau);
}

static const char *const TABLES[] = {"rk4",         "dormand-prince", "sdirk-5-4",
                                     "radau-iia-3", "gauss-3",        "lobatto-iiic-3"};

static void a_typo_in_any_entry_is_found(void)
{
    for (int k = 0; k < RK_COUNT(TABLES); k++)
        plant_everywhere(TABLES[k], 0, true, true);
}

static void it_is_found_without_nodes(void)
{
    for (int k = 0; k < RK_COUNT(TABLES); k++)
        plant_everywhere(TABLES[k], 0, false, true);
}

static void it_is_found_without_claims(void)
{
    for (int k = 0; k < RK_COUNT(TABLES); k++)
        plant_everywhere(TABLES[k], 0, true, false);
}

static void it_is_found_among_decimals(void)
{
    plant_everywhere("dormand-prince", 16, true, true);
    plant_everywhere("radau-iia-3", 16, false, true);
    plant_everywhere("gauss-4", 30, true, true);
}

static void check_finding(const json_t *report, int index, const char *kind, const char *entry,
                          const char *suggestion)
{
    const json_t *finding = finding_at(report, index);
    CHECK(strcmp(string_at(finding, "kind"), kind) == 0 &&
              strcmp(string_at(finding, "entry"), entry) == 0 &&
              strcmp(string_at(finding, "suggestion"), suggestion) == 0,
          "not %s %s %s: %s", kind, entry, suggestion, string_at(finding, "message"));
}

static void check_text(const char *text, rk_status status, const char *kind, const char *entry,
                       const char *suggestion)
{
    json_t *report = report_of_text(text);
    CHECK(integer_at(report, "status") == (int)status, "status of %s", text);
    check_finding(report, 0, kind, entry, suggestion);
    json_decref(report);
}

#define PAIR "order: 3\nembedded order: 2\n0 |\n1/2 | 1/2\n3/4 | 0 3/4\n1 | 2/9 1/3 4/9\n--+--\n"

static void rows_of_weights_are_told_apart(void)
{
    check_text(PAIR "| 7/24 1/4 1/3 1/8\n| 2/9 1/3 4/9 0", RK_NO, "swapped-rows", "-", "-");
    json_t *report = report_of_text(PAIR "| 2/9 1/3 4/9 0\n| -5/72 1/12 1/9 -1/8");
    check_finding(report, 0, "error-weights", "-", "-");
    const json_t *change = json_array_get(json_object_get(finding_at(report, 0), "changes"), 0);
    CHECK(strcmp(string_at(change, "value"), "7/24") == 0, "%s", string_at(change, "value"));
    json_decref(report);
}

static void entries_are_put_back_in_their_columns(void)
{
    check_text("order: 4\n0 |\n1/2 | 1/2\n1/2 | 1/2\n1 | 0 0 1\n--+--\n| 1/6 1/3 1/3 1/6", RK_NO,
               "column", "a[3][2]", "1/2");
    rk_tableau *tableau = scheme_from_catalogue("dormand-prince");
    typed_table table = type_out(tableau, true, true);
    /* The zero of b[2] is left out, and the rest moves up. */
    memmove(table.entries[rk_index_b(7, 1)], table.entries[rk_index_b(7, 2)],
            5 * sizeof *table.entries);
    json_t *report = verify_table(&table);
    check_finding(report, 0, "column", "b[3]", "500/1113");
    json_decref(report);
    rk_tableau_free(tableau);
}

static void several_faults_are_found_together(void)
{
    rk_tableau *tableau = scheme_from_catalogue("dormand-prince");
    typed_table table = type_out(tableau, true, true);
    memcpy(table.entries[rk_index_a(7, 3, 1)], "56/15", 6);
    memcpy(table.entries[rk_index_a(7, 5, 0)], "9071/3168", 10);
    memcpy(table.entries[rk_index_embedded(7, 3)], "39/640", 7);
    json_t *report = verify_table(&table);
    check_finding(report, 0, "entry", "a[4][2]", "-56/15");
    check_finding(report, 1, "entry", "a[6][1]", "9017/3168");
    check_finding(report, 2, "entry", "b_embedded[4]", "393/640");
    json_decref(report);
    rk_tableau_free(tableau);
    /* The node was computed from the wrong entry. */
    check_text("order: 4\n0 |\n1/2 | 1/2\n1/3 | 0 1/3\n1 | 0 0 1\n--+--\n| 1/6 1/3 1/3 1/6", RK_NO,
               "entry", "a[3][2]", "1/2");
}

static void a_wrong_claim_gets_no_suggestion(void)
{
    check_text("order: 4\n0 |\n1/2 | 1/2\n1 | -1 2\n--+--\n| 1/6 2/3 1/6", RK_NO, "claim", "-",
               "-");
    check_text("{\"order\": 2, \"A\": [[\"1/2\", 0], [\"-1/2\", 2]], \"b\": [\"-1/2\", \"3/2\"]}",
               RK_NO, "claim", "-", "-");
    check_text("order: 1\n0 |\n1 | 1\n--+--\n| 1/2 1/2", RK_OK, "-", "-", "-");
    json_t *report = report_of_text("order: 5\n0 |\n1/2 | 1/2\n1 | 1 2\n--+--\n| 1/6 2/3 1/6");
    check_finding(report, 0, "entry", "a[3][1]", "-1");
    check_finding(report, 1, "claim", "-", "-");
    json_decref(report);
}

static void structure_decides_between_equal_repairs(void)
{
    check_text("order: 2\n1 | 1\n0 | -1 8\n--+--\n| 1/2 1/2", RK_NO, "entry", "a[2][2]", "1");
}

static void a_bare_table_gets_a_hint(void)
{
    check_text(
        "{\"A\": [[0], [0.5], [0, 0.5], [0, 0, -1]], \"b\": [\"1/6\", \"1/3\", \"1/3\", \"1/6\"]}",
        RK_OK, "entry", "a[4][3]", "1");
}

static void a_tiny_typo_is_not_taken_for_rounding(void)
{
    check_text("order: 3\n1/3 | 0.41666666666666667 -0.083333333333333333\n"
               "1 | 0.75 0.25\n--+--\n| 0.75 0.25",
               RK_OK, "-", "-", "-");
    check_text("order: 3\n1/3 | 0.41666666666766667 -0.083333333333333333\n"
               "1 | 0.75 0.25\n--+--\n| 0.75 0.25",
               RK_NO, "entry", "a[1][1]", "0.41666666666666667");
    check_text("order: 2\n0 |\n1000003/2000003 | 1000003/2000003\n--+--\n"
               "| 3/2000006 2000003/2000007",
               RK_NO, "entry", "b[2]", "2000003/2000006");
}

static void an_extra_first_digit_is_dropped_not_zeroed(void)
{
    check_text("order: 3\n1/3 | 0.41666666666666667 -0.083333333333333333\n"
               "1 | 70.75 0.25\n--+--\n| 0.75 0.25",
               RK_NO, "entry", "a[2][1]", "0.75");
    check_text("order: 3\n1/3 | 0.41666666666666667 -8.3333343333333333e-02\n"
               "1 | 0.75 0.25\n--+--\n| 0.75 0.25",
               RK_NO, "entry", "a[1][2]", "-8.3333333333333333e-02");
    check_text("order: 4\n1/2-sqrt(3)/6 | 1/4 1/4-sqrt(53)/6\n1/2+sqrt(3)/6 | 1/4+sqrt(3)/6 1/4\n"
               "--+--\n| 1/2 1/2",
               RK_NO, "entry", "a[1][2]", "1/4-sqrt(3)/6");
}

static void a_wrong_sum_of_weights_is_not_blamed_on_the_claim(void)
{
    json_t *report = report_of_text("order: 1\n| 1/7 0\n| 1 1/5\n--+--\n| 5/11 9/13");
    const char *message = string_at(finding_at(report, 1), "message");
    CHECK(strstr(message, "several weights"), "%s", message);
    json_decref(report);
}

/* Moving a[3][1] to its column would leave residuals of 10^-115, which balls do not see. */
static void a_repair_of_an_exact_table_is_exact(void)
{
    check_text(
        "order: 4\nlet t = (sqrt(2)-1)^300\n0 |\n1/2 | 1/2\n1/2 | 1/2 0\n1 | t 0 1-t\n--+--\n"
        "| 1/6 1/3 1/3 1/6",
        RK_NO, "claim", "-", "-");
}

/* With that entry at its middle the table is exact, although its box is not. */
static void a_single_interval_entry_is_solved_for(void)
{
    static const char *const TABLES[] = {
        "0 | 0 0\n1 | [0.4999,0.5001] 1/2\n--+--\n| 1/2 1/2",
        "| [0.29,0.3] 0\n| sqrt(2)/2 1-sqrt(2)/2\n--+--\n| sqrt(2)/2 1-sqrt(2)/2"};
    for (int k = 0; k < RK_COUNT(TABLES); k++) {
        json_t *report = report_of_text(TABLES[k]);
        CHECK(integer_at(report, "order") == 2 && !finding_at(report, 0), "%s", TABLES[k]);
        json_decref(report);
    }
}

TEST_MAIN(TEST(a_single_interval_entry_is_solved_for), TEST(a_repair_of_an_exact_table_is_exact),
          TEST(an_extra_first_digit_is_dropped_not_zeroed),
          TEST(a_wrong_sum_of_weights_is_not_blamed_on_the_claim),
          TEST(a_typo_in_any_entry_is_found), TEST(it_is_found_without_nodes),
          TEST(it_is_found_without_claims), TEST(it_is_found_among_decimals),
          TEST(rows_of_weights_are_told_apart), TEST(entries_are_put_back_in_their_columns),
          TEST(several_faults_are_found_together), TEST(a_wrong_claim_gets_no_suggestion),
          TEST(structure_decides_between_equal_repairs), TEST(a_bare_table_gets_a_hint),
          TEST(a_tiny_typo_is_not_taken_for_rounding))
