#include "diagnose/repair/candidates.h"

#include "analysis/order/conditions.h"
#include "support/memory.h"

/* Adds the failing trees of one order, keeping the clearest failure of the lowest order first. */
static void add_probes(rk_candidates *search, rk_row row, int order)
{
    const rk_forest *forest = rk_balls_forest(search->balls, order);
    const bool lowest = search->probe_count == 0;
    long double clearest = 0;
    for (int tree = forest->first[order];
         tree < forest->first[order + 1] && search->probe_count < RK_MOST_PROBES; tree++) {
        const rk_residual residual = rk_balls_residual(search->balls, row, tree);
        if (!rk_residual_fails(residual))
            continue;
        rk_probe *probe = search->probes + search->probe_count++;
        *probe = (rk_probe){row, tree};
        if (lowest && fabsl(residual.middle) / residual.radius > 1000 * clearest) {
            clearest = fabsl(residual.middle) / residual.radius;
            *probe = search->probes[0];
            search->probes[0] = (rk_probe){row, tree};
        }
    }
}

rk_candidates rk_candidates_start(const rk_analysis *analysis, const rk_rounding *rounding,
                                  const int *target, rk_repair_scope scope)
{
    const rk_method *box = &analysis->box;
    rk_candidates search = {.analysis = analysis,
                            .box = box,
                            .rounding = rounding,
                            .target = target,
                            .scope = scope,
                            .balls = rk_balls_new(box, box->pool->precision),
                            .best = {.rival = -1}};
    for (int order = 1; order <= 2 * box->stages + 1 && rk_order_in_reach(order, box->stages);
         order++)
        for (int row = 0; row < rk_method_rows(box); row++)
            if (order <= target[row] && search.probe_count < RK_MOST_PROBES &&
                !rk_candidates_stopped(&search))
                add_probes(&search, (rk_row)row, order);
    return search;
}

rk_repair rk_candidates_finish(rk_candidates *search)
{
    rk_balls_free(search->balls);
    return search->best;
}

bool rk_candidates_stopped(const rk_candidates *search)
{
    return rk_watch_expired(search->box->pool->watch);
}

static void apply(rk_candidates *search, const rk_change *changes, int count)
{
    for (int k = 0; k < count; k++)
        rk_balls_set(search->balls, changes[k].index, changes[k].value);
}

static void undo(rk_candidates *search, const rk_change *changes, int count)
{
    for (int k = 0; k < count; k++)
        rk_balls_set(search->balls, changes[k].index, search->box->entries + changes[k].index);
}

static int climb(rk_candidates *search, int row, int limit)
{
    return rk_balls_climb(search->balls, (rk_row)row, limit, RK_LARGEST_ROUNDING_RESIDUAL).order;
}

bool rk_candidates_screen(rk_candidates *search, const rk_change *changes, int count)
{
    const int *target = search->target, rows = rk_method_rows(search->box);
    apply(search, changes, count);
    bool passes = true;
    /* Cheapest first: low orders, then what failed before, then everything. */
    for (int row = 0; passes && row < rows; row++)
        passes = target[row] < 3 || climb(search, row, 3) == 3;
    for (int k = 0; passes && k < search->probe_count; k++)
        passes = !rk_residual_fails(
            rk_balls_residual(search->balls, search->probes[k].row, search->probes[k].tree));
    for (int row = 0; passes && row < rows; row++)
        passes = climb(search, row, target[row]) == target[row];
    undo(search, changes, count);
    return passes;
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

/* Fills the orders and the merit. Returns whether the changed table meets the target. */
static bool check(rk_candidates *search, rk_repair *repair, rk_merit *merit)
{
    const int mark = rk_pool_mark(search->box->pool), limit = 2 * search->box->stages;
    const rk_method changed = rk_method_copy(search->box);
    *merit = (rk_merit){0};
    for (const rk_change *c = repair->changes; c < repair->changes + repair->count; c++) {
        rk_scalar *entry = changed.entries + c->index;
        merit->slips -= repair->kind == RK_REPAIR_ENTRIES && c->slip == RK_SLIP_NONE;
        merit->new_entries += rk_scalar_is_zero(entry) - rk_scalar_is_zero(c->value);
        rk_scalar_sub(entry, entry, c->value);
        merit->size += fabsl(rk_scalar_approximate(entry));
        rk_scalar_set(entry, c->value);
    }
    merit->structure = rk_method_ends_with_b(&changed) + has_equal_diagonal(&changed);
    bool passes = rk_method_faulty_lines(NULL, &changed) == 0;
    apply(search, repair->changes, repair->count);
    for (int row = 0; passes && row < rk_method_rows(&changed); row++) {
        repair->order[row] = rk_method_is_exact(&changed)
                                 ? rk_conditions_exact_order(&changed, (rk_row)row, limit).order
                                 : climb(search, row, limit);
        passes = repair->order[row] >= search->target[row];
        merit->orders += repair->order[row];
    }
    undo(search, repair->changes, repair->count);
    rk_pool_release(search->box->pool, mark);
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

static void keep_the_better(rk_candidates *search, rk_repair *repair, const rk_merit *merit)
{
    const int evidence = search->best.count ? compare_evidence(merit, &search->merit) : 1;
    if (evidence > 0 || (evidence == 0 && merit->size < 0.999L * search->merit.size)) {
        const rk_repair beaten = search->best;
        search->best = *repair;
        search->merit = *merit;
        *repair = beaten;
    }
    if (evidence == 0 && repair->changes[0].index != search->best.changes[0].index)
        search->best.rival = repair->changes[0].index;
}

void rk_candidates_offer(rk_candidates *search, rk_repair_kind kind, const rk_change *changes,
                         int count)
{
    rk_repair repair = {
        .kind = kind, .changes = RK_CLONE(rk_change, changes, count), .count = count, .rival = -1};
    for (int k = 0; k < count; k++)
        if (!changes[k].text)
            rk_change_spell(repair.changes + k, search->analysis, search->rounding);
    rk_merit merit;
    bool passes = check(search, &repair, &merit);
    for (int k = 0; !passes && k < count; k++)
        if (repair.changes[k].value != changes[k].value) {
            /* The likely number fails, though its neighbourhood passed: spell that instead. */
            rk_change *change = repair.changes + k;
            rk_text text = {0};
            rk_scalar_write(&text, changes[k].value, RK_MAX_DIGITS);
            free(change->text);
            *change =
                (rk_change){change->index, changes[k].value, RK_SLIP_NONE, rk_text_take(&text)};
            passes = check(search, &repair, &merit);
        }
    const bool likely = kind != RK_REPAIR_ENTRIES || repair.changes[0].slip != RK_SLIP_NONE;
    if (passes && (likely || search->scope != RK_SCOPE_LIKELY))
        keep_the_better(search, &repair, &merit);
    rk_repair_clear(&repair);
}

void rk_repair_clear(rk_repair *repair)
{
    for (int k = 0; k < repair->count; k++)
        free(repair->changes[k].text);
    free(repair->changes);
    *repair = (rk_repair){.rival = -1};
}
