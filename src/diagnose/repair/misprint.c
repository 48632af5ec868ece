#include "diagnose/repair/misprint.h"

#include "exact/notation.h"
#include "expr/expr.h"
#include "interval/decimal.h"
#include "support/memory.h"
#include <ctype.h>

enum { LONGEST_EDITED_TEXT = 256, SPELLED_DIGITS = 40 };

/* Of the texts one slip away from a given one, that whose value is nearest to the middle of
 * `wanted`, and inside it. */
typedef struct {
    const rk_scalar *wanted;
    rk_scalar *parsed, *centre, *best;
    long double distance;
    rk_slip slip;
    char text[LONGEST_EDITED_TEXT + 2];
} edit_search;

static bool parse_value(rk_scalar *value, const char *text)
{
    rk_expr graph = {0};
    RK_FMPQ(rational);
    RK_MPFI(range, value->pool->precision);
    int root = 0;
    rk_status status = rk_expr_parse_string(&root, &graph, text, RK_PARSE_ARITHMETIC, NULL);
    if (status == RK_OK)
        status = rk_expr_rational(rational, &graph, root, NULL);
    if (status == RK_OK)
        rk_scalar_set_fmpq(value, rational);
    else if (status == RK_UNDECIDED && !graph.nodes[root].uncertain) {
        status = rk_expr_enclose(range, &graph, root, NULL);
        rk_scalar_set_range(value, range);
    }
    rk_expr_clear(&graph);
    return status == RK_OK;
}

static bool is_digit(char character)
{
    return isdigit((unsigned char)character) != 0;
}

/* Nobody means 027 for 27, and pasted into C it is 23. Exponents such as e-05 are usual. */
static bool has_leading_zero(const char *text)
{
    for (const char *at = text; *at;) {
        if (at[0] == '0' && is_digit(at[1]))
            return true;
        if (!is_digit(*at) && *at != '.') {
            at++;
            continue;
        }
        at += strspn(at, "0123456789.");
        if (*at && strchr("eEdD", *at)) {
            at += 1 + (at[1] == '+' || at[1] == '-');
            at += strspn(at, "0123456789");
        }
    }
    return false;
}

/* Replaces `removed` characters at `at` by `inserted`. */
static void try_edit(edit_search *search, const char *text, int at, int removed,
                     const char *inserted, rk_slip slip)
{
    if (search->slip != RK_SLIP_NONE && search->wanted->exact)
        return;
    RK_SCOPED_TEXT edited = {0};
    rk_text_printf(&edited, "%.*s%s%s", at, text, inserted, text + at + removed);
    if ((!has_leading_zero(edited.data) || has_leading_zero(text)) &&
        parse_value(search->parsed, edited.data) &&
        rk_scalar_may_equal(search->parsed, search->wanted)) {
        rk_scalar_sub(search->centre + 1, search->parsed, search->centre);
        const long double distance = fabsl(rk_scalar_approximate(search->centre + 1));
        if (search->slip == RK_SLIP_NONE || distance < search->distance) {
            search->distance = distance;
            search->slip = slip;
            rk_scalar_set(search->best, search->parsed);
            memcpy(search->text, edited.data, (size_t)edited.length + 1);
        }
    }
}

static void try_digit_edits(edit_search *search, const char *text, int at)
{
    for (char digit[2] = "0"; digit[0] <= '9'; digit[0]++)
        if (digit[0] != text[at])
            try_edit(search, text, at, 1, digit, RK_SLIP_DIGIT);
    if (is_digit(text[at + 1]) && text[at + 1] != text[at])
        try_edit(search, text, at, 2, (const char[]){text[at + 1], text[at], '\0'},
                 RK_SLIP_TRANSPOSED);
}

static void try_edits(edit_search *search, const char *text)
{
    const int length = (int)strlen(text);
    if (length > LONGEST_EDITED_TEXT)
        return;
    try_edit(search, text, 0, text[0] == '-', text[0] == '-' ? "" : "-", RK_SLIP_SIGN);
    for (int at = 0; at < length; at++)
        if (is_digit(text[at]))
            try_digit_edits(search, text, at);
        else if (at > 0 && (text[at] == '-' || text[at] == '+'))
            try_edit(search, text, at, 1, text[at] == '-' ? "+" : "-", RK_SLIP_SIGN);
    if (search->slip != RK_SLIP_NONE)
        return;
    for (int at = 0; at <= length; at++) {
        if (is_digit(text[at]))
            try_edit(search, text, at, 1, "", RK_SLIP_EXTRA_DIGIT);
        if (is_digit(text[at]) || (at > 0 && is_digit(text[at - 1])))
            for (char digit[2] = "0"; digit[0] <= '9'; digit[0]++)
                try_edit(search, text, at, 0, digit, RK_SLIP_MISSING_DIGIT);
    }
}

static edit_search find_edit(const char *text, const rk_scalar *wanted)
{
    rk_scalar *scratch = rk_scalars(wanted->pool, 4);
    edit_search search = {
        .wanted = wanted, .parsed = scratch, .best = scratch + 1, .centre = scratch + 2};
    rk_scalar_set(search.centre, wanted);
    rk_scalar_centre(search.centre);
    try_edits(&search, text);
    return search;
}

static void get_rational(fmpq_t rational, const rk_scalar *exact)
{
    fmpq_poly_get_coeff_fmpq(rational, exact->value, 0);
}

static void write_exact(rk_text *text, const rk_scalar *value, bool as_decimal)
{
    if (as_decimal && rk_element_is_rational(value->value)) {
        RK_FMPQ(rational);
        get_rational(rational, value);
        rk_decimal_write_exact(text, rational);
    } else if (!rk_element_write(text, value->value, value->pool->field))
        rk_scalar_write(text, value, SPELLED_DIGITS);
}

void rk_entry_spell(rk_text *text, const rk_analysis *analysis, int index)
{
    const rk_entry *entry = analysis->tableau->entries + index;
    const rk_scalar *value = analysis->written.entries + index;
    rk_scalar *parsed = rk_scalars(analysis->pool, 1);
    if (entry->text && parse_value(parsed, entry->text) && rk_scalar_may_equal(parsed, value))
        rk_text_add(text, entry->text);
    else if (entry->kind == RK_ENTRY_INTERVAL)
        rk_decimal_write_range(text, entry->lo, entry->hi);
    else if (value->exact)
        write_exact(text, value, entry->kind == RK_ENTRY_DECIMAL);
    else
        rk_scalar_write(text, value, SPELLED_DIGITS);
}

/* The simplest fraction in the interval, if it is too simple to be there by chance. */
static bool find_simple_fraction(rk_scalar *result, const rk_scalar *range)
{
    if (!mpfi_bounded_p(range->range))
        return false;
    RK_FMPQ(lo);
    RK_FMPQ(hi);
    RK_FMPQ(simplest);
    rk_mpfi_get_range(lo, hi, range->range);
    if (!rk_scalar_may_be_zero(range))
        fmpq_simplest_between(simplest, lo, hi);
    const long double denominator = ldexpl(1, (int)fmpz_bits(fmpq_denref(simplest)));
    const bool simple = denominator * denominator * rk_scalar_radius(range) < 1e-3L;
    rk_scalar_set_fmpq(result, simplest);
    return simple;
}

/* The middle, to the digits that the interval fixes. */
static void write_middle(rk_text *text, const rk_scalar *range)
{
    rk_scalar *middle = rk_scalars_copy(range, 1);
    const long double radius = fminl(rk_scalar_radius(range), 1);
    RK_FMPQ(rational);
    rk_scalar_centre(middle);
    get_rational(rational, middle);
    rk_decimal_write_to_place(text, rational, (int)floorl(log10l(fmaxl(radius, LDBL_MIN) / 20)));
}

/* A fraction may have been reduced since it was mistyped, so the slip is sought from both ends. */
static rk_slip reverse_slip(const char *right, const rk_scalar *wrong)
{
    const rk_slip slip = wrong->exact ? find_edit(right, wrong).slip : RK_SLIP_NONE;
    return slip == RK_SLIP_EXTRA_DIGIT     ? RK_SLIP_MISSING_DIGIT
           : slip == RK_SLIP_MISSING_DIGIT ? RK_SLIP_EXTRA_DIGIT
                                           : slip;
}

void rk_change_spell(rk_change *change, const rk_analysis *analysis, const rk_rounding *rounding)
{
    const rk_entry *entry = analysis->tableau->entries + change->index;
    const bool decimal = entry->kind == RK_ENTRY_DECIMAL;
    rk_scalar *value = change->value;
    rk_text text = {0};
    rk_entry_spell(&text, analysis, change->index);
    /* A blank is no misprint of a number, nor a number of a blank. */
    const bool editable = entry->text || !rk_entry_is_zero(entry);
    const edit_search edit = find_edit(editable ? text.data : "", value);
    rk_text_clear(&text);
    change->slip = edit.slip;
    if (edit.slip != RK_SLIP_NONE && !(value->exact && rk_element_is_rational(value->value))) {
        rk_text_add(&text, edit.text);
        if (!value->exact) {
            change->value = edit.best;
            rk_scalar_widen(edit.best,
                            rk_rounding_radius_at(rounding, rk_scalar_approximate(edit.best)));
        }
    } else if (value->exact) {
        write_exact(&text, value, decimal);
        if (edit.slip == RK_SLIP_NONE && editable)
            change->slip = reverse_slip(text.data, analysis->written.entries + change->index);
    } else if (entry->kind == RK_ENTRY_INTERVAL)
        rk_decimal_write_short(&text, value->range,
                               3 - (int)log10l(fminl(rk_scalar_radius(value), 1) + LDBL_MIN));
    else if (find_simple_fraction(edit.best, value)) {
        change->value = edit.best;
        write_exact(&text, edit.best, decimal);
    } else
        write_middle(&text, value);
    change->text = rk_text_take(&text);
}
