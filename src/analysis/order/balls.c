#include "analysis/order/balls.h"

#include "support/memory.h"
#include <assert.h>

enum { MOST_STORED_BALLS = 6000000, NORM_BITS = 192 };

/* Bounds are sums and products of non-negative long doubles, which may be no better than doubles,
 * so each operation loses a factor of 1 - 2^-53 at worst. In `dot` a term meets one product, one
 * sum with its partner, RK_MAX_STAGES sums, the unit and this factor: 204 roundings, where 2^-40
 * covers 8000. What underflows is under 400 LDBL_MIN, and so under 2^-60 of the unit. An overflow
 * gives infinity or NaN, and neither proves anything. */
static const long double OUTWARD = 1 + 0x1p-40L;
_Static_assert(RK_MAX_STAGES + 4 < 8000, "OUTWARD covers the sums");

typedef struct {
    mpz_t middle;             /* in units of 2^-precision */
    long double size, radius; /* size bounds |middle| + radius; 0 only for an exact zero */
    long double drift;        /* as the radius, for the table as written alone */
} ball;

typedef struct {
    ball *stages;
    unsigned version; /* of the entries that it was computed from */
} vector;

struct rk_balls {
    int stages;
    mpfr_prec_t precision;
    long double unit;
    unsigned version;
    bool has_written; /* otherwise each drift is the radius */
    rk_watch *watch;
    rk_forest forest;
    mpz_t one;
    ball *entries, *scratch, *total;
    vector weights_a[2]; /* b A, for each row of weights */
    vector *phi, *a_phi; /* by tree */
    int phi_room, a_phi_room;
};

static ball *balls_new(int count)
{
    ball *balls = RK_NEW(ball, count);
    for (int k = 0; k < count; k++)
        mpz_init(balls[k].middle);
    return balls;
}

static void balls_free(ball *balls, int count)
{
    for (int k = 0; balls && k < count; k++)
        mpz_clear(balls[k].middle);
    free(balls);
}

/* GMP cuts to 53 bits, which loses under 2^-52 of the result. */
static long double value_of(const rk_balls *balls, mpz_srcptr middle)
{
    long exponent = 0;
    const double fraction = mpz_get_d_2exp(&exponent, middle);
    exponent -= balls->precision;
    /* A shortcut for the usual sizes: ldexpl costs as much as a product of middles. */
    if (exponent > -40 && exponent < 20)
        return (long double)(fraction * 0x1p-40 * (double)(INT64_C(1) << (exponent + 40)));
    return ldexpl((long double)fraction, (int)exponent);
}

static void set_radius(const rk_balls *balls, ball *x, long double radius, long double drift)
{
    x->radius = (radius + balls->unit) * OUTWARD;
    x->drift = (drift + balls->unit) * OUTWARD;
    x->size = (fabsl(value_of(balls, x->middle)) + x->radius) * OUTWARD;
}

static void set_zero(ball *x)
{
    mpz_set_ui(x->middle, 0);
    x->size = x->radius = x->drift = 0;
}

/* The sum of x[k * stride] y[k], by Lemma V3. The result is none of them. */
static void dot(const rk_balls *balls, ball *result, const ball *x, int stride, const ball *y,
                int count)
{
    mpz_ptr sum = balls->total[1].middle;
    long double radius = 0, drift = 0;
    bool empty = true;
    for (int k = 0; k < count; k++, x += stride) {
        if (x->size == 0 || y[k].size == 0)
            continue;
        (empty ? mpz_mul : mpz_addmul)(sum, x->middle, y[k].middle);
        radius += x->size * y[k].radius + x->radius * y[k].size;
        if (balls->has_written)
            drift += x->size * y[k].drift + x->drift * y[k].size;
        empty = false;
    }
    if (empty) {
        set_zero(result);
        return;
    }
    mpz_tdiv_q_2exp(result->middle, sum, (mp_bitcnt_t)balls->precision);
    set_radius(balls, result, radius, balls->has_written ? drift : radius);
}

/* Bounds the distance from the ball's middle to the value. With `recentre`, the middle is first
 * set to that of the value. */
static long double reach(const rk_balls *balls, ball *x, const rk_scalar *value, bool recentre)
{
    mpfr_t point;
    RK_MPFI(range, balls->precision + 32);
    mpfr_init2(point, balls->precision + 32);
    rk_scalar_enclose(range, value);
    long double distance = HUGE_VALL;
    if (mpfi_bounded_p(range)) {
        mpfi_mul_2si(range, range, balls->precision);
        mpfi_mid(point, range);
        if (recentre)
            mpfr_get_z(x->middle, point, MPFR_RNDN);
        mpfi_sub_z(range, range, x->middle);
        mpfi_div_2si(range, range, balls->precision);
        mpfi_mag(point, range);
        distance = mpfr_get_ld(point, MPFR_RNDU);
    }
    mpfr_clear(point);
    return distance;
}

void rk_balls_set(rk_balls *balls, int index, const rk_scalar *value)
{
    ball *x = balls->entries + index;
    balls->version++;
    set_zero(x);
    if (rk_scalar_is_zero(value))
        return;
    const long double radius = reach(balls, x, value, true);
    set_radius(balls, x, radius, radius);
}

void rk_balls_mark_written(rk_balls *balls, const rk_method *written)
{
    assert(written->stages == balls->stages);
    balls->has_written = true;
    balls->version++;
    for (int k = 0; k < rk_entry_count(balls->stages); k++)
        if (balls->entries[k].size != 0 && !rk_index_is_node(balls->stages, k))
            balls->entries[k].drift = reach(balls, balls->entries + k, written->entries + k, false);
}

rk_balls *rk_balls_new(const rk_method *method, mpfr_prec_t precision)
{
    assert(precision + 80 < -LDBL_MIN_EXP);
    const int count = rk_entry_count(method->stages);
    rk_balls *balls = RK_NEW(rk_balls, 1);
    *balls = (rk_balls){.stages = method->stages,
                        .precision = precision,
                        .unit = ldexpl(1, -(int)precision),
                        .watch = method->pool->watch,
                        .entries = balls_new(count),
                        .scratch = balls_new(method->stages),
                        .total = balls_new(3)};
    mpz_init(balls->one);
    mpz_setbit(balls->one, (mp_bitcnt_t)precision);
    for (int k = 0; k < count; k++)
        rk_balls_set(balls, k, method->entries + k);
    return balls;
}

static void vectors_clear(vector *vectors, int count, int stages)
{
    for (int k = 0; k < count; k++)
        balls_free(vectors[k].stages, stages);
}

void rk_balls_free(rk_balls *balls)
{
    const int s = balls->stages;
    vectors_clear(balls->phi, balls->phi_room, s);
    vectors_clear(balls->a_phi, balls->a_phi_room, s);
    vectors_clear(balls->weights_a, 2, s);
    mpz_clear(balls->one);
    free(balls->phi);
    free(balls->a_phi);
    balls_free(balls->entries, rk_entry_count(s));
    balls_free(balls->scratch, s);
    balls_free(balls->total, 3);
    rk_forest_clear(&balls->forest);
    free(balls);
}

bool rk_order_in_reach(int order, int stages)
{
    /* From 53,272 trees up to order 14, their number changes by about 2.65 an order. */
    return order <= RK_MAX_TREE_ORDER &&
           53272 * pow(2.65, order - 15) * stages <= (double)MOST_STORED_BALLS;
}

const rk_forest *rk_balls_forest(rk_balls *balls, int order)
{
    assert(order <= RK_MAX_TREE_ORDER);
    if (order > balls->forest.max_order) {
        rk_forest_clear(&balls->forest);
        rk_forest_init(&balls->forest, order);
        const int needed = balls->forest.first[order] + 1;
        RK_RESERVE(balls->phi, balls->phi_room, needed);
        RK_RESERVE(balls->a_phi, balls->a_phi_room, needed);
    }
    return &balls->forest;
}

/* Whether the caller must now compute the vector. */
static bool claim(const rk_balls *balls, vector *v)
{
    if (v->version == balls->version)
        return false;
    v->version = balls->version;
    if (!v->stages)
        v->stages = balls_new(balls->stages);
    return true;
}

static const ball *phi_of(rk_balls *balls, int tree);

static const ball *a_phi_of(rk_balls *balls, int tree)
{
    const int s = balls->stages;
    vector *v = balls->a_phi + tree;
    if (claim(balls, v)) {
        const ball *phi = phi_of(balls, tree);
        for (int i = 0; i < s; i++)
            dot(balls, v->stages + i, balls->entries + rk_index_a(s, i, 0), 1, phi, s);
    }
    return v->stages;
}

static const ball *phi_of(rk_balls *balls, int tree)
{
    const rk_tree *t = balls->forest.trees + tree;
    if (t->stem == 0)
        return a_phi_of(balls, t->branch);
    vector *v = balls->phi + tree;
    if (!claim(balls, v))
        return v->stages;
    if (tree == 0) {
        for (int i = 0; i < balls->stages; i++) {
            mpz_set(v->stages[i].middle, balls->one);
            v->stages[i].size = 1;
        }
        return v->stages;
    }
    const ball *stem = phi_of(balls, t->stem), *branch = a_phi_of(balls, t->branch);
    for (int i = 0; i < balls->stages; i++)
        dot(balls, v->stages + i, stem + i, 1, branch + i, 1);
    return v->stages;
}

/* The elementary weight, without the tree's own stage vector: the largest trees are most of the
 * forest, and nothing is built on them. */
static void weigh(rk_balls *balls, ball *result, rk_row row, int tree)
{
    const int s = balls->stages;
    const ball *b = balls->entries + rk_index_weights(s, row);
    const rk_tree *t = balls->forest.trees + tree;
    if (tree == 0)
        dot(balls, result, b, 1, phi_of(balls, 0), s);
    else if (t->stem == 0) {
        vector *weights_a = balls->weights_a + row;
        if (claim(balls, weights_a))
            for (int j = 0; j < s; j++)
                dot(balls, weights_a->stages + j, balls->entries + j, s, b, s);
        dot(balls, result, weights_a->stages, 1, phi_of(balls, t->branch), s);
    } else {
        const ball *stem = phi_of(balls, t->stem), *branch = a_phi_of(balls, t->branch);
        for (int i = 0; i < s; i++)
            if (b[i].size != 0) /* or else the sum below passes over it */
                dot(balls, balls->scratch + i, stem + i, 1, branch + i, 1);
        dot(balls, result, b, 1, balls->scratch, s);
    }
}

rk_residual rk_balls_residual(rk_balls *balls, rk_row row, int tree)
{
    ball *weight = balls->total;
    mpz_ptr residual = balls->total[1].middle, factor = balls->total[2].middle;
    const double density = (double)balls->forest.trees[tree].density;
    weigh(balls, weight, row, tree);
    mpz_set_d(factor, density);
    mpz_mul(residual, weight->middle, factor);
    mpz_sub(residual, residual, balls->one);
    const long double middle = value_of(balls, residual);
    const long double lost = fabsl(middle) * 0x1p-52L; /* by value_of */
    return (rk_residual){middle, (weight->radius * (long double)density + lost) * OUTWARD,
                         (weight->drift * (long double)density + lost) * OUTWARD};
}

static bool must_stop(const rk_balls *balls, int tree)
{
    if (tree % 256 != 255)
        return false;
    rk_watch_report(balls->watch, "order %d: condition %d", balls->forest.trees[tree].order, tree);
    return rk_watch_expired(balls->watch);
}

rk_climb rk_balls_climb(rk_balls *balls, rk_row row, int limit, long double tolerance)
{
    rk_climb climb = {0};
    for (int order = 1; order <= limit && rk_order_in_reach(order, balls->stages); order++) {
        const rk_forest *forest = rk_balls_forest(balls, order);
        rk_climb next = climb;
        bool close = true;
        for (int tree = forest->first[order]; tree < forest->first[order + 1]; tree++) {
            const rk_residual residual = rk_balls_residual(balls, row, tree);
            const long double miss = fabsl(residual.middle);
            climb.sharp = rk_residual_fails(residual);
            climb.miss = miss;
            if (climb.sharp || must_stop(balls, tree))
                return climb;
            close = close && miss <= tolerance;
            next.worst = fmaxl(next.worst, miss);
            /* The factor moves the sum up by an ulp at least, which covers its rounding. */
            const long double bound = (miss + residual.drift) * (1 + LDBL_EPSILON);
            next.bound = isnan(bound) ? HUGE_VALL : fmaxl(next.bound, bound);
        }
        if (!close)
            break;
        climb = next;
        climb.order = order;
    }
    return climb;
}

static void divide(mpfi_ptr value, uint64_t divisor)
{
    if (divisor != (unsigned long)divisor)
        mpfi_div_d(value, value, (double)divisor);
    else if (divisor > 1)
        mpfi_div_ui(value, value, (unsigned long)divisor);
}

static void add_square(mpfi_ptr sum, mpfi_ptr term, mpfi_srcptr value)
{
    mpfi_sqr(term, value);
    mpfi_add(sum, sum, term);
}

/* Encloses gamma phi - 1. */
static void enclose_residual(mpfi_ptr value, mpfi_ptr scratch, rk_residual residual)
{
    const bool finite = isfinite(residual.radius);
    /* The middle has the 53 bits of value_of, so this is exact. */
    mpfr_set_ld(&scratch->left, finite ? residual.middle : 0, MPFR_RNDN);
    mpfr_set_ld(&scratch->right, finite ? residual.radius : HUGE_VALL, MPFR_RNDU);
    mpfr_sub(&value->left, &scratch->left, &scratch->right, MPFR_RNDD);
    mpfr_add(&value->right, &scratch->left, &scratch->right, MPFR_RNDU);
}

static void include_ratio(rk_norms *norms, mpfi_ptr scratch, mpfi_srcptr residual)
{
    mpfi_add_ui(scratch, residual, 1);
    const rk_interval ratio = rk_mpfi_get_interval(scratch);
    const rk_interval least = norms->least_ratio, greatest = norms->greatest_ratio;
    norms->least_ratio = (rk_interval){rk_min(least.lo, ratio.lo), rk_min(least.hi, ratio.hi)};
    norms->greatest_ratio =
        (rk_interval){rk_max(greatest.lo, ratio.lo), rk_max(greatest.hi, ratio.hi)};
}

bool rk_balls_norms(rk_norms *norms, const rk_method *method, rk_row row, int order)
{
    if (!rk_order_in_reach(order + 1, method->stages))
        return false;
    rk_balls *balls = rk_balls_new(method, NORM_BITS);
    const rk_forest *forest = rk_balls_forest(balls, order + 1);
    RK_MPFI_VECTOR(sums, 6, 96);
    mpfi_ptr value = sums + 3, apart = sums + 4, term = sums + 5;
    *norms =
        (rk_norms){.least_ratio = {HUGE_VAL, HUGE_VAL}, .greatest_ratio = {-HUGE_VAL, -HUGE_VAL}};
    int tree = forest->first[order + 1];
    for (; tree < forest->first[order + 2] && !must_stop(balls, tree); tree++) {
        enclose_residual(value, term, rk_balls_residual(balls, row, tree));
        include_ratio(norms, term, value);
        if (row != RK_ROW_B) {
            enclose_residual(apart, term, rk_balls_residual(balls, RK_ROW_B, tree));
            mpfi_sub(apart, value, apart);
            divide(apart, forest->trees[tree].density);
            divide(apart, forest->trees[tree].symmetry);
            add_square(sums + 2, term, apart);
        }
        divide(value, forest->trees[tree].density);
        add_square(sums, term, value);
        divide(value, forest->trees[tree].symmetry);
        add_square(sums + 1, term, value);
    }
    for (int k = 0; k < 3; k++)
        mpfi_sqrt(sums + k, sums + k);
    norms->residual = rk_mpfi_get_interval(sums);
    norms->error = rk_mpfi_get_interval(sums + 1);
    norms->difference = rk_mpfi_get_interval(sums + 2);
    const bool done = tree == forest->first[order + 2];
    rk_balls_free(balls);
    return done;
}
