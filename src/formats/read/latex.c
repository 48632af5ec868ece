/* Schemes as LaTeX arrays. Comments such as "% order: 4" hold the headers. */
#include "formats/read/draft.h"
#include "formats/read/formula.h"
#include "support/memory.h"

typedef struct {
    rk_tableau_list *list;
    rk_draft draft;
    rk_draft_row *row; /* the one being read, or NULL */
    bool inside, barred;
    rk_text cell;
    rk_cursor cell_place;
    rk_error *error;
} reader;

/* Where the line's comment starts, or its end. */
static const char *comment_of(const char *line)
{
    for (; *line && *line != '%'; line++)
        line += line[0] == '\\' && line[1];
    return line;
}

/* The end of \begin{array}, or of \end{array}, or NULL. Other tables count as arrays. */
static const char *after_environment(const char *text, const char *command)
{
    static const char *const NAMES[] = {"array}", "tabular}", "matrix}", "NiceArray}"};
    if (!rk_latex_is_command(text, command))
        return NULL;
    const char *name = text + rk_latex_command_length(text);
    name += strspn(name, " ");
    const char *end = name + (*name == '{');
    end += rk_name_length(end);
    end += *end == '}';
    for (int i = 0; i < RK_COUNT(NAMES); i++) {
        const ptrdiff_t length = (ptrdiff_t)strlen(NAMES[i]);
        if (end - name > length && strncmp(end - length, NAMES[i], (size_t)length) == 0)
            return end;
    }
    return NULL;
}

/* Whether some line has it outside comments and headers. */
static bool has_line(const rk_source *source, bool (*holds)(const char *line, const char *end))
{
    for (int i = 1; i <= source->count; i++) {
        rk_cursor line = rk_source_line(source, i);
        if (!strchr(line.text, '\\'))
            continue;
        rk_cursor_accept(&line, "\"");
        if (!rk_cursor_at_end(&line) && rk_header_kind(line) == RK_LINE_OTHER &&
            holds(line.text, comment_of(line.text)))
            return true;
    }
    return false;
}

static bool begins_array(const char *line, const char *end)
{
    for (; line < end; line++)
        if (after_environment(line, "begin"))
            return true;
    return false;
}

static bool has_cells(const char *line, const char *end)
{
    const char *separator = strchr(line, '&');
    return separator && separator < end && strstr(separator, "\\\\");
}

bool rk_source_is_latex(const rk_source *source)
{
    return has_line(source, begins_array) || has_line(source, has_cells);
}

/* b, b^T, \hat b and the like, before a row of weights. */
static bool is_label(const reader *input, const char *formula)
{
    const char *letter = formula;
    for (; *letter && *letter != 'b'; letter += FLINT_MAX(rk_latex_command_length(letter), 1))
        if (!strchr("\\{$ \t", *letter))
            return false;
    return *letter && rk_name_length(letter) <= 1 + 2 * (size_t)(letter[1] == '_') &&
           rk_expr_lookup(&input->draft.graph, "b") < 0;
}

static rk_status end_cell(reader *input, bool ends_row)
{
    RK_SCOPED char *formula = rk_text_take(&input->cell);
    const rk_cursor place = {formula, input->cell_place.line, input->cell_place.column};
    RK_SCOPED_TEXT text = {0};
    rk_status status = !input->row && is_label(input, formula)
                           ? RK_OK
                           : rk_latex_to_expression(&text, place, input->error);
    if (status == RK_OK && !input->row && (text.length || !ends_row)) {
        input->row = rk_draft_add_row(&input->draft, place.line, input->error);
        if (input->row)
            input->row->barred = input->barred;
        else
            status = RK_BAD_INPUT;
    }
    if (status == RK_OK && text.length)
        status = rk_draft_add_translated(&input->draft, input->row, text.data, place, input->error);
    else if (status == RK_OK && input->row)
        rk_row_add_empty(input->row);
    if (ends_row && input->row) {
        rk_row_trim(input->row);
        /* An empty row is spacing, unless it is the first row of an explicit scheme. */
        if (input->row->count == 0 && input->draft.row_count > 1) {
            input->draft.rule_pending |= input->row->after_rule;
            free(input->row->cells);
            input->draft.row_count--;
        }
        input->row = NULL;
    }
    return status;
}

static rk_status end_array(reader *input)
{
    rk_status status = end_cell(input, true);
    if (status == RK_OK)
        status = rk_draft_finish(input->list, &input->draft, NULL, input->error);
    rk_draft_clear(&input->draft);
    input->inside = false;
    return status;
}

/* Passes the columns, as in {c|cc}. One inner bar, after the first, marks the nodes. */
static const char *begin_array(reader *input, const char *after_name, int line)
{
    input->inside = true;
    input->barred = false;
    input->draft.line = line;
    if (after_name[-2] == 'x')
        return after_name;
    const char *columns = rk_latex_skip_group(after_name, '[', ']');
    const char *end = rk_latex_skip_group(columns, '{', '}');
    int count = 0, bars = 0, pending = 0, first_bar = 0;
    for (const char *at = columns + strspn(columns, " \t") + 1; at < end - 1; at++) {
        if (*at == '|')
            pending = count;
        if (*at == '{')
            at = rk_latex_skip_group(at, '{', '}') - 1;
        else if (strchr("clrpS*", *at)) {
            bars += pending > 0;
            first_bar = first_bar ? first_bar : pending;
            pending = 0;
            count++;
        }
    }
    input->barred = bars == 1 && first_bar == 1;
    return end;
}

/* Reads one token of an array, and returns its end. */
static const char *read_token(reader *input, rk_cursor at, rk_status *status)
{
    const char *text = at.text, *end = text + FLINT_MAX(rk_latex_command_length(text), 1);
    if (input->cell.length == 0)
        input->cell_place = at;
    if (after_environment(text, "end")) {
        *status = end_array(input);
    } else if (*text == '&') {
        *status = end_cell(input, false);
    } else if (rk_latex_is_command(text, "\\ cr tabularnewline")) {
        *status = end_cell(input, true);
        /* \\[2pt] is spacing; \\ [0, 1] is an interval. */
        if (*end == '[' && end[strcspn(end, ",]")] == ']')
            end = rk_latex_skip_group(end, '[', ']');
    } else if (rk_latex_is_command(
                   text, "hline cline midrule cmidrule toprule bottomrule hdashline noalign")) {
        input->draft.rule_pending |= !rk_latex_is_command(text, "noalign");
        if (rk_latex_is_command(text, "cline cmidrule noalign"))
            end = rk_latex_skip_group(rk_latex_skip_group(end, '(', ')'), '{', '}');
    } else if (input->cell.length || !strchr(" \t", *text)) {
        rk_text_add_bytes(&input->cell, text, (size_t)(end - text));
    }
    return end;
}

static rk_status read_comment(reader *input, rk_cursor comment)
{
    rk_cursor_advance(&comment, strspn(comment.text, "% "));
    rk_cursor word = comment;
    /* Any comment may hold an equation, so a definition needs its "let". */
    const bool declares = rk_cursor_accept_word(&word, "let")
                              ? strchr(word.text, '=') != NULL
                              : comment.text[strcspn(comment.text, ":=")] == ':';
    if (!declares || rk_header_kind(comment) == RK_LINE_OTHER)
        return RK_OK;
    return rk_header_read(&input->draft, comment, 0, input->error);
}

static rk_status read_line(reader *input, rk_cursor at)
{
    const char *comment = comment_of(at.text);
    rk_status status = RK_OK;
    while (status == RK_OK && at.text < comment) {
        const char *after_name = after_environment(at.text, "begin"), *end = at.text + 1;
        if (input->inside)
            end = read_token(input, at, &status);
        else if (after_name)
            end = begin_array(input, after_name, at.line);
        rk_cursor_advance(&at, (size_t)(end - at.text));
    }
    if (input->cell.length)
        rk_text_add(&input->cell, " ");
    return status == RK_OK && *at.text == '%' ? read_comment(input, at) : status;
}

rk_status rk_read_latex(rk_tableau_list *list, const rk_source *source, rk_error *error)
{
    /* Rows may be pasted without their \begin and \end. */
    const bool bare = !has_line(source, begins_array);
    reader input = {.list = list, .inside = bare, .error = error, .draft.line = 1};
    rk_status status = RK_OK;
    for (int i = 1; status == RK_OK && i <= source->count; i++)
        status = read_line(&input, rk_source_line(source, i));
    if (status == RK_OK && input.inside)
        status = bare ? end_array(&input)
                      : RK_FAIL_AT(error, input.draft.line, 1, "this array has no \\end");
    rk_draft_clear(&input.draft);
    rk_text_clear(&input.cell);
    return status;
}
