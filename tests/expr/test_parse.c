#include "expr/expr.h"
#include "support/harness.h"
#include "support/memory.h"
#include "support/text.h"

static void expect_equal(const char *text, const char *plain)
{
    rk_expr graph = {0};
    rk_exact exact;
    rk_exact_init(&exact, RK_FIELD_MAX_DEGREE);
    rk_error error = {0};
    int a = 0, b = 0;
    const bool evaluated = rk_expr_parse_string(&a, &graph, text, 0, &error) == RK_OK &&
                           rk_expr_parse_string(&b, &graph, plain, 0, &error) == RK_OK &&
                           rk_exact_evaluate(&exact, &graph, a, &error) == RK_OK &&
                           rk_exact_evaluate(&exact, &graph, b, &error) == RK_OK;
    if (CHECK(evaluated, "%s: %s", text, error.message))
        CHECK(fmpq_poly_equal(rk_exact_value(&exact, a), rk_exact_value(&exact, b)), "%s is not %s",
              text, plain);
    rk_exact_clear(&exact);
    rk_expr_clear(&graph);
}

static void spellings_have_their_value(void)
{
    static const char *const PAIRS[][2] = {{"0.1", "1/10"},
                                           {"-2^2", "-4"},
                                           {"2^3^2", "512"},
                                           {"2**-1", "1/2"},
                                           {"1-2-3", "-4"},
                                           {"12/2/3", "2"},
                                           {"1.5d0", "3/2"},
                                           {"1.0_wp/3._dp", "1/3"},
                                           {"2.5D-1_8", "1/4"},
                                           {"1.0_8", "1"},
                                           {"1//2", "1/2"},
                                           {"1_000", "1000"},
                                           {".5E+1", "5"},
                                           {"−3√5/16", "-sqrt(45)/16"},
                                           {"1.5×10^-3", "3/2000"},
                                           {"1.5 × 10⁻³", "3/2000"},
                                           {"1.5×10−3", "3/2000"},
                                           {"1.5x10^-3", "3/2000"},
                                           {"1.5·10^{-3}", "3/2000"},
                                           {"½ + ¼", "3/4"},
                                           {"0.25…", "1/4"},
                                           {"0.123\u2009456\u20097", "1234567/10000000"},
                                           {"SQRT(8)", "2sqrt(2)"},
                                           {"sqrt(3+2*sqrt(2))", "1+sqrt(2)"},
                                           {"sqrt(2)*sqrt(3)", "sqrt(6)"},
                                           {"(2^(1/3))^3", "2"},
                                           {"1/(sqrt(5)-2)", "sqrt(5)+2"},
                                           {"min(3, 1, 2) + max(1, sqrt(2))", "1+√2"},
                                           {"abs(1-sqrt(2))", "sqrt(2)-1"},
                                           {"root(x^4-10x²+1, [3, 4])", "sqrt(2)+sqrt(3)"},
                                           {"[1, 1] + exp(0) + log(1) # two", "2"}};
    for (int i = 0; i < RK_COUNT(PAIRS); i++)
        expect_equal(PAIRS[i][0], PAIRS[i][1]);
}

static void expect_error(const char *text, int column, const char *cause)
{
    rk_expr graph = {0};
    rk_error error = {0};
    rk_interval value;
    int root = 0;
    const bool refused = rk_expr_parse_string(&root, &graph, text, 0, &error) == RK_BAD_INPUT ||
                         rk_expr_interval(&value, &graph, root, &error) == RK_BAD_INPUT;
    CHECK(refused && (!column || error.column == column) && strstr(error.message, cause),
          "%.40s: column %d: %s", text, error.column, error.message);
    rk_expr_clear(&graph);
}

static void errors_name_the_place_and_the_cause(void)
{
    expect_error("√2 + 1/(0.1-0.1)", 7, "division by zero");
    expect_error("1 + (2", 7, "expected ')'");
    expect_error("2*μ", 3, "unknown name 'μ'");
    expect_error("sinh(1)", 1, "unknown function");
    expect_error("sqrt(-2)", 1, "negative");
    expect_error("log([0, 1])", 1, "positive");
    expect_error("tan(pi/2)", 1, "pole");
    expect_error("[2, 1]", 1, "reversed");
    expect_error("0.1999[98,02]", 1, "reversed");
    expect_error("1/2√3", 4, "above or below");
    expect_error("2×10-3", 2, "power of ten");
    expect_error("0,5", 2, "point");
    expect_error("1.2.3", 4, "point");
    expect_error("1 + (2 < 3)", 3, "comparison");
    expect_error("1 and 2 < 3", 3, "comparisons");
    expect_error("root(x^2-2, [-2, 2])", 13, "2 roots");
    expect_error("root(x^2-2, [2, 3])", 13, "no root");
    expect_error("root(x*y, [2, 3])", 8, "one variable");
    expect_error("", 1, "expected a number");
}

static void expect_repeat_refused(const char *piece, const char *cause)
{
    rk_text text = {0};
    for (int i = 0; i < 200000; i++)
        rk_text_add(&text, piece);
    rk_text_add(&text, "1");
    expect_error(text.data, 0, cause);
    rk_text_clear(&text);
}

static void limits_are_enforced(void)
{
    expect_error("1e999999999999999999999", 1, "limit");
    expect_error("1e-999999999", 1, "limit");
    expect_error("9^9^9", 2, "limit");
    expect_error("(9^9999)^9999", 9, "limit");
    expect_error("exp(exp(exp(9)))", 1, "too large");
    expect_error("1e400", 1, "double");
    expect_error("root(x^99999999999-2, [1, 2])", 7, "limit");
    static const char *const NESTED[] = {"(", "-", "2^", "sqrt(", "√", "[", "not "};
    for (int i = 0; i < RK_COUNT(NESTED); i++)
        expect_repeat_refused(NESTED[i], "nested past the limit");
    expect_repeat_refused("1+", "limit");
    expect_repeat_refused("1", "digits");
}

static void expect_enclosure(const char *text, double lo, double hi)
{
    rk_expr graph = {0};
    rk_interval value = {0, 0};
    int root = 0;
    CU_ASSERT(rk_expr_parse_string(&root, &graph, text, 0, NULL) == RK_OK &&
              rk_expr_interval(&value, &graph, root, NULL) == RK_OK);
    CHECK(value.lo <= lo && hi <= value.hi && value.hi - value.lo <= hi - lo + 1e-15,
          "%s: [%.17g, %.17g]", text, value.lo, value.hi);
    rk_expr_clear(&graph);
}

static void constants_are_enclosed(void)
{
    expect_enclosure("4atan(1) - π + sin(pi/6)", 0.5, 0.5);
    expect_enclosure("log(exp(2))*cos(pi) + tanh(0)", -2, -2);
    expect_enclosure("4^0.5001/4^0.0001", 2, 2);
    expect_enclosure("0.[25,75]", 0.25, 0.75);
    expect_enclosure("-0.1[75,25]e1", -1.75, -1.25);
    expect_enclosure("[-2, sqrt(2)^2/2]^2", 0, 4);
    expect_enclosure("sqrt(0.1 - 0.1) + max([0, 2], 1)", 1, 2);
}

static int count_entries(const char *row)
{
    rk_expr graph = {0};
    rk_cursor cursor = {row, 1, 1};
    int count = 0, root = 0;
    while (!rk_cursor_at_end(&cursor) &&
           rk_expr_parse(&root, &graph, &cursor,
                         RK_PARSE_PREFIX | RK_PARSE_ARITHMETIC | RK_PARSE_ROW, NULL) == RK_OK)
        count++;
    rk_expr_clear(&graph);
    return count;
}

static void spaces_part_the_entries_of_a_row(void)
{
    CU_ASSERT(count_entries("1/4 - sqrt(3)/6") == 1);
    CU_ASSERT(count_entries("1/4 -sqrt(3)/6") == 2);
    CU_ASSERT(count_entries("1/4   - 1/3 (1 -2) [0, 1] 2 √3") == 6);
    CU_ASSERT(count_entries("1\t-\t2") == 2);
}

static void the_graph_keeps_names_digits_and_conditions(void)
{
    rk_expr graph = {0};
    int root = 0;
    rk_cursor cursor = {"0 ≤ a[2][1] < 0.0250 or not k in [0, 1]: rest", 7, 1};
    CU_ASSERT_FATAL(rk_expr_parse_string(&root, &graph, "3", 0, NULL) == RK_OK);
    rk_expr_define(&graph, "k", root);
    CU_ASSERT_FATAL(rk_expr_parse(&root, &graph, &cursor, RK_PARSE_PREFIX, NULL) == RK_OK);
    CU_ASSERT(strcmp(cursor.text, ": rest") == 0 && cursor.column == 40);
    const rk_expr_node *nodes = graph.nodes, *chain = nodes + nodes[root].left;
    const rk_expr_node *less = nodes + chain->right, *name = nodes + less->left;
    CU_ASSERT(nodes[root].kind == RK_EXPR_OR && chain->kind == RK_EXPR_AND);
    CU_ASSERT(nodes[chain->left].kind == RK_EXPR_LESS_EQUAL && less->kind == RK_EXPR_LESS);
    CU_ASSERT(name->index_count == 2 && name->index[0] == 2 && name->index[1] == 1);
    CU_ASSERT(name->line == 7 && name->column == 5 && !name->constant);
    CU_ASSERT(nodes[less->right].place == -4 && nodes[less->right].digits == 3);
    CU_ASSERT(nodes[nodes[root].right].kind == RK_EXPR_NOT && nodes[nodes[root].right].constant);
    rk_expr_clear(&graph);
}

TEST_MAIN(TEST(spellings_have_their_value), TEST(errors_name_the_place_and_the_cause),
          TEST(limits_are_enforced), TEST(constants_are_enclosed),
          TEST(spaces_part_the_entries_of_a_row), TEST(the_graph_keeps_names_digits_and_conditions))
