/* The recurrences of Taylor-mode differentiation: Lemma I10. A file defines RK_SERIES_KERNEL as a
 * function's name and includes this, once for each instruction set. */
#include "ode/taylor/series.h"

/* The sum of a[j] b[k - j] for first <= j <= last, each term times j where `weighted`. */
static inline rk_lanes convolve(const rk_lanes *a, const rk_lanes *b, int k, int first, int last,
                                bool weighted)
{
    rk_doubles mid = {0}, size = {0}, rad = {0};
    for (int j = first; j <= last; j++) {
        const rk_lanes x = a[j], y = b[k - j];
        const rk_doubles product = x.mid * y.mid;
        const rk_doubles spread =
            RK_DOUBLES_ABS(x.mid) * y.rad + x.rad * (RK_DOUBLES_ABS(y.mid) + y.rad);
        const double weight = weighted ? j : 1;
        mid += weight * product;
        size += weight * RK_DOUBLES_ABS(product);
        rad += weight * spread;
    }
    /* Lemma A2, with one more rounding for the weight. Lemma A1: at most RK_MAX_SERIES_ORDER terms
     * of 4, and one more sum. */
    const double roundings = last - first + 1 + weighted;
    return (rk_lanes){mid,
                      RK_DOUBLES_BOUND(rad + roundings * RK_ROUNDOFF * size, RK_MAX_SERIES_ORDER)};
}

/* x scale / k. The scale is a power of 2, and so large that the factor does not underflow. Unless
 * k is one too, the factor and the product are rounded. Lemma A1: 3. */
static inline rk_lanes divide(rk_lanes x, double scale, int k)
{
    const double factor = scale / k, roundings = k & (k - 1) ? 2 : 0;
    const rk_doubles mid = x.mid * factor;
    return (rk_lanes){
        mid, RK_DOUBLES_BOUND(x.rad * factor + roundings * RK_ROUNDOFF * RK_DOUBLES_ABS(mid), 3)};
}

/* a where the side is positive, and b elsewhere. */
static inline rk_lanes choose(const rk_lanes *side, rk_lanes a, rk_lanes b)
{
    for (int lane = 0; lane < RK_BALL_LANES; lane++)
        if (side->mid[lane] > 0)
            rk_lanes_set(&b, lane, rk_lanes_get(&a, lane));
    return b;
}

static inline int at_most(int value, int limit)
{
    return value < limit ? value : limit;
}

__attribute__((always_inline)) static inline rk_lanes coefficient(const rk_series *series,
                                                                  int index, int k)
{
    const rk_dynamics *field = series->field;
    const rk_instruction *node = &field->tape.nodes[index];
    const int second = node->b < 0 ? node->a : node->b;
    const rk_lanes *a = rk_series_node(series, node->a), *b = rk_series_node(series, second);
    const int a_last = at_most(field->degrees[node->a], k);
    const int b_last = at_most(field->degrees[second], k);
    switch (node->op) {
    case RK_CODE_ADD:
        return rk_lanes_add(a[k], b[k]);
    case RK_CODE_SUB:
        return rk_lanes_add(a[k], rk_lanes_neg(b[k]));
    case RK_CODE_NEG:
        return rk_lanes_neg(a[k]);
    case RK_CODE_MUL:
    case RK_CODE_SQR:
        return convolve(a, b, k, k - b_last, a_last, false);
    case RK_CODE_DIV: { /* from a = b y */
        const rk_lanes known = convolve(b, rk_series_node(series, index), k, 1, b_last, false);
        return rk_lanes_mul(rk_lanes_add(a[k], rk_lanes_neg(known)), series->factors[index]);
    }
    case RK_CODE_ABS:
        return choose(&series->factors[index], a[k], rk_lanes_neg(a[k]));
    case RK_CODE_MIN:
    case RK_CODE_MAX:
        return choose(&series->factors[index], a[k], b[k]);
    default: /* from y' = slope a' */
        return divide(convolve(a, rk_series_node(series, field->slopes[index]), k, 1, a_last, true),
                      1, k);
    }
}

/* Whether a product loses by balls: they overshoot where both factors are wide, which could take
 * a square below zero. */
static inline bool is_wide_product(const rk_lanes *a, const rk_lanes *b)
{
    const rk_lane_bits wide = (a->rad > 0x1p-6 * RK_DOUBLES_ABS(a->mid) + 0x1p-400) &
                              (b->rad > 0x1p-6 * RK_DOUBLES_ABS(b->mid) + 0x1p-400);
    return wide[0] | wide[1] | wide[2] | wide[3];
}

static inline bool starts_in_intervals(const rk_series *series, const rk_instruction *node)
{
    if (node->op != RK_CODE_MUL && node->op != RK_CODE_SQR)
        return node->op >= RK_CODE_DIV;
    return is_wide_product(rk_series_node(series, node->a),
                           rk_series_node(series, node->b < 0 ? node->a : node->b));
}

rk_fault RK_SERIES_KERNEL(rk_series *series, rk_series_part part, int order, double scale)
{
    const rk_dynamics *field = series->field;
    const bool tangent = part == RK_SERIES_TANGENT;
    const int inputs = tangent ? field->tangent_start : 1;
    const int end = tangent ? field->tape.count : field->tangent_start;
    const int *outputs = tangent ? field->tangents : field->values;
    rk_series_time(series)[1] = rk_lanes_all(rk_ball_point(scale));
    for (int k = 0; k < order; k++) {
        for (int i = inputs + field->variables; i < end; i++) {
            const rk_instruction *node = &field->tape.nodes[i];
            if (k > field->degrees[i] || node->op == RK_CODE_CONSTANT)
                continue;
            if (k == 0 && starts_in_intervals(series, node)) {
                const rk_fault fault = rk_series_start_node(series, i);
                if (fault)
                    return fault;
            } else {
                rk_series_node(series, i)[k] = coefficient(series, i, k);
            }
        }
        for (int i = 0; i < field->outputs; i++)
            rk_series_node(series, inputs + i)[k + 1] =
                divide(rk_series_node(series, outputs[i])[k], scale, k + 1);
    }
    return RK_FAULT_NONE;
}
