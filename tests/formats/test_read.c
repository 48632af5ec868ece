#include "support/harness.h"
#include "support/memory.h"
#include "tableau/schemes.h"

static void expect_all(const char *clean, const char *const *forms, int count)
{
    rk_tableau *expected = first_scheme_in(clean);
    for (int i = 0; expected && i < count; i++) {
        rk_tableau *tableau = first_scheme_in(forms[i]);
        CHECK(tableau && rk_tableau_equal(tableau, expected), "misread:\n%s", forms[i]);
        rk_tableau_free(tableau);
    }
    rk_tableau_free(expected);
}

static void kutta_as_people_have_it(void)
{
    static const char *const FORMS[] = {
        "0\n1/2 1/2\n1 -1 2\n1/6 2/3 1/6",
        "0 0 0 0\n1/2 1/2 0 0\n1 -1 2 0\n\n1/6 2/3 1/6",
        "0 0 0 0\n1/2 1/2 0 0\n1 -1 2 0\n0 1/6 2/3 1/6",
        "0 0 0\n1/2 0 0\n-1 2 0\n1/6 2/3 1/6",
        "0\n1/2\n-1 2\n-----\n1/6 2/3 1/6",
        "1/2\n-1 2\n1/6 2/3 1/6",
        "|\n| 1/2\n| -1 2\n+----\n| 1/6 2/3 1/6",
        "0\n1/2 | 1/2\n1 | -1 2\n---\n1/6 2/3 1/6",
        "0 |\n1/2 | 1/2\n1 | -1 2\nb | 1/6 2/3 1/6",
        "0\n1/2 1/2\n1 -1 2\nb 1/6 2/3 1/6",
        "Table 2: Kutta's 3rd order method\n\n0|\n½|½\n1|−1 2\n─┼──\n│⅙ ⅔ ⅙\nSource: Kutta, 1901",
        "3rd order method\n0|\n0.5d0|5.0e-1_wp\n1.|-1 2\n|1.0_wp/6.0_wp 2//3 1 / 6",
        "\xEF\xBB\xBF"
        "0\t|\r\n1/2\t|\t1/2\r\n1\t|\t-1\t\t2\r\n\t|\t1/6\t2/3\t1/6\r\n",
        "0\t\t\t\n1/2\t1/2\t\t\n1\t-1\t2\t\n\t1/6\t2/3\t1/6",
        "0\n0,5\t0,5\n1\t-1\t2\n\t1/6\t2/3\t1/6",
        "0 |\n0,5 | 0,5\n1 | -1 2\n| 1/6 2/3 1/6",
        "0 |\n1/2 | 1/2\n1 | -1, 2\n| 1/6, 2/3, 1/6",
        "c,a1,a2,a3\n0,,,\n1/2,1/2,,\n1,-1,2,\n,,,\n,1/6,2/3,1/6\n",
        ",,0,,,\n,,1/2,1/2,,\n,,1,-1,2,\n,,,1/6,2/3,1/6\n",
        "sep=;\nKutta;;;\n0;0;0;0\n0,5;0,5;0;0\n1;-1;2;0\nb;1/6;2/3;1/6\n",
        "\"name\",\"Kutta, 1901\"\n\"0\",\"\"\n\"0,5\",\"0,5\"\n1,-1,2\n\"\",=1/6,'2/3,=\"1/6\"\n",
        "| 0 | | | |\n|---|---|---|---|\n| 1/2 | 1/2 | | |\n| 1 | -1 | 2 | |\n| | 1/6 | 2/3 | 1/6 "
        "|",
        "0 |\nh | h\n1 | -1 4h\n| 1/6 2/3 1/6\nwhere h = 1/2",
        "{\"A\": [[], [0.5], [-1, 2]], \"b\": [\"1/6\", \"2/3\", \"1/6\"]}",
        "// Kutta\n[{\"a\": [[0,0,0], [1/2,0,0], [\"\\u22121\",2,0]], \"B\": [1/6, 2/3, 1/6,], "
        "\"c\": null}]",
        "{\"schemes\": [{\"A\": [[], [[\"0.5\", \"0.5\"]], [-1, 2]], \"b\": [1/6, 2/3, 1/6], "
        "\"b_embedded\": []}]}",
        "$$\\begin{array}{c|ccc} 0 \\\\ \\frac12 & \\tfrac{1}{2} \\\\[2pt] 1 & -1 & \\phantom{-}2 "
        "\\\\\n"
        "\\hline & {1 \\over 6} & \\dfrac{2}{3} & 1/6 \\\\ \\end{array}$$",
        "Text, 50\\% of it.\n\\begin{tabular}{|l|rrr|}\\hline\n$0$ & & & \\\\ % first\n$0{,}5$ & "
        "$5 \\cdot 10^{-1}$ \\\\\n"
        "1 & $-1$ & $\\sqrt[3]{8}$ \\\\ \\hline $b^T$ & 1/6 & 2/3 & 1/6 \\\\ \\hline\\end{tabular}",
        "0 & 0 & 0 \\\\\n1/2 & 0 & 0 \\\\\n-1 & 2 & 0 \\\\ \\hline\n1/6 & 2/3 & 1/6"};
    expect_all("0 |\n1/2 | 1/2\n1 | -1 2\n--+--\n| 1/6 2/3 1/6", FORMS, RK_COUNT(FORMS));
}

static void radicals_in_every_spelling(void)
{
    static const char *const FORMS[] = {
        "1/2 - sqrt(3)/6 | 1/4 1/4 - sqrt(3)/6\n1/2 + sqrt(3)/6 | 1/4 + sqrt(3)/6 1/4\n| 1/2 1/2",
        "1/2 − √3/6  1/4  1/4 − √3/6\n1/2 + √3/6  1/4 + √3/6  1/4\n1/2  1/2",
        "1/4, (3 - 2√3)/12\n(3 + 2√3)/12, 1/4\n1/2, 1/2",
        "let r = root(12*x^2 - 1, [0, 1])\n1/2-r | 1/4 1/4-r\n1/2+r | 1/4+r 1/4\n| 1/2 1/2",
        "collocation: x^2 - x + 1/6",
        ("% let gamma = sqrt(3)/6\n\\begin{array}{c|cc} \\frac12-\\gamma & \\frac14 & "
         "\\frac{3-2\\sqrt3}{12} \\\\\n"
         "\\frac12 + \\gamma & \\frac14 \\left(1 + 4\\gamma\\right) & \\frac14 \\\\ \\hline & "
         "\\frac12 & \\frac12 \\end{array}")};
    expect_all("1/2-sqrt(3)/6 | 1/4 1/4-sqrt(3)/6\n1/2+sqrt(3)/6 | 1/4+sqrt(3)/6 1/4\n| 1/2 1/2",
               FORMS, RK_COUNT(FORMS));
}

/* Each pair has rows of the same lengths, so only the values tell whether nodes are there. */
static void unmarked_layouts_are_told_apart(void)
{
    static const char *const PAIRS[][2] = {
        {"0 |\n1 | 1\n| 1/2 1/2", "0\n1 1\n1/2 1/2"},
        {"0 |\n1 | 1/2 1/2\n| 1/2 1/2", "0\n1/2 1/2\n1/2 1/2"},
        {"0 |\n1 | 1/2 1/2\n| 1/2 1/2", "0 0\n1/2 1/2\n1/2 1/2"},
        {"0 |\n1 | 1\n| 1/2 1/2\n| 1", "0 0 0\n1 1 0\n0 1/2 1/2\n0 1 0"},
        {"0 |\n1 | 1\n| 1/2 1/2\n| 1", "0\n1 1\n1/2 1/2\n1 0"},
        {"0 |\n1 | 1\n| 1/2 1/2\n| 1", "0 |\n1 | 1\n---\n2 | 1/2 1/2\n---\n1 | 1"},
        {"0 |\n| 1", "0\n1"},
        {"1 | 1\n| 1", "1 1\n1"}};
    for (int i = 0; i < RK_COUNT(PAIRS); i++)
        expect_all(PAIRS[i][0], PAIRS[i] + 1, 1);
}

static void entries_keep_their_kind_and_place(void)
{
    rk_tableau *tableau = first_scheme_in("name: “Mixed” #1\nOrder = 2\nlet g = 0.435866\n"
                                          "| 0.500  1.25×10^-3  (1-g)/2\n"
                                          "| 1.0/3.0  -0.11[69, 58]  cos(pi/18)\n"
                                          "| [1, 1]\n---\n| 1");
    if (!tableau)
        return;
    const rk_entry *a = tableau->entries;
    CU_ASSERT(strcmp(tableau->name, "\"Mixed\" #1") == 0 && tableau->order == 2 &&
              !tableau->has_nodes);
    CU_ASSERT(a[0].kind == RK_ENTRY_DECIMAL && a[0].place == -3 && a[0].digits == 3);
    CU_ASSERT(a[1].kind == RK_ENTRY_DECIMAL && a[1].place == -5);
    CU_ASSERT(a[2].kind == RK_ENTRY_DECIMAL && a[2].place == -6);
    CU_ASSERT(strcmp(a[2].text, "(1-g)/2") == 0 && a[2].line == 4 && a[2].column == 22);
    CU_ASSERT(a[3].kind == RK_ENTRY_EXACT && a[6].kind == RK_ENTRY_EXACT && !a[7].text);
    CU_ASSERT(a[4].kind == RK_ENTRY_INTERVAL && fmpq_equal(a[4].lo, &(fmpq){-1169, 10000}));
    double lo = 0, hi = 0;
    CU_ASSERT(rk_tableau_entry_bounds(&lo, &hi, tableau, RK_PART_A, 1, 2) == RK_OK);
    CU_ASSERT(a[5].kind == RK_ENTRY_INTERVAL && lo < hi && fabs(lo - 0.984807753012208) < 1e-15);
    CU_ASSERT(rk_tableau_entry_bounds(&lo, &hi, tableau, RK_PART_C, 1, 0) == RK_OK);
    CU_ASSERT(fabs(lo - 1.2012410863455) < 1e-12 && fabs(hi - lo - 0.0011) < 1e-12);
    CU_ASSERT(rk_tableau_entry_bounds(&lo, &hi, tableau, RK_PART_B_EMBEDDED, 0, 0) == RK_BAD_INPUT);
    CU_ASSERT(rk_tableau_entry_bounds(&lo, &hi, tableau, RK_PART_A, 0, 3) == RK_BAD_INPUT);
    check_round_trips(tableau);
    rk_tableau_free(tableau);

    tableau = first_scheme_in("{\"A\": [[0.123456789012345678901234567890]],\n \"b\": [1e400]}");
    if (!tableau)
        return;
    CU_ASSERT(tableau->entries[0].place == -30 && tableau->entries[1].place == 400);
    CU_ASSERT(tableau->entries[1].line == 2 && tableau->entries[1].column == 8);
    rk_tableau_free(tableau);
}

static void a_file_holds_several_schemes(void)
{
    static const char *const FILES[] = {
        "Two schemes\nname: one\nlet g = 1\ng | g\n| 1\n# between\nname: two\nlet g = 0\n0 |\n1 | "
        "1\n| g 1",
        "{\"A\": [[1]], \"b\": [1]}\n{\"name\": \"two\", \"A\": [[], [1]], \"b\": [0, 1]}\n",
        "\\begin{array}{c|c}1&1\\\\&1\\end{array}\n% name: "
        "two\n\\begin{array}{c|cc}0\\\\1&1\\\\&0&1\\end{array}"};
    for (int i = 0; i < RK_COUNT(FILES); i++) {
        rk_tableau_list *list = NULL;
        CU_ASSERT_FATAL(rk_tableau_list_read(&list, FILES[i], strlen(FILES[i]), NULL) == RK_OK);
        CU_ASSERT_FATAL(rk_tableau_list_count(list) == 2 && !rk_tableau_list_get(list, 2));
        CU_ASSERT(rk_tableau_stages(rk_tableau_list_get(list, 1)) == 2);
        CU_ASSERT(strcmp(rk_tableau_name(rk_tableau_list_get(list, 1)), "two") == 0);
        rk_tableau_list_free(list);
    }
}

static void expect_error(const char *text, int line, int column, const char *cause)
{
    rk_tableau_list *list = NULL;
    rk_error error = {0};
    const rk_status status = rk_tableau_list_read(&list, text, strlen(text), &error);
    CHECK(status == RK_BAD_INPUT && !list && error.line == line && error.column == column &&
              strstr(error.message, cause),
          "%d:%d: %s, in:\n%.200s", error.line, error.column, error.message, text);
    rk_tableau_list_free(list);
}

static void bad_tables_get_a_place_and_a_cause(void)
{
    expect_error(" \n", 0, 0, "empty");
    expect_error("# rkfind: none\n", 0, 0, "only comments");
    expect_error("name: x\norder: 2\n", 1, 1, "no table");
    expect_error("0 |\n1 | 1 0 7\n| 1/2 1/2", 2, 9, "ragged");
    expect_error("0 |\n1 | 1\n| 1/3 1/3 1/3", 3, 11, "ragged");
    expect_error("0 0\n1 0 0 0\n1/2 1/2", 2, 7, "ragged");
    expect_error("0 0\n1 0 7\n1/2 1/2", 1, 1, "ragged");
    expect_error("0\n1 0.9\n1/2 1/2", 1, 1, "ambiguous");
    expect_error("0 |\n1 | 1/0\n| 1/2 1/2", 2, 6, "division by zero");
    expect_error("0 |\n1 | l\n| 1/2 1/2", 2, 5, "unknown name 'l'");
    expect_error("g | g\n| 1", 1, 5, "unknown name 'g'");
    expect_error("0 |\n1 | 1", 2, 1, "weights are missing");
    expect_error("0 |\n1 1\n1 | 1\n| 1 0 0", 2, 1, "no |");
    expect_error("0 |\n| 1\n| 1\n| 1", 4, 1, "third row");
    expect_error("0 |\n| 1\n1 | 1\n| 1", 2, 1, "name: line");
    expect_error("0 1 | 1\n| 1", 1, 3, "only the node");
    expect_error("0\n1\t\t1\n\t1/2\t1/2", 2, 1, "two tabs");
    expect_error("0,\n1,1\n,02-Jan,02-Jan", 3, 5, "Jan");
    expect_error("0,\n1,1\n,1/2,1/2\n,NaN,NaN", 4, 2, "NaN");
    expect_error("0,\n1,1\n,1/2,1/2\n,#DIV/0!,0", 4, 2, "spreadsheet");
    expect_error("0 | 1/2 − 1/2\n1 | 1/2 1/2\n| 1/2 1/2", 1, 5, "one entry or two");
    expect_error("0 | 1/6 − 1/3 1/6\n1/2 | 1/6 5/12 −1/12\n1 | 1/6 2/3 1/6\n| 1/6 2/3 1/6", 1, 5,
                 "one entry or two");
    expect_error("0 |\n1 | 1\n0\n| 1/2 1/2", 3, 1, "no |");
    expect_error("oder: 2\n0 |\n| 1", 1, 1, "did you mean 'order'");
    expect_error("order: four\n0 |\n| 1", 1, 8, "whole number");
    expect_error("embedded order: 1\n0 |\n| 1", 1, 1, "no second row");
    expect_error("stages: 2\n0 |\n| 1", 1, 1, "2 stages");
    expect_error("let t = root(x^2 - 2, [2, 3])\nt | t\n| 1", 1, 23, "no root");
    expect_error("collocation: x^2 + 1", 1, 14, "real");
    expect_error("collocation: 2*x - 1\n0.5 | 0.53\n| 1", 2, 7, "a[1][1] is not");
    expect_error("{\"A\": [[0]],\n \"b\": [1 2]}", 2, 10, "not valid JSON");
    expect_error("{\"A\": [[0]], \"b\": [\"1/0\"]}", 1, 21, "division by zero");
    expect_error("{\"A\": [[0], [1]], \"b\": [1]}", 1, 25, "ragged");
    expect_error("{\"A\": [[0]]}", 0, 0, "needs");
    expect_error("{\"answer\": \"none\", \"schemes\": []}", 0, 0, "no scheme");
    expect_error("\\begin{array}{c|c}\n0 & \\frac{1}{0} \\\\ & 1 \\end{array}", 2, 5,
                 "division by zero");
    expect_error("\\begin{array}{c|c} 0 & 1\\frac12 \\\\ & 1 \\end{array}", 1, 24, "write +");
    expect_error("\\begin{array}{c|c} 0 & 0 \\\\ & 1", 1, 1, "no \\end");
}

static void expect_repeat_refused(const char *start, const char *piece, const char *end)
{
    rk_text text = {0};
    rk_text_add(&text, start);
    for (int i = 0; i < 50000; i++)
        rk_text_add(&text, piece);
    rk_text_add(&text, end);
    rk_tableau_list *list = NULL;
    rk_error error = {0};
    const rk_status status = rk_tableau_list_read(&list, text.data, (size_t)text.length, &error);
    CHECK(status == RK_BAD_INPUT &&
              (strstr(error.message, "limit") || strstr(error.message, "depth")),
          "%s: %s", piece, error.message);
    rk_tableau_list_free(list);
    rk_text_clear(&text);
}

static void many_radicals_become_tight_intervals(void)
{
    rk_tableau *tableau = first_scheme_in("| √2 √3 √5\n| √7 √11 √13\n| √2\n---\n| 1");
    if (!tableau)
        return;
    const rk_entry *a = tableau->entries;
    CU_ASSERT(a[4].kind == RK_ENTRY_EXACT && a[5].kind == RK_ENTRY_INTERVAL);
    CU_ASSERT(a[6].kind == RK_ENTRY_EXACT && fmpq_poly_equal(a[0].value, a[6].value));
    double lo = 0, hi = 0;
    rk_tableau_entry_bounds(&lo, &hi, tableau, RK_PART_A, 1, 2);
    CU_ASSERT(lo <= sqrt(13) && sqrt(13) <= hi && nextafter(lo, 4) == hi);
    rk_tableau_free(tableau);
}

static void sizes_past_the_limits_are_refused(void)
{
    expect_error("0 | root(x^128 - 2*(1e2000*x - 1)^2, [0, 1])\n| 1", 1, 38, "limit of work");
    expect_error("collocation: x^32 - 2*(1e2000*x - 1)^2", 1, 14, "limit of work");
    /* Roots 1e-153 apart, which a narrow interval parts. */
    rk_tableau_free(first_scheme_in("0 | root(x^100 - 2*(1000*x - 1)^2, [0.001, 0.002])\n| 1"));
    expect_repeat_refused("", "0 |\n", "| 1");
    expect_repeat_refused("", "These are only words.\n", "");
    expect_repeat_refused("0 |", " 1", "\n| 1");
    expect_repeat_refused("0", ",", "1\n,1");
    expect_repeat_refused("0 | ", "(", "\n| 1");
    expect_repeat_refused("", "name: x\n0 |\n| 1\n", "");
    expect_repeat_refused("{\"A\": ", "[", "");
    expect_repeat_refused("{\"b\": [1], \"A\": [", "[0],", "[0]]}");
    expect_repeat_refused("\\begin{array}{c|c} 0 & ", "\\sqrt{", "\\\\ & 1 \\end{array}");
}

/* A long of 32 bits would wrap this around to 1e1. */
static void sizes_do_not_wrap_around(void)
{
    expect_error("| 1e4294967297\n--+--\n| 1", 1, 3, "exponent is past the limit");
}

TEST_MAIN(TEST(sizes_do_not_wrap_around), TEST(kutta_as_people_have_it),
          TEST(radicals_in_every_spelling), TEST(unmarked_layouts_are_told_apart),
          TEST(entries_keep_their_kind_and_place), TEST(a_file_holds_several_schemes),
          TEST(bad_tables_get_a_place_and_a_cause), TEST(many_radicals_become_tight_intervals),
          TEST(sizes_past_the_limits_are_refused))
