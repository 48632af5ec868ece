/* Repairs that give entries new values. */
#include "analysis/order/conditions.h"
#include "diagnose/repair/candidates.h"
#include "support/memory.h"

enum { MOST_LINES = 6, MOST_COMBINATIONS = 4000, NEWTON_STEPS = 40 };

/* The changes of one entry that each give a line its sum. */
typedef struct {
    rk_change *changes;
    int count;
} line_options;

/* A wrong entry is written as an interval of its own, which the right value must not inherit. */
static rk_change solve_line(const rk_method *box, rk_line line, int index)
{
    rk_scalar *value = rk_scalars(box->pool, 1);
    if (index == line.node) {
        rk_scalar_sum(value, box->entries + line.first, box->stages);
        return (rk_change){.index = index, .value = value};
    }
    if (line.node < 0)
        rk_scalar_set_si(value, 1);
    else
        rk_scalar_set(value, box->entries + line.node);
    for (int k = line.first; k < line.first + box->stages; k++)
        if (k != index)
            rk_scalar_sub(value, value, box->entries + k);
    return (rk_change){.index = index, .value = value};
}

/* An entry of A that would make an explicit scheme, or a DIRK, something else. */
static bool breaks_shape(const rk_method *box, int index)
{
    const int s = box->stages, i = index / s, j = index % s;
    return i < s && j >= i && rk_method_is_triangular(box, j > i);
}

static bool is_slip(const rk_candidates *search, rk_change change)
{
    rk_change_spell(&change, search->analysis, search->rounding);
    free(change.text);
    return change.slip != RK_SLIP_NONE;
}

/* The node comes first, and so wins where nothing else decides. */
static line_options list_options(const rk_candidates *search, rk_line line, bool slips_only)
{
    const rk_method *box = search->box;
    line_options options = {RK_NEW(rk_change, box->stages + 1), 0};
    if (line.node >= 0)
        options.changes[options.count++] = solve_line(box, line, line.node);
    for (int index = line.first; index < line.first + box->stages; index++) {
        if (breaks_shape(box, index))
            continue;
        const rk_change change = solve_line(box, line, index);
        if (!slips_only || is_slip(search, change))
            options.changes[options.count++] = change;
    }
    return options;
}

static void offer_if_it_passes(rk_candidates *search, const rk_change *changes, int count)
{
    if (!rk_candidates_stopped(search) && rk_candidates_screen(search, changes, count))
        rk_candidates_offer(search, RK_REPAIR_ENTRIES, changes, count);
}

static void try_combinations(rk_candidates *search, const rk_line *lines, int count)
{
    line_options options[MOST_LINES];
    int combinations = 1;
    for (int k = 0; k < count; k++) {
        options[k] = list_options(search, lines[k], count > 2);
        combinations = FLINT_MIN(combinations * options[k].count, MOST_COMBINATIONS);
    }
    for (int number = 0; number < combinations; number++) {
        rk_change changes[MOST_LINES];
        int rest = number;
        for (int k = 0; k < count; rest /= options[k++].count)
            changes[k] = options[k].changes[rest % options[k].count];
        offer_if_it_passes(search, changes, count);
    }
    for (int k = 0; k < count; k++)
        free(options[k].changes);
}

/* One wrong number that was copied, as down a diagonal, or from b to the last row. */
static void try_repeated(rk_candidates *search, const rk_line *lines, int count)
{
    const rk_method *written = &search->analysis->written;
    const line_options options = list_options(search, lines[0], false);
    RK_SCOPED rk_change *changes = RK_NEW(rk_change, rk_entry_count(written->stages));
    for (int k = 0; k < options.count; k++) {
        const rk_scalar *wrong = written->entries + options.changes[k].index;
        int copies = 0;
        for (int index = 0; index < rk_entry_count(written->stages); index++)
            if (!rk_scalar_is_zero(wrong) && rk_scalar_equal(written->entries + index, wrong))
                changes[copies++] = (rk_change){.index = index, .value = options.changes[k].value};
        if (copies > 1 && copies >= count)
            offer_if_it_passes(search, changes, copies);
    }
    free(options.changes);
}

static void try_all_nodes(rk_candidates *search, const rk_line *lines, int count)
{
    if (lines[count - 1].node < 0)
        return;
    RK_SCOPED rk_change *changes = RK_NEW(rk_change, count);
    for (int k = 0; k < count; k++)
        changes[k] = solve_line(search->box, lines[k], lines[k].node);
    offer_if_it_passes(search, changes, count);
}

void rk_try_lines(rk_candidates *search, const rk_line *lines, int count)
{
    if (count <= MOST_LINES)
        try_combinations(search, lines, count);
    else
        try_all_nodes(search, lines, count);
    if (count > 2 || !search->best.count)
        try_repeated(search, lines, count);
}

static rk_poly probe_polynomial(rk_candidates *search, const rk_method *method, int probe,
                                int index)
{
    const rk_probe *p = search->probes + probe;
    return rk_conditions_residual(method, p->row, rk_balls_forest(search->balls, 1), p->tree,
                                  index);
}

/* The one root that the failing conditions of an exact method share. */
static bool solve_exactly(rk_scalar *step, rk_candidates *search, const rk_method *method,
                          rk_poly f, int index)
{
    for (int probe = 1; f.degree > 1 && probe < search->probe_count; probe++)
        f = rk_poly_gcd(f, probe_polynomial(search, method, probe, index));
    f = rk_poly_squarefree(f);
    if (f.degree != 1)
        return false;
    rk_scalar_div(step, f.c, f.c + 1);
    rk_scalar_neg(step, step);
    return true;
}

/* Newton's iteration from `step`, until the intervals hide what is left. */
static bool solve_roughly(rk_scalar *step, rk_poly f)
{
    const rk_poly derivative = rk_poly_derivative(f);
    rk_scalar *value = rk_scalars(step->pool, 2), *slope = value + 1;
    for (int k = 0; k < NEWTON_STEPS; k++) {
        rk_scalar_centre(step);
        rk_poly_evaluate(value, f, step);
        rk_poly_evaluate(slope, derivative, step);
        if (rk_scalar_may_be_zero(slope))
            return false;
        rk_scalar_div(value, value, slope);
        rk_scalar_sub(step, step, value);
        if (rk_scalar_may_be_zero(value))
            return true;
    }
    return false;
}

/* Offers entry + step, with the node following where there is one. Returns whether it passed. */
static bool try_step(rk_candidates *search, const rk_method *method, int index,
                     const rk_scalar *step)
{
    const int s = method->stages;
    rk_change changes[2] = {{.index = index, .value = rk_scalars(method->pool, 2)},
                            {.index = rk_index_c(s, index / s)}};
    changes[1].value = changes[0].value + 1;
    rk_scalar_add(changes[0].value, method->entries + index, step);
    if (!rk_candidates_screen(search, changes, 1))
        return false;
    rk_scalar_sum(changes[1].value, rk_method_a(method, index / s, 0), s);
    rk_scalar_add(changes[1].value, changes[1].value, step);
    rk_candidates_offer(search, RK_REPAIR_ENTRIES, changes, method->has_nodes ? 2 : 1);
    return true;
}

static bool try_entry(rk_candidates *search, const rk_method *method, int index)
{
    const rk_poly f = probe_polynomial(search, method, 0, index);
    rk_scalar *step = rk_scalars(method->pool, 1);
    if (f.degree < 1)
        return false;
    if (rk_method_is_exact(method))
        return solve_exactly(step, search, method, f, index) &&
               try_step(search, method, index, step);
    /* From the entry as it is, from zero, and from the other sign. */
    for (int start = 0; start < (f.degree > 1 ? 3 : 1); start++) {
        rk_scalar_scale(step, method->entries + index, -start, 1);
        if (rk_poly_is_exact(f))
            rk_scalar_relax(f.c);
        if (solve_roughly(step, f) && try_step(search, method, index, step))
            return true;
    }
    return false;
}

void rk_try_entries(rk_candidates *search)
{
    /* A node that was computed from the wrong entry agrees with it. Changing both takes more
     * evidence than one condition. */
    const rk_method *box = search->box;
    if (box->has_nodes && search->probe_count < 2)
        return;
    const rk_method method = rk_method_copy(box);
    for (int index = 0; index < box->stages * box->stages && !rk_candidates_stopped(search);
         index++) {
        if (breaks_shape(box, index))
            continue;
        const int mark = rk_pool_mark(box->pool);
        rk_watch_report(box->pool->watch, "trying %s", rk_entry_name(box->stages, index).text);
        rk_scalar_centre(method.entries + index);
        if (!try_entry(search, &method, index))
            rk_pool_release(box->pool, mark);
        rk_scalar_set(method.entries + index, box->entries + index);
    }
}
