/* Exact values of constant expressions. */
#include "expr/parser.h"

#include "support/memory.h"

/* Radicals alone give dense, unwieldy fields, so they stop growing one sooner than root() does. */
enum { LARGEST_RADICAL_FIELD = 32, LARGEST_RADICAL_INDEX = 32, REMEMBERED_RADICALS = 64 };
/* In squared machine words: some seconds of arithmetic. */
#define MOST_WORK 0x1p35

typedef struct {
    int node; /* plus one; 0 marks a free slot of the hash table */
    rk_status status;
    fmpq_poly_t value;
} known_value;

typedef struct {
    fmpq_poly_t power, value;
    int index;
} known_radical;

/* An operand that waits while the other is evaluated. */
typedef struct waiting {
    fmpq_poly_struct *value;
    struct waiting *next;
} waiting;

/* Every element that must follow the field as it grows. */
struct rk_exact_store {
    known_value *known; /* of the roots asked for, and of definitions */
    int count, capacity;
    known_radical radicals[REMEMBERED_RADICALS];
    int radical_count;
    bool full; /* a radical did not fit in a large field, where each further attempt is slow */
    waiting *operands;
    double work;
};

typedef struct {
    rk_exact *exact;
    const rk_expr *graph;
    rk_error *error;
} evaluation;

void rk_exact_init(rk_exact *exact, int max_degree)
{
    rk_field_init(&exact->field);
    exact->max_degree = max_degree;
    exact->store = RK_NEW(struct rk_exact_store, 1);
}

void rk_exact_clear(rk_exact *exact)
{
    struct rk_exact_store *store = exact->store;
    for (int i = 0; i < store->capacity; i++)
        if (store->known[i].node)
            fmpq_poly_clear(store->known[i].value);
    for (int i = 0; i < store->radical_count; i++) {
        fmpq_poly_clear(store->radicals[i].power);
        fmpq_poly_clear(store->radicals[i].value);
    }
    free(store->known);
    free(store);
    rk_field_clear(&exact->field);
}

static known_value *find_known(const struct rk_exact_store *store, int node)
{
    for (unsigned hash = (unsigned)node * 2654435761U;; hash++) {
        known_value *slot = store->known + hash % (unsigned)store->capacity;
        if (!slot->node || slot->node == node + 1)
            return slot;
    }
}

static void remember(struct rk_exact_store *store, int node, rk_status status,
                     const fmpq_poly_t value)
{
    if (2 * store->count >= store->capacity) {
        RK_SCOPED known_value *old = store->known;
        const int capacity = store->capacity;
        store->capacity = 2 * capacity + 7;
        store->known = RK_NEW(known_value, store->capacity);
        for (int i = 0; i < capacity; i++)
            if (old[i].node)
                *find_known(store, old[i].node - 1) = old[i];
    }
    known_value *slot = find_known(store, node);
    slot->node = node + 1;
    slot->status = status;
    fmpq_poly_init(slot->value);
    if (status == RK_OK)
        fmpq_poly_set(slot->value, value);
    store->count++;
}

static void carry_over(rk_exact *exact, const fmpq_poly_t image)
{
    struct rk_exact_store *store = exact->store;
    for (int i = 0; i < store->capacity; i++)
        if (store->known[i].node)
            rk_field_compose(store->known[i].value, store->known[i].value, image, &exact->field);
    for (int i = 0; i < store->radical_count; i++) {
        known_radical *radical = store->radicals + i;
        rk_field_compose(radical->power, radical->power, image, &exact->field);
        rk_field_compose(radical->value, radical->value, image, &exact->field);
    }
    for (waiting *operand = store->operands; operand; operand = operand->next)
        rk_field_compose(operand->value, operand->value, image, &exact->field);
}

static rk_status undecided(const evaluation *run, const rk_expr_node *node)
{
    rk_error_set(run->error, node->line, node->column, "%s is needed here",
                 run->exact->max_degree == 1 ? "a rational number" : "an exact number");
    return RK_UNDECIDED;
}

/* Replaces x, which is not negative, by its index-th root. */
static bool take_radical(fmpq_poly_t x, rk_exact *exact, int index)
{
    struct rk_exact_store *store = exact->store;
    for (int i = 0; i < store->radical_count; i++)
        if (store->radicals[i].index == index && fmpq_poly_equal(store->radicals[i].power, x)) {
            fmpq_poly_set(x, store->radicals[i].value);
            return true;
        }
    if (store->full)
        return false;
    const int degree = rk_field_degree(&exact->field);
    RK_POLY_VECTOR(image, 2);
    fmpq_poly_struct *added = image + 1;
    const bool fits = rk_field_adjoin_radical(&exact->field, image, added, x, index,
                                              FLINT_MIN(exact->max_degree, LARGEST_RADICAL_FIELD));
    store->work += 0x1p16 * degree * degree;
    store->full = !fits && 2 * degree >= LARGEST_RADICAL_FIELD;
    if (fits && rk_field_degree(&exact->field) > degree) {
        carry_over(exact, image);
        rk_field_compose(x, x, image, &exact->field);
    }
    if (fits && store->radical_count < REMEMBERED_RADICALS) {
        known_radical *radical = store->radicals + store->radical_count++;
        fmpq_poly_init(radical->power);
        fmpq_poly_init(radical->value);
        fmpq_poly_set(radical->power, x);
        fmpq_poly_set(radical->value, added);
        radical->index = index;
    }
    if (fits)
        fmpq_poly_swap(x, added);
    return fits;
}

static double bits_of(const fmpq_poly_t x)
{
    double bits = (double)fmpz_bits(x->den);
    for (slong k = 0; k < x->length; k++)
        bits += (double)fmpz_bits(x->coeffs + k);
    return bits;
}

static rk_status check_size(const evaluation *run, const rk_expr_node *node, double bits)
{
    run->exact->store->work += (bits / 64) * (bits / 64);
    if (bits > (double)RK_EXPR_MAX_BITS)
        return RK_NODE_FAIL(run->error, node, "the exact value is past the limit of %d bits",
                            RK_EXPR_MAX_BITS);
    if (run->exact->store->work > MOST_WORK)
        return RK_NODE_FAIL(run->error, node, "the exact arithmetic is past the limit of its work");
    return RK_OK;
}

/* By squaring, so that the size is checked as it grows. */
static rk_status integer_power(fmpq_poly_t x, long exponent, const evaluation *run,
                               const rk_expr_node *node)
{
    const rk_field *field = &run->exact->field;
    if (exponent < 0 && !rk_field_inv(x, x, field))
        return RK_NODE_FAIL(run->error, node, "division by zero");
    RK_FMPQ_POLY(base);
    fmpq_poly_swap(base, x);
    fmpq_poly_one(x);
    rk_status status = RK_OK;
    for (int bit = (int)FLINT_BIT_COUNT((ulong)labs(exponent)) - 1; status == RK_OK && bit >= 0;
         bit--) {
        rk_field_mul(x, x, x, field);
        if (labs(exponent) >> bit & 1)
            rk_field_mul(x, x, base, field);
        status = check_size(run, node, bits_of(x));
    }
    return status;
}

static rk_status apply_power(fmpq_poly_t x, const fmpq_poly_t exponent, const evaluation *run,
                             const rk_expr_node *node)
{
    if (!rk_element_is_rational(exponent))
        return undecided(run, node);
    const fmpz zero = 0, *top = exponent->length ? exponent->coeffs : &zero;
    const bool whole = fmpz_is_one(exponent->den);
    const bool large =
        fmpz_cmp_si(top, RK_EXPR_MAX_EXPONENT) > 0 || fmpz_cmp_si(top, -RK_EXPR_MAX_EXPONENT) < 0;
    if (whole && large)
        return RK_NODE_FAIL(run->error, node, "the exponent is past the limit of %d",
                            RK_EXPR_MAX_EXPONENT);
    if (!whole && rk_field_sign(x, &run->exact->field) < 0)
        return RK_NODE_FAIL(run->error, node, "a fractional power of a negative number");
    if (!whole && (large || fmpz_cmp_si(exponent->den, LARGEST_RADICAL_INDEX) > 0 ||
                   !take_radical(x, run->exact, (int)fmpz_get_si(exponent->den))))
        return undecided(run, node);
    return integer_power(x, fmpz_get_si(top), run, node);
}

static rk_status apply_binary(fmpq_poly_t x, const fmpq_poly_t y, const evaluation *run,
                              const rk_expr_node *node)
{
    const rk_field *field = &run->exact->field;
    switch (node->kind) {
    case RK_EXPR_ADD:
        fmpq_poly_add(x, x, y);
        return RK_OK;
    case RK_EXPR_SUB:
        fmpq_poly_sub(x, x, y);
        return RK_OK;
    case RK_EXPR_MUL:
        rk_field_mul(x, x, y, field);
        return RK_OK;
    case RK_EXPR_DIV:
        return rk_field_div(x, x, y, field) ? RK_OK
                                            : RK_NODE_FAIL(run->error, node, "division by zero");
    case RK_EXPR_POW:
        return apply_power(x, y, run, node);
    case RK_EXPR_INTERVAL:
        if (rk_field_compare(x, y, field) > 0)
            return RK_NODE_FAIL(run->error, node,
                                "the interval is reversed: its lower end comes first");
        return fmpq_poly_equal(x, y) ? RK_OK : undecided(run, node);
    default:
        if ((rk_field_compare(x, y, field) > 0) == (node->kind == RK_EXPR_MIN))
            fmpq_poly_set(x, y);
        return RK_OK;
    }
}

static rk_status apply_unary(fmpq_poly_t x, const evaluation *run, const rk_expr_node *node)
{
    const rk_field *field = &run->exact->field;
    switch (node->kind) {
    case RK_EXPR_NEG:
    case RK_EXPR_ABS:
        if (node->kind == RK_EXPR_NEG || rk_field_sign(x, field) < 0)
            fmpq_poly_neg(x, x);
        return RK_OK;
    case RK_EXPR_SQRT:
        if (rk_field_sign(x, field) < 0)
            return RK_NODE_FAIL(run->error, node, "the square root of a negative number");
        return take_radical(x, run->exact, 2) ? RK_OK : undecided(run, node);
    case RK_EXPR_LOG:
        if (rk_field_sign(x, field) <= 0)
            return RK_NODE_FAIL(run->error, node, "the logarithm of a number that is not positive");
        if (!fmpq_poly_is_one(x))
            return undecided(run, node);
        fmpq_poly_zero(x);
        return RK_OK;
    default:
        /* The other functions are transcendental at every algebraic number but zero. */
        if (!fmpq_poly_is_zero(x))
            return undecided(run, node);
        fmpq_poly_set_si(x, node->kind == RK_EXPR_EXP || node->kind == RK_EXPR_COS);
        return RK_OK;
    }
}

static rk_status evaluate_root(fmpq_poly_t result, const evaluation *run, int index)
{
    rk_exact *exact = run->exact;
    const int degree = rk_field_degree(&exact->field);
    RK_FIELD(number);
    RK_FMPQ_POLY(image);
    rk_status status = rk_expr_isolate(&number, run->graph, index, run->error);
    if (status == RK_OK &&
        !rk_field_adjoin(&exact->field, image, result, &number, exact->max_degree))
        status = undecided(run, run->graph->nodes + index);
    if (rk_field_degree(&exact->field) > degree)
        carry_over(exact, image);
    exact->store->work += 0x1p16 * degree * rk_field_degree(&number);
    return status;
}

static rk_status evaluate(fmpq_poly_t result, const evaluation *run, int index);

static rk_status evaluate_once(fmpq_poly_t result, const evaluation *run, int index)
{
    struct rk_exact_store *store = run->exact->store;
    const known_value *slot = store->capacity ? find_known(store, index) : NULL;
    if (slot && slot->node) {
        fmpq_poly_set(result, slot->value);
        return slot->status == RK_OK ? RK_OK : undecided(run, run->graph->nodes + index);
    }
    const rk_status status = evaluate(result, run, index);
    if (status != RK_BAD_INPUT)
        remember(store, index, status, result);
    return status;
}

static rk_status evaluate_operation(fmpq_poly_t result, const evaluation *run,
                                    const rk_expr_node *node)
{
    const rk_status left = evaluate(result, run, node->left);
    if (left == RK_BAD_INPUT || node->right < 0)
        return left == RK_OK ? apply_unary(result, run, node) : left;
    struct rk_exact_store *store = run->exact->store;
    RK_FMPQ_POLY(other);
    waiting operand = {result, store->operands};
    store->operands = &operand;
    rk_status status = evaluate(other, run, node->right);
    store->operands = operand.next;
    if (status == RK_OK)
        status = left == RK_OK ? apply_binary(result, other, run, node) : left;
    return status;
}

static rk_status evaluate(fmpq_poly_t result, const evaluation *run, int index)
{
    const rk_expr_node *node = run->graph->nodes + index;
    if (node->kind == RK_EXPR_NUMBER) {
        fmpq_poly_set_fmpq(result, node->number);
        return RK_OK;
    }
    if (node->kind == RK_EXPR_PI)
        return undecided(run, node);
    if (node->kind == RK_EXPR_NAME)
        return evaluate_once(result, run, node->left);
    const rk_status status = node->kind == RK_EXPR_ROOT ? evaluate_root(result, run, index)
                                                        : evaluate_operation(result, run, node);
    if (status == RK_BAD_INPUT || node->kind == RK_EXPR_NEG)
        return status;
    return check_size(run, node, bits_of(result)) == RK_OK ? status : RK_BAD_INPUT;
}

rk_status rk_exact_evaluate(rk_exact *exact, const rk_expr *graph, int root, rk_error *error)
{
    if (rk_expr_require_constant(graph, root, error) != RK_OK)
        return RK_BAD_INPUT;
    RK_FMPQ_POLY(value);
    return evaluate_once(value, &(evaluation){exact, graph, error}, root);
}

const fmpq_poly_struct *rk_exact_value(const rk_exact *exact, int root)
{
    return find_known(exact->store, root)->value;
}

rk_status rk_expr_rational(fmpq_t result, const rk_expr *graph, int root, rk_error *error)
{
    if (graph->nodes[root].kind == RK_EXPR_NUMBER) {
        fmpq_set(result, graph->nodes[root].number);
        return RK_OK;
    }
    rk_exact exact;
    rk_exact_init(&exact, 1);
    const rk_status status = rk_exact_evaluate(&exact, graph, root, error);
    if (status == RK_OK)
        fmpq_poly_get_coeff_fmpq(result, rk_exact_value(&exact, root), 0);
    rk_exact_clear(&exact);
    return status;
}
