/* Characters, names and places in a decoded line. */
#include "expr/source.h"

#include "support/error.h"
#include "support/memory.h"

enum { LONGEST_QUOTED = 24 };

int rk_utf8_next(unsigned *character, const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    int length = 1;
    *character = bytes[0];
    if (bytes[0] < 0xC0)
        return 1;
    const int more = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    *character &= 0x3FU >> more;
    for (; length <= more && bytes[length] >> 6 == 2; length++)
        *character = *character << 6 | (bytes[length] & 0x3FU);
    return length;
}

static bool starts_character(char byte)
{
    return (unsigned char)byte >> 6 != 2;
}

int rk_utf8_width(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += starts_character(*text);
    return width;
}

static bool is_letter(unsigned c)
{
    if (c < 0x80)
        return c == '_' || (rk_ascii_lower((char)c) >= 'a' && rk_ascii_lower((char)c) <= 'z');
    return c == 0xB5 || (c >= 0xC0 && c < 0x2000 && c != 0xD7 && c != 0xF7) ||
           (c >= 0x2100 && c < 0x2150) || (c >= 0x3040 && c < 0xD800) ||
           (c >= 0x1D400 && c < 0x1D7CC);
}

static bool is_digit_or_subscript(unsigned c)
{
    return (c >= '0' && c <= '9') || (c >= 0x2080 && c <= 0x2089) || (c >= 0x2090 && c <= 0x209C);
}

size_t rk_name_length(const char *text)
{
    for (size_t length = 0;;) {
        unsigned character = 0;
        const int bytes = rk_utf8_next(&character, text + length);
        if (!is_letter(character) && !(length && is_digit_or_subscript(character)))
            return length;
        length += (size_t)bytes;
    }
}

void rk_cursor_advance(rk_cursor *cursor, size_t bytes)
{
    for (; bytes > 0 && *cursor->text; bytes--)
        cursor->column += starts_character(*cursor->text++);
}

void rk_cursor_skip_spaces(rk_cursor *cursor)
{
    rk_cursor_advance(cursor, strspn(cursor->text, " \t"));
}

bool rk_cursor_at_end(rk_cursor *cursor)
{
    rk_cursor_skip_spaces(cursor);
    return *cursor->text == '\0' || *cursor->text == '#';
}

bool rk_cursor_accept(rk_cursor *cursor, const char *symbol)
{
    rk_cursor_skip_spaces(cursor);
    if (*cursor->text != *symbol || strncmp(cursor->text, symbol, strlen(symbol)) != 0)
        return false;
    rk_cursor_advance(cursor, strlen(symbol));
    return true;
}

bool rk_cursor_accept_word(rk_cursor *cursor, const char *word)
{
    rk_cursor_skip_spaces(cursor);
    size_t length = 0;
    for (; word[length]; length++)
        if (rk_ascii_lower(cursor->text[length]) != word[length])
            return false;
    if (length > 0 && rk_name_length(cursor->text + length - 1) > 1)
        return false;
    rk_cursor_advance(cursor, length);
    return true;
}

char *rk_cursor_take_name(rk_cursor *cursor)
{
    rk_cursor_skip_spaces(cursor);
    const size_t length = rk_name_length(cursor->text);
    if (length == 0)
        return NULL;
    char *name = memcpy(RK_NEW(char, length + 1), cursor->text, length);
    rk_cursor_advance(cursor, length);
    return name;
}

rk_status rk_cursor_expected(const rk_cursor *cursor, const char *what, rk_error *error)
{
    rk_cursor at = *cursor;
    if (rk_cursor_at_end(&at))
        return RK_FAIL_AT(error, cursor->line, cursor->column, "expected %s, found %s", what,
                          "the end of the line");
    int length = 0;
    while (at.text[length] && !strchr(" \t", at.text[length]) &&
           (length < LONGEST_QUOTED || !starts_character(at.text[length])))
        length++;
    return RK_FAIL_AT(error, at.line, at.column, "expected %s, found '%.*s'", what, length,
                      at.text);
}
