/* Which assumption about its rounding explains a table best. */
#include "diagnose/diagnosis.h"

enum { SURELY_ROUNDED_DIGITS = 6 };
static const long double CLEAR_MARGIN = 50;

/* What the table amounts to under one assumption. */
typedef struct {
    rk_rounding rounding;
    rk_analysis analysis;
    int order[2], faulty_lines;
} hypothesis;

static hypothesis assume(const rk_analysis *analysis, rk_rounding rounding)
{
    hypothesis h = {.rounding = rounding, .analysis = rk_rounding_apply(&rounding, analysis)};
    for (int row = 0; row < 2; row++)
        h.order[row] = rk_analysis_order(&h.analysis, (rk_row)row).order;
    h.faulty_lines = rk_method_faulty_lines(NULL, &h.analysis.box);
    return h;
}

static bool explains_more(const hypothesis *next, const hypothesis *current)
{
    return next->order[0] > current->order[0] || next->order[1] > current->order[1] ||
           next->faulty_lines < current->faulty_lines;
}

/* Whether a change is more than the entry's own last digit, and stands clear of the rounding. */
static bool is_misprint(const hypothesis *h, const rk_change *change)
{
    const rk_entry *entry = h->analysis.tableau->entries + change->index;
    const rk_scalar *written = h->analysis.written.entries + change->index;
    rk_scalar *difference = rk_scalars(written->pool, 1);
    rk_scalar_sub(difference, change->value, written);
    const long double size = fabsl(rk_scalar_approximate(difference));
    return size >
               CLEAR_MARGIN * rk_rounding_radius_at(&h->rounding, rk_scalar_approximate(written)) &&
           (entry->kind != RK_ENTRY_DECIMAL || size > 0.99L * powl(10, entry->place));
}

/* A small error in one entry is a misprint. Small errors everywhere are rounding. */
static bool misprint_explains(int *suspected, const hypothesis *next, const hypothesis *current)
{
    rk_repair repair =
        rk_repair_find(&current->analysis, &current->rounding, next->order, RK_SCOPE_MISPRINT);
    bool explained = false;
    for (int k = 0; k < repair.count; k++)
        explained = explained || is_misprint(current, repair.changes + k);
    for (int row = 0; explained && row < 2; row++)
        suspected[row] = next->order[row];
    rk_repair_clear(&repair);
    return explained;
}

/* Tables are often less accurate than their digits: grant the least doubt that accounts for it. */
static hypothesis doubt_digits(int *suspected, const hypothesis *tight)
{
    const rk_analysis *analysis = &tight->analysis;
    rk_rounding rounding = tight->rounding;
    const long double excuse = rk_rounding_excuse(&rounding, analysis->tableau);
    bool near_miss = tight->faulty_lines > 0;
    for (const rk_order *order = analysis->order; order < analysis->order + 2; order++)
        near_miss = near_miss || (order->miss > 0 && order->miss <= excuse);
    if (!near_miss)
        return *tight;
    const int most = rounding.doubt = rk_rounding_most_doubt(&rounding);
    const hypothesis loosest = assume(analysis, rounding);
    if (!explains_more(&loosest, tight) || misprint_explains(suspected, &loosest, tight))
        return *tight;
    for (rounding.doubt = 1; rounding.doubt < most; rounding.doubt += 1 + rounding.doubt / 8) {
        const int mark = rk_pool_mark(analysis->pool);
        const hypothesis h = assume(analysis, rounding);
        if (!explains_more(&loosest, &h))
            return h;
        rk_pool_release(analysis->pool, mark);
    }
    return loosest;
}

static hypothesis choose(int *suspected, const rk_analysis *analysis, rk_rounding rounding)
{
    const hypothesis literal = assume(analysis, (rk_rounding){0});
    const rk_order *exact = literal.analysis.exact;
    const bool by_chance =
        exact[0].order <= RK_HIGHEST_CHANCE_ORDER ||
        (analysis->written.has_embedded && exact[1].order <= RK_HIGHEST_CHANCE_ORDER);
    if (rounding.kind == RK_ROUNDING_FRACTIONS && !by_chance)
        return literal;
    const hypothesis tight = assume(&literal.analysis, rounding);
    if (rounding.kind == RK_ROUNDING_FRACTIONS)
        return explains_more(&tight, &literal) && !misprint_explains(suspected, &tight, &literal)
                   ? tight
                   : literal;
    const hypothesis best = doubt_digits(suspected, &tight);
    const bool looks_rounded = by_chance && rounding.digits >= SURELY_ROUNDED_DIGITS;
    return looks_rounded || explains_more(&best, &literal) ? best : literal;
}

rk_reading rk_choose_reading(rk_analysis *analysis)
{
    rk_reading reading = {0};
    if (analysis->known)
        return reading;
    reading.rounding = rk_rounding_of(analysis->tableau);
    if (reading.rounding.kind == RK_ROUNDING_NONE) {
        /* The nodes may still be rounded. */
        if (rk_tableau_has_kind(analysis->tableau, RK_ENTRY_DECIMAL))
            *analysis = rk_rounding_apply(&reading.rounding, analysis);
        return reading;
    }
    const hypothesis chosen = choose(reading.suspected, analysis, reading.rounding);
    *analysis = chosen.analysis;
    if (rk_watch_expired(analysis->pool->watch)) {
        /* A hypothesis that was cut short may have lost to a stricter one. */
        const rk_analysis plain = rk_rounding_apply(&reading.rounding, analysis);
        analysis->box = plain.box;
        analysis->rounded = plain.rounded;
        analysis->order[0].sharp = analysis->order[1].sharp = false;
    } else
        reading.rounding = chosen.rounding;
    return reading;
}
