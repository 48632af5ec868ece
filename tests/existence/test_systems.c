/* Proofs and refusals on small systems whose solutions are known. */
#include "existence/check/exclude.h"
#include "existence/check/routes.h"
#include "existence/guess/precise.h"
#include "existence/guess/recognise.h"
#include "existence/starts.h"
#include "support/harness.h"
#include "support/memory.h"

#define ADD(x, y) rk_system_add(&model.system, x, y)
#define SUB(x, y) rk_system_sub(&model.system, x, y)
#define MUL(x, y) rk_system_mul(&model.system, x, y)
#define POW(x, k) rk_system_pow(&model.system, x, k)
#define MINUS(x, p, q) minus_fraction(&model, x, p, q)
#define ZERO(x) rk_system_require(&model.system, x, RK_IS_ZERO)

static void check_root(const rk_model *model, const double *root, double noise, const char *what)
{
    rk_random random = {3};
    for (int trial = 0; trial < 4; trial++) {
        double *start = RK_CLONE(double, root, model->system.variable_count);
        add_noise(start, model, noise, &random);
        rk_proof proof;
        CHECK(prove_at(&proof, model, start, 1e-3), "%s: not proved from %g away", what, noise);
        CHECK(proof.pinned == 0 && distance_to_start(&proof, root) < 1e-15,
              "%s: %d pins, off by %g", what, proof.pinned, distance_to_start(&proof, root));
        rk_proof_clear(&proof);
        free(start);
    }
}

/* (x^2 - 2)^k = 0 on the curve y = x^3 + x. */
static void multiple_roots_are_proved(void)
{
    for (int multiplicity = 2; multiplicity <= 5; multiplicity++) {
        rk_model model;
        rk_node x[2];
        bare_model_init(&model, x, 2);
        const rk_node curve = SUB(ADD(POW(x[0], 3), x[0]), x[1]);
        ZERO(ADD(POW(MINUS(POW(x[0], 2), 2, 1), multiplicity), curve));
        ZERO(MUL(curve, x[1]));
        const double root[] = {sqrt(2), sqrt(18)};
        char what[40];
        snprintf(what, sizeof what, "multiplicity %d", multiplicity);
        check_root(&model, root, 3e-3, what); /* from here, the way down leads uphill */
        check_root(&model, root, 1e-4, what);
        check_root(&model, root, 1e-8, what);
        rk_model_clear(&model);
    }
}

/* With u = x^3 - 2 and v = y^2 - 3, the whole Jacobian vanishes at the root. */
static void roots_of_corank_two_are_proved(void)
{
    for (int kind = 0; kind < 3; kind++) {
        rk_model model;
        rk_node x[2];
        bare_model_init(&model, x, 2);
        const rk_node u = MINUS(POW(x[0], 3), 2, 1), v = MINUS(POW(x[1], 2), 3, 1);
        ZERO(kind == 0 ? ADD(POW(u, 2), POW(v, 2)) : SUB(POW(u, 2), POW(v, kind + 1)));
        if (kind > 0)
            ZERO(MUL(u, v));
        check_root(&model, (const double[]){cbrt(2), sqrt(3)}, 1e-5, "corank 2");
        rk_model_clear(&model);
    }
}

/* Newton's method diverges from this root, after Griewank and Osborne. */
static void an_irregular_root_is_proved(void)
{
    rk_model model;
    rk_node x[2];
    bare_model_init(&model, x, 2);
    const rk_node u = MINUS(POW(x[0], 2), 2, 1), v = MINUS(x[1], 1, 3);
    const rk_node share = rk_system_fraction(&model.system, 29, 16);
    ZERO(SUB(MUL(share, POW(u, 3)), MUL(ADD(u, u), v)));
    ZERO(SUB(v, POW(u, 2)));
    check_root(&model, (const double[]){sqrt(2), 1.0 / 3}, 1e-5, "Griewank-Osborne");
    rk_model_clear(&model);
}

/* A doubled circle, and the crossing of a circle with a line. */
static void singular_points_of_families_are_proved(void)
{
    for (int crossing = 0; crossing < 2; crossing++) {
        rk_model model;
        rk_node x[2];
        bare_model_init(&model, x, 2);
        const rk_node circle = MINUS(ADD(POW(x[0], 2), POW(x[1], 2)), 1, 1);
        ZERO(MUL(circle, crossing ? SUB(ADD(x[0], x[0]), x[1]) : circle));
        ZERO(MUL(POW(circle, 2), crossing ? SUB(ADD(x[0], x[0]), x[1]) : x[0]));
        const double start[] = {sqrt(0.2), sqrt(0.8)};
        rk_proof proof;
        CHECK(prove_at(&proof, &model, start, 1e-3), "crossing %d: not proved", crossing);
        CHECK(distance_to_start(&proof, start) < 2e-3, "crossing %d", crossing);
        CHECK(crossing || (proof.pinned == 1 && proof.singular), "%d pins", proof.pinned);
        rk_proof_clear(&proof);
        rk_model_clear(&model);
    }
}

static void of_close_roots_the_nearer_is_proved(void)
{
    for (int side = -1; side <= 1; side += 2) {
        rk_model model;
        rk_node x;
        bare_model_init(&model, &x, 1);
        ZERO(MUL(MINUS(x, 1, 2), SUB(MINUS(x, 1, 2), power_of_ten(&model, side, -7))));
        check_root(&model, (const double[]){0.5 + side * 1e-7}, 1e-8, "the long root");
        check_root(&model, (const double[]){0.5}, 1e-8, "the short root");
        rk_model_clear(&model);
    }
}

/* Each system misses a solution by 10^-k, at every precision that the proof works in. */
static void near_misses_are_refused(void)
{
    static const int exponents[] = {8, 20, 28, 40, 70, 150, 400, 1000, 5000};
    for (int k = 0; k < 3 * RK_COUNT(exponents); k++) {
        rk_model model;
        rk_node x[2];
        bare_model_init(&model, x, 2);
        const rk_node miss = power_of_ten(&model, 1, -exponents[k / 3]);
        /* In the last kind, the field is too large for any route but Krawczyk's. */
        const int degree = k % 3 == 2 ? 29 : 2;
        const rk_node root = MINUS(POW(x[0], degree), 2, 1), line = SUB(x[1], ADD(x[0], x[0]));
        ZERO(line);
        if (k % 3 == 0) {
            ZERO(ADD(POW(root, 2), miss));
        } else {
            ZERO(root);
            ZERO(ADD(ADD(root, line), miss));
        }
        const double start[] = {pow(2, 1.0 / degree), 2 * pow(2, 1.0 / degree)};
        rk_proof proof;
        const rk_proof_options options = {.digits = 20, .effort = RK_EFFORT_QUICK};
        CHECK(!rk_prove(&proof, &model, start, &options), "kind %d, 1e-%d: route %d", k % 3,
              exponents[k / 3], proof.route);
        CHECK(rk_proof_sign(&proof, &model, line) == RK_SIGN_UNKNOWN, "a sign without a proof");
        rk_proof_clear(&proof);
        rk_model_clear(&model);
    }
}

/* The root looks like 1/3 for 300 digits. */
static void a_wrong_guess_is_not_the_proof(void)
{
    rk_model model;
    rk_node x;
    bare_model_init(&model, &x, 1);
    const rk_node gap = MINUS(x, 1, 3);
    ZERO(SUB(gap, MUL(power_of_ten(&model, 1, -300), POW(x, 2))));
    rk_proof proof;
    prove_at(&proof, &model, (const double[]){1.0 / 3}, 0);
    const int sign = rk_proof_sign(&proof, &model, gap);
    CHECK(sign == 1 || sign == RK_SIGN_UNKNOWN, "route %d has x - 1/3 of sign %d", proof.route,
          sign);
    rk_proof_clear(&proof);
    rk_model_clear(&model);
}

static void krawczyk_drops_equations_that_follow(void)
{
    rk_model model;
    rk_node x[3];
    bare_model_init(&model, x, 3);
    const rk_node first = MINUS(ADD(POW(x[0], 21), x[0]), 1, 1), second = SUB(x[1], POW(x[0], 2));
    ZERO(first);
    ZERO(second);
    ZERO(ADD(first, MUL(x[1], second)));
    ZERO(MUL(x[2], ADD(x[0], x[1])));
    rk_system_require(&model.system, second, RK_IS_NON_NEGATIVE);
    rk_proof proof;
    prove_at(&proof, &model, (const double[]){0.8975, 0.8055, 1e-9}, 0);
    CHECK(proof.route == RK_ROUTE_KRAWCZYK && proof.fit == RK_FIT_INSIDE, "route %d, fit %d",
          proof.route, proof.fit);
    CHECK(rk_proof_sign(&proof, &model, x[2]) == 0, "the zero is not exact");
    mpfi_t value;
    mpfi_init2(value, 128);
    rk_proof_enclose(value, &proof, &model, first);
    CHECK(mpfi_has_zero(value) && rk_interval_width(rk_mpfi_get_interval(value)) < 1e-20, "first");
    mpfi_clear(value);
    rk_proof_clear(&proof);
    rk_model_clear(&model);
}

/* Scaled up, the slope at the least residual looks like that of a simple root. */
static void krawczyk_needs_a_contraction(void)
{
    for (int scale = 20; scale <= 60; scale += 20) {
        rk_model model;
        rk_node x;
        bare_model_init(&model, &x, 1);
        const rk_node miss = ADD(POW(MINUS(POW(x, 29), 2, 1), 2), power_of_ten(&model, 1, -5000));
        ZERO(MUL(power_of_ten(&model, 1, scale), miss));
        rk_proof proof;
        const rk_proof_options options = {.digits = 20, .effort = RK_EFFORT_QUICK};
        CHECK(!rk_prove(&proof, &model, (const double[]){pow(2, 1.0 / 29)}, &options), "1e%d",
              scale);
        rk_proof_clear(&proof);
        rk_model_clear(&model);
    }
}

/* For 1,000 digits, x[1] looks like 1/3, x[2] like x[0], and the inequality like an equality. */
static void krawczyk_keeps_only_proved_coincidences(void)
{
    rk_model model;
    rk_node x[3];
    bare_model_init(&model, x, 3);
    const rk_node root = MINUS(POW(x[0], 29), 2, 1), tiny = power_of_ten(&model, 1, -1000);
    const rk_node gaps[] = {MINUS(x[1], 1, 3), SUB(x[2], x[0]), SUB(tiny, root)};
    ZERO(root);
    ZERO(SUB(gaps[0], MUL(tiny, x[0])));
    ZERO(SUB(gaps[1], tiny));
    rk_system_require(&model.system, SUB(root, tiny), RK_IS_NON_NEGATIVE);
    const double start[] = {pow(2, 1.0 / 29), 1.0 / 3, pow(2, 1.0 / 29)};
    rk_proof proof;
    prove_at(&proof, &model, start, 0);
    CHECK(proof.route == RK_ROUTE_KRAWCZYK && proof.fit != RK_FIT_INSIDE, "route %d, fit %d",
          proof.route, proof.fit);
    for (int k = 0; k < RK_COUNT(gaps); k++)
        CHECK(rk_proof_sign(&proof, &model, gaps[k]) > 0, "gap %d is not positive or unknown", k);
    rk_proof_clear(&proof);
    rk_model_clear(&model);
}

/* sqrt(2) lies 10^-100 outside or inside each end of its range. */
static void both_bounds_of_a_variable_count(void)
{
    mpfi_t root;
    fmpq_t near[2], far[2];
    mpfi_init2(root, 332);
    mpfi_set_si(root, 2);
    mpfi_sqrt(root, root);
    for (int end = 0; end < 2; end++) {
        fmpq_init(near[end]);
        fmpq_init(far[end]);
        fmpq_set_si(far[end], 1 + end, 1);
    }
    rk_mpfi_get_range(near[0], near[1], root);
    const fmpq *const ranges[][2] = {{near[0], near[1]}, {near[1], far[1]}, {far[0], near[0]}};
    for (int k = 0; k < RK_COUNT(ranges); k++) {
        rk_model model;
        bare_model_init(&model, NULL, 0);
        const rk_node x = rk_system_variable(&model.system, "x", ranges[k][0], ranges[k][1]);
        ZERO(MINUS(POW(x, 2), 2, 1));
        rk_proof proof;
        prove_at(&proof, &model, (const double[]){sqrt(2)}, 0);
        CHECK(proof.fit == (k ? RK_FIT_OUTSIDE : RK_FIT_INSIDE), "range %d: fit %d", k, proof.fit);
        rk_proof_clear(&proof);
        rk_model_clear(&model);
    }
    for (int end = 0; end < 2; end++) {
        fmpq_clear(near[end]);
        fmpq_clear(far[end]);
    }
    mpfi_clear(root);
}

static bool stop_at_once(void *context, const char *progress)
{
    (void)context;
    (void)progress;
    return false;
}

static void bad_starts_and_stops_fail_cleanly(void)
{
    rk_model model;
    rk_node x[2];
    bare_model_init(&model, x, 2);
    ZERO(MINUS(POW(x[0], 2), 2, 1));
    ZERO(SUB(x[1], POW(x[0], 40)));
    const double starts[][2] = {{NAN, 1}, {HUGE_VAL, 1}, {1e300, 1}, {1e20, 1e20}, {0, 0}, {1, 1}};
    rk_proof proof;
    for (int k = 0; k < RK_COUNT(starts); k++) {
        CHECK(!prove_at(&proof, &model, starts[k], 0.001), "start %d", k);
        rk_proof_clear(&proof);
    }
    const double good[] = {sqrt(2), 1048576};
    rk_watch watch;
    rk_watch_init(&watch, &(rk_monitor){stop_at_once, NULL}, 0);
    CHECK(!rk_prove(&proof, &model, good, &(rk_proof_options){.watch = &watch}), "not stopped");
    rk_proof_clear(&proof);
    CHECK(prove_at(&proof, &model, good, 0), "the good start");
    rk_proof_clear(&proof);
    rk_model_clear(&model);
}

static void models_without_variables_are_decided(void)
{
    for (int order = 0; order < 2; order++) {
        rk_model model;
        rk_model_init(&model, 1, false);
        rk_model_require_order(&model, order, 0);
        rk_proof proof;
        CHECK(prove_at(&proof, &model, NULL, 0) == (order == 0), "order %d with b = 0", order);
        rk_proof_clear(&proof);
        CHECK(rk_prove_box_empty(&model.system, NULL, NULL) == (order == 1), "order %d", order);
        rk_model_clear(&model);
    }
}

static void random_numbers_are_recognised(void)
{
    enum { BITS = 1500, COUNT = 3 };
    rk_random random = {4};
    for (int trial = 0; trial < 24; trial++) {
        const int degree = 1 + trial % 8;
        fmpz_poly_t polynomial;
        fmpz_poly_init(polynomial);
        for (int k = 0; k <= degree; k++)
            fmpz_poly_set_coeff_si(polynomial, k, (k ? 1 : -1) * (1 + rk_random_below(&random, 9)));
        rk_field *roots = NULL, guessed;
        const int root_count = rk_real_roots(&roots, polynomial);
        const rk_field *field = roots + root_count - 1;
        fmpq_poly_struct *elements = rk_poly_vector_new(2 * COUNT);
        mpfi_ptr enclosures = rk_mpfi_vector_new(COUNT, BITS + 64);
        mpfr_ptr values = rk_mpfr_block_new(COUNT, BITS + 64);
        for (int i = 0; i < COUNT; i++) {
            for (int k = 0; k <= i; k++)
                fmpq_poly_set_coeff_si(elements + i, k, rk_random_below(&random, 7) - 3);
            fmpq_poly_scalar_div_si(elements + i, elements + i, 1 + rk_random_below(&random, 9));
            rk_field_reduce(elements + i, field);
            rk_field_enclose(enclosures + i, elements + i, field);
            mpfi_mid(values + i, enclosures + i);
        }
        rk_field_init(&guessed);
        if (CHECK(rk_recognise_point(&guessed, elements + COUNT, values, COUNT, BITS, 8, NULL),
                  "trial %d", trial))
            for (int i = 0; i < COUNT; i++)
                CHECK(rk_field_equal_across(elements + i, field, elements + COUNT + i, &guessed),
                      "trial %d, element %d", trial, i);
        mpfr_const_pi(values + 1, MPFR_RNDN);
        CHECK(!rk_recognise_point(&guessed, elements + COUNT, values, COUNT, BITS, 8, NULL), "pi");
        rk_field_clear(&guessed);
        free(values);
        rk_mpfi_vector_free(enclosures, COUNT);
        rk_poly_vector_free(elements, 2 * COUNT);
        rk_real_roots_free(roots, root_count);
        fmpz_poly_clear(polynomial);
    }
    mpfr_free_cache();
}

static bool box_is_empty(const rk_model *model, const double *centre, double radius)
{
    rk_interval *box = RK_NEW(rk_interval, model->system.variable_count);
    for (int v = 0; v < model->system.variable_count; v++)
        box[v] = (rk_interval){centre[v] - radius, centre[v] + radius};
    const bool empty = rk_prove_box_empty(&model->system, box, NULL);
    free(box);
    return empty;
}

/* A line that passes a circle at 10^-k, touches it, or cuts it; and three lines that nearly meet.
 */
static void near_misses_are_excluded(void)
{
    for (int exponent = 18; exponent <= 36; exponent += 9)
        for (int sign = -1; sign <= 1; sign++) {
            rk_model model;
            rk_node x[2];
            bare_model_init(&model, x, 2);
            ZERO(MINUS(ADD(POW(x[0], 2), POW(x[1], 2)), 2, 9));
            ZERO(SUB(MINUS(ADD(x[0], x[1]), 2, 3), power_of_ten(&model, sign, -exponent)));
            const double centre[] = {1.0 / 3, 1.0 / 3};
            CHECK(box_is_empty(&model, centre, 1e-7) == (sign > 0), "%d e-%d", sign, exponent);
            rk_model_clear(&model);

            bare_model_init(&model, x, 2);
            ZERO(MINUS(POW(x[0], 2), 1, 9));
            ZERO(SUB(x[0], x[1]));
            ZERO(SUB(MINUS(MUL(x[0], x[1]), 1, 9), power_of_ten(&model, sign, -exponent)));
            CHECK(box_is_empty(&model, centre, 1e-7) == (sign != 0), "%d e-%d", sign, exponent);
            rk_model_clear(&model);
        }
}

static void a_planted_solution_is_never_excluded(void)
{
    static const char *const cases[] = {"--stages 2 --order 4", "--stages 2 --order 3",
                                        "--stages 3 --order 4 --dirk --singly-diagonal"};
    rk_random random = {5};
    for (int k = 0; k < 2 * RK_COUNT(cases); k++) {
        wish w;
        wish_init(&w, cases[k / 2]);
        const rk_model *model = &w.formulation.model;
        double *centre = start_by_search(model, k);
        const double radius = k % 2 ? 1e-9 : 1e-5;
        add_noise(centre, model, 0.9 * radius, &random);
        CHECK(!box_is_empty(model, centre, radius), "%s: lost", cases[k / 2]);
        centre[0] += 20 * radius;
        CHECK(box_is_empty(model, centre, radius), "%s: not excluded", cases[k / 2]);
        free(centre);
        wish_clear(&w);
    }
}

TEST_MAIN(TEST(multiple_roots_are_proved), TEST(roots_of_corank_two_are_proved),
          TEST(an_irregular_root_is_proved), TEST(singular_points_of_families_are_proved),
          TEST(of_close_roots_the_nearer_is_proved), TEST(near_misses_are_refused),
          TEST(a_wrong_guess_is_not_the_proof), TEST(krawczyk_drops_equations_that_follow),
          TEST(krawczyk_needs_a_contraction), TEST(krawczyk_keeps_only_proved_coincidences),
          TEST(both_bounds_of_a_variable_count), TEST(bad_starts_and_stops_fail_cleanly),
          TEST(models_without_variables_are_decided), TEST(random_numbers_are_recognised),
          TEST(near_misses_are_excluded), TEST(a_planted_solution_is_never_excluded))
