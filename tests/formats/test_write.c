#include "interval/decimal.h"
#include "support/harness.h"
#include "support/memory.h"
#include "support/random.h"
#include "tableau/schemes.h"

static void every_bundled_scheme_survives_every_format(void)
{
    for (int i = 0; rk_catalogue_name(i); i++) {
        rk_tableau *tableau = scheme_from_catalogue(rk_catalogue_name(i));
        check_round_trips(tableau);
        rk_tableau_free(tableau);
    }
}

static void set_at_random(rk_tableau *tableau, int index, rk_random *random)
{
    fmpq *ends = _fmpq_vec_init(2);
    fmpq_poly_t element;
    fmpq_poly_init(element);
    const int place = rk_random_below(random, 30) - 27, kind = rk_random_below(random, 6);
    const long whole = rk_random_below(random, 2000001) - 1000000;
    rk_fmpq_set_power_of_ten(ends + 1, place);
    fmpq_mul_si(ends, ends + 1, whole);
    if (kind % 2)
        fmpq_set_si(ends, whole, 1 + (ulong)rk_random_below(random, 50));
    fmpq_add(ends + 1, ends + 1, ends);
    for (int k = 0; k < rk_field_degree(&tableau->field); k++)
        fmpq_poly_set_coeff_si(element, k, rk_random_below(random, 5) - 2);
    fmpq_poly_scalar_mul_fmpq(element, element, ends);
    if (kind == 0)
        rk_tableau_set_decimal(tableau, index, ends, place);
    else if (kind == 2 || kind == 3)
        rk_tableau_set_interval(tableau, index, ends, ends + 1);
    else if (kind == 5)
        rk_tableau_set_exact(tableau, index, element);
    fmpq_poly_clear(element);
    _fmpq_vec_clear(ends, 2);
}

static void random_tableaux_survive_every_format(void)
{
    static const char *const HOSTS[] = {"rk4", "gauss-3", "sdirk-3-3", "s3o4"};
    static const char *const NAMES[] = {"",
                                        "=1+1; \"a\", b",
                                        "50% & \\end{array} \\\\ $x$ #1 | 2",
                                        "Nørsett\n*/ ?\?/ 'x'",
                                        "\"quoted\"",
                                        "{\\begin{array}",
                                        "a,\"b\"",
                                        "b;"};
    rk_random random = {11};
    for (int trial = 0; trial < 96; trial++) {
        rk_tableau *host = scheme_from_catalogue(HOSTS[trial % 4]);
        const int stages = 1 + rk_random_below(&random, 4);
        rk_tableau *tableau = rk_tableau_new(stages);
        rk_tableau_set_field(tableau, &host->field);
        rk_tableau_set_name(tableau, NAMES[trial / 4 % RK_COUNT(NAMES)]);
        for (int k = 0; k < stages * (stages + 2 + trial % 3 / 2); k++)
            set_at_random(tableau, k, &random);
        if (trial % 5 == 0)
            rk_tableau_sum_rows(tableau);
        check_round_trips(tableau);
        rk_tableau_free(tableau);
        rk_tableau_free(host);
    }
}

static void expect_export(const char *name, const char *target, int digits, const char *part)
{
    rk_tableau *tableau = scheme_from_catalogue(name);
    char *text = NULL;
    CU_ASSERT_FATAL(rk_tableau_export(&text, tableau, target, digits, NULL) == RK_OK);
    CHECK(strstr(text, part) != NULL, "no %s in:\n%s", part, text);
    rk_free(text);
    rk_tableau_free(tableau);
}

static void values_are_written_short_or_rounded_right(void)
{
    expect_export("radau-iia-3", "rk", 0, "| (16-sqrt(6))/36 ");
    expect_export("sdirk-3-3", "rk", 0, "let t = root(6*x^3 - 18*x^2 + 9*x - 1, [0.43, 0.44])\n");
    expect_export("gauss-4", "rk", 0, "# 0.06943184420297371238[8,9] |");
    expect_export("gauss-5", "csv", 19, "0.04691007703066800360,");
    expect_export("gauss-7", "json", 3,
                  "\"c\": [0.0254, 0.129, 0.297, 0.500, 0.703, 0.871, 0.975]");
    expect_export("kutta", "json", 4, "[-1, 2, 0]\n  ],\n  \"b\": [0.1667, 0.6667, 0.1667]");
    expect_export("gauss-2", "latex", 0, "\\frac{3-2\\sqrt{3}}{12} \\\\\n");
    expect_export("kutta", "julia", 0, "b_exact = Rational{BigInt}[1//6, 2//3, 1//6],");
    expect_export("kutta", "matlab", 0, "-1.0, 2.0, 0.0;\n];");
}

static void json_intervals_hold_the_entries(void)
{
    rk_tableau *tableau = scheme_from_catalogue("radau-iia-2");
    json_t *object = json_object();
    rk_tableau_add_json(object, tableau, 3);
    char *text = json_dumps(object, JSON_COMPACT);
    CU_ASSERT_STRING_EQUAL(text, "{\"A\":[[[\"0.416\",\"0.417\"],[\"-0.0834\",\"-0.0833\"]],"
                                 "[[\"0.75\",\"0.75\"],[\"0.25\",\"0.25\"]]],"
                                 "\"b\":[[\"0.75\",\"0.75\"],[\"0.25\",\"0.25\"]],"
                                 "\"c\":[[\"0.333\",\"0.334\"],[\"1\",\"1\"]],\"b_embedded\":[]}");
    rk_tableau *back = first_scheme_in(text);
    CU_ASSERT(back && fmpq_equal(back->entries[0].hi, &(fmpq){417, 1000}) && !back->has_embedded);
    rk_tableau_free(back);
    free(text);
    json_decref(object);
    rk_tableau_free(tableau);
}

static void unknown_names_get_a_suggestion(void)
{
    rk_tableau *tableau = NULL;
    rk_error error = {0};
    CU_ASSERT(rk_catalogue_load(&tableau, "guass-3", &error) == RK_BAD_INPUT && !tableau);
    CU_ASSERT(strstr(error.message, "did you mean gauss-3?") != NULL);
    CU_ASSERT_STRING_EQUAL(rk_catalogue_nearest("dormand"), "dormand-prince");
    CU_ASSERT(rk_catalogue_nearest("table.rk") == NULL && rk_catalogue_name(-1) == NULL);
}

TEST_MAIN(TEST(every_bundled_scheme_survives_every_format),
          TEST(random_tableaux_survive_every_format),
          TEST(values_are_written_short_or_rounded_right), TEST(json_intervals_hold_the_entries),
          TEST(unknown_names_get_a_suggestion))
