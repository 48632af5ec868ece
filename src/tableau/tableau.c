/* Making, changing and comparing tableaux. */
#include "tableau/tableau.h"

#include "expr/source.h"
#include "interval/decimal.h"
#include "support/environment.h"
#include "support/memory.h"
#include <stdio.h>

enum { LONGEST_NAME = 200 };

rk_entry_label rk_entry_name(int stages, int index)
{
    static const char *const VECTORS[] = {"b", "c", "b_embedded"};
    rk_entry_label label;
    const int row = index / stages, column = index % stages + 1;
    if (row < stages)
        snprintf(label.text, sizeof label.text, "a[%d][%d]", row + 1, column);
    else
        snprintf(label.text, sizeof label.text, "%s[%d]", VECTORS[row - stages], column);
    return label;
}

rk_tableau *rk_tableau_new(int stages)
{
    rk_tableau *tableau = RK_NEW(rk_tableau, 1);
    tableau->stages = stages;
    tableau->name = rk_clone_string("");
    rk_field_init(&tableau->field);
    fmpz_poly_init(tableau->node_polynomial);
    tableau->entries = RK_NEW(rk_entry, rk_entry_count(stages));
    for (int k = 0; k < rk_entry_count(stages); k++) {
        fmpq_poly_init(tableau->entries[k].value);
        fmpq_init(tableau->entries[k].lo);
        fmpq_init(tableau->entries[k].hi);
    }
    return tableau;
}

static void free_nodes(rk_tableau *tableau)
{
    rk_real_roots_free(tableau->node_roots, tableau->node_roots ? tableau->stages : 0);
    free(tableau->node_rank);
    tableau->node_roots = NULL;
    tableau->node_rank = NULL;
}

void rk_tableau_free(rk_tableau *tableau)
{
    if (!tableau)
        return;
    for (int k = 0; k < rk_entry_count(tableau->stages); k++) {
        fmpq_poly_clear(tableau->entries[k].value);
        fmpq_clear(tableau->entries[k].lo);
        fmpq_clear(tableau->entries[k].hi);
        free(tableau->entries[k].text);
    }
    fmpz_poly_clear(tableau->node_polynomial);
    rk_field_clear(&tableau->field);
    free_nodes(tableau);
    free(tableau->entries);
    free(tableau->name);
    free(tableau);
}

rk_tableau *rk_tableau_copy(const rk_tableau *tableau)
{
    RK_GUARD_ENVIRONMENT;
    rk_tableau *copy = rk_tableau_new(tableau->stages);
    free(copy->name);
    copy->name = rk_clone_string(tableau->name);
    copy->order = tableau->order;
    copy->embedded_order = tableau->embedded_order;
    copy->has_nodes = tableau->has_nodes;
    copy->has_embedded = tableau->has_embedded;
    rk_field_set(&copy->field, &tableau->field);
    fmpz_poly_set(copy->node_polynomial, tableau->node_polynomial);
    if (tableau->node_rank) {
        copy->node_rank = RK_CLONE(int, tableau->node_rank, tableau->stages);
        copy->node_roots = RK_NEW(rk_field, tableau->stages);
        for (int i = 0; i < tableau->stages; i++) {
            rk_field_init(copy->node_roots + i);
            rk_field_set(copy->node_roots + i, tableau->node_roots + i);
        }
    }
    for (int k = 0; k < rk_entry_count(tableau->stages); k++) {
        const rk_entry *from = tableau->entries + k;
        rk_entry *to = copy->entries + k;
        fmpq_poly_set(to->value, from->value);
        fmpq_set(to->lo, from->lo);
        fmpq_set(to->hi, from->hi);
        to->kind = from->kind;
        to->place = from->place;
        to->digits = from->digits;
        to->text = from->text ? rk_clone_string(from->text) : NULL;
        to->line = from->line;
        to->column = from->column;
    }
    return copy;
}

const char *rk_tableau_name(const rk_tableau *tableau)
{
    return tableau->name;
}

int rk_tableau_stages(const rk_tableau *tableau)
{
    return tableau->stages;
}

bool rk_tableau_has_embedded(const rk_tableau *tableau)
{
    return tableau->has_embedded;
}

int rk_tableau_claimed_order(const rk_tableau *tableau)
{
    return tableau->order;
}

int rk_tableau_claimed_embedded_order(const rk_tableau *tableau)
{
    return tableau->embedded_order;
}

void rk_tableau_set_claims(rk_tableau *tableau, int order, int embedded_order)
{
    tableau->order = FLINT_MAX(order, 0);
    tableau->embedded_order = tableau->has_embedded ? FLINT_MAX(embedded_order, 0) : 0;
}

bool rk_tableau_has_kind(const rk_tableau *tableau, rk_entry_kind kind)
{
    for (int k = 0; k < rk_entry_count(tableau->stages); k++)
        if (tableau->entries[k].kind == kind)
            return true;
    return false;
}

bool rk_tableau_has_values(const rk_tableau *tableau)
{
    return !rk_tableau_has_kind(tableau, RK_ENTRY_INTERVAL) &&
           !rk_tableau_has_kind(tableau, RK_ENTRY_COLLOCATION);
}

bool rk_entry_is_zero(const rk_entry *entry)
{
    return rk_entry_has_value(entry) && fmpq_poly_is_zero(entry->value);
}

/* The name becomes what the reader would make of it: one trimmed line of UTF-8. */
void rk_tableau_set_name(rk_tableau *tableau, const char *name)
{
    RK_SCOPED char *printable = rk_clone(name, strnlen(name, (size_t)8 * LONGEST_NAME) + 1, 1);
    printable[strnlen(name, (size_t)8 * LONGEST_NAME)] = '\0';
    for (char *p = printable; *p; p++)
        if ((unsigned char)*p < ' ' || *p == 0x7F)
            *p = ' ';
    rk_source source;
    rk_text joined = {0};
    rk_source_decode(&source, printable, strlen(printable), NULL);
    for (int i = 0; i < source.count; i++)
        rk_text_printf(&joined, "%s ", source.lines[i]);
    RK_SCOPED char *line = rk_text_take(&joined);
    const char *start = line + strspn(line, " ");
    size_t length = 0;
    unsigned character = 0;
    for (int count = 0; count < LONGEST_NAME && start[length]; count++)
        length += (size_t)rk_utf8_next(&character, start + length);
    while (length > 0 && strchr(" ,;", start[length - 1]))
        length--;
    free(tableau->name);
    tableau->name = memcpy(RK_NEW(char, length + 1), start, length);
    rk_source_clear(&source);
}

void rk_tableau_set_field(rk_tableau *tableau, const rk_field *field)
{
    rk_field_set(&tableau->field, field);
}

static void forget_collocation(rk_tableau *tableau)
{
    const int count = rk_entry_count(tableau->stages);
    mpfi_ptr enclosures = NULL;
    if (rk_tableau_has_kind(tableau, RK_ENTRY_COLLOCATION)) {
        enclosures = rk_mpfi_vector_new(count, rk_bits_for_digits(RK_INEXACT_DIGITS));
        rk_tableau_enclose(enclosures, tableau);
    }
    fmpz_poly_zero(tableau->node_polynomial);
    free_nodes(tableau);
    for (int k = 0; enclosures && k < count; k++)
        if (tableau->entries[k].kind == RK_ENTRY_COLLOCATION)
            rk_tableau_set_enclosure(tableau, k, enclosures + k, RK_INEXACT_DIGITS);
    rk_mpfi_vector_free(enclosures, count);
}

static rk_entry *replace_entry(rk_tableau *tableau, int index, rk_entry_kind kind)
{
    if (index >= rk_index_embedded(tableau->stages, 0))
        tableau->has_embedded = true;
    else if (rk_tableau_is_collocation(tableau))
        forget_collocation(tableau);
    if (rk_index_is_node(tableau->stages, index))
        tableau->has_nodes = true;
    rk_entry *entry = tableau->entries + index;
    free(entry->text);
    entry->text = NULL;
    entry->line = entry->column = entry->place = entry->digits = 0;
    entry->kind = kind;
    return entry;
}

void rk_tableau_set_exact(rk_tableau *tableau, int index, const fmpq_poly_t value)
{
    fmpq_poly_set(replace_entry(tableau, index, RK_ENTRY_EXACT)->value, value);
}

void rk_tableau_set_rational(rk_tableau *tableau, int index, const fmpq_t value)
{
    fmpq_poly_set_fmpq(replace_entry(tableau, index, RK_ENTRY_EXACT)->value, value);
}

void rk_tableau_set_decimal(rk_tableau *tableau, int index, const fmpq_t value, int place)
{
    rk_entry *entry = replace_entry(tableau, index, RK_ENTRY_DECIMAL);
    fmpq_poly_set_fmpq(entry->value, value);
    entry->place = place;
    if (!fmpq_is_zero(value))
        entry->digits = (int)FLINT_MAX(rk_decimal_exponent(value) - place + 1, 0);
}

void rk_tableau_set_interval(rk_tableau *tableau, int index, const fmpq_t lo, const fmpq_t hi)
{
    if (fmpq_equal(lo, hi)) {
        rk_tableau_set_rational(tableau, index, lo);
        return;
    }
    rk_entry *entry = replace_entry(tableau, index, RK_ENTRY_INTERVAL);
    fmpq_poly_zero(entry->value);
    fmpq_set(entry->lo, lo);
    fmpq_set(entry->hi, hi);
}

void rk_tableau_set_enclosure(rk_tableau *tableau, int index, mpfi_srcptr value, int digits)
{
    RK_FMPQ_VECTOR(ends, 2);
    rk_decimal_round_outward(ends, value, digits);
    rk_tableau_set_interval(tableau, index, ends, ends + 1);
}

/* Adds an element to both ends, rounded outward where it is irrational. */
static void shift_range(fmpq *ends, const fmpq_poly_t element, const rk_field *field)
{
    RK_FMPQ_VECTOR(shift, 2);
    if (rk_element_is_rational(element)) {
        fmpq_poly_get_coeff_fmpq(shift, element, 0);
        fmpq_set(shift + 1, shift);
    } else {
        RK_MPFI(enclosure, rk_bits_for_digits(RK_INEXACT_DIGITS));
        rk_field_enclose(enclosure, element, field);
        rk_decimal_round_outward(shift, enclosure, RK_INEXACT_DIGITS);
    }
    fmpq_add(ends, ends, shift);
    fmpq_add(ends + 1, ends + 1, shift + 1);
}

static void sum_row(rk_tableau *tableau, int i)
{
    const int stages = tableau->stages, node = rk_index_c(stages, i);
    RK_FMPQ_VECTOR(ends, 2);
    RK_FMPQ_POLY(sum);
    int finest = 0, needed = 0;
    for (int j = 0; j < stages; j++) {
        const rk_entry *entry = tableau->entries + rk_index_a(stages, i, j);
        if (entry->kind == RK_ENTRY_INTERVAL) {
            fmpq_add(ends, ends, entry->lo);
            fmpq_add(ends + 1, ends + 1, entry->hi);
        } else {
            fmpq_poly_add(sum, sum, entry->value);
            finest = FLINT_MIN(finest, entry->place);
        }
    }
    if (!fmpq_equal(ends, ends + 1)) {
        shift_range(ends, sum, &tableau->field);
        rk_tableau_set_interval(tableau, node, ends, ends + 1);
    } else {
        fmpq_poly_get_coeff_fmpq(ends, sum, 0);
        if (finest < 0 && rk_element_is_rational(sum) && rk_decimal_terminates(&needed, ends))
            rk_tableau_set_decimal(tableau, node, ends, FLINT_MIN(finest, needed));
        else
            rk_tableau_set_exact(tableau, node, sum);
    }
}

void rk_tableau_sum_rows(rk_tableau *tableau)
{
    /* Collocation's nodes are the row sums already. */
    for (int i = 0; i < tableau->stages && !rk_tableau_is_collocation(tableau); i++)
        sum_row(tableau, i);
    tableau->has_nodes = false;
}

void rk_tableau_permute(rk_tableau *tableau, const int *from)
{
    const int stages = tableau->stages;
    rk_entry *old = RK_CLONE(rk_entry, tableau->entries, rk_entry_count(stages));
    for (int row = 0; row < stages + 3; row++)
        for (int j = 0; j < stages; j++)
            tableau->entries[row * stages + j] =
                old[(row < stages ? from[row] : row) * stages + from[j]];
    free(old);
    if (!tableau->node_rank)
        return;
    RK_SCOPED int *rank = RK_CLONE(int, tableau->node_rank, stages);
    for (int i = 0; i < stages; i++)
        tableau->node_rank[i] = rank[from[i]];
}

static bool same_collocation(const rk_tableau *a, const rk_tableau *b)
{
    return rk_tableau_is_collocation(a) &&
           fmpz_poly_equal(a->node_polynomial, b->node_polynomial) &&
           memcmp(a->node_rank, b->node_rank, (size_t)a->stages * sizeof *a->node_rank) == 0;
}

bool rk_tableau_equal(const rk_tableau *a, const rk_tableau *b)
{
    bool equal = a->stages == b->stages && a->has_embedded == b->has_embedded;
    const int first = equal && same_collocation(a, b) ? rk_index_embedded(a->stages, 0) : 0;
    for (int k = first; equal && k < rk_entry_count(a->stages); k++) {
        const rk_entry *x = a->entries + k, *y = b->entries + k;
        if (rk_entry_has_value(x) && rk_entry_has_value(y))
            equal = rk_field_equal_across(x->value, &a->field, y->value, &b->field);
        else
            equal = x->kind == RK_ENTRY_INTERVAL && y->kind == RK_ENTRY_INTERVAL &&
                    fmpq_equal(x->lo, y->lo) && fmpq_equal(x->hi, y->hi);
    }
    return equal;
}
