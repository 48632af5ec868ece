/* Building a tape, and its derivatives: Lemma I9. */
#include "ivp/tape/program.h"

#include "support/memory.h"
#include <stdint.h>

void rk_program_clear(rk_program *tape)
{
    free(tape->nodes);
    free(tape->buckets);
    *tape = (rk_program){0};
}

/* Two constants with one enclosure may differ, yet share a node. So no rule here may take two uses
 * of a node for one number, unless it is time or a variable. */
static bool same_node(const rk_instruction *x, const rk_instruction *y)
{
    return x->op == y->op && x->a == y->a && x->b == y->b && x->variable == y->variable &&
           x->value.lo == y->value.lo && x->value.hi == y->value.hi;
}

static int *find_bucket(const rk_program *tape, const rk_instruction *node)
{
    uint64_t hash;
    memcpy(&hash, &node->value.lo, sizeof hash);
    const int parts[] = {(int)node->op, node->a, node->b, node->variable};
    for (int i = 0; i < RK_COUNT(parts); i++)
        hash = ((hash ^ (hash >> 32)) + (uint64_t)parts[i]) * 0x9E3779B97F4A7C15U;
    for (uint64_t at = hash >> 32;; at++) {
        int *bucket = &tape->buckets[at % (uint64_t)tape->bucket_count];
        if (!*bucket || same_node(&tape->nodes[*bucket - 1], node))
            return bucket;
    }
}

static int intern(rk_program *tape, rk_instruction node)
{
    if (2 * tape->count >= tape->bucket_count) {
        free(tape->buckets);
        tape->bucket_count = 4 * tape->count + 64;
        tape->buckets = RK_NEW(int, tape->bucket_count);
        for (int i = 0; i < tape->count; i++)
            *find_bucket(tape, &tape->nodes[i]) = i + 1;
    }
    int *bucket = find_bucket(tape, &node);
    if (!*bucket) {
        RK_RESERVE(tape->nodes, tape->capacity, tape->count + 1);
        tape->nodes[tape->count] = node;
        *bucket = ++tape->count;
    }
    return *bucket - 1;
}

int rk_program_constant(rk_program *tape, rk_interval value)
{
    return intern(tape, (rk_instruction){.op = RK_CODE_CONSTANT, .a = -1, .b = -1, .value = value});
}

int rk_program_number(rk_program *tape, double value)
{
    return rk_program_constant(tape, rk_interval_point(value));
}

int rk_program_time(rk_program *tape)
{
    return intern(tape, (rk_instruction){.op = RK_CODE_TIME, .a = -1, .b = -1});
}

int rk_program_variable(rk_program *tape, int variable)
{
    return intern(tape,
                  (rk_instruction){.op = RK_CODE_VARIABLE, .a = -1, .b = -1, .variable = variable});
}

static bool is_constant(const rk_program *tape, int node)
{
    return tape->nodes[node].op == RK_CODE_CONSTANT;
}

static bool is_number(const rk_program *tape, int node, double number)
{
    const rk_interval value = tape->nodes[node].value;
    return is_constant(tape, node) && value.lo == number && value.hi == number;
}

int rk_program_binary(rk_program *tape, rk_opcode op, int a, int b)
{
    const int last = b < 0 ? a : b;
    rk_interval folded;
    if (is_constant(tape, a) && is_constant(tape, last) &&
        !rk_program_apply(&folded, op, tape->nodes[a].value, tape->nodes[last].value))
        return rk_program_constant(tape, folded);
    if (op == RK_CODE_MUL && a == b && tape->nodes[a].a < 0)
        return rk_program_unary(tape, RK_CODE_SQR, a);
    if (op == RK_CODE_MUL && is_number(tape, a, 1))
        return b;
    if ((op == RK_CODE_MUL || op == RK_CODE_DIV) && is_number(tape, b, 1))
        return a;
    if (op == RK_CODE_DIV && is_constant(tape, b) && !is_constant(tape, a) &&
        rk_interval_mignitude(tape->nodes[b].value) > 0x1p-300 &&
        rk_interval_magnitude(tape->nodes[b].value) < 0x1p300)
        return rk_program_binary(tape, RK_CODE_MUL, a,
                                 rk_program_binary(tape, op, rk_program_number(tape, 1), b));
    if ((op == RK_CODE_ADD || op == RK_CODE_MUL) && a > b)
        return intern(tape, (rk_instruction){.op = op, .a = b, .b = a});
    return intern(tape, (rk_instruction){.op = op, .a = a, .b = b});
}

int rk_program_unary(rk_program *tape, rk_opcode op, int a)
{
    return rk_program_binary(tape, op, a, -1);
}

static int natural_power(rk_program *tape, int base, int exponent)
{
    if (exponent == 1)
        return base;
    const int even = rk_program_unary(tape, RK_CODE_SQR, natural_power(tape, base, exponent / 2));
    return exponent % 2 ? rk_program_binary(tape, RK_CODE_MUL, even, base) : even;
}

int rk_program_power(rk_program *tape, int base, int exponent)
{
    const double value = tape->nodes[exponent].value.lo;
    if (!is_number(tape, exponent, value) || fabs(value) > 1e9 || 2 * value != rint(2 * value)) {
        const int logarithm = rk_program_unary(tape, RK_CODE_LOG, base);
        return rk_program_unary(tape, RK_CODE_EXP,
                                rk_program_binary(tape, RK_CODE_MUL, exponent, logarithm));
    }
    const int one = rk_program_number(tape, 1), whole = (int)fabs(value);
    if (value == 0) /* keeps the base, which must still be defined */
        return rk_program_binary(tape, RK_CODE_ADD, one,
                                 rk_program_binary(tape, RK_CODE_MUL, exponent, base));
    int power = whole ? natural_power(tape, base, whole) : one;
    if (value != rint(value))
        power =
            rk_program_binary(tape, RK_CODE_MUL, power, rk_program_unary(tape, RK_CODE_SQRT, base));
    return value < 0 ? rk_program_binary(tape, RK_CODE_DIV, one, power) : power;
}

/* One entry a node: 1 where the roots need it. */
static int *mark_needed(const rk_program *tape, const int *roots, int count)
{
    int *needed = RK_NEW(int, tape->count);
    for (int i = 0; i < count; i++)
        needed[roots[i]] = 1;
    for (int i = tape->count - 1; i >= 0; i--) {
        if (needed[i] && tape->nodes[i].a >= 0)
            needed[tape->nodes[i].a] = 1;
        if (needed[i] && tape->nodes[i].b >= 0)
            needed[tape->nodes[i].b] = 1;
    }
    return needed;
}

void rk_program_import(rk_program *tape, int *copies, const rk_program *source, const int *roots,
                       int count)
{
    RK_SCOPED int *map = mark_needed(source, roots, count);
    for (int i = 0; i < source->count; i++) {
        const rk_instruction node = source->nodes[i];
        if (map[i] && node.a < 0)
            map[i] = intern(tape, node);
        else if (map[i])
            map[i] = rk_program_binary(tape, node.op, map[node.a], node.b < 0 ? -1 : map[node.b]);
    }
    for (int i = 0; i < count; i++)
        copies[i] = map[roots[i]];
}

int rk_program_slope(rk_program *tape, int node)
{
    const int a = tape->nodes[node].a, one = rk_program_number(tape, 1);
    switch (tape->nodes[node].op) {
    case RK_CODE_SQRT:
        return rk_program_binary(tape, RK_CODE_DIV, rk_program_number(tape, 0.5), node);
    case RK_CODE_LOG:
        return rk_program_binary(tape, RK_CODE_DIV, one, a);
    case RK_CODE_SIN:
        return rk_program_unary(tape, RK_CODE_COS, a);
    case RK_CODE_COS:
        return rk_program_unary(tape, RK_CODE_NEG, rk_program_unary(tape, RK_CODE_SIN, a));
    case RK_CODE_TAN:
        return rk_program_binary(tape, RK_CODE_ADD, one, rk_program_unary(tape, RK_CODE_SQR, node));
    case RK_CODE_TANH:
        return rk_program_binary(tape, RK_CODE_SUB, one, rk_program_unary(tape, RK_CODE_SQR, node));
    case RK_CODE_ATAN:
        return rk_program_binary(
            tape, RK_CODE_DIV, one,
            rk_program_binary(tape, RK_CODE_ADD, one, rk_program_unary(tape, RK_CODE_SQR, a)));
    default:
        return node;
    }
}

int rk_program_combine(rk_program *tape, rk_opcode op, int a, int b)
{
    if (a != RK_PROGRAM_ZERO && b != RK_PROGRAM_ZERO)
        return rk_program_binary(tape, op, a, b);
    if (op == RK_CODE_MUL)
        return RK_PROGRAM_ZERO;
    if (b == RK_PROGRAM_ZERO)
        return a;
    return op == RK_CODE_ADD ? b : rk_program_unary(tape, RK_CODE_NEG, b);
}

static int times(rk_program *tape, int factor, int tangent)
{
    return rk_program_combine(tape, RK_CODE_MUL, factor, tangent);
}

/* w da + (1 - w) db, where w is 1 if a is the one chosen, 0 if b is, and [0, 1] at the kink. */
static int extremum_tangent(rk_program *tape, rk_instruction node, int da, int db)
{
    const int half = rk_program_number(tape, 0.5);
    const int gap = rk_program_binary(tape, RK_CODE_SUB, node.a, node.b);
    const int side = times(tape, half, rk_program_unary(tape, RK_CODE_SIGN, gap));
    const int a_above = rk_program_binary(tape, RK_CODE_ADD, half, side);
    const int b_above = rk_program_binary(tape, RK_CODE_SUB, half, side);
    const bool is_max = node.op == RK_CODE_MAX;
    const int from_a = times(tape, is_max ? a_above : b_above, da);
    return rk_program_combine(tape, RK_CODE_ADD, from_a,
                              times(tape, is_max ? b_above : a_above, db));
}

static int node_tangent(rk_program *tape, int index, const int *tangents)
{
    const rk_instruction node = tape->nodes[index];
    const int da = node.a < 0 ? RK_PROGRAM_ZERO : tangents[node.a];
    const int db = node.b < 0 ? RK_PROGRAM_ZERO : tangents[node.b];
    if (node.op == RK_CODE_SIGN || (da == RK_PROGRAM_ZERO && db == RK_PROGRAM_ZERO))
        return RK_PROGRAM_ZERO;
    switch (node.op) {
    case RK_CODE_ADD:
    case RK_CODE_SUB:
        return rk_program_combine(tape, node.op, da, db);
    case RK_CODE_NEG:
        return rk_program_unary(tape, RK_CODE_NEG, da);
    case RK_CODE_MUL: {
        const int from_a = times(tape, node.b, da);
        return rk_program_combine(tape, RK_CODE_ADD, from_a, times(tape, node.a, db));
    }
    case RK_CODE_SQR: {
        const int half = times(tape, node.a, da);
        return rk_program_combine(tape, RK_CODE_ADD, half, half);
    }
    case RK_CODE_DIV:
        return rk_program_binary(tape, RK_CODE_DIV,
                                 rk_program_combine(tape, RK_CODE_SUB, da, times(tape, index, db)),
                                 node.b);
    case RK_CODE_ABS:
        return times(tape, rk_program_unary(tape, RK_CODE_SIGN, node.a), da);
    case RK_CODE_MIN:
    case RK_CODE_MAX:
        return extremum_tangent(tape, node, da, db);
    default:
        return times(tape, rk_program_slope(tape, index), da);
    }
}

void rk_program_derive(rk_program *tape, int *derivatives, const int *roots, int count,
                       const int *rates, int time_rate)
{
    const int original = tape->count;
    RK_SCOPED int *map = mark_needed(tape, roots, count);
    for (int i = 0; i < original; i++) {
        const rk_instruction node = tape->nodes[i];
        if (map[i] && node.op == RK_CODE_VARIABLE)
            map[i] = rates[node.variable];
        else if (map[i])
            map[i] = node.op == RK_CODE_TIME ? time_rate : node_tangent(tape, i, map);
    }
    for (int i = 0; i < count; i++)
        derivatives[i] = map[roots[i]];
}
