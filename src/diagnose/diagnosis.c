#include "diagnose/diagnosis.h"

/* Without a claim, a misprint is sought only behind a low order, and must raise it by two. */
enum { HIGHEST_SUSPECT_ORDER = 4, MOST_SUSPECT_STAGES = 20 };
enum { HIDDEN_DOUBT = 4 };

rk_repair rk_repair_find(const rk_analysis *analysis, const rk_rounding *rounding,
                         const int *target, rk_repair_scope scope)
{
    rk_candidates search = rk_candidates_start(analysis, rounding, target, scope);
    rk_line lines[RK_MAX_STAGES + 2];
    const int faulty = rk_method_faulty_lines(lines, search.box);
    const bool misprint_only = scope == RK_SCOPE_MISPRINT;
    if (!misprint_only && search.probe_count > 0)
        rk_try_rows(&search);
    if (!search.best.count && faulty > 0 && (!misprint_only || faulty <= 2))
        rk_try_lines(&search, lines, faulty);
    if (!search.best.count && faulty == 0 && search.probe_count > 0) {
        if (!misprint_only)
            rk_try_columns(&search);
        rk_try_entries(&search);
    }
    /* Almost any entry can mend a single order condition. */
    if (search.best.kind == RK_REPAIR_ENTRIES && search.best.rival >= 0 &&
        search.probe_count == 1 && (faulty == 0 || lines[0].node < 0)) {
        rk_repair_clear(&search.best);
        search.best.kind = RK_REPAIR_AMBIGUOUS;
    }
    return rk_candidates_finish(&search);
}

/* A gross misprint can hide that the other entries are rounded, or how coarsely, so that is
 * tried as well. */
static rk_repair search(const rk_analysis *analysis, const rk_rounding *judged, const int *target,
                        rk_repair_scope scope)
{
    rk_repair repair = rk_repair_find(analysis, judged, target, scope);
    rk_rounding rounding = rk_rounding_of(analysis->tableau);
    if (repair.order[0] > RK_HIGHEST_CHANCE_ORDER || scope == RK_SCOPE_LIKELY)
        return repair;
    if (judged->kind == rounding.kind) {
        const int most = rk_rounding_most_doubt(&rounding);
        rounding.doubt = FLINT_MIN(judged->doubt + HIDDEN_DOUBT, most);
        scope = RK_SCOPE_LIKELY;
        if (rounding.kind != RK_ROUNDING_DECIMALS || repair.count > 0)
            return repair;
    }
    const rk_analysis wider = rk_rounding_apply(&rounding, analysis);
    rk_repair rounded = rk_repair_find(&wider, &rounding, target, scope);
    const bool better = rounded.order[0] + rounded.order[1] > repair.order[0] + repair.order[1];
    rk_repair_clear(better ? &repair : &rounded);
    return better ? rounded : repair;
}

static rk_repair suggest_without_claim(const rk_analysis *analysis, const rk_rounding *rounding,
                                       int row)
{
    const int s = analysis->box.stages;
    int target[2] = {analysis->order[0].order, analysis->order[1].order};
    target[row] += 2;
    if (analysis->order[row].order > HIGHEST_SUSPECT_ORDER || s > MOST_SUSPECT_STAGES ||
        target[row] > 2 * s || analysis->nodes)
        return (rk_repair){.rival = -1};
    return search(analysis, rounding, target, RK_SCOPE_LIKELY);
}

rk_diagnosis rk_diagnose(rk_analysis *analysis, const rk_reading *reading, const int *claims)
{
    rk_diagnosis found = {0};
    rk_repair *repair = &found.repair;
    const int rows = rk_method_rows(&analysis->box);
    const bool wrong_sums = rk_method_faulty_lines(NULL, &analysis->box) > 0;
    bool falls_short = false;
    for (int row = 0; row < rows; row++) {
        const rk_order order = rk_analysis_order(analysis, (rk_row)row);
        const int wanted = claims[row] ? claims[row] : reading->suspected[row];
        const int target = order.sharp || wanted < order.order ? wanted : order.order;
        falls_short = falls_short || target > order.order;
        found.target[row] = target > 0 ? target : 1;
    }
    if (!falls_short && !wrong_sums) {
        for (int row = 0; row < rows; row++)
            if (!claims[row] && repair->count == 0)
                *repair = suggest_without_claim(analysis, &reading->rounding, row);
        return (rk_diagnosis){.repair = *repair};
    }
    *repair = search(analysis, &reading->rounding, found.target, RK_SCOPE_ALL);
    found.ambiguous = repair->kind == RK_REPAIR_AMBIGUOUS;
    /* A wrong sum can be mended even where a claim is wrong too. */
    if (repair->kind == RK_REPAIR_NONE && wrong_sums && falls_short) {
        *repair = search(analysis, &reading->rounding, (const int[]){1, 1}, RK_SCOPE_ALL);
        if (repair->rival >= 0 || (repair->count > 0 && repair->changes[0].slip == RK_SLIP_NONE &&
                                   repair->kind == RK_REPAIR_ENTRIES))
            rk_repair_clear(repair);
    }
    found.stopped = rk_watch_expired(analysis->pool->watch);
    return found;
}
