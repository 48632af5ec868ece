/* Implied constraints and the presolve must keep every scheme. The bundled ones are planted. */
#include "find/complete/plan.h"
#include "model/implied/word.h"
#include "search/contractors/contractor.h"
#include "support/harness.h"
#include "support/memory.h"
#include "support/random.h"
#include "verify/more_queries.h"

enum { MOST_VARIABLES = 100, STRUCTURE_FLAGS = 5 };

static void place(rk_interval *point, const rk_model *model, const rk_node *nodes,
                  const rk_interval *values, int count)
{
    for (int k = 0; k < count; k++)
        if (rk_system_variable_index(&model->system, nodes[k]) >= 0)
            point[rk_system_variable_index(&model->system, nodes[k])] = values[k];
}

static bool survives(const rk_plan *plan, const rk_interval *point, int n, rk_random *random,
                     double width)
{
    rk_workspace workspace;
    rk_workspace_init(&workspace, n, rk_isa_best());
    bool kept = false;
    for (int k = 0; k < plan->count && !kept; k++) {
        rk_interval box[MOST_VARIABLES];
        for (int j = 0; j < n; j++)
            box[j] = rk_interval_inflate(point[j], rk_random_between(random, 0, width));
        rk_workspace_start(&workspace, &plan->problems[k], HUGE_VAL, -HUGE_VAL);
        kept = rk_contract(box, &workspace, 0);
        for (int j = 0; j < n; j++)
            kept = kept && !rk_interval_is_empty(rk_interval_meet(box[j], point[j]));
    }
    rk_workspace_clear(&workspace);
    return kept;
}

/* The presolve divides by whatever is said not to vanish. */
static bool strict_constraints_hold(const rk_system *system, const rk_interval *point)
{
    rk_interval *values = RK_NEW(rk_interval, system->term_count);
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term term = system->terms[n];
        if (term.kind == RK_TERM_CONSTANT)
            values[n] = rk_fmpq_get_interval(&system->constants[term.left]);
        else if (term.kind == RK_TERM_VARIABLE)
            values[n] = point[term.left];
        else if (term.kind == RK_TERM_ADD)
            values[n] = rk_interval_add(values[term.left], values[term.right]);
        else if (term.kind == RK_TERM_SUB)
            values[n] = rk_interval_sub(values[term.left], values[term.right]);
        else
            values[n] = rk_interval_mul(values[term.left], values[term.right]);
    }
    bool hold = true;
    for (int k = 0; k < system->constraint_count; k++) {
        const rk_constraint constraint = system->constraints[k];
        hold = hold && (rk_requirement_allows(constraint.requirement, 0) ||
                        !rk_interval_contains(values[constraint.node], 0));
    }
    free(values);
    return hold;
}

static void check_search(const rk_tableau *tableau, const rk_spec *spec, rk_random *random)
{
    const int s = tableau->stages;
    rk_formulation formulation;
    CU_ASSERT_EQUAL_FATAL(rk_formulation_init(&formulation, spec, NULL), RK_OK);
    rk_interval *entries = RK_NEW(rk_interval, rk_entry_count(s)), point[MOST_VARIABLES] = {{0, 0}};
    rk_tableau_enclose_doubles(entries, tableau);
    const rk_model *model = &formulation.model;
    place(point, model, model->a, entries, s * s);
    place(point, model, model->b, &entries[rk_index_b(s, 0)], s);
    place(point, model, model->c, &entries[rk_index_c(s, 0)], s);
    for (int i = 1; i < s; i++) /* the plan may assume that free stages are in order */
        if (entries[rk_index_c(s, i)].hi < entries[rk_index_c(s, i - 1)].lo)
            formulation.last_free = formulation.first_free;
    rk_planner planner;
    rk_planner_init(&planner, &formulation);
    CHECK(strict_constraints_hold(&planner.model.system, point), "%s", tableau->name);
    for (slong work = 0; work <= (s <= 3 ? 300000 : 0); work += 300000) {
        rk_plan plan;
        if (!rk_plan_init(&plan, &planner, work, NULL))
            continue;
        for (int digits = 0; digits <= 12; digits += 4)
            CHECK(survives(&plan, point, model->system.variable_count, random, pow(10, -digits)),
                  "%s is lost at order %d, work %ld", tableau->name, spec->order, (long)work);
        rk_plan_clear(&plan, &planner);
    }
    rk_planner_clear(&planner);
    rk_formulation_clear(&formulation);
    free(entries);
}

/* With all of its structure, then with random parts of it, and lower orders. */
static void check_scheme(const rk_tableau *tableau, rk_random *random)
{
    const rk_structure has = rk_structure_of(tableau, NULL);
    const int order = rk_exact_order(tableau, RK_ROW_B, 8, NULL);
    for (int trial = 0; trial < 4 && order > 0; trial++) {
        const int asked = trial < 2 ? -1 : rk_random_below(random, 1 << STRUCTURE_FLAGS);
        rk_spec *spec = rk_spec_new();
        spec->stages = tableau->stages;
        spec->order = trial % 2 && order > 1 ? order - 1 : order;
        spec->is_explicit = has.is_explicit && asked & 1;
        spec->dirk = has.dirk && asked & 2;
        spec->explicit_first_line = has.explicit_first_line && asked & 4;
        /* The diagonal of an ESDIRK is equal only where its first line is set apart. */
        const bool apart = has.is_explicit || spec->explicit_first_line == has.explicit_first_line;
        spec->singly_diagonal = has.singly_diagonal && apart && asked & 8;
        spec->stiffly_accurate = has.stiffly_accurate && asked & 16;
        CU_ASSERT(rk_spec_set(spec, "bound", "100", NULL) == RK_OK &&
                  rk_spec_set(spec, "nodes", "-2:3", NULL) == RK_OK);
        check_search(tableau, spec, random);
        rk_spec_free(spec);
    }
}

static void no_plan_loses_a_bundled_scheme(void)
{
    rk_random random = {9};
    for (int k = 0; rk_catalogue_name(k); k++) {
        rk_tableau *tableau;
        CU_ASSERT_EQUAL_FATAL(rk_catalogue_load(&tableau, rk_catalogue_name(k), NULL), RK_OK);
        if (tableau->stages <= (rk_tableau_is_collocation(tableau) ? 4 : RK_MOST_WORD_STAGES))
            check_scheme(tableau, &random);
        rk_tableau_free(tableau);
    }
}

/* The special branches, where a division by a weight or by a difference of nodes would fail. */
static void no_plan_loses_a_degenerate_scheme(void)
{
    static const char TEXT[] =
        "name: a zero weight, and a repeated node\n0|\n1|1\n1/2|3/8 1/8\n1|-1/2 -1/2 2\n-+-\n|1/6 "
        "0 2/3 1/6\n"
        "name: a second node at 0\n0|\n1/2|1/2\n0|-1/2 1/2\n1|-3/2 3/2 1\n-+-\n|0 2/3 1/6 1/6\n"
        "name: a dead stage\n0|\n0|0\n2/3|1/3 1/3\n2/3|0 0 2/3\n-+-\n|1/8 1/8 3/8 3/8\n"
        "name: Radau IIA with a stage doubled\n1/3|5/24 5/24 -1/12\n1/3|1/6 1/4 -1/12\n1|3/8 3/8 "
        "1/4\n-+-\n|3/8 3/8 1/4\n";
    rk_tableau_list *list;
    CU_ASSERT_EQUAL_FATAL(rk_tableau_list_read(&list, TEXT, sizeof TEXT - 1, NULL), RK_OK);
    rk_random random = {10};
    for (int k = 0; k < rk_tableau_list_count(list); k++) {
        CU_ASSERT_EQUAL(rk_exact_order(rk_tableau_list_get(list, k), RK_ROW_B, 8, NULL),
                        k < 2 ? 4 : 3);
        check_scheme(rk_tableau_list_get(list, k), &random);
    }
    rk_tableau_list_free(list);
}

TEST_MAIN(TEST(no_plan_loses_a_bundled_scheme), TEST(no_plan_loses_a_degenerate_scheme))
