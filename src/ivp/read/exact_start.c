/* What rounding would lose of the start: points that surely lie in a range, and the exact sign of a
 * comparison, as of x <= 1.1 where x starts in [0.9, 1.1]. Lemma T8. */
#include "ivp/read/reader.h"

#include "interval/decimal.h"

enum {
    MOST_VISITS = 1000,
    MOST_BITS = 4096,
    HIGHEST_POWER = 16,
    COMPARED_DEPTH = 8,
    SHORT_DIGITS = 12
};

/* Encloses two values that the expression takes, the lower first. */
static bool sample(rk_ivp_reader *reader, rk_interval ends[2], int root)
{
    const rk_expr_node *node = &reader->graph.nodes[root];
    rk_interval a[2], b[2] = {0};
    if (!node->uncertain) {
        const bool known = rk_reader_number(reader, &ends[0], root) == RK_OK;
        ends[1] = ends[0];
        return known;
    }
    if (!sample(reader, a, node->left) || (node->right >= 0 && !sample(reader, b, node->right)))
        return false;
    ends[0] = a[0];
    ends[1] = b[1];
    const rk_opcode op = rk_ivp_opcode(node->kind);
    if (op == RK_CODE_CONSTANT)
        return node->kind == RK_EXPR_INTERVAL;
    for (int corner = 0; corner < 4; corner++) {
        rk_interval value;
        if (rk_program_apply(&value, op, a[corner / 2], b[corner % 2]))
            return false;
        ends[0] = corner == 0 || value.hi < ends[0].hi ? value : ends[0];
        ends[1] = corner == 0 || value.lo > ends[1].lo ? value : ends[1];
    }
    return true;
}

/* The expression is continuous in its intervals, so it takes every value between two of its own. */
static rk_interval inner_range(rk_ivp_reader *reader, int root)
{
    rk_error *error = reader->error;
    rk_interval ends[2];
    reader->error = NULL;
    const bool known = sample(reader, ends, root);
    reader->error = error;
    return known ? (rk_interval){ends[0].hi, ends[1].lo} : (rk_interval){HUGE_VAL, -HUGE_VAL};
}

/* An interval with rational ends. */
typedef struct {
    fmpq_t lo, hi;
} exact_range;

typedef struct {
    const rk_ivp_reader *reader;
    int visits;
} walk;

static void range_init(exact_range *range)
{
    fmpq_init(range->lo);
    fmpq_init(range->hi);
}

static void range_clear(exact_range *range)
{
    fmpq_clear(range->lo);
    fmpq_clear(range->hi);
}

static void take_min(fmpq_t out, const fmpq_t a, const fmpq_t b)
{
    fmpq_set(out, fmpq_cmp(a, b) < 0 ? a : b);
}

static void take_max(fmpq_t out, const fmpq_t a, const fmpq_t b)
{
    fmpq_set(out, fmpq_cmp(a, b) > 0 ? a : b);
}

typedef void exact_operation(fmpq_t out, const fmpq_t a, const fmpq_t b);

/* For an operation that is monotone in each operand. `out` is neither of them. */
static void over_corners(exact_range *out, exact_operation *operation, const exact_range *a,
                         const exact_range *b)
{
    RK_FMPQ(value);
    for (int corner = 0; corner < 4; corner++) {
        operation(value, corner / 2 ? a->hi : a->lo, corner % 2 ? b->hi : b->lo);
        take_min(out->lo, value, corner ? out->lo : value);
        take_max(out->hi, value, corner ? out->hi : value);
    }
}

static void take_absolute(exact_range *out, const exact_range *a)
{
    fmpq_neg(out->hi, a->lo);
    take_max(out->hi, out->hi, a->hi);
    if (fmpq_sgn(a->lo) > 0)
        fmpq_set(out->lo, a->lo);
    else if (fmpq_sgn(a->hi) < 0)
        fmpq_neg(out->lo, a->hi);
    else
        fmpq_zero(out->lo);
}

static bool take_power(exact_range *out, const exact_range *base, const exact_range *exponent)
{
    const fmpz *power = fmpq_numref(exponent->lo);
    if (!fmpq_equal(exponent->lo, exponent->hi) || !fmpz_is_one(fmpq_denref(exponent->lo)) ||
        fmpz_sgn(power) <= 0 || fmpz_cmp_si(power, HIGHEST_POWER) > 0)
        return false;
    if (fmpz_is_even(power)) {
        take_absolute(out, base);
        base = out;
    }
    fmpq_pow_si(out->lo, base->lo, fmpz_get_si(power));
    fmpq_pow_si(out->hi, base->hi, fmpz_get_si(power));
    return true;
}

/* A unary operation gets 0 as b. */
static bool operate(exact_range *out, rk_expr_kind kind, const exact_range *a, const exact_range *b)
{
    static exact_operation *const operations[RK_EXPR_NOT + 1] = {
        [RK_EXPR_ADD] = fmpq_add, [RK_EXPR_SUB] = fmpq_sub, [RK_EXPR_MUL] = fmpq_mul,
        [RK_EXPR_DIV] = fmpq_div, [RK_EXPR_MIN] = take_min, [RK_EXPR_MAX] = take_max};
    if (kind == RK_EXPR_POW)
        return take_power(out, a, b);
    if (kind == RK_EXPR_INTERVAL) {
        fmpq_set(out->lo, a->lo);
        fmpq_set(out->hi, b->hi);
    } else if (kind == RK_EXPR_ABS) {
        take_absolute(out, a);
    } else if (kind == RK_EXPR_NEG) {
        over_corners(out, fmpq_sub, b, a);
    } else if (!operations[kind] ||
               (kind == RK_EXPR_DIV && fmpq_sgn(b->lo) * fmpq_sgn(b->hi) <= 0)) {
        return false;
    } else {
        over_corners(out, operations[kind], a, b);
    }
    return true;
}

/* Such a range cannot be printed inward, so its verdict must hold for all of its enclosure. */
static bool is_sought_thinly(const rk_ivp_reader *reader, const rk_statement *statement)
{
    if (statement->kind != &rk_find_lines)
        return false;
    const rk_ivp *problem = reader->problem;
    const int index = rk_ivp_find_variable(problem, statement->name);
    return index < 0 || problem->variables[index].inner.lo >= problem->variables[index].inner.hi;
}

/* The expression that a name has at the start, or -1. */
static int root_at_start(const rk_ivp_reader *reader, const rk_expr_node *node)
{
    char *name = rk_reader_full_name(node);
    const rk_statement *statement = rk_reader_find(reader, name);
    free(name);
    if (!statement || statement->kind == &rk_algebraic_lines || is_sought_thinly(reader, statement))
        return -1;
    if (statement->kind == &rk_span_lines)
        return reader->graph.nodes[statement->root].left;
    if (statement->kind != &rk_equation_lines)
        return statement->root;
    for (int i = 0; i < reader->count; i++)
        if (reader->statements[i].kind == &rk_initial_lines &&
            strcmp(reader->statements[i].name, statement->name) == 0)
            return reader->statements[i].root;
    return -1;
}

static bool evaluate(walk *self, exact_range *out, int root);

static bool evaluate_operation(walk *self, exact_range *out, rk_expr_kind kind, int left, int right)
{
    exact_range a, b;
    range_init(&a);
    range_init(&b);
    const bool known = evaluate(self, &a, left) && (right < 0 || evaluate(self, &b, right)) &&
                       operate(out, kind, &a, &b);
    range_clear(&a);
    range_clear(&b);
    return known;
}

static bool evaluate(walk *self, exact_range *out, int root)
{
    if (root < 0 || ++self->visits > MOST_VISITS)
        return false;
    const rk_expr_node *node = &self->reader->graph.nodes[root];
    bool known;
    if (node->constant && !node->uncertain) {
        known = rk_expr_rational(out->lo, &self->reader->graph, root, NULL) == RK_OK;
        fmpq_set(out->hi, out->lo);
    } else if (node->kind == RK_EXPR_NAME) {
        known = evaluate(self, out, root_at_start(self->reader, node));
    } else {
        known = evaluate_operation(self, out, node->kind, node->left, node->right);
    }
    return known && fmpq_height_bits(out->lo) + fmpq_height_bits(out->hi) < MOST_BITS;
}

rk_signs rk_reader_start_signs(const rk_ivp_reader *reader, int left, int right)
{
    walk self = {.reader = reader};
    exact_range gap;
    range_init(&gap);
    const rk_signs signs = evaluate_operation(&self, &gap, RK_EXPR_SUB, left, right)
                               ? rk_signs_of((rk_interval){fmpq_sgn(gap.lo), fmpq_sgn(gap.hi)})
                               : RK_ANY_SIGN;
    range_clear(&gap);
    return signs;
}

static int behind_names(const rk_expr *graph, int root)
{
    while (graph->nodes[root].kind == RK_EXPR_NAME && graph->nodes[root].left >= 0)
        root = graph->nodes[root].left;
    return root;
}

static bool are_equal(const rk_ivp_reader *reader, int a, int b, int depth)
{
    a = behind_names(&reader->graph, a);
    b = behind_names(&reader->graph, b);
    if (a == b || rk_reader_start_signs(reader, a, b) == RK_ZERO)
        return true;
    const rk_expr_node *x = &reader->graph.nodes[a], *y = &reader->graph.nodes[b];
    if (x->kind != y->kind || x->kind == RK_EXPR_ROOT || depth == 0)
        return false;
    if (x->kind == RK_EXPR_NAME)
        return strcmp(x->name, y->name) == 0 && x->index_count == y->index_count &&
               memcmp(x->index, y->index, (size_t)x->index_count * sizeof *x->index) == 0;
    if (x->left < 0)
        return x->kind == RK_EXPR_PI;
    return are_equal(reader, x->left, y->left, depth - 1) &&
           (x->right < 0 || are_equal(reader, x->right, y->right, depth - 1));
}

bool rk_reader_are_equal(const rk_ivp_reader *reader, int a, int b)
{
    return are_equal(reader, a, b, COMPARED_DEPTH);
}

bool rk_reader_is_start(const rk_ivp_reader *reader, rk_interval time, int root)
{
    const rk_interval start = reader->problem->start;
    const int span = rk_reader_find(reader, reader->problem->time_name)->root;
    return (time.lo == start.hi && time.hi == start.lo) ||
           rk_reader_are_equal(reader, root, reader->graph.nodes[span].left);
}

/* No two decimals of so few digits fit in so thin a fringe. */
static bool is_shortest_in(const fmpq_t end, rk_interval fringe)
{
    RK_FMPQ(rounded);
    rk_decimal_round(rounded, end, SHORT_DIGITS, MPFR_RNDN);
    const bool is_short = fmpq_equal(rounded, end);
    return is_short && fringe.lo <= fringe.hi &&
           fringe.hi - fringe.lo <= 0x1p-48 * rk_interval_magnitude(fringe);
}

/* Each interval stands once in such an expression, so interval arithmetic gives its very range. */
void rk_reader_set_inner(rk_ivp_reader *reader, int index, int root)
{
    const rk_interval inner = inner_range(reader, root);
    rk_ivp_variable *variable = &reader->problem->variables[index];
    walk self = {.reader = reader};
    exact_range exact;
    range_init(&exact);
    const bool known = evaluate(&self, &exact, root);
    variable->inner = inner;
    variable->short_lo =
        known && is_shortest_in(exact.lo, (rk_interval){variable->range.lo, inner.lo});
    variable->short_hi =
        known && is_shortest_in(exact.hi, (rk_interval){inner.hi, variable->range.hi});
    range_clear(&exact);
}
