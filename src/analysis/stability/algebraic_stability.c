/* The matrix M, m[i][j] = b[i] a[i][j] + b[j] a[j][i] - b[i] b[j]. A scheme is algebraically stable
 * where b >= 0 and M is positive semidefinite, and symplectic where M = 0 (Theorem V12). */
#include "analysis/node_polynomial.h"
#include "analysis/reduction.h"
#include "analysis/verdict.h"
#include "interval/decimal.h"

/* Symmetric, by rows. */
typedef struct {
    rk_scalar *entries;
    int size;
} matrix;

static rk_scalar *at(matrix m, int i, int j)
{
    return i >= j ? m.entries + i * m.size + j : m.entries + j * m.size + i;
}

static matrix new_matrix(const rk_method *method)
{
    return (matrix){rk_scalars(method->pool, method->stages * method->stages), method->stages};
}

static matrix stability_matrix(const rk_method *method)
{
    const int s = method->stages;
    const matrix m = new_matrix(method);
    const rk_scalar *b = rk_method_weights(method, RK_ROW_B);
    for (int i = 0; i < s; i++)
        for (int j = 0; j <= i; j++) {
            rk_scalar_sub(at(m, i, j), rk_method_a(method, i, j), b + j);
            rk_scalar_mul(at(m, i, j), at(m, i, j), b + i);
            rk_scalar_addmul(at(m, i, j), b + j, rk_method_a(method, j, i));
        }
    return m;
}

/* No diagonal entry that is left is known to be positive, so each must be zero, with its row. */
static rk_answer judge_remainder(matrix m, const bool *done)
{
    rk_scalar *minor = rk_scalars(m.entries->pool, 1);
    rk_answer answer = RK_ANSWER_YES;
    for (int i = 0; i < m.size; i++)
        for (int j = 0; !done[i] && j <= i; j++) {
            if (done[j] || rk_scalar_is_zero(at(m, i, j)))
                continue;
            rk_scalar_mul(minor, at(m, i, i), at(m, j, j));
            rk_scalar_submul(minor, at(m, i, j), at(m, i, j));
            if (rk_scalar_sign(minor) == RK_NEGATIVE)
                return RK_ANSWER_NO;
            answer = RK_ANSWER_WITHIN_ROUNDING;
        }
    return answer;
}

static void eliminate(matrix m, bool *done, int pivot)
{
    rk_scalar *inverse = rk_scalars_ones(m.entries->pool, 2), *ratio = inverse + 1;
    rk_scalar_div(inverse, inverse, at(m, pivot, pivot));
    done[pivot] = true;
    for (int i = 0; i < m.size; i++) {
        if (done[i])
            continue;
        rk_scalar_mul(ratio, at(m, i, pivot), inverse);
        for (int j = 0; j <= i; j++)
            if (!done[j])
                rk_scalar_submul(at(m, i, j), ratio, at(m, j, pivot));
    }
}

/* Theorem V11. Rows that are `done` are left out. Overwrites both arguments. */
static rk_answer eliminate_all(matrix m, bool *done)
{
    while (!rk_watch_expired(m.entries->pool->watch)) {
        int pivot = -1;
        long double largest = -1;
        for (int i = 0; i < m.size; i++) {
            const rk_sign sign = done[i] ? RK_ZERO : rk_scalar_sign(at(m, i, i));
            if (sign == RK_NEGATIVE)
                return RK_ANSWER_NO;
            if (sign == RK_POSITIVE &&
                (pivot < 0 || rk_scalar_approximate(at(m, i, i)) > largest)) {
                pivot = i;
                largest = rk_scalar_approximate(at(m, i, i));
            }
        }
        if (pivot < 0)
            return judge_remainder(m, done);
        eliminate(m, done, pivot);
    }
    return RK_ANSWER_UNKNOWN;
}

/* Whether M + shift I is positive semidefinite, without the rows that are `skipped`. */
static rk_answer is_semidefinite(matrix m, double shift, const bool *skipped)
{
    rk_pool *pool = m.entries->pool;
    const int mark = rk_pool_mark(pool);
    rk_scalar *added = rk_scalars(pool, 1);
    bool done[RK_MAX_STAGES];
    m.entries = rk_scalars_copy(m.entries, m.size * m.size);
    rk_scalar_set_double(added, shift);
    for (int i = 0; i < m.size; i++) {
        done[i] = skipped && skipped[i];
        rk_scalar_add(at(m, i, i), at(m, i, i), added);
    }
    const rk_answer answer = eliminate_all(m, done);
    rk_pool_release(pool, mark);
    return answer;
}

static rk_answer has_eigenvalue_below(const void *context, double depth)
{
    const rk_answer answer = is_semidefinite(*(const matrix *)context, depth, NULL);
    return answer == RK_ANSWER_NO ? RK_ANSWER_YES : answer == RK_ANSWER_YES ? RK_ANSWER_NO : answer;
}

/* Encloses the lowest eigenvalue, or 0 if that is lower. Overwrites the matrix. */
static rk_interval lowest_eigenvalue(matrix m)
{
    for (int k = 0; k < m.size * m.size; k++)
        rk_scalar_relax(m.entries + k);
    const rk_interval depth = rk_find_threshold(has_eigenvalue_below, &m, 0x1p-512, 0x1p512);
    return (rk_interval){-depth.hi, 0 - depth.lo};
}

/* Theorem V11: where M annuls 1, c, ..., c^(k-1), k stages whose nodes differ need no test. */
static void skip_kernel(bool *skipped, const rk_method *method, int kernel)
{
    const rk_scalar *nodes = rk_method_nodes(method);
    for (int i = 0; i < method->stages; i++) {
        skipped[i] = kernel > 0;
        for (int j = 0; j < i; j++)
            skipped[i] = skipped[i] && !(skipped[j] && rk_scalar_may_equal(nodes + i, nodes + j));
        kernel -= skipped[i];
    }
}

static rk_verdict judge_weights(const rk_method *method)
{
    const rk_scalar *b = rk_method_weights(method, RK_ROW_B);
    rk_verdict verdict = {.answer = RK_ANSWER_YES};
    for (int j = 0; j < method->stages; j++) {
        const rk_sign sign = rk_scalar_sign(b + j);
        if (sign == RK_UNSURE)
            verdict.answer = RK_ANSWER_WITHIN_ROUNDING;
        if (sign == RK_NEGATIVE) {
            verdict = (rk_verdict){.answer = RK_ANSWER_NO,
                                   .witness = RK_WITNESS_WEIGHT,
                                   .row = j,
                                   .value = rk_scalar_interval(b + j)};
            rk_verdict_say(&verdict, "b[%d] = %s is negative", j + 1,
                           rk_scalar_numeral(b + j, 6).text);
            break;
        }
    }
    return verdict;
}

static void say_eigenvalue(rk_verdict *verdict, rk_interval value)
{
    verdict->witness = RK_WITNESS_EIGENVALUE;
    verdict->value = value;
    if (verdict->answer != RK_ANSWER_NO)
        rk_verdict_say(verdict, "not provable: M may have an eigenvalue as low as %.2Lg",
                       rk_decimal_bound((long double)value.lo, 2, MPFR_RNDD));
    else if (value.lo >= 1.000001 * value.hi)
        rk_verdict_say(verdict, "M has the eigenvalue %.6g", rk_interval_mid(value));
    else
        rk_verdict_say(verdict, "M has a negative eigenvalue, between %.4Lg and %.4Lg",
                       rk_decimal_bound((long double)value.lo, 4, MPFR_RNDD),
                       rk_decimal_bound((long double)value.hi, 4, MPFR_RNDU));
}

rk_verdict rk_decide_algebraic(const rk_method *method, const rk_known *known,
                               const fmpz_poly_struct *nodes)
{
    rk_verdict verdict = judge_weights(method);
    if (verdict.answer == RK_ANSWER_NO || (known && known->symplectic && !nodes))
        return verdict;
    const matrix m = stability_matrix(method);
    rk_answer answer;
    if (nodes) {
        const matrix weights = new_matrix(method), form = new_matrix(method);
        rk_collocation_forms(weights.entries, form.entries, nodes);
        verdict.answer = is_semidefinite(weights, 0, NULL);
        answer = is_semidefinite(form, 0, NULL);
    } else {
        bool skipped[RK_MAX_STAGES] = {false};
        skip_kernel(skipped, method, known ? known->kernel : 0);
        answer = is_semidefinite(m, 0, skipped);
    }
    if (answer == RK_ANSWER_YES || verdict.answer == RK_ANSWER_NO)
        return verdict;
    const rk_interval lowest = lowest_eigenvalue(m);
    verdict.answer = lowest.hi < 0 ? RK_ANSWER_NO : answer;
    say_eigenvalue(&verdict, lowest);
    return verdict;
}

/* The witness is the largest entry that is not zero. */
static rk_verdict judge_zero(matrix m)
{
    rk_verdict verdict = {.answer = RK_ANSWER_YES};
    long double largest = 0;
    for (int i = 0; i < m.size; i++)
        for (int j = i; j < m.size; j++) {
            const rk_scalar *entry = at(m, i, j);
            if (verdict.answer == RK_ANSWER_YES && !rk_scalar_is_zero(entry))
                verdict.answer = RK_ANSWER_WITHIN_ROUNDING;
            if (rk_scalar_may_be_zero(entry) ||
                fabsl(rk_scalar_approximate(entry)) < fabsl(largest))
                continue;
            largest = rk_scalar_approximate(entry);
            verdict = (rk_verdict){.answer = RK_ANSWER_NO,
                                   .witness = RK_WITNESS_ENTRY,
                                   .row = i,
                                   .column = j,
                                   .value = rk_scalar_interval(entry)};
        }
    if (verdict.answer == RK_ANSWER_NO)
        rk_verdict_say(&verdict, "M[%d][%d] = %s", verdict.row + 1, verdict.column + 1,
                       rk_scalar_numeral(at(m, verdict.row, verdict.column), 6).text);
    return verdict;
}

rk_verdict rk_decide_symplectic(const rk_method *method, const fmpz_poly_struct *nodes)
{
    rk_verdict verdict = judge_zero(stability_matrix(method));
    if (nodes) {
        const matrix weights = new_matrix(method), form = new_matrix(method);
        rk_collocation_forms(weights.entries, form.entries, nodes);
        verdict.answer = judge_zero(form).answer;
        return verdict;
    }
    const rk_method reduced = rk_method_reduce(method);
    if (verdict.answer == RK_ANSWER_YES || reduced.stages == method->stages)
        return verdict;
    /* Only the reduced table's M can refute. */
    const rk_answer merged = judge_zero(stability_matrix(&reduced)).answer;
    if (merged == RK_ANSWER_NO || merged == verdict.answer)
        return verdict;
    verdict = (rk_verdict){.answer = merged};
    rk_verdict_say(&verdict, "M %s 0 once its identical stages are merged",
                   merged == RK_ANSWER_YES ? "=" : "may be");
    return verdict;
}
