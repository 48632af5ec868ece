#include "formats/read/line.h"

#include "support/memory.h"

#define SEPARATORS ",;\t"

/* A spreadsheet saves a line of text as one cell: quoted, and with empty cells after it. Quotes
 * around two cells, as in "order","4", go too. Columns are kept as far as the first inner quote. */
void rk_line_unquote(char *line)
{
    char *to = line, *from = line;
    for (bool quoted = false; *from; from++) {
        const bool opens = !quoted && (from == line || is_one_of(from[-1], SEPARATORS));
        if (*from == '"' && quoted && from[1] == '"') {
            *to++ = *from++;
        } else if (*from == '"' && (quoted || opens)) {
            quoted = !quoted;
            *to++ = ' ';
        } else {
            *to++ = *from;
        }
    }
    while (to > line && (to[-1] == ' ' || is_one_of(to[-1], SEPARATORS)))
        to--;
    *to = '\0';
}

/* The kind of a header line, which is then freed of quotes. */
static rk_line_kind clean_header(char *line)
{
    const size_t margin = strspn(line, " \t,;\"");
    if (!rk_name_length(line + margin))
        return RK_LINE_OTHER;
    RK_SCOPED char *plain = rk_clone_string(line);
    const size_t indent = strspn(plain, " \t,;");
    memset(plain, ' ', indent);
    /* Quotes within a line that does not start with one are its own, but for: name,"a, b" */
    const char *quote = strchr(plain, '"');
    const bool cells =
        quote && (quote == plain + indent || (strcspn(plain, ":") + 2 >= (size_t)(quote - plain) &&
                                              is_one_of(quote[-1], ",;\t")));
    if (cells)
        rk_line_unquote(plain + indent);
    for (size_t end = strlen(plain); end > 0 && is_one_of(plain[end - 1], " \t,;"); end--)
        plain[end - 1] = '\0';
    const rk_line_kind kind = rk_header_kind((rk_cursor){plain, 0, 0});
    if (kind != RK_LINE_OTHER)
        memcpy(line, plain, strlen(plain) + 1);
    return kind;
}

static bool is_rule(const char *line)
{
    return line[strspn(line, "-+=_|: \t,;\"'")] == '\0' &&
           (strstr(line, "--") || strstr(line, "==") || strstr(line, "__") || strstr(line, "-+"));
}

const char *rk_line_spreadsheet_error(const char *line)
{
    static const char *const ERRORS[] = {"#DIV/0!", "#N/A",  "#NAME?", "#NULL!",
                                         "#NUM!",   "#REF!", "#VALUE!"};
    const char *mark = strchr(line, '#');
    for (int i = 0; mark && i < RK_COUNT(ERRORS); i++)
        if (strncmp(mark, ERRORS[i], strlen(ERRORS[i])) == 0)
            return mark;
    return NULL;
}

rk_line_role rk_line_classify(char *line)
{
    const char *start = line + strspn(line, " \t,;\"");
    if (rk_line_spreadsheet_error(line) &&
        (*start != '#' || start == rk_line_spreadsheet_error(line)))
        return RK_ROLE_SPREADSHEET_ERROR;
    if (!*start || is_one_of(*start, "#%") || strncmp(start, "//", 2) == 0 ||
        strncmp(start, "```", 3) == 0 || (strncmp(start, "sep=", 4) == 0 && strlen(start) <= 6))
        return RK_ROLE_SKIPPED;
    if (clean_header(line) != RK_LINE_OTHER)
        return RK_ROLE_HEADER;
    line[strcspn(line, "#")] = '\0';
    return is_rule(line) ? RK_ROLE_RULE : RK_ROLE_ROW;
}

static bool is_known(const rk_draft *draft, const char *text, size_t length)
{
    RK_SCOPED char *name = memcpy(RK_NEW(char, length + 1), text, length);
    return rk_expr_is_reserved(name) || rk_name_is(name, "nan") || rk_name_is(name, "inf") ||
           rk_expr_lookup(&draft->graph, name) >= 0;
}

/* The length of a label such as b, b*, b^T, bhat or weights, where it starts the text. */
size_t rk_line_label_length(const rk_draft *draft, const char *text)
{
    static const char *const LABELS[] = {"b",    "bi",    "bj",      "b_i",        "b_j", "bt",
                                         "bhat", "b_hat", "bstar",   "b_embedded", "b1",  "b2",
                                         "b̂",    "b̃",     "weights", "embedded"};
    for (int i = 0; i < RK_COUNT(LABELS); i++) {
        rk_cursor cursor = {text, 0, 0};
        if (!rk_cursor_accept_word(&cursor, LABELS[i]) || is_known(draft, text, strlen(LABELS[i])))
            continue;
        const char *end = cursor.text + strspn(cursor.text, "*^'~T:");
        if (!*end || is_one_of(*end, " \t,;|\""))
            return (size_t)(end - text);
    }
    return 0;
}

bool rk_line_has_cells(const char *line)
{
    RK_SCOPED char *plain = rk_clone_string(line);
    rk_line_unquote(plain);
    const bool cells = strpbrk(plain, "|\t;") || (strchr(plain, ',') && !strstr(plain, ", "));
    return cells;
}

typedef struct {
    int words, long_words, numbers;
} census;

static census count_words(const rk_draft *draft, const char *at)
{
    census count = {0};
    /* Without digits, further words change no verdict. */
    const bool has_digits = strpbrk(at, DIGITS) != NULL;
    while (*at && (has_digits || count.words < 2 || count.long_words == 0)) {
        const size_t length = rk_name_length(at);
        if (length) {
            const bool word = !is_known(draft, at, length) && at[length] != '(';
            count.words += word;
            count.long_words += word && length >= 3 && *at != '_' && !is_one_of(at[1], DIGITS);
        }
        count.numbers += is_one_of(*at, DIGITS);
        at += length ? length : is_one_of(*at, DIGITS) ? strspn(at, DIGITS "./_") : 1;
    }
    return count;
}

bool rk_line_is_prose(const rk_draft *draft, const char *line, bool below)
{
    const char *start = line + strspn(line, " \t,;\"|*=-");
    const census count = count_words(draft, start);
    const size_t opening = rk_name_length(start);
    const bool opens_with_word = opening && !is_known(draft, start, opening);
    /* A row of weights that was taken for a caption would be lost without a word. */
    if (below && (!opens_with_word || !count.long_words || rk_line_has_cells(line)))
        return false;
    if ((below || count.numbers > 0) && rk_line_label_length(draft, start))
        return false;
    if (strchr(line, '|'))
        return count.words > 1 && count.numbers == 0 && is_one_of(*start, "cCaA");
    if (!opens_with_word)
        return count.long_words > 0 && count.numbers <= count.words && !rk_line_has_cells(line);
    return count.numbers <= 2 * count.words &&
           (count.numbers == 0 || opening > 1 || count.long_words);
}
