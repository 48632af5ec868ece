#include "interval/matrix.h"
#include "linalg/lu.h"
#include "linalg/matrix.h"
#include "support/harness.h"
#include "support/random.h"

#include <mpfr.h>
#include <string.h>

enum { SIZE = 5, ENTRIES = SIZE * SIZE, EXACT_BITS = 600 };

static void draw(rk_random *random, double *a, int spread)
{
    for (int i = 0; i < ENTRIES; i++)
        a[i] = ldexp(rk_random_between(random, -1, 1), -rk_random_below(random, spread));
}

/* |(a b)[i][j] - value|, where b is moved by `shift` in every entry. */
static double distance(const double *a, const double *b, double shift, int i, int j, double value)
{
    MPFR_DECL_INIT(sum, EXACT_BITS);
    MPFR_DECL_INIT(term, EXACT_BITS);
    mpfr_set_d(sum, -value, MPFR_RNDN);
    for (int k = 0; k < SIZE; k++) {
        mpfr_set_d(term, b[k * SIZE + j], MPFR_RNDN);
        mpfr_add_d(term, term, shift, MPFR_RNDN);
        mpfr_mul_d(term, term, a[i * SIZE + k], MPFR_RNDN);
        mpfr_add(sum, sum, term, MPFR_RNDN);
    }
    return fabs(mpfr_get_d(sum, MPFR_RNDA));
}

static void products_bound_their_rounding(void)
{
    rk_random random = {1};
    for (int trial = 0; trial < 300; trial++) {
        double a[ENTRIES], b[ENTRIES], product[ENTRIES], error[SIZE] = {0};
        draw(&random, a, 30);
        draw(&random, b, 30);
        rk_matrix_multiply(product, error, a, SIZE, b, NULL, SIZE, SIZE, SIZE);
        for (int i = 0; i < SIZE; i++) {
            double total = 0;
            for (int j = 0; j < SIZE; j++)
                total += distance(a, b, 0, i, j, product[i * SIZE + j]);
            CHECK(total <= error[i] && error[i] < 2e-14, "off by %g, bound %g", total, error[i]);
        }
    }
}

/* The weights are large, and the products ordinary or so small that they underflow. */
static void weights_scale_the_rounding(void)
{
    rk_random random = {4};
    for (int trial = 0; trial < 300; trial++) {
        double a[ENTRIES], b[ENTRIES], product[ENTRIES], weights[SIZE], error[SIZE] = {0};
        draw(&random, a, 30);
        draw(&random, b, 30);
        for (int i = 0; trial % 2 && i < ENTRIES; i++)
            a[i] = ldexp(a[i], -1040);
        for (int j = 0; j < SIZE; j++)
            weights[j] = ldexp(1, 900 + rk_random_below(&random, 30));
        rk_matrix_multiply(product, error, a, SIZE, b, weights, SIZE, SIZE, SIZE);
        for (int i = 0; i < SIZE; i++) {
            double total = 0;
            for (int j = 0; j < SIZE; j++)
                total += distance(a, b, 0, i, j, product[i * SIZE + j]) * weights[j];
            CHECK(total <= error[i], "off by %g, bound %g", total, error[i]);
        }
    }
}

static void row_bounds_are_rounded_up(void)
{
    MPFR_DECL_INIT(sum, EXACT_BITS);
    MPFR_DECL_INIT(term, EXACT_BITS);
    rk_random random = {5};
    for (int trial = 0; trial < 300; trial++) {
        double row[ENTRIES], weights[ENTRIES];
        draw(&random, row, 30);
        mpfr_set_zero(sum, 1);
        for (int j = 0; j < ENTRIES; j++) {
            weights[j] = rk_random_between(&random, 0, 1);
            mpfr_set_d(term, fabs(row[j]), MPFR_RNDN);
            mpfr_mul_d(term, term, weights[j], MPFR_RNDN);
            mpfr_add(sum, sum, term, MPFR_RNDN);
        }
        const double bound = rk_row_bound(row, weights, ENTRIES);
        CHECK(mpfr_cmp_d(sum, bound) <= 0 && mpfr_cmp_d(sum, bound * (1 - 1e-13)) > 0, "%a", bound);
    }
}

static void ball_products_hold_every_product(void)
{
    rk_random random = {2};
    for (int trial = 0; trial < 300; trial++) {
        double a[ENTRIES], b[ENTRIES];
        rk_ball x[ENTRIES], y[ENTRIES], product[ENTRIES];
        draw(&random, a, 30);
        draw(&random, b, 30);
        const double radius = trial % 2 ? 0 : ldexp(1, -rk_random_below(&random, 60));
        for (int i = 0; i < ENTRIES; i++) {
            x[i] = rk_ball_point(fabs(a[i]));
            y[i] = (rk_ball){b[i], radius};
            a[i] = x[i].mid;
        }
        for (int i = 0; i < ENTRIES; i++) {
            product[i] = rk_ball_dot(x + i / SIZE * SIZE, 1, y + i % SIZE, SIZE, SIZE);
            const double off = distance(a, b, radius, i / SIZE, i % SIZE, product[i].mid);
            CHECK(off <= product[i].rad && product[i].rad < off + 1e-13, "off by %g, radius %g",
                  off, product[i].rad);
        }
    }
}

static void inverses_and_frames_are_accurate(void)
{
    rk_random random = {3};
    for (int trial = 0; trial < 100; trial++) {
        double a[ENTRIES], copy[ENTRIES], inverse[ENTRIES], turn[ENTRIES], frame[ENTRIES];
        draw(&random, a, 1);
        memcpy(copy, a, sizeof a);
        CHECK(rk_matrix_invert(inverse, copy, SIZE), "a regular matrix");
        memcpy(copy, a, sizeof a);
        rk_matrix_orthogonalize(turn, copy, SIZE);
        rk_matrix_transpose(frame, turn, SIZE);
        for (int i = 0; i < ENTRIES; i++) {
            const int row = i / SIZE, column = i % SIZE;
            CHECK(distance(inverse, a, 0, row, column, row == column) < 1e-9, "the inverse");
            CHECK(distance(turn, frame, 0, row, column, row == column) < 1e-14, "the frame");
            CHECK(row <= column || fabs(copy[i]) < 1e-14, "the triangle");
        }
    }
    double singular[] = {1, 2, 2, 4}, inverse[4];
    CHECK(!rk_matrix_invert(inverse, singular, 2), "a singular matrix");
}

TEST_MAIN(TEST(products_bound_their_rounding), TEST(weights_scale_the_rounding),
          TEST(row_bounds_are_rounded_up), TEST(ball_products_hold_every_product),
          TEST(inverses_and_frames_are_accurate))
