/* Which test decides a property, and which table its answer is about. */
#include "analysis/analysis.h"
#include "analysis/reduction.h"
#include "analysis/verdict.h"

/* Around wider entries, an open sign may come from the intervals' overestimate. */
static const long double WIDEST_ROUNDING = 2e-3L;

rk_stability rk_stability_of_box(const rk_analysis *analysis)
{
    return analysis->nodes ? rk_stability_of_collocation(analysis->pool, analysis->nodes)
                           : rk_stability_of(&analysis->box, analysis->known);
}

static rk_stability stability_of_second_row(const rk_analysis *analysis)
{
    const rk_method second = rk_method_copy(&analysis->box);
    for (int j = 0; j < second.stages; j++)
        rk_scalar_set(rk_method_weights(&second, RK_ROW_B) + j,
                      rk_method_weights(&second, RK_ROW_EMBEDDED) + j);
    const rk_known known = analysis->known ? *analysis->known : (rk_known){0};
    return rk_stability_of(&second, &(rk_known){.order = known.embedded_order,
                                                .vanishes_at_infinity = known.embedded_vanishes,
                                                .bounded = known.embedded_bounded});
}

rk_stability rk_stability_intended(rk_analysis *analysis, rk_row row)
{
    rk_stability r = (row == RK_ROW_B ? rk_stability_of_box : stability_of_second_row)(analysis);
    const bool exact =
        row == RK_ROW_B ? rk_analysis_is_exact(analysis) : rk_method_is_exact(&analysis->box);
    if (!r.available || exact || analysis->known || analysis->uncertainty > 0)
        return r;
    r.order = rk_analysis_order(analysis, row).order;
    /* Theorem V9: a bounded R has no term of P above the degree of Q. */
    const rk_poly cut = rk_poly_trim_unsure(r.p, r.q.degree);
    r.taken_as_bounded = r.order > 0 && r.q.degree > 0 && r.p.degree > r.q.degree &&
                         cut.degree <= r.q.degree && rk_stability_is_sharp(&r);
    if (r.taken_as_bounded)
        r.p = cut;
    return r;
}

static bool is_linear(rk_property property)
{
    return property == RK_PROPERTY_A_STABLE || property == RK_PROPERTY_L_STABLE;
}

static rk_verdict decide_linear(rk_stability r, rk_property property)
{
    if (r.available)
        return property == RK_PROPERTY_A_STABLE ? rk_stability_decide_a(&r)
                                                : rk_stability_decide_l(&r);
    rk_verdict verdict = {0};
    rk_verdict_say(&verdict, "interrupted, or over %d stages are coupled", RK_MAX_COUPLED_STAGES);
    return verdict;
}

/* Symmetric and symplectic schemes have |R(iy)| = 1 (Lemma V6), and reduction does not change R. */
static bool is_proved_not_unimodular(const rk_method *method)
{
    const rk_stability r = rk_stability_of(method, NULL);
    return r.available && (rk_poly_trim_unsure(r.p, 0).degree > r.q.degree ||
                           rk_poly_trim_unsure(rk_stability_on_axis(&r), 0).degree > 0);
}

static rk_verdict decide_on(rk_analysis *analysis, const rk_method *method, rk_property property)
{
    const rk_known *known = analysis->known;
    const fmpz_poly_struct *nodes = analysis->nodes;
    if (is_linear(property))
        return decide_linear(nodes ? rk_stability_of_box(analysis) : rk_stability_of(method, known),
                             property);
    if (property == RK_PROPERTY_ALGEBRAICALLY_STABLE)
        return rk_decide_algebraic(method, known, nodes);
    if (known && (property == RK_PROPERTY_SYMPLECTIC ? known->symplectic : known->symmetric))
        return (rk_verdict){.answer = RK_ANSWER_YES};
    rk_verdict verdict = property == RK_PROPERTY_SYMPLECTIC ? rk_decide_symplectic(method, nodes)
                                                            : rk_decide_symmetric(method, nodes);
    /* Theorems V12 and V13: both tests are necessary only for an irreducible table. */
    if (verdict.answer == RK_ANSWER_NO && !nodes && rk_method_may_reduce_further(method) &&
        !is_proved_not_unimodular(method)) {
        verdict = (rk_verdict){0};
        rk_verdict_say(&verdict, "no, unless a stage is unused or two are identical");
    }
    return verdict;
}

static bool is_narrow(const rk_method *box)
{
    for (int k = 0; k < rk_index_c(box->stages, 0); k++)
        if (!(rk_scalar_radius(box->entries + k) /
                  fmaxl(1, 10 * fabsl(rk_scalar_approximate(box->entries + k))) <=
              WIDEST_ROUNDING))
            return false;
    return true;
}

/* The box proves neither answer. Says what is proved: of the table as written, and of the schemes
 * that it may stand for. */
static rk_verdict describe_open(rk_analysis *analysis, rk_property property,
                                const rk_verdict *written, rk_answer of_box)
{
    rk_verdict verdict = *written;
    verdict.reason[0] = '\0';
    verdict.answer = is_narrow(&analysis->box) ? of_box : RK_ANSWER_UNKNOWN;
    if (written->answer == RK_ANSWER_NO)
        rk_verdict_say(&verdict, "no as written: %s", written->reason);
    else if (written->reason[0])
        rk_verdict_say(&verdict, "%s", written->reason);
    else
        rk_verdict_say(&verdict, "not provable from intervals");
    if (!is_linear(property) || analysis->known || analysis->uncertainty > 0)
        return verdict;
    const rk_stability intended = rk_stability_intended(analysis, RK_ROW_B);
    if (decide_linear(intended, property).answer == RK_ANSWER_YES)
        rk_verdict_say(&verdict, "; yes for those that have order %d exactly%s", intended.order,
                       intended.taken_as_bounded ? " and a bounded R" : "");
    return verdict;
}

static rk_verdict decide(rk_analysis *analysis, rk_property property)
{
    if (rk_analysis_is_exact(analysis))
        return decide_on(analysis, &analysis->written, property);
    /* The box comes first where it is much the cheaper, as P and Q of long decimals are huge. */
    const rk_verdict box = decide_on(analysis, &analysis->box, property);
    if (box.answer == RK_ANSWER_YES || (box.answer == RK_ANSWER_NO && is_linear(property)))
        return box;
    const rk_verdict written =
        analysis->rounded ? decide_on(analysis, &analysis->written, property) : box;
    if (written.answer == RK_ANSWER_YES)
        return written;
    return box.answer == RK_ANSWER_NO ? box
                                      : describe_open(analysis, property, &written, box.answer);
}

rk_verdict rk_analysis_decide(rk_analysis *analysis, rk_property property)
{
    const int mark = rk_pool_mark(analysis->pool);
    const rk_verdict verdict = decide(analysis, property);
    rk_pool_release(analysis->pool, mark);
    return verdict;
}
