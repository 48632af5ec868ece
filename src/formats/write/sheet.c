#include "formats/write/sheet.h"

#include "interval/decimal.h"
#include "support/memory.h"

enum { COLLOCATION_DIGITS = 40 };

/* A decimal that came from a formula may lie between two steps of its last digit. The rest is then
 * added as a fraction, so that both the value and the place read back. */
static void write_decimal(rk_text *text, const rk_entry *entry)
{
    RK_FMPQ_VECTOR(work, 3);
    fmpq *value = work, *step = work + 1, *rest = work + 2;
    fmpq_poly_get_coeff_fmpq(value, entry->value, 0);
    rk_fmpq_set_power_of_ten(step, entry->place);
    fmpq_div(rest, value, step);
    fmpz_fdiv_r(fmpq_numref(rest), fmpq_numref(rest), fmpq_denref(rest));
    fmpq_canonicalise(rest);
    fmpq_mul(rest, rest, step);
    fmpq_sub(value, value, rest);
    rk_decimal_write_to_place(text, value, entry->place);
    if (!fmpq_is_zero(rest)) {
        rk_text_add(text, "+");
        rk_fraction_write(text, rest);
    }
}

/* NULL where the entry has no text of its own. */
static char *plain_text(const rk_entry *entry, const rk_field *field)
{
    rk_text text = {0};
    if (entry->kind == RK_ENTRY_DECIMAL)
        write_decimal(&text, entry);
    else if (entry->kind == RK_ENTRY_INTERVAL)
        rk_decimal_write_range(&text, entry->lo, entry->hi);
    else if (entry->kind == RK_ENTRY_COLLOCATION || !rk_element_write(&text, entry->value, field))
        return NULL;
    return rk_text_take(&text);
}

static void define(rk_sheet *sheet, rk_text *name, char *value)
{
    rk_definition *definition = sheet->definitions + sheet->definition_count++;
    definition->name = rk_text_take(name);
    definition->value = value;
}

static void fill_collocation(rk_sheet *sheet)
{
    const int stages = sheet->tableau->stages;
    int *ascending = RK_NEW(int, stages);
    for (int i = 0; i < stages; i++)
        ascending[sheet->tableau->node_rank[i]] = i;
    sheet->sorted = rk_tableau_copy(sheet->tableau);
    rk_tableau_permute(sheet->sorted, ascending);
    sheet->tableau = sheet->sorted;
    free(ascending);
    rk_text polynomial = {0};
    rk_polynomial_write(&polynomial, sheet->sorted->node_polynomial, "x");
    sheet->collocation = rk_text_take(&polynomial);
    rk_tableau *rounded = rk_tableau_rounded(sheet->sorted, COLLOCATION_DIGITS);
    for (int k = 0; k < rk_entry_count(stages); k++) {
        const rk_tableau *from = k < rk_index_embedded(stages, 0) ? rounded : sheet->sorted;
        free(sheet->cells[k]);
        sheet->cells[k] = plain_text(from->entries + k, &from->field);
    }
    rk_tableau_free(rounded);
}

static bool has_gap(const rk_sheet *sheet, int count)
{
    for (int k = 0; k < count; k++)
        if (!sheet->cells[k])
            return true;
    return false;
}

void rk_sheet_init(rk_sheet *sheet, const rk_tableau *tableau)
{
    const int count = rk_entry_count(tableau->stages);
    *sheet = (rk_sheet){.tableau = tableau,
                        .cells = RK_NEW(char *, count),
                        .definitions = RK_NEW(rk_definition, count + 1)};
    for (int k = 0; k < count; k++)
        sheet->cells[k] = plain_text(tableau->entries + k, &tableau->field);
    if (rk_tableau_is_collocation(tableau) && has_gap(sheet, rk_index_embedded(tableau->stages, 0)))
        fill_collocation(sheet);
    if (!has_gap(sheet, count))
        return;
    rk_text name = {0}, text = {0};
    rk_text_add(&name, "t");
    rk_generator_write(&text, &tableau->field);
    define(sheet, &name, rk_text_take(&text));
    for (int k = 0; k < count; k++)
        if (!sheet->cells[k]) {
            rk_element_write_polynomial(&text, sheet->tableau->entries[k].value, "t");
            sheet->cells[k] = rk_text_take(&text);
        }
}

void rk_sheet_clear(rk_sheet *sheet)
{
    for (int k = 0; k < rk_entry_count(sheet->tableau->stages); k++)
        free(sheet->cells[k]);
    for (int i = 0; i < sheet->definition_count; i++) {
        free(sheet->definitions[i].name);
        free(sheet->definitions[i].value);
    }
    free(sheet->cells);
    free(sheet->definitions);
    free(sheet->collocation);
    rk_tableau_free(sheet->sorted);
}

void rk_sheet_abbreviate(rk_sheet *sheet, int index)
{
    const int stages = sheet->tableau->stages, row = index / stages, column = index % stages + 1;
    rk_text name = {0};
    if (row < stages)
        rk_text_printf(&name, "a%d%s%d", row + 1, stages > 9 ? "_" : "", column);
    else
        rk_text_printf(&name, "%s%d",
                       row == stages       ? "b"
                       : row == stages + 1 ? "c"
                                           : "bhat",
                       column);
    char *value = rk_clone_string(sheet->cells[index]);
    for (int k = index; k < rk_entry_count(stages); k++)
        if (strcmp(sheet->cells[k], value) == 0) {
            free(sheet->cells[k]);
            sheet->cells[k] = rk_clone_string(name.data);
        }
    define(sheet, &name, value);
}

void rk_sheet_write_claims(rk_text *text, const rk_sheet *sheet)
{
    const rk_tableau *tableau = sheet->tableau;
    rk_text_printf(text, "name:%s%s\n", *tableau->name ? " " : "", tableau->name);
    if (tableau->order > 0)
        rk_text_printf(text, "order: %d\n", tableau->order);
    if (tableau->embedded_order > 0 && tableau->has_embedded)
        rk_text_printf(text, "embedded order: %d\n", tableau->embedded_order);
}

void rk_sheet_write_definitions(rk_text *text, const rk_sheet *sheet)
{
    if (sheet->collocation)
        rk_text_printf(text, "collocation: %s\n", sheet->collocation);
    for (int i = 0; i < sheet->definition_count; i++)
        rk_text_printf(text, "let %s = %s\n", sheet->definitions[i].name,
                       sheet->definitions[i].value);
}

int rk_tableau_row_length(const rk_tableau *tableau, int row)
{
    const int stages = tableau->stages;
    int reach = -1; /* the furthest that an entry lies right of the diagonal */
    for (int i = 0; i < stages && reach < 1; i++)
        for (int j = i; j < stages; j++)
            if (!rk_entry_is_zero(tableau->entries + rk_index_a(stages, i, j)))
                reach = FLINT_MAX(reach, j - i);
    return reach > 0 ? stages : row + reach + 1;
}
