/* Seeded problems and checks, against trajectories sampled with the classical Runge-Kutta method.
 * The reference shares no code with the library. */
#include "ode/closed_forms.h"
#include "support/harness.h"
#include "support/memory.h"
#include "support/text.h"

#include <jansson.h>
#include <math.h>
#include <rkfind/temporal.h>

enum { STEPS = 1000, SAMPLES = 12, PLAIN_TRIALS = 90, FIND_TRIALS = 12 };
enum { ALWAYS, EVENTUALLY, FINALLY, AT_HALF, WORDS };

static const double span = 2;

/* Each has the states x and y, and the parameter a. The last two switch, and have y algebraic. */
static const char *const systems[] = {
    "x' = y\ny' = -a*x - y/4\n", "x' = x*(1 - y)\ny' = a*y*(x - 1)\n",
    "x' = y\ny' = cos(2*t) - a*sin(x)\n", "u = a until 0.7, -1 until 1.3, x\nx' = y\ny' = u - y\n",
    "x' = 2*cos(3*t) - y\nalgebraic y in [-9, 9]\n0 = y^3 + y - a*x\n"};
enum { SWITCHED = 3, ALGEBRAIC = 4 };
static const char *const quantities[] = {"x", "y", "x^2 + y^2", "x*y - t/4", "abs(x - y)"};

typedef struct {
    double x, y;
} state;

typedef struct {
    int quantity;
    bool above;
    double bound;
} atom;

typedef struct {
    int word;
    bool negated, disjunction;
    atom atoms[2];
} clause;

typedef struct {
    int system;
    double ranges[3][2]; /* of x, y and a */
    clause clauses[2];
    int clause_count;
    bool disjunction;
} instance;

static double cubic_root(double right)
{
    double y = right;
    for (int i = 0; i < 12; i++)
        y -= (y * y * y + y - right) / (3 * y * y + 1);
    return y;
}

static state slope(int system, int step, double t, state s, double a)
{
    const double input = step < 0.35 * STEPS ? a : step < 0.65 * STEPS ? -1 : s.x;
    switch (system) {
    case 0:
        return (state){s.y, -a * s.x - s.y / 4};
    case 1:
        return (state){s.x * (1 - s.y), a * s.y * (s.x - 1)};
    case 2:
        return (state){s.y, cos(2 * t) - a * sin(s.x)};
    case SWITCHED:
        return (state){s.y, input - s.y};
    default:
        return (state){2 * cos(3 * t) - cubic_root(a * s.x), 0};
    }
}

static state moved(state s, state direction, double length)
{
    return (state){s.x + length * direction.x, s.y + length * direction.y};
}

static void simulate(state *path, int system, const double *start)
{
    const double h = span / STEPS, a = start[2];
    state s = {start[0], start[1]};
    for (int i = 0; i <= STEPS; i++) {
        s.y = system == ALGEBRAIC ? cubic_root(a * s.x) : s.y;
        path[i] = s;
        const state k1 = slope(system, i, i * h, s, a);
        const state k2 = slope(system, i, i * h + h / 2, moved(s, k1, h / 2), a);
        const state k3 = slope(system, i, i * h + h / 2, moved(s, k2, h / 2), a);
        const state k4 = slope(system, i, i * h + h, moved(s, k3, h), a);
        s = moved(moved(moved(moved(s, k1, h / 6), k2, h / 3), k3, h / 3), k4, h / 6);
    }
}

static double quantity_at(int quantity, const state *path, int i)
{
    const double x = path[i].x, y = path[i].y, t = span * i / STEPS;
    const double values[] = {x, y, x * x + y * y, x * y - t / 4, fabs(x - y)};
    return values[quantity];
}

/* Holds a margin that is positive where a formula holds. */
typedef struct {
    double lo, hi;
} margin;

static double condition_margin(const clause *c, const state *path, int i)
{
    double gaps[2];
    for (int k = 0; k < 2; k++)
        gaps[k] = (quantity_at(c->atoms[k].quantity, path, i) - c->atoms[k].bound) *
                  (c->atoms[k].above ? 1 : -1);
    return c->disjunction ? fmax(gaps[0], gaps[1]) : fmin(gaps[0], gaps[1]);
}

/* Between samples the margin may pass them by about as much as it moves in a step. */
static margin clause_margin(const clause *c, const state *path)
{
    const int time = c->word == AT_HALF ? STEPS / 2 : STEPS;
    const double sign = c->word == ALWAYS ? -1 : 1;
    double last = sign * condition_margin(c, path, c->word < FINALLY ? 0 : time);
    margin best = {last, last};
    for (int i = 1; c->word < FINALLY && i <= STEPS; i++) {
        const double value = sign * condition_margin(c, path, i);
        best.lo = fmax(best.lo, value);
        best.hi = fmax(best.hi, fmax(value, last) + 2 * fabs(value - last));
        last = value;
    }
    return (c->word == ALWAYS) != c->negated ? (margin){-best.hi, -best.lo} : best;
}

static margin check_margin(const instance *problem, const double *start)
{
    state path[STEPS + 1];
    simulate(path, problem->system, start);
    const margin a = clause_margin(&problem->clauses[0], path);
    const margin b = clause_margin(&problem->clauses[problem->clause_count - 1], path);
    return problem->disjunction ? (margin){fmax(a.lo, b.lo) - 1e-8, fmax(a.hi, b.hi) + 1e-8}
                                : (margin){fmin(a.lo, b.lo) - 1e-8, fmin(a.hi, b.hi) + 1e-8};
}

/* Multiples of 2^-10 print exactly. */
static double draw(rk_random *random, double lo, double hi)
{
    return ldexp(rint(ldexp(rk_random_between(random, lo, hi), 10)), -10);
}

/* The bounds lie near what the middle trajectory does, so that the checks are close. */
static clause draw_clause(rk_random *random, const state *path)
{
    clause c = {rk_random_below(random, WORDS),
                rk_random_below(random, 3) == 0,
                rk_random_below(random, 2),
                {{0}}};
    for (int k = 0; k < 2; k++) {
        atom *part = &c.atoms[k];
        *part =
            (atom){rk_random_below(random, RK_COUNT(quantities)), rk_random_below(random, 2), 0};
        const int time =
            c.word < FINALLY ? rk_random_below(random, STEPS) : STEPS / (c.word == AT_HALF ? 2 : 1);
        part->bound = quantity_at(part->quantity, path, time);
        const bool highest = part->above == (c.word == EVENTUALLY);
        for (int i = 0; k == 0 && c.word < FINALLY && i <= STEPS; i++)
            part->bound =
                (highest ? fmax : fmin)(part->bound, quantity_at(part->quantity, path, i));
        part->bound = draw(random, part->bound - 0.15, part->bound + 0.15);
    }
    return c;
}

static instance draw_instance(rk_random *random, bool find)
{
    instance problem = {.system = rk_random_below(random, RK_COUNT(systems)),
                        .clause_count = 1 + (rk_random_below(random, 3) == 0),
                        .disjunction = rk_random_below(random, 2)};
    double middle[3];
    for (int j = 0; j < 3; j++) {
        const double radius =
            find && j == 2 ? 0.25 : rk_random_below(random, 3) * (find ? 0x1p-8 : 0x1p-6);
        middle[j] = draw(random, 0.5, 1.5);
        problem.ranges[j][0] = middle[j] - radius;
        problem.ranges[j][1] = middle[j] + radius;
    }
    state path[STEPS + 1];
    simulate(path, problem.system, middle);
    for (int k = 0; k < problem.clause_count; k++)
        problem.clauses[k] = draw_clause(random, path);
    return problem;
}

static char *write_instance(const instance *problem, bool find)
{
    static const char *const words[] = {"always", "eventually", "finally", "at 1:"};
    const char *const starts[] = {
        "x(0) =", problem->system == ALGEBRAIC ? "#" : "y(0) =", find ? "find a in" : "a ="};
    rk_text text = {0};
    rk_text_printf(&text, "%st in [0, 2]\n", systems[problem->system]);
    for (int j = 0; j < 3; j++)
        rk_text_printf(&text, "%s [%.10f, %.10f]\n", starts[j], problem->ranges[j][0],
                       problem->ranges[j][1]);
    for (int k = 0; k < problem->clause_count; k++) {
        const clause *c = &problem->clauses[k];
        rk_text_printf(&text, "%s %s%s ",
                       k == 0                 ? "check"
                       : problem->disjunction ? " or"
                                              : " and",
                       c->negated ? "not " : "", words[c->word]);
        for (int i = 0; i < 2; i++)
            rk_text_printf(&text, "%s%s %s %.10f",
                           i == 0           ? ""
                           : c->disjunction ? " or "
                                            : " and ",
                           quantities[c->atoms[i].quantity],
                           c->atoms[i].above ? ">" : "<=", c->atoms[i].bound);
    }
    return rk_text_take(&text);
}

/* The corners, and then points inside. */
static void check_all_hold(const instance *problem, rk_random *random, const char *text)
{
    for (int sample = 0; sample < SAMPLES; sample++) {
        double start[3];
        for (int j = 0; j < 3; j++)
            start[j] = sample < 8 ? problem->ranges[j][sample >> j & 1]
                                  : rk_random_between(random, problem->ranges[j][0],
                                                      problem->ranges[j][1]);
        CHECK(check_margin(problem, start).hi > 0, "proved, but fails from %g, %g, %g:\n%s",
              start[0], start[1], start[2], text);
    }
}

static void check_witness(const instance *problem, const rk_query_answer *answer, const char *text)
{
    static const char *const names[] = {"x", "y", "a"};
    char *line = rk_answer_json(answer);
    json_t *object = json_loads(line, 0, NULL);
    const json_t *witness =
        json_object_get(json_array_get(json_object_get(object, "checks"), 0), "witness");
    double start[3];
    for (int j = 0; j < 3; j++) {
        const json_t *side =
            json_object_get(json_object_get(witness, j < 2 ? "initial" : "parameters"), names[j]);
        CHECK(side || (j == 1 && problem->system == ALGEBRAIC), "no %s in %s", names[j], line);
        start[j] =
            side ? strtod(json_string_value(json_array_get(side, 0)), NULL) : problem->ranges[j][0];
        CHECK(start[j] >= problem->ranges[j][0] - 1e-15 && start[j] <= problem->ranges[j][1],
              "the witness is outside:\n%s\n%s", text, line);
    }
    CHECK(check_margin(problem, start).lo < 0, "the witness holds:\n%s\n%s", text, line);
    json_decref(object);
    rk_free(line);
}

static rk_integrate_options *draw_options(rk_random *random)
{
    rk_integrate_options *options = rk_integrate_options_new();
    rk_integrate_options_set_tolerance(options, rk_random_below(random, 2) ? 1e-3 : 1e-7, NULL);
    rk_integrate_options_set_pieces(options, 100, NULL);
    const int method = rk_random_below(random, 6);
    rk_integrate_options_set_method(options, method == 0 ? "chaplygin" : NULL, NULL);
    rk_integrate_options_set_filter(options, method == 1 ? "hermite:2,2,2" : NULL, NULL);
    return options;
}

static void verdicts_agree_with_samples(void)
{
    rk_random random = rk_random_stream(7, 0);
    int counts[RK_UNDECIDED + 1] = {0};
    for (int trial = 0; trial < PLAIN_TRIALS; trial++) {
        const instance problem = draw_instance(&random, false);
        char *text = write_instance(&problem, false);
        rk_ivp *ivp = ivp_from_text(text);
        rk_integrate_options *options = draw_options(&random);
        rk_query_answer *answer;
        const rk_status status = rk_query(&answer, ivp, options, NULL, NULL, NULL);
        CHECK(status == rk_answer_verdict(answer, 0), "status %d:\n%s", status, text);
        counts[status]++;
        if (status == RK_OK)
            check_all_hold(&problem, &random, text);
        if (status == RK_NO)
            check_witness(&problem, answer, text);
        rk_answer_free(answer);
        rk_integrate_options_free(options);
        rk_ivp_free(ivp);
        free(text);
    }
    CHECK(counts[RK_OK] > PLAIN_TRIALS / 5 && counts[RK_NO] > PLAIN_TRIALS / 5 &&
              counts[RK_UNDECIDED] <= PLAIN_TRIALS / 20,
          "%d true, %d false, %d unknown", counts[RK_OK], counts[RK_NO], counts[RK_UNDECIDED]);
}

/* At each end of a refuted box, some start of a grid fails. */
static void check_some_fails(const instance *problem, const char *text)
{
    for (int end = 0; end < 2; end++) {
        double least = HUGE_VAL;
        for (int sample = 0; sample < 25 && least >= 0; sample++) {
            const int places[] = {sample % 5, sample / 5};
            double start[3] = {0, 0, problem->ranges[2][end]};
            for (int j = 0; j < 2; j++)
                start[j] =
                    (problem->ranges[j][0] * (4 - places[j]) + problem->ranges[j][1] * places[j]) /
                    4;
            least = fmin(least, check_margin(problem, start).lo);
        }
        CHECK(least < 0, "refuted, but holds at a = %g:\n%s", problem->ranges[2][end], text);
    }
}

static void pavings_agree_with_samples(void)
{
    rk_random random = rk_random_stream(11, 0);
    rk_query_options *query = rk_query_options_new();
    rk_query_options_set_resolution(query, 0.01, NULL);
    double lengths[RK_UNDECIDED + 1] = {0};
    for (int trial = 0; trial < FIND_TRIALS; trial++) {
        instance problem = draw_instance(&random, true);
        char *text = write_instance(&problem, true);
        rk_ivp *ivp = ivp_from_text(text);
        rk_integrate_options *options = draw_options(&random);
        rk_query_answer *answer;
        rk_query(&answer, ivp, options, query, NULL, NULL);
        for (rk_status verdict = RK_OK; verdict <= RK_UNDECIDED; verdict++) {
            for (int b = 0; b < rk_answer_box_count(answer, verdict); b++) {
                const rk_range side = rk_answer_box_side(answer, verdict, b, 0);
                problem.ranges[2][0] = side.lo;
                problem.ranges[2][1] = side.hi;
                lengths[verdict] += side.hi - side.lo;
                if (verdict == RK_OK)
                    check_all_hold(&problem, &random, text);
                else if (verdict == RK_NO)
                    check_some_fails(&problem, text);
                else
                    CHECK(side.hi - side.lo <= 0.01, "an undecided box is wide:\n%s", text);
            }
        }
        rk_answer_free(answer);
        rk_integrate_options_free(options);
        rk_ivp_free(ivp);
        free(text);
    }
    rk_query_options_free(query);
    CHECK(fabs(lengths[RK_OK] + lengths[RK_NO] + lengths[RK_UNDECIDED] - 0.5 * FIND_TRIALS) <
                  1e-9 &&
              lengths[RK_OK] > 1 && lengths[RK_NO] > 1 && lengths[RK_UNDECIDED] < 0.6,
          "%g inside, %g refuted, %g undecided", lengths[RK_OK], lengths[RK_NO],
          lengths[RK_UNDECIDED]);
}

TEST_MAIN(TEST(verdicts_agree_with_samples), TEST(pavings_agree_with_samples))
