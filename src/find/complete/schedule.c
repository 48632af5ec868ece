/* The course of a complete search: when the intervals, the local search and the presolve each get
 * their turn. */
#include "find/complete/schedule.h"

#include "find/complete/state.h"
#include "find/design/first.h"
#include "support/error.h"
#include "support/random.h"

enum {
    FIRST_ROUND_BOXES = 64,
    MOST_STALLED = 400,
    /* The thorough presolve is tried with this much work, and again with four times as much. */
    FIRST_WORK = 500000,
    MOST_WORK = 128000000,
    STEPS_PER_WORK = 4, /* steps of the interval search that earn the presolve a unit of work */
    PROBE_STEPS = 4,    /* the cost of a probe, for each term and variable of the model */
    LARGE_VARIABLES = 24,
    HOPELESS_VARIABLES = 100,
    STEPS_BEFORE_TOO_LARGE = 12000000,
    MOST_VARIABLES_BEFORE_FIRST = 20
};
static const double ROUND_SECONDS = 0.1, HOPELESS_SHARE = 0.99;
/* The local search has its turn when it has had less than this share of the time, and keeps it up
 * to the second share. It has none in the first moments, nor once the gap is narrow. */
static const double HUNT_SHARES[] = {0.35, 0.42}, HUNT_DELAY = 0.2, NARROW_GAP = 1e-3;

typedef struct {
    rk_complete_search complete;
    rk_findings *findings;
    slong next_work;
    int64_t last_probe; /* in steps, with its own cost */
    double next_checkpoint;
    rk_random random;
    rk_hunt *hunt; /* NULL until it is needed */
    double hunt_seconds;
} schedule;

/* A measure of the search's effort that is the same on every machine. */
static int64_t steps_taken(const rk_complete_search *complete)
{
    return complete->plan.count
               ? complete->search.boxes * complete->plan.problems[0].core.slot_count
               : 0;
}

static bool is_exhausted(const rk_complete_search *complete)
{
    return complete->search.open.count == 0 && complete->search.narrow.count == 0;
}

/* These are the starts of --best. */
static void hunt(schedule *run)
{
    rk_complete_search *complete = &run->complete;
    const double start = rk_now(), elapsed = start - complete->watch->start;
    if (elapsed < HUNT_DELAY || run->hunt_seconds > HUNT_SHARES[0] * elapsed)
        return;
    const rk_interval bounds = rk_complete_bounds(complete);
    if (bounds.hi - bounds.lo < NARROW_GAP * fabs(bounds.lo))
        return;
    run->hunt = run->hunt ? run->hunt : rk_hunt_new(complete->formulation, RK_AIM_OPTIMUM);
    rk_hunt_run_for(run->hunt,
                    (HUNT_SHARES[1] * elapsed - run->hunt_seconds) / (1 - HUNT_SHARES[1]),
                    complete->watch);
    run->hunt_seconds += rk_now() - start;
    rk_member member;
    if (rk_hunt_prove(run->hunt, complete->watch) && rk_hunt_take(&member, run->hunt)) {
        /* A gain within the gap would let the clock choose the scheme that is printed. */
        if (mpfi_get_d(member.cost) <
                bounds.hi - complete->formulation->spec->gap * fabs(bounds.hi) ||
            !complete->has_best)
            rk_complete_offer(complete, &member);
        else
            rk_member_clear(&member);
    }
    complete->statistics.proving_seconds += rk_now() - start;
}

/* A pair with a sound estimate gives way to a cheaper one only where the gap may close. */
static bool keeps_its_pair(const rk_complete_search *complete)
{
    if (!complete->has_best || !rk_has_estimate_wishes(complete->formulation))
        return false;
    const rk_interval bounds = rk_complete_bounds(complete);
    return bounds.hi - bounds.lo > fabs(bounds.hi) / 2;
}

/* Depth first, the search may be long in reaching a family or a better scheme. */
static void probe(schedule *run)
{
    rk_complete_search *complete = &run->complete;
    const rk_queue *open = &complete->search.open;
    const rk_system *system = &complete->formulation->model.system;
    const int64_t cost =
        (int64_t)system->term_count *
        FLINT_MAX(PROBE_STEPS * complete->variable_count, system->constraint_count);
    if (open->count == 0 || complete->search.boxes < FIRST_ROUND_BOXES / 2 ||
        steps_taken(complete) < run->last_probe * 9 / 8 + cost / 8 || keeps_its_pair(complete))
        return;
    run->last_probe = steps_taken(complete) + cost;
    const double start = rk_now();
    for (int k = 0; k < 2 && (complete->dimension == 0 || rk_complete_minimises(complete)); k++) {
        rk_complete_start_at(
            complete, rk_queue_at(open, k == 0 ? 0 : rk_random_below(&run->random, open->count)));
        if (rk_complete_minimises(complete))
            rk_complete_descend(complete);
        else
            complete->dimension =
                FLINT_MAX(rk_explore_point(rk_complete_explorer(complete), complete->start), 0);
    }
    complete->statistics.proving_seconds += rk_now() - start;
}

/* Exact algebra gets a share of the time, and all that it can use once the intervals stall. */
static void consider_replanning(schedule *run)
{
    rk_complete_search *complete = &run->complete;
    while (complete->plan.work == 0 && run->next_work <= MOST_WORK &&
           !rk_watch_expired(complete->watch)) {
        const bool stuck = complete->stalled.count > 0 &&
                           (is_exhausted(complete) || complete->stalled.count >= MOST_STALLED / 8);
        const bool slow = !rk_complete_minimises(complete) && !is_exhausted(complete) &&
                          steps_taken(complete) > STEPS_PER_WORK * run->next_work;
        if (!stuck && !slow)
            return;
        rk_complete_replan(complete, run->next_work);
        run->next_work *= 4;
    }
}

/* Whoever sets a time limit, a checkpoint or a cluster is ready for a long search. */
static bool may_give_up(const rk_spec *spec)
{
    return !spec->write_checkpoint && !spec->resume && spec->time_limit == 0 &&
           spec->cluster.size == 0;
}

static bool is_too_large(const rk_complete_search *complete)
{
    const int n = complete->variable_count;
    return may_give_up(complete->formulation->spec) && n >= LARGE_VARIABLES &&
           steps_taken(complete) * n > (int64_t)STEPS_BEFORE_TOO_LARGE * LARGE_VARIABLES &&
           rk_queue_summarise(&complete->search.open).share > HOPELESS_SHARE;
}

static bool save_if_due(schedule *run, bool now)
{
    const rk_spec *spec = run->complete.formulation->spec;
    if (!spec->write_checkpoint || (!now && rk_now() < run->next_checkpoint))
        return true;
    const bool saved = rk_complete_save(&run->complete);
    run->next_checkpoint = rk_now() + spec->checkpoint_interval;
    return saved;
}

/* The seeded starts come first, so that the member does not depend on where the family was met. */
static void explore_family(rk_family *family, rk_complete_search *complete, rk_aim aim)
{
    const double start = rk_now();
    rk_explore_family(family, complete->formulation, aim, NULL, complete->watch);
    if (!family->proved && complete->dimension > 0)
        rk_explore_family(family, complete->formulation, aim, complete->start, complete->watch);
    complete->dimension = FLINT_MAX(complete->dimension, family->dimension);
    complete->statistics.proving_seconds += rk_now() - start;
}

/* Unless the family is confirmed, the exact presolve gets its turn, which makes a multiple root
 * simple. A true family then shows again, in a narrow box. */
static bool accepts_family(schedule *run)
{
    rk_complete_search *complete = &run->complete;
    if (complete->plan.work > 0 ||
        rk_explore_confirms_family(rk_complete_explorer(complete), complete->start) ||
        !rk_complete_replan(complete, FIRST_WORK))
        return true;
    complete->dimension = 0;
    run->last_probe = INT32_MAX;
    return false;
}

static rk_ending answer_with_family(schedule *run)
{
    rk_complete_search *complete = &run->complete;
    rk_family family;
    explore_family(&family, complete, RK_AIM_MEMBER);
    rk_hunt_tally unused;
    if (!family.proved &&
        !rk_find_first(&family.best, &unused, complete->formulation, complete->watch))
        return rk_ending_of_watch(complete->watch, RK_ENDED_WITHOUT_MEMBER);
    return rk_findings_end_with(run->findings, complete->formulation, &family.best,
                                RK_FOUND_FAMILY);
}

static void run_round(rk_complete_search *complete)
{
    const rk_spec *spec = complete->formulation->spec;
    const double seconds =
        spec->write_checkpoint ? rk_min(ROUND_SECONDS, spec->checkpoint_interval) : ROUND_SECONDS;
    if (complete->search.boxes < FIRST_ROUND_BOXES)
        rk_search_run(&complete->search, FIRST_ROUND_BOXES - complete->search.boxes, seconds,
                      complete->watch);
    else if (spec->cluster.size > 1)
        rk_complete_run_cluster(complete);
    else
        rk_search_run(&complete->search, complete->search.boxes, seconds, complete->watch);
}

static rk_ending search_to_the_end(schedule *run)
{
    rk_complete_search *complete = &run->complete;
    for (;;) {
        rk_complete_settle(complete);
        if (complete->dimension == 0 || rk_complete_minimises(complete))
            probe(run);
        if (complete->dimension > 0 && !rk_complete_minimises(complete) && accepts_family(run))
            return answer_with_family(run);
        if (rk_complete_minimises(complete) && complete->search.open.count > 0)
            hunt(run);
        consider_replanning(run);
        if (is_exhausted(complete) &&
            complete->stalled.count == 0) /* Theorem S12, or Theorem S13 */
            return complete->has_best ? RK_FOUND_OPTIMUM : RK_FOUND_ALL;
        if (rk_watch_expired(complete->watch) || is_exhausted(complete) ||
            complete->stalled.count >= MOST_STALLED)
            return rk_ending_of_watch(complete->watch, RK_ENDED_STALLED);
        if (is_too_large(complete))
            return RK_ENDED_TOO_LARGE;
        if (!save_if_due(run, false))
            return RK_ENDED_BY_CHECKPOINT;
        rk_complete_report_progress(complete);
        run_round(complete);
    }
}

rk_status rk_search_completely(rk_findings *findings, const rk_formulation *formulation,
                               rk_watch *watch, rk_error *error)
{
    const rk_spec *spec = formulation->spec;
    if (may_give_up(spec) && formulation->model.system.variable_count > HOPELESS_VARIABLES) {
        findings->ending = RK_ENDED_TOO_LARGE;
        return RK_OK;
    }
    schedule run = {.findings = findings, .next_work = FIRST_WORK, .random = {spec->seed}};
    rk_complete_search *complete = &run.complete;
    rk_complete_init(complete, formulation, watch);
    if (rk_complete_minimises(complete) && !is_exhausted(complete)) {
        rk_family family;
        explore_family(&family, complete, RK_AIM_OPTIMUM);
        if (family.proved)
            rk_complete_offer(complete, &family.best);
    }
    if (spec->resume && !rk_complete_restore(complete)) {
        rk_complete_clear(complete);
        return RK_FAIL(error, "the checkpoint is damaged");
    }
    findings->ending = save_if_due(&run, true) ? search_to_the_end(&run) : RK_ENDED_BY_CHECKPOINT;
    if (findings->ending != RK_ENDED_BY_CHECKPOINT)
        save_if_due(&run, true);
    rk_complete_record(findings, complete);
    rk_hunt_free(run.hunt);
    rk_complete_clear(complete);
    return RK_OK;
}

bool rk_is_quickly_refuted(const rk_formulation *formulation, rk_watch *watch)
{
    rk_spec spec = *formulation->spec;
    spec.cost.text = NULL; /* it would only slow the search */
    spec.maximize = false;
    rk_formulation plain;
    if ((formulation->model.system.variable_count > MOST_VARIABLES_BEFORE_FIRST &&
         (spec.order < spec.stages || spec.from)) ||
        rk_formulation_init(&plain, &spec, NULL) != RK_OK)
        return false;
    rk_complete_search complete;
    rk_complete_init(&complete, &plain, watch);
    rk_search_run(&complete.search, FIRST_ROUND_BOXES, HUGE_VAL, watch);
    const bool refuted = is_exhausted(&complete);
    rk_complete_clear(&complete);
    rk_formulation_clear(&plain);
    return refuted;
}
