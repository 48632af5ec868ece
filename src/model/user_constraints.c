#include "model/user_constraints.h"

#include "expr/expr.h"
#include "support/error.h"
#include "support/memory.h"
#include <stdio.h>
#include <strings.h>

enum { MAX_CONSTANT_DEGREE = 16 };

/* A polynomial, with what bounds it in the box. */
typedef struct {
    rk_node node;
    rk_interval range;
    int degree;
} value;

typedef struct {
    rk_model *model;
    rk_system *system;
    rk_expr graph;
    rk_error error; /* placed within the expression */
} lowering;

#define REFUSE(state, at, ...) RK_FAIL_AT(&(state)->error, 0, (at)->column, __VA_ARGS__)

static rk_status lower(value *result, lowering *state, int root);

static value leaf(const lowering *state, rk_node node)
{
    const fmpq *constant = rk_system_constant_value(state->system, node);
    if (constant)
        return (value){node, rk_fmpq_get_interval(constant), 0};
    const int index = rk_system_variable_index(state->system, node);
    return (value){node, rk_variable_domain(&state->system->variables[index]), 1};
}

static value integer(lowering *state, slong n)
{
    return leaf(state, rk_system_fraction(state->system, n, 1));
}

static value sum(lowering *state, value x, value y)
{
    return (value){rk_system_add(state->system, x.node, y.node), rk_interval_add(x.range, y.range),
                   x.degree > y.degree ? x.degree : y.degree};
}

static value difference(lowering *state, value x, value y)
{
    return (value){rk_system_sub(state->system, x.node, y.node), rk_interval_sub(x.range, y.range),
                   x.degree > y.degree ? x.degree : y.degree};
}

static value product(lowering *state, value x, value y)
{
    return (value){rk_system_mul(state->system, x.node, y.node),
                   x.node == y.node ? rk_interval_sqr(x.range) : rk_interval_mul(x.range, y.range),
                   x.degree + y.degree};
}

static value power(lowering *state, value x, int exponent)
{
    if (exponent == 0)
        return integer(state, 1);
    const value half = power(state, x, exponent / 2), square = product(state, half, half);
    return exponent % 2 ? product(state, square, x) : square;
}

static void require(lowering *state, value x, rk_requirement requirement)
{
    rk_system_require(state->system, x.node, requirement);
}

static value named_variable(lowering *state, const fmpq *lo, const fmpq *hi)
{
    char name[sizeof state->system->variables->name];
    snprintf(name, sizeof name, "t[%d]", state->system->variable_count + 1);
    return leaf(state, rk_system_variable(state->system, name, lo, hi));
}

/* Its bounds lie strictly outside the range, so they are never active. */
static value new_variable(lowering *state, rk_interval range)
{
    const bool bounded = rk_interval_magnitude(range) < 1e15;
    RK_FMPQ(lo);
    RK_FMPQ(hi);
    if (bounded) {
        rk_fmpq_set_double(lo, floor(range.lo) - 1);
        rk_fmpq_set_double(hi, ceil(range.hi) + 1);
    }
    value variable = named_variable(state, bounded ? lo : NULL, bounded ? hi : NULL);
    variable.range = range;
    return variable;
}

/* t x = 1, which also excludes x = 0. */
static value reciprocal(lowering *state, value x)
{
    const value one = integer(state, 1);
    const value t = new_variable(state, rk_interval_div(one.range, x.range));
    require(state, difference(state, product(state, t, x), one), RK_IS_ZERO);
    return t;
}

static value square_root(lowering *state, value x)
{
    const rk_interval defined = {fmax(x.range.lo, 0), fmax(x.range.hi, 0)};
    const value t = new_variable(state, rk_interval_sqrt(defined));
    require(state, difference(state, product(state, t, t), x), RK_IS_ZERO);
    require(state, t, RK_IS_NON_NEGATIVE);
    return t;
}

/* t is at least both, and equals one of them. */
static value maximum(lowering *state, value x, value y)
{
    if (x.node == y.node || x.range.lo >= y.range.hi)
        return x;
    if (y.range.lo >= x.range.hi)
        return y;
    const value t = new_variable(
        state, (rk_interval){fmax(x.range.lo, y.range.lo), fmax(x.range.hi, y.range.hi)});
    const value over_x = difference(state, t, x), over_y = difference(state, t, y);
    require(state, product(state, over_x, over_y), RK_IS_ZERO);
    require(state, over_x, RK_IS_NON_NEGATIVE);
    require(state, over_y, RK_IS_NON_NEGATIVE);
    return t;
}

static value negative(lowering *state, value x)
{
    value result = difference(state, integer(state, 0), x);
    result.range = rk_interval_neg(x.range);
    return result;
}

/* The only root of its minimal polynomial in its interval. */
static value algebraic_number(lowering *state, const rk_field *number)
{
    const value t = named_variable(state, number->lo, number->hi);
    value polynomial = integer(state, 0);
    RK_FMPQ(coefficient);
    for (int k = rk_field_degree(number); k >= 0; k--) {
        fmpq_set_fmpz_frac(coefficient, number->polynomial->coeffs + k,
                           fmpz_poly_lead(number->polynomial));
        polynomial = sum(state, product(state, polynomial, t),
                         leaf(state, rk_system_constant(state->system, coefficient)));
    }
    require(state, polynomial, RK_IS_ZERO);
    return t;
}

static value exact_constant(lowering *state, const fmpq_poly_t element, const rk_field *field)
{
    RK_FIELD(number);
    rk_field_set_element(&number, element, field);
    return rk_field_degree(&number) == 1 ? leaf(state, rk_system_constant(state->system, number.lo))
                                         : algebraic_number(state, &number);
}

static rk_status lower_constant(value *result, lowering *state, int root)
{
    const rk_expr_node *at = &state->graph.nodes[root];
    if (at->uncertain)
        return REFUSE(state, at,
                      "an interval is not a number here; write a range as "
                      "'c[2] in [0.3, 0.4]'");
    rk_exact exact;
    rk_exact_init(&exact, MAX_CONSTANT_DEGREE);
    rk_status status = rk_exact_evaluate(&exact, &state->graph, root, &state->error);
    if (status == RK_OK)
        *result = exact_constant(state, rk_exact_value(&exact, root), &exact.field);
    else if (status == RK_UNDECIDED)
        status = REFUSE(state, at,
                        "a constant must be rational, or algebraic of degree at most %d; write "
                        "this one as a decimal",
                        MAX_CONSTANT_DEGREE);
    rk_exact_clear(&exact);
    if (status == RK_OK && !(rk_interval_magnitude(result->range) < 1e100))
        return REFUSE(state, at, "this number is too large; the limit is 1e100");
    return status;
}

static const rk_node *row_named(const rk_model *model, const char *name)
{
    return strcasecmp(name, "a") == 0            ? model->a
           : strcasecmp(name, "b") == 0          ? model->b
           : strcasecmp(name, "c") == 0          ? model->c
           : strcasecmp(name, "b_embedded") == 0 ? model->b_embedded
                                                 : NULL;
}

static rk_status lower_entry(value *result, lowering *state, const rk_expr_node *at)
{
    const rk_node *entries = row_named(state->model, at->name);
    const int s = state->model->stages, index_count = entries == state->model->a ? 2 : 1;
    if (!entries && strcasecmp(at->name, "b_embedded") == 0)
        return REFUSE(state, at, "there is no b_embedded without --embedded-order");
    if (!entries)
        return REFUSE(state, at,
                      "unknown name '%.40s'; the entries are a[i][j], b[j], b_embedded[j] and c[i]",
                      at->name);
    if (at->index_count != index_count)
        return REFUSE(state, at, "%s takes %s, as in %s%s", at->name,
                      index_count == 2 ? "two indices" : "one index", at->name,
                      index_count == 2 ? "[2][1]" : "[1]");
    int place = 0;
    for (int k = 0; k < index_count; k++) {
        if (at->index[k] < 1 || at->index[k] > s)
            return REFUSE(state, at,
                          "the index %d of %s is out of range: stages count from 1 to %d",
                          at->index[k], at->name, s);
        place = place * s + at->index[k] - 1;
    }
    *result = leaf(state, entries[place]);
    result->degree = 1; /* of a structural zero too, so that its powers are limited */
    return RK_OK;
}

static rk_status refuse_degree(lowering *state, const rk_expr_node *at)
{
    return REFUSE(state, at, "the degree passes the limit of %d", RK_CONSTRAINT_MAX_DEGREE);
}

/* Sets *halves to twice the exponent. */
static rk_status read_exponent(int *halves, lowering *state, const rk_expr_node *at)
{
    RK_FMPQ(twice);
    const bool rational = state->graph.nodes[at->right].constant &&
                          rk_expr_rational(twice, &state->graph, at->right, NULL) == RK_OK;
    fmpq_mul_2exp(twice, twice, 1);
    const bool whole = rational && fmpz_is_one(fmpq_denref(twice));
    const bool small = fmpz_bits(fmpq_numref(twice)) < 16;
    *halves = small ? (int)fmpz_get_si(fmpq_numref(twice)) : 0;
    if (!whole)
        return REFUSE(state, at, "the exponent must be a whole number, or half of one");
    return small ? RK_OK : refuse_degree(state, at);
}

static rk_status lower_power(value *result, lowering *state, const rk_expr_node *at)
{
    int halves;
    value base;
    if (read_exponent(&halves, state, at) != RK_OK || lower(&base, state, at->left) != RK_OK)
        return RK_BAD_INPUT;
    const int exponent = abs(halves % 2 ? halves : halves / 2);
    if (halves % 2)
        base = square_root(state, base);
    if (halves < 0)
        base = reciprocal(state, base);
    if (exponent * (base.degree > 0 ? base.degree : 1) > RK_CONSTRAINT_MAX_DEGREE)
        return refuse_degree(state, at);
    *result = power(state, base, exponent);
    return RK_OK;
}

static rk_status divide(value *result, lowering *state, const rk_expr_node *at, value x, value y)
{
    const fmpq *constant = rk_system_constant_value(state->system, y.node);
    if (!constant) {
        *result = product(state, x, reciprocal(state, y));
        return RK_OK;
    }
    if (fmpq_is_zero(constant))
        return REFUSE(state, at, "division by zero%s",
                      y.degree > 0 ? ": the divisor is 0 in every scheme of this structure" : "");
    RK_FMPQ(inverse);
    fmpq_inv(inverse, constant);
    *result = product(state, x, leaf(state, rk_system_constant(state->system, inverse)));
    return RK_OK;
}

static rk_status apply(value *result, lowering *state, const rk_expr_node *at, value x, value y)
{
    switch (at->kind) {
    case RK_EXPR_ADD:
        *result = sum(state, x, y);
        return RK_OK;
    case RK_EXPR_SUB:
        *result = difference(state, x, y);
        return RK_OK;
    case RK_EXPR_MUL:
        *result = product(state, x, y);
        return RK_OK;
    case RK_EXPR_DIV:
        return divide(result, state, at, x, y);
    case RK_EXPR_NEG:
        *result = negative(state, x);
        return RK_OK;
    case RK_EXPR_ABS:
        *result = maximum(state, x, negative(state, x));
        result->range = rk_interval_abs(x.range);
        return RK_OK;
    case RK_EXPR_MAX:
        *result = maximum(state, x, y);
        return RK_OK;
    case RK_EXPR_MIN:
        x = negative(state, x);
        *result = negative(state, maximum(state, x, negative(state, y)));
        return RK_OK;
    case RK_EXPR_SQRT:
        *result = square_root(state, x);
        return RK_OK;
    default:
        return REFUSE(state, at,
                      "the entries may stand only under + - * / ^, sqrt, abs, min and max");
    }
}

static rk_status lower_operation(value *result, lowering *state, const rk_expr_node *at)
{
    value x, y = {0};
    if (at->kind == RK_EXPR_POW)
        return lower_power(result, state, at);
    if (lower(&x, state, at->left) != RK_OK ||
        (at->right >= 0 && lower(&y, state, at->right) != RK_OK) ||
        apply(result, state, at, x, y) != RK_OK)
        return RK_BAD_INPUT;
    return result->degree > RK_CONSTRAINT_MAX_DEGREE ? refuse_degree(state, at) : RK_OK;
}

static rk_status lower(value *result, lowering *state, int root)
{
    const rk_expr_node *at = &state->graph.nodes[root];
    const int s = state->model->stages;
    if (state->system->variable_count > s * (s + 3) + RK_CONSTRAINT_MAX_EXTRA_VARIABLES)
        return REFUSE(state, at, "there are more than %d quotients, roots, abs, min and max",
                      RK_CONSTRAINT_MAX_EXTRA_VARIABLES);
    if (at->constant)
        return lower_constant(result, state, root);
    return at->kind == RK_EXPR_NAME ? lower_entry(result, state, at)
                                    : lower_operation(result, state, at);
}

static rk_status lower_comparison(lowering *state, const rk_expr_node *at, bool negated)
{
    value x, y;
    if (lower(&x, state, at->left) != RK_OK || lower(&y, state, at->right) != RK_OK)
        return RK_BAD_INPUT;
    if (at->kind == RK_EXPR_EQUAL) {
        require(state, difference(state, x, y), negated ? RK_IS_NONZERO : RK_IS_ZERO);
        return RK_OK;
    }
    const bool less = at->kind == RK_EXPR_LESS || at->kind == RK_EXPR_LESS_EQUAL;
    const bool strict = at->kind == RK_EXPR_LESS || at->kind == RK_EXPR_GREATER;
    require(state, less != negated ? difference(state, y, x) : difference(state, x, y),
            strict != negated ? RK_IS_POSITIVE : RK_IS_NON_NEGATIVE);
    return RK_OK;
}

static rk_status lower_condition(lowering *state, int root, bool negated)
{
    const rk_expr_node *at = &state->graph.nodes[root];
    if (!rk_expr_is_condition(at->kind))
        return REFUSE(state, at,
                      "a constraint needs a comparison, as in 'c[2] = 1/2' or 'b[1] >= 0'");
    if (at->kind == RK_EXPR_NOT)
        return lower_condition(state, at->left, !negated);
    if (at->kind != RK_EXPR_AND && at->kind != RK_EXPR_OR)
        return lower_comparison(state, at, negated);
    if ((at->kind == RK_EXPR_OR) != negated)
        return REFUSE(state, at, "a constraint cannot offer a choice; search once for each case");
    if (lower_condition(state, at->left, negated) != RK_OK)
        return RK_BAD_INPUT;
    return lower_condition(state, at->right, negated);
}

/* Moves the place of a failure from the expression to the file. A flag has no line, so there the
 * message quotes the expression. */
static rk_status finish(lowering *state, rk_status status, const rk_spec_text *source,
                        rk_error *error)
{
    rk_expr_clear(&state->graph);
    const int column = state->error.column;
    if (status == RK_OK)
        return RK_OK;
    if (source->line > 0)
        return RK_FAIL_AT(error, source->line, source->column + (column > 0 ? column - 1 : 0), "%s",
                          state->error.message);
    const bool quotable = strlen(source->text) <= 120;
    return RK_FAIL_AT(error, 0, column, "%s, in '%s'", state->error.message,
                      quotable ? source->text : "...");
}

rk_status rk_constraint_add(rk_model *model, const rk_spec_text *source, rk_error *error)
{
    lowering state = {.model = model, .system = &model->system};
    int root;
    rk_status status = rk_expr_parse_string(&root, &state.graph, source->text, 0, &state.error);
    if (status == RK_OK)
        status = lower_condition(&state, root, false);
    return finish(&state, status, source, error);
}

static rk_status lower_cost(rk_cost *cost, lowering *state, int root)
{
    const rk_expr_node *at = &state->graph.nodes[root];
    rk_model *model = state->model;
    if (rk_expr_is_condition(at->kind))
        return REFUSE(state, at, "the cost must be a number; a comparison belongs to --require");
    if (at->kind == RK_EXPR_NAME && at->index_count == 0) {
        const bool by_symmetry = strcasecmp(at->name, "error") == 0;
        if (!by_symmetry && strcasecmp(at->name, "residual") != 0)
            return REFUSE(state, at,
                          "the cost is residual, error, or an expression in the entries");
        cost->is_norm = true;
        cost->terms = rk_model_residuals(&cost->count, model, model->b, model->order + 1,
                                         by_symmetry ? RK_RESIDUAL_BY_SYMMETRY : RK_RESIDUAL_PLAIN);
        return RK_OK;
    }
    value result;
    if (lower(&result, state, root) != RK_OK)
        return RK_BAD_INPUT;
    *cost = (rk_cost){.terms = RK_CLONE(rk_node, &result.node, 1), .count = 1};
    return RK_OK;
}

rk_status rk_cost_build(rk_cost *cost, rk_model *model, const rk_spec_text *source, rk_error *error)
{
    lowering state = {.model = model, .system = &model->system};
    int root;
    rk_status status = rk_expr_parse_string(&root, &state.graph, source->text, 0, &state.error);
    if (status == RK_OK)
        status = lower_cost(cost, &state, root);
    return finish(&state, status, source, error);
}
