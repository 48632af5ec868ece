/* The lines of a scheme that are not rows of its table. */
#include "formats/read/draft.h"
#include "support/memory.h"

typedef enum { NAME, ORDER, EMBEDDED_ORDER, STAGES, COLLOCATION, EMBEDDED_WEIGHTS, NO_KEY } key;

static const char *const KEYS[] = {"name",   "order",       "embedded order",
                                   "stages", "collocation", "embedded weights"};

enum { LONGEST_KEY = 24 };

/* Passes a key and its colon, for which =, or a spreadsheet's separator, may stand. `typed` gets
 * the key with single spaces between its words. */
static bool take_key(char *typed, rk_cursor *line)
{
    rk_cursor_skip_spaces(line);
    int length = 0;
    const char *at = line->text;
    for (; length < LONGEST_KEY && *at && (rk_name_length(at) || strchr(" -", *at)); at++)
        if (!strchr(" _-", *at))
            typed[length++] = *at;
        else if (length > 0 && typed[length - 1] != ' ')
            typed[length++] = ' ';
    length -= length > 0 && typed[length - 1] == ' ';
    typed[length] = '\0';
    if (length == 0 || !*at || !strchr(":=,;\t", *at))
        return false;
    at += strspn(at, "\t");
    at += *at && strchr(":=", *at);
    at += *at && strchr(",;", *at);
    rk_cursor_advance(line, (size_t)(at - line->text));
    rk_cursor_skip_spaces(line);
    return true;
}

static key find_key(const char *typed, int tolerance)
{
    for (key k = NAME; k < NO_KEY; k++)
        if (tolerance ? rk_name_distance(typed, KEYS[k]) <= tolerance : rk_name_is(typed, KEYS[k]))
            return k;
    return NO_KEY;
}

/* "let g = ...", "where g = ..." or "g = ...". Returns the name, or NULL. */
static char *take_defined_name(rk_cursor *line)
{
    if (!rk_cursor_accept_word(line, "let"))
        rk_cursor_accept_word(line, "where");
    char *name = rk_cursor_take_name(line);
    if (name && (rk_cursor_accept(line, "=") || rk_cursor_accept(line, ":=")))
        return name;
    free(name);
    return NULL;
}

rk_line_kind rk_header_kind(rk_cursor line)
{
    char typed[LONGEST_KEY + 1];
    rk_cursor value = line;
    const key found = take_key(typed, &value) ? find_key(typed, 0) : NO_KEY;
    if (found != NO_KEY)
        return found == NAME ? RK_LINE_NAME : RK_LINE_HEADER;
    value = line;
    RK_SCOPED char *name = take_defined_name(&value);
    const bool defines = name || rk_cursor_accept_word(&line, "let");
    return defines ? RK_LINE_HEADER : RK_LINE_OTHER;
}

rk_status rk_header_read_order(int *order, rk_cursor value, rk_error *error)
{
    rk_cursor_skip_spaces(&value);
    const rk_cursor start = value;
    const size_t length = strspn(value.text, "0123456789");
    const long number = length ? strtol(value.text, NULL, 10) : 0;
    rk_cursor_advance(&value, length);
    if (*value.text == '.')
        rk_cursor_advance(&value, 1 + strspn(value.text + 1, "0"));
    if (number < 1 || number > RK_MAX_CLAIMED_ORDER || !rk_cursor_at_end(&value))
        return rk_cursor_expected(&start, "a whole number from 1 to 400", error);
    if (*order && *order != number)
        return RK_FAIL_AT(error, start.line, start.column,
                          "this was given as %d before; each scheme starts at its name: line",
                          *order);
    *order = (int)number;
    return RK_OK;
}

rk_status rk_draft_define(rk_draft *draft, const char *name, rk_cursor value, unsigned flags,
                          rk_error *error)
{
    int root = 0;
    if (rk_expr_is_reserved(name) || rk_expr_lookup(&draft->graph, name) >= 0)
        return RK_FAIL_AT(error, value.line, 1, "'%.60s' already has a meaning", name);
    if (rk_expr_parse(&root, &draft->graph, &value, flags | RK_PARSE_ARITHMETIC, error) != RK_OK)
        return RK_BAD_INPUT;
    if (!draft->graph.nodes[root].constant) {
        rk_interval unused;
        return rk_expr_interval(&unused, &draft->graph, root, error);
    }
    rk_expr_define(&draft->graph, name, root);
    return RK_OK;
}

rk_status rk_draft_set_collocation(rk_draft *draft, rk_cursor value, rk_error *error)
{
    if (draft->collocation.text)
        return RK_FAIL_AT(error, value.line, 1,
                          "a second polynomial; each scheme starts at its name: line");
    draft->collocation = (rk_cell){rk_clone_string(value.text), 0, value.line, value.column};
    return rk_expr_parse(&draft->collocation.root, &draft->graph, &value, RK_PARSE_ARITHMETIC,
                         error);
}

static rk_status read_embedded(rk_draft *draft, rk_cursor value, unsigned flags, rk_error *error)
{
    if (draft->embedded.count)
        return RK_FAIL_AT(error, value.line, 1, "the embedded weights were given before");
    draft->embedded.line = value.line;
    do {
        if (rk_draft_add_entry(draft, &draft->embedded, &value,
                               flags | RK_PARSE_PREFIX | RK_PARSE_ROW, error) != RK_OK)
            return RK_BAD_INPUT;
        if (!rk_cursor_accept(&value, ","))
            rk_cursor_accept(&value, ";");
    } while (!rk_cursor_at_end(&value));
    return RK_OK;
}

static rk_status read_definition(rk_draft *draft, rk_cursor line, unsigned flags, rk_error *error)
{
    RK_SCOPED char *name = take_defined_name(&line);
    return name ? rk_draft_define(draft, name, line, flags, error)
                : rk_cursor_expected(&line, "a definition, as in let g = 1/4", error);
}

/* A claim that is dropped for a slip of the keyboard would go unchecked. */
static rk_status check_spelling(rk_cursor line, rk_error *error)
{
    char typed[LONGEST_KEY + 1];
    rk_cursor value = line;
    key near = NO_KEY;
    if (take_key(typed, &value) && strchr(line.text, ':'))
        near = find_key(typed, strlen(typed) > 8 ? 3 : 1);
    value = line;
    rk_cursor_accept_word(&value, "embedded");
    if (rk_cursor_accept_word(&value, "order") && !rk_cursor_at_end(&value) &&
        value.text[strspn(value.text, "0123456789 \t")] == '\0')
        return RK_FAIL_AT(error, value.line, value.column, "a colon is missing, as in order: 4");
    if (near == NO_KEY)
        return RK_OK;
    return RK_FAIL_AT(error, line.line, 1, "unknown key '%s'; did you mean '%s'?", typed,
                      KEYS[near]);
}

rk_status rk_header_read(rk_draft *draft, rk_cursor line, unsigned flags, rk_error *error)
{
    char typed[LONGEST_KEY + 1];
    rk_cursor value = line;
    switch (take_key(typed, &value) ? find_key(typed, 0) : NO_KEY) {
    case NAME:
        free(draft->name);
        draft->name = rk_clone_string(value.text);
        return RK_OK;
    case ORDER:
        return rk_header_read_order(&draft->order, value, error);
    case EMBEDDED_ORDER:
        return rk_header_read_order(&draft->embedded_order, value, error);
    case STAGES:
        return rk_header_read_order(&draft->claimed_stages, value, error);
    case COLLOCATION:
        return rk_draft_set_collocation(draft, value, error);
    case EMBEDDED_WEIGHTS:
        return read_embedded(draft, value, flags, error);
    default:
        return rk_header_kind(line) == RK_LINE_HEADER ? read_definition(draft, line, flags, error)
                                                      : check_spelling(line, error);
    }
}
