#include "local/local.h"
#include "spec/wishes.h"
#include "support/harness.h"
#include "support/memory.h"
#include "verify/more_queries.h"

#include <math.h>

static double *evaluate(const rk_system *system, const double *point)
{
    double *values = RK_NEW(double, system->term_count);
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term t = system->terms[n];
        values[n] = t.kind == RK_TERM_CONSTANT   ? fmpq_get_d(&system->constants[t.left])
                    : t.kind == RK_TERM_VARIABLE ? point[t.left]
                    : t.kind == RK_TERM_ADD      ? values[t.left] + values[t.right]
                    : t.kind == RK_TERM_SUB      ? values[t.left] - values[t.right]
                                                 : values[t.left] * values[t.right];
    }
    return values;
}

static void place(double *point, const rk_model *model, rk_node entry, double value)
{
    const int v = rk_system_variable_index(&model->system, entry);
    if (v >= 0)
        point[v] = value;
}

/* Whether a table, given as A by rows and then b, meets every constraint to rounding. */
static bool admits(int s, const char *flags, const double *table)
{
    char all[200];
    snprintf(all, sizeof all, "--stages %d %s", s, flags);
    wish w;
    wish_init(&w, all);
    const rk_model *model = &w.formulation.model;
    double *point = RK_NEW(double, model->system.variable_count);
    for (int i = 0; i < s; i++) {
        double sum = 0;
        for (int j = 0; j < s; j++) {
            place(point, model, model->a[i * s + j], table[i * s + j]);
            sum += table[i * s + j];
        }
        place(point, model, model->c[i], sum);
        place(point, model, model->b[i], table[s * s + i]);
    }
    double *values = evaluate(&model->system, point);
    bool holds = true;
    for (int k = 0; k < model->system.constraint_count; k++) {
        const double value = values[model->system.constraints[k].node];
        holds &= rk_requirement_allows(model->system.constraints[k].requirement,
                                       (value > 1e-11) - (value < -1e-11));
    }
    free(values);
    free(point);
    wish_clear(&w);
    return holds;
}

/* The trapezoidal rule is a limit of L-stable schemes, so no closed condition excludes it. */
static void classical_schemes_have_their_properties_and_no_others(void)
{
    const double r = sqrt(3) / 6;
    const double gauss[] = {0.25, 0.25 - r, 0.25 + r, 0.25, 0.5, 0.5};
    const double radau[] = {5.0 / 12, -1.0 / 12, 0.75, 0.25, 0.75, 0.25};
    const double trapezoid[] = {0, 0, 0.5, 0.5, 0.5, 0.5};
    const double lobatto_c[] = {0.5, -0.5, 0.5, 0.5, 0.5, 0.5};
    const double crouzeix[] = {0.5 + r, 0, -2 * r, 0.5 + r, 0.5, 0.5};
    const double conjugate[] = {0.5 - r, 0, 2 * r, 0.5 - r, 0.5, 0.5};
    const double *tables[] = {gauss, radau, trapezoid, lobatto_c, crouzeix, conjugate};
    static const char *const rows[][2] = {
        {"--a-stable", "yyyyyn"},   {"--l-stable", "nyyynn"},  {"--algebraically-stable", "yynyyn"},
        {"--symplectic", "ynnnnn"}, {"--symmetric", "ynynnn"}, {"--stage-order 2", "yyynnn"}};
    for (int k = 0; k < RK_COUNT(rows); k++)
        for (int t = 0; t < RK_COUNT(tables); t++)
            for (int order = 1; order <= 2; order++) {
                char flags[100];
                snprintf(flags, sizeof flags, "--order %d %s", order, rows[k][0]);
                CHECK(admits(2, flags, tables[t]) == (rows[k][1][t] == 'y'), "%s, table %d", flags,
                      t);
            }
}

/* Radau IIA with a dead third stage, whose pole is on the left or at infinity. */
static void a_cancelled_pole_loses_no_scheme(void)
{
    for (int k = 0; k < 4; k++) {
        const double a = -0.7 * k;
        const double full[] = {5.0 / 12, -1.0 / 12, 0, 0.75, 0.25, 0, 1, 2, a, 0.75, 0.25, 0};
        CU_ASSERT(admits(3, "--order 3 --l-stable", full));
        CU_ASSERT(admits(3, "--order 2 --a-stable --algebraically-stable", full));
        CU_ASSERT(admits(2, "--order 1 --dirk --l-stable", (double[]){1, 0, 1, a, 1, 0}));
        CU_ASSERT(admits(2, "--order 2 --dirk --a-stable", (double[]){0.5, 0, 1, a, 1, 0}));
    }
}

/* Steps of the theta method with theta >= 1/2, one after another, make an A-stable scheme. */
static void compositions_of_stable_steps_are_admitted(void)
{
    rk_random random = {7};
    for (int trial = 0; trial < 60; trial++) {
        const int s = 1 + trial % 6;
        double table[42] = {0}, *b = table + s * s, left = 1;
        for (int i = 0; i < s; i++) {
            left -= b[i] = i == s - 1 ? left : left * rk_random_between(&random, 0.1, 0.6);
            memcpy(&table[i * s], b, (size_t)i * sizeof *b);
            table[i * s + i] = b[i] * rk_random_between(&random, 0.5, 2);
        }
        for (int dirk = 0; dirk < 2; dirk++) {
            char flags[100];
            snprintf(flags, sizeof flags, "--order 1 --a-stable --algebraically-stable%s",
                     dirk ? " --dirk" : "");
            CHECK(admits(s, flags, table), "%s, trial %d", flags, trial);
        }
    }
}

/* Entries in quarters, many of them 0, so that singular and reducible tables are common. */
static rk_tableau *draw_table(double *table, rk_random *random, int s, int shape)
{
    rk_tableau *tableau = rk_tableau_new(s);
    fmpq_t value;
    fmpq_init(value);
    for (int k = 0, left = 4; k < s * s + s; k++) {
        const int i = k / s, j = k % s;
        int quarters = rk_random_below(random, 3) ? rk_random_below(random, 6) - 1 : 0;
        if (i == s)
            left -= quarters = j == s - 1 ? left : quarters;
        else if ((shape & 1 && j > i) || (shape & 2 && i == 0))
            quarters = 0;
        table[k] = quarters / 4.0;
        fmpq_set_si(value, quarters, 4);
        rk_tableau_set_rational(tableau, k, value);
    }
    fmpq_clear(value);
    rk_tableau_sum_rows(tableau);
    return tableau;
}

/* Stability may be admitted too freely, but the other properties are imposed exactly. */
static void the_model_agrees_with_the_exact_verdicts(void)
{
    static const char *const names[] = {"a-stable", "l-stable", "algebraically-stable",
                                        "symplectic"};
    int stable = 0, unstable = 0, excluded = 0;
    rk_random random = {11};
    for (int trial = 0; trial < 4000; trial++) {
        const int s = 2 + trial % 3, shape = rk_random_below(&random, 4),
                  k = rk_random_below(&random, RK_COUNT(names));
        double table[20] = {0};
        rk_tableau *tableau = draw_table(table, &random, s, shape);
        char flags[160];
        snprintf(flags, sizeof flags, "--order %d --%s%s%s",
                 rk_exact_order(tableau, RK_ROW_B, 4, NULL), names[k], shape & 1 ? " --dirk" : "",
                 shape & 2 ? " --explicit-first-line" : "");
        const bool holds =
            rk_property_decide(tableau, (rk_property)k, NULL).answer == RK_ANSWER_YES;
        const bool admitted = admits(s, flags, table);
        /* The verdict merges identical stages first, and a search asks that M itself be 0. */
        const bool merged =
            k == RK_PROPERTY_SYMPLECTIC && rk_structure_of(tableau, NULL).identical_stages[0] >= 0;
        CHECK(admitted == holds || (admitted ? k <= RK_PROPERTY_L_STABLE : merged), "%s, trial %d",
              flags, trial);
        stable += holds;
        unstable += k == RK_PROPERTY_A_STABLE && !holds;
        excluded += k == RK_PROPERTY_A_STABLE && !admitted;
        rk_tableau_free(tableau);
    }
    CHECK(stable > 150 && excluded > unstable * 0.95, "%d hold; %d of %d excluded", stable,
          excluded, unstable);
}

/* Two midpoint steps, one of them backward: |R| = 1 on the imaginary axis all the same. */
static void a_pole_on_the_left_is_excluded(void)
{
    const double table[] = {0.6, 0, 1.2, -0.1, 1.2, -0.2};
    CU_ASSERT(admits(2, "--order 2 --symplectic", table));
    CU_ASSERT_FALSE(admits(2, "--order 2 --a-stable", table));
    CU_ASSERT_FALSE(admits(2, "--order 2 --a-stable --dirk", table));
    CU_ASSERT_FALSE(admits(1, "--order 1 --explicit --a-stable", (double[]){0, 1}));
}

/* The node c[2] of the 2-stage explicit scheme of order 2 that a condition singles out. */
static void check_solution(const char *condition, double expected)
{
    char flags[200];
    snprintf(flags, sizeof flags, "--stages 2 --order 2 --explicit --require %s", condition);
    wish w;
    wish_init(&w, flags);
    rk_local_problem *problem =
        rk_local_problem_new(&(rk_local_goal){.system = &w.formulation.model.system});
    rk_local *local = rk_local_new(problem);
    int reached = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        double point[16];
        rk_local_draw(point, local, &(rk_random){seed}, 1);
        if (rk_local_project(local, point, 12)) {
            reached++;
            CHECK(fabs(point[0] - expected) < 1e-11, "%s gives %.15g", condition, point[0]);
        }
    }
    CHECK((reached > 0) == !isnan(expected), "%s: %d starts arrived", condition, reached);
    rk_local_free(local);
    rk_local_problem_free(problem);
    wish_clear(&w);
}

static void expressions_mean_what_they_say(void)
{
    check_solution("c[2] = 2/3", 2.0 / 3);
    check_solution("C[2] == 0.3 + A[1,2]", 0.3);
    check_solution("b[1] / b[2] = 1/2", 0.75);
    check_solution("b[2]^-2 = 2", sqrt(0.5));
    check_solution("sqrt(c[2]) = 0.9", 0.81);
    check_solution("c[2]^(3/2) = 1/8", 0.25);
    check_solution("c[2] = 1 - sqrt(2)/2", 1 - sqrt(0.5));
    check_solution("c[2] = 2^(1/3)/2", cbrt(2) / 2);
    check_solution("abs(b[1]) = 1", 0.25);
    check_solution("max(b[1], b[2]) = 2", 0.25);
    check_solution("min(b[1], b[2]) = 1/4", 2.0 / 3);
    check_solution("(c[2] - 0.3)*(c[2] - 0.8) = 0 and 0 < b[1] <= 1", 0.8);
    check_solution("(c[2] - 0.3)*(c[2] - 0.8) = 0 and c[2] != 0.8", 0.3);
    check_solution("(c[2] - 0.3)*(c[2] - 0.8) = 0 and not (b[1] > 0 or b[2] < 1)", 0.3);
    check_solution("c[2] in [0.4, 0.4]", 0.4);
    check_solution("sqrt(b[1]) = -1/2", NAN);
    check_solution("a[1][2] = 1", NAN);
}

static void check_refusal(bool is_cost, const char *text, int column, const char *cause)
{
    rk_spec *spec = wish_spec("--stages 2 --order 2 --explicit --fix b[1] = 0 --minimize error");
    rk_spec_text *source = is_cost ? &spec->cost : spec->constraints;
    free(source->text);
    *source = (rk_spec_text){rk_clone_string(text), 7, 11};
    rk_formulation formulation;
    rk_error error = {0};
    CHECK(rk_formulation_init(&formulation, spec, &error) == RK_BAD_INPUT, "%s is accepted", text);
    CHECK(error.line == 7 && error.column == 10 + column && strstr(error.message, cause),
          "%s: %d:%d: %s", text, error.line, error.column, error.message);
    rk_spec_free(spec);
}

static void bad_expressions_are_placed_and_explained(void)
{
    check_refusal(false, "b[1] + c[3] = 1", 8, "from 1 to 2");
    check_refusal(false, "a[0][1] = 1", 1, "out of range");
    check_refusal(false, "a[2] = 1", 1, "two indices");
    check_refusal(false, "1 = c2", 5, "unknown name 'c2'");
    check_refusal(false, "b_embedded[1] = 0", 1, "--embedded-order");
    check_refusal(false, "c[2]", 1, "needs a comparison");
    check_refusal(false, "b[1] = 0 or b[2] = 0", 10, "choice");
    check_refusal(false, "sin(c[2]) = 0", 1, "sqrt, abs, min and max");
    check_refusal(false, "c[2] = pi", 8, "algebraic");
    check_refusal(false, "c[2] = [0, 1]", 8, "c[2] in [");
    check_refusal(false, "c[2]^b[1] = 1", 5, "exponent");
    check_refusal(false, "(c[2]^99)^99 = 1", 10, "degree");
    check_refusal(false, "b[1] / c[1] = 1", 6, "division by zero");
    check_refusal(false, "c[2] = 1e200", 8, "too large");
    check_refusal(false, "c[2] = )", 8, "expected");
    check_refusal(true, "eror", 1, "residual, error");
    check_refusal(true, "b[1] > 0", 6, "--require");
}

static void a_false_constant_is_noticed(void)
{
    static const char *const flags[] = {"--stages 9 --order 4 --explicit --a-stable",
                                        "--stages 9 --order 4 --symmetric --l-stable",
                                        "--stages 9 --order 4 --dirk --fix a[1][2] = 1",
                                        "--stages 9 --order 4 --dirk --fix a[1][2] = 0"};
    for (int k = 0; k < RK_COUNT(flags); k++) {
        wish w;
        wish_init(&w, flags[k]);
        CHECK(w.formulation.impossible == (k < 3), "%s", flags[k]);
        wish_clear(&w);
    }
}

static void check_free_stages(const char *flags, int first, int last)
{
    wish w;
    wish_init(&w, flags);
    CHECK(w.formulation.first_free == first && w.formulation.last_free == last, "%s", flags);
    wish_clear(&w);
}

static void only_interchangeable_stages_are_free(void)
{
    check_free_stages("--stages 4 --order 2 --a-stable --minimize error", 0, 3);
    check_free_stages("--stages 4 --order 2 --fsal --singly-diagonal", 1, 2);
    check_free_stages("--stages 4 --order 2 --dirk", 0, 0);
    check_free_stages("--stages 4 --order 2 --symmetric", 0, 0);
    check_free_stages("--stages 4 --order 2 --fix c[1] = 1", 0, 0);
    check_free_stages("--stages 4 --order 2 --minimize b[1]", 0, 0);
}

TEST_MAIN(TEST(classical_schemes_have_their_properties_and_no_others),
          TEST(a_cancelled_pole_loses_no_scheme), TEST(compositions_of_stable_steps_are_admitted),
          TEST(the_model_agrees_with_the_exact_verdicts), TEST(a_pole_on_the_left_is_excluded),
          TEST(expressions_mean_what_they_say), TEST(bad_expressions_are_placed_and_explained),
          TEST(a_false_constant_is_noticed), TEST(only_interchangeable_stages_are_free))
