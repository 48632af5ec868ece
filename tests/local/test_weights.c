/* The tree kernels give what the system's own graph gives, in the same bits on each processor. */
#include "local/local.h"
#include "model/formulation.h"
#include "spec/wishes.h"
#include "support/harness.h"
#include "support/isa.h"
#include "support/memory.h"
#include <stdlib.h>

static const char *const SHAPES[] = {"--stages 3 --order 4",
                                     "--stages 9 --order 4 --explicit --fsal --embedded-order 3",
                                     "--stages 5 --order 3 --esdirk --embedded-order 2"};

/* The residual of a random point, the cost after projecting it, and after a descent. */
static void descend(double *figures, const char *flags, bool with_kernels, uint64_t seed)
{
    wish w;
    wish_init(&w, flags);
    rk_model *model = &w.formulation.model;
    const rk_cost cost = rk_formulation_ranking(&w.formulation, model);
    const int order = model->order + 1;
    RK_SCOPED rk_node *first = rk_model_weights(model, model->b, order);
    RK_SCOPED rk_node *second =
        model->b_embedded ? rk_model_weights(model, model->b_embedded, order) : NULL;
    const rk_local_tableau tableau = {model->stages,  order,    model->order,
                                      model->a,       model->c, {model->b, model->b_embedded},
                                      {first, second}};
    rk_local_problem *problem =
        rk_local_problem_new(&(rk_local_goal){&model->system, with_kernels ? &tableau : NULL,
                                              cost.terms, cost.count, .cost_is_norm = true});
    rk_local *local = rk_local_new(problem);
    RK_SCOPED double *point = RK_NEW(double, model->system.variable_count);
    rk_local_draw(point, local, &(rk_random){seed}, 0.5);
    figures[0] = rk_local_cost(local, point);
    figures[1] = rk_local_project(local, point, 20) ? rk_local_cost(local, point) : 0;
    figures[2] = figures[1] > 0 ? rk_local_minimize(local, point, 0, 2) : 0;
    rk_local_free(local);
    rk_local_problem_free(problem);
    free(cost.terms);
    wish_clear(&w);
}

/* A projection rests on first derivatives, and a descent on second ones. */
static void the_kernels_take_the_steps_that_the_graph_takes(void)
{
    for (int k = 0; k < RK_COUNT(SHAPES); k++) {
        int alike = 0;
        for (uint64_t seed = 0; seed < 8; seed++) {
            double graph[3], kernels[3];
            descend(graph, SHAPES[k], false, seed);
            descend(kernels, SHAPES[k], true, seed);
            CHECK(fabs(graph[0] - kernels[0]) < 1e-13 * graph[0], "%s", SHAPES[k]);
            alike += graph[2] < graph[1] && fabs(graph[1] - kernels[1]) < 1e-5 * graph[1] &&
                     fabs(graph[2] - kernels[2]) < 1e-5 * graph[2];
        }
        CHECK(alike >= 5, "%s: %d descents are alike", SHAPES[k], alike);
    }
}

static void no_instruction_set_changes_a_bit(void)
{
    for (int k = 0; k < RK_COUNT(SHAPES); k++) {
        double figures[RK_ISA_COUNT][3];
        for (rk_isa isa = RK_ISA_PORTABLE; isa < RK_ISA_COUNT; isa++) {
            setenv("RKFIND_ISA", rk_isa_name(isa), 1);
            descend(figures[isa], SHAPES[k], true, 1);
            CHECK(figures[isa][0] == figures[0][0] && figures[isa][1] == figures[0][1] &&
                      figures[isa][2] == figures[0][2],
                  "%s: %s", SHAPES[k], rk_isa_name(isa));
        }
    }
}

TEST_MAIN(TEST(the_kernels_take_the_steps_that_the_graph_takes),
          TEST(no_instruction_set_changes_a_bit))
