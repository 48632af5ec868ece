/* The bounds on rounding errors, against sums that MPFR takes exactly. A planted solution seldom
 * lies near enough to an edge to show a lost unit in the last place. */
#include <mpfr.h>

#include "search/contractors/quadratic.h"
#include "search/contractors/relaxation.h"
#include "support/harness.h"
#include "system/planted.h"

enum { TRIALS = 300, EXACT = 2500, N = 6, ROWS = 8 };
static const double PRIORITY[N] = {1, 1, 1, 1, 1, 1};

typedef struct {
    planted plant;
    rk_value_set sets[N];
    rk_problem problem;
    rk_workspace workspace;
} relaxed;

/* Relaxes a random system around its solution. */
static void relaxed_init(relaxed *own, rk_random *random, rk_isa isa)
{
    *own = (relaxed){.problem = {.sets = own->sets, .priority = PRIORITY}};
    planted_init(&own->plant, random, N);
    rk_system *system = &own->plant.system;
    for (int k = 0; k < ROWS; k++)
        rk_system_require(system, planted_vanishing(&own->plant, random, 1 + k % 2), RK_IS_ZERO);
    CU_ASSERT(rk_tape_init(&own->problem.core, system, system->constraints,
                           system->constraint_count, RK_NO_NODE));
    rk_workspace_init(&own->workspace, N, isa);
    rk_workspace_start(&own->workspace, &own->problem, HUGE_VAL, -HUGE_VAL);
    rk_interval box[N];
    planted_box(box, &own->plant, random, pow(10, rk_random_between(random, -6, 0)));
    CU_ASSERT(rk_relax(box, &own->workspace));
}

static void relaxed_clear(relaxed *own)
{
    rk_workspace_clear(&own->workspace);
    rk_tape_clear(&own->problem.core);
    planted_clear(&own->plant);
}

static void add_product(mpfr_t sum, double x, double y)
{
    MPFR_DECL_INIT(product, EXACT);
    mpfr_set_d(product, x, MPFR_RNDN);
    mpfr_mul_d(product, product, y, MPFR_RNDN);
    mpfr_add(sum, sum, product, MPFR_RNDN);
}

/* Adds side * the largest value of side * factor * x, for a side of 1 or -1. */
static void add_extreme(mpfr_t sum, double factor, rk_interval x, int side)
{
    add_product(sum, factor, side * factor > 0 ? x.hi : x.lo);
}

static bool is_within(mpfr_t value, rk_interval x)
{
    return mpfr_cmp_d(value, x.lo) >= 0 && mpfr_cmp_d(value, x.hi) <= 0;
}

static void check_form(const rk_workspace *workspace, int slot)
{
    const rk_affine form = workspace->forms[slot];
    const int stride = workspace->relaxation.stride;
    MPFR_DECL_INIT(sum, EXACT);
    mpfr_set_zero(sum, 1);
    for (int j = 0; j < stride; j++)
        add_product(sum, fabs(workspace->coefficients[slot * stride + j]), 1);
    CHECK(mpfr_cmp_d(sum, form.norm) <= 0, "the norm of slot %d", slot);
    for (int side = -1; side <= 1; side += 2) {
        mpfr_set_d(sum, form.centre, MPFR_RNDN);
        add_product(sum, side, form.norm);
        add_product(sum, side, form.error);
        CHECK(is_within(sum, workspace->ranges[slot]), "the range of slot %d", slot);
    }
}

static void a_form_bounds_its_coefficients_and_its_range(void)
{
    rk_random random = {11};
    for (rk_isa isa = 0; isa < RK_ISA_COUNT && rk_isa_supported(isa); isa++)
        for (int trial = 0; trial < TRIALS / 10; trial++) {
            relaxed own;
            relaxed_init(&own, &random, isa);
            rk_workspace *workspace = &own.workspace;
            const rk_tape *tape = workspace->tape;
            for (int slot = tape->first_step; slot < tape->slot_count; slot++)
                workspace->ranges[slot] = rk_interval_entire();
            CU_ASSERT(workspace->kernels->linearise(workspace->forms, workspace->coefficients,
                                                    workspace->relaxation.stride, workspace->ranges,
                                                    tape));
            for (int slot = tape->first_step; slot < tape->slot_count; slot++)
                check_form(workspace, slot);
            relaxed_clear(&own);
        }
}

/* The exact combination's bounds, widened by how far the rounded one is from it. */
static void check_combination(rk_workspace *workspace, const double *multipliers, int side)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    const rk_interval bounds = rk_relaxation_combine(workspace, multipliers);
    MPFR_DECL_INIT(end, EXACT);
    MPFR_DECL_INIT(lost, EXACT);
    mpfr_set_zero(end, 1);
    for (int i = 0; i < relaxation->row_count; i++)
        add_extreme(end, multipliers[i], relaxation->bounds[i], side);
    for (int j = 0; j < relaxation->column_count; j++) {
        mpfr_set_d(lost, -workspace->combination[j], MPFR_RNDN);
        for (int i = 0; i < relaxation->row_count; i++)
            add_product(lost, multipliers[i], relaxation->rows[i * relaxation->stride + j]);
        mpfr_setsign(lost, lost, side < 0, MPFR_RNDN);
        mpfr_add(end, end, lost, MPFR_RNDN);
    }
    CHECK(is_within(end, bounds), "side %d", side);
}

/* A row that sums to nearly 0 on a thin unit box, so that its last rounding hides nothing. */
static void check_row_range(rk_workspace *workspace, rk_random *random, int side)
{
    double row[N] = {0}, total = 0;
    MPFR_DECL_INIT(end, EXACT);
    mpfr_set_zero(end, 1);
    for (int j = workspace->relaxation.column_count - 1; j >= 0; j--) {
        const double e = rk_random_between(random, 0.5, 1);
        workspace->unit_box[j] = rk_interval_point(e);
        row[j] = j > 0 ? rk_random_between(random, -1, 1) : -total / e;
        total += row[j] * e;
        add_extreme(end, row[j], workspace->unit_box[j], side);
    }
    CU_ASSERT(is_within(end, rk_row_range(row, workspace)));
}

static void combinations_of_rows_allow_for_their_rounding(void)
{
    rk_random random = {12};
    for (int trial = 0; trial < TRIALS; trial++) {
        relaxed own;
        relaxed_init(&own, &random, rk_isa_best());
        double multipliers[ROWS];
        for (int i = 0; i < ROWS; i++)
            multipliers[i] = rk_random_between(&random, -1, 1);
        check_combination(&own.workspace, multipliers, trial % 2 ? 1 : -1);
        check_row_range(&own.workspace, &random, trial % 2 ? 1 : -1);
        relaxed_clear(&own);
    }
}

/* Two large rows nearly cancel. The least value is at a corner, where the plane touches it. */
static void the_plane_stays_beneath_the_quadratic(void)
{
    static const double WEIGHTS[] = {1000001, -1000000}, CURVATURE = 0.01;
    rk_random random = {13};
    for (int trial = 0; trial < TRIALS; trial++) {
        relaxed own;
        relaxed_init(&own, &random, rk_isa_best());
        rk_quadratic quadratic;
        rk_quadratic_start(&quadratic, &own.workspace);
        double row[N];
        for (int j = 0; j < N; j++) {
            double unit[N] = {0};
            unit[j] = 1;
            rk_quadratic_add_product(&quadratic, CURVATURE, unit, 1, unit, 1);
            row[j] = rk_random_between(&random, -1, -0.5);
        }
        for (int k = 0; k < 2; k++)
            rk_quadratic_add_row(&quadratic, WEIGHTS[k], row, N);
        const double *slope;
        const double offset = rk_quadratic_underestimate(&slope, &quadratic).lo;
        MPFR_DECL_INIT(gap, EXACT); /* the function less slope . e, at e = 1 */
        mpfr_set_zero(gap, 1);
        for (int j = 0; j < quadratic.size; j++) {
            add_product(gap, row[j], WEIGHTS[0] + WEIGHTS[1]);
            add_product(gap, CURVATURE, 1);
            add_product(gap, slope[j], -1);
        }
        CHECK(is_within(gap, (rk_interval){offset, offset + 1e-5}), "trial %d: %a", trial, offset);
        relaxed_clear(&own);
    }
}

/* 0 * inf, from a weight of 0 on a product whose remainder overflows. */
static void an_allowance_that_is_not_a_number_bounds_nothing(void)
{
    rk_random random = {14};
    relaxed own;
    relaxed_init(&own, &random, rk_isa_best());
    rk_quadratic quadratic;
    rk_quadratic_start(&quadratic, &own.workspace);
    rk_quadratic_allow(&quadratic, NAN);
    rk_quadratic_allow(&quadratic, 1);
    CU_ASSERT(quadratic.slack == HUGE_VAL);
    relaxed_clear(&own);
}

TEST_MAIN(TEST(a_form_bounds_its_coefficients_and_its_range),
          TEST(combinations_of_rows_allow_for_their_rounding),
          TEST(the_plane_stays_beneath_the_quadratic),
          TEST(an_allowance_that_is_not_a_number_bounds_nothing))
