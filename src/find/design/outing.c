/* The starts of the local search, on threads. */
#include "find/design/hunt_state.h"

#include "support/threads.h"
#include <time.h>

/* Less work than this, in the units of rk_local_problem_work, is not worth a second thread. */
static const double WORTH_THREADS = 1e7;

typedef struct {
    rk_hunt *hunt;
    rk_hunt_tally goal;
    rk_watch *watch;
    bool proves;
    double deadline;     /* of rk_now; no start begins after it */
    _Atomic double lead; /* the least cost that a trial of the best tier has reached */
} outing;

static bool is_reached(double figure, double goal)
{
    return goal > 0 && figure >= goal;
}

static bool is_over(const outing *run)
{
    const rk_hunt_tally *tally = &run->hunt->tally, *goal = &run->goal;
    return run->hunt->vanished || is_reached((double)tally->starts, (double)goal->starts) ||
           is_reached((double)tally->solutions, (double)goal->solutions) ||
           is_reached(tally->work, goal->work) || is_reached(tally->all_work, goal->all_work) ||
           rk_watch_expired(run->watch) || rk_now() >= run->deadline;
}

/* The lag grows with the search, so that a short one does little in vain. */
static rk_trial *next_trial(outing *run)
{
    rk_hunt *hunt = run->hunt;
    pthread_mutex_lock(&hunt->lock);
    while (hunt->planned - hunt->merged >= FLINT_MIN(hunt->window, 4 + hunt->planned / 2)) {
        while (!atomic_load(&hunt->done[hunt->merged % hunt->window]))
            nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
        rk_hunt_merge(hunt, &hunt->ring[hunt->merged++ % hunt->window]);
    }
    rk_trial *trial = is_over(run) ? NULL : &hunt->ring[hunt->planned % hunt->window];
    if (trial) {
        trial->point = trial->point ? trial->point : RK_NEW(double, hunt->variable_count);
        rk_hunt_plan(trial, hunt);
        atomic_store(&hunt->done[hunt->planned++ % hunt->window], false);
    }
    pthread_mutex_unlock(&hunt->lock);
    return trial;
}

static void report(outing *run, const rk_trial *trial)
{
    const double sign = run->hunt->formulation->spec->maximize ? -1 : 1,
                 proved = atomic_load(&run->hunt->shown);
    if (trial->cost < atomic_load(&run->lead) && trial->tier == 0)
        atomic_store(&run->lead, trial->cost);
    const double lead = fmin(atomic_load(&run->lead), proved);
    if (!run->proves || lead == HUGE_VAL)
        rk_watch_report(run->watch, "%ld starts%s", trial->index + 1,
                        lead < HUGE_VAL ? "" : ", no scheme yet");
    else
        rk_watch_report(run->watch,
                        proved < HUGE_VAL ? "%ld starts, best cost %.6g, proved %.6g"
                                          : "%ld starts, best cost %.6g",
                        trial->index + 1, sign * lead, sign * proved);
}

/* The first worker also proves, for a fifth of its time at most. */
static void work(void *context, int worker, int thread)
{
    (void)thread;
    outing *run = context;
    rk_hunt *hunt = run->hunt;
    double next_proof = rk_now() + 0.05;
    for (rk_trial *trial; (trial = next_trial(run));) {
        rk_trial_run(trial, run->watch);
        report(run, trial);
        atomic_store(&hunt->done[trial->index % hunt->window], true);
        const double now = rk_now();
        if (!run->proves || worker > 0 || now < next_proof)
            continue;
        rk_hunt_harvest(hunt, 1, 1e-3, run->watch);
        next_proof = rk_now() + fmax(4 * (rk_now() - now), 0.05);
        rk_watch_set_deadline(run->watch, run->deadline - rk_hunt_proof_seconds(hunt));
    }
}

static void work_on_threads(outing *run)
{
    const int threads =
        FLINT_MIN(rk_thread_count(run->hunt->formulation->spec->threads), run->hunt->window);
    if (!is_over(run))
        rk_parallel_for(threads, threads, work, run);
}

void rk_hunt_run(rk_hunt *hunt, rk_hunt_tally goal, rk_watch *watch)
{
    outing run = {hunt, goal, watch, .deadline = HUGE_VAL, .lead = HUGE_VAL};
    if (hunt->tally.all_work < WORTH_THREADS && hunt->variable_count < 24) {
        run.goal.all_work = goal.all_work > 0 ? fmin(goal.all_work, WORTH_THREADS) : WORTH_THREADS;
        work(&run, 0, 0);
        run.goal = goal;
    }
    work_on_threads(&run);
}

void rk_hunt_run_for(rk_hunt *hunt, double seconds, rk_watch *watch)
{
    work_on_threads(
        &(outing){hunt, .watch = watch, .deadline = rk_now() + seconds, .lead = HUGE_VAL});
}

void rk_hunt_run_until(rk_hunt *hunt, double deadline, rk_watch *watch)
{
    rk_watch inner;
    rk_watch_init_within(&inner, watch, deadline - rk_hunt_proof_seconds(hunt));
    work_on_threads(
        &(outing){hunt, .watch = &inner, .proves = true, .deadline = deadline, .lead = HUGE_VAL});
    while (hunt->merged < hunt->planned)
        rk_hunt_merge(hunt, &hunt->ring[hunt->merged++ % hunt->window]);
}
