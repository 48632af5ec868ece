/* The formats that can be read back: JSON, CSV and LaTeX. */
#include "formats/write/export.h"
#include "formats/write/json_values.h"
#include "support/memory.h"

enum { SHOWN_DIGITS = 20 };

static void write_json_string(rk_text *text, const char *string)
{
    json_t *value = json_string(string);
    RK_SCOPED char *quoted = json_dumps(value, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
    rk_text_add(text, quoted ? quoted : "\"\"");
    json_decref(value);
}

/* Integers and decimals are JSON numbers, with all their digits; the rest are strings. */
static void write_json_row(rk_text *text, const rk_sheet *sheet, int first)
{
    for (int j = 0; j < sheet->tableau->stages; j++) {
        const char *cell = sheet->cells[first + j];
        const char *quote = cell[strspn(cell, "0123456789.e-")] ? "\"" : "";
        rk_text_printf(text, "%s%s%s%s", j ? ", " : "[", quote, cell, quote);
    }
    rk_text_add(text, "]");
}

void rk_export_json(rk_text *text, const rk_sheet *sheet)
{
    const rk_tableau *tableau = sheet->tableau;
    const int stages = tableau->stages;
    rk_text_add(text, "{\n  \"name\": ");
    write_json_string(text, tableau->name);
    if (tableau->order)
        rk_text_printf(text, ",\n  \"order\": %d", tableau->order);
    if (tableau->embedded_order && tableau->has_embedded)
        rk_text_printf(text, ",\n  \"embedded_order\": %d", tableau->embedded_order);
    if (sheet->collocation)
        rk_text_printf(text, ",\n  \"collocation\": \"%s\"", sheet->collocation);
    for (int i = 0; i < sheet->definition_count; i++)
        rk_text_printf(text, "%s\"%s\": \"%s\"%s", i ? ", " : ",\n  \"let\": {",
                       sheet->definitions[i].name, sheet->definitions[i].value,
                       i + 1 == sheet->definition_count ? "}" : "");
    for (int i = 0; i < stages; i++) {
        rk_text_add(text, i ? ",\n    " : ",\n  \"A\": [\n    ");
        write_json_row(text, sheet, rk_index_a(stages, i, 0));
    }
    rk_text_add(text, "\n  ],\n  \"b\": ");
    write_json_row(text, sheet, rk_index_b(stages, 0));
    rk_text_add(text, ",\n  \"c\": ");
    write_json_row(text, sheet, rk_index_c(stages, 0));
    if (tableau->has_embedded) {
        rk_text_add(text, ",\n  \"b_embedded\": ");
        write_json_row(text, sheet, rk_index_embedded(stages, 0));
    }
    rk_text_add(text, "\n}\n");
}

static void write_csv_cell(rk_text *text, const char *cell)
{
    const char *quote = strpbrk(cell, ",;\"") ? "\"" : "";
    rk_text_add(text, quote);
    for (; *cell; cell++)
        rk_text_repeat(text, *cell, *cell == '"' ? 2 : 1);
    rk_text_add(text, quote);
}

/* The caller frees them. */
static char *header_lines(const rk_sheet *sheet)
{
    rk_text lines = {0};
    rk_sheet_write_claims(&lines, sheet);
    rk_sheet_write_definitions(&lines, sheet);
    return rk_text_take(&lines);
}

static int table_rows(const rk_tableau *tableau)
{
    return tableau->stages + 1 + tableau->has_embedded;
}

static int first_of_row(const rk_tableau *tableau, int row)
{
    return row > tableau->stages ? rk_index_embedded(tableau->stages, 0) : row * tableau->stages;
}

/* Each header is one cell that starts with its key, so no spreadsheet takes a name for a formula.
 */
void rk_export_csv(rk_text *text, const rk_sheet *sheet)
{
    const int stages = sheet->tableau->stages;
    char *headers = header_lines(sheet);
    for (char *line = headers, *end = NULL; (end = strchr(line, '\n')); line = end + 1) {
        *end = '\0';
        write_csv_cell(text, line);
        rk_text_repeat(text, ',', stages);
        rk_text_add(text, "\n");
    }
    free(headers);
    for (int i = 0; i < table_rows(sheet->tableau); i++) {
        write_csv_cell(text, i < stages ? sheet->cells[rk_index_c(stages, i)] : "");
        for (int j = 0; j < stages; j++) {
            rk_text_add(text, ",");
            write_csv_cell(text, sheet->cells[first_of_row(sheet->tableau, i) + j]);
        }
        rk_text_add(text, "\n");
    }
}

/* A sum of terms, up to `end`. */
static void write_latex_terms(rk_text *text, const char *at, const char *end)
{
    while (at < end) {
        const bool radical = strncmp(at, "sqrt(", 5) == 0;
        if (!radical && !strchr("^e", *at)) {
            rk_text_add_bytes(text, at, *at != '*');
            at++;
            continue;
        }
        const char *opening = radical ? "\\sqrt" : *at == 'e' ? " \\times 10^" : "^";
        at += radical ? 5 : 1;
        const int length = 1 + (int)strspn(at + 1, "0123456789");
        rk_text_printf(text, "%s{%.*s}", opening, length, at);
        at += length + radical;
    }
}

/* A cell's text has one fraction bar at most, under all that precedes it or under its last term. */
static void write_latex_number(rk_text *text, const char *cell)
{
    const char *bar = strchr(cell, '/'), *top = strchr(cell, '+');
    if (!bar) {
        write_latex_terms(text, cell, cell + strlen(cell));
        return;
    }
    const bool bracket = *cell == '(';
    top = bracket ? cell : top ? top + 1 : cell + (*cell == '-');
    write_latex_terms(text, cell, top);
    rk_text_add(text, "\\frac{");
    write_latex_terms(text, top + bracket, bar - bracket);
    rk_text_printf(text, "}{%s}", bar + 1);
}

static void write_latex_cell(rk_text *text, const rk_sheet *sheet, int index)
{
    const rk_entry *entry = sheet->tableau->entries + index;
    const char *cell = sheet->cells[index];
    if (entry->kind != RK_ENTRY_INTERVAL || (*cell != '[' && !strchr(cell, 'e'))) {
        write_latex_number(text, cell);
        return;
    }
    for (int side = 0; side < 2; side++) {
        RK_SCOPED_TEXT end = {0};
        rk_decimal_write_exact(&end, side ? entry->hi : entry->lo);
        rk_text_add(text, side ? ", " : "\\left[");
        write_latex_number(text, end.data);
    }
    rk_text_add(text, "\\right]");
}

static void write_latex_generator(rk_text *text, const rk_field *field)
{
    RK_SCOPED_TEXT polynomial = {0}, value = {0};
    RK_MPFI(theta, rk_bits_for_digits(SHOWN_DIGITS));
    rk_field_enclose_generator(theta, field);
    rk_polynomial_write(&polynomial, field->polynomial, "t");
    rk_decimal_write(&value, &theta->left, SHOWN_DIGITS, MPFR_RNDN);
    rk_text_add(text, "\\[\n");
    write_latex_number(text, polynomial.data);
    rk_text_add(text, " = 0, \\qquad t \\approx ");
    write_latex_number(text, value.data);
    rk_text_add(text, "\n\\]\n");
}

/* The name stands in a comment, where TeX gives no character a meaning. */
void rk_export_latex(rk_text *text, const rk_sheet *sheet)
{
    const rk_tableau *tableau = sheet->tableau;
    const int stages = tableau->stages;
    char *headers = header_lines(sheet);
    for (const char *line = headers; *line; line += strcspn(line, "\n") + 1)
        rk_text_printf(text, "%% %.*s\n", (int)strcspn(line, "\n"), line);
    free(headers);
    rk_text_add(text, "\\[\n\\renewcommand{\\arraystretch}{1.3}\n\\begin{array}{c|");
    rk_text_repeat(text, 'c', stages);
    rk_text_add(text, "}\n");
    for (int i = 0; i < table_rows(tableau); i++) {
        rk_text_add(text, i == stages ? "\\hline\n" : "");
        if (i < stages)
            write_latex_cell(text, sheet, rk_index_c(stages, i));
        const int length = i < stages ? rk_tableau_row_length(tableau, i) : stages;
        for (int j = 0; j < stages; j++) {
            rk_text_add(text, j < length ? " & " : " &");
            if (j < length)
                write_latex_cell(text, sheet, first_of_row(tableau, i) + j);
        }
        rk_text_add(text, i + 1 < table_rows(tableau) ? " \\\\\n" : "\n");
    }
    rk_text_add(text, "\\end{array}\n\\]\n");
    if (sheet->definition_count)
        write_latex_generator(text, &tableau->field);
}
