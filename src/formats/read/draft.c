#include "formats/read/draft.h"

#include "support/memory.h"

/* Nodes in all the entries, with their definitions written out. Those of an entry that is not
 * exact weigh more, as they are enclosed one by one. */
enum { MOST_EXPANDED_NODES = 30000000, INEXACT_WEIGHT = 30 };

static void row_clear(rk_draft_row *row)
{
    for (int j = 0; j < row->count; j++)
        free(row->cells[j].text);
    free(row->cells);
}

void rk_draft_clear(rk_draft *draft)
{
    for (int i = 0; i < draft->row_count; i++)
        row_clear(draft->rows + i);
    row_clear(&draft->embedded);
    free(draft->rows);
    free(draft->name);
    free(draft->collocation.text);
    rk_expr_clear(&draft->graph);
    *draft = (rk_draft){0};
}

rk_draft_row *rk_draft_add_row(rk_draft *draft, int line, rk_error *error)
{
    if (draft->row_count == RK_MAX_STAGES + 2) {
        rk_error_set(error, line, 1, "the table is past the limit of %d stages", RK_MAX_STAGES);
        return NULL;
    }
    RK_RESERVE(draft->rows, draft->row_capacity, draft->row_count + 1);
    rk_draft_row *row = draft->rows + draft->row_count++;
    *row = (rk_draft_row){.line = line, .after_rule = draft->rule_pending};
    draft->rule_pending = false;
    return row;
}

/* Empty cells past the limit are not stored: they are trimmed, or an entry after them fails. */
void rk_row_add_empty(rk_draft_row *row)
{
    if (row->count > RK_MAX_STAGES + 1)
        return;
    RK_RESERVE(row->cells, row->capacity, row->count + 1);
    row->cells[row->count++] = (rk_cell){0};
}

void rk_row_trim(rk_draft_row *row)
{
    while (row->count > 0 && !row->cells[row->count - 1].text)
        row->count--;
}

rk_status rk_draft_add_entry(rk_draft *draft, rk_draft_row *row, rk_cursor *cursor, unsigned flags,
                             rk_error *error)
{
    rk_cursor_skip_spaces(cursor);
    const rk_cursor start = *cursor;
    int root = 0;
    if (row->count > RK_MAX_STAGES + 1)
        return RK_FAIL_AT(error, start.line, start.column, "the row is past the limit of %d stages",
                          RK_MAX_STAGES);
    if (rk_expr_parse(&root, &draft->graph, cursor, flags | RK_PARSE_ARITHMETIC, error) != RK_OK)
        return RK_BAD_INPUT;
    const size_t length = (size_t)(cursor->text - start.text);
    rk_row_add_empty(row);
    row->cells[row->count - 1] = (rk_cell){memcpy(RK_NEW(char, length + 1), start.text, length),
                                           root, start.line, start.column};
    return RK_OK;
}

rk_status rk_draft_add_translated(rk_draft *draft, rk_draft_row *row, const char *text,
                                  rk_cursor place, rk_error *error)
{
    const int first = draft->graph.count;
    rk_cursor cursor = {text, place.line, place.column};
    const rk_status status = rk_draft_add_entry(draft, row, &cursor, 0, error);
    for (int i = first; i < draft->graph.count; i++)
        draft->graph.nodes[i].column = place.column;
    if (status != RK_OK && error)
        error->column = place.column;
    return status;
}

static const rk_cell *find_cell(const rk_draft *draft, const rk_layout *layout, int index)
{
    const int j = index - rk_index_embedded(layout->stages, 0);
    if (j >= 0 && j < draft->embedded.count)
        return draft->embedded.cells + j;
    return draft->row_count ? rk_layout_cell(layout, draft, index) : NULL;
}

static rk_status evaluate_cells(rk_status *statuses, rk_exact *exact, const rk_draft *draft,
                                const rk_layout *layout, rk_error *error)
{
    long expanded = 0;
    for (int k = 0; k < rk_entry_count(layout->stages); k++) {
        const rk_cell *cell = find_cell(draft, layout, k);
        if (!cell)
            continue;
        statuses[k] = rk_exact_evaluate(exact, &draft->graph, cell->root, error);
        if (statuses[k] == RK_BAD_INPUT)
            return RK_BAD_INPUT;
        expanded +=
            (long)draft->graph.nodes[cell->root].size * (statuses[k] == RK_OK ? 1 : INEXACT_WEIGHT);
        if (expanded > MOST_EXPANDED_NODES)
            return RK_FAIL_AT(
                error, cell->line, cell->column,
                "with their definitions written out, the entries are past the limit on operations");
    }
    return RK_OK;
}

static rk_status fill_entries(rk_tableau *tableau, const rk_draft *draft, const rk_layout *layout,
                              rk_error *error)
{
    const int count = rk_entry_count(layout->stages);
    RK_SCOPED rk_status *statuses = RK_NEW(rk_status, count);
    rk_exact exact;
    rk_exact_init(&exact, RK_FIELD_MAX_DEGREE);
    rk_status status = evaluate_cells(statuses, &exact, draft, layout, error);
    bool irrational = false;
    for (int k = 0; status == RK_OK && k < count; k++) {
        const rk_cell *cell = find_cell(draft, layout, k);
        if (cell)
            status =
                rk_entry_from_cell(tableau, k, cell, statuses[k], &exact, &draft->graph, error);
        irrational |= !rk_element_is_rational(tableau->entries[k].value);
    }
    if (irrational)
        rk_tableau_set_field(tableau, &exact.field);
    tableau->has_embedded = layout->weight_rows == 2 || draft->embedded.count > 0;
    tableau->has_nodes = layout->nodes;
    if (!layout->nodes)
        rk_tableau_sum_rows(tableau);
    rk_exact_clear(&exact);
    return status;
}

static rk_tableau *read_collocation(const rk_draft *draft, rk_error *error)
{
    const rk_cell *cell = &draft->collocation;
    RK_FMPQ_POLY(polynomial);
    RK_FMPZ_POLY(integral);
    rk_tableau *tableau = NULL;
    if (rk_expr_polynomial(polynomial, &draft->graph, cell->root, error) == RK_OK) {
        fmpq_poly_get_numerator(integral, polynomial);
        const slong degree = fmpz_poly_degree(integral);
        int count = 0;
        if (degree >= 1 && degree <= RK_MAX_COLLOCATION_STAGES) {
            rk_field *roots = NULL;
            count = rk_real_roots_quickly(&roots, integral);
            tableau = rk_tableau_collocate(integral, roots, count);
        }
        if (count == RK_ROOTS_TOO_CLOSE)
            rk_error_set(error, cell->line, cell->column,
                         "telling this polynomial's roots apart is past the limit of work");
        else if (!tableau)
            rk_error_set(error, cell->line, cell->column,
                         "collocation needs a polynomial of degree 1 to %d whose roots are all "
                         "real and different",
                         RK_MAX_COLLOCATION_STAGES);
    }
    return tableau;
}

/* A table beside the polynomial is for other programs. It must agree with it to its last digit,
 * or else an edit to the table would go unnoticed. */
static rk_status check_table(const rk_tableau *defined, const rk_tableau *written, int line,
                             rk_error *error)
{
    const int stages = defined->stages, count = rk_entry_count(stages);
    const mpfr_prec_t precision = rk_bits_for_digits(RK_INEXACT_DIGITS);
    RK_MPFI_VECTOR(exact, count, precision);
    RK_MPFI_VECTOR(given, count + 1, precision);
    mpfi_ptr unit = given + count;
    rk_tableau_enclose(exact, defined);
    rk_tableau_enclose(given, written);
    rk_status status = RK_OK;
    for (int k = 0; status == RK_OK && k < stages * (stages + 1 + written->has_nodes); k++) {
        const rk_entry *entry = written->entries + k;
        mpfi_set_ui(unit, 10);
        rk_mpfi_pow_si(unit, unit, entry->place);
        mpfi_sub(given + k, given + k, exact + k);
        if (entry->kind == RK_ENTRY_DECIMAL)
            mpfi_increase(given + k, &unit->right);
        if (!mpfi_has_zero(given + k))
            status = RK_FAIL_AT(error, entry->line ? entry->line : line, entry->column,
                                "%s is not what the collocation polynomial gives; remove the "
                                "polynomial to use the table",
                                rk_entry_name(stages, k).text);
    }
    return status;
}

/* Moves the embedded row over, into a field that holds both. */
static rk_status adopt_embedded(rk_tableau *defined, rk_tableau *written, int line, rk_error *error)
{
    const int first = rk_index_embedded(defined->stages, 0);
    RK_POLY_VECTOR(image, 2);
    fmpq_poly_struct *added = image + 1;
    const bool fits =
        rk_field_adjoin(&defined->field, image, added, &written->field, RK_FIELD_MAX_DEGREE);
    for (int k = 0; fits && k < rk_entry_count(defined->stages); k++) {
        rk_entry *entry = defined->entries + k;
        if (k >= first) {
            const rk_entry zero = *entry;
            *entry = written->entries[k];
            written->entries[k] = zero;
        }
        rk_field_compose(entry->value, entry->value, k < first ? image : added, &defined->field);
    }
    defined->has_embedded = true;
    return fits ? RK_OK
                : RK_FAIL_AT(error, line, 1,
                             "the embedded weights need a field past the limit of degree %d",
                             RK_FIELD_MAX_DEGREE);
}

static rk_status check_counts(const rk_draft *draft, const rk_layout *layout,
                              const rk_tableau *defined, rk_error *error)
{
    if (layout->stages > RK_MAX_STAGES)
        return RK_FAIL_AT(error, draft->line, 1, "the table is past the limit of %d stages",
                          RK_MAX_STAGES);
    if (defined && defined->stages != layout->stages)
        return RK_FAIL_AT(error, draft->collocation.line, draft->collocation.column,
                          "the polynomial gives %d stages, but the table has %d", defined->stages,
                          layout->stages);
    if (draft->claimed_stages && draft->claimed_stages != layout->stages)
        return RK_FAIL_AT(error, draft->line, 1, "the scheme is said to have %d stages, but has %d",
                          draft->claimed_stages, layout->stages);
    if (draft->embedded.count &&
        (layout->weight_rows == 2 || draft->embedded.count > layout->stages))
        return RK_FAIL_AT(error, draft->embedded.line, 1,
                          "a scheme takes one row of embedded weights, with %d entries here",
                          layout->stages);
    if (draft->embedded_order && layout->weight_rows < 2 && !draft->embedded.count)
        return RK_FAIL_AT(error, draft->line, 1,
                          "an embedded order is claimed, but there is no second row of weights");
    return RK_OK;
}

/* `tableau` holds the collocation scheme, if there is one, and gets the result. */
static rk_status build(rk_tableau **tableau, const rk_draft *draft, const rk_layout *layout,
                       rk_error *error)
{
    if (check_counts(draft, layout, *tableau, error) != RK_OK)
        return RK_BAD_INPUT;
    rk_tableau *written = rk_tableau_new(layout->stages);
    rk_status status = fill_entries(written, draft, layout, error);
    if (!*tableau) {
        *tableau = written;
        return status;
    }
    if (status == RK_OK && draft->row_count)
        status = check_table(*tableau, written, draft->collocation.line, error);
    if (status == RK_OK && written->has_embedded)
        status = adopt_embedded(*tableau, written, draft->line, error);
    rk_tableau_free(written);
    return status;
}

rk_status rk_draft_finish(rk_tableau_list *list, rk_draft *draft, const rk_layout *layout,
                          rk_error *error)
{
    if (list->count == RK_MAX_SCHEMES)
        return RK_FAIL_AT(error, draft->line, 1, "the file is past the limit of %d schemes",
                          RK_MAX_SCHEMES);
    if (!draft->row_count && !draft->collocation.text)
        return RK_FAIL_AT(error, draft->line, 1, "this scheme has no table");
    rk_tableau *tableau = NULL;
    if (draft->collocation.text) {
        tableau = read_collocation(draft, error);
        if (!tableau)
            return RK_BAD_INPUT;
    }
    rk_layout found = {.stages = tableau ? tableau->stages : 0, .nodes = true};
    rk_status status = layout || !draft->row_count ? RK_OK : rk_layout_find(&found, draft, error);
    if (status == RK_OK)
        status = build(&tableau, draft, layout ? layout : &found, error);
    if (status != RK_OK) {
        rk_tableau_free(tableau);
        return status;
    }
    rk_tableau_set_name(tableau, draft->name ? draft->name : "");
    tableau->order = draft->order;
    tableau->embedded_order = draft->embedded_order;
    list->items = rk_reserve(list->items, &list->capacity, list->count + 1, sizeof(rk_tableau *));
    list->items[list->count++] = tableau;
    return RK_OK;
}
