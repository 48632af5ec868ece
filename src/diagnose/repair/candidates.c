#include "diagnose/repair/candidates.h"

#include "analysis/analysis.h"
#include "analysis/order/conditions.h"
#include "support/memory.h"

/* Adds the failing trees of one order, keeping the clearest failure of the lowest order first. */
static void add_probes(rk_trial *trial, rk_row row, int order)
{
    const rk_forest *forest = rk_balls_forest(trial->balls, order);
    const bool lowest = trial->probe_count == 0;
    long double clearest = 0;
    for (int tree = forest->first[order];
         tree < forest->first[order + 1] && trial->probe_count < RK_TRIAL_PROBES; tree++) {
        const rk_residual residual = rk_balls_residual(trial->balls, row, tree);
        if (!rk_residual_fails(residual))
            continue;
        rk_probe *probe = trial->probes + trial->probe_count++;
        *probe = (rk_probe){row, tree};
        if (lowest && fabsl(residual.middle) / residual.radius > 1000 * clearest) {
            clearest = fabsl(residual.middle) / residual.radius;
            *probe = trial->probes[0];
            trial->probes[0] = (rk_probe){row, tree};
        }
    }
}

void rk_trial_init(rk_trial *trial, const rk_repair_request *request)
{
    const rk_method *box = request->box;
    *trial = (rk_trial){.request = request,
                        .box = box,
                        .balls = rk_balls_new(box, box->pool->precision),
                        .best = {.rival = -1}};
    for (int order = 1; order <= 2 * box->stages + 1 && rk_order_in_reach(order, box->stages);
         order++)
        for (int row = 0; row < rk_method_rows(box); row++)
            if (order <= request->target[row] && trial->probe_count < RK_TRIAL_PROBES &&
                !rk_trial_stopped(trial))
                add_probes(trial, (rk_row)row, order);
}

rk_repair rk_trial_finish(rk_trial *trial)
{
    rk_balls_free(trial->balls);
    return trial->best;
}

bool rk_trial_stopped(const rk_trial *trial)
{
    return rk_watch_expired(trial->box->pool->watch);
}

static void apply(rk_trial *trial, const rk_change *changes, int count)
{
    for (int k = 0; k < count; k++)
        rk_balls_set(trial->balls, changes[k].index, changes[k].value);
}

static void undo(rk_trial *trial, const rk_change *changes, int count)
{
    for (int k = 0; k < count; k++)
        rk_balls_set(trial->balls, changes[k].index, trial->box->entries + changes[k].index);
}

static int climb(rk_trial *trial, int row, int limit)
{
    return rk_balls_climb(trial->balls, (rk_row)row, limit, RK_LARGEST_ROUNDING_RESIDUAL).order;
}

bool rk_trial_screen(rk_trial *trial, const rk_change *changes, int count)
{
    const int *target = trial->request->target, rows = rk_method_rows(trial->box);
    apply(trial, changes, count);
    bool passes = true;
    /* Cheapest first: low orders, then what failed before, then everything. */
    for (int row = 0; passes && row < rows; row++)
        passes = target[row] < 3 || climb(trial, row, 3) == 3;
    for (int k = 0; passes && k < trial->probe_count; k++)
        passes = !rk_residual_fails(
            rk_balls_residual(trial->balls, trial->probes[k].row, trial->probes[k].tree));
    for (int row = 0; passes && row < rows; row++)
        passes = climb(trial, row, target[row]) == target[row];
    undo(trial, changes, count);
    return passes;
}

static bool ends_with_b(const rk_method *method)
{
    const int s = method->stages;
    for (int j = 0; j < s; j++)
        if (!rk_scalar_may_equal(rk_method_a(method, s - 1, j), rk_method_a(method, s, j)))
            return false;
    return true;
}

/* From the second row on, and in the first unless that entry is zero. */
static bool has_equal_diagonal(const rk_method *method)
{
    const rk_scalar *last = rk_method_a(method, method->stages - 1, method->stages - 1);
    for (int i = rk_scalar_is_zero(method->entries); i < method->stages; i++)
        if (!rk_scalar_may_equal(rk_method_a(method, i, i), last))
            return false;
    return true;
}

/* Fills the orders and the merit. Returns whether the changed table meets the request. */
static bool check(rk_trial *trial, rk_repair *repair, rk_merit *merit)
{
    const int mark = rk_pool_mark(trial->box->pool), limit = 2 * trial->box->stages;
    const rk_method changed = rk_method_copy(trial->box);
    *merit = (rk_merit){0};
    for (const rk_change *c = repair->changes; c < repair->changes + repair->count; c++) {
        rk_scalar *entry = changed.entries + c->index;
        merit->slips -= repair->kind == RK_REPAIR_ENTRIES && c->slip == RK_SLIP_NONE;
        merit->new_entries += rk_scalar_is_zero(entry) - rk_scalar_is_zero(c->value);
        rk_scalar_sub(entry, entry, c->value);
        merit->size += fabsl(rk_scalar_approximate(entry));
        rk_scalar_set(entry, c->value);
    }
    merit->structure = ends_with_b(&changed) + has_equal_diagonal(&changed);
    bool passes = rk_method_faulty_lines(NULL, &changed) == 0;
    apply(trial, repair->changes, repair->count);
    for (int row = 0; passes && row < rk_method_rows(&changed); row++) {
        repair->order[row] = rk_method_is_exact(&changed)
                                 ? rk_conditions_exact_order(&changed, (rk_row)row, limit).order
                                 : climb(trial, row, limit);
        passes = repair->order[row] >= trial->request->target[row];
        merit->orders += repair->order[row];
    }
    undo(trial, repair->changes, repair->count);
    rk_pool_release(trial->box->pool, mark);
    return passes;
}

/* Higher orders, then a last row that equals b and an equal diagonal, then misprints, then zeros
 * kept. */
static int compare_evidence(const rk_merit *x, const rk_merit *y)
{
    if (x->orders != y->orders)
        return x->orders - y->orders;
    if (x->structure != y->structure)
        return x->structure - y->structure;
    if (x->slips != y->slips)
        return x->slips - y->slips;
    return y->new_entries - x->new_entries;
}

static void keep_the_better(rk_trial *trial, rk_repair *repair, const rk_merit *merit)
{
    const int evidence = trial->best.count ? compare_evidence(merit, &trial->merit) : 1;
    if (evidence > 0 || (evidence == 0 && merit->size < 0.999L * trial->merit.size)) {
        const rk_repair beaten = trial->best;
        trial->best = *repair;
        trial->merit = *merit;
        *repair = beaten;
    }
    if (evidence == 0 && repair->changes[0].index != trial->best.changes[0].index)
        trial->best.rival = repair->changes[0].index;
}

void rk_trial_offer(rk_trial *trial, rk_repair_kind kind, const rk_change *changes, int count)
{
    const rk_repair_request *request = trial->request;
    rk_repair repair = {
        .kind = kind, .changes = RK_CLONE(rk_change, changes, count), .count = count, .rival = -1};
    for (int k = 0; k < count; k++)
        if (!changes[k].text)
            rk_change_spell(repair.changes + k, request->tableau, request->written,
                            request->rounding);
    rk_merit merit;
    bool passes = check(trial, &repair, &merit);
    for (int k = 0; !passes && k < count; k++)
        if (repair.changes[k].value != changes[k].value) {
            /* The likely number fails, though its neighbourhood passed: spell that instead. */
            rk_change *change = repair.changes + k;
            rk_text text = {0};
            rk_scalar_write(&text, changes[k].value, RK_MAX_DIGITS);
            free(change->text);
            *change =
                (rk_change){change->index, changes[k].value, RK_SLIP_NONE, rk_text_take(&text)};
            passes = check(trial, &repair, &merit);
        }
    const bool likely = kind != RK_REPAIR_ENTRIES || repair.changes[0].slip != RK_SLIP_NONE;
    if (passes && (likely || request->scope != RK_SCOPE_LIKELY))
        keep_the_better(trial, &repair, &merit);
    rk_repair_clear(&repair);
}

void rk_repair_clear(rk_repair *repair)
{
    for (int k = 0; k < repair->count; k++)
        free(repair->changes[k].text);
    free(repair->changes);
    *repair = (rk_repair){.rival = -1};
}

rk_repair rk_repair_find(const rk_repair_request *request)
{
    rk_trial trial;
    rk_line lines[RK_MAX_STAGES + 2];
    rk_trial_init(&trial, request);
    const int faulty = rk_method_faulty_lines(lines, request->box);
    const bool misprint_only = request->scope == RK_SCOPE_MISPRINT;
    if (!misprint_only && trial.probe_count > 0)
        rk_try_rows(&trial);
    if (!trial.best.count && faulty > 0 && (!misprint_only || faulty <= 2))
        rk_try_lines(&trial, lines, faulty);
    if (!trial.best.count && faulty == 0 && trial.probe_count > 0) {
        if (!misprint_only)
            rk_try_columns(&trial);
        rk_try_entries(&trial);
    }
    /* Almost any entry can mend a single order condition. */
    if (trial.best.kind == RK_REPAIR_ENTRIES && trial.best.rival >= 0 && trial.probe_count == 1 &&
        (faulty == 0 || lines[0].node < 0)) {
        rk_repair_clear(&trial.best);
        trial.best.kind = RK_REPAIR_AMBIGUOUS;
    }
    return rk_trial_finish(&trial);
}
