/* A tape in interval arithmetic: Lemma I9. */
#include "interval/ball.h"
#include "interval/elementary.h"
#include "ivp/tape/program.h"

static rk_interval operate(rk_opcode op, rk_interval a, rk_interval b)
{
    switch (op) {
    case RK_CODE_ADD:
        return rk_interval_add(a, b);
    case RK_CODE_SUB:
        return rk_interval_sub(a, b);
    case RK_CODE_NEG:
        return rk_interval_neg(a);
    case RK_CODE_MUL:
        return rk_interval_mul(a, b);
    case RK_CODE_SQR:
        return rk_interval_sqr(a);
    case RK_CODE_DIV:
        return rk_interval_div(a, b);
    case RK_CODE_ABS:
        return rk_interval_abs(a);
    case RK_CODE_MIN:
        return (rk_interval){rk_min(a.lo, b.lo), rk_min(a.hi, b.hi)};
    case RK_CODE_MAX:
        return (rk_interval){rk_max(a.lo, b.lo), rk_max(a.hi, b.hi)};
    case RK_CODE_SIGN:
        return (rk_interval){a.lo > 0 ? 1 : -1, a.hi < 0 ? -1 : 1};
    case RK_CODE_SQRT:
        return rk_interval_sqrt(a);
    case RK_CODE_EXP:
        return rk_interval_exp(a);
    case RK_CODE_LOG:
        return rk_interval_log(a);
    case RK_CODE_SIN:
        return rk_interval_sin(a);
    case RK_CODE_COS:
        return rk_interval_cos(a);
    case RK_CODE_TAN:
        return rk_interval_tan(a);
    case RK_CODE_ATAN:
        return rk_interval_atan(a);
    case RK_CODE_TANH:
        return rk_interval_tanh(a);
    default:
        return rk_interval_entire();
    }
}

rk_fault rk_program_apply(rk_interval *out, rk_opcode op, rk_interval a, rk_interval b)
{
    *out = rk_interval_entire();
    if (op == RK_CODE_DIV && rk_interval_contains(b, 0))
        return RK_FAULT_DIVISION;
    if (op == RK_CODE_SQRT && a.lo < 0)
        return RK_FAULT_ROOT;
    if (op == RK_CODE_LOG && a.lo <= 0)
        return RK_FAULT_LOGARITHM;
    *out = operate(op, a, b);
    return op == RK_CODE_TAN && !rk_interval_is_bounded(*out) ? RK_FAULT_POLE : RK_FAULT_NONE;
}

/* The sharp operations keep exact results exact, so that x <= 2 can hold at 2. */

static rk_interval sharp_sum(rk_interval a, rk_interval b)
{
    const rk_interval rounded = rk_interval_add(a, b);
    /* An overflow makes the error NaN, which fails both tests. */
    return (rk_interval){rk_sum_error(a.lo, b.lo) >= 0 ? a.lo + b.lo : rounded.lo,
                         rk_sum_error(a.hi, b.hi) <= 0 ? a.hi + b.hi : rounded.hi};
}

static rk_interval point_product(double a, double b)
{
    if (a == 0 || b == 0)
        return rk_interval_point(0);
    const double product = a * b;
    if (fabs(product) > RK_TINY && fma(a, b, -product) == 0)
        return rk_interval_point(product);
    const rk_interval rounded = {rk_down(product), rk_up(product)};
    return (a > 0) == (b > 0) ? (rk_interval){rk_max(rounded.lo, 0), rounded.hi}
                              : (rk_interval){rounded.lo, rk_min(rounded.hi, 0)};
}

static rk_interval sharp_product(rk_interval a, rk_interval b)
{
    if (!rk_interval_is_bounded(a) || !rk_interval_is_bounded(b))
        return rk_interval_mul(a, b);
    return rk_interval_hull(rk_interval_hull(point_product(a.lo, b.lo), point_product(a.lo, b.hi)),
                            rk_interval_hull(point_product(a.hi, b.lo), point_product(a.hi, b.hi)));
}

/* Cuts a value that has the sign of `like`. */
static rk_interval with_sign_of(rk_interval value, rk_interval like)
{
    return (rk_interval){like.lo >= 0 ? rk_max(value.lo, 0) : value.lo,
                         like.hi <= 0 ? rk_min(value.hi, 0) : value.hi};
}

static rk_interval sharpen(rk_opcode op, rk_interval value, rk_interval a, rk_interval b)
{
    switch (op) {
    case RK_CODE_DIV:
        return with_sign_of(value, b.lo > 0 ? a : rk_interval_neg(a));
    case RK_CODE_SIN:
        value = rk_interval_meet(value, (rk_interval){-1, 1});
        return rk_interval_magnitude(a) < 3 ? with_sign_of(value, a) : value;
    case RK_CODE_COS:
        return rk_interval_is_zero(a) ? rk_interval_point(1)
                                      : rk_interval_meet(value, (rk_interval){-1, 1});
    case RK_CODE_EXP:
        return rk_interval_meet(value, (rk_interval){a.lo >= 0, a.hi <= 0 ? 1 : HUGE_VAL});
    case RK_CODE_SQRT:
    case RK_CODE_ATAN:
    case RK_CODE_TANH:
        return with_sign_of(value, a);
    default:
        return value;
    }
}

static rk_fault apply_sharply(rk_interval *out, bool *nowhere, rk_opcode op, rk_interval a,
                              rk_interval b)
{
    if (op == RK_CODE_ADD || op == RK_CODE_SUB) {
        *out = sharp_sum(a, op == RK_CODE_ADD ? b : rk_interval_neg(b));
        return RK_FAULT_NONE;
    }
    if (op == RK_CODE_MUL || op == RK_CODE_SQR) {
        const rk_interval size = rk_interval_abs(a);
        *out = op == RK_CODE_MUL ? sharp_product(a, b) : sharp_product(size, size);
        return RK_FAULT_NONE;
    }
    const rk_fault fault = rk_program_apply(out, op, a, b);
    if (!fault)
        *out = sharpen(op, *out, a, b);
    else if (op == RK_CODE_SQRT && a.hi >= 0)
        *out = rk_interval_sqrt(a);
    else if (op == RK_CODE_LOG && a.hi > 0)
        out->hi = rk_interval_log((rk_interval){rk_min(a.hi, 1), a.hi}).hi;
    else if (op == RK_CODE_SQRT || op == RK_CODE_LOG ||
             (op == RK_CODE_DIV && rk_interval_is_zero(b)))
        *nowhere = true;
    return fault;
}

rk_fault rk_program_evaluate(rk_interval *values, bool *nowhere, const rk_program *tape, int first,
                             int last, rk_interval time, const rk_interval *variables)
{
    rk_fault first_fault = RK_FAULT_NONE;
    for (int i = first; i < last; i++) {
        const rk_instruction *node = &tape->nodes[i];
        if (node->op == RK_CODE_CONSTANT) {
            values[i] = node->value;
        } else if (node->op == RK_CODE_TIME) {
            values[i] = time;
        } else if (node->op == RK_CODE_VARIABLE) {
            values[i] = variables[node->variable];
        } else {
            const rk_interval a = values[node->a], b = values[node->b < 0 ? node->a : node->b];
            const rk_fault fault = nowhere ? apply_sharply(&values[i], nowhere, node->op, a, b)
                                           : rk_program_apply(&values[i], node->op, a, b);
            first_fault = first_fault ? first_fault : fault;
        }
    }
    return first_fault;
}

const char *rk_fault_describe(rk_fault fault)
{
    switch (fault) {
    case RK_FAULT_DIVISION:
        return "a divisor may be zero";
    case RK_FAULT_ROOT:
        return "the argument of a square root may be zero or negative";
    case RK_FAULT_LOGARITHM:
        return "the argument of a logarithm, or the base of a power, may be zero or negative";
    case RK_FAULT_POLE:
        return "the argument of tan may be at a pole";
    case RK_FAULT_KINK:
        return "the solution may reach a kink of abs, min or max, and the Runge-Kutta method needs "
               "a smooth right-hand side";
    case RK_FAULT_OVERFLOW:
        return "a value overflows double precision";
    case RK_FAULT_NO_START:
        return "there is no consistent start: the algebraic equations have no solution in the "
               "range given for the algebraic variables";
    case RK_FAULT_SEVERAL_STARTS:
        return "there are several consistent starts: narrow the range of the algebraic variables "
               "to the one that is meant";
    case RK_FAULT_SINGULAR_START:
        return "the Jacobian of the algebraic equations may be singular at the start: the index "
               "may be above 1, or the start an impasse point";
    case RK_FAULT_UNPROVED_START:
        return "a consistent start was not proved to exist, and be unique, in the range given for "
               "the algebraic variables";
    default:
        return "every operation is defined";
    }
}
