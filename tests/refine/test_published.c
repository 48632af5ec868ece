/* Refining and proving published tables. */
#include "existence/starts.h"
#include "support/harness.h"
#include "support/memory.h"
#include "verify/more_queries.h"
#include <rkfind/refine.h>

static rk_tableau *published(const char *name)
{
    char *text = read_shared_file("tableaux/published", name, "rk");
    rk_tableau *tableau = tableau_from_text(text);
    free(text);
    return tableau;
}

static void check_structure(const rk_tableau *table, const rk_tableau *refined, const char *name)
{
    for (int index = 0; index < rk_index_c(table->stages, 0); index++)
        CHECK(rk_entry_is_zero(&table->entries[index]) ==
                  rk_entry_is_zero(&refined->entries[index]),
              "%s: %s", name, rk_entry_name(table->stages, index).text);
    const rk_structure before = rk_structure_of(table, NULL),
                       after = rk_structure_of(refined, NULL);
    CHECK(before.singly_diagonal == after.singly_diagonal && before.fsal == after.fsal &&
              before.stiffly_accurate == after.stiffly_accurate &&
              before.stage_order == after.stage_order,
          "%s: the structure changed", name);
}

static void rounded_tables_are_refined(void)
{
    static const struct {
        const char *name;
        double distance;
        bool proved;
    } cases[] = {{"s3o4-intervals", 1e-10, true},
                 {"arkode-trbdf2-3-3-2", 1e-15, true},
                 {"arkode-ark436l2sa-dirk-6-3-4", 1e-14, true},
                 {"arkode-billington-3-3-2", 1e-11, true},
                 {"arkode-cash-5-3-4", 1e-8, true},
                 {"arkode-esdirk547l2sa-7-4-5", 1e-14, true},
                 {"arkode-fehlberg-13-7-8", 1e-14, true},
                 {"arkode-kvaerno-5-3-4", 1e-13, true},
                 {"arkode-sdirk-5-3-4", 1e-14, true},
                 {"calvo-6", 1e-12, true},
                 {"prince-dormand-8", 1e-14, true},
                 {"tsitouras-5", 1e-79, true},
                 {"verner-6", 1e-33, true},
                 {"verner-9", 1e-37, true},
                 {"feagin-10", 1e-55, false}};
    for (int k = 0; k < RK_COUNT(cases); k++) {
        const char *name = cases[k].name;
        rk_tableau *table = published(name);
        rk_refinement *refinement = NULL;
        if (CHECK(rk_refine(&refinement, table, 100, NULL, NULL) == RK_OK, "%s", name)) {
            const rk_tableau *refined = rk_refinement_tableau(refinement);
            const rk_tableau *proved = rk_refinement_proved(refinement);
            const rk_order order = rk_order_of(refined, RK_ROW_B, NULL, NULL);
            CHECK(order.order == table->order && order.worst_residual < 1.01e-100, "%s: %g", name,
                  order.worst_residual);
            CHECK(rk_order_of(refined, RK_ROW_EMBEDDED, NULL, NULL).order == table->embedded_order,
                  "%s: embedded order", name);
            CHECK(rk_refinement_distance(refinement) < cases[k].distance, "%s: moved by %g", name,
                  rk_refinement_distance(refinement));
            CHECK(proved || !cases[k].proved, "%s: not proved", name);
            CHECK(!proved || rk_exact_order(proved, RK_ROW_B, table->order, NULL) == table->order,
                  "%s: not exact", name);
            CHECK(rk_refinement_is_inside(refinement) == (k == 0), "%s: inside", name);
            check_structure(table, refined, name);
        }
        rk_refinement_free(refinement);
        rk_tableau_free(table);
    }
}

/* In the full explicit model, which does not know the table's zeros. */
static void large_explicit_families_are_proved(void)
{
    static const char *const cases[][2] = {
        {"--stages 7 --order 6 --explicit", "butcher-6"},
        {"--stages 9 --order 7 --explicit --bound 100", "shanks-7"},
        {"--stages 11 --order 8 --explicit --bound 100", "cooper-verner-8"},
        {"--stages 13 --order 8 --explicit --bound 100", "prince-dormand-8"}};
    rk_random random = {6};
    for (int k = 0; k < RK_COUNT(cases); k++) {
        wish w;
        wish_init(&w, cases[k][0]);
        const rk_model *model = &w.formulation.model;
        rk_tableau *table = published(cases[k][1]);
        double *start = start_from_tableau(model, table);
        add_noise(start, model, 1e-10, &random);
        rk_proof proof;
        CHECK(prove_at(&proof, model, start, 1e-3) && proof.fit == RK_FIT_INSIDE, "%s",
              cases[k][1]);
        CHECK(rk_exact_order(proof.tableau, RK_ROW_B, model->order, NULL) == model->order, "%s",
              cases[k][1]);
        rk_proof_clear(&proof);
        free(start);
        rk_tableau_free(table);
        wish_clear(&w);
    }
}

TEST_MAIN(TEST(rounded_tables_are_refined), TEST(large_explicit_families_are_proved))
