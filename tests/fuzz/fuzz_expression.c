/* Expressions, one a line; the lines so far are named p, q and r in turn. Every way to evaluate a
 * constant must agree with the others. */
#include "fuzz.h"

#include "expr/expr.h"

enum { PRECISION = 128, MOST_DEGREE = 16, MOST_LINES = 8 };

static void require_overlap(mpfi_srcptr x, mpfi_srcptr y, const char *what)
{
    REQUIRE(mpfr_lessequal_p(&x->left, &y->right) && mpfr_lessequal_p(&y->left, &x->right),
            "%s lies outside the enclosure", what);
}

static void compare_with(mpfi_srcptr enclosure, const rk_expr *graph, int root)
{
    mpfi_t other;
    mpfi_init2(other, PRECISION);
    fmpq_t rational;
    fmpq_init(rational);
    if (rk_expr_rational(rational, graph, root, NULL) == RK_OK) {
        rk_mpfi_set_fmpq(other, rational);
        require_overlap(enclosure, other, "the rational value");
    }
    rk_interval doubles;
    if (rk_expr_interval(&doubles, graph, root, NULL) == RK_OK) {
        rk_mpfi_set_interval(other, doubles);
        require_overlap(enclosure, other, "the interval of doubles");
    }
    rk_exact exact;
    rk_exact_init(&exact, MOST_DEGREE);
    if (rk_exact_evaluate(&exact, graph, root, NULL) == RK_OK) {
        rk_field_enclose(other, rk_exact_value(&exact, root), &exact.field);
        require_overlap(enclosure, other, "the algebraic value");
    }
    rk_exact_clear(&exact);
    fmpq_clear(rational);
    mpfi_clear(other);
}

static void evaluate(const rk_expr *graph, int root)
{
    mpfi_t enclosure;
    mpfi_init2(enclosure, PRECISION);
    rk_error error = {0};
    const rk_status status = rk_expr_enclose(enclosure, graph, root, &error);
    if (status == RK_OK) {
        REQUIRE(mpfi_bounded_p(enclosure) && !mpfi_is_empty(enclosure), "not an enclosure");
        compare_with(enclosure, graph, root);
    } else {
        require_a_cause(status, &error);
    }
    mpfi_clear(enclosure);
    fmpq_poly_t polynomial;
    fmpq_poly_init(polynomial);
    rk_expr_polynomial(polynomial, graph, root, NULL);
    fmpq_poly_clear(polynomial);
}

static void read_line(rk_expr *graph, rk_cursor cursor, unsigned flags)
{
    static const char *const NAMES[] = {"p", "q", "r"};
    int root;
    rk_error error = {0};
    const rk_status status = rk_expr_parse(&root, graph, &cursor, flags, &error);
    if (status != RK_OK) {
        require_a_cause(status, &error);
        return;
    }
    evaluate(graph, root);
    if (!rk_expr_is_condition(graph->nodes[root].kind))
        rk_expr_define(graph, NAMES[(cursor.line - 1) % 3], root);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    static const unsigned FLAGS[] = {
        0, RK_PARSE_ARITHMETIC, RK_PARSE_PREFIX | RK_PARSE_ARITHMETIC | RK_PARSE_ROW,
        RK_PARSE_PREFIX | RK_PARSE_ARITHMETIC | RK_PARSE_ROW | RK_PARSE_DECIMAL_COMMA};
    rk_source source;
    rk_error error = {0};
    const rk_status status = rk_source_decode(&source, bytes, length, &error);
    if (status != RK_OK) {
        require_a_cause(status, &error);
        return 0;
    }
    rk_expr graph = {0};
    for (int n = 1; n <= source.count && n <= MOST_LINES; n++)
        read_line(&graph, rk_source_line(&source, n), FLAGS[length % 4]);
    rk_expr_clear(&graph);
    rk_source_clear(&source);
    return 0;
}
