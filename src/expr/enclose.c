/* Enclosures of constant expressions. */
#include "expr/parser.h"

enum { GUARD_BITS = 64, LARGEST_ANGLE_BITS = 1024 };

typedef struct {
    const rk_expr *graph;
    rk_exact rationals;
    rk_error *error;
} evaluation;

static rk_status enclose(mpfi_ptr result, evaluation *run, int index);

/* Exactly where the value is rational, so that 0.1 - 0.1 is seen to be in the domain of sqrt. */
static rk_status enclose_sharply(mpfi_ptr result, evaluation *run, int index)
{
    const rk_status status = rk_exact_evaluate(&run->rationals, run->graph, index, run->error);
    if (status == RK_OK)
        rk_field_enclose(result, rk_exact_value(&run->rationals, index), &run->rationals.field);
    return status == RK_UNDECIDED ? enclose(result, run, index) : status;
}

static bool is_past(mpfi_srcptr x, long bits)
{
    return !mpfi_bounded_p(x) || (mpfr_regular_p(&x->left) && mpfr_get_exp(&x->left) > bits) ||
           (mpfr_regular_p(&x->right) && mpfr_get_exp(&x->right) > bits);
}

/* Widens an end that is too small to be held as a rational. */
static void flush_tiny(mpfr_ptr end, int side)
{
    if (!mpfr_regular_p(end) || mpfr_get_exp(end) >= -RK_EXPR_MAX_BITS)
        return;
    if (mpfr_sgn(end) == side)
        mpfr_set_si_2exp(end, side, -RK_EXPR_MAX_BITS, MPFR_RNDN);
    else
        mpfr_set_zero(end, -side);
}

/* These return the cause of a failure, or NULL. */

static const char *apply_power(mpfi_ptr x, mpfi_srcptr exponent)
{
    if (mpfr_equal_p(&exponent->left, &exponent->right) && mpfr_integer_p(&exponent->left)) {
        const long power = mpfr_get_si(&exponent->left, MPFR_RNDN);
        if (power > RK_EXPR_MAX_EXPONENT || power < -RK_EXPR_MAX_EXPONENT)
            return "the exponent is past the limit of 20000";
        if (power < 0 && mpfi_has_zero(x))
            return "division by a number that may be zero";
        rk_mpfi_pow_si(x, x, power);
        return NULL;
    }
    if (mpfr_sgn(&x->left) < 0)
        return "a fractional power of a number that may be negative";
    if (mpfi_has_zero(x) && mpfr_sgn(&exponent->left) <= 0)
        return "division by a number that may be zero";
    if (!mpfi_is_zero(x)) {
        mpfi_log(x, x);
        mpfi_mul(x, x, exponent);
        mpfi_exp(x, x);
    }
    return NULL;
}

static const char *apply_binary(mpfi_ptr x, mpfi_srcptr y, rk_expr_kind kind)
{
    switch (kind) {
    case RK_EXPR_ADD:
        mpfi_add(x, x, y);
        return NULL;
    case RK_EXPR_SUB:
        mpfi_sub(x, x, y);
        return NULL;
    case RK_EXPR_MUL:
        mpfi_mul(x, x, y);
        return NULL;
    case RK_EXPR_DIV:
        if (mpfi_has_zero(y))
            return mpfi_is_zero(y) ? "division by zero" : "division by a number that may be zero";
        mpfi_div(x, x, y);
        return NULL;
    case RK_EXPR_POW:
        return apply_power(x, y);
    case RK_EXPR_INTERVAL:
        if (mpfr_greater_p(&x->left, &y->right))
            return "the interval is reversed: its lower end comes first";
        mpfr_set(&x->right, &y->right, MPFR_RNDU);
        return NULL;
    default:
        (kind == RK_EXPR_MIN ? mpfr_min : mpfr_max)(&x->left, &x->left, &y->left, MPFR_RNDD);
        (kind == RK_EXPR_MIN ? mpfr_min : mpfr_max)(&x->right, &x->right, &y->right, MPFR_RNDU);
        return NULL;
    }
}

static const char *apply_unary(mpfi_ptr x, rk_expr_kind kind)
{
    static int (*const FUNCTIONS[])(mpfi_ptr, mpfi_srcptr) = {
        [RK_EXPR_NAME] = mpfi_set,  [RK_EXPR_NEG] = mpfi_neg,  [RK_EXPR_ABS] = mpfi_abs,
        [RK_EXPR_SQRT] = mpfi_sqrt, [RK_EXPR_EXP] = mpfi_exp,  [RK_EXPR_LOG] = mpfi_log,
        [RK_EXPR_SIN] = mpfi_sin,   [RK_EXPR_COS] = mpfi_cos,  [RK_EXPR_TAN] = mpfi_tan,
        [RK_EXPR_ATAN] = mpfi_atan, [RK_EXPR_TANH] = mpfi_tanh};
    if (kind == RK_EXPR_SQRT && mpfr_sgn(&x->left) < 0)
        return "the square root of a number that may be negative";
    if (kind == RK_EXPR_LOG && mpfr_sgn(&x->left) <= 0)
        return "the logarithm of a number that may not be positive";
    if (kind >= RK_EXPR_SIN && kind <= RK_EXPR_TAN && is_past(x, LARGEST_ANGLE_BITS))
        return "the angle is past the limit of 2^1024";
    RK_MPFI(value, mpfi_get_prec(x));
    FUNCTIONS[kind](value, x);
    mpfi_swap(x, value);
    return kind == RK_EXPR_TAN && !mpfi_bounded_p(x) ? "the tangent may be at a pole" : NULL;
}

static rk_status enclose_operation(mpfi_ptr result, evaluation *run, const rk_expr_node *node)
{
    const bool sharp = node->right < 0 || node->kind == RK_EXPR_POW;
    rk_status status = (sharp ? enclose_sharply : enclose)(result, run, node->left);
    const char *cause = NULL;
    if (status == RK_OK && node->right < 0) {
        cause = apply_unary(result, node->kind);
    } else if (status == RK_OK) {
        RK_MPFI(other, mpfi_get_prec(result));
        status = enclose_sharply(other, run, node->right);
        if (status == RK_OK)
            cause = apply_binary(result, other, node->kind);
    }
    if (status != RK_OK)
        return status;
    if (!cause && is_past(result, RK_EXPR_MAX_BITS))
        cause = "the value is too large";
    flush_tiny(&result->left, -1);
    flush_tiny(&result->right, 1);
    return cause ? RK_NODE_FAIL(run->error, node, "%s", cause) : RK_OK;
}

static rk_status enclose(mpfi_ptr result, evaluation *run, int index)
{
    const rk_expr_node *node = run->graph->nodes + index;
    rk_status status = RK_OK;
    if (node->kind == RK_EXPR_NUMBER) {
        rk_mpfi_set_fmpq(result, node->number);
    } else if (node->kind == RK_EXPR_PI) {
        mpfi_const_pi(result);
    } else if (node->kind == RK_EXPR_ROOT) {
        RK_FIELD(number);
        status = rk_expr_isolate(&number, run->graph, index, run->error);
        rk_field_enclose_generator(result, &number);
    } else {
        status = enclose_operation(result, run, node);
    }
    return status;
}

rk_status rk_expr_enclose(mpfi_ptr result, const rk_expr *graph, int root, rk_error *error)
{
    evaluation run = {.graph = graph, .error = error};
    rk_exact_init(&run.rationals, 1);
    RK_MPFI(value, mpfi_get_prec(result) + GUARD_BITS);
    const rk_status status = enclose_sharply(value, &run, root);
    if (status == RK_OK)
        mpfi_set(result, value);
    rk_exact_clear(&run.rationals);
    return status;
}

rk_status rk_expr_interval(rk_interval *result, const rk_expr *graph, int root, rk_error *error)
{
    RK_MPFI(value, DBL_MANT_DIG);
    rk_status status = rk_expr_enclose(value, graph, root, error);
    if (status == RK_OK) {
        *result = rk_mpfi_get_interval(value);
        if (!rk_interval_is_bounded(*result))
            status =
                RK_NODE_FAIL(error, graph->nodes + root, "the value is too large for a double");
    }
    return status;
}
