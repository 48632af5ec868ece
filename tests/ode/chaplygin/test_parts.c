/* The parts of Chaplygin's method, each against exact or high-precision values. */
#include "ode/chaplygin/comparison_system.h"
#include "ode/chaplygin/modes.h"
#include "ode/chebyshev/chebyshev.h"
#include "support/harness.h"
#include "support/memory.h"
#include "support/random.h"

#include <mpfr.h>

enum { BITS = 300, SIZE = 6 };

static rk_cheb draw_model(rk_random *random)
{
    rk_cheb a = {.degree = rk_random_below(random, 13)};
    const double decay = pow(10, rk_random_between(random, -3, 0));
    for (int k = 0; k <= a.degree; k++)
        a.terms[k] = rk_random_between(random, -2, 2) * pow(decay, k);
    a.rad = rk_random_below(random, 2) ? 0 : pow(10, rk_random_between(random, -14, -1));
    return a;
}

/* The polynomial at s = cos(angle), by T_k(s) = cos(k angle), plus a multiple of the radius. */
static void exact_value(mpfr_t out, const rk_cheb *a, const mpfr_t angle, int side)
{
    MPFR_DECL_INIT(term, BITS);
    mpfr_set_d(out, side * a->rad, MPFR_RNDN);
    for (int k = 0; k <= a->degree; k++) {
        mpfr_mul_si(term, angle, k, MPFR_RNDN);
        mpfr_cos(term, term, MPFR_RNDN);
        mpfr_mul_d(term, term, a->terms[k], MPFR_RNDN);
        mpfr_add(out, out, term, MPFR_RNDN);
    }
}

static bool is_within(const mpfr_t x, const mpfr_t mid, double rad)
{
    MPFR_DECL_INIT(gap, BITS);
    mpfr_sub(gap, x, mid, MPFR_RNDN);
    mpfr_abs(gap, gap, MPFR_RNDN);
    return mpfr_cmp_d(gap, rad * (1 + 0x1p-52) + 1e-80) <= 0;
}

static void exact_operation(mpfr_t x, rk_opcode op, const mpfr_t y)
{
    static int (*const unary[])(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t) = {
        [RK_CODE_NEG] = mpfr_neg,   [RK_CODE_SQR] = mpfr_sqr,  [RK_CODE_ABS] = mpfr_abs,
        [RK_CODE_SQRT] = mpfr_sqrt, [RK_CODE_EXP] = mpfr_exp,  [RK_CODE_LOG] = mpfr_log,
        [RK_CODE_SIN] = mpfr_sin,   [RK_CODE_COS] = mpfr_cos,  [RK_CODE_TAN] = mpfr_tan,
        [RK_CODE_ATAN] = mpfr_atan, [RK_CODE_TANH] = mpfr_tanh};
    static int (*const binary[])(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t) = {
        [RK_CODE_ADD] = mpfr_add, [RK_CODE_SUB] = mpfr_sub, [RK_CODE_MUL] = mpfr_mul,
        [RK_CODE_DIV] = mpfr_div, [RK_CODE_MIN] = mpfr_min, [RK_CODE_MAX] = mpfr_max};
    if (op == RK_CODE_SIGN)
        mpfr_set_si(x, mpfr_sgn(x), MPFR_RNDN);
    else if (unary[op])
        unary[op](x, x, MPFR_RNDN);
    else
        binary[op](x, x, y, MPFR_RNDN);
}

static void check_operation(rk_opcode op, const rk_cheb *a, const rk_cheb *b, const rk_cheb *result,
                            rk_random *random)
{
    MPFR_DECL_INIT(angle, BITS);
    MPFR_DECL_INIT(x, BITS);
    MPFR_DECL_INIT(y, BITS);
    const rk_interval range = rk_cheb_range(result);
    for (int point = 0; point < 4; point++) {
        mpfr_const_pi(angle, MPFR_RNDN);
        mpfr_mul_d(angle, angle, point < 2 ? point : rk_random_between(random, 0, 1), MPFR_RNDN);
        exact_value(x, a, angle, rk_random_below(random, 3) - 1);
        exact_value(y, b, angle, rk_random_below(random, 3) - 1);
        exact_operation(x, op, y);
        exact_value(y, result, angle, 0);
        CHECK(is_within(x, y, result->rad) && mpfr_cmp_d(x, range.lo) >= 0 &&
                  mpfr_cmp_d(x, range.hi) <= 0,
              "operation %d on degrees %d and %d", (int)op, a->degree, b->degree);
    }
}

static void models_hold_every_operation(void)
{
    rk_random random = {1};
    for (rk_opcode op = RK_CODE_ADD; op <= RK_CODE_TANH; op++) {
        int tight = 0;
        for (int trial = 0; trial < 120; trial++) {
            const rk_cheb a = draw_model(&random), b = draw_model(&random);
            rk_cheb result;
            const rk_fault fault = rk_cheb_apply(&result, op, &a, &b);
            if (fault && fault != RK_FAULT_KINK)
                continue;
            check_operation(op, &a, &b, &result, &random);
            tight += a.degree > 1 && result.rad < 1e-13;
        }
        CHECK(tight >= 5, "operation %d was tight %d times", (int)op, tight);
    }
    mpfr_free_cache();
}

static void models_are_enclosed_over_any_times(void)
{
    rk_random random = {2};
    MPFR_DECL_INIT(angle, BITS);
    MPFR_DECL_INIT(x, BITS);
    MPFR_DECL_INIT(mid, BITS);
    for (int trial = 0; trial < 600; trial++) {
        const rk_cheb a = draw_model(&random);
        const double lo = rk_random_between(&random, 0, 1);
        const rk_interval fractions = {lo, lo + (1 - lo) * ldexp(1, -rk_random_below(&random, 60))};
        rk_cheb_place place;
        rk_cheb_place_init(&place, fractions, a.degree);
        const rk_ball range = rk_cheb_at(&a, &place);
        mpfr_set_d(angle, 2 * (trial % 2 ? fractions.lo : fractions.hi), MPFR_RNDN);
        mpfr_sub_ui(angle, angle, 1, MPFR_RNDN);
        mpfr_acos(angle, angle, MPFR_RNDN);
        exact_value(x, &a, angle, trial % 3 - 1);
        mpfr_set_d(mid, range.mid, MPFR_RNDN);
        CHECK(is_within(x, mid, range.rad) &&
                  range.rad < 1.01 * a.rad + 2e3 * (fractions.hi - fractions.lo) + 1e-10,
              "degree %d over [%a, %a]", a.degree, fractions.lo, fractions.hi);
    }
    mpfr_free_cache();
}

/* z' = M z + g for M = [-a b; c -d]: each eigenvalue's projector, times its scalar solution. */
static long double exact_comparison(const double *m, const double *start, const double *forcing,
                                    long double time, int row)
{
    const long double trace = (long double)m[0] + m[3], gap = (long double)m[0] - m[3];
    const long double fast = (trace - sqrtl(gap * gap + 4.0L * m[1] * m[2])) / 2;
    const long double rates[2] = {fast,
                                  ((long double)m[0] * m[3] - (long double)m[1] * m[2]) / fast};
    long double sum = 0;
    for (int k = 0; k < 2; k++)
        for (int j = 0; j < 2; j++)
            sum += (m[2 * row + j] - (row == j) * rates[1 - k]) / (rates[k] - rates[1 - k]) *
                   (expl(rates[k] * time) * start[j] +
                    expm1l(rates[k] * time) / rates[k] * forcing[j]);
    return sum;
}

static void the_comparison_system_is_bounded_closely(void)
{
    rk_random random = {3};
    rk_comparison_system system;
    rk_arena arena = {0};
    rk_comparison_system_init(&system, 2, &arena);
    for (int trial = 0; trial < 400; trial++) {
        const double fast = pow(10, rk_random_between(&random, 0.7, 15));
        const double m[4] = {-fast, fast * rk_random_between(&random, 0.1, 1),
                             rk_random_between(&random, 0.1, 1), rk_random_between(&random, -3, 1)};
        const double start[2] = {rk_random_between(&random, 0, 1),
                                 rk_random_between(&random, 0.1, 1)};
        const double forcing[2] = {fast * rk_random_between(&random, 0, 1), trial % 2};
        const double time = trial % 4 ? rk_random_between(&random, 0, 1) : 1;
        double at[2], until[2];
        CHECK(rk_comparison_system_prepare(&system, m, 2, 1), "stiffness %g", fast);
        rk_comparison_system_solve(at, &system, start, forcing, rk_interval_point(time));
        rk_comparison_system_solve(until, &system, start, forcing, (rk_interval){0, 1});
        for (int i = 0; i < 2; i++) {
            const long double exact = exact_comparison(m, start, forcing, time, i);
            CHECK(exact <= at[i] && at[i] < 1.05 * exact && exact <= until[i] &&
                      start[i] <= until[i],
                  "stiffness %g at %g: %Lg, bounded by %g and %g", fast, time, exact, at[i],
                  until[i]);
        }
    }
    CHECK(!rk_comparison_system_prepare(&system, (double[]){1e4}, 1, 1), "an overflow");
    CHECK(!rk_comparison_system_prepare(&system, (double[]){NAN}, 1, 1), "a NaN");
    rk_arena_clear(&arena);
}

/* The largest entry of inverse J basis that couples two modes. */
static double largest_coupling(const rk_modes *modes, const rk_interval *jacobian)
{
    double largest = 0;
    for (int b = 0; b < modes->count; b++) {
        for (int e = modes->first[b] * SIZE; e < modes->first[b + 1] * SIZE; e++) {
            const int i = e / SIZE, j = e % SIZE;
            double entry = 0;
            for (int k = 0; k < SIZE * SIZE; k++)
                entry += modes->inverse[i * SIZE + k / SIZE].mid * jacobian[k].lo *
                         modes->basis[k % SIZE * SIZE + j].mid;
            if (j < modes->first[b] || j >= modes->first[b + 1])
                largest = rk_max(largest, fabs(entry));
        }
    }
    return largest;
}

static void modes_separate_a_random_jacobian(void)
{
    rk_random random = {4};
    rk_modes modes;
    rk_arena arena = {0};
    rk_modes_init(&modes, SIZE, &arena);
    const double scales[SIZE] = {1, 1, 3, 1, 10, 1};
    int separated = 0;
    for (int trial = 0; trial < 100; trial++) {
        rk_interval jacobian[SIZE * SIZE];
        for (int e = 0; e < SIZE * SIZE; e++)
            jacobian[e] = rk_interval_point(rk_random_between(&random, -1, 1));
        rk_modes_set_jacobian(&modes, jacobian, SIZE, scales);
        rk_modes_separate(&modes, 1e6);
        separated += largest_coupling(&modes, jacobian) < 1e-9;
        for (int e = 0; e < SIZE * SIZE; e++) {
            long double gap = -(e / SIZE == e % SIZE), room = 0;
            for (int k = 0; k < SIZE; k++) {
                gap += (long double)modes.inverse[e / SIZE * SIZE + k].mid *
                       modes.basis[k * SIZE + e % SIZE].mid;
                room += modes.inverse[e / SIZE * SIZE + k].rad *
                        fabs(modes.basis[k * SIZE + e % SIZE].mid);
            }
            CHECK(fabsl(gap) <= room && room < 1e-8, "the inverse misses by %Lg", gap);
        }
    }
    CHECK(separated > 60, "%d were separated", separated); /* close eigenvalues stay coupled */
    rk_arena_clear(&arena);
}

TEST_MAIN(TEST(models_hold_every_operation), TEST(models_are_enclosed_over_any_times),
          TEST(the_comparison_system_is_bounded_closely), TEST(modes_separate_a_random_jacobian))
