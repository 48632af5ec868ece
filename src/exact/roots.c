#include "exact/roots.h"

#include "support/memory.h"
#include <assert.h>
#include <flint/fmpz_poly_factor.h>

enum { STORED_BITS = 64 };

/* Bisection gains a bit a step, on ever longer coefficients, and a short polynomial can have roots
 * 1e-100000 apart. The work is in operations on words. */
static const double QUICK_WORK = 5e8;

void rk_field_init(rk_field *field)
{
    fmpz_poly_init(field->polynomial);
    fmpq_poly_init(field->modulus);
    fmpq_init(field->lo);
    fmpq_init(field->hi);
    fmpz_poly_set_coeff_ui(field->polynomial, 1, 1);
    fmpq_poly_set_coeff_ui(field->modulus, 1, 1);
}

void rk_field_clear(rk_field *field)
{
    fmpz_poly_clear(field->polynomial);
    fmpq_poly_clear(field->modulus);
    fmpq_clear(field->lo);
    fmpq_clear(field->hi);
}

void rk_field_set(rk_field *result, const rk_field *field)
{
    fmpz_poly_set(result->polynomial, field->polynomial);
    fmpq_poly_set(result->modulus, field->modulus);
    fmpq_set(result->lo, field->lo);
    fmpq_set(result->hi, field->hi);
}

void rk_field_swap(rk_field *a, rk_field *b)
{
    const rk_field kept = *a;
    *a = *b;
    *b = kept;
}

static int sign_at(const fmpz_poly_t polynomial, const fmpq_t x)
{
    RK_FMPQ(value);
    fmpz_poly_evaluate_fmpq(value, polynomial, x);
    return fmpq_sgn(value);
}

static long magnitude(const fmpq_t x)
{
    return (long)fmpz_bits(fmpq_numref(x)) - (long)fmpz_bits(fmpq_denref(x));
}

/* About how many leading bits the ends share. */
static long shared_bits(const fmpq_t lo, const fmpq_t hi)
{
    if (fmpq_sgn(lo) * fmpq_sgn(hi) <= 0)
        return 0;
    RK_FMPQ(width);
    fmpq_sub(width, hi, lo);
    const long bits = FLINT_MIN(magnitude(lo), magnitude(hi)) - magnitude(width) - 2;
    return FLINT_MAX(bits, 0);
}

/* The root is irrational and simple, so the sign changes there and at no rational. */
static void bisect(fmpq_t lo, fmpq_t hi, const fmpz_poly_t polynomial)
{
    RK_FMPQ(middle);
    fmpq_add(middle, lo, hi);
    fmpq_div_2exp(middle, middle, 1);
    fmpq_set(sign_at(polynomial, middle) == sign_at(polynomial, lo) ? lo : hi, middle);
}

/* Lemma F2. Returns whether the step was inside [lo, hi], which it then replaces, and at most half
 * as wide. */
static bool newton_step(fmpq_t lo, fmpq_t hi, const fmpz_poly_t polynomial,
                        const fmpz_poly_t derivative, mpfr_prec_t precision)
{
    RK_MPFI_VECTOR(work, 4, precision);
    mpfi_ptr x = work, middle = work + 1, slope = work + 2, next = work + 3;
    rk_mpfi_set_range(x, lo, hi);
    mpfi_mid(&middle->left, x);
    mpfr_set(&middle->right, &middle->left, MPFR_RNDN);
    rk_mpfi_evaluate_fmpz_poly(slope, derivative, x);
    bool improved = !mpfi_has_zero(slope);
    if (improved) {
        rk_mpfi_evaluate_fmpz_poly(next, polynomial, middle);
        mpfi_div(next, next, slope);
        mpfi_sub(next, middle, next);
        mpfi_diam_abs(&slope->left, next);
        mpfi_diam_abs(&slope->right, x);
        mpfr_mul_2ui(&slope->left, &slope->left, 1, MPFR_RNDU);
        improved = mpfi_bounded_p(next) && mpfr_less_p(&slope->left, &slope->right) &&
                   mpfi_is_strictly_inside(next, x) > 0;
    }
    if (improved)
        rk_mpfi_get_range(lo, hi, next);
    return improved;
}

static void narrow(fmpq_t lo, fmpq_t hi, const fmpz_poly_t polynomial, long bits)
{
    if (fmpq_equal(lo, hi))
        return;
    RK_FMPZ_POLY(derivative);
    fmpz_poly_derivative(derivative, polynomial);
    long guard = 32 + 2 * fmpz_poly_degree(polynomial);
    for (long known = shared_bits(lo, hi); known < bits; known = shared_bits(lo, hi))
        if (!newton_step(lo, hi, polynomial, derivative, FLINT_MIN(2 * known, bits) + guard)) {
            bisect(lo, hi, polynomial);
            guard += 2;
        }
}

void rk_field_enclose_generator(mpfi_ptr result, const rk_field *field)
{
    RK_FMPQ(lo);
    RK_FMPQ(hi);
    fmpq_set(lo, field->lo);
    fmpq_set(hi, field->hi);
    narrow(lo, hi, field->polynomial, mpfi_get_prec(result));
    rk_mpfi_set_range(result, lo, hi);
}

/* The polynomial is irreducible, and has one root in [lo, hi]. */
static void set_isolated(rk_field *field, const fmpz_poly_t polynomial, const fmpq_t lo,
                         const fmpq_t hi)
{
    fmpz_poly_primitive_part(field->polynomial, polynomial);
    fmpq_poly_set_fmpz_poly(field->modulus, field->polynomial);
    if (rk_field_degree(field) == 1) {
        fmpq_set_fmpz_frac(field->lo, field->polynomial->coeffs, field->polynomial->coeffs + 1);
        fmpq_neg(field->lo, field->lo);
        fmpq_set(field->hi, field->lo);
    } else {
        fmpq_set(field->lo, lo);
        fmpq_set(field->hi, hi);
    }
}

/* The sign of theta - value. */
static int compare_generator(const rk_field *field, const fmpq_t value)
{
    if (fmpq_cmp(value, field->lo) < 0)
        return 1;
    if (fmpq_cmp(value, field->hi) > 0)
        return -1;
    if (rk_field_degree(field) == 1)
        return 0;
    return sign_at(field->polynomial, value) == sign_at(field->polynomial, field->lo) ? 1 : -1;
}

bool rk_field_same_generator(const rk_field *a, const rk_field *b)
{
    return fmpz_poly_equal(a->polynomial, b->polynomial) && compare_generator(a, b->lo) >= 0 &&
           compare_generator(a, b->hi) <= 0;
}

typedef struct {
    rk_field *items;
    int count, capacity;
    double work_left; /* once it is negative, roots may be missing */
} root_list;

static void add_root(root_list *roots, const fmpz_poly_t factor, const fmpq_t lo, const fmpq_t hi)
{
    RK_RESERVE(roots->items, roots->capacity, roots->count + 1);
    rk_field *root = roots->items + roots->count++;
    rk_field_init(root);
    set_isolated(root, factor, lo, hi);
}

/* Theorem F1: the roots in (0, 1) number this, less an even number. */
static int sign_variations(const fmpz_poly_t polynomial)
{
    const fmpz one = 1;
    RK_FMPZ_POLY(moved);
    fmpz_poly_reverse(moved, polynomial, polynomial->length);
    fmpz_poly_taylor_shift(moved, moved, &one);
    int variations = 0, last = 0;
    for (slong k = 0; k < moved->length; k++) {
        const int sign = fmpz_sgn(moved->coeffs + k);
        variations += sign * last < 0;
        last = sign ? sign : last;
    }
    return variations;
}

/* `local` is the factor with [lo, hi] mapped to [0, 1]. */
typedef struct {
    fmpz_poly_t local;
    fmpq_t lo, hi;
} piece;

static void piece_init(piece *part)
{
    fmpz_poly_init(part->local);
    fmpq_init(part->lo);
    fmpq_init(part->hi);
}

/* Leaves the lower half in `part`. */
static void piece_split(piece *upper, piece *part)
{
    const fmpz one = 1;
    const slong degree = fmpz_poly_degree(part->local);
    for (slong k = 0; k < degree; k++)
        fmpz_mul_2exp(part->local->coeffs + k, part->local->coeffs + k, (ulong)(degree - k));
    fmpz_poly_primitive_part(part->local, part->local);
    piece_init(upper);
    fmpz_poly_taylor_shift(upper->local, part->local, &one);
    fmpq_add(upper->hi, part->lo, part->hi);
    fmpq_div_2exp(upper->hi, upper->hi, 1);
    fmpq_set(upper->lo, upper->hi);
    fmpq_swap(upper->hi, part->hi);
}

/* Starts from [from, to], or where those are NULL from an interval that holds every root. */
static void piece_start(piece *part, const fmpz_poly_t factor, const fmpq *from, const fmpq *to)
{
    RK_FMPQ_VECTOR(ends, 2);
    if (from) {
        fmpq_set(ends, from);
        fmpq_set(ends + 1, to);
    } else {
        fmpz_poly_bound_roots(fmpq_numref(ends), factor);
        fmpq_one(ends + 1);
        fmpq_mul_2exp(ends + 1, ends + 1, fmpz_bits(fmpq_numref(ends)));
        fmpq_neg(ends, ends + 1);
    }
    piece_init(part);
    fmpq_set(part->lo, ends);
    fmpq_set(part->hi, ends + 1);
    RK_POLY_VECTOR(moved, 2);
    fmpq_poly_struct *map = moved + 1;
    fmpq_sub(ends + 1, ends + 1, ends);
    fmpq_poly_set_fmpq(map, ends);
    fmpq_poly_set_coeff_fmpq(map, 1, ends + 1);
    fmpq_poly_set_fmpz_poly(moved, factor);
    fmpq_poly_compose(moved, moved, map);
    fmpq_poly_get_numerator(part->local, moved);
}

/* The factor is irreducible and not linear, so no root falls on the end of a piece. */
static void isolate_factor(root_list *roots, const fmpz_poly_t factor, const fmpq *from,
                           const fmpq *to)
{
    int capacity = 0, count = 1;
    piece *stack = rk_reserve(NULL, &capacity, 1, sizeof *stack);
    piece_start(stack, factor, from, to);
    while (count > 0) {
        RK_RESERVE(stack, capacity, count + 1);
        piece *part = stack + count - 1;
        const int variations = roots->work_left < 0 ? 0 : sign_variations(part->local);
        if (variations > 1) {
            const double length = (double)part->local->length;
            roots->work_left -= length * length * (double)fmpz_poly_max_limbs(part->local);
            piece_split(stack + count++, part);
            continue;
        }
        if (variations == 1)
            add_root(roots, factor, part->lo, part->hi);
        fmpz_poly_clear(part->local);
        fmpq_clear(part->lo);
        fmpq_clear(part->hi);
        count--;
    }
    free(stack);
}

static root_list isolate(const fmpz_poly_t polynomial, const fmpq *from, const fmpq *to,
                         double work)
{
    assert(!fmpz_poly_is_zero(polynomial));
    root_list roots = {.work_left = work};
    fmpz_poly_factor_t factors;
    fmpz_poly_factor_init(factors);
    fmpz_poly_factor(factors, polynomial);
    for (slong i = 0; i < factors->num; i++)
        if (fmpz_poly_degree(factors->p + i) == 1)
            add_root(&roots, factors->p + i, NULL, NULL);
        else if (!from || fmpq_cmp(from, to) < 0)
            isolate_factor(&roots, factors->p + i, from, to);
    fmpz_poly_factor_clear(factors);
    return roots;
}

/* Narrows two different roots until their intervals part, and returns whether a is the lower. */
static bool separate(rk_field *a, rk_field *b)
{
    for (long bits = 2L * STORED_BITS; fmpq_cmp(a->lo, b->hi) <= 0 && fmpq_cmp(b->lo, a->hi) <= 0;
         bits *= 2) {
        narrow(a->lo, a->hi, a->polynomial, bits);
        narrow(b->lo, b->hi, b->polynomial, bits);
    }
    return fmpq_cmp(a->hi, b->lo) < 0;
}

static int sorted_roots(rk_field **roots, const fmpz_poly_t polynomial, double work)
{
    const root_list found = isolate(polynomial, NULL, NULL, work);
    if (found.work_left < 0) {
        rk_real_roots_free(found.items, found.count);
        *roots = NULL;
        return RK_ROOTS_TOO_CLOSE;
    }
    for (int i = 0; i < found.count; i++) {
        rk_field *root = found.items + i;
        narrow(root->lo, root->hi, root->polynomial, STORED_BITS);
        for (; root > found.items && separate(root, root - 1); root--)
            rk_field_swap(root, root - 1);
    }
    *roots = found.items;
    return found.count;
}

void rk_real_roots_free(rk_field *roots, int count)
{
    for (int i = 0; i < count; i++)
        rk_field_clear(roots + i);
    free(roots);
}

int rk_real_roots(rk_field **roots, const fmpz_poly_t polynomial)
{
    return sorted_roots(roots, polynomial, HUGE_VAL);
}

int rk_real_roots_quickly(rk_field **roots, const fmpz_poly_t polynomial)
{
    return sorted_roots(roots, polynomial, QUICK_WORK);
}

static int set_root(rk_field *field, const fmpz_poly_t polynomial, const fmpq_t lo, const fmpq_t hi,
                    double work)
{
    const root_list found = isolate(polynomial, lo, hi, work);
    rk_field *root = NULL;
    int count = 0;
    for (int i = 0; i < found.count; i++)
        if (compare_generator(found.items + i, lo) >= 0 &&
            compare_generator(found.items + i, hi) <= 0) {
            root = found.items + i;
            count++;
        }
    if (found.work_left < 0)
        count = RK_ROOTS_TOO_CLOSE;
    if (count == 1) {
        narrow(root->lo, root->hi, root->polynomial, STORED_BITS);
        rk_field_swap(field, root);
    }
    rk_real_roots_free(found.items, found.count);
    return count;
}

int rk_field_set_root(rk_field *field, const fmpz_poly_t polynomial, const fmpq_t lo,
                      const fmpq_t hi)
{
    return set_root(field, polynomial, lo, hi, HUGE_VAL);
}

int rk_field_set_root_quickly(rk_field *field, const fmpz_poly_t polynomial, const fmpq_t lo,
                              const fmpq_t hi)
{
    return set_root(field, polynomial, lo, hi, QUICK_WORK);
}

/* Lemma F3: the factor that alone may vanish on x, if it is also monotone there; or NULL. */
static const fmpz_poly_struct *vanishing_factor(const fmpz_poly_factor_t factors, mpfi_srcptr x)
{
    const fmpz_poly_struct *found = NULL;
    int count = 0;
    RK_MPFI(value, mpfi_get_prec(x));
    for (slong i = 0; i < factors->num; i++) {
        rk_mpfi_evaluate_fmpz_poly(value, factors->p + i, x);
        if (mpfi_has_zero(value)) {
            found = factors->p + i;
            count++;
        }
    }
    if (count == 1) {
        RK_FMPZ_POLY(derivative);
        fmpz_poly_derivative(derivative, found);
        rk_mpfi_evaluate_fmpz_poly(value, derivative, x);
        count += mpfi_has_zero(value) != 0;
    }
    return count == 1 ? found : NULL;
}

void rk_field_select_root(rk_field *field, const fmpz_poly_t polynomial, bool irreducible,
                          rk_encloser *enclose, const void *context)
{
    fmpz_poly_factor_t factors;
    fmpz_poly_factor_init(factors);
    if (irreducible)
        fmpz_poly_factor_insert(factors, polynomial, 1);
    else
        fmpz_poly_factor(factors, polynomial);
    RK_MPFI(x, DBL_MANT_DIG);
    const fmpz_poly_struct *factor = NULL;
    for (mpfr_prec_t precision = 2L * STORED_BITS; !factor; precision *= 2) {
        mpfi_set_prec(x, precision);
        enclose(x, context);
        factor = vanishing_factor(factors, x);
    }
    rk_mpfi_get_range(field->lo, field->hi, x);
    set_isolated(field, factor, field->lo, field->hi);
    fmpz_poly_factor_clear(factors);
}
