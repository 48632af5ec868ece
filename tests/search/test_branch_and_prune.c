#include "search/branch_and_prune.h"
#include "search/unique.h"
#include "support/harness.h"
#include "system/planted.h"

static const double PRIORITY[] = {1, 1, 1};

/* Searches [-2, 2]^n to the end, in short rounds. Returns the narrow boxes. */
static rk_queue search_all(const rk_system *system, int threads)
{
    rk_value_set sets[3] = {{NULL, 0}};
    rk_problem problem = {.sets = sets, .priority = PRIORITY};
    CU_ASSERT(rk_tape_init(&problem.core, system, system->constraints, system->constraint_count,
                           RK_NO_NODE));
    rk_search search;
    rk_search_init(&search, &problem, system->variable_count, threads, false);
    rk_queue found;
    rk_queue_init(&found, system->variable_count);
    rk_cell *cell = rk_queue_new_cell(&found);
    for (int j = 0; j < system->variable_count; j++)
        cell->box[j] = (rk_interval){-2, 2};
    rk_search_add(&search, cell);
    while (search.open.count > 0) {
        rk_search_run(&search, 50, HUGE_VAL, NULL);
        while (rk_queue_pop(cell, &search.narrow)) {
            CU_ASSERT(rk_holds_at_most_one(&problem.core, cell->box));
            rk_queue_push(&found, cell, 0);
        }
    }
    free(cell);
    rk_search_clear(&search);
    rk_tape_clear(&problem.core);
    return found;
}

/* T5(x + y / 2) = T5(y - z / 3) = T5(z) = 0, where Chebyshev's T5 has five roots in (-1, 1). */
static void every_solution_is_found_on_any_number_of_threads(void)
{
    rk_system system;
    rk_system_init(&system);
    rk_node x[3];
    for (int j = 0; j < 3; j++)
        x[j] = rk_system_variable(&system, "x", NULL, NULL);
    x[0] = rk_system_add(&system, x[0],
                         rk_system_mul(&system, x[1], rk_system_fraction(&system, 1, 2)));
    x[1] = rk_system_sub(&system, x[1],
                         rk_system_mul(&system, x[2], rk_system_fraction(&system, 1, 3)));
    for (int j = 0; j < 3; j++) {
        const rk_node twice = rk_system_add(&system, x[j], x[j]);
        rk_node before = rk_system_fraction(&system, 1, 1), now = x[j];
        for (int k = 1; k < 5; k++) {
            const rk_node next = rk_system_sub(&system, rk_system_mul(&system, twice, now), before);
            before = now;
            now = next;
        }
        rk_system_require(&system, now, RK_IS_ZERO);
    }
    for (int threads = 1; threads <= 4; threads *= 2) {
        rk_queue found = search_all(&system, threads);
        CHECK(found.count == 125, "%d solutions on %d threads", found.count, threads);
        rk_queue_clear(&found);
    }
    rk_system_clear(&system);
}

/* The equations hold at the planted point and at a second one, however near. */
static void two_solutions_are_never_called_one(void)
{
    rk_random random = {7};
    int unique_alone = 0;
    for (int trial = 0; trial < 300; trial++) {
        planted plant;
        planted_init(&plant, &random, 2);
        rk_system *system = &plant.system;
        const rk_node x = rk_system_sub(system, system->variables[0].node,
                                        rk_system_constant(system, &plant.values[0]));
        const rk_node y = rk_system_sub(system, system->variables[1].node,
                                        rk_system_constant(system, &plant.values[1]));
        const int bits = 1 + rk_random_below(&random, 30);
        const rk_node step = rk_system_fraction(system, 1, (ulong)1 << bits);
        const rk_node both = rk_system_mul(system, x, rk_system_sub(system, x, step));
        rk_system_require(
            system,
            rk_system_add(system, both,
                          rk_system_mul(system, y, planted_polynomial(&plant, &random, 1))),
            RK_IS_ZERO);
        rk_system_require(system, y, RK_IS_ZERO);
        rk_system_require(system,
                          rk_system_mul(system, both, planted_polynomial(&plant, &random, 1)),
                          RK_IS_ZERO);
        rk_tape tape;
        CU_ASSERT(
            rk_tape_init(&tape, system, system->constraints, system->constraint_count, RK_NO_NODE));
        rk_interval box[2];
        planted_box(box, &plant, &random, ldexp(1e-3, -bits));
        unique_alone += rk_holds_at_most_one(&tape, box);
        box[0].hi = rk_sum_up(plant.solution[0].hi + ldexp(1, -bits));
        CHECK(!rk_holds_at_most_one(&tape, box), "trial %d", trial);
        rk_tape_clear(&tape);
        planted_clear(&plant);
    }
    CHECK(unique_alone > 250, "only %d", unique_alone);
}

static void the_queue_gives_the_least_key_first(void)
{
    rk_random random = {8};
    rk_queue queue;
    rk_queue_init(&queue, 1);
    rk_cell *cell = rk_queue_new_cell(&queue);
    for (int step = 0; step < 2000; step++) {
        if (rk_random_below(&random, 5) < 3) {
            cell->lower_bound = rk_random_below(&random, 100);
            rk_queue_push(&queue, cell, cell->lower_bound);
        } else {
            const double least = rk_queue_summarise(&queue).lower_bound;
            CU_ASSERT(rk_queue_pop(cell, &queue) ? cell->lower_bound == least : least == HUGE_VAL);
        }
    }
    free(cell);
    rk_queue_clear(&queue);
}

TEST_MAIN(TEST(every_solution_is_found_on_any_number_of_threads),
          TEST(two_solutions_are_never_called_one), TEST(the_queue_gives_the_least_key_first))
