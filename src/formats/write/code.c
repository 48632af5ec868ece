/* Source code. A scheme's name appears only in a string literal, and as a plain identifier. */
#include "formats/write/export.h"
#include "support/memory.h"
#include <stdio.h>

enum { LINE_WIDTH = 96, FORTRAN_PIECE = 40 };

/* How a language writes a list of numbers. */
typedef struct {
    const char *before, *after; /* each literal */
    const char *line_break;     /* inside a row */
    void (*write_fraction)(rk_text *, const char *numerator, const char *denominator);
} list_style;

static int line_length(const rk_text *text)
{
    int length = 0;
    while (length < text->length && text->data[text->length - 1 - length] != '\n')
        length++;
    return length;
}

static void write_item(rk_text *text, const rk_listing *listing, const list_style *style, int index)
{
    if (!style->write_fraction) {
        rk_text_printf(text, "%s%s%s", style->before, listing->literals[index], style->after);
        return;
    }
    RK_SCOPED_TEXT fraction = {0};
    rk_element_write_polynomial(&fraction, listing->tableau->entries[index].value, "");
    char *bar = strchr(fraction.data, '/');
    if (bar)
        *bar = '\0';
    style->write_fraction(text, fraction.data, bar ? bar + 1 : "1");
}

/* One row or vector, without its brackets. */
static void write_items(rk_text *text, const rk_listing *listing, const list_style *style,
                        int first, const char *separator)
{
    for (int j = 0; j < listing->tableau->stages; j++) {
        RK_SCOPED_TEXT item = {0};
        write_item(&item, listing, style, first + j);
        const bool full = style->line_break && line_length(text) + item.length > LINE_WIDTH;
        rk_text_add(text, j ? separator : "");
        rk_text_add(text, full && (j || line_length(text) > 16) ? style->line_break : j ? " " : "");
        rk_text_add(text, item.data);
    }
}

static void write_rows(rk_text *text, const rk_listing *listing, const list_style *style,
                       const char *open, const char *separator, const char *close)
{
    for (int i = 0; i < listing->tableau->stages; i++) {
        rk_text_add(text, open);
        write_items(text, listing, style, rk_index_a(listing->tableau->stages, i, 0), separator);
        rk_text_add(text, close);
    }
}

/* b, c and any embedded row, each as `before`, its name, `open`, its items and `close`. */
static void write_vectors(rk_text *text, const rk_listing *listing, const list_style *style,
                          const char *before, const char *open, const char *node_separator,
                          const char *close)
{
    static const char *const NAMES[] = {"b", "c", "b_embedded"};
    const int stages = listing->tableau->stages;
    for (int i = 0; i < (listing->tableau->has_embedded ? 3 : 2); i++) {
        rk_text_printf(text, "%s%s%s", before, NAMES[i], open);
        write_items(text, listing, style, rk_index_b(stages, 0) + i * stages,
                    i == 1 ? node_separator : ",");
        rk_text_add(text, close);
    }
}

/* `escape` goes before each of the `special` characters. */
static void write_string(rk_text *text, const char *string, char quote, char escape,
                         const char *special)
{
    rk_text_repeat(text, quote, 1);
    for (; *string; string++) {
        rk_text_repeat(text, escape, strchr(special, *string) != NULL);
        rk_text_repeat(text, *string, 1);
    }
    rk_text_repeat(text, quote, 1);
}

/* The stages, and each order that is claimed. */
static void write_counts(rk_text *text, const rk_listing *listing, const char *before,
                         const char *between, const char *after)
{
    const rk_tableau *tableau = listing->tableau;
    static const char *const NAMES[] = {"stages", "order", "embedded_order"};
    const int counts[] = {tableau->stages, tableau->order,
                          tableau->has_embedded ? tableau->embedded_order : 0};
    for (int i = 0; i < RK_COUNT(NAMES); i++)
        if (counts[i])
            rk_text_printf(text, "%s%s%s%d%s", before, NAMES[i], between, counts[i], after);
}

static void write_banner(rk_text *text, const rk_listing *listing, const char *open,
                         const char *close)
{
    rk_text_printf(text, "%s A Runge-Kutta scheme. %s%s\n", open, listing->accuracy, close);
}

void rk_export_c(rk_text *text, const rk_listing *listing)
{
    const char *id = listing->identifier, *type = listing->extended ? "long double" : "double";
    const int stages = listing->tableau->stages;
    const list_style style = {"", listing->extended ? "L" : "", "\n     ", NULL};
    RK_SCOPED_TEXT prefix = {0};
    rk_text_printf(&prefix, "enum { %s_", id);
    write_banner(text, listing, "/*", " */");
    rk_text_printf(text, "static const char %s_name[] = ", id);
    write_string(text, listing->tableau->name, '"', '\\', "\"\\?");
    rk_text_add(text, ";\n");
    write_counts(text, listing, prefix.data, " = ", " };\n");
    rk_text_printf(text, "static const %s %s_a[%d][%d] = {\n", type, id, stages, stages);
    write_rows(text, listing, &style, "    {", ",", "},\n");
    rk_text_add(text, "};\n");
    char before[128], open[32];
    snprintf(before, sizeof before, "static const %s %s_", type, id);
    snprintf(open, sizeof open, "[%d] = {", stages);
    write_vectors(text, listing, &style, before, open, ",", "};\n");
}

void rk_export_arkode(rk_text *text, const rk_listing *listing)
{
    const rk_tableau *tableau = listing->tableau;
    const list_style style = {"SUN_RCONST(", ")", "\n        ", NULL};
    const int stages = tableau->stages,
              embedded_order = tableau->has_embedded ? tableau->embedded_order : 0;
    write_banner(text, listing, "/*", " */");
    rk_text_printf(text,
                   "#include <stdio.h> /* first, since the next header uses FILE */\n\n"
                   "#include <arkode/arkode_butcher.h>\n\n"
                   "/* Release the table with ARKodeButcherTable_Free.%s */\n"
                   "static inline ARKodeButcherTable %s_table(void)\n{\n    sunrealtype a[] = {\n",
                   tableau->has_embedded ? "" : " It has no embedding, so fix the step.",
                   listing->identifier);
    write_rows(text, listing, &style, "        ", ",", ",\n");
    rk_text_add(text, "    };\n");
    write_vectors(text, listing, &style, "    sunrealtype ", "[] = {", ",", "};\n");
    /* ARKODE drops an embedded row whose order is 0. */
    const bool unknown = !tableau->order || (tableau->has_embedded && !embedded_order);
    rk_text_printf(text, "    %s ARKodeButcherTable_Create(%d, %d, %d, c, a, b, %s);\n",
                   unknown ? "ARKodeButcherTable table =" : "return", stages, tableau->order,
                   unknown ? tableau->has_embedded : embedded_order,
                   tableau->has_embedded ? "b_embedded" : "NULL");
    if (unknown)
        rk_text_add(text,
                    "    int order = 0, embedded_order = 0;\n"
                    "    if (table) {\n"
                    "        ARKodeButcherTable_CheckOrder(table, &order, &embedded_order, NULL);\n"
                    "        table->q = order;\n"
                    "        table->p = embedded_order;\n"
                    "    }\n"
                    "    return table;\n");
    rk_text_add(text, "}\n");
}

static void write_python_fraction(rk_text *text, const char *numerator, const char *denominator)
{
    const bool whole = strcmp(denominator, "1") == 0;
    rk_text_printf(text, "Fraction(%s%s%s)", numerator, whole ? "" : ", ",
                   whole ? "" : denominator);
}

static void write_python_arrays(rk_text *text, const rk_listing *listing, const list_style *style,
                                const char *suffix)
{
    rk_text_printf(text, "\nA%s = [\n", suffix);
    write_rows(text, listing, style, "    [", ",", "],\n");
    rk_text_add(text, "]\n");
    char open[32];
    snprintf(open, sizeof open, "%s = [", suffix);
    write_vectors(text, listing, style, "", open, ",", "]\n");
}

void rk_export_python(rk_text *text, const rk_listing *listing)
{
    write_banner(text, listing, "#", "");
    if (listing->fractions || listing->extended)
        rk_text_printf(text, "from %s\n\n",
                       listing->fractions ? "fractions import Fraction" : "decimal import Decimal");
    rk_text_add(text, "name = ");
    write_string(text, listing->tableau->name, '"', '\\', "\"\\");
    rk_text_add(text, "\n");
    write_counts(text, listing, "", " = ", "\n");
    const list_style numbers = {listing->extended ? "Decimal(\"" : "",
                                listing->extended ? "\")" : "", "\n     ", NULL};
    write_python_arrays(text, listing, &numbers, "");
    if (listing->fractions)
        write_python_arrays(text, listing, &(list_style){"", "", "\n     ", write_python_fraction},
                            "_exact");
}

static void write_julia_fraction(rk_text *text, const char *numerator, const char *denominator)
{
    rk_text_printf(text, "%s//%s", numerator, denominator);
}

/* A line break would end a row of the matrix, and one number in brackets is a vector. */
static void write_julia_arrays(rk_text *text, const rk_listing *listing, const list_style *style,
                               const char *type, const char *suffix)
{
    const bool single = listing->tableau->stages == 1;
    rk_text_printf(text, "    A%s = %s%s[\n", suffix, single ? "hcat(" : "", type);
    write_rows(text, listing, style, "        ", "", "\n");
    rk_text_printf(text, "    ]%s,\n", single ? ")" : "");
    char open[64];
    snprintf(open, sizeof open, "%s = %s[", suffix, type);
    write_vectors(text, listing, style, "    ", open, ",", "],\n");
}

void rk_export_julia(rk_text *text, const rk_listing *listing)
{
    const list_style numbers = {listing->extended ? "big\"" : "", listing->extended ? "\"" : "",
                                NULL, NULL};
    write_banner(text, listing, "#", "");
    rk_text_printf(text, "const %s_tableau = (\n    name = ", listing->identifier);
    write_string(text, listing->tableau->name, '"', '\\', "\"\\$");
    rk_text_add(text, ",\n");
    write_counts(text, listing, "    ", " = ", ",\n");
    write_julia_arrays(text, listing, &numbers, listing->extended ? "BigFloat" : "Float64", "");
    if (listing->fractions)
        write_julia_arrays(text, listing, &(list_style){"", "", NULL, write_julia_fraction},
                           "Rational{BigInt}", "_exact");
    rk_text_add(text, ")\n");
}

/* In pieces, since a line holds 132 characters. */
static void write_fortran_string(rk_text *text, const char *string)
{
    do {
        char piece[FORTRAN_PIECE + 1] = {0};
        size_t length = strnlen(string, FORTRAN_PIECE);
        while ((unsigned char)string[length] >> 6 == 2)
            length--;
        write_string(text, memcpy(piece, string, length), '\'', '\'', "'");
        string += length;
        rk_text_add(text, *string ? " // &\n    " : "\n");
    } while (*string);
}

/* Each row is a statement of its own, since a statement holds 255 further lines. */
static void write_fortran_matrix(rk_text *text, const rk_listing *listing, const list_style *style)
{
    const int stages = listing->tableau->stages;
    for (int i = 0; i < stages; i++) {
        rk_text_printf(text, "  real(wp), parameter, private :: row%d(stages) = [", i + 1);
        write_items(text, listing, style, rk_index_a(stages, i, 0), ",");
        rk_text_add(text, "]\n");
    }
    rk_text_add(text, "  real(wp), parameter :: a(stages, stages) = reshape([");
    for (int i = 0; i < stages; i++)
        rk_text_printf(text, "%s%srow%d", i ? "," : "", i % 10 ? " " : style->line_break, i + 1);
    rk_text_add(text, "], [stages, stages], order=[2, 1])\n");
}

void rk_export_fortran(rk_text *text, const rk_listing *listing)
{
    const list_style style = {"", "_wp", " &\n    ", NULL};
    write_banner(text, listing, "!", "");
    rk_text_printf(text,
                   "module %s_tableau\n  use, intrinsic :: iso_fortran_env, only: wp => real%d\n"
                   "  implicit none\n  private :: wp\n  character(len=*), parameter :: name = ",
                   listing->identifier, listing->extended ? 128 : 64);
    write_fortran_string(text, listing->tableau->name);
    write_counts(text, listing, "  integer, parameter :: ", " = ", "\n");
    write_fortran_matrix(text, listing, &style);
    write_vectors(text, listing, &style, "  real(wp), parameter :: ", "(stages) = [", ",", "]\n");
    rk_text_printf(text, "end module %s_tableau\n", listing->identifier);
}

void rk_export_matlab(rk_text *text, const rk_listing *listing)
{
    const list_style style = {"", "", " ...\n        ", NULL};
    write_banner(text, listing, "%", "");
    rk_text_add(text, "name = ");
    write_string(text, listing->tableau->name, '\'', '\'', "'");
    rk_text_add(text, ";\n");
    write_counts(text, listing, "", " = ", ";\n");
    rk_text_add(text, "A = [\n");
    write_rows(text, listing, &style, "    ", ",", ";\n");
    rk_text_add(text, "];\n");
    write_vectors(text, listing, &style, "", " = [", ";", "];\n");
}
