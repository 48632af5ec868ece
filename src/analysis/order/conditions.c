#include "analysis/order/conditions.h"

#include "analysis/order/balls.h"
#include "support/memory.h"
#include <assert.h>

static bool counts_as_equal(const rk_scalar *x, const rk_scalar *y, rk_standard standard)
{
    return standard == RK_PROVED ? rk_scalar_equal(x, y) : rk_scalar_may_equal(x, y);
}

static rk_scalar *entrywise(const rk_scalar *x, const rk_scalar *y, int count)
{
    rk_scalar *product = rk_scalars(x->pool, count);
    for (int k = 0; k < count; k++)
        rk_scalar_mul(product + k, x + k, y + k);
    return product;
}

/* One of Butcher's simplifying assumptions at k, given c^(k-1) and c^k. */
typedef struct {
    const rk_method *method;
    const rk_scalar *b, *lower, *power;
    int k;
    rk_standard standard;
    rk_scalar *left, *right;
} assumption;

/* b . c^(k-1) = 1/k. */
static bool holds_b(const assumption *a)
{
    rk_scalar_dot(a->left, a->b, a->lower, a->method->stages);
    rk_scalar_set_reciprocal(a->right, (uint64_t)a->k);
    return counts_as_equal(a->left, a->right, a->standard);
}

/* A c^(k-1) = c^k / k, which at k = 1 defines c. */
static bool holds_c(const assumption *a)
{
    for (int i = 0; a->k > 1 && i < a->method->stages; i++) {
        rk_scalar_dot(a->left, rk_method_a(a->method, i, 0), a->lower, a->method->stages);
        rk_scalar_scale(a->right, a->power + i, 1, a->k);
        if (!counts_as_equal(a->left, a->right, a->standard))
            return false;
    }
    return true;
}

/* (b c^(k-1)) A = b (1 - c^k) / k. */
static bool holds_d(const assumption *a)
{
    const int s = a->method->stages;
    const rk_scalar *weighted = entrywise(a->b, a->lower, s);
    for (int j = 0; j < s; j++) {
        rk_scalar_set_si(a->left, 0);
        for (int i = 0; i < s; i++)
            rk_scalar_addmul(a->left, weighted + i, rk_method_a(a->method, i, j));
        rk_scalar_set(a->right, a->b + j);
        rk_scalar_submul(a->right, a->b + j, a->power + j);
        rk_scalar_scale(a->right, a->right, 1, a->k);
        if (!counts_as_equal(a->left, a->right, a->standard))
            return false;
    }
    return true;
}

typedef struct {
    int b, c, d;
} assumptions_met;

/* C and D are followed only as far as B holds. */
static assumptions_met count_assumptions(const rk_method *method, rk_row row, int limit,
                                         rk_standard standard)
{
    const int s = method->stages, mark = rk_pool_mark(method->pool);
    const rk_scalar *nodes = rk_method_nodes(method);
    assumption a = {.method = method,
                    .b = rk_method_weights(method, row),
                    .power = rk_scalars_ones(method->pool, s),
                    .standard = standard,
                    .left = rk_scalars(method->pool, 1),
                    .right = rk_scalars(method->pool, 1)};
    assumptions_met met = {0};
    for (a.k = 1; a.k <= limit && a.k <= 2 * s; a.k++) {
        a.lower = a.power;
        a.power = entrywise(a.lower, nodes, s);
        if (!holds_b(&a))
            break;
        met.b++;
        met.c += met.c == a.k - 1 && holds_c(&a);
        met.d += met.d == a.k - 1 && holds_d(&a);
    }
    rk_pool_release(method->pool, mark);
    return met;
}

int rk_conditions_stage_order(const rk_method *method, int limit, rk_standard standard)
{
    return count_assumptions(method, RK_ROW_B, limit, standard).c;
}

/* Theorem V1: B(p), C(q) and D(r) give order p where p <= q + r + 1 and p <= 2q + 2. */
rk_order_range rk_conditions_simplified(const rk_method *method, rk_row row, int limit,
                                        rk_standard standard)
{
    const assumptions_met met = count_assumptions(method, row, limit, standard);
    const int reach = met.c + 1 + (met.d < met.c + 1 ? met.d : met.c + 1);
    return (rk_order_range){reach < met.b ? reach : met.b, met.b};
}

/* A stage vector that is a polynomial in what is added to one entry of A: term k is at
 * terms + k * stages. */
typedef struct {
    rk_scalar *terms;
    int degree;
} stage_vector;

typedef struct {
    const rk_method *method;
    const rk_tree *trees;
    int index;               /* of that entry, or -1 */
    stage_vector (*memo)[2]; /* by tree, Phi and A Phi; or NULL */
} evaluator;

static bool is_zero_vector(const rk_scalar *x, int count)
{
    for (int k = 0; k < count; k++)
        if (!rk_scalar_is_zero(x + k))
            return false;
    return true;
}

static stage_vector apply(const evaluator *e, stage_vector x)
{
    const int s = e->method->stages;
    stage_vector image = {.degree = x.degree + (e->index >= 0)};
    image.terms = rk_scalars(e->method->pool, (image.degree + 1) * s);
    for (int k = 0; k <= x.degree; k++)
        for (int i = 0; i < s; i++)
            rk_scalar_dot(image.terms + k * s + i, rk_method_a(e->method, i, 0), x.terms + k * s,
                          s);
    for (int k = 0; e->index >= 0 && k <= x.degree; k++) {
        rk_scalar *sum = image.terms + (k + 1) * s + e->index / s;
        rk_scalar_add(sum, sum, x.terms + k * s + e->index % s);
    }
    while (image.degree > 0 && is_zero_vector(image.terms + image.degree * s, s))
        image.degree--;
    return image;
}

static stage_vector multiply(stage_vector x, stage_vector y, int s)
{
    stage_vector product = {.degree = x.degree + y.degree};
    product.terms = rk_scalars(x.terms->pool, (product.degree + 1) * s);
    for (int k = 0; k <= y.degree; k++)
        for (int m = 0; m <= x.degree; m++)
            for (int i = 0; i < s; i++)
                (k ? rk_scalar_addmul : rk_scalar_mul)(product.terms + (k + m) * s + i,
                                                       x.terms + m * s + i, y.terms + k * s + i);
    return product;
}

/* Phi of the tree, as Theorem V2 builds it, or A Phi. */
static stage_vector evaluate(const evaluator *e, int tree, bool applied)
{
    if (e->memo && e->memo[tree][applied].terms)
        return e->memo[tree][applied];
    const rk_tree *t = e->trees + tree;
    const int s = e->method->stages;
    const stage_vector found =
        applied        ? apply(e, evaluate(e, tree, false))
        : tree == 0    ? (stage_vector){rk_scalars_ones(e->method->pool, s), 0}
        : t->stem == 0 ? evaluate(e, t->branch, true)
                       : multiply(evaluate(e, t->stem, false), evaluate(e, t->branch, true), s);
    if (e->memo)
        e->memo[tree][applied] = found;
    return found;
}

/* Tries the trees of the orders in (range.order, range.most]. */
static rk_order climb_trees(const rk_method *method, rk_row row, rk_order_range range)
{
    const int mark = rk_pool_mark(method->pool);
    rk_scalar *weight = rk_scalars(method->pool, 2), *wanted = weight + 1;
    rk_order found = {.order = range.order, .exact = true};
    evaluator e = {.method = method, .index = -1};
    int room = 0;
    bool holds = true;
    while (holds && found.order < range.most &&
           rk_order_in_reach(found.order + 1, method->stages)) {
        rk_forest forest;
        rk_forest_init(&forest, found.order + 1);
        e.trees = forest.trees;
        RK_RESERVE(e.memo, room, forest.count);
        for (int tree = forest.first[found.order + 1]; holds && tree < forest.count; tree++) {
            rk_scalar_dot(weight, rk_method_weights(method, row), evaluate(&e, tree, false).terms,
                          method->stages);
            rk_scalar_set_reciprocal(wanted, forest.trees[tree].density);
            found.sharp = !rk_scalar_may_equal(weight, wanted);
            holds = rk_scalar_equal(weight, wanted) &&
                    !(tree % 64 == 63 && rk_watch_expired(method->pool->watch));
        }
        found.order += holds;
        rk_forest_clear(&forest);
    }
    free(e.memo);
    rk_pool_release(method->pool, mark);
    return found;
}

rk_order rk_conditions_exact_order(const rk_method *method, rk_row row, int limit)
{
    const rk_order_range range = rk_conditions_simplified(method, row, limit, RK_PROVED);
    rk_order found = climb_trees(method, row, range);
    if (found.order == range.most)
        found.sharp = range.most < limit && rk_method_is_exact(method);
    return found;
}

rk_poly rk_conditions_residual(const rk_method *method, rk_row row, const rk_forest *forest,
                               int tree, int index)
{
    const int s = method->stages;
    assert(tree < forest->count && index < s * s);
    const rk_poly residual = rk_poly_new(method->pool, forest->trees[tree].order);
    const int mark = rk_pool_mark(method->pool);
    const stage_vector phi =
        evaluate(&(evaluator){method, forest->trees, index, NULL}, tree, false);
    for (int k = 0; k <= phi.degree; k++)
        rk_scalar_dot(residual.c + k, rk_method_weights(method, row), phi.terms + k * s, s);
    rk_scalar_set_reciprocal(phi.terms, forest->trees[tree].density);
    rk_scalar_sub(residual.c, residual.c, phi.terms);
    rk_pool_release(method->pool, mark);
    return rk_poly_trim(residual);
}
