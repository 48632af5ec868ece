/* The factorisations, on seeded matrices whose answer is planted. */
#include "linalg/least_squares.h"
#include "linalg/vector.h"
#include "support/harness.h"
#include "support/random.h"

enum { TRIALS = 200, MOST = 12 };

static void fill(double *x, int count, rk_random *random)
{
    for (int k = 0; k < count; k++)
        x[k] = rk_random_below(random, 4) ? rk_random_between(random, -1, 1) : 0;
}

static void the_rank_and_the_null_space_are_the_planted_ones(void)
{
    rk_random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        const int n = 1 + rk_random_below(&random, MOST), rank = rk_random_below(&random, n + 1);
        const int count = rank + rk_random_below(&random, 4);
        double spanning[MOST * MOST], basis[MOST * MOST];
        fill(spanning, rank * n, &random);
        for (int i = 0; i < rank; i++)
            spanning[i * n + i] += MOST; /* so they are independent */
        rk_qr qr;
        rk_arena arena = {0};
        rk_qr_init(&qr, &arena, count, n);
        for (int k = 0; k < count; k++)
            for (int i = 0; i < rank; i++)
                rk_vector_add(rk_qr_vector(&qr, count - 1 - k),
                              k < rank ? i == k : rk_random_between(&random, -2, 2),
                              &spanning[i * n], n);
        rk_qr_take_largest(&qr, 0, count, 1e-9);
        CHECK(qr.rank == rank, "trial %d: rank %d, not %d", trial, qr.rank, rank);
        rk_qr_complement(basis, &qr);
        for (int i = 0; i < n - qr.rank; i++) {
            for (int k = 0; k < rank; k++)
                CU_ASSERT(fabs(rk_vector_dot(&basis[i * n], &spanning[k * n], n)) < 1e-11);
            for (int k = 0; k <= i; k++)
                CU_ASSERT(fabs(rk_vector_dot(&basis[i * n], &basis[k * n], n) - (i == k)) < 1e-14);
        }
        rk_arena_clear(&arena);
    }
}

/* At the minimum, J'(J x - right) + shift x = 0. */
static void both_routes_reach_the_damped_minimum(void)
{
    rk_random random = {2};
    for (int trial = 0; trial < TRIALS; trial++) {
        const int m = rk_random_below(&random, MOST + 1), n = 1 + rk_random_below(&random, MOST);
        const double shift = rk_random_between(&random, 1e-3, 1);
        double right[MOST], x[MOST], slope[MOST] = {0};
        rk_least_squares solver;
        rk_arena arena = {0};
        rk_least_squares_init(&solver, &arena, MOST, n);
        fill(solver.matrix, m * n, &random);
        fill(right, m, &random);
        rk_least_squares_restart(&solver, m);
        CU_ASSERT(rk_least_squares_factor(&solver, shift, trial % 2));
        rk_least_squares_solve(x, &solver, right);
        rk_vector_add(slope, shift, x, n);
        for (int i = 0; i < m; i++)
            rk_vector_add(slope, rk_vector_dot(&solver.matrix[i * n], x, n) - right[i],
                          &solver.matrix[i * n], n);
        CHECK(rk_vector_largest(slope, n) < 1e-12 && isfinite(slope[0]), "trial %d", trial);
        rk_arena_clear(&arena);
    }
}

static void the_orthogonal_route_resolves_a_tiny_singular_value(void)
{
    const double tiny = 0x1p-33, right[] = {0, tiny}; /* the solution is (-1, 1) */
    double x[2];
    rk_least_squares solver;
    rk_arena arena = {0};
    rk_least_squares_init(&solver, &arena, 2, 2);
    for (int k = 0; k < 4; k++)
        solver.matrix[k] = k < 3 ? 1 : 1 + tiny;
    rk_least_squares_restart(&solver, 2);
    CU_ASSERT(rk_least_squares_resolution(&solver) > tiny * tiny);
    CU_ASSERT(rk_least_squares_factor(&solver, 1e-30, true));
    rk_least_squares_solve(x, &solver, right);
    CHECK(fabs(x[0] + 1) < 1e-4 && fabs(x[1] - 1) < 1e-4, "%g %g", x[0], x[1]);
    rk_arena_clear(&arena);
}

TEST_MAIN(TEST(the_rank_and_the_null_space_are_the_planted_ones),
          TEST(both_routes_reach_the_damped_minimum),
          TEST(the_orthogonal_route_resolves_a_tiny_singular_value))
