/* Theorem V13: an irreducible scheme equals its adjoint exactly where some renumbering p of its
 * stages gives b[p(j)] = b[j] and a[p(i)][p(j)] + a[i][j] = b[j]. */
#include "analysis/node_polynomial.h"
#include "analysis/reduction.h"
#include "analysis/verdict.h"

enum { MOST_TRIES = 1000000 };

typedef struct {
    const rk_method *method;
    const rk_scalar *b, *nodes;
    rk_scalar *sum, *total;
    bool proved; /* equations must be proved, not merely possible */
    int partner[RK_MAX_STAGES], tries;
    bool taken[RK_MAX_STAGES];
} matching;

static bool sums_to(const matching *m, const rk_scalar *x, const rk_scalar *y, const rk_scalar *sum)
{
    rk_scalar_add(m->sum, x, y);
    return m->proved ? rk_scalar_equal(m->sum, sum) : rk_scalar_may_equal(m->sum, sum);
}

static bool mirrors(const matching *m, int i, int j)
{
    return sums_to(m, rk_method_a(m->method, m->partner[i], m->partner[j]),
                   rk_method_a(m->method, i, j), m->b + j);
}

static bool fits(const matching *m, int i)
{
    const int p = m->partner[i];
    if (!(m->proved ? rk_scalar_equal : rk_scalar_may_equal)(m->b + i, m->b + p) ||
        !sums_to(m, m->nodes + i, m->nodes + p, m->total))
        return false;
    for (int j = 0; j <= i; j++)
        if (!mirrors(m, i, j) || !mirrors(m, j, i))
            return false;
    return true;
}

static bool match_from(matching *m, int i)
{
    if (i == m->method->stages)
        return true;
    for (int p = m->method->stages - 1; p >= 0 && m->tries++ < MOST_TRIES; p--) {
        m->partner[i] = p;
        if (m->taken[p] || !fits(m, i))
            continue;
        m->taken[p] = true;
        const bool matched = match_from(m, i + 1);
        m->taken[p] = false;
        if (matched)
            return true;
    }
    return false;
}

static rk_answer find_matching(const rk_method *method)
{
    matching m = {.method = method,
                  .b = rk_method_weights(method, RK_ROW_B),
                  .nodes = rk_method_nodes(method),
                  .sum = rk_scalars(method->pool, 1),
                  .total = rk_scalars(method->pool, 1)};
    rk_scalar_sum(m.total, m.b, method->stages);
    if (!match_from(&m, 0))
        return m.tries < MOST_TRIES ? RK_ANSWER_NO : RK_ANSWER_UNKNOWN;
    m.proved = true;
    m.tries = 0;
    return match_from(&m, 0) ? RK_ANSWER_YES : RK_ANSWER_WITHIN_ROUNDING;
}

rk_verdict rk_decide_symmetric(const rk_method *method, const fmpz_poly_struct *nodes)
{
    rk_verdict verdict = {0};
    if (nodes)
        verdict.answer = rk_collocation_is_symmetric(nodes) ? RK_ANSWER_YES : RK_ANSWER_NO;
    else {
        const rk_method reduced = rk_method_reduce(method);
        verdict.answer = find_matching(&reduced);
    }
    if (verdict.answer == RK_ANSWER_NO)
        rk_verdict_say(&verdict, "no order of its stages makes it its own adjoint");
    return verdict;
}
