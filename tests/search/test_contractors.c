#include "interval/box.h"
#include "search/contractors/contractor.h"
#include "support/harness.h"
#include "system/planted.h"

enum { SYSTEMS = 400, BOXES = 6 };
static const double PRIORITY[PLANTED_MOST_VARIABLES] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

typedef struct {
    planted plant;
    rk_problem problem;
    rk_value_set sets[PLANTED_MOST_VARIABLES];
    rk_interval values[3];
    rk_interval objective; /* at the solution */
} sample;

/* A sum of squares that vanish at the solution, plus multiples of the equations, plus a constant:
 * the solution is a minimum, and the multipliers are not zero. */
static rk_node objective_with_minimum(planted *plant, rk_random *random)
{
    rk_system *system = &plant->system;
    rk_node sum = rk_system_fraction(system, rk_random_below(random, 20) - 10, 7);
    for (int k = 0; k < system->variable_count; k++)
        sum = rk_system_add(system, sum,
                            rk_system_pow(system, planted_vanishing(plant, random, 1), 2));
    for (int k = 0; k < system->constraint_count; k++)
        sum = rk_system_add(system, sum,
                            rk_system_mul(system, system->constraints[k].node,
                                          rk_system_fraction(system, k + 1, 3)));
    return sum;
}

static void sample_init(sample *own, rk_random *random)
{
    planted *plant = &own->plant;
    const int n = 1 + rk_random_below(random, PLANTED_MOST_VARIABLES);
    planted_init(plant, random, n);
    for (int k = rk_random_below(random, 2 * n + 1); k > 0; k--)
        rk_system_require(&plant->system,
                          planted_vanishing(plant, random, 1 + rk_random_below(random, 2)),
                          rk_random_below(random, 5) ? RK_IS_ZERO : RK_IS_NON_NEGATIVE);
    const int kind = rk_random_below(random, 3);
    const rk_node objective = kind == 0   ? RK_NO_NODE
                              : kind == 1 ? planted_polynomial(plant, random, 3)
                                          : objective_with_minimum(plant, random);
    /* Inequalities with room at the solution, whose multipliers may have either sign. */
    for (int k = rk_random_below(random, 3); k > 0; k--) {
        const rk_node room =
            rk_system_fraction(&plant->system, 1, (ulong)1 << rk_random_below(random, 12));
        rk_system_require(&plant->system,
                          rk_system_add(&plant->system, planted_vanishing(plant, random, 1), room),
                          RK_IS_NON_NEGATIVE);
    }
    own->objective =
        kind == 0 ? rk_interval_entire() : rk_fmpq_get_interval(planted_value(plant, objective));
    for (int j = 0; j < n; j++)
        own->sets[j] = (rk_value_set){NULL, 0};
    own->values[0] = (rk_interval){-1.9, -1.8};
    own->values[1] = plant->solution[0];
    own->values[2] = (rk_interval){1.8, 1.9};
    own->sets[0] = (rk_value_set){own->values, 3};
    own->problem = (rk_problem){.sets = own->sets, .priority = PRIORITY};
    CU_ASSERT(rk_tape_init(&own->problem.core, &plant->system, plant->system.constraints,
                           plant->system.constraint_count, objective));
}

static void sample_clear(sample *own)
{
    rk_tape_clear(&own->problem.core);
    planted_clear(&own->plant);
}

/* The kind RK_CONTRACTOR_KINDS stands for all of them together. Returns the gain. */
static double contract_around_solution(sample *own, rk_workspace *workspace, rk_random *random,
                                       int kind)
{
    rk_interval box[PLANTED_MOST_VARIABLES], before[PLANTED_MOST_VARIABLES] = {{0, 0}};
    planted_box(box, &own->plant, random,
                pow(10, rk_random_between(random, -9, 0.5) * rk_random_between(random, 0, 1)));
    if (rk_random_below(random, 20) == 0)
        box[workspace->variable_count - 1] = rk_interval_entire();
    for (int j = 0; j < workspace->variable_count; j++)
        before[j] = box[j];
    rk_workspace_start(workspace, &own->problem,
                       rk_random_below(random, 2) ? own->objective.hi : HUGE_VAL, -HUGE_VAL);
    const bool alive = kind == RK_CONTRACTOR_KINDS ? rk_contract(box, workspace, 0)
                                                   : rk_contract_by(box, workspace, kind);
    CHECK(alive && planted_is_in(&own->plant, box), "contractor %d lost the solution", kind);
    CHECK(workspace->lower_bound <= own->objective.lo, "contractor %d: bound %a over %a", kind,
          workspace->lower_bound, own->objective.lo);
    return rk_box_gain(before, box, workspace->variable_count);
}

static void no_contractor_loses_a_planted_solution(void)
{
    for (rk_isa isa = 0; isa < RK_ISA_COUNT && rk_isa_supported(isa); isa++) {
        rk_random random = {5};
        int narrowed[RK_CONTRACTOR_KINDS + 1] = {0};
        for (int trial = 0; trial < SYSTEMS; trial++) {
            sample own;
            sample_init(&own, &random);
            rk_workspace workspace;
            rk_workspace_init(&workspace, own.plant.system.variable_count, isa);
            for (int kind = 0; kind <= RK_CONTRACTOR_KINDS; kind++)
                for (int k = 0;
                     k < BOXES && (kind != RK_BY_LAGRANGIAN || own.problem.core.objective >= 0);
                     k++)
                    narrowed[kind] +=
                        contract_around_solution(&own, &workspace, &random, kind) > 0.1;
            rk_workspace_clear(&workspace);
            sample_clear(&own);
        }
        for (int kind = 0; kind <= RK_CONTRACTOR_KINDS; kind++)
            CHECK(narrowed[kind] > SYSTEMS, "contractor %d narrowed only %d boxes", kind,
                  narrowed[kind]);
    }
}

/* Contracts [-width, width]^2 under the constraints that `build` adds; it returns the objective. */
static bool contract_square(rk_interval *box, double *lower_bound, rk_contractor_kind kind,
                            double width, rk_node (*build)(rk_system *, rk_node, rk_node))
{
    rk_system system;
    rk_system_init(&system);
    const rk_node x = rk_system_variable(&system, "x", NULL, NULL),
                  y = rk_system_variable(&system, "y", NULL, NULL);
    const rk_node objective = build(&system, x, y);
    rk_value_set sets[2] = {{NULL, 0}, {NULL, 0}};
    rk_problem problem = {.sets = sets, .priority = PRIORITY};
    CU_ASSERT(rk_tape_init(&problem.core, &system, system.constraints, system.constraint_count,
                           objective));
    rk_workspace workspace;
    rk_workspace_init(&workspace, 2, rk_isa_best());
    rk_workspace_start(&workspace, &problem, HUGE_VAL, -HUGE_VAL);
    box[0] = box[1] = (rk_interval){-width, width};
    const bool alive = rk_contract_by(box, &workspace, kind);
    *lower_bound = workspace.lower_bound;
    rk_workspace_clear(&workspace);
    rk_tape_clear(&problem.core);
    rk_system_clear(&system);
    return alive;
}

/* x + y = x y and x - y = y^2 */
static rk_node crossing_curves(rk_system *system, rk_node x, rk_node y)
{
    rk_system_require(
        system, rk_system_sub(system, rk_system_add(system, x, y), rk_system_mul(system, x, y)),
        RK_IS_ZERO);
    rk_system_require(
        system, rk_system_sub(system, rk_system_sub(system, x, y), rk_system_mul(system, y, y)),
        RK_IS_ZERO);
    return RK_NO_NODE;
}

/* x - y >= 1e-6 and y - x >= 1e-6 */
static rk_node parting_half_planes(rk_system *system, rk_node x, rk_node y)
{
    const rk_node gap = rk_system_fraction(system, 1, 1000000);
    rk_system_require(system, rk_system_sub(system, rk_system_sub(system, x, y), gap),
                      RK_IS_NON_NEGATIVE);
    rk_system_require(system, rk_system_sub(system, rk_system_sub(system, y, x), gap),
                      RK_IS_NON_NEGATIVE);
    return RK_NO_NODE;
}

/* On y = x + x^2, the objective y - x - x y + x^2 / 10 is x^2 / 10 - x^3. */
static rk_node flat_valley(rk_system *system, rk_node x, rk_node y)
{
    const rk_node square = rk_system_mul(system, x, x), rise = rk_system_sub(system, y, x);
    rk_system_require(system, rk_system_sub(system, y, rk_system_add(system, x, square)),
                      RK_IS_ZERO);
    return rk_system_add(system, rk_system_sub(system, rise, rk_system_mul(system, x, y)),
                         rk_system_mul(system, square, rk_system_fraction(system, 1, 10)));
}

static void each_contractor_has_its_strength(void)
{
    rk_interval box[2];
    double bound;
    CU_ASSERT(contract_square(box, &bound, RK_BY_NEWTON, 1e-3, crossing_curves));
    CHECK(rk_box_width(box, 2) < 1e-5, "Newton is not quadratic: %g", rk_box_width(box, 2));
    CU_ASSERT(contract_square(box, &bound, RK_BY_PROPAGATION, 1, parting_half_planes));
    CU_ASSERT_FALSE(contract_square(box, &bound, RK_BY_LINEAR_PROGRAM, 1, parting_half_planes));
    CU_ASSERT(contract_square(box, &bound, RK_BY_LAGRANGIAN, 1e-3, flat_valley));
    CHECK(bound <= 0 && bound > -1e-8, "the bound is not of third order: %g", bound);
}

TEST_MAIN(TEST(no_contractor_loses_a_planted_solution), TEST(each_contractor_has_its_strength))
