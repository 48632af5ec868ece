/* Kraaijevanger's radius of absolute monotonicity. With K = (A 0; b 0), it is the largest r for
 * which (I + rK)^-1 K and (I + rK)^-1 1 are non-negative; every smaller r then passes too (Theorem
 * V14). */
#include "analysis/reduction.h"
#include "analysis/verdict.h"

/* Row i of K, for i up to the number of stages: b follows A. */
static const rk_scalar *row_of(const rk_method *method, int i)
{
    return method->entries + i * method->stages;
}

/* The radius is positive only where K >= 0, and K^2 is zero wherever K is. */
static bool is_plainly_zero(const rk_method *method)
{
    const int s = method->stages;
    for (int k = 0; k < s * (s + 1); k++)
        if (rk_scalar_sign(method->entries + k) == RK_NEGATIVE)
            return true;
    for (int i = 0; i <= s; i++)
        for (int j = 0; j < s; j++)
            for (int k = 0; k < s && rk_scalar_is_zero(row_of(method, i) + j); k++)
                if (!rk_scalar_may_be_zero(row_of(method, i) + k) &&
                    !rk_scalar_may_be_zero(row_of(method, k) + j))
                    return true;
    return false;
}

/* The rows (I + rK | K | 1), less the last column of each square, which elimination leaves. */
static rk_scalar *augmented_system(const rk_method *method, double radius)
{
    const int s = method->stages, width = 2 * s + 1;
    rk_scalar *rows = rk_scalars(method->pool, (s + 1) * width), *r = rk_scalars(method->pool, 1);
    rk_scalar_set_double(r, radius);
    for (int i = 0; i <= s; i++) {
        rk_scalar *row = rows + i * width;
        for (int j = 0; j < s; j++) {
            rk_scalar_set_si(row + j, i == j);
            rk_scalar_addmul(row + j, r, row_of(method, i) + j);
            rk_scalar_set(row + s + j, row_of(method, i) + j);
        }
        rk_scalar_set_si(row + 2 * s, 1);
    }
    return rows;
}

/* Where r passes, I + rK is the inverse of an M-matrix, so its pivots are positive. */
static rk_answer solve(rk_scalar *rows, int stages)
{
    const int width = 2 * stages + 1;
    for (int k = 0; k < stages; k++) {
        rk_scalar *pivot = rows + k * width;
        const rk_sign sign = rk_scalar_sign(pivot + k);
        if (sign != RK_POSITIVE)
            return sign == RK_UNSURE ? RK_ANSWER_UNKNOWN : RK_ANSWER_NO;
        for (int j = k + 1; j < width; j++)
            rk_scalar_div(pivot + j, pivot + j, pivot + k);
        for (int i = 0; i <= stages; i++)
            for (int j = k + 1; i != k && j < width; j++)
                rk_scalar_submul(rows + i * width + j, rows + i * width + k, pivot + j);
    }
    return RK_ANSWER_YES;
}

static rk_answer is_monotonic(const rk_method *method, double radius)
{
    if (rk_watch_expired(method->pool->watch))
        return RK_ANSWER_UNKNOWN;
    const int s = method->stages, width = 2 * s + 1, mark = rk_pool_mark(method->pool);
    rk_scalar *rows = augmented_system(method, radius);
    rk_answer answer = solve(rows, s);
    const bool solved = answer == RK_ANSWER_YES;
    for (int k = 0; solved && answer != RK_ANSWER_NO && k < (s + 1) * width; k++) {
        const rk_sign sign = k % width < s ? RK_ZERO : rk_scalar_sign(rows + k);
        answer = sign == RK_NEGATIVE ? RK_ANSWER_NO
                 : sign == RK_UNSURE ? RK_ANSWER_UNKNOWN
                                     : answer;
    }
    rk_pool_release(method->pool, mark);
    return answer;
}

/* The context is a method in intervals, then the same as it was given. */
static rk_answer test_radius(const void *context, double radius)
{
    const rk_method *methods = context;
    const rk_answer answer = is_monotonic(methods, radius);
    return answer == RK_ANSWER_UNKNOWN && rk_method_is_exact(methods + 1)
               ? is_monotonic(methods + 1, radius)
               : answer;
}

rk_interval rk_ssp_coefficient(const rk_method *method)
{
    const int mark = rk_pool_mark(method->pool);
    const rk_method reduced = rk_method_reduce(method);
    const rk_method methods[] = {rk_method_copy(&reduced), reduced};
    for (int k = 0; k < rk_index_c(reduced.stages, 0); k++)
        rk_scalar_relax(methods->entries + k);
    rk_interval radius = is_plainly_zero(&reduced)
                             ? rk_interval_point(0)
                             : rk_find_threshold(test_radius, methods, 0x1p-32, 0x1p32);
    /* Merging or dropping stages never lowers the radius, but it may raise it. */
    if (rk_method_may_reduce_further(&reduced))
        radius.hi = HUGE_VAL;
    rk_pool_release(method->pool, mark);
    return radius;
}
