/* The integrator's kernels against exact arithmetic, on inputs whose only error is rounding. */
#include "ode/chebyshev/chebyshev.h"
#include "ode/sets/set.h"
#include "ode/taylor/lanes.h"
#include "support/harness.h"
#include "support/random.h"

#include <mpfr.h>
#include <stdlib.h>

enum { EXACT_BITS = 2400, TERMS = 2 * RK_CHEB_MAX_DEGREE + 1, SIZE = 3 };

static double draw(rk_random *random, int spread)
{
    return ldexp(rk_random_between(random, -2, 2), -rk_random_below(random, spread));
}

/* sum += a b c. */
static void add_product(mpfr_t sum, double a, double b, double c)
{
    MPFR_DECL_INIT(term, 3 * DBL_MANT_DIG);
    mpfr_set_d(term, a, MPFR_RNDN);
    mpfr_mul_d(term, term, b, MPFR_RNDN);
    mpfr_mul_d(term, term, c, MPFR_RNDN);
    mpfr_add(sum, sum, term, MPFR_RNDN);
}

/* Adds |x| to the total, and sets x to 0. */
static void take_size(mpfr_t total, mpfr_t x)
{
    mpfr_abs(x, x, MPFR_RNDN);
    mpfr_add(total, total, x, MPFR_RNDN);
    mpfr_set_zero(x, 1);
}

static void lanes_hold_their_ends(void)
{
    MPFR_DECL_INIT(off, EXACT_BITS);
    rk_random random = {1};
    for (int trial = 0; trial < 4000; trial++) {
        const int spread = trial % 4 ? 3 : 600;
        const rk_ball x = {fabs(draw(&random, spread)), trial % 2 * fabs(draw(&random, 60))};
        const rk_ball y = {fabs(draw(&random, spread)), trial % 2 * fabs(draw(&random, 60))};
        const rk_lanes sum = rk_lanes_add(rk_lanes_all(x), rk_lanes_all(y));
        const rk_lanes product = rk_lanes_mul(rk_lanes_all(x), rk_lanes_all(y));
        const double parts[] = {x.mid, x.rad, y.mid, y.rad};
        mpfr_set_d(off, -sum.mid[3], MPFR_RNDN);
        for (int k = 0; k < 4; k++)
            add_product(off, parts[k], 1, 1);
        CHECK(fabs(mpfr_get_d(off, MPFR_RNDA)) <= sum.rad[3], "%a + %a", x.mid, y.mid);
        mpfr_set_d(off, -product.mid[3], MPFR_RNDN);
        for (int k = 0; k < 4; k++)
            add_product(off, parts[k / 2], parts[2 + k % 2], 1);
        CHECK(fabs(mpfr_get_d(off, MPFR_RNDA)) <= product.rad[3], "%a %a", x.mid, y.mid);
    }
}

static rk_cheb draw_polynomial(rk_random *random, int most)
{
    rk_cheb a = {.degree = rk_random_below(random, most + 1)};
    const double decay = rk_random_below(random, 2) ? 1 : 0.01;
    for (int k = 0; k <= a.degree; k++)
        a.terms[k] = draw(random, 2) * pow(decay, k);
    return a;
}

/* The radius covers the errors of all the coefficients together. Sets the exact ones to 0. */
static void check_terms(const char *name, const rk_cheb *result, mpfr_t *exact)
{
    MPFR_DECL_INIT(off, EXACT_BITS);
    mpfr_set_zero(off, 1);
    for (int k = 0; k < TERMS; k++) {
        mpfr_sub_d(exact[k], exact[k], k <= result->degree ? result->terms[k] : 0, MPFR_RNDN);
        take_size(off, exact[k]);
    }
    CHECK(mpfr_cmp_d(off, result->rad) <= 0, "%s is off by %g, with radius %g", name,
          mpfr_get_d(off, MPFR_RNDN), result->rad);
}

static void check_models(const rk_cheb *pair, const rk_ball *weights, mpfr_t *exact)
{
    const rk_cheb *a = pair, *b = pair + 1;
    rk_cheb result;
    for (int i = 0; i <= a->degree; i++)
        for (int j = 0; j <= b->degree; j++) {
            add_product(exact[i + j], a->terms[i], b->terms[j], 0.5);
            add_product(exact[abs(i - j)], a->terms[i], b->terms[j], 0.5);
        }
    rk_cheb_mul(&result, a, b);
    check_terms("a product", &result, exact);

    for (int k = 0; k <= RK_CHEB_MAX_DEGREE; k++) {
        add_product(exact[k], a->terms[k], weights[0].mid, 1);
        add_product(exact[k], b->terms[k], weights[1].mid, 1);
    }
    rk_cheb_combine(&result, weights, 1, pair, 1, 2);
    check_terms("a combination", &result, exact);

    const double length = fabs(weights[0].mid);
    for (int j = 0; j < a->degree; j++) {
        for (int k = j + 1; k <= a->degree; k += 2)
            add_product(exact[j], a->terms[k], j ? 2 * k : k, 2);
        mpfr_div_d(exact[j], exact[j], length, MPFR_RNDN);
    }
    rk_cheb_velocity(&result, a, length);
    check_terms("a velocity", &result, exact);
}

static void models_cover_the_rounding_of_each_coefficient(void)
{
    mpfr_t exact[TERMS];
    for (int k = 0; k < TERMS; k++) {
        mpfr_init2(exact[k], EXACT_BITS);
        mpfr_set_zero(exact[k], 1);
    }
    rk_random random = {2};
    for (int trial = 0; trial < 1500; trial++) {
        const int most = trial % 3 ? RK_CHEB_MAX_DEGREE / 2 : RK_CHEB_MAX_DEGREE;
        const rk_cheb pair[] = {draw_polynomial(&random, most), draw_polynomial(&random, most)};
        const rk_ball weights[] = {{draw(&random, 4), 0}, {draw(&random, 4), 0}};
        check_models(pair, weights, exact);
    }
    for (int k = 0; k < TERMS; k++)
        mpfr_clear(exact[k]);
}

/* Each generator is nearly orthogonal to the row, so that what is left of it is rounding. */
static void a_linear_form_covers_its_cancellation(void)
{
    MPFR_DECL_INIT(total, EXACT_BITS);
    MPFR_DECL_INIT(sum, EXACT_BITS);
    rk_random random = {3};
    rk_set set;
    rk_arena arena = {0};
    rk_set_init(&set, 2, 2, &arena);
    mpfr_set_zero(sum, 1);
    for (int trial = 0; trial < 500; trial++) {
        const rk_ball row[] = {{draw(&random, 1), 0}, {draw(&random, 1), 0}};
        rk_set_from_box(&set, (rk_interval[]){{-99, 99}, {-99, 99}});
        mpfr_set_zero(total, 1);
        for (int k = 0; k < 4; k++) {
            double *column = (k < 2 ? set.linear : set.frame) + k % 2;
            const double factor = draw(&random, 1);
            const double weight = k < 2 ? 1 : (set.error[k - 2] = fabs(draw(&random, 1)));
            column[0] = factor * row[1].mid;
            column[2] = -factor * row[0].mid;
            add_product(sum, row[0].mid, column[0], weight);
            add_product(sum, row[1].mid, column[2], weight);
            take_size(total, sum);
        }
        const double bound = rk_set_bound_form(&set, row);
        CHECK(mpfr_cmp_d(total, bound) <= 0 && bound < 1e-13, "%g is bounded by %g",
              mpfr_get_d(total, MPFR_RNDN), bound);
    }
    rk_arena_clear(&arena);
}

/* Adds entry (row, column) of the adjugate. */
static void add_cofactor(mpfr_t sum, const double *q, int row, int column, double factor)
{
    const int i = (column + 1) % SIZE, j = (column + 2) % SIZE;
    const int k = (row + 1) % SIZE, l = (row + 2) % SIZE;
    add_product(sum, q[i * SIZE + k], q[j * SIZE + l], factor);
    add_product(sum, q[i * SIZE + l], q[j * SIZE + k], -factor);
}

/* The frame's second column is 0 in one place, but for rounding; and so, by another rounding, is
 * its inverse. A fresh error along that axis is then covered by the skew of Theorem I7 alone. */
static void the_frame_covers_its_skew(void)
{
    MPFR_DECL_INIT(determinant, EXACT_BITS);
    MPFR_DECL_INIT(y, EXACT_BITS);
    rk_random random = {4};
    rk_set set, image;
    rk_map map;
    rk_arena arena = {0};
    rk_set_init(&set, SIZE, SIZE, &arena);
    rk_set_init(&image, SIZE, SIZE, &arena);
    rk_map_init(&map, SIZE, SIZE, &arena);
    rk_set_from_box(&set, (rk_interval[SIZE]){{0, 0}});
    set.error[0] = 1e-40;
    set.error[1] = 1e-50;
    for (int trial = 0; trial < 300; trial++) {
        const int axis = trial % SIZE, next = (axis + 1) % SIZE, last = (axis + 2) % SIZE;
        for (int i = 0; i < SIZE; i++) {
            map.jacobian[i * SIZE].mid = draw(&random, 1);
            map.value[i].rad = i == axis;
        }
        map.jacobian[axis * SIZE + 1].mid = 0;
        map.jacobian[next * SIZE + 1].mid = map.jacobian[last * SIZE].mid;
        map.jacobian[last * SIZE + 1].mid = -map.jacobian[next * SIZE].mid;
        CHECK(rk_set_map(&image, &set, &map), "no overflow");
        mpfr_set_zero(determinant, 1);
        for (int i = 0; i < SIZE; i++)
            add_cofactor(determinant, image.frame, i, 0, image.frame[i]);
        for (int i = 0; i < SIZE; i++) {
            mpfr_set_zero(y, 1);
            add_cofactor(y, image.frame, i, axis, 1);
            mpfr_div(y, y, determinant, MPFR_RNDN);
            CHECK(fabs(mpfr_get_d(y, MPFR_RNDA)) <= image.error[i], "%g lies outside %g",
                  mpfr_get_d(y, MPFR_RNDN), image.error[i]);
        }
    }
    rk_arena_clear(&arena);
}

TEST_MAIN(TEST(lanes_hold_their_ends), TEST(models_cover_the_rounding_of_each_coefficient),
          TEST(a_linear_form_covers_its_cancellation), TEST(the_frame_covers_its_skew))
