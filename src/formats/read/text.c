/* Tables in plain text: the .rk format, CSV and its relatives. */
#include "formats/read/line.h"
#include "support/memory.h"

enum { MOST_ROWS_AND_PROSE = 10000 };

typedef struct {
    rk_source *source;
    int first, end; /* the scheme's lines, from 0 */
    rk_line_role *roles;
    char separator; /* ' ' where only spaces part the entries */
    unsigned flags;
    rk_draft draft;
    rk_error *error;
} block;

/* What the rows hold outside brackets and quotes. */
typedef struct {
    bool semicolons, commas, parting_commas, bars, many_bars, tabs, uneven_tabs, spaced, points;
    int tab_count, empty_tab_line;
} punctuation;

/* A decimal comma stands alone between the digits of a number, and not in a fraction. */
static bool may_be_decimal_comma(const char *line, const char *comma)
{
    const char *before = comma, *after = comma + 1 + strspn(comma + 1, DIGITS);
    while (before > line && is_one_of(before[-1], DIGITS))
        before--;
    return before < comma && after > comma + 1 && !is_one_of(*after, ",./") &&
           !(before > line && is_one_of(before[-1], ",./"));
}

static void survey_line(punctuation *found, const char *line, int number)
{
    int depth = 0, bars = 0, tabs = 0;
    bool quoted = false;
    for (const char *at = line; *at; at++) {
        quoted ^= *at == '"';
        depth += is_one_of(*at, "([{") - is_one_of(*at, ")]}");
        if (quoted || depth > 0)
            continue;
        found->semicolons |= *at == ';';
        found->commas |= *at == ',';
        found->parting_commas |= *at == ',' && !may_be_decimal_comma(line, at);
        found->points |= *at == '.';
        found->spaced |= at > line && *at == ' ' && is_one_of(at[-1], DIGITS) &&
                         is_one_of(at[strspn(at, " ")], DIGITS "-");
        bars += *at == '|';
        tabs += *at == '\t';
        if (at > line && at[0] == '\t' && at[-1] != '\t' && at[1] == '\t' && at[strspn(at, " \t")])
            found->empty_tab_line = number;
    }
    found->bars |= bars > 0;
    found->many_bars |= bars > 2;
    found->tabs |= tabs > 0;
    found->uneven_tabs |= found->tab_count >= 0 && found->tab_count != tabs;
    found->tab_count = tabs;
}

static rk_status choose_separator(block *scheme)
{
    punctuation found = {.tab_count = -1};
    for (int i = scheme->first; i < scheme->end; i++)
        if (scheme->roles[i] == RK_ROLE_ROW)
            survey_line(&found, scheme->source->lines[i], i + 1);
    const bool decimal_commas = found.commas && !found.parting_commas && !found.points &&
                                (found.tabs || found.bars || found.spaced);
    scheme->flags = found.semicolons || decimal_commas ? RK_PARSE_DECIMAL_COMMA : 0;
    if (found.semicolons)
        scheme->separator = ';';
    else if (found.commas && !decimal_commas)
        scheme->separator = ',';
    else if (found.many_bars)
        scheme->separator = '|';
    else
        scheme->separator = found.tabs && !found.bars ? '\t' : ' ';
    if (scheme->separator == '\t' && found.uneven_tabs && found.empty_tab_line)
        return RK_FAIL_AT(scheme->error, found.empty_tab_line, 1,
                          "two tabs in a row may be an empty cell or only alignment: write the "
                          "zeros, or put a | after each node");
    return RK_OK;
}

/* The end of a cell: the next separator or bar outside brackets and quotes. */
static char *cell_end(char *text, char separator)
{
    int depth = 0;
    for (bool quoted = false; *text; text++) {
        quoted ^= *text == '"';
        depth += is_one_of(*text, "([{") - is_one_of(*text, ")]}");
        if (!quoted && depth <= 0 && (*text == '|' || (*text == separator && separator != ' ')))
            break;
    }
    return text;
}

/* Blanks out the quotes of a cell, and the = or ' by which a spreadsheet keeps it as typed. */
static void strip_cell(char *text)
{
    char *start = text + strspn(text, " \t\"");
    if (is_one_of(*start, "='"))
        *start = ' ';
    for (char *quote = strchr(text, '"'); quote; quote = strchr(quote, '"'))
        *quote = ' ';
}

static rk_status read_entries(block *scheme, rk_draft_row *row, rk_cursor cell, bool quoted)
{
    const bool spaced = is_one_of(scheme->separator, " \t");
    unsigned flags = scheme->flags;
    /* In CSV, a cell with a decimal comma is quoted. */
    if (quoted && scheme->separator != ' ' && !strpbrk(cell.text, "[("))
        flags |= RK_PARSE_DECIMAL_COMMA;
    if (scheme->separator == ';' && strchr(cell.text, '[') && !strchr(cell.text, ';'))
        flags = 0;
    if (!spaced)
        return rk_draft_add_entry(&scheme->draft, row, &cell, flags, scheme->error);
    rk_cursor_skip_spaces(&cell);
    const char *gap = strstr(cell.text, "  ");
    row->crowded |= scheme->separator == ' ' && !strchr(cell.text, '\t') &&
                    strstr(cell.text, " - ") && (!gap || !gap[strspn(gap, " ")]);
    while (!rk_cursor_at_end(&cell)) {
        if (rk_draft_add_entry(&scheme->draft, row, &cell, flags | RK_PARSE_PREFIX | RK_PARSE_ROW,
                               scheme->error) != RK_OK)
            return RK_BAD_INPUT;
        if (*cell.text && !is_one_of(*cell.text, " \t"))
            return rk_cursor_expected(&cell, "a space or an operator", scheme->error);
    }
    return RK_OK;
}

static rk_status pass_bar(block *scheme, rk_draft_row *row, rk_cursor bar)
{
    rk_row_trim(row);
    if (row->count > 1)
        return RK_FAIL_AT(scheme->error, bar.line, row->cells[row->count - 1].column,
                          "only the node stands before the |");
    if (row->count == 0)
        rk_row_add_empty(row);
    row->barred = true;
    return RK_OK;
}

/* Blanks out a label before weights, and the borders of a table drawn with bars. */
static bool strip_row(const block *scheme, char *line)
{
    char *start = line + strspn(line, " \t");
    size_t end = strlen(line);
    while (end > 0 && is_one_of(line[end - 1], " \t"))
        end--;
    if (scheme->separator == '|' && *start == '|' && line + end - 1 > start && line[end - 1] == '|')
        *start++ = ' ';
    start += strspn(start, " \"");
    const size_t label = rk_line_label_length(&scheme->draft, start);
    const int width = label ? rk_utf8_width(start) - rk_utf8_width(start + label) : 0;
    memmove(start + width, start + label, strlen(start + label) + 1);
    memset(start, ' ', (size_t)width);
    return label > 0;
}

static rk_status read_row(block *scheme, int number)
{
    char *text = scheme->source->lines[number - 1];
    rk_draft_row *row = rk_draft_add_row(&scheme->draft, number, scheme->error);
    if (!row)
        return RK_BAD_INPUT;
    const bool labelled = strip_row(scheme, text);
    if (labelled && scheme->separator == ' ' && !strchr(text, '|'))
        pass_bar(scheme, row, (rk_cursor){0});
    rk_cursor cell = {text, number, 1};
    for (char before = '\0', after = ' '; after; before = after) {
        char *end = cell_end(text, scheme->separator);
        after = *end;
        *end = '\0';
        const bool quoted = strchr(text, '"') != NULL;
        strip_cell(text);
        const bool bar = after == '|' && scheme->separator != '|';
        const bool beside_bar = bar || (before == '|' && scheme->separator != '|');
        if (text[strspn(text, " \t")]) {
            if (read_entries(scheme, row, cell, quoted) != RK_OK)
                return RK_BAD_INPUT;
        } else if (!beside_bar && scheme->separator != ' ') {
            rk_row_add_empty(row);
        }
        cell = (rk_cursor){end + 1, number, cell.column + rk_utf8_width(text) + 1};
        text = end + 1;
        if (bar && row->barred && text[strspn(text, " \t")])
            return RK_FAIL_AT(scheme->error, number, cell.column - 1,
                              "a row has one |, after its node");
        if (bar && !row->barred && pass_bar(scheme, row, cell) != RK_OK)
            return RK_BAD_INPUT;
    }
    rk_row_trim(row);
    return RK_OK;
}

/* Words may stand above and below the table. Between its rows they are read as a row, and fail. */
static rk_status mark_prose(block *scheme)
{
    for (int step = 1; step >= -1; step -= 2)
        for (int i = step > 0 ? scheme->first : scheme->end - 1;
             i >= scheme->first && i < scheme->end; i += step) {
            char *line = scheme->source->lines[i];
            if (scheme->roles[i] != RK_ROLE_ROW)
                continue;
            if (!rk_line_is_prose(&scheme->draft, line, step < 0))
                break;
            scheme->roles[i] = RK_ROLE_PROSE;
            if (rk_header_read(&scheme->draft, rk_source_line(scheme->source, i + 1), 0,
                               scheme->error) != RK_OK)
                return RK_BAD_INPUT;
            const bool column_names = rk_line_has_cells(line);
            rk_line_unquote(line);
            if (step > 0 && !scheme->draft.name && !column_names)
                scheme->draft.name = rk_clone_string(line);
        }
    return RK_OK;
}

static rk_status read_block(rk_tableau_list *list, block *scheme)
{
    rk_draft *draft = &scheme->draft;
    rk_status status = RK_OK;
    for (int i = scheme->first; status == RK_OK && i < scheme->end; i++) {
        const rk_cursor line = rk_source_line(scheme->source, i + 1);
        if (!draft->line && scheme->roles[i] != RK_ROLE_SKIPPED)
            draft->line = i + 1;
        if (scheme->roles[i] == RK_ROLE_SPREADSHEET_ERROR) {
            rk_cursor cell = line;
            rk_cursor_advance(&cell, (size_t)(rk_line_spreadsheet_error(line.text) - line.text));
            status = RK_FAIL_AT(scheme->error, cell.line, cell.column,
                                "this cell holds a spreadsheet's error, not a number");
        }
        if (scheme->roles[i] == RK_ROLE_HEADER)
            status = rk_header_read(
                draft, line, strpbrk(line.text, "[(") ? 0 : RK_PARSE_DECIMAL_COMMA, scheme->error);
    }
    if (status != RK_OK || mark_prose(scheme) != RK_OK || choose_separator(scheme) != RK_OK)
        return RK_BAD_INPUT;
    for (int i = scheme->first; status == RK_OK && i < scheme->end; i++) {
        draft->rule_pending |= scheme->roles[i] == RK_ROLE_RULE;
        if (scheme->roles[i] == RK_ROLE_ROW)
            status = read_row(scheme, i + 1);
    }
    return status == RK_OK && draft->line ? rk_draft_finish(list, draft, NULL, scheme->error)
                                          : status;
}

/* A name: line starts a scheme, unless only a title or claims came before it. */
static int block_end(const block *scheme)
{
    const rk_draft undefined = {0};
    bool started = false;
    for (int i = scheme->first; i < scheme->source->count; i++) {
        const rk_cursor line = rk_source_line(scheme->source, i + 1);
        const bool names =
            scheme->roles[i] == RK_ROLE_HEADER && rk_header_kind(line) == RK_LINE_NAME;
        if (names && started)
            return i;
        started =
            started || names ||
            (scheme->roles[i] == RK_ROLE_ROW && !rk_line_is_prose(&undefined, line.text, false));
    }
    return scheme->source->count;
}

/* Stops early in a long text that is no scheme file. */
static rk_status classify_lines(block *scheme)
{
    for (int i = 0, run = 0; i < scheme->source->count; i++) {
        const rk_line_role role = scheme->roles[i] = rk_line_classify(scheme->source->lines[i]);
        run = role == RK_ROLE_HEADER ? 0 : run + (role == RK_ROLE_ROW);
        if (run > MOST_ROWS_AND_PROSE)
            return RK_FAIL_AT(scheme->error, i + 1, 1,
                              "this is past the limit of %d lines of rows and words in a scheme",
                              MOST_ROWS_AND_PROSE);
    }
    return RK_OK;
}

rk_status rk_read_text(rk_tableau_list *list, rk_source *source, rk_error *error)
{
    block scheme = {.source = source, .roles = RK_NEW(rk_line_role, source->count), .error = error};
    rk_status status = classify_lines(&scheme);
    for (; status == RK_OK && scheme.first < source->count; scheme.first = scheme.end) {
        scheme.end = block_end(&scheme);
        status = read_block(list, &scheme);
        rk_draft_clear(&scheme.draft);
    }
    free(scheme.roles);
    return status;
}
