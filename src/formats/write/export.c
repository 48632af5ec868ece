#include "formats/write/export.h"

#include "expr/expr.h"
#include "formats/write/write.h"
#include "interval/decimal.h"
#include "support/environment.h"
#include "support/error.h"
#include "support/memory.h"

enum { SHOWN_DIGITS = 20, LONGEST_IDENTIFIER = 36, MOST_FORTRAN_DIGITS = 100 };

typedef struct {
    const char *name;
    void (*write_data)(rk_text *, const rk_sheet *);
    void (*write_code)(rk_text *, const rk_listing *);
} export_target;

static void export_rk(rk_text *text, const rk_sheet *sheet)
{
    rk_tableau_write(text, sheet->tableau, SHOWN_DIGITS);
}

static const export_target TARGETS[] = {{"rk", export_rk, NULL},
                                        {"json", rk_export_json, NULL},
                                        {"csv", rk_export_csv, NULL},
                                        {"latex", rk_export_latex, NULL},
                                        {"c", NULL, rk_export_c},
                                        {"python", NULL, rk_export_python},
                                        {"julia", NULL, rk_export_julia},
                                        {"fortran", NULL, rk_export_fortran},
                                        {"matlab", NULL, rk_export_matlab},
                                        {"arkode", NULL, rk_export_arkode}};

const char *rk_export_target(int index)
{
    return index >= 0 && index < RK_COUNT(TARGETS) ? TARGETS[index].name : NULL;
}

static char *identifier_of(const char *name)
{
    rk_text text = {0};
    for (bool gap = false; *name && text.length < LONGEST_IDENTIFIER; name++) {
        const char letter = (char)(*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name);
        const bool digit = letter >= '0' && letter <= '9';
        if (!digit && (letter < 'a' || letter > 'z')) {
            gap = text.length > 0;
            continue;
        }
        rk_text_printf(&text, "%s%c", gap ? "_" : digit && !text.length ? "scheme_" : "", letter);
        gap = false;
    }
    if (text.length == 0)
        rk_text_add(&text, "scheme");
    return rk_text_take(&text);
}

static char *literal_of(const rk_entry *rounded, int digits)
{
    rk_text text = {0};
    RK_FMPQ(value);
    fmpq_poly_get_coeff_fmpq(value, rounded->value, 0);
    if (digits == 0)
        rk_decimal_write_shortest(&text, rk_fmpq_get_double(value));
    else
        rk_decimal_write_exact(&text, value);
    if (!strpbrk(text.data, ".e"))
        rk_text_add(&text, ".0");
    return rk_text_take(&text);
}

static bool all_fractions(const rk_tableau *tableau)
{
    for (int k = 0; k < rk_entry_count(tableau->stages); k++)
        if (tableau->entries[k].kind != RK_ENTRY_EXACT ||
            !rk_element_is_rational(tableau->entries[k].value))
            return false;
    return true;
}

static void write_listing(rk_text *text, const export_target *target, const rk_tableau *tableau,
                          const rk_tableau *rounded, int digits)
{
    const int count = rk_entry_count(tableau->stages);
    RK_SCOPED_TEXT accuracy = {0};
    rk_text_add(&accuracy, rk_tableau_has_kind(tableau, RK_ENTRY_INTERVAL)
                               ? "Each coefficient is the middle of its interval, rounded to "
                               : "Each coefficient is rounded to ");
    if (digits)
        rk_text_printf(&accuracy, "%d significant digits.", digits);
    else
        rk_text_add(&accuracy, "the nearest double.");
    const rk_listing listing = {tableau,
                                RK_NEW(char *, count),
                                identifier_of(tableau->name),
                                digits > DBL_DECIMAL_DIG,
                                !digits && all_fractions(tableau),
                                accuracy.data};
    for (int k = 0; k < count; k++)
        listing.literals[k] = literal_of(rounded->entries + k, digits);
    target->write_code(text, &listing);
    for (int k = 0; k < count; k++)
        free(listing.literals[k]);
    free(listing.literals);
    free(listing.identifier);
}

static rk_status write_code(rk_text *text, const export_target *target, const rk_tableau *tableau,
                            int digits, rk_error *error)
{
    if (target->write_code == rk_export_fortran && digits > MOST_FORTRAN_DIGITS)
        return RK_FAIL(error, "a line of Fortran holds numbers of %d digits at most",
                       MOST_FORTRAN_DIGITS);
    rk_tableau *rounded = rk_tableau_rounded(tableau, 0);
    if (!rounded)
        return RK_FAIL(error, "an entry is too large for a double");
    if (digits) {
        rk_tableau_free(rounded);
        rounded = rk_tableau_rounded(tableau, digits);
    }
    write_listing(text, target, tableau, rounded, digits);
    rk_tableau_free(rounded);
    return RK_OK;
}

static void write_data(rk_text *text, const export_target *target, const rk_tableau *tableau,
                       int digits)
{
    rk_tableau *rounded = digits ? rk_tableau_rounded(tableau, digits) : NULL;
    rk_sheet sheet;
    rk_sheet_init(&sheet, rounded ? rounded : tableau);
    target->write_data(text, &sheet);
    rk_sheet_clear(&sheet);
    rk_tableau_free(rounded);
}

/* Whether a run of digits may be a number or an exponent past the reader's limits. */
static bool has_extreme_number(const char *text)
{
    for (const char *at = text; *at; at++) {
        const size_t digits = strspn(at, "0123456789.");
        const char *mark = at - (at > text && strchr("+-", at[-1]));
        const bool exponent = mark - text > 1 && (mark[-1] == 'e' || mark[-2] == '^');
        if (digits >= RK_EXPR_MAX_DIGITS ||
            (digits > 0 && exponent && strtol(at, NULL, 10) >= RK_EXPR_MAX_EXPONENT))
            return true;
        at += digits ? digits - 1 : 0;
    }
    return false;
}

/* An expression such as exp(100000) has a value that no file can hold written out. */
static rk_status check_readable(const rk_text *text, rk_error *error)
{
    rk_tableau_list *list = NULL;
    rk_error cause = {0};
    const bool readable = !has_extreme_number(text->data) ||
                          rk_tableau_list_read(&list, text->data, text->length, &cause) == RK_OK;
    rk_tableau_list_free(list);
    return readable ? RK_OK
                    : RK_FAIL(error, "an entry is too long to be read back: %s", cause.message);
}

static const export_target *find_target(const char *name, rk_error *error)
{
    RK_SCOPED_TEXT known = {0};
    const export_target *found = NULL;
    for (int i = 0; i < RK_COUNT(TARGETS); i++) {
        rk_text_printf(&known, "%s%s", i ? ", " : "", TARGETS[i].name);
        if (rk_name_distance(name, TARGETS[i].name) == 0)
            found = TARGETS + i;
    }
    if (!found)
        rk_error_set(error, 0, 0, "unknown target '%.60s'; the targets are %s", name, known.data);
    return found;
}

rk_status rk_tableau_export(char **text, const rk_tableau *tableau, const char *target, int digits,
                            rk_error *error)
{
    *text = NULL;
    const export_target *found = find_target(target, error);
    if (!found)
        return RK_BAD_INPUT;
    if (digits < 0 || digits > RK_MAX_DIGITS)
        return RK_FAIL(error, "the digits must be from 1 to %d, or 0", RK_MAX_DIGITS);
    if ((long)digits * rk_entry_count(tableau->stages) > RK_SOURCE_MAX_BYTES)
        return RK_FAIL(error, "at %d digits the text would be past the limit of 64 MiB", digits);
    RK_GUARD_ENVIRONMENT;
    RK_SCOPED_TEXT output = {0};
    rk_status status = RK_OK;
    if (found->write_code) {
        status = write_code(&output, found, tableau, digits, error);
    } else {
        write_data(&output, found, tableau, digits);
        status = check_readable(&output, error);
    }
    if (status == RK_OK)
        *text = rk_text_take(&output);
    return status;
}
