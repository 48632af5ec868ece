#include "local/local.h"
#include "support/harness.h"
#include "support/memory.h"

#include <math.h>

typedef struct {
    rk_system system;
    rk_node x, y, z;
    rk_local_problem *problem;
    rk_local *local;
} fixture;

/* Three variables in [-2, 2]. */
static void begin(fixture *f)
{
    fmpq_t lo, hi;
    fmpq_init(lo);
    fmpq_init(hi);
    fmpq_set_si(lo, -2, 1);
    fmpq_set_si(hi, 2, 1);
    rk_system_init(&f->system);
    f->x = rk_system_variable(&f->system, "x", lo, hi);
    f->y = rk_system_variable(&f->system, "y", lo, hi);
    f->z = rk_system_variable(&f->system, "z", lo, hi);
    fmpq_clear(lo);
    fmpq_clear(hi);
}

static void compile(fixture *f, rk_local_goal goal)
{
    goal.system = &f->system;
    f->problem = rk_local_problem_new(&goal);
    f->local = rk_local_new(f->problem);
}

static void end(fixture *f)
{
    rk_local_free(f->local);
    rk_local_problem_free(f->problem);
    rk_system_clear(&f->system);
}

static rk_node minus(fixture *f, rk_node x, slong numerator, ulong denominator)
{
    return rk_system_sub(&f->system, x, rk_system_fraction(&f->system, numerator, denominator));
}

static rk_node sphere(fixture *f, slong squared_radius)
{
    const rk_node all[] = {f->x, f->y, f->z};
    return minus(f, rk_system_dot(&f->system, all, all, 3), squared_radius, 1);
}

static void require(fixture *f, rk_node node, rk_requirement requirement)
{
    rk_system_require(&f->system, node, requirement);
}

/* From many starts: the dimension, and where a cost is given, the minimum. */
static void check_starts(fixture *f, int dimension, const double *minimum)
{
    int reached = 0;
    for (uint64_t seed = 0; seed < 50; seed++) {
        double point[3];
        rk_random random = {seed};
        rk_local_draw(point, f->local, &random, 1);
        if (!rk_local_project(f->local, point, 12))
            continue;
        reached++;
        const int found = rk_local_dimension(f->local, point);
        CHECK(found == dimension, "seed %d: dimension %d", (int)seed, found);
        rk_local_minimize(f->local, point, 0, 100);
        for (int v = 0; minimum && v < 3; v++)
            CHECK(fabs(point[v] - minimum[v]) < 1e-12, "seed %d: variable %d is off by %g",
                  (int)seed, v, point[v] - minimum[v]);
    }
    CHECK(dimension < 0 ? reached == 0 : reached >= 45, "%d starts arrived", reached);
    end(f);
}

static void a_linear_cost_on_a_sphere_stated_twice(void)
{
    fixture f;
    begin(&f);
    require(&f, sphere(&f, 1), RK_IS_ZERO);
    require(&f, rk_system_add(&f.system, sphere(&f, 1), sphere(&f, 1)), RK_IS_ZERO);
    const rk_node cost = rk_system_add(&f.system, f.x, f.y);
    compile(&f, (rk_local_goal){.cost_terms = &cost, .cost_count = 1});
    check_starts(&f, 2, (double[]){-sqrt(0.5), -sqrt(0.5), 0});
}

static void a_minimum_on_an_inequality(void)
{
    fixture f;
    begin(&f);
    require(&f, sphere(&f, 1), RK_IS_ZERO);
    require(&f, minus(&f, f.z, 3, 5), RK_IS_NON_NEGATIVE);
    compile(&f, (rk_local_goal){.cost_terms = &f.x, .cost_count = 1});
    check_starts(&f, 2, (double[]){-0.8, 0, 0.6});
}

static void a_norm_that_vanishes_and_one_that_meets_a_bound(void)
{
    for (slong target = 1; target <= 3; target += 2) {
        fixture f;
        begin(&f);
        require(&f, rk_system_sub(&f.system, f.z, rk_system_mul(&f.system, f.x, f.y)), RK_IS_ZERO);
        const rk_node terms[] = {minus(&f, f.x, target, 1), minus(&f, f.y, 1, 3)};
        compile(&f, (rk_local_goal){.cost_terms = terms, .cost_count = 2, .cost_is_norm = true});
        const double x = target == 1 ? 1 : 2;
        check_starts(&f, 2, (double[]){x, 1.0 / 3, x / 3});
    }
}

static void multiple_roots_are_isolated(void)
{
    for (int multiplicity = 2; multiplicity <= 4; multiplicity++) {
        fixture f;
        begin(&f);
        require(&f, rk_system_pow(&f.system, minus(&f, f.x, 1, 3), multiplicity), RK_IS_ZERO);
        require(&f, rk_system_sub(&f.system, f.y, f.x), RK_IS_ZERO);
        require(&f, f.z, RK_IS_ZERO);
        compile(&f, (rk_local_goal){0});
        check_starts(&f, 0, NULL);
    }
}

static void a_doubled_surface_keeps_its_dimension(void)
{
    fixture f;
    begin(&f);
    require(&f, rk_system_pow(&f.system, sphere(&f, 1), 2), RK_IS_ZERO);
    compile(&f, (rk_local_goal){0});
    check_starts(&f, 2, NULL);
}

/* The unit sphere, cut by x >= 1 - 1e-6, x >= 1 and x >= 1 + 1e-6. */
static void a_small_cap_a_touch_and_a_miss(void)
{
    const int dimensions[] = {2, 0, -1};
    for (int k = 0; k < 3; k++) {
        fixture f;
        begin(&f);
        require(&f, sphere(&f, 1), RK_IS_ZERO);
        require(&f, minus(&f, f.x, 999999 + k, 1000000), RK_IS_NON_NEGATIVE);
        compile(&f, (rk_local_goal){0});
        check_starts(&f, dimensions[k], NULL);
    }
}

static void rows_in_odd_units_are_rescaled(void)
{
    fixture f;
    begin(&f);
    const rk_node tiny = rk_system_fraction(&f.system, 1, 1000000000000000);
    const rk_node huge = rk_system_fraction(&f.system, 1000000000, 1);
    require(&f, rk_system_mul(&f.system, tiny, minus(&f, f.z, 3, 5)), RK_IS_ZERO);
    require(&f, rk_system_mul(&f.system, huge, sphere(&f, 1)), RK_IS_ZERO);
    compile(&f, (rk_local_goal){.cost_terms = &f.x, .cost_count = 1, .rescale_to = 2});
    check_starts(&f, 1, (double[]){-0.8, 0, 0.6});
}

/* y + xw + w^2 is not negative for w >= 0 where x >= -2 sqrt(y). */
static void a_polynomial_stays_non_negative(void)
{
    fixture f;
    begin(&f);
    require(&f, minus(&f, f.y, 1, 2), RK_IS_ZERO);
    require(&f, f.z, RK_IS_ZERO);
    const rk_node polynomial[] = {f.y, f.x, rk_system_fraction(&f.system, 1, 1)};
    const rk_local_group group = {.divisor = RK_NO_NODE, .curves = {{polynomial, 3, true}}};
    compile(&f, (rk_local_goal){
                    .cost_terms = &f.x, .cost_count = 1, .groups = &group, .group_count = 1});
    check_starts(&f, 1, (double[]){-sqrt(2), 0.5, 0});
}

static void margins_and_held_variables_are_kept(void)
{
    fixture f;
    begin(&f);
    require(&f, sphere(&f, 1), RK_IS_ZERO);
    require(&f, f.x, RK_IS_POSITIVE);
    compile(&f, (rk_local_goal){.cost_terms = &f.x, .cost_count = 1});
    double point[] = {0.9, 0.3, 0.7};
    rk_local_set_margin(f.local, 0.25);
    rk_local_hold(f.local, 1, true);
    CU_ASSERT(rk_local_project(f.local, point, 12));
    CU_ASSERT_EQUAL(rk_local_dimension(f.local, point), 1);
    CU_ASSERT_DOUBLE_EQUAL(rk_local_minimize(f.local, point, 0, 100), 0.25, 1e-13);
    CU_ASSERT(point[1] == 0.3);
    end(&f);
}

TEST_MAIN(TEST(a_linear_cost_on_a_sphere_stated_twice), TEST(a_minimum_on_an_inequality),
          TEST(a_norm_that_vanishes_and_one_that_meets_a_bound), TEST(multiple_roots_are_isolated),
          TEST(a_doubled_surface_keeps_its_dimension), TEST(a_small_cap_a_touch_and_a_miss),
          TEST(rows_in_odd_units_are_rescaled), TEST(a_polynomial_stays_non_negative),
          TEST(margins_and_held_variables_are_kept))
