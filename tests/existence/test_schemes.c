/* Proofs of real schemes. The analysis of the resulting tableau is the independent check. */
#include "existence/starts.h"
#include "formats/write/write.h"
#include "support/harness.h"
#include "support/memory.h"
#include "verify/queries.h"
#include <rkfind/refine.h>

static void check_proof(const rk_proof *proof, const rk_model *model, const char *what)
{
    if (!CHECK(proof->route != RK_ROUTE_NONE, "%s: not proved", what))
        return;
    CHECK(proof->fit == RK_FIT_INSIDE, "%s: fit %d", what, proof->fit);
    for (int v = 0; v < proof->value_count; v++)
        CHECK(rk_interval_width(rk_mpfi_get_interval(proof->values + v)) < 1e-14, "%s: wide", what);
    if (proof->route == RK_ROUTE_KRAWCZYK) {
        CHECK(rk_order_of(proof->tableau, RK_ROW_B, NULL, NULL).order >= model->order, "%s", what);
        return;
    }
    CHECK(rk_exact_order(proof->tableau, RK_ROW_B, model->order, NULL) == model->order,
          "%s: the order is not exact", what);
    if (model->b_embedded)
        CHECK(rk_exact_order(proof->tableau, RK_ROW_EMBEDDED, model->embedded_order, NULL) ==
                  model->embedded_order,
              "%s: the embedded order is not exact", what);
}

static void isolated_schemes_have_their_fields(void)
{
    static const struct {
        const char *flags;
        int degree;
    } cases[] = {
        {"--stages 2 --order 4", 2},
        {"--stages 2 --order 3 --stiffly-accurate", 1},
        {"--stages 3 --order 4 --stiffly-accurate --singly-diagonal --nodes 0:2", 4},
        {"--stages 2 --order 3 --dirk --singly-diagonal", 2},
        {"--stages 3 --order 4 --dirk --singly-diagonal --nodes -1:2", 3},
        {"--stages 3 --order 3 --dirk --singly-diagonal --stiffly-accurate --l-stable", 3},
        {"--stages 3 --order 4 --explicit-first-line --stiffly-accurate", 1},
        {"--stages 3 --order 5 --stiffly-accurate", 2},
        {"--stages 3 --order 6", 2},
        {"--stages 4 --order 6 --explicit-first-line --stiffly-accurate", 2},
        {"--stages 3 --order 4 --dirk --symplectic", 3},
    };
    rk_random random = {1};
    for (int k = 0; k < RK_COUNT(cases); k++) {
        wish w;
        wish_init(&w, cases[k].flags);
        const rk_model *model = &w.formulation.model;
        for (int index = 0; index < 3; index++) {
            double *start = start_by_search(model, index);
            add_noise(start, model, index * 1e-5, &random);
            rk_proof proof;
            prove_at(&proof, model, start, 0.1);
            check_proof(&proof, model, cases[k].flags);
            CHECK(proof.route == RK_ROUTE_EXACT && proof.pinned == 0, "%s", cases[k].flags);
            CHECK(rk_field_degree(&proof.tableau->field) == cases[k].degree, "%s", cases[k].flags);
            CHECK(distance_to_start(&proof, start) < index * 1e-5 + 1e-9, "%s", cases[k].flags);
            rk_proof_clear(&proof);
            free(start);
        }
        wish_clear(&w);
    }
}

static void collocation_schemes_come_by_their_nodes(void)
{
    static const char *const cases[][2] = {
        {"--stages 4 --order 7 --stiffly-accurate", "radau-iia-4"},
        {"--stages 5 --order 9 --stiffly-accurate", "radau-iia-5"},
        {"--stages 4 --order 8 --symplectic --symmetric", "gauss-4"},
        {"--stages 5 --order 10", "gauss-5"},
        {"--stages 6 --order 8 --stage-order 6 --symplectic --fix c[1] + c[6] = 1", "gauss-6"},
        {"--stages 6 --order 12", "gauss-6"},
    };
    for (int k = 0; k < RK_COUNT(cases); k++) {
        wish w;
        wish_init(&w, cases[k][0]);
        double *start = start_from_catalogue(&w.formulation.model, cases[k][1]);
        rk_proof proof;
        rk_tableau *expected = NULL;
        rk_catalogue_load(&expected, cases[k][1], NULL);
        prove_at(&proof, &w.formulation.model, start, 1e-9);
        CHECK(proof.route == RK_ROUTE_COLLOCATION, "%s: route %d", cases[k][0], proof.route);
        CHECK(proof.fit == RK_FIT_INSIDE, "%s: fit %d", cases[k][0], proof.fit);
        CHECK(rk_tableau_equal(proof.tableau, expected), "%s", cases[k][0]);
        rk_tableau_free(expected);
        rk_proof_clear(&proof);
        free(start);
        wish_clear(&w);
    }
}

/* Gauss has order 8 whatever else the model asks for, so the other equations must be checked. */
static void collocation_checks_the_other_equations(void)
{
    static const char *const cases[] = {"--stages 4 --order 8 --fix c[1] + c[4] = 1 + 10^-200",
                                        "--stages 4 --order 8 --fix a[1][1] - a[4][4] = 10^-900"};
    for (int k = 0; k < RK_COUNT(cases); k++) {
        wish w;
        wish_init(&w, cases[k]);
        double *start = start_from_catalogue(&w.formulation.model, "gauss-4");
        rk_proof proof;
        const rk_proof_options options = {.digits = 20, .effort = RK_EFFORT_QUICK};
        CHECK(!rk_prove(&proof, &w.formulation.model, start, &options), "%s", cases[k]);
        rk_proof_clear(&proof);
        free(start);
        wish_clear(&w);
    }
}

static void members_of_families_are_proved(void)
{
    static const char *const cases[] = {
        "--stages 3 --order 4 --stiffly-accurate",
        "--stages 3 --order 5",
        "--stages 4 --order 4 --explicit",
        "--stages 4 --order 5 --dirk",
        "--stages 4 --order 4 --symplectic",
        "--stages 4 --order 6",
        "--stages 4 --order 7",
        "--stages 5 --order 4 --dirk --singly-diagonal --stiffly-accurate",
        "--stages 6 --order 5 --explicit",
        "--stages 7 --order 6 --explicit",
        "--stages 7 --order 5 --explicit --fsal --embedded-order 4",
    };
    for (int k = 0; k < RK_COUNT(cases); k++) {
        wish w;
        wish_init(&w, cases[k]);
        const rk_model *model = &w.formulation.model;
        for (int index = 0; index < 3; index++) {
            double *start = start_by_search(model, index);
            rk_proof proof;
            prove_at(&proof, model, start, 1e-3);
            check_proof(&proof, model, cases[k]);
            CHECK(proof.pinned > 0 && distance_to_start(&proof, start) < 0.2, "%s", cases[k]);
            rk_proof_clear(&proof);
            free(start);
        }
        wish_clear(&w);
    }
}

/* RK4 is a singular point of its family, and the others lie on simplifying assumptions. */
static void a_classic_start_keeps_its_structure(void)
{
    static const char *const cases[][2] = {
        {"--stages 4 --order 4 --explicit", "rk4"},
        {"--stages 3 --order 3 --explicit", "kutta"},
        {"--stages 7 --order 5 --explicit --fsal --bound 12", "dormand-prince"},
        {"--stages 3 --order 4 --stiffly-accurate", "lobatto-iiic-3"},
    };
    rk_random random = {2};
    for (int k = 0; k < RK_COUNT(cases); k++) {
        wish w;
        wish_init(&w, cases[k][0]);
        double *start = start_from_catalogue(&w.formulation.model, cases[k][1]);
        add_noise(start, &w.formulation.model, 1e-9, &random);
        rk_proof proof;
        prove_at(&proof, &w.formulation.model, start, 1e-5);
        check_proof(&proof, &w.formulation.model, cases[k][1]);
        CHECK(distance_to_start(&proof, start) < 2e-9, "%s was left", cases[k][1]);
        CHECK(rk_field_degree(&proof.tableau->field) == 1, "%s", cases[k][1]);
        rk_proof_clear(&proof);
        free(start);
        wish_clear(&w);
    }
}

/* The family is c2 = 1 / (2 b2), and each start has c2 = 0.6. */
static void pins_respect_the_inequalities(void)
{
    static const struct {
        const char *flags;
        double pin_distance, node;
    } cases[] = {
        {"--stages 2 --order 2 --explicit", 0.11, 1.0 / 2},
        {"--stages 2 --order 2 --explicit", 0.01, 3.0 / 5},
        {"--stages 2 --order 2 --explicit --require c[2] >= 0.6", 0.11, 3.0 / 5},
        {"--stages 2 --order 2 --explicit --require b[2] <= 5/6", 0.11, 3.0 / 5},
        {"--stages 2 --order 2 --explicit --require b[2] < 0.9", 0.11, 3.0 / 5},
    };
    rk_tableau *near = tableau_from_text("0 |\n3/5 | 3/5\n--\n | 1/6 5/6\n");
    for (int k = 0; k < RK_COUNT(cases); k++) {
        wish w;
        wish_init(&w, cases[k].flags);
        double *start = start_from_tableau(&w.formulation.model, near);
        rk_proof proof;
        prove_at(&proof, &w.formulation.model, start, cases[k].pin_distance);
        check_proof(&proof, &w.formulation.model, cases[k].flags);
        CHECK(fabs(mpfi_get_d(proof.values) - cases[k].node) < 1e-15, "%s: c2 = %g", cases[k].flags,
              mpfi_get_d(proof.values));
        rk_proof_clear(&proof);
        free(start);
        wish_clear(&w);
    }
    rk_tableau_free(near);
}

static void the_fit_is_exact(void)
{
    static const struct {
        const char *constraint;
        rk_fit fit;
    } cases[] = {{"c[3] >= 1", RK_FIT_INSIDE},
                 {"c[1] * c[2] * c[3] > 1/10", RK_FIT_OUTSIDE},
                 {"c[1] * c[2] * c[3] >= 1/10", RK_FIT_INSIDE},
                 {"c[1] * c[2] * c[3] >= 1/10 + 10^-300", RK_FIT_OUTSIDE},
                 {"c[1] * c[2] * c[3] > 1/10 - 10^-300", RK_FIT_INSIDE}};
    for (int k = 0; k < RK_COUNT(cases); k++) {
        char flags[200];
        snprintf(flags, sizeof flags, "--stages 3 --order 5 --stiffly-accurate --require %s",
                 cases[k].constraint);
        wish w;
        wish_init(&w, flags);
        double *start = start_from_catalogue(&w.formulation.model, "radau-iia-3");
        rk_proof proof;
        CHECK(prove_at(&proof, &w.formulation.model, start, 0), "%s", flags);
        CHECK(proof.fit == cases[k].fit, "%s: fit %d", flags, proof.fit);
        rk_proof_clear(&proof);
        free(start);
        wish_clear(&w);
    }
}

/* Radau IIA with 5 stages lies in a field of degree 24; its nodes multiply to 1/126. */
static void signs_at_a_collocation_scheme_are_exact(void)
{
    wish w;
    wish_init(&w, "--stages 5 --order 9 --stiffly-accurate");
    rk_model *model = &w.formulation.model;
    double *start = start_from_catalogue(model, "radau-iia-5");
    rk_proof proof;
    CHECK(prove_at(&proof, model, start, 0), "not proved");
    rk_node product = model->c[0];
    for (int i = 1; i < 5; i++)
        product = rk_system_mul(&model->system, product, model->c[i]);
    product = minus_fraction(model, product, 1, 126);
    for (int sign = -1; sign <= 1; sign++) {
        const rk_node node =
            rk_system_add(&model->system, product, power_of_ten(model, sign, -400));
        CHECK(rk_proof_sign(&proof, model, node) == sign, "sign %d", sign);
    }
    rk_proof_clear(&proof);
    free(start);
    wish_clear(&w);
}

/* The constraint puts the scheme in a field of degree 23. */
static const char *const LARGE_FIELD =
    "--stages 3 --order 3 --explicit --fix c[2]^23 + c[2] = 1/2 --fix c[3] = 4/5";

static void a_large_field_falls_back_on_krawczyk(void)
{
    wish w;
    wish_init(&w, LARGE_FIELD);
    const rk_model *model = &w.formulation.model;
    double *start = start_by_search(model, 0);
    rk_proof proof, sharper;
    prove_at(&proof, model, start, 0);
    check_proof(&proof, model, LARGE_FIELD);
    CHECK(proof.route == RK_ROUTE_KRAWCZYK, "route %d", proof.route);
    rk_prove(&sharper, model, start, &(rk_proof_options){.digits = 700});
    for (int v = 0; v < proof.value_count; v++) {
        CHECK(mpfi_is_inside(sharper.values + v, proof.values + v), "variable %d", v);
        CHECK(rk_mpfi_is_accurate(sharper.values + v, 2300), "variable %d", v);
    }
    CHECK(rk_proof_same_scheme(&proof, &sharper, model) == RK_ANSWER_YES, "not the same");

    rk_text file = {0};
    rk_tableau_write(&file, proof.tableau, 20);
    rk_tableau *stored = tableau_from_text(file.data);
    rk_refinement *again = NULL;
    CHECK(rk_refine(&again, stored, 30, NULL, NULL) == RK_OK && rk_refinement_is_inside(again),
          "the file is not proved again:\n%s", file.data);
    rk_refinement_free(again);
    rk_tableau_free(stored);
    rk_text_clear(&file);
    rk_proof_clear(&proof);
    rk_proof_clear(&sharper);
    free(start);
    wish_clear(&w);
}

static rk_answer compare_found(const char *flags, int first, int second, double *gap)
{
    wish w;
    wish_init(&w, flags);
    const rk_model *model = &w.formulation.model;
    rk_proof proofs[2];
    double weights[2] = {0, 0}; /* the sums of b^3, which renumbering keeps */
    for (int k = 0; k < 2; k++) {
        double *start = start_by_search(model, k ? second : first);
        prove_at(&proofs[k], model, start, 0.01);
        for (int j = 0; j < model->stages; j++)
            weights[k] += pow(start[rk_system_variable_index(&model->system, model->b[j])], 3) +
                          pow(start[rk_system_variable_index(&model->system, model->c[j])], 3);
        free(start);
    }
    *gap = fabs(weights[0] - weights[1]);
    const rk_answer answer = rk_proof_same_scheme(&proofs[0], &proofs[1], model);
    rk_proof_clear(&proofs[0]);
    rk_proof_clear(&proofs[1]);
    wish_clear(&w);
    return answer;
}

static void renumbered_schemes_are_one(void)
{
    static const char *const cases[] = {
        "--stages 3 --order 6",
        "--stages 3 --order 4 --stiffly-accurate --singly-diagonal --nodes 0:2",
        "--stages 3 --order 4 --dirk --singly-diagonal --nodes -1:2",
        "--stages 4 --order 7 --stiffly-accurate",
        "--stages 2 --order 3 --fix a[1][1] = a[2][2] --fix c[1]^19 + c[2]^19 = 1/5",
    };
    int answers[4] = {0};
    for (int k = 0; k < RK_COUNT(cases); k++)
        for (int second = 1; second < 5; second++) {
            double gap = 0;
            const rk_answer answer = compare_found(cases[k], 0, second, &gap);
            CHECK(answer == (gap < 1e-8 ? RK_ANSWER_YES : RK_ANSWER_NO), "%s: %d at a gap of %g",
                  cases[k], answer, gap);
            answers[answer]++;
        }
    CHECK(answers[RK_ANSWER_YES] > 0 && answers[RK_ANSWER_NO] > 0, "only one answer was tried");
}

/* The enclosures overlap, so only exact arithmetic tells these apart. */
static void close_schemes_are_two(void)
{
    wish w;
    wish_init(&w, "--stages 2 --order 2 --explicit");
    rk_model *model = &w.formulation.model;
    rk_tableau *near = tableau_from_text("0 |\n1/2 | 1/2\n--\n | 0 1\n");
    double *start = start_from_tableau(model, near);
    rk_proof proofs[2];
    for (int k = 0; k < 2; k++) {
        rk_model moved;
        rk_model_init_copy(&moved, model);
        const rk_node gap = minus_fraction(&moved, moved.c[1], 1, 2);
        rk_system_require(&moved.system,
                          rk_system_sub(&moved.system, gap, power_of_ten(&moved, k + 1, -100)),
                          RK_IS_ZERO);
        CHECK(prove_at(&proofs[k], &moved, start, 0), "not proved");
        rk_model_clear(&moved);
    }
    CHECK(rk_proof_same_scheme(&proofs[0], &proofs[1], model) == RK_ANSWER_NO, "called the same");
    rk_proof_clear(&proofs[0]);
    rk_proof_clear(&proofs[1]);
    free(start);
    rk_tableau_free(near);
    wish_clear(&w);
}

static void too_high_an_order_is_refused(void)
{
    static const char *const cases[][2] = {{"--stages 2 --order 5", "gauss-2"},
                                           {"--stages 4 --order 5 --explicit", "rk4"},
                                           {"--stages 4 --order 9", "gauss-4"}};
    for (int k = 0; k < RK_COUNT(cases); k++) {
        wish w;
        wish_init(&w, cases[k][0]);
        double *start = start_from_catalogue(&w.formulation.model, cases[k][1]);
        rk_proof proof;
        CHECK(!prove_at(&proof, &w.formulation.model, start, 0.01), "%s", cases[k][0]);
        CHECK(proof.residual > 1e-7 && !proof.polished && proof.fit == RK_FIT_UNKNOWN &&
                  proof.tableau->order == 0,
              "%s: residual %g", cases[k][0], proof.residual);
        rk_proof_clear(&proof);
        free(start);
        wish_clear(&w);
    }
}

TEST_MAIN(TEST(isolated_schemes_have_their_fields), TEST(collocation_schemes_come_by_their_nodes),
          TEST(collocation_checks_the_other_equations), TEST(members_of_families_are_proved),
          TEST(a_classic_start_keeps_its_structure), TEST(pins_respect_the_inequalities),
          TEST(the_fit_is_exact), TEST(signs_at_a_collocation_scheme_are_exact),
          TEST(a_large_field_falls_back_on_krawczyk), TEST(renumbered_schemes_are_one),
          TEST(close_schemes_are_two), TEST(too_high_an_order_is_refused))
