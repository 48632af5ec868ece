/* Polynomials in one name, and the algebraic numbers that root() defines by them. */
#include "expr/parser.h"

#include <stdint.h>
#include <string.h>

typedef struct {
    const rk_expr *graph;
    const char *variable; /* NULL until one is met */
    rk_error *error;
} expansion;

static rk_status expand(fmpq_poly_t result, expansion *run, int index);

static long coefficient_bits(const fmpq_poly_t x)
{
    long bits = (long)fmpz_bits(x->den);
    for (slong k = 0; k < x->length; k++)
        bits = FLINT_MAX(bits, (long)fmpz_bits(x->coeffs + k));
    return bits;
}

/* For x to the given power. */
static rk_status check_size(const expansion *run, const rk_expr_node *node, const fmpq_poly_t x,
                            int64_t power)
{
    if (fmpq_poly_degree(x) * power > RK_FIELD_MAX_DEGREE)
        return RK_NODE_FAIL(run->error, node, "the degree is past the limit of %d",
                            RK_FIELD_MAX_DEGREE);
    if (coefficient_bits(x) * power > RK_FIELD_MAX_BITS)
        return RK_NODE_FAIL(run->error, node, "a coefficient is past the limit of %d bits",
                            RK_FIELD_MAX_BITS);
    return RK_OK;
}

static rk_status combine(fmpq_poly_t x, const fmpq_poly_t y, const expansion *run,
                         const rk_expr_node *node)
{
    if (node->kind == RK_EXPR_ADD) {
        fmpq_poly_add(x, x, y);
    } else if (node->kind == RK_EXPR_SUB) {
        fmpq_poly_sub(x, x, y);
    } else if (node->kind == RK_EXPR_MUL) {
        fmpq_poly_mul(x, x, y);
    } else if (node->kind == RK_EXPR_DIV && y->length == 1) {
        fmpq_poly_div(x, x, y);
    } else if (node->kind == RK_EXPR_DIV && y->length == 0) {
        return RK_NODE_FAIL(run->error, node, "division by zero");
    } else if (node->kind == RK_EXPR_POW && y->length == 0) {
        fmpq_poly_one(x);
    } else if (node->kind == RK_EXPR_POW && y->length == 1 && fmpz_is_one(y->den) &&
               fmpz_sgn(y->coeffs) > 0) {
        const long power = fmpz_bits(y->coeffs) > 16 ? 1L << 16 : fmpz_get_si(y->coeffs);
        if (check_size(run, node, x, power) != RK_OK)
            return RK_BAD_INPUT;
        fmpq_poly_pow(x, x, (ulong)power);
    } else {
        return RK_NODE_FAIL(run->error, node, "a polynomial is needed here");
    }
    return RK_OK;
}

static rk_status expand_operation(fmpq_poly_t result, expansion *run, const rk_expr_node *node)
{
    if (expand(result, run, node->left) != RK_OK)
        return RK_BAD_INPUT;
    if (node->kind == RK_EXPR_NEG)
        fmpq_poly_neg(result, result);
    if (node->kind == RK_EXPR_NEG || node->kind == RK_EXPR_NAME)
        return RK_OK;
    if (node->right < 0)
        return RK_NODE_FAIL(run->error, node, "a polynomial is needed here");
    RK_FMPQ_POLY(other);
    rk_status status = expand(other, run, node->right);
    if (status == RK_OK)
        status = combine(result, other, run, node);
    return status;
}

static rk_status expand(fmpq_poly_t result, expansion *run, int index)
{
    const rk_expr_node *node = run->graph->nodes + index;
    rk_status status = RK_OK;
    if (node->constant) {
        RK_FMPQ(value);
        status = rk_expr_rational(value, run->graph, index, run->error);
        fmpq_poly_set_fmpq(result, value);
    } else if (node->left >= 0) {
        status = expand_operation(result, run, node);
    } else if (node->index_count || (run->variable && strcmp(run->variable, node->name) != 0)) {
        return RK_NODE_FAIL(run->error, node, "unknown name '%.60s': a polynomial has one variable",
                            node->name);
    } else {
        run->variable = node->name;
        fmpq_poly_zero(result);
        fmpq_poly_set_coeff_ui(result, 1, 1);
    }
    return status == RK_OK ? check_size(run, node, result, 1) : RK_BAD_INPUT;
}

rk_status rk_expr_polynomial(fmpq_poly_t result, const rk_expr *graph, int root, rk_error *error)
{
    return expand(result, &(expansion){graph, NULL, error}, root);
}

static rk_status isolate_between(rk_field *number, const fmpq_poly_t polynomial,
                                 const rk_expr *graph, const rk_expr_node *range, rk_error *error)
{
    RK_FMPQ_VECTOR(ends, 2);
    int count = 0;
    const bool rational = rk_expr_rational(ends, graph, range->left, error) == RK_OK &&
                          rk_expr_rational(ends + 1, graph, range->right, error) == RK_OK;
    if (rational) {
        RK_FMPZ_POLY(integral);
        fmpq_poly_get_numerator(integral, polynomial);
        count = rk_field_set_root_quickly(number, integral, ends, ends + 1);
    }
    if (!rational)
        return RK_BAD_INPUT;
    if (count == RK_ROOTS_TOO_CLOSE)
        return RK_NODE_FAIL(error, range,
                            "telling the roots in this interval apart is past the limit of work; "
                            "narrow it around the root that you mean");
    if (count == 0)
        return RK_NODE_FAIL(error, range, "the polynomial has no root in this interval");
    if (count > 1)
        return RK_NODE_FAIL(
            error, range, "the polynomial has %d roots in this interval; narrow it to one", count);
    return RK_OK;
}

rk_status rk_expr_isolate(rk_field *number, const rk_expr *graph, int root, rk_error *error)
{
    const rk_expr_node *node = graph->nodes + root, *range = graph->nodes + node->right;
    RK_FMPQ_POLY(polynomial);
    rk_status status = rk_expr_polynomial(polynomial, graph, node->left, error);
    if (status == RK_OK && (polynomial->length < 2 || range->kind != RK_EXPR_INTERVAL))
        status = RK_NODE_FAIL(error, node,
                              "root takes a polynomial in a new name and an interval, "
                              "as in root(x^2 - 2, [1, 2])");
    if (status == RK_OK)
        status = isolate_between(number, polynomial, graph, range, error);
    return status;
}
