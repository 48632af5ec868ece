#include "interval/samples.h"
#include "search/kernels/kernels.h"
#include "support/harness.h"
#include "support/memory.h"
#include <stdio.h>

enum { TRIALS = 6000, X = 0, Y, Z, STEP, ROOT, SLOTS };

/* (x op y) - z = 0 */
static unsigned propagate(rk_interval *boxes, rk_isa isa, sample_operation operation)
{
    static const rk_term_kind KINDS[] = {RK_TERM_ADD, RK_TERM_SUB, RK_TERM_MUL, RK_TERM_SQR};
    rk_term steps[SLOTS] = {[STEP] = {KINDS[operation], X, operation == SAMPLE_SQR ? X : Y},
                            [ROOT] = {RK_TERM_SUB, STEP, Z}};
    rk_interval ranges[SLOTS] = {{0, 0}};
    for (int slot = 0; slot < ROOT; slot++)
        ranges[slot] = rk_interval_entire();
    const rk_tape tape = {.variable_count = 3,
                          .first_step = STEP,
                          .slot_count = SLOTS,
                          .steps = steps,
                          .ranges = ranges,
                          .objective = -1};
    _Alignas(64) rk_interval values[SLOTS * RK_MAX_LANES];
    bool narrowed[SLOTS] = {false};
    return rk_kernels_for(isa)->propagate_boxes(boxes, &tape, HUGE_VAL, 2, values, narrowed);
}

/* Forward where z starts as the whole line, and backward where it starts around MPFR's result. */
static bool keeps_solutions(rk_random *random, rk_isa isa, sample_operation operation)
{
    rk_interval boxes[RK_MAX_LANES][3], solutions[RK_MAX_LANES][3];
    for (int lane = 0; lane < RK_MAX_LANES; lane++) {
        for (int j = X; j <= Y; j++) {
            boxes[lane][j] = sample_interval(random);
            solutions[lane][j] = rk_interval_point(sample_point(random, boxes[lane][j]));
        }
        const rk_interval z = solutions[lane][Z] =
            sample_exact(operation, solutions[lane][X].lo, solutions[lane][Y].lo);
        const int choice = rk_random_below(random, 3);
        boxes[lane][Z] = choice == 0   ? rk_interval_entire()
                         : choice == 1 ? z
                                       : rk_interval_hull(z, sample_interval(random));
    }
    bool kept = propagate(&boxes[0][0], isa, operation) == (1U << RK_MAX_LANES) - 1;
    for (int lane = 0; lane < RK_MAX_LANES; lane++)
        for (int j = X; j <= Z; j++)
            kept = kept && rk_interval_is_subset(solutions[lane][j], boxes[lane][j]);
    return kept;
}

static void each_instruction_set_encloses_mpfr(void)
{
    for (rk_isa isa = 0; isa < RK_ISA_COUNT; isa++) {
        if (!rk_isa_supported(isa)) {
            printf("(skipped: this processor has no %s) ", rk_isa_name(isa));
            continue;
        }
        rk_random random = {4};
        for (int trial = 0; trial < TRIALS; trial++)
            for (sample_operation operation = 0; operation <= SAMPLE_SQR; operation++)
                if (!CHECK(keeps_solutions(&random, isa, operation), "%s, operation %d, trial %d",
                           rk_isa_name(isa), operation, trial))
                    return;
    }
}

static void products_narrow_their_factors(void)
{
    for (rk_isa isa = 0; isa < RK_ISA_COUNT && rk_isa_supported(isa); isa++) {
        rk_interval boxes[RK_MAX_LANES][3] = {
            {{-10, 10}, {2, 4}, {8, 8}},   {{-1, 10}, {-2, 4}, {8, 8}}, {{-1, 1}, {-2, 4}, {8, 8}},
            {{-10, 10}, {-4, -2}, {8, 8}}, {{-9, 1}, {0, 4}, {-8, -8}}, {{-3, 3}, {-1, 1}, {0, 0}}};
        const rk_interval expected[] = {{2, 4}, {2, 10}, {0, 0}, {-4, -2}, {-9, -2}, {-3, 3}};
        CU_ASSERT_EQUAL(propagate(&boxes[0][0], isa, SAMPLE_MUL), 0xFFU & ~4U);
        for (int lane = 0; lane < RK_COUNT(expected); lane++)
            CHECK(lane == 2 || rk_interval_is_subset(boxes[lane][X],
                                                     rk_interval_inflate(expected[lane], 1e-13)),
                  "%s, lane %d", rk_isa_name(isa), lane);
    }
}

TEST_MAIN(TEST(each_instruction_set_encloses_mpfr), TEST(products_narrow_their_factors))
