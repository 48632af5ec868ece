#include "spec/keys.h"

#include "expr/expr.h"
#include "support/environment.h"
#include "support/error.h"
#include "support/memory.h"
#include "support/threads.h"
#include <errno.h>
#include <strings.h>

enum { LARGEST_BOX = 1000000, MOST_CONSTRAINTS = 1000, MOST_DIGITS = 2000 };

#define SWITCH(name, field, phrase)                                                                \
    {                                                                                              \
        name, offsetof(rk_spec, field), phrase, RK_KEY_SWITCH, 0                                   \
    }
#define COUNT(name, field, phrase, most)                                                           \
    {                                                                                              \
        name, offsetof(rk_spec, field), phrase, RK_KEY_COUNT, most                                 \
    }
#define OTHER(name, kind)                                                                          \
    {                                                                                              \
        name, 0, NULL, kind, 0                                                                     \
    }

static const rk_spec_key KEYS[] = {
    COUNT("stages", stages, "stages", RK_SPEC_MAX_STAGES),
    COUNT("order", order, "order", RK_SPEC_MAX_ORDER),
    COUNT("embedded-order", embedded_order, "embedded order", RK_SPEC_MAX_ORDER),
    COUNT("stage-order", stage_order, "stage order", RK_SPEC_MAX_ORDER),
    SWITCH("explicit", is_explicit, "explicit"),
    SWITCH("dirk", dirk, "diagonally implicit"),
    SWITCH("explicit-first-line", explicit_first_line, "explicit first line"),
    SWITCH("singly-diagonal", singly_diagonal, "singly diagonal"),
    OTHER("sdirk", RK_KEY_SHORTHAND),
    OTHER("esdirk", RK_KEY_SHORTHAND),
    SWITCH("stiffly-accurate", stiffly_accurate, "stiffly accurate"),
    SWITCH("fsal", fsal, "FSAL"),
    SWITCH("a-stable", a_stable, "A-stable"),
    SWITCH("l-stable", l_stable, "L-stable"),
    SWITCH("algebraically-stable", algebraically_stable, "algebraically stable"),
    SWITCH("symplectic", symplectic, "symplectic"),
    SWITCH("symmetric", symmetric, "symmetric"),
    SWITCH("increasing-nodes", increasing_nodes, "increasing nodes"),
    OTHER("bound", RK_KEY_BOUND),
    OTHER("nodes", RK_KEY_NODES),
    OTHER("fix", RK_KEY_CONSTRAINT),
    OTHER("require", RK_KEY_CONSTRAINT),
    OTHER("minimize", RK_KEY_COST),
    OTHER("minimise", RK_KEY_COST),
    OTHER("maximize", RK_KEY_COST),
    OTHER("maximise", RK_KEY_COST),
    OTHER("gap", RK_KEY_GAP),
    SWITCH("first", first, NULL),
    SWITCH("best", best, NULL),
    COUNT("digits", digits, NULL, MOST_DIGITS),
    COUNT("threads", threads, NULL, RK_MAX_THREADS),
    OTHER("time-limit", RK_KEY_SECONDS),
    OTHER("seed", RK_KEY_SEED),
    SWITCH("stats", statistics, NULL),
};

const rk_spec_key *rk_spec_key_at(int index)
{
    return index < RK_COUNT(KEYS) ? &KEYS[index] : NULL;
}

const rk_spec_key *rk_spec_key_named(const char *name)
{
    for (int k = 0; k < RK_COUNT(KEYS); k++)
        if (strcmp(KEYS[k].name, name) == 0)
            return &KEYS[k];
    return NULL;
}

const char *rk_spec_nearest_key(const char *key)
{
    const char *nearest = NULL;
    int least = 2 + (int)strlen(key) / 4;
    for (int k = 0; k < RK_COUNT(KEYS); k++) {
        const int distance = rk_name_distance(key, KEYS[k].name);
        if (distance < least) {
            least = distance;
            nearest = KEYS[k].name;
        }
    }
    return nearest;
}

/* A key's name, its value, and where to complain. */
typedef struct {
    const char *name;
    rk_cursor value;
    rk_error *error;
} setting;

static rk_status refuse(setting given, const char *wanted)
{
    const int line = given.value.line;
    return RK_FAIL_AT(given.error, line, line ? given.value.column : 0,
                      "%s%s takes %s, not '%.60s'", line ? "" : "--", given.name, wanted,
                      given.value.text);
}

static rk_status set_switch(bool *field, setting given)
{
    static const char *const WORDS[] = {"", "yes", "true", "on", "1", "no", "false", "off", "0"};
    enum { FIRST_NO = 5 };
    for (int k = 0; k < RK_COUNT(WORDS); k++)
        if (strcasecmp(given.value.text, WORDS[k]) == 0) {
            *field = k < FIRST_NO;
            return RK_OK;
        }
    return refuse(given, "yes, no or nothing");
}

/* "no" undoes a "yes", and otherwise changes nothing. */
static rk_status set_shorthand(rk_spec *spec, setting given)
{
    const bool first_line = strcmp(given.name, "esdirk") == 0;
    bool on = false;
    if (set_switch(&on, given) != RK_OK)
        return RK_BAD_INPUT;
    if (on || (spec->dirk && spec->singly_diagonal && spec->explicit_first_line == first_line)) {
        spec->dirk = spec->singly_diagonal = on;
        spec->explicit_first_line = first_line ? on : spec->explicit_first_line;
    }
    return RK_OK;
}

/* Reads a constant, up to whatever cannot continue it. */
static bool take_rational(fmpq_t result, rk_cursor *cursor)
{
    rk_expr graph = {0};
    int root;
    const bool read = rk_expr_parse(&root, &graph, cursor, RK_PARSE_PREFIX | RK_PARSE_ARITHMETIC,
                                    NULL) == RK_OK &&
                      rk_expr_rational(result, &graph, root, NULL) == RK_OK;
    rk_expr_clear(&graph);
    return read;
}

/* NaN unless the value is one rational, which is left in `exact`. */
static double read_number(fmpq_t exact, rk_cursor value)
{
    return take_rational(exact, &value) && rk_cursor_at_end(&value) ? rk_fmpq_get_double(exact)
                                                                    : (double)NAN;
}

static rk_status set_number(rk_spec *spec, const rk_spec_key *key, fmpq_t exact, setting given)
{
    const double number = read_number(exact, given.value);
    if (key->kind == RK_KEY_COUNT) {
        char wanted[48];
        snprintf(wanted, sizeof wanted, "a whole number from 1 to %d", key->most);
        if (!(number >= 1 && number <= key->most) || !fmpz_is_one(fmpq_denref(exact)))
            return refuse(given, wanted);
        *(int *)((char *)spec + key->offset) = (int)number;
    } else if (key->kind == RK_KEY_BOUND) {
        if (!(number > 0 && number <= (double)LARGEST_BOX))
            return refuse(given, "a decimal or a fraction above 0, up to 1e6");
        fmpq_set(spec->bound, exact);
        spec->has_bound = true;
    } else if (key->kind == RK_KEY_GAP) {
        if (!(number >= 1e-12 && number <= 1))
            return refuse(given, "a number from 1e-12 to 1");
        spec->gap = number;
    } else {
        if (!(number > 0 && number <= 1e9))
            return refuse(given, "a number of seconds above 0, up to 1e9");
        spec->time_limit = number;
    }
    return RK_OK;
}

static rk_status set_nodes(rk_spec *spec, fmpq_t lo, fmpq_t hi, setting given)
{
    rk_cursor cursor = given.value;
    const bool bracketed = rk_cursor_accept(&cursor, "[");
    if (!take_rational(lo, &cursor) || !rk_cursor_accept(&cursor, bracketed ? "," : ":") ||
        !take_rational(hi, &cursor) || (bracketed && !rk_cursor_accept(&cursor, "]")) ||
        !rk_cursor_at_end(&cursor))
        return refuse(given, "LO:HI, two decimals or fractions such as -1:2");
    if (fmpq_cmp(lo, hi) > 0)
        return refuse(given, "LO:HI with LO at most HI");
    if (fmpq_cmp_si(lo, -LARGEST_BOX) < 0 || fmpq_cmp_si(hi, LARGEST_BOX) > 0)
        return refuse(given, "LO:HI within -1e6:1e6");
    fmpq_set(spec->lowest_node, lo);
    fmpq_set(spec->highest_node, hi);
    spec->has_nodes = true;
    return RK_OK;
}

static rk_status set_seed(rk_spec *spec, setting given)
{
    const char *text = given.value.text;
    errno = 0;
    const unsigned long long seed = strtoull(text, NULL, 10);
    if (errno || !*text || text[strspn(text, "0123456789")])
        return refuse(given, "a whole number from 0 to 2^64 - 1");
    spec->seed = seed;
    return RK_OK;
}

/* Whether both texts have the same left side, spaces and letter case apart. */
static bool fix_the_same(const char *x, const char *y)
{
    for (;; x++, y++) {
        x += strspn(x, " \t");
        y += strspn(y, " \t");
        if (!*x || strncasecmp(x, y, 1) != 0 || strchr("<>!", *x))
            return false;
        if (*x == '=')
            return true;
    }
}

static rk_spec_text text_of(rk_cursor value)
{
    return (rk_spec_text){rk_clone_string(value.text), value.line, value.column};
}

/* A --fix flag replaces the spec file's value for the same entry. */
static rk_status add_constraint(rk_spec *spec, setting given)
{
    if (!*given.value.text)
        return refuse(given, "a comparison such as 'c[2] = 1/2'");
    const bool overrides = given.value.line == 0 && strcmp(given.name, "fix") == 0;
    int k = 0;
    while (k < spec->constraint_count &&
           !(overrides && spec->constraints[k].line > 0 &&
             fix_the_same(spec->constraints[k].text, given.value.text)))
        k++;
    if (k == MOST_CONSTRAINTS)
        return RK_FAIL_AT(given.error, given.value.line, 0, "more than %d constraints",
                          MOST_CONSTRAINTS);
    spec->constraint_count += k == spec->constraint_count;
    RK_RESERVE(spec->constraints, spec->constraint_capacity, k + 1);
    free(spec->constraints[k].text);
    spec->constraints[k] = text_of(given.value);
    spec->has_requirement |= strcmp(given.name, "require") == 0;
    return RK_OK;
}

static rk_status set_cost(rk_spec *spec, setting given)
{
    if (!*given.value.text)
        return refuse(given, "a measure such as error, or an expression");
    if (strcasecmp(given.value.text, "residual") == 0)
        given.value.text = "residual";
    if (strcasecmp(given.value.text, "error") == 0)
        given.value.text = "error";
    const bool maximize = strncmp(given.name, "max", 3) == 0;
    if (spec->cost.text && spec->maximize != maximize &&
        (spec->cost.line > 0) == (given.value.line > 0))
        return RK_FAIL_AT(given.error, given.value.line, 0,
                          "a search has one cost, so minimize and maximize cannot go together");
    spec->maximize = maximize;
    free(spec->cost.text);
    spec->cost = text_of(given.value);
    return RK_OK;
}

rk_status rk_spec_set_at(rk_spec *spec, const char *key, rk_cursor value, rk_error *error)
{
    const rk_spec_key *known = rk_spec_key_named(key);
    if (!known) {
        const char *nearest = rk_spec_nearest_key(key);
        return RK_FAIL_AT(error, value.line, value.line ? 1 : 0, "unknown key '%.60s'%s%s%s", key,
                          nearest ? "; did you mean " : "", nearest ? nearest : "",
                          nearest ? "?" : "");
    }
    const setting given = {key, value, error};
    RK_FMPQ(first);
    RK_FMPQ(second);
    return known->kind == RK_KEY_SWITCH ? set_switch((bool *)((char *)spec + known->offset), given)
           : known->kind == RK_KEY_SHORTHAND  ? set_shorthand(spec, given)
           : known->kind == RK_KEY_NODES      ? set_nodes(spec, first, second, given)
           : known->kind == RK_KEY_CONSTRAINT ? add_constraint(spec, given)
           : known->kind == RK_KEY_COST       ? set_cost(spec, given)
           : known->kind == RK_KEY_SEED       ? set_seed(spec, given)
                                              : set_number(spec, known, first, given);
}

rk_status rk_spec_set(rk_spec *spec, const char *key, const char *value, rk_error *error)
{
    rk_source source;
    value = value ? value : "";
    if (rk_source_decode(&source, value, strlen(value), error) != RK_OK)
        return RK_BAD_INPUT;
    RK_GUARD_ENVIRONMENT;
    rk_cursor cursor = {source.count > 0 ? source.lines[0] : "", 0, 1};
    rk_cursor_skip_spaces(&cursor);
    const rk_status status = source.count > 1 ? RK_FAIL(error, "--%.60s takes one line", key)
                                              : rk_spec_set_at(spec, key, cursor, error);
    rk_source_clear(&source);
    return status;
}
