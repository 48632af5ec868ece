/* Schemes in JSON.
 *
 * Jansson turns numbers into doubles, and keeps no places. So it is given two rewritings of the
 * text: one of the same shape with every number a 0, to check the syntax, and one in which each
 * number and each string that is not a key is the string "LINE COLUMN TEXT". */
#include "formats/read/draft.h"
#include "support/memory.h"
#include "support/text.h"
#include <jansson.h>

typedef struct {
    rk_text checked, tagged;
    int values;
} rewriting;

static bool is_comment(const char *text)
{
    return *text == '#' || strncmp(text, "//", 2) == 0 || strncmp(text, "```", 3) == 0;
}

bool rk_source_is_json(const rk_source *source)
{
    bool in_array = false;
    for (int i = 1; i <= source->count; i++) {
        rk_cursor line = rk_source_line(source, i);
        in_array = in_array || rk_cursor_accept(&line, "[");
        if (!rk_cursor_at_end(&line) && !is_comment(line.text))
            return *line.text == '{';
    }
    return false;
}

/* Decoding made curly quotes straight, so only a quote before punctuation ends the string. */
static size_t string_length(const char *text)
{
    size_t length = 1;
    for (; text[length]; length++) {
        if (text[length] == '\\' && text[length + 1])
            length++;
        else if (text[length] == '"' &&
                 strchr(",:]}#/", text[length + 1 + strspn(text + length + 1, " \t")]))
            return length + 1;
    }
    return length;
}

static void add_string_body(rk_text *text, const char *string, size_t length)
{
    for (size_t i = 1; i < length; i++) {
        const size_t escape = string[i] == '\\' && i + 1 < length;
        rk_text_add_bytes(text, string[i] == '"' && i + 1 < length ? "'" : string + i, 1 + escape);
        i += escape;
    }
}

static void drop_trailing_comma(rk_text *text)
{
    int last = text->length - 1;
    while (last > 0 && strchr(" \t\n", text->data[last]))
        last--;
    if (last > 0 && text->data[last] == ',')
        text->data[last] = ' ';
}

static size_t rewrite_token(rewriting *out, rk_cursor at)
{
    const char *text = at.text;
    if (*text == '"') {
        const size_t length = string_length(text);
        rk_text_add(&out->checked, "\"");
        rk_text_add(&out->tagged, "\"");
        if (text[length + strspn(text + length, " \t")] != ':')
            rk_text_printf(&out->tagged, "%d %d ", at.line, at.column + 1);
        add_string_body(&out->checked, text, length);
        add_string_body(&out->tagged, text, length);
        out->values++;
        return length;
    }
    if (strchr("+-.0123456789", *text)) {
        const size_t length = strspn(text, "+-./0123456789eE");
        rk_text_add(&out->checked, "0");
        rk_text_repeat(&out->checked, ' ', (int)length - 1);
        rk_text_printf(&out->tagged, "\"%d %d %.*s\"", at.line, at.column, (int)length, text);
        out->values++;
        return length;
    }
    if (*text == ']' || *text == '}') {
        drop_trailing_comma(&out->checked);
        drop_trailing_comma(&out->tagged);
    }
    out->values += *text == '[' || *text == '{' || *text == ',';
    rk_text_add_bytes(&out->checked, text, 1);
    rk_text_add_bytes(&out->tagged, text, 1);
    return 1;
}

static rk_status rewrite(rewriting *out, const rk_source *source, rk_error *error)
{
    for (int i = 1; i <= source->count; i++) {
        for (rk_cursor at = rk_source_line(source, i); *at.text && !is_comment(at.text);) {
            rk_cursor_advance(&at, rewrite_token(out, at));
            if (out->values > RK_EXPR_MAX_SIZE)
                return RK_FAIL_AT(error, i, at.column, "the input is past the limit of %d values",
                                  RK_EXPR_MAX_SIZE);
        }
        rk_text_add(&out->checked, "\n");
        rk_text_add(&out->tagged, "\n");
    }
    return RK_OK;
}

/* A key that stands at the end of its line was tagged like a value. */
static rk_cursor untag(const char *tagged)
{
    if (!tagged || !strchr("123456789", *tagged) || !*tagged)
        return (rk_cursor){tagged ? tagged : "", 0, 0};
    char *rest = NULL;
    const int line = (int)strtol(tagged, &rest, 10), column = (int)strtol(rest, &rest, 10);
    return (rk_cursor){rest + (*rest == ' '), line, column};
}

static rk_cursor value_of(const json_t *value)
{
    return untag(json_string_value(value));
}

/* The place of the first number or string within. */
static rk_cursor place_of(const json_t *value)
{
    rk_cursor place = value_of(value);
    for (size_t i = 0; !place.line && i < json_array_size(value); i++)
        place = place_of(json_array_get(value, i));
    return place;
}

static rk_status fail_at(const json_t *value, const char *key, const char *cause, rk_error *error)
{
    const rk_cursor place = place_of(value);
    return RK_FAIL_AT(error, place.line, place.column, "\"%s\" %s", key, cause);
}

/* Finds a key in any letter case, and within `tolerance` edits. Null and [] count as absent. */
static json_t *member(json_t *object, const char *name, int tolerance)
{
    json_t *found = json_object_get(object, name);
    for (void *at = json_object_iter(object); at && !found; at = json_object_iter_next(object, at))
        if (rk_name_distance(untag(json_object_iter_key(at)).text, name) <= tolerance)
            found = json_object_iter_value(at);
    return json_is_null(found) || (json_is_array(found) && !json_array_size(found)) ? NULL : found;
}

static rk_status add_entry(rk_draft *draft, rk_draft_row *row, const json_t *entry, const char *key,
                           rk_error *error)
{
    if (json_array_size(entry) == 1)
        entry = json_array_get(entry, 0);
    const json_t *lo = json_array_get(entry, 0), *hi = json_array_get(entry, 1);
    const bool pair = json_array_size(entry) == 2 && json_is_string(lo) && json_is_string(hi);
    if (!pair && !json_is_string(entry))
        return RK_FAIL_AT(error, row->line, 0,
                          "\"%s\" has an entry that is not a number, a string or a pair [lo, hi]",
                          key);
    RK_SCOPED_TEXT text = {0};
    if (pair)
        rk_text_printf(&text, "[%s, %s]", value_of(lo).text, value_of(hi).text);
    else
        rk_text_add(&text, value_of(entry).text);
    /* An escape such as \u2212 has not been through the decoder yet. */
    rk_source decoded;
    const rk_cursor place = place_of(entry);
    rk_source_decode(&decoded, text.data, (size_t)text.length, NULL);
    const rk_status status =
        decoded.count == 1
            ? rk_draft_add_translated(draft, row, decoded.lines[0], place, error)
            : fail_at(entry, key, "has an entry that is not one line of text", error);
    rk_source_clear(&decoded);
    return status;
}

/* `node` is NULL without nodes, and for weights. */
static rk_status add_row(rk_draft *draft, const json_t *node, const json_t *entries,
                         const char *key, int stages, rk_error *error)
{
    const int length = (int)json_array_size(entries);
    if (!json_is_array(entries))
        return fail_at(entries, key, *key == 'A' ? "must be a list of rows" : "must be a list",
                       error);
    if (length > stages || (*key != 'A' && length < stages)) {
        const rk_cursor place = place_of(entries);
        return RK_FAIL_AT(error, place.line, place.column,
                          "the table is ragged: %s\"%s\" has %d entries, but \"A\" has %d rows",
                          *key == 'A' ? "this row of " : "", key, length, stages);
    }
    rk_draft_row *row = rk_draft_add_row(draft, place_of(entries).line, error);
    rk_status status = !row ? RK_BAD_INPUT : node ? add_entry(draft, row, node, "c", error) : RK_OK;
    for (int j = 0; status == RK_OK && j < length; j++)
        status = add_entry(draft, row, json_array_get(entries, (size_t)j), key, error);
    return status;
}

static rk_status read_claim(int *order, const json_t *value, const char *key, rk_error *error)
{
    if (value && !json_is_string(value))
        return fail_at(value, key, "must be a whole number", error);
    if (!value || strcmp(value_of(value).text, "0") == 0)
        return RK_OK;
    return rk_header_read_order(order, value_of(value), error);
}

static rk_status read_headers(rk_draft *draft, json_t *object, rk_error *error)
{
    json_t *definitions = member(object, "let", 0), *polynomial = member(object, "collocation", 0);
    draft->name = rk_clone_string(value_of(member(object, "name", 0)).text);
    if (read_claim(&draft->order, member(object, "order", 0), "order", error) != RK_OK ||
        read_claim(&draft->embedded_order, member(object, "embedded_order", 2), "embedded_order",
                   error) != RK_OK ||
        read_claim(&draft->claimed_stages, member(object, "stages", 0), "stages", error) != RK_OK)
        return RK_BAD_INPUT;
    for (void *at = json_object_iter(definitions); at; at = json_object_iter_next(definitions, at))
        if (rk_draft_define(draft, json_object_iter_key(at), value_of(json_object_iter_value(at)),
                            0, error) != RK_OK)
            return RK_BAD_INPUT;
    return polynomial ? rk_draft_set_collocation(draft, value_of(polynomial), error) : RK_OK;
}

static rk_status read_table(rk_tableau_list *list, rk_draft *draft, json_t *object, rk_error *error)
{
    const json_t *a = member(object, "A", 0), *b = member(object, "b", 0),
                 *c = member(object, "c", 0);
    const json_t *embedded = member(object, "b_embedded", 2);
    embedded = embedded ? embedded : member(object, "b_hat", 1);
    embedded = embedded ? embedded : member(object, "b_star", 1);
    const int stages = (int)json_array_size(a);
    draft->line = place_of(b).line;
    if (!a && !b && draft->collocation.text)
        return rk_draft_finish(list, draft, NULL, error);
    if (!stages || !b)
        return RK_FAIL(error, "a scheme in JSON needs \"A\", a list of rows, and \"b\", a list");
    if (stages > RK_MAX_STAGES)
        return fail_at(a, "A", "is past the limit of 200 stages", error);
    if (c && (int)json_array_size(c) != stages)
        return fail_at(c, "c", "must have one entry for each row of \"A\"", error);
    rk_status status = RK_OK;
    for (size_t i = 0; status == RK_OK && i < (size_t)stages; i++)
        status = add_row(draft, json_array_get(c, i), json_array_get(a, i), "A", stages, error);
    if (status == RK_OK)
        status = add_row(draft, NULL, b, "b", stages, error);
    if (status == RK_OK && embedded)
        status = add_row(draft, NULL, embedded, "b_embedded", stages, error);
    const rk_layout layout = {
        .stages = stages, .weight_rows = embedded ? 2 : 1, .nodes = c != NULL};
    return status == RK_OK ? rk_draft_finish(list, draft, &layout, error) : status;
}

/* A scheme, a list of them, or rkfind's answer. Jansson bounds the nesting. */
static rk_status read_value(rk_tableau_list *list, json_t *value, rk_error *error)
{
    json_t *schemes = json_is_array(value) ? value : json_object_get(value, "schemes");
    rk_status status = RK_OK;
    if (schemes && json_array_size(schemes) == 0)
        return RK_FAIL(error, "there is no scheme: the list of schemes is empty");
    for (size_t i = 0; status == RK_OK && i < json_array_size(schemes); i++)
        status = read_value(list, json_array_get(schemes, i), error);
    if (schemes)
        return status;
    rk_draft draft = {0};
    status = read_headers(&draft, value, error);
    if (status == RK_OK)
        status = read_table(list, &draft, value, error);
    rk_draft_clear(&draft);
    return status;
}

/* Parses the next of several values. Returns NULL, with the place in the whole text, on failure. */
static json_t *next_value(const rk_text *text, int *offset, rk_error *error)
{
    json_error_t failure;
    json_t *value = json_loadb(text->data + *offset, (size_t)(text->length - *offset),
                               JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES, &failure);
    *offset += failure.position;
    if (value) {
        *offset += (int)strspn(text->data + *offset, " \t\n");
        return value;
    }
    int line = 1, column = 0;
    for (int i = 0; i < *offset - (*offset == text->length); i++) {
        line += text->data[i] == '\n';
        column = text->data[i] == '\n' ? 0 : column + ((unsigned char)text->data[i] >> 6 != 2);
    }
    /* What Jansson quotes may be a number that was blanked out, or part of a character. */
    char *quotation = strstr(failure.text, " near '");
    if (quotation)
        *quotation = '\0';
    rk_error_set(error, line, FLINT_MAX(column, 1), "not valid JSON: %s", failure.text);
    return NULL;
}

rk_status rk_read_json(rk_tableau_list *list, const rk_source *source, rk_error *error)
{
    rewriting texts = {0};
    rk_status status = rewrite(&texts, source, error);
    for (int checked = 0, tagged = 0; status == RK_OK && checked < texts.checked.length;) {
        json_t *syntax = next_value(&texts.checked, &checked, error);
        json_t *value = syntax ? next_value(&texts.tagged, &tagged, error) : NULL;
        json_decref(syntax);
        status = value ? read_value(list, value, error) : RK_BAD_INPUT;
        json_decref(value);
    }
    rk_text_clear(&texts.checked);
    rk_text_clear(&texts.tagged);
    return status;
}
