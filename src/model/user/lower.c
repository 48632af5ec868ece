#include "model/user/lowering.h"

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

#define REFUSE(state, at, ...) RK_FAIL_AT(&(state)->error, 0, (at)->column, __VA_ARGS__)

static rk_status lower(value *result, rk_lowering *state, int root, int pressed);

static value leaf(const rk_lowering *state, rk_node node)
{
    const fmpq *constant = rk_system_constant_value(state->system, node);
    if (constant)
        return (value){node, rk_fmpq_get_interval(constant), 0};
    const int index = rk_system_variable_index(state->system, node);
    return (value){node, rk_variable_domain(&state->system->variables[index]), 1};
}

static value integer(rk_lowering *state, slong n)
{
    return leaf(state, rk_system_fraction(state->system, n, 1));
}

static value sum(rk_lowering *state, value x, value y)
{
    return (value){rk_system_add(state->system, x.node, y.node), rk_interval_add(x.range, y.range),
                   x.degree > y.degree ? x.degree : y.degree};
}

static value difference(rk_lowering *state, value x, value y)
{
    return (value){rk_system_sub(state->system, x.node, y.node), rk_interval_sub(x.range, y.range),
                   x.degree > y.degree ? x.degree : y.degree};
}

static value product(rk_lowering *state, value x, value y)
{
    return (value){rk_system_mul(state->system, x.node, y.node),
                   x.node == y.node ? rk_interval_sqr(x.range) : rk_interval_mul(x.range, y.range),
                   x.degree + y.degree};
}

static value power(rk_lowering *state, value x, int exponent)
{
    if (exponent == 0)
        return integer(state, 1);
    const value half = power(state, x, exponent / 2), square = product(state, half, half);
    return exponent % 2 ? product(state, square, x) : square;
}

static void require(rk_lowering *state, value x, rk_requirement requirement)
{
    rk_system_require(state->system, x.node, requirement);
}

static value named_variable(rk_lowering *state, const fmpq *lo, const fmpq *hi)
{
    char name[sizeof state->system->variables->name];
    snprintf(name, sizeof name, "t[%d]", state->system->variable_count + 1);
    return leaf(state, rk_system_variable(state->system, name, lo, hi));
}

/* Its bounds lie strictly outside the range, so they are never active. */
static value new_variable(rk_lowering *state, rk_interval range)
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
static value reciprocal(rk_lowering *state, value x)
{
    const value one = integer(state, 1);
    const value t = new_variable(state, rk_interval_div(one.range, x.range));
    require(state, difference(state, product(state, t, x), one), RK_IS_ZERO);
    return t;
}

static value square_root(rk_lowering *state, value x)
{
    const rk_interval defined = {fmax(x.range.lo, 0), fmax(x.range.hi, 0)};
    const value t = new_variable(state, rk_interval_sqrt(defined));
    require(state, difference(state, product(state, t, t), x), RK_IS_ZERO);
    require(state, t, RK_IS_NON_NEGATIVE);
    return t;
}

/* t is at least both, and equals one of them. */
static value maximum(rk_lowering *state, value x, value y)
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

static value negative(rk_lowering *state, value x)
{
    value result = difference(state, integer(state, 0), x);
    result.range = rk_interval_neg(x.range);
    return result;
}

/* The only root of its minimal polynomial in its interval. */
static value algebraic_number(rk_lowering *state, const rk_field *number)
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

static value exact_constant(rk_lowering *state, const fmpq_poly_t element, const rk_field *field)
{
    RK_FIELD(number);
    rk_field_set_element(&number, element, field);
    return rk_field_degree(&number) == 1 ? leaf(state, rk_system_constant(state->system, number.lo))
                                         : algebraic_number(state, &number);
}

static rk_status lower_constant(value *result, rk_lowering *state, int root)
{
    const rk_expr_node *at = &state->text->graph.nodes[root];
    if (at->uncertain)
        return REFUSE(state, at,
                      "an interval is not a number here; write a range as "
                      "'c[2] in [0.3, 0.4]'");
    rk_exact exact;
    rk_exact_init(&exact, MAX_CONSTANT_DEGREE);
    rk_status status = rk_exact_evaluate(&exact, &state->text->graph, root, &state->error);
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

/* The first place of the matrix or vector, or -1. */
static int part_named(const char *name, int s)
{
    return strcasecmp(name, "a") == 0            ? rk_index_a(s, 0, 0)
           : strcasecmp(name, "b") == 0          ? rk_index_b(s, 0)
           : strcasecmp(name, "c") == 0          ? rk_index_c(s, 0)
           : strcasecmp(name, "b_embedded") == 0 ? rk_index_embedded(s, 0)
                                                 : -1;
}

int rk_entry_named(const rk_expr_node *at, int stages)
{
    int place = 0;
    for (int k = 0; k < at->index_count; k++)
        place = place * stages + at->index[k] - 1;
    return part_named(at->name, stages) + place;
}

static rk_status refuse_name(rk_lowering *state, const rk_expr_node *at)
{
    const char *nearest = rk_measure_nearest(at->name);
    const char *known =
        state->text == &state->user->cost
            ? "a cost may name residual, error, the other measures in --help, and the entries"
            : "the entries are a[i][j], b[j], b_embedded[j] and c[i], and --help lists the "
              "measures";
    if (nearest)
        return REFUSE(state, at, "unknown name '%.40s' (did you mean %s%s?); %s", at->name, nearest,
                      at->index_count ? ", with no index" : "", known);
    return REFUSE(state, at, "unknown name '%.40s'; %s", at->name, known);
}

static rk_status lower_entry(value *result, rk_lowering *state, const rk_expr_node *at)
{
    const int s = state->model->stages, part = part_named(at->name, s);
    const int index_count = part == 0 ? 2 : 1;
    if (part < 0) {
        refuse_name(state, at);
        return RK_BAD_INPUT;
    }
    if (rk_model_entry(state->model, part) == RK_NO_NODE)
        return REFUSE(state, at, "there is no b_embedded without --embedded-order");
    if (at->index_count != index_count)
        return REFUSE(state, at, "%s takes %s, as in %s%s", at->name,
                      index_count == 2 ? "two indices" : "one index", at->name,
                      index_count == 2 ? "[2][1]" : "[1]");
    for (int k = 0; k < index_count; k++)
        if (at->index[k] < 1 || at->index[k] > s)
            return REFUSE(state, at,
                          "the index %d of %s is out of range: stages count from 1 to %d",
                          at->index[k], at->name, s);
    *result = leaf(state, rk_model_entry(state->model, rk_entry_named(at, s)));
    result->degree = 1; /* of a structural zero too, so that its powers are limited */
    return RK_OK;
}

/* The variable of a norm is in that norm's unit, so that it is not far from 1. */
static value measure_variable(rk_lowering *state, rk_measure measure, int pressed)
{
    const rk_measure_facts *facts = rk_measure_about(measure);
    const int order = facts->row == RK_ROW_B ? state->model->order : state->model->embedded_order;
    const uint64_t unit = measure <= RK_MEASURE_EMBEDDED_ERROR ? rk_error_unit(order) : 1;
    const value t =
        new_variable(state, (rk_interval){facts->may_be_negative ? -HUGE_VAL : 0, HUGE_VAL});
    if (!facts->may_be_negative)
        require(state, t, RK_IS_NON_NEGATIVE);
    const value result = product(state, t, leaf(state, rk_system_fraction(state->system, 1, unit)));
    rk_user_add_limit(state->user, (rk_limit){measure, result.node, 1, RK_IS_ZERO, true, pressed});
    return result;
}

static rk_status refuse_degree(rk_lowering *state, const rk_expr_node *at)
{
    return REFUSE(state, at, "the degree passes the limit of %d", RK_CONSTRAINT_MAX_DEGREE);
}

/* Sets *halves to twice the exponent. */
static rk_status read_exponent(int *halves, rk_lowering *state, const rk_expr_node *at)
{
    RK_FMPQ(twice);
    const bool rational = state->text->graph.nodes[at->right].constant &&
                          rk_expr_rational(twice, &state->text->graph, at->right, NULL) == RK_OK;
    fmpq_mul_2exp(twice, twice, 1);
    const bool whole = rational && fmpz_is_one(fmpq_denref(twice));
    const bool small = fmpz_bits(fmpq_numref(twice)) < 16;
    *halves = small ? (int)fmpz_get_si(fmpq_numref(twice)) : 0;
    if (!whole)
        return REFUSE(state, at, "the exponent must be a whole number, or half of one");
    return small ? RK_OK : refuse_degree(state, at);
}

static rk_status lower_power(value *result, rk_lowering *state, const rk_expr_node *at, int pressed)
{
    int halves;
    value base;
    if (read_exponent(&halves, state, at) != RK_OK ||
        lower(&base, state, at->left, pressed) != RK_OK)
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

static rk_status divide(value *result, rk_lowering *state, const rk_expr_node *at, value x, value y)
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

static rk_status apply(value *result, rk_lowering *state, const rk_expr_node *at, value x, value y)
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

static rk_status lower_operation(value *result, rk_lowering *state, int root, int pressed)
{
    const rk_expr_node *at = &state->text->graph.nodes[root];
    const int left = rk_operand_pressed(state->text, root, 0, pressed);
    value x, y = {0};
    if (at->kind == RK_EXPR_POW)
        return lower_power(result, state, at, left);
    if (lower(&x, state, at->left, left) != RK_OK ||
        (at->right >= 0 &&
         lower(&y, state, at->right, rk_operand_pressed(state->text, root, 1, pressed)) != RK_OK) ||
        apply(result, state, at, x, y) != RK_OK)
        return RK_BAD_INPUT;
    return result->degree > RK_CONSTRAINT_MAX_DEGREE ? refuse_degree(state, at) : RK_OK;
}

static rk_status lower(value *result, rk_lowering *state, int root, int pressed)
{
    const rk_expr_node *at = &state->text->graph.nodes[root];
    const int s = state->model->stages;
    if (state->system->variable_count > s * (s + 3) + RK_CONSTRAINT_MAX_EXTRA_VARIABLES)
        return REFUSE(state, at,
                      "there are more than %d quotients, roots, abs, min, max and measures",
                      RK_CONSTRAINT_MAX_EXTRA_VARIABLES);
    if (at->constant)
        return lower_constant(result, state, root);
    if (at->kind != RK_EXPR_NAME)
        return lower_operation(result, state, root, pressed);
    const rk_measure measure = rk_user_measure_at(state->text, root);
    if (measure == RK_MEASURE_COUNT)
        return lower_entry(result, state, at);
    *result = measure_variable(state, measure, pressed);
    return RK_OK;
}

rk_status rk_lower(rk_node *result, rk_lowering *state, int root, int pressed)
{
    value lowered = {0};
    const rk_status status = lower(&lowered, state, root, pressed);
    *result = lowered.node;
    return status;
}
