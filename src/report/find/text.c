/* The findings for a person, as a scheme file with # commentary. */
#include "find/result/findings.h"
#include "formats/write/write.h"
#include "interval/decimal.h"
#include "report/measures.h"
#include "report/summary.h"
#include "search/contractors/contractor.h"
#include "support/environment.h"
#include <inttypes.h>

enum { COST_DIGITS = 12 };

static const char *plural(int64_t count, const char *ending)
{
    return count == 1 ? "" : ending;
}

static void write_cost(rk_text *text, const rk_findings *findings, mpfi_srcptr cost,
                       const char *ending)
{
    mpfi_t shown;
    rk_findings_init_signed(shown, findings, cost);
    rk_decimal_write_mpfi(text, shown, COST_DIGITS);
    rk_text_add(text, ending);
    mpfi_clear(shown);
}

static void write_costs(rk_text *text, const rk_findings *findings)
{
    if (findings->has_minimum) {
        rk_text_printf(text, "# The %s of %s over the box lies in ",
                       findings->maximised ? "maximum" : "minimum", findings->cost);
        write_cost(text, findings, findings->minimum, ", proved.\n");
    }
    if (findings->has_cost) {
        rk_text_printf(text, "# Its cost, %s, lies in ", findings->cost);
        write_cost(text, findings, findings->cost_reached, ".\n");
    }
}

static void write_measures(rk_text *text, const rk_findings *findings, int index)
{
    static const char *const HEADINGS[] = {"before", "after"};
    const rk_measures columns[] = {findings->start_measures,
                                   rk_findings_measures(findings, index, RK_ALL_MEASURES)};
    const bool compared = findings->start_name != NULL;
    rk_measures_write_list(text, "#   ", columns + !compared, HEADINGS, 1 + compared);
}

static void write_answer(rk_text *text, const rk_findings *findings)
{
    const int count = findings->count, dimension = findings->dimension;
    if (findings->ending == RK_FOUND_ALL && count == 0)
        rk_text_printf(text,
                       "# Answer: none. It is proved that the box holds no such scheme.\n"
                       "# Schemes outside it are not ruled out. To widen it: %s\n",
                       findings->wider_box);
    else if (findings->ending == RK_FOUND_ALL)
        rk_text_printf(
            text,
            "# Answer: %d scheme%s, proved. The search is complete: the box holds no other.\n",
            count, plural(count, "s"));
    else if (findings->ending == RK_FOUND_FAMILY)
        rk_text_printf(
            text,
            "# Answer: a family of %d parameter%s (a numerical count).\n"
            "# Below is the best member that a local search found by the residual cost, proved.\n"
            "# To narrow the search, raise --order, ask for more structure, --fix an entry, or\n"
            "# --minimize a cost.\n",
            dimension, plural(dimension, "s"));
    else if (findings->ending == RK_FOUND_OPTIMUM)
        rk_text_add(text, "# Answer: the scheme below, proved, and optimal to within the gap.\n");
    else if (findings->ending == RK_FOUND_BEST)
        rk_text_printf(text,
                       "# Answer: the best scheme of %" PRId64
                       " starts. It is proved to exist and to meet every\n"
                       "# constraint, and is not proved to be the best.\n",
                       findings->statistics.starts);
    else
        rk_text_add(text,
                    "# Answer: the first scheme found, proved. Nothing is claimed about others.\n");
}

static void write_cause(rk_text *text, const rk_findings *findings)
{
    const rk_search_statistics *statistics = &findings->statistics;
    rk_text_add(text, "# Answer: undecided. ");
    if (findings->ending == RK_ENDED_BY_TIME)
        rk_text_add(text, "The time limit was reached.\n");
    else if (findings->ending == RK_ENDED_BY_INTERRUPT)
        rk_text_add(text, "The search was interrupted.\n");
    else if (findings->ending == RK_ENDED_BY_CHECKPOINT)
        rk_text_add(text, "The checkpoint could not be written.\n");
    else if (findings->ending == RK_ENDED_TOO_LARGE)
        rk_text_add(text,
                    "This is too large for a complete search.\n"
                    "# Use --first for one proved scheme, or --best for a good one. To search on "
                    "regardless, give a\n"
                    "# --time-limit or a --checkpoint.\n");
    else if (findings->ending == RK_ENDED_STALLED)
        rk_text_add(text,
                    "Some points could be neither ruled out nor proved; --stats shows where.\n");
    else if (findings->dimension > 0)
        rk_text_printf(text,
                       "Numerically there is a family of %d parameter%s, but no member was\n"
                       "# proved. Try --first, or another --seed.\n",
                       findings->dimension, plural(findings->dimension, "s"));
    else
        rk_text_add(text,
                    "No start led to a proved scheme, which does not show that there is none.\n"
                    "# Try a --time-limit, which lets the starts go on, or another --seed.\n");
    if (statistics->open > 0)
        rk_text_printf(text, "# %" PRId64 " box%s searched; %.3g%% of the search is closed.\n",
                       statistics->boxes, statistics->boxes == 1 ? " was" : "es were",
                       rk_max(floor(1e3 - 1e3 * statistics->open_share) / 10, 0));
    if (findings->count > 0)
        rk_text_add(text, "# What was found so far follows; there may be more.\n");
    else if (statistics->open > 0 && findings->ending == RK_ENDED_BY_TIME)
        rk_text_add(text, "# If one scheme is enough, --first may find it sooner.\n");
}

static void write_proof(rk_text *text, const rk_finding *found)
{
    static const char *const ROUTES[] = {
        [RK_ROUTE_EXACT] = "every condition holds exactly for these coefficients",
        [RK_ROUTE_COLLOCATION] =
            "this is collocation at the roots of its node polynomial, whose order is exact",
        [RK_ROUTE_KRAWCZYK] = "an exact scheme lies within these intervals, by Krawczyk's test"};
    if (found->route == RK_ROUTE_NONE) {
        rk_text_printf(text,
                       "# Not proved: the conditions hold numerically, with a residual of %.1e.\n",
                       found->residual);
        return;
    }
    rk_text_printf(text, "# Proved: %s.\n", ROUTES[found->route]);
    if (!found->proved)
        rk_text_add(text,
                    "# Not proved: that it lies in the box and has every required property.\n");
    rk_summary_write(text, found->tableau, &found->known);
}

static void write_statistics(rk_text *text, const rk_search_statistics *statistics)
{
    rk_text_printf(text,
                   "\n# Statistics: %.3f s, of which %.3f s exact presolve and %.3f s proofs and "
                   "local search.\n"
                   "# Implied constraints: %d. Cases: %d. Boxes: %" PRId64 ". Threads: %d (%s).\n",
                   statistics->seconds, statistics->planning_seconds, statistics->proving_seconds,
                   statistics->implied, statistics->cases, statistics->boxes, statistics->threads,
                   rk_isa_name(rk_isa_best()));
    if (statistics->ranks > 1)
        rk_text_printf(text,
                       "# Ranks: %d. Rounds: %" PRId64 ". Messages: %" PRId64 ", of %" PRId64
                       " bytes, in %.3f s at rank 0.\n",
                       statistics->ranks, statistics->rounds, statistics->messages,
                       statistics->message_bytes, statistics->exchange_seconds);
    rk_text_printf(text, "#   %-16s %12s %14s %10s\n", "contractor", "calls", "boxes emptied",
                   "seconds");
    for (int kind = 0; kind < RK_CONTRACTOR_KINDS; kind++) {
        const rk_contractor_tally *tally = &statistics->tallies[kind];
        rk_text_printf(text, "#   %-16s %12" PRId64 " %14" PRId64 " %10.3f\n",
                       rk_contractor_of((rk_contractor_kind)kind)->name, tally->calls,
                       tally->emptied, tally->seconds);
    }
    if (statistics->hull_count > 0)
        rk_text_printf(
            text, "# The undecided boxes, %" PRId64 " open and %" PRId64 " stalled, lie within:\n",
            statistics->open, statistics->stalled);
    for (int j = 0; j < statistics->hull_count; j++) {
        rk_text_printf(text, "#   %-16s ", statistics->hull[j].name);
        rk_decimal_write_interval(text, statistics->hull[j].range, 6);
        rk_text_add(text, "\n");
    }
}

char *rk_findings_text(const rk_findings *findings)
{
    RK_GUARD_ENVIRONMENT;
    rk_text text = {0};
    rk_text_printf(&text, "# Search: %s.\n# Box: %s.\n", findings->question, findings->box);
    if (findings->start_name)
        rk_text_printf(&text, "# From: %s.\n", findings->start_name);
    if (findings->symmetric)
        rk_text_add(&text,
                    "# Symmetric means: its own adjoint, with the stages in reverse order.\n");
    if (findings->symplectic)
        rk_text_add(&text, "# Symplectic means: M = 0, without merging identical stages.\n");
    (rk_findings_status(findings) == RK_UNDECIDED ? write_cause : write_answer)(&text, findings);
    write_costs(&text, findings);
    for (int k = 0; k < findings->count; k++) {
        rk_text_add(&text, "\n");
        rk_tableau_write(&text, findings->schemes[k].tableau, findings->digits);
        write_proof(&text, &findings->schemes[k]);
        if (findings->shows_measures)
            write_measures(&text, findings, k);
    }
    if (findings->wants_statistics)
        write_statistics(&text, &findings->statistics);
    return rk_text_take(&text);
}
