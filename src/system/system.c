#include "system/system.h"

#include "support/memory.h"
#include <assert.h>
#include <stdio.h>

enum { FIRST_SLOT_COUNT = 256 };
static const ulong HASH_PRIME = 4294967291U;

static uint64_t hash_term(rk_term term, const fmpq *value)
{
    uint64_t left = (uint64_t)term.left, right = (uint64_t)term.right;
    if (value) {
        left = fmpz_fdiv_ui(fmpq_numref(value), HASH_PRIME);
        right = fmpz_fdiv_ui(fmpq_denref(value), HASH_PRIME);
    }
    const uint64_t mixed =
        (left * 0x9E3779B97F4A7C15U + right * 8 + term.kind) * 0xBF58476D1CE4E5B9U;
    return mixed >> 32;
}

/* The slot that holds the term, or the empty one where it belongs. `value` is that of a constant,
 * and NULL for any other term. */
static rk_node *find_slot(const rk_system *system, rk_term term, const fmpq *value)
{
    for (uint64_t i = hash_term(term, value);; i++) {
        rk_node *slot = &system->slots[i & (uint64_t)(system->slot_count - 1)];
        if (*slot == RK_NO_NODE)
            return slot;
        const rk_term *held = &system->terms[*slot];
        if (held->kind == term.kind &&
            (value ? fmpq_equal(value, &system->constants[held->left])
                   : held->left == term.left && held->right == term.right))
            return slot;
    }
}

static void rehash(rk_system *system, int slot_count)
{
    free(system->slots);
    system->slots = RK_NEW(rk_node, slot_count);
    system->slot_count = slot_count;
    for (int i = 0; i < slot_count; i++)
        system->slots[i] = RK_NO_NODE;
    for (rk_node n = 0; n < system->term_count; n++)
        *find_slot(system, system->terms[n], rk_system_constant_value(system, n)) = n;
}

static rk_node intern(rk_system *system, rk_term term, const fmpq *value)
{
    rk_node *slot = find_slot(system, term, value);
    if (*slot != RK_NO_NODE)
        return *slot;
    if (value) {
        fmpq_t copy; /* `value` may point into the array that is about to move */
        fmpq_init(copy);
        fmpq_set(copy, value);
        term.left = system->constant_count++;
        RK_RESERVE(system->constants, system->constant_capacity, system->constant_count);
        system->constants[term.left] = *copy;
    }
    const rk_node node = *slot = system->term_count++;
    RK_RESERVE(system->terms, system->term_capacity, system->term_count);
    system->terms[node] = term;
    if (2 * system->term_count > system->slot_count)
        rehash(system, 4 * system->slot_count);
    return node;
}

void rk_system_init(rk_system *system)
{
    *system = (rk_system){0};
    rehash(system, FIRST_SLOT_COUNT);
}

void rk_system_clear(rk_system *system)
{
    for (int i = 0; i < system->constant_count; i++)
        fmpq_clear(&system->constants[i]);
    for (int i = 0; i < system->variable_count; i++) {
        fmpq_clear(&system->variables[i].lo);
        fmpq_clear(&system->variables[i].hi);
    }
    free(system->terms);
    free(system->constants);
    free(system->variables);
    free(system->constraints);
    free(system->slots);
    *system = (rk_system){0};
}

static void init_rational(fmpq *copy, const fmpq *source)
{
    fmpq_init(copy);
    if (source)
        fmpq_set(copy, source);
}

void rk_system_init_copy(rk_system *copy, const rk_system *source)
{
    *copy = *source;
    copy->terms = RK_CLONE(rk_term, source->terms, source->term_capacity);
    copy->constants = RK_NEW(fmpq, source->constant_capacity);
    copy->variables = RK_CLONE(rk_variable, source->variables, source->variable_capacity);
    copy->constraints = RK_CLONE(rk_constraint, source->constraints, source->constraint_capacity);
    copy->slots = RK_CLONE(rk_node, source->slots, source->slot_count);
    for (int i = 0; i < source->constant_count; i++)
        init_rational(&copy->constants[i], &source->constants[i]);
    for (int i = 0; i < source->variable_count; i++) {
        init_rational(&copy->variables[i].lo, &source->variables[i].lo);
        init_rational(&copy->variables[i].hi, &source->variables[i].hi);
    }
}

rk_node rk_system_variable(rk_system *system, const char *name, const fmpq_t lo, const fmpq_t hi)
{
    assert(!lo || !hi || fmpq_cmp(lo, hi) <= 0);
    rk_variable variable = {.bounded = lo && hi};
    snprintf(variable.name, sizeof variable.name, "%s", name);
    init_rational(&variable.lo, lo);
    init_rational(&variable.hi, hi);
    const int index = system->variable_count++;
    variable.node = intern(system, (rk_term){RK_TERM_VARIABLE, index, 0}, NULL);
    RK_RESERVE(system->variables, system->variable_capacity, system->variable_count);
    system->variables[index] = variable;
    return variable.node;
}

void rk_system_fix(rk_system *system, int variable, const fmpq_t value)
{
    system->variables[variable].bounded = true;
    fmpq_set(&system->variables[variable].lo, value);
    fmpq_set(&system->variables[variable].hi, value);
}

rk_node rk_system_constant(rk_system *system, const fmpq_t value)
{
    return intern(system, (rk_term){RK_TERM_CONSTANT, 0, 0}, value);
}

rk_node rk_system_fraction(rk_system *system, slong numerator, uint64_t denominator)
{
    assert(denominator > 0 && denominator >> DBL_MANT_DIG == 0); /* a ulong may be too short */
    RK_FMPQ(value);
    fmpz_set_si(fmpq_numref(value), numerator);
    fmpz_set_d(fmpq_denref(value), (double)denominator);
    fmpq_canonicalise(value);
    return rk_system_constant(system, value);
}

const fmpq *rk_system_constant_value(const rk_system *system, rk_node node)
{
    const rk_term *term = &system->terms[node];
    return term->kind == RK_TERM_CONSTANT ? &system->constants[term->left] : NULL;
}

bool rk_system_is_zero(const rk_system *system, rk_node node)
{
    const fmpq *value = rk_system_constant_value(system, node);
    return value && fmpq_is_zero(value);
}

static bool is_one(const rk_system *system, rk_node node)
{
    const fmpq *value = rk_system_constant_value(system, node);
    return value && fmpq_is_one(value);
}

int rk_system_variable_index(const rk_system *system, rk_node node)
{
    return system->terms[node].kind == RK_TERM_VARIABLE ? system->terms[node].left : -1;
}

static rk_node combine(rk_system *system, rk_term_kind kind, rk_node x, rk_node y)
{
    assert(x >= 0 && x < system->term_count && y >= 0 && y < system->term_count);
    const fmpq *left = rk_system_constant_value(system, x);
    const fmpq *right = rk_system_constant_value(system, y);
    if (!left || !right) {
        const bool swapped = kind != RK_TERM_SUB && x > y;
        return intern(system, (rk_term){kind, swapped ? y : x, swapped ? x : y}, NULL);
    }
    RK_FMPQ(value);
    if (kind == RK_TERM_ADD)
        fmpq_add(value, left, right);
    else if (kind == RK_TERM_SUB)
        fmpq_sub(value, left, right);
    else
        fmpq_mul(value, left, right);
    return rk_system_constant(system, value);
}

rk_node rk_system_add(rk_system *system, rk_node x, rk_node y)
{
    if (rk_system_is_zero(system, x))
        return y;
    return rk_system_is_zero(system, y) ? x : combine(system, RK_TERM_ADD, x, y);
}

rk_node rk_system_sub(rk_system *system, rk_node x, rk_node y)
{
    if (x == y)
        return rk_system_fraction(system, 0, 1);
    return rk_system_is_zero(system, y) ? x : combine(system, RK_TERM_SUB, x, y);
}

rk_node rk_system_mul(rk_system *system, rk_node x, rk_node y)
{
    if (rk_system_is_zero(system, x) || is_one(system, y))
        return x;
    if (rk_system_is_zero(system, y) || is_one(system, x))
        return y;
    return combine(system, x == y ? RK_TERM_SQR : RK_TERM_MUL, x, y);
}

rk_node rk_system_pow(rk_system *system, rk_node x, int exponent)
{
    assert(exponent >= 0);
    if (exponent == 0)
        return rk_system_fraction(system, 1, 1);
    const rk_node half = rk_system_pow(system, x, exponent / 2);
    const rk_node square = rk_system_mul(system, half, half);
    return exponent % 2 ? rk_system_mul(system, square, x) : square;
}

rk_node rk_system_horner(rk_system *system, const rk_node *f, int length, rk_node x)
{
    rk_node value = rk_system_fraction(system, 0, 1);
    for (int k = length - 1; k >= 0; k--)
        value = rk_system_add(system, f[k], rk_system_mul(system, value, x));
    return value;
}

rk_node rk_system_dot(rk_system *system, const rk_node *x, const rk_node *y, int count)
{
    rk_node sum = rk_system_fraction(system, 0, 1);
    for (int i = 0; i < count; i++)
        sum = rk_system_add(system, sum, rk_system_mul(system, x[i], y[i]));
    return sum;
}

bool rk_requirement_allows(rk_requirement requirement, int sign)
{
    if (sign == 0)
        return requirement == RK_IS_ZERO || requirement == RK_IS_NON_NEGATIVE;
    return requirement == RK_IS_NONZERO || (sign > 0 && requirement != RK_IS_ZERO);
}

void rk_system_require(rk_system *system, rk_node node, rk_requirement requirement)
{
    const fmpq *value = rk_system_constant_value(system, node);
    if (value && rk_requirement_allows(requirement, fmpq_sgn(value)))
        return;
    RK_RESERVE(system->constraints, system->constraint_capacity, system->constraint_count + 1);
    system->constraints[system->constraint_count++] = (rk_constraint){node, requirement};
}

rk_interval rk_variable_domain(const rk_variable *variable)
{
    if (!variable->bounded)
        return rk_interval_entire();
    return rk_interval_hull(rk_fmpq_get_interval(&variable->lo),
                            rk_fmpq_get_interval(&variable->hi));
}
