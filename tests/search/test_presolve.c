#include "search/presolve.h"
#include "support/harness.h"
#include "support/memory.h"
#include "system/planted.h"

static bool vanishes(const fmpq_mpoly_t poly, planted *plant, const rk_ring *ring)
{
    fmpq *point[PLANTED_MOST_VARIABLES + 1];
    for (int g = 0; g <= ring->variable_count; g++)
        point[g] = &plant->values[g < ring->variable_count ? rk_ring_generator(ring, g) : 0];
    fmpq_t value;
    fmpq_init(value);
    const bool zero =
        fmpq_mpoly_evaluate_all_fmpq(value, poly, point, ring->context) && fmpq_is_zero(value);
    fmpq_clear(value);
    return zero;
}

static bool some_case_holds(const rk_cases *cases, planted *plant, const rk_ring *ring)
{
    for (int k = 0; k < cases->count; k++) {
        int i = 0;
        while (i < cases->cases[k].count && vanishes(&cases->cases[k].items[i], plant, ring))
            i++;
        if (i == cases->cases[k].count)
            return true;
    }
    return false;
}

static void a_planted_solution_is_in_some_case(void)
{
    rk_random random = {6};
    int split = 0, unfinished = 0;
    for (int trial = 0; trial < 300; trial++) {
        planted plant;
        const int n = 2 + rk_random_below(&random, 3);
        planted_init(&plant, &random, n);
        rk_ring ring;
        rk_ring_init(&ring, n);
        rk_expander expander;
        rk_expander_init(&expander, &plant.system, &ring, 1000);
        rk_poly_list equations = {0}, nonzero = {0};
        for (int k = 0; k < n; k++) {
            const rk_node factor = planted_polynomial(&plant, &random, rk_random_below(&random, 2));
            const rk_node equation =
                rk_system_mul(&plant.system, factor, planted_vanishing(&plant, &random, 1));
            rk_poly_list_add(&equations, rk_expand(&expander, equation), &ring);
            if (rk_random_below(&random, 3) == 0 && !fmpq_is_zero(planted_value(&plant, factor)))
                rk_poly_list_add(&nonzero, rk_expand(&expander, factor), &ring);
            const rk_node again =
                rk_system_polynomial(&plant.system, rk_expand(&expander, factor), &ring);
            CU_ASSERT(fmpq_equal(planted_value(&plant, again), planted_value(&plant, factor)));
        }
        rk_cases cases;
        const rk_presolve_limits limits = {(slong)100 << rk_random_below(&random, 12),
                                           2 + rk_random_below(&random, 20), trial % 2, NULL};
        rk_presolve(&cases, &equations, &nonzero, &ring, limits);
        CHECK(some_case_holds(&cases, &plant, &ring), "trial %d", trial);
        split += cases.count > 1;
        unfinished += !cases.finished;
        rk_cases_clear(&cases, &ring);
        rk_poly_list_clear(&equations, &ring);
        rk_poly_list_clear(&nonzero, &ring);
        rk_expander_clear(&expander);
        rk_ring_clear(&ring);
        planted_clear(&plant);
    }
    CHECK(split > 50 && unfinished > 20 && unfinished < 250, "%d split, %d unfinished", split,
          unfinished);
}

/* Presolves equations in x and y. Expects that many cases, the first of which has that equation. */
static void expect_cases(const char *first, const char *second, const char *nonzero_text, int count,
                         const char *wanted)
{
    const char *names[] = {"y", "x", "t"}, *texts[] = {first, second, nonzero_text, wanted};
    rk_ring ring;
    rk_ring_init(&ring, 2);
    rk_poly_list lists[3] = {{0}};
    fmpq_mpoly_t poly;
    fmpq_mpoly_init(poly, ring.context);
    for (int k = 0; k < RK_COUNT(texts); k++) {
        CU_ASSERT_EQUAL(fmpq_mpoly_set_str_pretty(poly, texts[k], names, ring.context), 0);
        rk_poly_list_add(&lists[k > 0 ? k - 1 : 0], poly, &ring);
    }
    rk_cases cases;
    rk_presolve(&cases, &lists[0], &lists[1], &ring, (rk_presolve_limits){1000000, 16, true, NULL});
    if (CHECK(cases.finished && cases.count == count, "%s: %d cases", first, cases.count) &&
        count > 0)
        CHECK(rk_poly_list_has(&cases.cases[0], &lists[2].items[0], &ring), "%s lacks %s", first,
              wanted);
    rk_cases_clear(&cases, &ring);
    for (int k = 0; k < RK_COUNT(lists); k++)
        rk_poly_list_clear(&lists[k], &ring);
    fmpq_mpoly_clear(poly, ring.context);
    rk_ring_clear(&ring);
}

static void elimination_decides_small_systems(void)
{
    expect_cases("x*y - 1", "x^2*y - x - 1", "1", 0, "1");
    expect_cases("x^2 + y^2 - 1", "y - 1", "1", 1, "x"); /* a double root */
    expect_cases("x*(y - 2)", "x + y - 3", "x", 1, "x - 1");
    expect_cases("x*(y - 2)", "x + y - 2", "x", 0, "1");
    expect_cases("x^2 - y - 1", "y^2 - x*y - 3", "1", 1, "x^4 - x^3 - 2*x^2 + x - 2");
}

TEST_MAIN(TEST(a_planted_solution_is_in_some_case), TEST(elimination_decides_small_systems))
