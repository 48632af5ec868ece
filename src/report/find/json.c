/* The findings for a program. */
#include "find/result/findings.h"
#include "formats/write/write.h"
#include "report/measures.h"
#include "search/contractors/contractor.h"
#include "support/environment.h"

static const char *answer_of(const rk_findings *findings)
{
    const rk_status status = rk_findings_status(findings);
    if (status != RK_OK)
        return status == RK_NO ? "none" : "undecided";
    return findings->ending == RK_FOUND_FAMILY ? "family" : "schemes";
}

static json_t *cost_json(const rk_findings *findings, mpfi_srcptr cost)
{
    mpfi_t shown;
    rk_findings_init_signed(shown, findings, cost);
    json_t *interval = rk_json_from_mpfi(shown, findings->digits);
    mpfi_clear(shown);
    return interval;
}

static json_t *scheme_json(const rk_findings *findings, int index)
{
    const rk_finding *found = &findings->schemes[index];
    const int digits = findings->digits;
    static const char *const ROUTES[] = {[RK_ROUTE_NONE] = "none",
                                         [RK_ROUTE_EXACT] = "exact",
                                         [RK_ROUTE_COLLOCATION] = "collocation",
                                         [RK_ROUTE_KRAWCZYK] = "krawczyk"};
    json_t *scheme = json_pack("{s:b, s:i, s:s}", "proved", found->proved, "order",
                               found->tableau->order, "route", ROUTES[found->route]);
    if (found->tableau->embedded_order > 0)
        rk_json_put(scheme, "embedded_order", json_integer(found->tableau->embedded_order));
    if (found->route == RK_ROUTE_NONE)
        rk_json_put(scheme, "residual", json_real(found->residual));
    rk_tableau_add_json(scheme, found->tableau, digits);
    const rk_measures measures = rk_findings_measures(findings, index, RK_ALL_MEASURES);
    rk_json_put(scheme, "measures", rk_json_from_measures(&measures));
    rk_text definition = {0};
    rk_tableau_write(&definition, found->tableau, digits);
    rk_json_put(scheme, "rk", rk_json_take_string(&definition));
    return scheme;
}

static json_t *statistics_json(const rk_search_statistics *statistics)
{
    json_t *contractors = json_object(), *hull = json_object();
    for (int kind = 0; kind < RK_CONTRACTOR_KINDS; kind++) {
        const rk_contractor_tally *tally = &statistics->tallies[kind];
        rk_json_put(contractors, rk_contractor_of((rk_contractor_kind)kind)->name,
                    json_pack("{s:I, s:I, s:f}", "calls", (json_int_t)tally->calls, "emptied",
                              (json_int_t)tally->emptied, "seconds", tally->seconds));
    }
    for (int j = 0; j < statistics->hull_count; j++)
        rk_json_put(hull, statistics->hull[j].name,
                    rk_json_from_interval(statistics->hull[j].range, 17));
    return json_pack("{s:f, s:I, s:i, s:i, s:i, s:f, s:I, s:I, s:I, s:f, s:o, s:o}", "seconds",
                     statistics->seconds, "boxes", (json_int_t)statistics->boxes, "cases",
                     statistics->cases, "threads", statistics->threads, "ranks", statistics->ranks,
                     "open_share", statistics->open_share, "rounds", (json_int_t)statistics->rounds,
                     "messages", (json_int_t)statistics->messages, "message_bytes",
                     (json_int_t)statistics->message_bytes, "exchange_seconds",
                     statistics->exchange_seconds, "contractors", contractors, "undecided_within",
                     hull);
}

char *rk_findings_json(const rk_findings *findings)
{
    static const char *const CAUSES[] = {[RK_ENDED_BY_TIME] = "time limit",
                                         [RK_ENDED_BY_INTERRUPT] = "interrupt",
                                         [RK_ENDED_STALLED] = "stall",
                                         [RK_ENDED_TOO_LARGE] = "too large: use --first",
                                         [RK_ENDED_WITHOUT_MEMBER] = "nothing proved",
                                         [RK_ENDED_BY_CHECKPOINT] = "checkpoint"};
    RK_GUARD_ENVIRONMENT;
    json_t *root = json_pack("{s:s, s:b, s:i, s:s}", "answer", answer_of(findings), "complete",
                             rk_findings_complete(findings), "dimension", findings->dimension,
                             "box", findings->box);
    if (CAUSES[findings->ending])
        rk_json_put(root, "cause", json_string(CAUSES[findings->ending]));
    if (findings->has_minimum)
        rk_json_put(root, findings->maximised ? "maximum" : "minimum",
                    cost_json(findings, findings->minimum));
    if (findings->has_cost)
        rk_json_put(root, "cost", cost_json(findings, findings->cost_reached));
    if (findings->statistics.starts > 0)
        rk_json_put(root, "starts", json_integer(findings->statistics.starts));
    if (findings->start_name)
        rk_json_put(root, "from",
                    json_pack("{s:s, s:o}", "name", findings->start_name, "measures",
                              rk_json_from_measures(&findings->start_measures)));
    json_t *schemes = json_array();
    for (int k = 0; k < findings->count; k++)
        json_array_append_new(schemes, scheme_json(findings, k));
    rk_json_put(root, "schemes", schemes);
    if (findings->wants_statistics)
        rk_json_put(root, "statistics", statistics_json(&findings->statistics));
    return rk_json_take_line(root, JSON_REAL_PRECISION(6), "\n");
}
