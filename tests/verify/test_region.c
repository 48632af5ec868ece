#include "support/harness.h"
#include "tableau/schemes.h"
#include "verify/region.h"
#include "verify/reports.h"

static void check_cell(int *counts, const rk_region *region, const rk_tableau *tableau,
                       rk_random *random)
{
    const double size = exp(rk_random_between(random, -5, 0.5));
    const double left = rk_random_between(random, -5, 4), low = rk_random_between(random, -4, 4);
    const rk_interval x = {left, left + size}, y = {low, low + size};
    const rk_cell_kind kind = rk_region_classify(region, x, y);
    counts[kind]++;
    for (int corner = 0; kind != RK_CELL_UNDECIDED && corner < 4; corner++)
        CHECK(exact_growth_sign(tableau, corner % 2 ? x.lo : x.hi, corner / 2 ? y.lo : y.hi) ==
                  (kind == RK_CELL_INSIDE ? -1 : 1),
              "the cell at %g + %gi is wrong", left, low);
}

static void cells_agree_with_exact_determinants(void)
{
    rk_random random = {8};
    int counts[3] = {0};
    for (int trial = 0; trial < 60; trial++) {
        rk_tableau *tableau = random_tableau(&random);
        rk_region region;
        rk_region_init(&region, tableau, trial % 3 ? 0 : 1e-3, NULL);
        for (int k = 0; k < 30; k++)
            check_cell(counts, &region, tableau, &random);
        rk_tableau_free(tableau);
    }
    CHECK(counts[RK_CELL_INSIDE] > 200 && counts[RK_CELL_OUTSIDE] > 200 &&
              counts[RK_CELL_UNDECIDED] < 500,
          "%d inside, %d outside, %d undecided", counts[0], counts[1], counts[2]);
}

static rk_cell_kind classify_point(const rk_tableau *tableau, double uncertainty, double x)
{
    rk_region region;
    rk_region_init(&region, tableau, uncertainty, NULL);
    return rk_region_classify(&region, rk_interval_point(x), rk_interval_point(0));
}

static void the_boundary_is_as_wide_as_the_uncertainty(void)
{
    rk_tableau *euler = scheme_from_catalogue("euler");
    CHECK(classify_point(euler, 0, -2) == RK_CELL_UNDECIDED, "on the boundary");
    CHECK(classify_point(euler, 0, -2 + 1e-9) == RK_CELL_INSIDE, "just inside");
    CHECK(classify_point(euler, 0, -2 - 1e-9) == RK_CELL_OUTSIDE, "just outside");
    CHECK(classify_point(euler, 0.01, -1.99) == RK_CELL_UNDECIDED, "b = 1.01 is unstable here");
    CHECK(classify_point(euler, 0.01, -1.97) == RK_CELL_INSIDE, "every b is stable here");
    rk_tableau_free(euler);
}

/* 32 steps of Euler give (1 + z/32)^32. Its coefficients are doubles, and at the end of the region,
 * z = -64, its terms cancel to 15 digits. */
static void cancellation_decides_no_cell(void)
{
    enum { STEPS = 32 };
    rk_tableau *tableau = rk_tableau_new(STEPS);
    fmpq_t share;
    fmpq_init(share);
    fmpq_set_si(share, 1, STEPS);
    for (int i = 1; i <= STEPS; i++)
        for (int j = 0; j < i; j++)
            rk_tableau_set_rational(tableau, rk_index_a(STEPS, i, j), share);
    rk_region region;
    rk_region_init(&region, tableau, 0, NULL);
    for (int k = -50; k <= 50; k++) {
        const rk_cell_kind kind =
            rk_region_classify(&region, rk_interval_point(-64 + k * 1e-7), rk_interval_point(0));
        CHECK(kind == RK_CELL_UNDECIDED ||
                  (k && kind == (k > 0 ? RK_CELL_INSIDE : RK_CELL_OUTSIDE)),
              "point %d", k);
    }
    fmpq_clear(share);
    rk_tableau_free(tableau);
}

static void the_window_shows_the_poles(void)
{
    rk_tableau *s3o4 = scheme_from_catalogue("s3o4"), *sdirk = scheme_from_catalogue("sdirk-5-4");
    rk_region region;
    rk_region_init(&region, s3o4, 0, NULL);
    double leftmost = 0;
    for (int k = 0; k < region.pole_count; k++)
        leftmost = fmin(leftmost, creal(region.poles[k]));
    CHECK(region.pole_count == 3 && fabs(leftmost + 3.7786) < 1e-3 && region.real.lo < leftmost,
          "the pole is at %g", leftmost);
    rk_region_init(&region, sdirk, 0, NULL);
    CHECK(region.pole_count == 1 && cabs(region.poles[0] - 4) < 1e-9, "one pole, five times");
    rk_tableau_free(s3o4);
    rk_tableau_free(sdirk);
}

TEST_MAIN(TEST(cells_agree_with_exact_determinants),
          TEST(the_boundary_is_as_wide_as_the_uncertainty), TEST(cancellation_decides_no_cell),
          TEST(the_window_shows_the_poles))
