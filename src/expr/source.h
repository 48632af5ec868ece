/* Users' files as lines of clean UTF-8. Every reader starts here. */
#ifndef RK_EXPR_SOURCE_H
#define RK_EXPR_SOURCE_H

#include "support/spelling.h"
#include <rkfind/core.h>

enum { RK_SOURCE_MAX_BYTES = 1 << 26, RK_SOURCE_MAX_LINES = 2000000 };

typedef struct {
    char **lines; /* line n is lines[n - 1]; each ends in NUL, without its line break */
    int count;
    char *storage;
} rk_source;

/* Reads UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and otherwise Windows-1252.
 * Lines end at LF, CRLF, CR or a Unicode line separator. Look-alikes are replaced one for one, so
 * columns stay right: every kind of space by ' ' (tabs stay), minus signs and dashes by '-', curly
 * quotes and primes by ' and ", full-width and box-drawing characters by their ASCII forms, a thin
 * space between groups of decimals by '_'. Invisible characters are dropped. Binary data is
 * refused. The source may be cleared after a failure, and need not be. */
rk_status rk_source_decode(rk_source *source, const void *bytes, size_t length, rk_error *error);
void rk_source_clear(rk_source *source);

/* A place in a line. */
typedef struct {
    const char *text; /* the rest of the line */
    int line, column; /* from 1, in characters; a line of 0 suits text from a flag */
} rk_cursor;

/* The start of line `number`, from 1. */
static inline rk_cursor rk_source_line(const rk_source *source, int number)
{
    return (rk_cursor){source->lines[number - 1], number, 1};
}

void rk_cursor_advance(rk_cursor *cursor, size_t bytes);
void rk_cursor_skip_spaces(rk_cursor *cursor);
/* These skip spaces first. Whether only a # comment, or nothing, is left: */
bool rk_cursor_at_end(rk_cursor *cursor);
/* Passes the symbol, if it is next. */
bool rk_cursor_accept(rk_cursor *cursor, const char *symbol);
/* Passes the lower-case word, if it is next in any letter case and is not the start of a name. */
bool rk_cursor_accept_word(rk_cursor *cursor, const char *word);
/* Passes a name, and returns a copy to free(); NULL where none is next. */
char *rk_cursor_take_name(rk_cursor *cursor);
/* Fails with "expected WHAT, found ..." at the cursor. */
rk_status rk_cursor_expected(const rk_cursor *cursor, const char *what, rk_error *error);

/* The bytes of the name that starts the text, or 0. A name is a letter (Unicode too) or '_', then
 * letters, digits, subscript digits and '_'. */
size_t rk_name_length(const char *text);
/* Whether the name is that lower-case word, in any ASCII letter case. */
static inline bool rk_name_is(const char *name, const char *word)
{
    for (; *word; name++, word++)
        if (*name != *word && !(*name >= 'A' && *name <= 'Z' && *name - 'A' + 'a' == *word))
            return false;
    return *name == '\0';
}

/* The character that starts valid UTF-8 text, and its length in bytes. */
int rk_utf8_next(unsigned *character, const char *text);
/* The number of characters. */
int rk_utf8_width(const char *text);

#endif
