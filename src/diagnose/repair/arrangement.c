/* Repairs that leave the numbers, and change where they stand or what they mean. */
#include "diagnose/repair/candidates.h"

/* Changes, each with the entry that its value comes from. */
typedef struct {
    rk_change changes[2 * RK_MAX_STAGES];
    int sources[2 * RK_MAX_STAGES];
    int count;
} move;

static void add_move(move *m, const rk_candidates *search, int to, int from)
{
    const rk_scalar *written = search->analysis->written.entries;
    if (rk_scalar_equal(written + to, written + from))
        return;
    m->sources[m->count] = from;
    m->changes[m->count++] = (rk_change){.index = to, .value = search->box->entries + from};
}

static void offer_move(rk_candidates *search, rk_repair_kind kind, move *m)
{
    if (m->count == 0 || rk_candidates_stopped(search) ||
        !rk_candidates_screen(search, m->changes, m->count))
        return;
    for (int k = 0; k < m->count; k++) {
        rk_text text = {0};
        rk_entry_spell(&text, search->analysis, m->sources[k]);
        m->changes[k].text = rk_text_take(&text);
    }
    rk_candidates_offer(search, kind, m->changes, m->count);
}

/* The entry at `from` goes to `to`. Either that one comes back, or those between close the gap. */
static void try_move(rk_candidates *search, int from, int to, bool shift)
{
    move m;
    m.count = 0;
    const int step = from < to ? 1 : -1;
    for (int k = from < to ? from : to; k <= from || k <= to; k++)
        if (k == to)
            add_move(&m, search, k, from);
        else if (shift || k == from)
            add_move(&m, search, k, shift ? k + step : to);
    if (!shift || m.count > 2)
        offer_move(search, RK_REPAIR_COLUMNS, &m);
}

static void try_line(rk_candidates *search, int first, int width)
{
    const rk_scalar *entries = search->box->entries;
    for (int from = first; from < first + width; from++) {
        const bool zero = rk_scalar_is_zero(entries + from);
        for (int to = first; to < first + width; to++) {
            const bool onto_zero = rk_scalar_is_zero(entries + to);
            /* Each swap is tried once. */
            if (!onto_zero && (zero || from < to))
                try_move(search, from, to, false);
            /* A zero too many, or too few, shifts the rest of the row. */
            if (zero && !onto_zero && from != to)
                try_move(search, from, to, true);
        }
    }
}

void rk_try_columns(rk_candidates *search)
{
    const rk_method *box = search->box;
    const int s = box->stages;
    const int diagonal = rk_method_is_triangular(box, 0)   ? 0
                         : rk_method_is_triangular(box, 1) ? 1
                                                           : s;
    for (int number = 0; number < s + rk_method_rows(box); number++) {
        rk_watch_report(box->pool->watch, "trying the columns of row %d", number + 1);
        try_line(search, rk_method_line(box, number).first,
                 number + diagonal < s ? number + diagonal : s);
    }
}

/* The second row is e = b - b_embedded, or its negative. Both readings give the same order, so
 * take the usual one unless the other has more zeros. */
static void try_error_weights(rk_candidates *search)
{
    const rk_method *box = search->box;
    const int s = box->stages;
    const rk_scalar *b = rk_method_weights(box, RK_ROW_B);
    const rk_scalar *e = rk_method_weights(box, RK_ROW_EMBEDDED);
    rk_scalar *minus = rk_scalars(box->pool, s), *plus = rk_scalars(box->pool, s);
    rk_change changes[RK_MAX_STAGES];
    int more_zeros = 0, count = 0;
    for (int j = 0; j < s; j++) {
        rk_scalar_sub(minus + j, b + j, e + j);
        rk_scalar_add(plus + j, b + j, e + j);
        more_zeros += rk_scalar_may_be_zero(plus + j) - rk_scalar_may_be_zero(minus + j);
        count += !rk_scalar_is_zero(e + j);
    }
    for (int j = 0; j < s; j++)
        changes[j] = (rk_change){.index = rk_index_embedded(s, j),
                                 .value = (more_zeros > 0 ? plus : minus) + j};
    if (count > 0 && rk_candidates_screen(search, changes, s))
        rk_candidates_offer(search, RK_REPAIR_ERROR_WEIGHTS, changes, s);
}

void rk_try_rows(rk_candidates *search)
{
    const int s = search->box->stages;
    if (!search->box->has_embedded)
        return;
    move swap = {.count = 0};
    for (int j = 0; j < s; j++)
        add_move(&swap, search, rk_index_b(s, j), rk_index_embedded(s, j));
    for (int j = 0; j < s; j++)
        add_move(&swap, search, rk_index_embedded(s, j), rk_index_b(s, j));
    offer_move(search, RK_REPAIR_SWAPPED_ROWS, &swap);
    if (!search->best.count)
        try_error_weights(search);
}
