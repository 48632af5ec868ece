#include "expr/source.h"

#include "support/error.h"
#include "support/memory.h"
#include "support/text.h"

enum { DROPPED = 0x110000, THIN_SPACE, LAST_CHARACTER = 0x10FFFF, SAMPLE_BYTES = 4096 };

typedef struct {
    const unsigned char *at, *end;
    int unit; /* bytes: 1, 2 or 4 */
    bool big_endian;
} decoder;

/* A byte-order mark decides. Without one, mostly ASCII text shows where its zero bytes fall. */
static void detect_encoding(decoder *input)
{
    const unsigned char *bytes = input->at;
    const size_t length = (size_t)(input->end - bytes);
    const size_t sample = length < SAMPLE_BYTES ? length : SAMPLE_BYTES;
    size_t zeros[4] = {0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 4] += bytes[i] == 0;
    const size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3], quads = sample / 4;
    const bool little_mark = length >= 2 && bytes[0] == 0xFF && bytes[1] == 0xFE;
    const bool big_mark = length >= 2 && bytes[0] == 0xFE && bytes[1] == 0xFF;
    input->unit = 1;
    if (quads && zeros[1] + zeros[2] > quads && (zeros[0] >= quads || zeros[3] >= quads) &&
        zeros[1] > quads / 2 && zeros[2] > quads / 2) {
        input->unit = 4;
        input->big_endian = zeros[0] > zeros[3];
    } else if (little_mark || big_mark) {
        input->unit = 2;
        input->big_endian = big_mark;
    } else if ((odd > quads && odd > 4 * even) || (even > quads && even > 4 * odd)) {
        input->unit = 2;
        input->big_endian = even > odd;
    }
}

static bool is_surrogate(unsigned character)
{
    return character >= 0xD800 && character <= 0xDFFF;
}

/* A UTF-8 sequence where there is a valid one, and one byte of Windows-1252 otherwise. */
static unsigned next_from_bytes(decoder *input)
{
    static const unsigned short WINDOWS_1252[32] = {
        0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
        0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
    static const unsigned LEAST[] = {0, 0x80, 0x800, 0x10000};
    const unsigned first = *input->at++;
    const int more = first >= 0xF8 ? 0 : first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : first >= 0xC0;
    unsigned character = first & (0x3FU >> more);
    int taken = 0;
    for (; taken < more && taken < input->end - input->at && input->at[taken] >> 6 == 2; taken++)
        character = character << 6 | (input->at[taken] & 0x3FU);
    if (more && taken == more && character >= LEAST[more] && character <= LAST_CHARACTER &&
        !is_surrogate(character)) {
        input->at += more;
        return character;
    }
    return first >= 0x80 && first < 0xA0 ? WINDOWS_1252[first - 0x80] : first;
}

/* 0, which no text holds, for a unit that is cut short. */
static unsigned next_unit(decoder *input)
{
    if (input->end - input->at < input->unit) {
        input->at = input->end;
        return 0;
    }
    unsigned value = 0;
    for (int i = 0; i < input->unit; i++)
        value = value << 8 | input->at[input->big_endian ? i : input->unit - 1 - i];
    input->at += input->unit;
    return value;
}

static unsigned next_character(decoder *input)
{
    if (input->unit == 1)
        return next_from_bytes(input);
    const unsigned first = next_unit(input);
    if (input->unit == 2 && first >> 10 == 0x36) {
        const unsigned second = next_unit(input);
        return second >> 10 == 0x37 ? 0x10000 + ((first & 0x3FF) << 10 | (second & 0x3FF)) : 0;
    }
    return first > LAST_CHARACTER || is_surrogate(first) ? 0 : first;
}

static unsigned plain_form(unsigned character)
{
    static const struct {
        unsigned first, last, plain;
    } FORMS[] = {{0x0B, 0x0C, ' '},
                 {0x1A, 0x1A, DROPPED},
                 {0x85, 0x85, '\n'},
                 {0xA0, 0xA0, ' '},
                 {0xAD, 0xAD, DROPPED},
                 {0xB4, 0xB4, '\''},
                 {0x2009, 0x2009, THIN_SPACE},
                 {0x2000, 0x200A, ' '},
                 {0x200B, 0x200F, DROPPED},
                 {0x2010, 0x2015, '-'},
                 {0x2018, 0x2019, '\''},
                 {0x201C, 0x201E, '"'},
                 {0x2028, 0x2029, '\n'},
                 {0x202A, 0x202E, DROPPED},
                 {0x202F, 0x202F, THIN_SPACE},
                 {0x2032, 0x2032, '\''},
                 {0x2044, 0x2044, '/'},
                 {0x205F, 0x205F, ' '},
                 {0x2060, 0x2069, DROPPED},
                 {0x2212, 0x2212, '-'},
                 {0x2215, 0x2215, '/'},
                 {0x2217, 0x2217, '*'},
                 {0x2223, 0x2223, '|'},
                 {0x2500, 0x2501, '-'},
                 {0x2502, 0x2503, '|'},
                 {0x2550, 0x2550, '='},
                 {0x2551, 0x2551, '|'},
                 {0x250C, 0x256C, '+'},
                 {0x3000, 0x3000, ' '},
                 {0xFE63, 0xFE63, '-'},
                 {0xFEFF, 0xFEFF, DROPPED}};
    if (character >= ' ' && character < 0x7F)
        return character;
    if (character >= 0xFF01 && character <= 0xFF5E)
        return character - 0xFF01 + '!';
    for (int i = 0; i < RK_COUNT(FORMS); i++)
        if (FORMS[i].first <= character && character <= FORMS[i].last)
            return FORMS[i].plain;
    return character;
}

static bool is_digit(unsigned character)
{
    return character >= '0' && character <= '9';
}

/* Typesetters part decimals into groups of three or five. A new number has a point or a slash. */
static bool between_digit_groups(const rk_text *before, decoder after)
{
    int group = 0, next = 0;
    while (group < before->length &&
           is_digit((unsigned char)before->data[before->length - 1 - group]))
        group++;
    if ((group != 3 && group != 5) || group == before->length ||
        !strchr("._", before->data[before->length - 1 - group]))
        return false;
    unsigned character = 0;
    while (after.at < after.end && is_digit(character = next_character(&after)) && next <= group)
        next++;
    return next >= 1 && next <= group && character != '.' && character != '/';
}

/* A terminal's colour code, as in text that was saved from the screen: ESC [ 1 ; 32 m. */
static bool skip_colour_code(decoder *input)
{
    decoder after = *input;
    unsigned character = after.at < after.end ? next_character(&after) : 0;
    if (character != '[')
        return false;
    do
        character = after.at < after.end ? next_character(&after) : 0;
    while (is_digit(character) || character == ';');
    if (character == 'm')
        *input = after;
    return character == 'm';
}

static void add_utf8(rk_text *text, unsigned character)
{
    const int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    char bytes[4];
    bytes[0] = (char)(more ? (0xFF80U >> more & 0xFF) | character >> 6 * more : character);
    for (int i = 1; i <= more; i++)
        bytes[i] = (char)(0x80 | (character >> 6 * (more - i) & 0x3F));
    rk_text_add_bytes(text, bytes, (size_t)more + 1);
}

static rk_status decode_lines(rk_text *text, int *count, decoder input, rk_error *error)
{
    int column = 1;
    bool after_return = false;
    *count = 1;
    while (input.at < input.end) {
        unsigned character = plain_form(next_character(&input));
        if (character == DROPPED || (character == 0x1B && skip_colour_code(&input)))
            continue;
        if (character == THIN_SPACE)
            character = between_digit_groups(text, input) ? '_' : ' ';
        if (character == '\r' || (character == '\n' && !after_return)) {
            rk_text_add_bytes(text, "", 1);
            if (++*count > RK_SOURCE_MAX_LINES + 1)
                return RK_FAIL(error, "the text is past the limit of %d lines",
                               RK_SOURCE_MAX_LINES);
            column = 1;
        } else if (character == '\t' ||
                   (character >= ' ' && (character < 0x7F || character > 0x9F))) {
            add_utf8(text, character);
            column++;
        } else if (character > 0x7F) {
            add_utf8(text, 0xFFFD);
            column++;
        } else if (character != '\n') {
            return RK_FAIL_AT(error, *count, column,
                              "this is not a text file, or it is damaged: it holds the control "
                              "character 0x%02X",
                              character);
        }
        after_return = character == '\r';
    }
    return RK_OK;
}

rk_status rk_source_decode(rk_source *source, const void *bytes, size_t length, rk_error *error)
{
    *source = (rk_source){0};
    if (length > RK_SOURCE_MAX_BYTES)
        return RK_FAIL(error, "the text is over the limit of %d MiB", RK_SOURCE_MAX_BYTES >> 20);
    const unsigned char *start = length ? bytes : (const void *)"";
    decoder input = {.at = start, .end = start + length};
    detect_encoding(&input);
    rk_text text = {0};
    int count = 0;
    if (decode_lines(&text, &count, input, error) != RK_OK) {
        rk_text_clear(&text);
        return RK_BAD_INPUT;
    }
    /* A final line break starts no further line. */
    source->count = count - (text.length == 0 || text.data[text.length - 1] == '\0');
    source->storage = rk_text_take(&text);
    source->lines = RK_NEW(char *, source->count);
    char *line = source->storage;
    for (int i = 0; i < source->count; i++, line += strlen(line) + 1)
        source->lines[i] = line;
    return RK_OK;
}

void rk_source_clear(rk_source *source)
{
    free(source->lines);
    free(source->storage);
    *source = (rk_source){0};
}
