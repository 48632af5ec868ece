/* A tape in interval arithmetic that keeps exact results exact, so that x <= 2 can hold at 2. */
#include "interval/ball.h"
#include "interval/elementary.h"
#include "ivp/tape/program.h"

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

static rk_fault apply(rk_interval *out, bool *nowhere, rk_opcode op, rk_interval a, rk_interval b)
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

rk_fault rk_program_evaluate_sharply(rk_interval *values, bool *nowhere, const rk_program *tape,
                                     int first, int last, rk_interval time,
                                     const rk_interval *variables)
{
    rk_fault first_fault = RK_FAULT_NONE;
    for (int i = first; i < last; i++) {
        const rk_instruction *node = &tape->nodes[i];
        const rk_fault fault = node->a < 0
                                   ? rk_program_evaluate(values, tape, i, i + 1, time, variables)
                                   : apply(&values[i], nowhere, node->op, values[node->a],
                                           values[node->b < 0 ? node->a : node->b]);
        first_fault = first_fault ? first_fault : fault;
    }
    return first_fault;
}
