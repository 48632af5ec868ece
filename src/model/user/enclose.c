/* The user's expressions at one scheme, in intervals. They have been lowered, so they are well
 * formed. An infinite measure has no value under an operation, as a quotient by 0 has none. */
#include "model/user/lowering.h"

#include "support/memory.h"

typedef struct {
    const rk_user_text *text;
    const rk_measures *measures;
    const rk_interval *entries;
    int stages;
    rk_status status; /* whether every part so far has a value */
} scheme;

static rk_interval doubt(scheme *at, bool proved)
{
    at->status = proved || at->status == RK_NO ? RK_NO : RK_UNDECIDED;
    return (rk_interval){1, 1};
}

static rk_interval reciprocal(scheme *at, rk_interval x)
{
    return rk_interval_contains(x, 0) ? doubt(at, rk_interval_is_zero(x))
                                      : rk_interval_div(rk_interval_point(1), x);
}

static rk_interval root(scheme *at, rk_interval x)
{
    return x.lo < 0 ? doubt(at, x.hi < 0) : rk_interval_sqrt(x);
}

static rk_interval whole_power(rk_interval x, long exponent)
{
    if (exponent <= 1)
        return exponent ? x : rk_interval_point(1);
    const rk_interval square = rk_interval_sqr(whole_power(x, exponent / 2));
    return exponent % 2 ? rk_interval_mul(square, x) : square;
}

static rk_interval power(scheme *at, rk_interval x, rk_interval exponent)
{
    const long halves = lround(2 * rk_interval_mid(exponent));
    x = halves % 2 ? root(at, x) : x;
    return whole_power(halves < 0 ? reciprocal(at, x) : x, labs(halves % 2 ? halves : halves / 2));
}

static rk_interval apply(scheme *at, rk_expr_kind kind, rk_interval x, rk_interval y)
{
    switch (kind) {
    case RK_EXPR_ADD:
        return rk_interval_add(x, y);
    case RK_EXPR_SUB:
        return rk_interval_sub(x, y);
    case RK_EXPR_MUL:
        return rk_interval_mul(x, y);
    case RK_EXPR_DIV:
        return rk_interval_mul(x, reciprocal(at, y));
    case RK_EXPR_POW:
        return power(at, x, y);
    case RK_EXPR_MIN:
        return (rk_interval){rk_min(x.lo, y.lo), rk_min(x.hi, y.hi)};
    case RK_EXPR_MAX:
        return (rk_interval){rk_max(x.lo, y.lo), rk_max(x.hi, y.hi)};
    case RK_EXPR_NEG:
        return rk_interval_neg(x);
    case RK_EXPR_ABS:
        return rk_interval_abs(x);
    default:
        return kind == RK_EXPR_SQRT ? root(at, x) : doubt(at, false);
    }
}

static rk_interval evaluate(scheme *at, int node, bool may_be_infinite)
{
    const rk_expr_node *part = &at->text->graph.nodes[node];
    const rk_measure measure = rk_user_measure_at(at->text, node);
    rk_interval value;
    if (part->constant)
        return rk_expr_interval(&value, &at->text->graph, node, NULL) == RK_OK ? value
                                                                               : doubt(at, false);
    if (measure != RK_MEASURE_COUNT) {
        if (!rk_measures_have(at->measures, measure))
            return doubt(at, false);
        value = at->measures->values[measure];
        return may_be_infinite || rk_interval_is_bounded(value) ? value
                                                                : doubt(at, value.lo == HUGE_VAL);
    }
    if (part->kind == RK_EXPR_NAME)
        return at->entries[rk_entry_named(part, at->stages)];
    const rk_interval x = evaluate(at, part->left, false);
    value = apply(at, part->kind, x, part->right < 0 ? x : evaluate(at, part->right, false));
    return rk_interval_is_bounded(value) ? value : doubt(at, false);
}

static rk_interval *entries_of(const rk_tableau *tableau)
{
    rk_interval *entries = RK_NEW(rk_interval, rk_entry_count(tableau->stages));
    rk_tableau_enclose_doubles(entries, tableau);
    return entries;
}

rk_status rk_user_compare(const rk_user_text *text, const rk_comparison *comparison,
                          const rk_tableau *tableau, const rk_measures *measures)
{
    RK_SCOPED rk_interval *entries = entries_of(tableau);
    scheme at = {text, measures, entries, tableau->stages, RK_OK};
    const rk_interval x = evaluate(&at, comparison->left, true);
    const rk_interval y = evaluate(&at, comparison->right, true);
    const bool possible[] = {x.lo < y.hi, x.lo <= y.hi && y.lo <= x.hi, x.hi > y.lo};
    bool may_hold = false, may_fail = false;
    for (int sign = -1; sign <= 1; sign++)
        *(rk_requirement_allows(comparison->requirement, sign * comparison->sign) ? &may_hold
                                                                                  : &may_fail) |=
            possible[sign + 1];
    return at.status != RK_OK     ? at.status
           : may_hold == may_fail ? RK_UNDECIDED
           : may_hold             ? RK_OK
                                  : RK_NO;
}

rk_status rk_user_enclose_cost(rk_interval *cost, const rk_user *user, const rk_tableau *tableau,
                               const rk_measures *measures)
{
    RK_SCOPED rk_interval *entries = entries_of(tableau);
    scheme at = {&user->cost, measures, entries, tableau->stages, RK_OK};
    *cost = evaluate(&at, user->cost.root, true);
    return at.status == RK_OK && !rk_interval_is_bounded(*cost) ? RK_UNDECIDED : at.status;
}
