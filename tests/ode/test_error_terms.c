/* Cases in which one term or one hypothesis of docs/integrator-proofs.md decides alone. */
#include "ivp/problem.h"
#include "ode/closed_forms.h"
#include "ode/runge_kutta/stages.h"
#include "ode/step/stepper.h"
#include "ode/taylor/flow.h"
#include "support/harness.h"

#include <mpfr.h>

static const char euler[] = "0 |\n---\n | 1";

/* The caller frees it. */
static rk_solution *solve(const char *text, double step, rk_segment_observer *observer)
{
    rk_ivp *problem = ivp_from_text(text);
    rk_tableau *scheme = scheme_from_text(euler);
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_method(options, "rk", NULL);
    rk_integrate_options_set_scheme(options, scheme);
    rk_integrate_options_set_step(options, step, NULL);
    rk_integrate_options_set_observer(options, observer, NULL);
    rk_solution *solution;
    rk_integrate(&solution, problem, options, NULL, NULL);
    rk_integrate_options_free(options);
    rk_tableau_free(scheme);
    rk_ivp_free(problem);
    return solution;
}

static void check_end(const char *text, double step, long double expected)
{
    rk_solution *solution = solve(text, step, NULL);
    const rk_range x = rk_solution_state(solution, 0);
    CHECK(rk_solution_time(solution).lo == 1 && x.lo <= expected && expected <= x.hi,
          "[%.17g, %.17g] from\n%s", x.lo, x.hi, text);
    rk_solution_free(solution);
}

/* The scheme's increment and the Taylor polynomial are both zero. */
static void the_remainder_alone(void)
{
    check_end("x' = 30*t^29\nx(0) = 0\nt in [0, 1]", 1, 1);
}

/* Each increment is under half a unit in the last place. */
static void the_rounding_of_the_centre_alone(void)
{
    check_end("x' = 2^-44\nx(0) = 1\nt in [0, 1]", 0x1p-10, 1 + 0x1p-44L);
}

/* At the step's own scale, the factor scale / 23 of the Taylor recurrence would underflow. */
static void a_step_near_underflow(void)
{
    enum { ORDER = 24 };
    rk_ivp *problem = ivp_from_text("x' = 2^1015*x\nx(0) = 1\nt in [0, 1]");
    rk_set set;
    rk_flow flow;
    rk_arena arena = {0};
    rk_set_init(&set, 1, 1, &arena);
    rk_set_from_box(&set, &(rk_interval){1, 1});
    rk_flow_init(&flow, &problem->field, ORDER, &arena);
    CHECK(!rk_flow_expand(&flow, &set, rk_interval_point(0), DBL_MIN, ORDER) &&
              flow.scale / ORDER >= DBL_MIN,
          "a scale of %a", flow.scale);
    long double exact = 1;
    for (int k = 1; k < ORDER; k++) {
        exact *= 0x1p1015L * flow.scale / k;
        CHECK(fabsl(exact - flow.centre[k].mid) <= flow.centre[k].rad, "coefficient %d", k);
    }
    rk_arena_clear(&arena);
    rk_ivp_free(problem);
}

static void no_step_crosses_a_blow_up(void)
{
    for (int k = 0; k < 8; k++) {
        rk_solution *solution = solve("x' = x^2\nx(0) = 1\nt in [0, 2]", 1 + k / 64.0, NULL);
        CHECK(rk_solution_steps(solution) == 0, "a step of 1 + %d/64", k);
        rk_solution_free(solution);
    }
}

/* The solution is tan(t^7), which blows up before t = 1.1; no term of the
 * polynomial of order 4 shows that. */
static void the_a_priori_boxes_are_tested(void)
{
    rk_ivp *problem = ivp_from_text("x' = 7*t^6*(1 + x^2)\nx(0) = 0\nt in [0, 2]");
    rk_set set;
    rk_flow flow;
    rk_fault fault;
    rk_arena arena = {0};
    rk_set_init(&set, 1, 1, &arena);
    rk_set_from_box(&set, &(rk_interval){0, 0});
    rk_flow_init(&flow, &problem->field, 4, &arena);
    CHECK(!rk_flow_expand(&flow, &set, rk_interval_point(0), 1.5, 4), "the polynomials");
    CHECK(rk_flow_prove(&flow, &fault, 1.5) == RK_FLOW_NO_ENCLOSURE, "past the blow-up");
    CHECK(rk_flow_prove(&flow, &fault, 0.25) == RK_FLOW_PROVED, "well before it");
    rk_arena_clear(&arena);
    rk_ivp_free(problem);
}

/* The mean value theorem needs the derivative all the way from the centre. */
static void a_box_that_has_lost_its_centre(void)
{
    rk_ivp *problem = ivp_from_text("x' = x^2\nx(0) = 0\nt in [0, 1]");
    rk_set set;
    rk_map map;
    rk_flow flow;
    rk_fault fault;
    rk_arena arena = {0};
    rk_set_init(&set, 1, 1, &arena);
    rk_map_init(&map, 1, 1, &arena);
    rk_flow_init(&flow, &problem->field, 10, &arena);
    rk_set_from_box(&set, &(rk_interval){-1, 1});
    rk_set_restrict(&set, &(rk_interval){1, 1});
    CHECK(!rk_flow_expand(&flow, &set, rk_interval_point(0), 0.0625, 10) &&
              rk_flow_prove(&flow, &fault, 0.0625) == RK_FLOW_PROVED,
          "the step");
    rk_flow_map(&map, &flow, rk_interval_point(0.0625));
    rk_interval x;
    rk_set_map_box(&x, &set, &map);
    CHECK(x.lo <= 16.0L / 15 && 16.0L / 15 <= x.hi, "[%.17g, %.17g]", x.lo, x.hi);
    rk_arena_clear(&arena);
    rk_ivp_free(problem);
}

/* Implicit Euler with a step of 1 from x = 0, which solves k = f(k). So loose an accuracy leaves
 * the guess k = 0 as it is, and everything to Krawczyk's test. */
static bool stage_is_proved(const char *f)
{
    char text[200];
    snprintf(text, sizeof text, "x' = %s\nx(0) = 0\nt in [0, 1]", f);
    rk_ivp *problem = ivp_from_text(text);
    rk_tableau *scheme = scheme_from_text("radau-iia-1");
    rk_ode_scheme method;
    rk_arena arena = {0};
    rk_ode_scheme_init(&method, scheme, NULL, &arena);
    rk_stages stages;
    rk_stages_init(&stages, &method, &problem->field, &arena);
    const double point = 0, accuracy = 1e6;
    rk_ball increment;
    const bool proved =
        rk_stages_solve(&stages, &increment, &point, rk_ball_point(0), rk_ball_point(1), &accuracy);
    rk_arena_clear(&arena);
    rk_tableau_free(scheme);
    rk_ivp_free(problem);
    return proved;
}

/* The last two contract near the guess, but only the last has a real root. */
static void a_guess_is_no_proof_of_a_stage(void)
{
    CHECK(!stage_is_proved("1 + x^2"), "no contraction");
    CHECK(!stage_is_proved("2^-40 + (1 - 2^-14)*x + 2^11*x^2"), "no root");
    CHECK(stage_is_proved("2^-40 + (1 - 2^-14)*x + 2^-4*x^2"), "a root");
}

static void elapsed_times_are_rounded_outward(void)
{
    MPFR_DECL_INIT(exact, 200);
    rk_random random = {1};
    for (int trial = 0; trial < 200; trial++) {
        const double from = rk_random_between(&random, -1, 1) / 3;
        const double to = rk_random_between(&random, 1, 100);
        const rk_interval elapsed = rk_time_elapsed(rk_interval_point(from), rk_interval_point(to));
        mpfr_set_d(exact, to, MPFR_RNDN);
        mpfr_sub_d(exact, exact, from, MPFR_RNDN);
        CHECK(mpfr_cmp_d(exact, elapsed.lo) >= 0 && mpfr_cmp_d(exact, elapsed.hi) <= 0,
              "from %a to %a", from, to);
    }
}

static bool check_row(void *context, const rk_segment *segment)
{
    (void)context;
    MPFR_DECL_INIT(printed, 300);
    const rk_range end = rk_segment_end(segment, 0), over = rk_segment_over(segment, 0);
    const double bounds[] = {end.lo, end.hi, over.lo, over.hi};
    char *row = rk_segment_csv(segment);
    for (int i = 3; i >= 0; i--) {
        char *comma = strrchr(row, ',');
        mpfr_strtofr(printed, comma + 1, NULL, 10, MPFR_RNDN);
        CHECK(mpfr_cmp_d(printed, bounds[i]) * (i % 2 ? 1 : -1) >= 0, "%a is printed as %s",
              bounds[i], comma + 1);
        *comma = '\0';
    }
    rk_free(row);
    return true;
}

static void the_tube_is_printed_outward(void)
{
    rk_solution *solution = solve("x' = -1\nx(0) = 1/3\nt in [0, 1]", 0.1, check_row);
    CHECK(rk_solution_steps(solution) == 10, "the rows");
    rk_solution_free(solution);
    mpfr_free_cache();
}

enum { STEPS = 150, DIRECTIONS = 8 };

/* The exact image of a point under turns and independent errors: a sum of segments. */
typedef struct {
    long double generators[2 * STEPS][2];
    int count;
} zonotope;

/* The errors enter as unknown multiples of a parameter in [-1, 1], as those of nonlinearity do. */
static void draw_turn(rk_map *map, zonotope *exact, double angle, rk_random *random)
{
    const double turn[2][2] = {{cos(angle), -sin(angle)}, {sin(angle), cos(angle)}};
    for (int k = 0; k < exact->count; k++) {
        const long double x = exact->generators[k][0], y = exact->generators[k][1];
        for (int i = 0; i < 2; i++)
            exact->generators[k][i] = turn[i][0] * x + turn[i][1] * y;
    }
    for (int i = 0; i < 2; i++) {
        const double error = ldexp(1, -rk_random_below(random, 8));
        exact->generators[exact->count++][i] = error;
        map->jacobian[3 * i] = rk_ball_point(turn[i][0]);
        map->jacobian[3 * i + 1] = rk_ball_point(turn[i][1]);
        map->jacobian[3 * i + 2] = (rk_ball){0, error};
    }
}

static void check_reach(const rk_set *set, rk_map *map, const zonotope *exact, double angle)
{
    const double x = cos(angle), y = sin(angle);
    long double reach = 0;
    for (int k = 0; k < exact->count; k++)
        reach += fabsl(x * exact->generators[k][0] + y * exact->generators[k][1]);
    map->jacobian[0] = rk_ball_point(x);
    map->jacobian[1] = rk_ball_point(y);
    map->jacobian[2] = rk_ball_point(0);
    rk_interval box[3];
    rk_set_map_box(box, set, map);
    CHECK(box[0].lo <= -reach && reach <= box[0].hi, "%d errors reach %.17Lg, not %.17g",
          exact->count, reach, box[0].hi);
}

static void no_error_is_lost_when_symbols_merge(void)
{
    rk_random random = {2};
    for (int trial = 0; trial < 12; trial++) {
        rk_set sets[2];
        rk_map map;
        rk_arena arena = {0};
        rk_set_init(&sets[0], 2, 3, &arena);
        rk_set_init(&sets[1], 2, 3, &arena);
        rk_map_init(&map, 2, 3, &arena);
        rk_set_from_box(&sets[0], (const rk_interval[]){{0, 0}, {0, 0}, {-1, 1}});
        zonotope exact = {0};
        for (int step = 0; step < STEPS; step++) {
            draw_turn(&map, &exact, ldexp(rk_random_between(&random, -1, 1), -trial / 2), &random);
            CHECK(rk_set_map(&sets[1 - step % 2], &sets[step % 2], &map), "no overflow");
            for (int k = 0; k < DIRECTIONS; k++)
                check_reach(&sets[1 - step % 2], &map, &exact, M_PI * k / DIRECTIONS);
        }
        rk_arena_clear(&arena);
    }
}

/* Both states become multiples of the parameter, and then nearly cancel. */
static void the_rounding_of_the_linear_part_alone(void)
{
    rk_set set, image;
    rk_map map;
    rk_arena arena = {0};
    rk_set_init(&set, 2, 3, &arena);
    rk_set_init(&image, 2, 3, &arena);
    rk_map_init(&map, 2, 3, &arena);
    rk_set_from_box(&set, (const rk_interval[]){{0, 0}, {0, 0}, {-1, 1}});
    rk_random random = {3};
    for (int trial = 0; trial < 100; trial++) {
        const double x = rk_random_between(&random, 1, 2), y = rk_random_between(&random, 1, 2);
        map.jacobian[0] = map.jacobian[1] = rk_ball_point(0);
        map.jacobian[2] = rk_ball_point(x);
        map.jacobian[5] = rk_ball_point(y);
        CHECK(rk_set_map(&image, &set, &map), "no overflow");
        map.jacobian[0] = rk_ball_point(1 / x);
        map.jacobian[1] = rk_ball_point(-1 / y);
        map.jacobian[2] = rk_ball_point(0);
        rk_interval box[3];
        rk_set_map_box(box, &image, &map);
        const double reach = fabs(fma(1 / x, x, -1) - fma(1 / y, y, -1));
        CHECK(box[0].lo <= -reach && reach <= box[0].hi, "%g is beyond %g", reach, box[0].hi);
    }
    rk_arena_clear(&arena);
}

TEST_MAIN(TEST(the_remainder_alone), TEST(the_rounding_of_the_centre_alone),
          TEST(a_step_near_underflow), TEST(no_step_crosses_a_blow_up),
          TEST(the_a_priori_boxes_are_tested), TEST(a_box_that_has_lost_its_centre),
          TEST(a_guess_is_no_proof_of_a_stage), TEST(elapsed_times_are_rounded_outward),
          TEST(the_tube_is_printed_outward), TEST(no_error_is_lost_when_symbols_merge),
          TEST(the_rounding_of_the_linear_part_alone))
