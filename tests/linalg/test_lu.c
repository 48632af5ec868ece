#include "linalg/lu.h"
#include "support/harness.h"
#include "support/random.h"

#include <math.h>
#include <string.h>

enum { MOST = 9 };

/* The diagonal is 0, so that no elimination gets by without pivoting. */
static void solutions_and_inverses_agree_with_a_planted_one(void)
{
    rk_random random = {1};
    for (int trial = 0; trial < 200; trial++) {
        const int size = 2 + trial % (MOST - 1);
        double a[MOST * MOST], copy[MOST * MOST], inverse[MOST * MOST], b[MOST] = {0}, x[MOST];
        int pivots[MOST];
        for (int e = 0; e < size * size; e++) {
            a[e] = e / size == e % size ? 0 : rk_random_between(&random, -1, 1);
            b[e / size] += a[e] * (1 + e % size);
        }
        memcpy(copy, a, sizeof a);
        memcpy(x, b, sizeof b);
        CHECK(rk_matrix_invert(inverse, copy, size), "a regular matrix");
        rk_lu_factor(a, pivots, size);
        rk_lu_solve(x, a, pivots, size);
        for (int i = 0; i < size; i++) {
            double product = 0;
            for (int j = 0; j < size; j++)
                product += inverse[i * size + j] * b[j];
            CHECK(fabs(x[i] - (1 + i)) < 1e-9 && fabs(product - (1 + i)) < 1e-9,
                  "unknown %d of %d is %g, and %g", i, size, x[i], product);
        }
    }
}

static void a_singular_matrix_shows(void)
{
    static const double cases[][4] = {{0, 1, 0, 2}, {1, 2, 2, 4}, {0, 0, 0, 0}, {NAN, 1, 1, 1}};
    for (int k = 0; k < 4; k++) {
        double a[4], inverse[4], x[] = {1, 1};
        int pivots[2];
        CHECK(!rk_matrix_invert(inverse, memcpy(a, cases[k], sizeof a), 2), "case %d", k);
        rk_lu_factor(memcpy(a, cases[k], sizeof a), pivots, 2);
        rk_lu_solve(x, a, pivots, 2);
        CHECK(!isfinite(x[0]), "case %d gives %g", k, x[0]);
    }
}

TEST_MAIN(TEST(solutions_and_inverses_agree_with_a_planted_one), TEST(a_singular_matrix_shows))
