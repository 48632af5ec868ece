/* Spec files: one "key: value" a line, or the flags themselves. */
#include "spec/keys.h"

#include "support/environment.h"
#include "support/error.h"
#include "support/memory.h"
#include <ctype.h>

enum { LONGEST_KEY = 40, MOST_KEYS = 64 };

typedef struct {
    rk_spec *spec;
    rk_error *error;
    bool may_be_title;
    int line_of[MOST_KEYS]; /* where each key was set */
} reader;

/* Lower case, with a hyphen for each run of spaces, hyphens and underscores. */
static void normalise(char *key, const char *text, size_t length)
{
    size_t size = 0;
    for (size_t i = 0; i < length && size < LONGEST_KEY; i++)
        if (!strchr(" \t-_", text[i]))
            key[size++] = (char)tolower((unsigned char)text[i]);
        else if (size > 0 && key[size - 1] != '-')
            key[size++] = '-';
    key[size > 0 && key[size - 1] == '-' ? size - 1 : size] = '\0';
}

/* The longest run of words at the start that is a key; otherwise all of them. */
static size_t take_key(char *key, const char *text)
{
    size_t words = 0;
    while (isalpha((unsigned char)text[words]) || (text[words] && strchr(" \t-_", text[words])))
        words++;
    for (size_t end = FLINT_MIN(words, 2 * LONGEST_KEY); end > 0; end--) {
        if (isalpha((unsigned char)text[end]) || !isalpha((unsigned char)text[end - 1]))
            continue;
        normalise(key, text, end);
        const rk_spec_key *known = rk_spec_key_named(key);
        if (known && (known->kind > RK_KEY_SHORTHAND || !strchr("-_", text[end]) || !text[end]))
            return end;
    }
    normalise(key, text, words);
    return words;
}

/* The value without the spaces, quotes and separators around it. It lies in `copy`. */
static rk_cursor trimmed_value(rk_text *copy, rk_cursor cursor)
{
    rk_cursor_skip_spaces(&cursor);
    if (*cursor.text && strchr(":=,;", *cursor.text))
        rk_cursor_advance(&cursor, 1);
    rk_cursor_skip_spaces(&cursor);
    size_t length = strlen(cursor.text);
    while (length > 0 && strchr(" \t,;\\", cursor.text[length - 1]))
        length--;
    if (length >= 2 && strchr("'\"", *cursor.text) && cursor.text[length - 1] == *cursor.text) {
        rk_cursor_advance(&cursor, 1);
        length -= 2;
    }
    rk_text_add_bytes(copy, cursor.text, length);
    cursor.text = copy->data;
    return cursor;
}

static rk_status note_use(reader *file, const rk_spec_key *known, rk_cursor at)
{
    int *line = &file->line_of[known - rk_spec_key_at(0)];
    if (*line && known->kind != RK_KEY_CONSTRAINT)
        return RK_FAIL_AT(file->error, at.line, at.column, "%s was already given on line %d",
                          known->name, *line);
    *line = at.line;
    return RK_OK;
}

/* A first line of free words, unless it may be a misspelt key or a constraint. */
static bool is_title(const reader *file, const char *key, const char *text)
{
    return file->may_be_title && !rk_spec_nearest_key(key) && !strpbrk(text, ":=<>[") &&
           text[0] != '-' && isalpha((unsigned char)*key) && strpbrk(text, " \t");
}

static rk_status read_setting(reader *file, rk_cursor cursor)
{
    rk_cursor_skip_spaces(&cursor);
    if (!cursor.text[strspn(cursor.text, " \t,;\\")])
        return RK_OK;
    char key[LONGEST_KEY + 1];
    const rk_cursor start = cursor;
    rk_cursor_advance(&cursor, take_key(key, cursor.text));
    const rk_spec_key *known = rk_spec_key_named(key);
    const bool ignored = !known && (strcmp(key, "name") == 0 || strcmp(key, "title") == 0 ||
                                    strcmp(key, "rkfind") == 0 || is_title(file, key, start.text));
    file->may_be_title = false;
    if (ignored)
        return RK_OK;
    if (!*key)
        return rk_cursor_expected(&start, "a key such as 'stages: 3'", file->error);
    if (known && note_use(file, known, start) != RK_OK)
        return RK_BAD_INPUT;
    RK_SCOPED_TEXT copy = {0};
    return rk_spec_set_at(file->spec, key, trimmed_value(&copy, cursor), file->error);
}

/* Cuts the line at its comment, and before each further flag. */
static rk_status read_line(reader *file, char *line, int number)
{
    line[strcspn(line, "#")] = '\0';
    rk_cursor cursor = {line, number, 1};
    for (char *flag = strstr(line, " --"); flag; flag = strstr(flag + 1, " --")) {
        if (!isalpha((unsigned char)flag[3]) || flag[4] == '[')
            continue;
        *flag = '\0';
        if (read_setting(file, cursor) != RK_OK)
            return RK_BAD_INPUT;
        *flag = ' ';
        rk_cursor_advance(&cursor, (size_t)(flag - cursor.text));
    }
    return read_setting(file, cursor);
}

rk_status rk_spec_read(rk_spec *spec, const void *bytes, size_t length, rk_error *error)
{
    rk_source source;
    rk_status status = rk_source_decode(&source, bytes, length, error);
    if (status != RK_OK)
        return status;
    RK_GUARD_ENVIRONMENT;
    reader file = {.spec = spec, .error = error, .may_be_title = true};
    for (int n = 0; n < source.count && status == RK_OK; n++)
        status = read_line(&file, source.lines[n], n + 1);
    rk_source_clear(&source);
    return status;
}
