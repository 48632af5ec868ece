/* Problems on which one hypothesis or one term of Chaplygin's method, or of a Hermite filter,
 * decides whether the enclosure holds. On most problems the slack of the others covers for it. */
#include "ode/chaplygin/envelope.h"
#include "ode/closed_forms.h"
#include "support/harness.h"
#include "support/memory.h"

#include <mpfr.h>
#include <stdio.h>

/* Fixed steps of one piece: with the filter, or else by Chaplygin's method. */
typedef struct {
    const char *scheme, *filter;
    double step;
} setting;

/* Sets the last box of x, and returns whether that is at the end of the span. */
static bool integrate(rk_range *x, const char *text, setting how)
{
    rk_ivp *problem = ivp_from_text(text);
    rk_tableau *scheme = scheme_from_text(how.scheme);
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_method(options, how.filter ? "rk" : "chaplygin", NULL);
    rk_integrate_options_set_filter(options, how.filter, NULL);
    rk_integrate_options_set_scheme(options, scheme);
    rk_integrate_options_set_step(options, how.step, NULL);
    rk_integrate_options_set_pieces(options, 1, NULL);
    rk_solution *solution;
    const rk_status status = rk_integrate(&solution, problem, options, NULL, NULL);
    if (!CHECK(solution, "refused:\n%s", text))
        abort();
    *x = rk_solution_state(solution, 0);
    rk_solution_free(solution);
    rk_integrate_options_free(options);
    rk_tableau_free(scheme);
    rk_ivp_free(problem);
    return status == RK_OK;
}

static void check_end(const char *text, setting how, long double exact)
{
    rk_range x;
    const bool complete = integrate(&x, text, how);
    CHECK(complete && x.lo <= exact && exact <= x.hi,
          "%s: complete %d, %.17Lg in [%.17g, %.17g] for\n%s", how.scheme, complete, exact, x.lo,
          x.hi, text);
}

/* The path exists where a solution does not, and only the tube's closure tells them apart. */
static void no_step_passes_a_blow_up(void)
{
    static const char *const problems[] = {"x' = x^2\nx(0) = 1\nt in [0, 1.01]",
                                           "x' = x^2\nx(0) = [-1, 1]\nt in [0, 1.01]",
                                           "x' = x^3\nx(0) = [-1, 1]\nt in [0, 0.51]"};
    for (int i = 0; i < 2 * RK_COUNT(problems); i++) {
        const setting how = {i % 2 ? "backward-euler" : "radau-iia-5", NULL, 2};
        rk_range x;
        CHECK(!integrate(&x, problems[i / 2], how), "%s passed\n%s", how.scheme, problems[i / 2]);
    }
}

/* The middle of the step is no double. Any path is sound, and this one would have no defect if the
 * middle were where it is rounded to. */
static void the_middle_of_a_step_is_rounded(void)
{
    const double length = 1 + 0x1p-32, first = length / 4, second = first * first;
    rk_program tape = {0};
    const int time = rk_program_time(&tape), start = rk_program_number(&tape, 0x1p20);
    const int elapsed = rk_program_binary(&tape, RK_CODE_SUB, time, start);
    rk_dynamics field;
    rk_dynamics_init(&field, &tape, &elapsed, 1, 1);
    const rk_interval zero = {0, 0};
    rk_set set;
    rk_arena arena = {0};
    rk_set_init(&set, 1, 1, &arena);
    rk_set_from_box(&set, &zero);
    rk_modes modes;
    rk_modes_init(&modes, 1, &arena);
    rk_modes_separate(&modes, length);
    rk_cheb path = {.degree = 2, .terms = {first - second, first, second}}, sensitivity = {0};
    rk_path approximation = {.field = &field, .degree = 2, .path = &path};
    rk_envelope envelope;
    rk_envelope_init(&envelope, &field, &approximation, &modes, &arena);
    rk_fault fault;
    double error = 0;
    if (rk_envelope_prove(&envelope, &fault, &sensitivity, &set, rk_interval_point(0x1p20), length))
        rk_envelope_error(&error, &envelope, RK_SOURCE_ALL, rk_interval_point(1));
    const long double miss = (long double)length * length / 2 - 2 * first;
    CHECK(miss <= error && error < 2 * miss, "%Lg is bounded by %g", miss, error);
    approximation.degree = 1;
    CHECK(!rk_envelope_prove(&envelope, &fault, &sensitivity, &set, rk_interval_point(0x1p20),
                             length),
          "a path above its stated degree was taken");
    rk_arena_clear(&arena);
    rk_dynamics_clear(&field);
    rk_program_clear(&tape);
}

static void a_node_is_at_a_time_that_is_no_double(void)
{
    for (int tenths = 1; tenths <= 9; tenths++) {
        char text[200];
        snprintf(text, sizeof text,
                 "x' = y\ny' = 1\nx(1000000) = 0\ny(1000000) = 0\nt in [1000000, 1000001.%d]",
                 tenths);
        const long double length = 1 + tenths / 10.0L;
        check_end(text, (setting){"euler", "hermite:2,2", 2}, length * length / 2);
        check_end(text, (setting){"radau-iia-3", NULL, 2}, length * length / 2);
    }
}

/* The invariant moves the centre of the set away from the one that the filter remembers. */
static void a_contractor_moves_the_centre(void)
{
    static const char *const schemes[] = {"heun", "rk4", "gauss-2", "radau-iia-3"};
    static const char circle[] =
        "x' = -y\ny' = x\nx(0) = 1\ny(0) = 0\ninvariant x^2 + y^2 = 1\nt in [0, 1]";
    static const char ray[] =
        "x' = x\ny' = y\nx(0) = [0, 4]\ny(0) = 1\ninvariant x = y\nt in [0, 1]";
    static const char late[] = "x' = 1\ny' = 0\nx(0) = [-3, 1]\ny(0) = [0, 8]\n"
                               "invariant x = t + y*t\nt in [0, 1]";
    for (int i = 0; i < 2 * RK_COUNT(schemes); i++) {
        const setting how = {schemes[i / 2], i % 2 ? "hermite:1,1" : "hermite:1,1,1", 0.125};
        check_end(circle, how, cosl(1));
        check_end(ray, how, expl(1));
        check_end(late, how, 1);
    }
}

/* The Jacobian starts as a rotation, and ends as a saddle: x = exp(t^3/3 - t^2/2). */
static void a_pair_stops_being_a_rotation(void)
{
    check_end("x' = y\ny' = (2*t - 1 + (t^2 - t)^2)*x\nx(0) = 1\ny(0) = 0\nt in [0, 3]",
              (setting){"backward-euler", NULL, 3}, expl(4.5L));
}

/* A face of x moves with every y in the tube, and not only with the y on the path. */
static void a_face_depends_on_the_other_states(void)
{
    check_end("x' = abs(y)\ny' = 0\nx(0) = 0\ny(0) = [-1, 1]\nt in [0, 1]",
              (setting){"radau-iia-3", NULL, 1}, 1);
}

/* At s = 1, T_k' is k^2. */
static void the_velocity_of_a_model_is_rounded(void)
{
    rk_random random = {1};
    MPFR_DECL_INIT(gap, 300);
    MPFR_DECL_INIT(term, 300);
    for (int trial = 0; trial < 4000; trial++) {
        rk_cheb a = {.degree = 1 + rk_random_below(&random, RK_CHEB_MAX_DEGREE)}, velocity;
        for (int k = a.degree; k >= 0; k--) /* the terms of one parity cancel */
            a.terms[k] = k + 2 <= a.degree && trial % 2 && (a.degree - k) / 2 % 2
                             ? -a.terms[k + 2] * (k + 2) / (k + !k)
                             : rk_random_between(&random, 0, 1);
        const double length = rk_random_between(&random, 0.1, 3);
        rk_cheb_velocity(&velocity, &a, length);
        mpfr_set_zero(gap, 1);
        for (int k = 1; k <= a.degree; k++) {
            mpfr_set_d(term, a.terms[k], MPFR_RNDN);
            mpfr_mul_si(term, term, 2L * k * k, MPFR_RNDN);
            mpfr_add(gap, gap, term, MPFR_RNDN);
        }
        mpfr_div_d(gap, gap, length, MPFR_RNDN);
        for (int k = 0; k <= velocity.degree; k++)
            mpfr_sub_d(gap, gap, velocity.terms[k], MPFR_RNDN);
        CHECK(fabs(mpfr_get_d(gap, MPFR_RNDZ)) <= velocity.rad && velocity.rad < 1e-9,
              "degree %d, length %a", a.degree, length);
    }
}

TEST_MAIN(TEST(no_step_passes_a_blow_up), TEST(the_middle_of_a_step_is_rounded),
          TEST(a_node_is_at_a_time_that_is_no_double), TEST(a_contractor_moves_the_centre),
          TEST(a_pair_stops_being_a_rotation), TEST(a_face_depends_on_the_other_states),
          TEST(the_velocity_of_a_model_is_rounded))
