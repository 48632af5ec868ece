#include "formats/write/write.h"

#include "formats/write/sheet.h"
#include "interval/decimal.h"
#include "support/memory.h"

/* Longer entries are defined above the table. */
enum { LONGEST_POLYNOMIAL = 20, LONGEST_EXACT = 48, INTERVAL_OVERHEAD = 14 };

typedef struct {
    const rk_tableau *tableau;
    char *const *cells;
    const char *margin;
    int *widths; /* of the columns of A, and last of the nodes */
} table;

static void write_row(rk_text *text, const table *layout, const char *node, int first, int length)
{
    rk_text_printf(text, "%s%-*s |", layout->margin, layout->widths[layout->tableau->stages], node);
    for (int j = 0; j < length; j++)
        rk_text_printf(text, "%s%-*s", j ? "  " : " ", j + 1 < length ? layout->widths[j] : 0,
                       layout->cells[first + j]);
    rk_text_add(text, "\n");
}

static void write_table(rk_text *text, const rk_tableau *tableau, char *const *cells,
                        const char *margin)
{
    const int stages = tableau->stages;
    const table layout = {tableau, cells, margin, RK_NEW(int, stages + 1)};
    for (int k = 0; k < rk_entry_count(stages); k++) {
        int *width = layout.widths + (rk_index_is_node(stages, k) ? stages : k % stages);
        *width = FLINT_MAX(*width, (int)strlen(cells[k]));
    }
    int total = -1;
    for (int i = 0; i < stages; i++) {
        write_row(text, &layout, cells[rk_index_c(stages, i)], rk_index_a(stages, i, 0),
                  rk_tableau_row_length(tableau, i));
        total += layout.widths[i] + 2;
    }
    rk_text_add(text, margin);
    rk_text_repeat(text, '-', layout.widths[stages] + 1);
    rk_text_add(text, "+");
    rk_text_repeat(text, '-', total);
    rk_text_add(text, "\n");
    write_row(text, &layout, "", rk_index_b(stages, 0), stages);
    if (tableau->has_embedded)
        write_row(text, &layout, "", rk_index_embedded(stages, 0), stages);
    free(layout.widths);
}

/* The exact value where that is no longer than an enclosure. */
static char *enclosure_text(const rk_entry *entry, const rk_field *field, mpfi_srcptr enclosure,
                            int digits)
{
    rk_text cell = {0};
    if (entry->kind == RK_ENTRY_EXACT && rk_element_write(&cell, entry->value, field) &&
        cell.length <= digits + INTERVAL_OVERHEAD)
        return rk_text_take(&cell);
    rk_text_clear(&cell);
    RK_FMPQ_VECTOR(ends, 2);
    rk_decimal_round_outward(ends, rk_entry_range(ends, entry) ? NULL : enclosure, digits);
    rk_decimal_write_range(&cell, ends, ends + 1);
    return rk_text_take(&cell);
}

static void write_enclosures(rk_text *text, const rk_sheet *sheet, int digits)
{
    const rk_tableau *tableau = sheet->tableau;
    const int count = rk_entry_count(tableau->stages);
    RK_MPFI_VECTOR(enclosures, count, rk_bits_for_digits(digits));
    RK_SCOPED char **cells = RK_NEW(char *, count);
    rk_tableau_enclose(enclosures, tableau);
    for (int k = 0; k < count; k++)
        cells[k] = enclosure_text(tableau->entries + k, &tableau->field, enclosures + k, digits);
    write_table(text, tableau, cells, "# ");
    rk_text_add(text, "# The table above encloses the entries. Their definition in full:\n");
    for (int k = 0; k < count; k++)
        free(cells[k]);
}

static bool is_long(const rk_entry *entry, const char *cell, int digits)
{
    const int length = (int)strlen(cell);
    if (entry->kind == RK_ENTRY_INTERVAL)
        return length > digits + INTERVAL_OVERHEAD;
    const bool in_generator = strchr(cell, 't') && !strstr(cell, "sqrt");
    return entry->kind == RK_ENTRY_EXACT &&
           length > (in_generator ? LONGEST_POLYNOMIAL : LONGEST_EXACT);
}

void rk_tableau_write(rk_text *text, const rk_tableau *tableau, int digits)
{
    const int stages = tableau->stages;
    rk_sheet sheet;
    rk_sheet_init(&sheet, tableau);
    for (int k = 0; !sheet.collocation && k < rk_entry_count(stages); k++)
        if (is_long(tableau->entries + k, sheet.cells[k], digits))
            rk_sheet_abbreviate(&sheet, k);
    rk_sheet_write_claims(text, &sheet);
    if (sheet.collocation || sheet.definition_count)
        write_enclosures(text, &sheet, digits);
    rk_sheet_write_definitions(text, &sheet);
    if (!sheet.collocation) {
        write_table(text, tableau, sheet.cells, "");
    } else if (tableau->has_embedded) {
        rk_text_add(text, "embedded weights:");
        for (int j = 0; j < stages; j++)
            rk_text_printf(text, " %s", sheet.cells[rk_index_embedded(stages, j)]);
        rk_text_add(text, "\n");
    }
    rk_sheet_clear(&sheet);
}

static json_t *json_row(const rk_tableau *tableau, mpfi_srcptr enclosures, int first, int digits)
{
    json_t *row = json_array();
    RK_FMPQ_VECTOR(ends, 2);
    for (int k = first; k < first + tableau->stages; k++)
        json_array_append_new(row, rk_entry_range(ends, tableau->entries + k)
                                       ? rk_json_from_range(ends, ends + 1, digits)
                                       : rk_json_from_mpfi(enclosures + k, digits));
    return row;
}

void rk_tableau_add_json(json_t *object, const rk_tableau *tableau, int digits)
{
    const int stages = tableau->stages, count = rk_entry_count(stages);
    RK_MPFI_VECTOR(enclosures, count, rk_bits_for_digits(digits));
    rk_tableau_enclose(enclosures, tableau);
    json_t *rows = json_array();
    for (int i = 0; i < stages; i++)
        json_array_append_new(rows,
                              json_row(tableau, enclosures, rk_index_a(stages, i, 0), digits));
    rk_json_put(object, "A", rows);
    rk_json_put(object, "b", json_row(tableau, enclosures, rk_index_b(stages, 0), digits));
    rk_json_put(object, "c", json_row(tableau, enclosures, rk_index_c(stages, 0), digits));
    rk_json_put(object, "b_embedded",
                tableau->has_embedded
                    ? json_row(tableau, enclosures, rk_index_embedded(stages, 0), digits)
                    : json_array());
}
