#include "analysis/verdict.h"

#include "analysis/stability/function.h"
#include "support/memory.h"
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

/* Around wider entries, an open sign may come from the intervals' overestimate. */
static const long double WIDEST_ROUNDING = 2e-3L;

const char *rk_answer_name(rk_answer answer)
{
    static const char *const NAMES[] = {"unknown", "yes", "no", "within-rounding"};
    return NAMES[(int)answer >= 0 && (int)answer < RK_COUNT(NAMES) ? answer : 0];
}

void rk_verdict_say(rk_verdict *verdict, const char *format, ...)
{
    const size_t used = strlen(verdict->reason);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(verdict->reason + used, sizeof verdict->reason - used, format, arguments);
    va_end(arguments);
}

/* Positive doubles are ordered as their bits, so this halves the exponent first. */
static double between(double lo, double hi)
{
    uint64_t bits[2];
    memcpy(bits, &lo, sizeof lo);
    memcpy(bits + 1, &hi, sizeof hi);
    bits[0] += (bits[1] - bits[0]) / 2;
    memcpy(&lo, bits, sizeof lo);
    return lo;
}

static bool is_open(double lo, double hi)
{
    return hi > lo * (1 + 0x1p-44);
}

rk_interval rk_find_threshold(rk_threshold_test test, const void *context, double lo, double hi)
{
    rk_interval found = {0, HUGE_VAL};
    double unsure_lo = HUGE_VAL, unsure_hi = 0;
    for (;;) {
        const double yes = rk_max(found.lo, lo), no = rk_min(found.hi, hi);
        double x;
        if (is_open(yes, rk_min(unsure_lo, no)))
            x = between(yes, rk_min(unsure_lo, no));
        else if (is_open(rk_max(unsure_hi, yes), no))
            x = between(rk_max(unsure_hi, yes), no);
        else
            return found;
        const rk_answer answer = test(context, x);
        if (answer == RK_ANSWER_YES)
            found.lo = x;
        else if (answer == RK_ANSWER_NO)
            found.hi = x;
        else {
            unsure_lo = rk_min(unsure_lo, x);
            unsure_hi = rk_max(unsure_hi, x);
        }
    }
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

/* Symmetric and symplectic schemes have |R(iy)| = 1, and reduction does not change R. */
static bool is_proved_not_unimodular(const rk_method *method)
{
    const rk_stability r = rk_stability_of(method, NULL);
    return r.available && (rk_poly_trim_unsure(r.p, 0).degree > r.q.degree ||
                           rk_poly_trim_unsure(rk_stability_on_axis(&r), 0).degree > 0);
}

static rk_verdict decide_on(rk_study *study, const rk_method *method, rk_property property)
{
    const rk_known *known = study->known;
    const fmpz_poly_struct *nodes = study->by_polynomial ? study->tableau->node_polynomial : NULL;
    if (is_linear(property))
        return decide_linear(nodes ? rk_stability_of_box(study) : rk_stability_of(method, known),
                             property);
    if (property == RK_PROPERTY_ALGEBRAICALLY_STABLE)
        return rk_decide_algebraic(method, known, nodes);
    if (known && (property == RK_PROPERTY_SYMPLECTIC ? known->symplectic : known->symmetric))
        return (rk_verdict){.answer = RK_ANSWER_YES};
    rk_verdict verdict = property == RK_PROPERTY_SYMPLECTIC ? rk_decide_symplectic(method, nodes)
                                                            : rk_decide_symmetric(method, nodes);
    /* Both tests are necessary only for an irreducible table. */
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
static rk_verdict describe_open(rk_study *study, rk_property property, const rk_verdict *written,
                                rk_answer of_box)
{
    rk_verdict verdict = *written;
    verdict.reason[0] = '\0';
    verdict.answer = is_narrow(&study->box) ? of_box : RK_ANSWER_UNKNOWN;
    if (written->answer == RK_ANSWER_NO)
        rk_verdict_say(&verdict, "no as written: %s", written->reason);
    else if (written->reason[0])
        rk_verdict_say(&verdict, "%s", written->reason);
    else
        rk_verdict_say(&verdict, "not provable from intervals");
    if (!is_linear(property) || study->known || study->uncertainty > 0)
        return verdict;
    const rk_stability intended = rk_stability_intended(study);
    if (decide_linear(intended, property).answer == RK_ANSWER_YES)
        rk_verdict_say(&verdict, "; yes for the exact scheme of order %d that it stands for",
                       intended.order);
    return verdict;
}

static rk_verdict decide(rk_study *study, rk_property property)
{
    if (rk_study_is_exact(study))
        return decide_on(study, &study->written, property);
    /* The box comes first where it is much the cheaper, as P and Q of long decimals are huge. */
    const rk_verdict box = decide_on(study, &study->box, property);
    if (box.answer == RK_ANSWER_YES || (box.answer == RK_ANSWER_NO && is_linear(property)))
        return box;
    const rk_verdict written = study->rounding.kind == RK_ROUNDING_NONE
                                   ? box
                                   : decide_on(study, &study->written, property);
    if (written.answer == RK_ANSWER_YES)
        return written;
    return box.answer == RK_ANSWER_NO ? box : describe_open(study, property, &written, box.answer);
}

rk_verdict rk_study_decide(rk_study *study, rk_property property)
{
    const int mark = rk_pool_mark(&study->pool);
    const rk_verdict verdict = decide(study, property);
    rk_pool_release(&study->pool, mark);
    return verdict;
}

rk_verdict rk_property_decide(const rk_tableau *tableau, rk_property property,
                              const rk_known *known)
{
    rk_study study;
    rk_study_init(&study, tableau, known, NULL);
    const rk_verdict verdict = rk_study_decide(&study, property);
    rk_study_clear(&study);
    return verdict;
}
