#include "temporal/paving.h"

#include "support/memory.h"
#include "support/threads.h"

enum { MOST_BOXES = 2000000, EXTRA_HALVINGS = 10, FEW_BOXES = 2000 };

typedef struct {
    const rk_ivp *problem;
    rk_paving *paving;
    rk_watch *watch;
    int threads;
    rk_decider *deciders; /* by thread */
    double *resolutions;  /* by variable */
    rk_boxes open;
} paver;

rk_interval *rk_boxes_add(rk_boxes *boxes, const rk_interval *box, int dimension)
{
    boxes->sides =
        rk_reserve(boxes->sides, &boxes->capacity, ++boxes->count, (size_t)dimension * sizeof *box);
    return memcpy(boxes->sides + (boxes->count - 1) * dimension, box,
                  (size_t)dimension * sizeof *box);
}

static double box_share(const rk_ivp *problem, const rk_interval *box)
{
    double share = 1;
    for (int s = 0; s < problem->sought_count; s++) {
        const double whole = rk_interval_radius(problem->variables[problem->sought[s]].range);
        share *= whole > 0 ? rk_interval_radius(box[s]) / whole : 1;
    }
    return share;
}

double rk_paving_share(const rk_paving *paving, const rk_ivp *problem, rk_truth truth)
{
    double share = 0;
    for (int b = 0; b < paving->by_truth[truth].count; b++)
        share += box_share(problem, rk_paving_box(paving, truth, b));
    return share;
}

rk_truth rk_paving_truth(const rk_paving *paving)
{
    if (paving->by_truth[RK_TRUE].count)
        return RK_TRUE;
    return paving->by_truth[RK_UNKNOWN].count ? RK_UNKNOWN : RK_FALSE;
}

int rk_paving_largest(const rk_paving *paving, const rk_ivp *problem, rk_truth truth,
                      const bool *taken)
{
    int best = 0;
    double most = -1;
    for (int b = 0; b < paving->by_truth[truth].count; b++) {
        const double share = box_share(problem, rk_paving_box(paving, truth, b));
        if (share > most && !(taken && taken[b])) {
            best = b;
            most = share;
        }
    }
    return best;
}

typedef struct {
    const paver *paver;
    rk_decision *decisions;
    double inside, refuted; /* in per cent */
} box_tasks;

static void decide_box(void *context, int box, int thread)
{
    const box_tasks *tasks = context;
    const paver *self = tasks->paver;
    const rk_ivp *problem = self->problem;
    tasks->decisions[box] = (rk_decision){.split = -1};
    if (rk_watch_expired(self->watch))
        return;
    rk_watch_report(self->watch, "%.3g%% proved, %.3g%% refuted; box %d of %d in this round",
                    tasks->inside, tasks->refuted, box + 1, self->open.count);
    RK_SCOPED rk_interval *origin = rk_ivp_ranges(problem);
    for (int s = 0; s < problem->sought_count; s++)
        origin[problem->sought[s]] = self->open.sides[box * problem->sought_count + s];
    tasks->decisions[box] =
        rk_decide(&self->deciders[thread], 0, problem->conditions.checks.count - 1, origin,
                  self->resolutions);
}

/* Decides each open box on its own, and files the results in their order. */
static void run_round(paver *self)
{
    const rk_ivp *problem = self->problem;
    rk_paving *paving = self->paving;
    const int d = paving->dimension;
    rk_decision *decisions = RK_NEW(rk_decision, self->open.count);
    box_tasks tasks = {self, decisions, 100 * rk_paving_share(paving, problem, RK_TRUE),
                       100 * rk_paving_share(paving, problem, RK_FALSE)};
    rk_parallel_for(self->open.count, self->threads, decide_box, &tasks);
    int total = 2 * self->open.count;
    for (int truth = 0; truth < RK_COUNT(paving->by_truth); truth++)
        total += paving->by_truth[truth].count;
    if (rk_watch_reason(self->watch))
        paving->cause = rk_watch_reason(self->watch) == RK_TIME_LIMIT ? "the time limit was reached"
                                                                      : "interrupted";
    else if (total > MOST_BOXES)
        paving->cause = "the paving has too many boxes; choose a coarser resolution";
    rk_boxes next = {0};
    for (int b = 0; b < self->open.count; b++) {
        const rk_interval *box = self->open.sides + b * d;
        if (decisions[b].truth || decisions[b].split < 0 || paving->cause) {
            rk_boxes_add(&paving->by_truth[decisions[b].truth], box, d);
            continue;
        }
        int s = 0;
        while (problem->sought[s] != decisions[b].split)
            s++;
        const double middle = rk_side_middle(&problem->variables[decisions[b].split], box[s]);
        rk_boxes_add(&next, box, d)[s].hi = middle;
        rk_boxes_add(&next, box, d)[s].lo = middle;
    }
    free(decisions);
    free(self->open.sides);
    self->open = next;
}

/* A box in a sort that puts neighbours along one axis next to each other. */
typedef struct {
    const rk_interval *box;
    int dimension, axis;
} sort_entry;

static int compare_across(const sort_entry *a, const sort_entry *b)
{
    for (int s = 0; s < a->dimension; s++) {
        const rk_interval x = a->box[s], y = b->box[s];
        if (s != a->axis && (x.lo != y.lo || x.hi != y.hi))
            return (x.lo != y.lo ? x.lo < y.lo : x.hi < y.hi) ? -1 : 1;
    }
    return 0;
}

static int compare_entries(const void *left, const void *right)
{
    const sort_entry *a = left, *b = right;
    const double x = a->box[a->axis].lo, y = b->box[a->axis].lo;
    const int across = compare_across(a, b);
    return across ? across : (x > y) - (x < y);
}

static void merge_along(rk_boxes *boxes, int dimension, int axis)
{
    sort_entry *entries = RK_NEW(sort_entry, boxes->count);
    for (int b = 0; b < boxes->count; b++)
        entries[b] = (sort_entry){boxes->sides + b * dimension, dimension, axis};
    qsort(entries, (size_t)boxes->count, sizeof *entries, compare_entries);
    rk_boxes merged = {0};
    rk_interval *last = NULL;
    for (int b = 0; b < boxes->count; b++) {
        if (last && compare_across(&entries[b - 1], &entries[b]) == 0 &&
            last[axis].hi >= entries[b].box[axis].lo)
            last[axis].hi = rk_max(last[axis].hi, entries[b].box[axis].hi);
        else
            last = rk_boxes_add(&merged, entries[b].box, dimension);
    }
    free(entries);
    free(boxes->sides);
    *boxes = merged;
}

void rk_boxes_merge(rk_boxes *boxes, int dimension)
{
    for (int axis = 0; axis < dimension; axis++)
        merge_along(boxes, dimension, axis);
}

/* The default resolution goes on to finer boxes while they are few, and hold more than is proved.
 */
static bool reopen(paver *self)
{
    rk_paving *paving = self->paving;
    rk_boxes *undecided = &paving->by_truth[RK_UNKNOWN];
    if (paving->cause || undecided->count > FEW_BOXES ||
        rk_paving_share(paving, self->problem, RK_UNKNOWN) <=
            rk_paving_share(paving, self->problem, RK_TRUE))
        return false;
    for (int j = 0; j < self->problem->count; j++)
        self->resolutions[j] /= 2;
    free(self->open.sides);
    self->open = *undecided;
    *undecided = (rk_boxes){0};
    return true;
}

static void open_ranges(paver *self, double resolution)
{
    static const double parts[] = {1024, 64, 32, 8, 4};
    const rk_ivp *problem = self->problem;
    const int d = problem->sought_count, last = RK_COUNT(parts) - 1;
    self->open = (rk_boxes){RK_NEW(rk_interval, d), 1, 1};
    for (int s = 0; s < d; s++) {
        const rk_interval range = self->open.sides[s] =
            problem->variables[problem->sought[s]].range;
        /* The cuts are only near the middle, so a part is allowed to be a little wider. */
        self->resolutions[problem->sought[s]] =
            resolution > 0 ? resolution
                           : 2.8 * (rk_interval_radius(range) / parts[d - 1 < last ? d - 1 : last]);
    }
}

void rk_paving_init(rk_paving *paving, const rk_plans *plans, double resolution, int threads,
                    rk_watch *watch)
{
    const rk_ivp *problem = plans->usual.problem;
    *paving = (rk_paving){.dimension = problem->sought_count};
    paver self = {.problem = problem,
                  .paving = paving,
                  .watch = watch,
                  .threads = threads,
                  .deciders = RK_NEW(rk_decider, threads),
                  .resolutions = RK_NEW(double, problem->count)};
    for (int t = 0; t < threads; t++)
        rk_decider_init(&self.deciders[t], plans, watch);
    open_ranges(&self, resolution);
    int halvings = resolution > 0 ? 0 : EXTRA_HALVINGS;
    do {
        while (self.open.count)
            run_round(&self);
    } while (halvings-- > 0 && reopen(&self));
    for (int t = 0; t < threads; t++)
        rk_decider_clear(&self.deciders[t]);
    free(self.deciders);
    free(self.resolutions);
    free(self.open.sides);
}

void rk_paving_clear(rk_paving *paving)
{
    for (int truth = 0; truth < RK_COUNT(paving->by_truth); truth++)
        free(paving->by_truth[truth].sides);
}
