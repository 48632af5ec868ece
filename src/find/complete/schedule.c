/* The course of a search. */
#include "find/complete/conclude.h"
#include "find/design/first.h"
#include "support/environment.h"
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

typedef struct {
    rk_hunt hunt;
    rk_findings *findings;
    slong next_work;
    int64_t last_probe; /* in steps, with its own cost */
    double next_checkpoint;
    rk_random random;
} course;

/* A measure of the search's effort that is the same on every machine. */
static int64_t steps_taken(const rk_hunt *hunt)
{
    return hunt->plan.count ? hunt->search.boxes * hunt->plan.problems[0].core.slot_count : 0;
}

static bool is_exhausted(const rk_hunt *hunt)
{
    return hunt->search.open.count == 0 && hunt->search.narrow.count == 0;
}

/* Depth first, the search may be long in reaching a family or a better scheme. */
static void probe(course *run)
{
    rk_hunt *hunt = &run->hunt;
    const rk_queue *open = &hunt->search.open;
    const rk_system *system = &hunt->formulation->model.system;
    const int64_t cost = (int64_t)system->term_count *
                         FLINT_MAX(PROBE_STEPS * hunt->variable_count, system->constraint_count);
    if (open->count == 0 || hunt->search.boxes < FIRST_ROUND_BOXES / 2 ||
        steps_taken(hunt) < run->last_probe * 9 / 8 + cost / 8)
        return;
    run->last_probe = steps_taken(hunt) + cost;
    const double start = rk_now();
    for (int k = 0; k < 2 && (hunt->dimension == 0 || rk_hunt_minimises(hunt)); k++) {
        rk_hunt_start_at(
            hunt, rk_queue_at(open, k == 0 ? 0 : rk_random_below(&run->random, open->count)));
        if (rk_hunt_minimises(hunt))
            rk_hunt_descend(hunt);
        else
            hunt->dimension = FLINT_MAX(rk_explore_point(rk_hunt_explorer(hunt), hunt->start), 0);
    }
    hunt->statistics.proving_seconds += rk_now() - start;
}

/* Exact algebra gets a share of the time, and all that it can use once the intervals stall. */
static void consider_replanning(course *run)
{
    rk_hunt *hunt = &run->hunt;
    while (hunt->plan.work == 0 && run->next_work <= MOST_WORK && !rk_watch_expired(hunt->watch)) {
        const bool stuck = hunt->stalled.count > 0 &&
                           (is_exhausted(hunt) || hunt->stalled.count >= MOST_STALLED / 8);
        const bool slow = !rk_hunt_minimises(hunt) && !is_exhausted(hunt) &&
                          steps_taken(hunt) > STEPS_PER_WORK * run->next_work;
        if (!stuck && !slow)
            return;
        rk_hunt_replan(hunt, run->next_work);
        run->next_work *= 4;
    }
}

/* Whoever sets a time limit, a checkpoint or a cluster is ready for a long search. */
static bool may_give_up(const rk_spec *spec)
{
    return !spec->write_checkpoint && !spec->resume && spec->time_limit == 0 &&
           spec->cluster.size == 0;
}

static bool is_too_large(const rk_hunt *hunt)
{
    const int n = hunt->variable_count;
    return may_give_up(hunt->formulation->spec) && n >= LARGE_VARIABLES &&
           steps_taken(hunt) * n > (int64_t)STEPS_BEFORE_TOO_LARGE * LARGE_VARIABLES &&
           rk_queue_summarise(&hunt->search.open).share > HOPELESS_SHARE;
}

static bool save_if_due(course *run, bool now)
{
    const rk_spec *spec = run->hunt.formulation->spec;
    if (!spec->write_checkpoint || (!now && rk_now() < run->next_checkpoint))
        return true;
    const bool saved = rk_hunt_save(&run->hunt);
    run->next_checkpoint = rk_now() + spec->checkpoint_interval;
    return saved;
}

/* The seeded starts come first, so that the member does not depend on where the family was met. */
static void explore_family(rk_family *family, rk_hunt *hunt, double pin_distance)
{
    const double start = rk_now();
    rk_explore_options options = {.pin_distance = pin_distance, .watch = hunt->watch};
    rk_explore_family(family, hunt->formulation, &options);
    if (!family->proved && hunt->dimension > 0) {
        options.starts = hunt->start;
        options.start_count = 1;
        rk_explore_family(family, hunt->formulation, &options);
    }
    hunt->dimension = FLINT_MAX(hunt->dimension, family->dimension);
    hunt->statistics.proving_seconds += rk_now() - start;
}

static rk_ending ending_of_watch(rk_watch *watch, rk_ending otherwise)
{
    const rk_stop_reason reason = rk_watch_reason(watch);
    return reason == RK_TIME_LIMIT    ? RK_ENDED_BY_TIME
           : reason == RK_INTERRUPTED ? RK_ENDED_BY_INTERRUPT
                                      : otherwise;
}

/* Unless the family is confirmed, the exact presolve gets its turn, which makes a multiple root
 * simple. A true family then shows again, in a narrow box. */
static bool accepts_family(course *run)
{
    rk_hunt *hunt = &run->hunt;
    if (hunt->plan.work > 0 || rk_explore_confirms_family(rk_hunt_explorer(hunt), hunt->start) ||
        !rk_hunt_replan(hunt, FIRST_WORK))
        return true;
    hunt->dimension = 0;
    run->last_probe = INT32_MAX;
    return false;
}

static rk_ending answer_with_family(course *run)
{
    rk_hunt *hunt = &run->hunt;
    rk_family family;
    explore_family(&family, hunt, RK_PIN_SHORT);
    rk_first_statistics unused;
    if (!family.proved && !rk_find_first(&family.best, &unused, hunt->formulation, hunt->watch))
        return ending_of_watch(hunt->watch, RK_ENDED_WITHOUT_MEMBER);
    rk_findings_add(run->findings, hunt->formulation, &family.best.proof, true);
    rk_member_clear(&family.best);
    return RK_FOUND_FAMILY;
}

static void run_round(rk_hunt *hunt)
{
    const rk_spec *spec = hunt->formulation->spec;
    const double seconds =
        spec->write_checkpoint ? rk_min(ROUND_SECONDS, spec->checkpoint_interval) : ROUND_SECONDS;
    if (hunt->search.boxes < FIRST_ROUND_BOXES)
        rk_search_run(&hunt->search, FIRST_ROUND_BOXES - hunt->search.boxes, seconds, hunt->watch);
    else if (spec->cluster.size > 1)
        rk_hunt_run_cluster(hunt);
    else
        rk_search_run(&hunt->search, hunt->search.boxes, seconds, hunt->watch);
}

static rk_ending search_to_the_end(course *run)
{
    rk_hunt *hunt = &run->hunt;
    for (;;) {
        rk_hunt_settle(hunt);
        if (hunt->dimension == 0 || rk_hunt_minimises(hunt))
            probe(run);
        if (hunt->dimension > 0 && !rk_hunt_minimises(hunt) && accepts_family(run))
            return answer_with_family(run);
        consider_replanning(run);
        if (is_exhausted(hunt) && hunt->stalled.count == 0)
            return hunt->has_best ? RK_FOUND_OPTIMUM : RK_FOUND_ALL;
        if (rk_watch_expired(hunt->watch) || is_exhausted(hunt) ||
            hunt->stalled.count >= MOST_STALLED)
            return ending_of_watch(hunt->watch, RK_ENDED_STALLED);
        if (is_too_large(hunt))
            return RK_ENDED_TOO_LARGE;
        if (!save_if_due(run, false))
            return RK_ENDED_BY_CHECKPOINT;
        rk_hunt_report_progress(hunt);
        run_round(hunt);
    }
}

static rk_status search_completely(rk_findings *findings, const rk_formulation *formulation,
                                   rk_watch *watch, rk_error *error)
{
    const rk_spec *spec = formulation->spec;
    course run = {.findings = findings, .next_work = FIRST_WORK, .random = {spec->seed}};
    rk_hunt *hunt = &run.hunt;
    rk_hunt_init(hunt, formulation, watch);
    if (rk_hunt_minimises(hunt) && !is_exhausted(hunt)) {
        rk_family family;
        explore_family(&family, hunt, RK_PIN_CLOSE);
        if (family.proved)
            rk_hunt_offer(hunt, &family.best);
    }
    if (spec->resume && !rk_hunt_restore(hunt)) {
        rk_hunt_clear(hunt);
        return RK_FAIL(error, "the checkpoint is damaged");
    }
    findings->ending = save_if_due(&run, true) ? search_to_the_end(&run) : RK_ENDED_BY_CHECKPOINT;
    if (findings->ending != RK_ENDED_BY_CHECKPOINT)
        save_if_due(&run, true);
    rk_hunt_record(findings, hunt);
    rk_hunt_clear(hunt);
    return RK_OK;
}

/* Starts can never show that there is no scheme, so a small search gets a short look first. */
static bool is_quickly_refuted(const rk_formulation *formulation, rk_watch *watch)
{
    if (formulation->model.system.variable_count > MOST_VARIABLES_BEFORE_FIRST &&
        formulation->spec->order < formulation->spec->stages)
        return false;
    rk_hunt hunt;
    rk_hunt_init(&hunt, formulation, watch);
    rk_search_run(&hunt.search, FIRST_ROUND_BOXES, HUGE_VAL, watch);
    const bool refuted = is_exhausted(&hunt);
    rk_hunt_clear(&hunt);
    return refuted;
}

static void search_for_first(rk_findings *findings, const rk_formulation *formulation,
                             rk_watch *watch)
{
    rk_member member;
    rk_first_statistics statistics;
    if (is_quickly_refuted(formulation, watch))
        findings->ending = RK_FOUND_ALL;
    else if (rk_find_first(&member, &statistics, formulation, watch)) {
        findings->ending = RK_FOUND_FIRST;
        rk_findings_add(findings, formulation, &member.proof, true);
        rk_member_clear(&member);
    } else
        findings->ending = ending_of_watch(watch, RK_ENDED_WITHOUT_MEMBER);
}

rk_status rk_find(rk_findings **findings, const rk_spec *spec, const rk_monitor *monitor,
                  rk_error *error)
{
    *findings = NULL;
    rk_environment environment;
    rk_environment_enter(&environment);
    rk_watch watch;
    rk_watch_init(&watch, monitor, spec->time_limit);
    rk_formulation formulation;
    rk_status status = rk_spec_check(spec, error);
    if (status == RK_OK && (status = rk_formulation_init(&formulation, spec, error)) == RK_OK) {
        rk_findings *found = rk_findings_new(spec);
        if (formulation.impossible)
            found->ending = RK_FOUND_ALL;
        else if (spec->first)
            search_for_first(found, &formulation, &watch);
        else if (may_give_up(spec) && formulation.model.system.variable_count > HOPELESS_VARIABLES)
            found->ending = RK_ENDED_TOO_LARGE;
        else
            status = search_completely(found, &formulation, &watch, error);
        rk_formulation_clear(&formulation);
        rk_findings_finish(found);
        found->statistics.seconds = rk_now() - watch.start;
        if (status == RK_OK)
            status = rk_findings_status(*findings = found);
        else
            rk_findings_free(found);
    }
    rk_environment_leave(&environment);
    return status;
}
