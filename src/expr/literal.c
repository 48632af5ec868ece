/* Numbers, as people and programming languages write them. */
#include "expr/parser.h"

#include "support/memory.h"
#include "support/text.h"
#include <stdint.h>

#define DIGITS "0123456789"

enum { MOST_GRAPH_BITS = 1 << 29 };

typedef struct {
    rk_text digits; /* without the point */
    long place;
    bool decimal;
    const char *tails[2]; /* of a short interval */
} literal;

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

/* The single characters that word processors put for common fractions. */
static int vulgar_fraction(long *numerator, long *denominator, const char *text)
{
    static const struct {
        const char *symbol;
        int numerator, denominator;
    } FRACTIONS[] = {{"½", 1, 2}, {"¼", 1, 4}, {"¾", 3, 4}, {"⅓", 1, 3}, {"⅔", 2, 3}, {"⅙", 1, 6},
                     {"⅚", 5, 6}, {"⅛", 1, 8}, {"⅜", 3, 8}, {"⅝", 5, 8}, {"⅞", 7, 8}};
    for (int i = 0; i < RK_COUNT(FRACTIONS); i++)
        if (strncmp(text, FRACTIONS[i].symbol, strlen(FRACTIONS[i].symbol)) == 0) {
            *numerator = FRACTIONS[i].numerator;
            *denominator = FRACTIONS[i].denominator;
            return (int)strlen(FRACTIONS[i].symbol);
        }
    return 0;
}

bool rk_parser_at_number(const rk_parser *parser)
{
    const char *text = parser->at.text;
    long numerator = 0, denominator = 0;
    return is_digit(text[0]) || (text[0] == '.' && is_digit(text[1])) ||
           vulgar_fraction(&numerator, &denominator, text);
}

/* Whether "_4", "_8" or "_16" is next: one of Fortran's numbered kinds, or a last digit group. */
static bool at_numbered_kind(const char *text)
{
    const size_t length = *text == '_' ? strspn(text + 1, DIGITS) : 0;
    return (length == 1 && (text[1] == '4' || text[1] == '8')) ||
           (length == 2 && strncmp(text, "_16", 3) == 0);
}

/* Returns how many digits were taken. Groups hold three or five, so "1.0_8" has a kind. */
static long scan_digits(rk_text *digits, const char **text)
{
    for (long count = 0;; ++*text) {
        const size_t run = strspn(*text, DIGITS);
        rk_text_add_bytes(digits, *text, run);
        *text += run;
        count += (long)run;
        if (!run || **text != '_' || !is_digit((*text)[1]) ||
            (at_numbered_kind(*text) && count == (long)run))
            return count;
    }
}

static void scan_tails(literal *number, const char **text)
{
    if (**text != '[')
        return;
    const char *first = *text + 1, *second = first + strspn(first, DIGITS);
    if (second == first || !*second || !strchr(",;", *second))
        return;
    second += 1 + strspn(second + 1, " ");
    const char *end = second + strspn(second, DIGITS);
    if (end == second || *end != ']')
        return;
    number->tails[0] = first;
    number->tails[1] = second;
    *text = end + 1;
}

static void scan_exponent(literal *number, const char **text)
{
    const char *at = *text;
    if (!*at || !strchr("eEdDqQ", *at))
        return;
    const bool negative = at[1] == '-';
    at += 1 + (negative || at[1] == '+');
    if (!is_digit(*at))
        return;
    int64_t exponent = 0;
    for (; is_digit(*at); at++)
        exponent = FLINT_MIN(10 * exponent + (*at - '0'), (int64_t)10 * RK_SOURCE_MAX_BYTES);
    number->place += (long)(negative ? -exponent : exponent);
    number->decimal = true;
    *text = at;
}

/* Fortran's kind, and the dots that say that the digits go on. */
static void scan_suffix(const char **text)
{
    if (**text == '_' && rk_name_length(*text) > 1)
        *text += rk_name_length(*text);
    else if (strncmp(*text, "...", 3) == 0 || strncmp(*text, "…", 3) == 0)
        *text += 3;
}

static int add_number(rk_parser *parser, const literal *number, const char *tail, rk_cursor place)
{
    const int tail_length = (int)strspn(tail, DIGITS);
    const long last = number->place - tail_length, count = number->digits.length + tail_length;
    if (count > RK_EXPR_MAX_DIGITS)
        return RK_PARSE_FAIL(parser, place, "the number is past the limit of %d digits",
                             RK_EXPR_MAX_DIGITS);
    if (last > RK_EXPR_MAX_EXPONENT || last + count < -RK_EXPR_MAX_EXPONENT)
        return RK_PARSE_FAIL(parser, place, "the exponent is past the limit of %d",
                             RK_EXPR_MAX_EXPONENT);
    parser->graph->bits += 3 * FLINT_MAX(count, labs(last));
    if (parser->graph->bits > MOST_GRAPH_BITS)
        return RK_PARSE_FAIL(parser, place, "the numbers together are past the limit of 64 MiB");
    const int index = rk_parser_add(parser, RK_EXPR_NUMBER, -1, -1, place);
    if (index < 0)
        return -1;
    RK_SCOPED_TEXT all = {0};
    rk_text_add(&all, number->digits.data);
    rk_text_add_bytes(&all, tail, (size_t)tail_length);
    rk_expr_node *node = parser->graph->nodes + index;
    node->decimal = number->decimal;
    node->place = (int)last;
    node->digits = all.length - (int)strspn(all.data, "0");
    RK_FMPZ(mantissa);
    fmpz_set_str(mantissa, all.data, 10);
    rk_fmpq_set_power_of_ten(node->number, last);
    fmpq_mul_fmpz(node->number, node->number, mantissa);
    return index;
}

/* After a minus sign the papers write the larger digits first, so either order serves there. */
static int add_short_interval(rk_parser *parser, const literal *number, rk_cursor place)
{
    const int first = add_number(parser, number, number->tails[0], place);
    const int second = first < 0 ? -1 : add_number(parser, number, number->tails[1], place);
    if (second < 0)
        return -1;
    const rk_expr_node *nodes = parser->graph->nodes;
    if (fmpq_cmp(nodes[first].number, nodes[second].number) <= 0)
        return rk_parser_add(parser, RK_EXPR_INTERVAL, first, second, place);
    if (!parser->negated)
        return RK_PARSE_FAIL(parser, place, "the interval is reversed: its lower end comes first");
    return rk_parser_add(parser, RK_EXPR_INTERVAL, second, first, place);
}

static int add_fraction(rk_parser *parser, long numerator, long denominator, rk_cursor place)
{
    const int top = rk_parser_add_integer(parser, numerator, place);
    const int bottom = top < 0 ? -1 : rk_parser_add_integer(parser, denominator, place);
    return bottom < 0 ? -1 : rk_parser_add(parser, RK_EXPR_DIV, top, bottom, place);
}

int rk_parser_number(rk_parser *parser)
{
    const rk_cursor place = parser->at;
    const char *text = place.text;
    long numerator = 0, denominator = 0;
    const int symbol = vulgar_fraction(&numerator, &denominator, text);
    if (symbol) {
        rk_cursor_advance(&parser->at, (size_t)symbol);
        return add_fraction(parser, numerator, denominator, place);
    }
    literal number = {0};
    scan_digits(&number.digits, &text);
    const bool comma = parser->flags & RK_PARSE_DECIMAL_COMMA && *text == ',' && is_digit(text[1]);
    if (comma || (*text == '.' && text[1] != '.')) {
        text++;
        number.decimal = true;
        number.place = -scan_digits(&number.digits, &text);
        scan_tails(&number, &text);
    }
    const bool ambiguous = (number.place == -3 || number.place == -5) && at_numbered_kind(text);
    scan_exponent(&number, &text);
    scan_suffix(&text);
    rk_cursor_advance(&parser->at, (size_t)(text - place.text));
    int node = -1;
    if (ambiguous)
        node = RK_PARSE_FAIL(parser, place,
                             "the end of this number may be a Fortran kind or more "
                             "digits: leave out the kind, or join the digits");
    else if (*text == '.' && text[1] != '.')
        node = RK_PARSE_FAIL(parser, parser->at, "a number cannot have a point here");
    else
        node = number.tails[0] ? add_short_interval(parser, &number, place)
                               : add_number(parser, &number, "", place);
    rk_text_clear(&number.digits);
    return node;
}

/* The digit's value, or -1. */
static int superscript_digit(rk_cursor *cursor)
{
    static const char *const SYMBOLS[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    for (int i = 0; (unsigned char)*cursor->text > 0x7F && i < RK_COUNT(SYMBOLS); i++)
        if (rk_cursor_accept(cursor, SYMBOLS[i]))
            return i;
    return -1;
}

static int superscript_sign(rk_cursor *cursor)
{
    if ((unsigned char)*cursor->text <= 0x7F || rk_cursor_accept(cursor, "⁺"))
        return 1;
    return rk_cursor_accept(cursor, "⁻") ? -1 : 1;
}

bool rk_parser_at_superscript(const rk_parser *parser)
{
    rk_cursor ahead = parser->at;
    superscript_sign(&ahead);
    return superscript_digit(&ahead) >= 0;
}

int rk_parser_superscript(rk_parser *parser)
{
    const rk_cursor place = parser->at;
    const int sign = superscript_sign(&parser->at);
    long value = 0;
    for (int digit = 0; (digit = superscript_digit(&parser->at)) >= 0;) {
        value = 10 * value + digit;
        if (value > RK_EXPR_MAX_EXPONENT)
            return RK_PARSE_FAIL(parser, place, "the exponent is past the limit of %d",
                                 RK_EXPR_MAX_EXPONENT);
    }
    return rk_parser_add_integer(parser, sign * value, place);
}
