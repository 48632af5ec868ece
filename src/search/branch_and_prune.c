#include "search/branch_and_prune.h"

#include "interval/box.h"
#include "search/contractors/contractor.h"
#include "support/memory.h"
#include "support/threads.h"
#include <assert.h>
#include <pthread.h>

enum { NARROW_BOXES_A_ROUND = 8, BEST_FIRST_BYTES = 24 << 20, BOXES_BEFORE_THREADS = 64 };
static const double NARROW_WIDTH = 1e-7;
/* Off the middle, where solutions such as 0 and 1/2 would fall into both halves. */
static const double CUT = 0.49;

typedef struct {
    rk_search *search;
    rk_watch *watch;
    int64_t last_box;
    double deadline;
    pthread_mutex_t lock; /* guards the search and what follows */
    pthread_cond_t changed;
    int busy;
    bool over, stopped; /* by the time or the watch */
} round_state;

void rk_search_init(rk_search *search, const rk_problem *problems, int variable_count,
                    int thread_count, bool timed)
{
    *search = (rk_search){.problems = problems, .cutoff = HUGE_VAL, .thread_count = thread_count};
    rk_queue_init(&search->open, variable_count);
    rk_queue_init(&search->narrow, variable_count);
    search->workspaces = RK_NEW(rk_workspace, thread_count);
    for (int t = 0; t < thread_count; t++) {
        rk_workspace_init(&search->workspaces[t], variable_count, rk_isa_best());
        search->workspaces[t].timed = timed;
    }
}

void rk_search_clear(rk_search *search)
{
    for (int t = 0; t < search->thread_count; t++)
        rk_workspace_clear(&search->workspaces[t]);
    free(search->workspaces);
    rk_queue_clear(&search->open);
    rk_queue_clear(&search->narrow);
    *search = (rk_search){0};
}

/* Lowest bound first, which closes the gap steadily, while the queue is small. Otherwise deepest
 * first, which keeps it so. */
void rk_search_add(rk_search *search, const rk_cell *cell)
{
    const bool best_first = search->problems[cell->problem].core.objective >= 0 &&
                            (size_t)search->open.count * search->open.cell_size < BEST_FIRST_BYTES;
    const double deepest_first = -0x1p900 * (cell->depth + 1);
    rk_queue_push(&search->open, cell,
                  best_first ? rk_max(cell->lower_bound, -0x1p800 / (cell->depth + 1))
                             : deepest_first);
}

static void bisect(rk_search *search, rk_cell *cell, int variable)
{
    const rk_interval x = cell->box[variable];
    const double cut = rk_min(rk_max((1 - CUT) * x.lo + CUT * x.hi, x.lo), x.hi);
    assert(x.lo <= cut && cut <= x.hi); /* so the halves cover the box, as Theorem S12 needs */
    cell->depth++;
    cell->share /= 2;
    cell->box[variable] = (rk_interval){cut, x.hi};
    rk_search_add(search, cell);
    cell->box[variable] = (rk_interval){x.lo, cut};
    rk_search_add(search, cell);
}

/* Waits while others may yet add boxes. Returns false when the round is over. */
static bool take(rk_cell *cell, round_state *round)
{
    rk_search *search = round->search;
    while (!round->over && search->open.count == 0 && round->busy > 0)
        pthread_cond_wait(&round->changed, &round->lock);
    round->over = round->over || round->stopped || search->boxes >= round->last_box ||
                  search->narrow.count >= NARROW_BOXES_A_ROUND ||
                  !rk_queue_pop(cell, &search->open);
    if (round->over)
        return false;
    round->busy++;
    search->boxes++;
    return true;
}

static void work(void *context, int task, int thread)
{
    (void)task;
    round_state *round = context;
    rk_search *search = round->search;
    rk_workspace *workspace = &search->workspaces[thread];
    pthread_mutex_lock(&round->lock);
    rk_cell *cell = rk_queue_new_cell(&search->open);
    while (take(cell, round)) {
        pthread_mutex_unlock(&round->lock);
        rk_workspace_start(workspace, &search->problems[cell->problem], search->cutoff,
                           cell->lower_bound);
        const bool alive =
            cell->lower_bound <= search->cutoff && rk_contract(cell->box, workspace, cell->depth);
        const bool wide =
            alive && rk_box_width(cell->box, workspace->variable_count) > NARROW_WIDTH;
        const int variable = wide ? rk_choose_variable(cell->box, workspace, NULL) : -1;
        cell->lower_bound = workspace->lower_bound;
        const bool stopped = rk_watch_expired(round->watch) || rk_now() > round->deadline;

        pthread_mutex_lock(&round->lock);
        if (variable >= 0)
            bisect(search, cell, variable);
        else if (alive)
            rk_queue_push(&search->narrow, cell, cell->lower_bound);
        round->busy--;
        round->stopped = round->stopped || stopped;
        pthread_cond_broadcast(&round->changed);
    }
    pthread_cond_broadcast(&round->changed);
    free(cell);
    rk_workspace_release_glpk(workspace);
    pthread_mutex_unlock(&round->lock);
}

static void run_team(round_state *round, int64_t last_box, int thread_count)
{
    round->last_box = last_box;
    round->over = false;
    rk_parallel_for(thread_count, thread_count, work, round);
}

void rk_search_run(rk_search *search, int64_t boxes, double seconds, rk_watch *watch)
{
    round_state round = {.search = search, .watch = watch, .deadline = rk_now() + seconds};
    pthread_mutex_init(&round.lock, NULL);
    pthread_cond_init(&round.changed, NULL);
    const int64_t last_box = search->boxes + boxes;
    /* Many searches end sooner than a team of threads starts. */
    if (search->boxes < BOXES_BEFORE_THREADS)
        run_team(&round, last_box < BOXES_BEFORE_THREADS ? last_box : BOXES_BEFORE_THREADS, 1);
    if (search->open.count > 0 && search->boxes < last_box &&
        search->narrow.count < NARROW_BOXES_A_ROUND && !round.stopped)
        run_team(&round, last_box, search->thread_count);
    pthread_cond_destroy(&round.changed);
    pthread_mutex_destroy(&round.lock);
}

rk_queue_summary rk_queue_summarise(const rk_queue *queue)
{
    rk_queue_summary summary = {0, HUGE_VAL};
    for (int i = 0; i < queue->count; i++) {
        const rk_cell *cell = rk_queue_at(queue, i);
        summary.share += cell->share;
        summary.lower_bound = rk_min(cell->lower_bound, summary.lower_bound);
    }
    return summary;
}

void rk_tallies_add(rk_contractor_tally *sums, const rk_contractor_tally *more)
{
    for (int kind = 0; kind < RK_CONTRACTOR_KINDS; kind++) {
        sums[kind].calls += more[kind].calls;
        sums[kind].emptied += more[kind].emptied;
        sums[kind].seconds += more[kind].seconds;
    }
}

void rk_search_take_tallies(rk_contractor_tally *sums, rk_search *search)
{
    for (int t = 0; t < search->thread_count; t++) {
        rk_tallies_add(sums, search->workspaces[t].tallies);
        memset(search->workspaces[t].tallies, 0, sizeof search->workspaces[t].tallies);
    }
}
