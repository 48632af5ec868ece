/* From a point, a Taylor coefficient's radius is all rounding: none of it may be missing. */
#include "expr/expr.h"
#include "ivp/problem.h"
#include "ode/closed_forms.h"
#include "ode/taylor/series.h"
#include "support/harness.h"
#include "support/memory.h"

enum { ORDER = 12, BITS = 200 };

/* Coefficient k > 0 of x, where x starts from u, y is the constant v, and F is k!. */
static const struct {
    const char *f, *coefficient;
} cases[] = {{"x", "u/F"},
             {"x + y", "(u + v)/F"},
             {"x - y", "(u - v)/F"},
             {"x*y", "u*v^k/F"},
             {"x/y", "u/v^k/F"},
             {"x^2", "u^(k + 1)"},
             {"exp(-x)", "-(-exp(-u))^k/k"},
             {"1/(y - t)", "1/(k*v^k)"},
             {"sin(y + t)", "-cos(v + k*pi/2)/F"}};

static void check_coefficient(int index, rk_ball ball, double u, double v, int k)
{
    const struct {
        const char *name;
        double value;
    } inputs[] = {{"u", u}, {"v", v}, {"k", k}, {"F", round(tgamma(k + 1))}};
    rk_expr graph = {0};
    int root;
    for (int i = 0; i < RK_COUNT(inputs); i++) {
        char exact[80];
        snprintf(exact, sizeof exact, "%.60g", inputs[i].value);
        CHECK(rk_expr_parse_string(&root, &graph, exact, 0, NULL) == RK_OK, "%s", exact);
        rk_expr_define(&graph, inputs[i].name, root);
    }
    mpfi_t off;
    mpfi_init2(off, BITS);
    const bool known =
        rk_expr_parse_string(&root, &graph, cases[index].coefficient, 0, NULL) == RK_OK &&
        rk_expr_enclose(off, &graph, root, NULL) == RK_OK;
    mpfi_sub_d(off, off, ball.mid);
    CHECK(known && mpfr_cmp_d(&off->right, -ball.rad) >= 0 &&
              mpfr_cmp_d(&off->left, ball.rad) <= 0 && ball.rad < 1e-11 * (1 + fabs(ball.mid)),
          "%s at %a, %a: coefficient %d is off by %g, with radius %g", cases[index].f, u, v, k,
          mpfi_get_d(off), ball.rad);
    mpfi_clear(off);
    rk_expr_clear(&graph);
}

static void check_lanes(int index, rk_series *series, rk_random *random)
{
    rk_lanes *x = rk_series_variable(series, 0), *y = rk_series_variable(series, 1);
    *rk_series_time(series) = rk_lanes_all(rk_ball_point(0));
    for (int lane = 0; lane < RK_BALL_LANES; lane++) {
        rk_lanes_set(x, lane, rk_ball_point(rk_random_between(random, 0.5, 1.5)));
        rk_lanes_set(y, lane, rk_ball_point(rk_random_between(random, 0.5, 1.5)));
    }
    CHECK(!rk_series_expand(series, RK_SERIES_STATE, ORDER, 1), "%s", cases[index].f);
    for (int lane = 0; lane < RK_BALL_LANES; lane++)
        for (int k = 1; k <= ORDER; k++)
            check_coefficient(index, rk_lanes_get(x + k, lane), x->mid[lane], y->mid[lane], k);
}

static void coefficients_hold_their_rounding(void)
{
    rk_random random = {1};
    for (int index = 0; index < RK_COUNT(cases); index++) {
        char text[100];
        snprintf(text, sizeof text, "x' = %s\ny' = 0\nx(0) = 1\ny(0) = 1\nt in [0, 1]",
                 cases[index].f);
        rk_ivp *problem = ivp_from_text(text);
        rk_series series;
        rk_arena arena = {0};
        rk_series_init(&series, &problem->field, ORDER, &arena);
        for (int trial = 0; trial < 4; trial++)
            check_lanes(index, &series, &random);
        rk_arena_clear(&arena);
        rk_ivp_free(problem);
    }
}

/* With 26 bits after the point in one factor and 33 in the other, a long double is exact. */
static void lane_products_hold_their_rounding(void)
{
    rk_random random = {2};
    for (int trial = 0; trial < 100; trial++) {
        const double x = ldexp(rint(rk_random_between(&random, 1, 2) * 0x1p26), -26);
        const double y = ldexp(rint(rk_random_between(&random, 1, 2) * 0x1p33), -33);
        const rk_lanes product =
            rk_lanes_mul(rk_lanes_all(rk_ball_point(x)), rk_lanes_all(rk_ball_point(y)));
        CHECK(fabsl((long double)x * y - product.mid[0]) <= product.rad[0], "%a times %a", x, y);
    }
}

TEST_MAIN(TEST(coefficients_hold_their_rounding), TEST(lane_products_hold_their_rounding))
