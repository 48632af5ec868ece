/* Reading a problem file: its lines, and their kinds. */
#include "ivp/read/reader.h"

#include "support/environment.h"
#include "support/memory.h"
#include "support/text.h"

/* In the order of reading and finishing. Equations and algebraic variables add the states
 * before any other variable is added; conditions finish last, as they look at the initial values.
 */
static const rk_ivp_line_kind *const kinds[] = {&rk_piecewise_lines,
                                                &rk_definition_lines,
                                                &rk_equation_lines,
                                                &rk_algebraic_lines,
                                                &rk_span_lines,
                                                &rk_find_lines,
                                                &rk_initial_lines,
                                                &rk_residual_lines,
                                                &rk_invariant_lines,
                                                &rk_check_lines,
                                                NULL};

char *rk_reader_take_name(rk_cursor *cursor)
{
    char *name = rk_cursor_take_name(cursor);
    const size_t digits = name && *cursor->text == '[' ? strspn(cursor->text + 1, "0123456789") : 0;
    if (digits == 0 || digits > 6 || cursor->text[digits + 1] != ']')
        return name;
    rk_text indexed = {0};
    rk_text_printf(&indexed, "%s[%ld]", name, strtol(cursor->text + 1, NULL, 10));
    rk_cursor_advance(cursor, digits + 2);
    free(name);
    return rk_text_take(&indexed);
}

bool rk_reader_take_equals(rk_cursor *cursor)
{
    return rk_cursor_accept(cursor, "==") || rk_cursor_accept(cursor, "=") ||
           rk_cursor_accept(cursor, ":=") || rk_cursor_accept(cursor, "∈") ||
           rk_cursor_accept_word(cursor, "in");
}

/* Passes a lower-case word in any letter case, and a colon and spaces after it. */
static bool take_keyword(rk_cursor *line, const char *word)
{
    if (!rk_cursor_accept_word(line, word))
        return false;
    rk_cursor_accept(line, ":");
    rk_cursor_skip_spaces(line);
    return true;
}

rk_status rk_reader_add(rk_ivp_reader *reader, rk_statement statement)
{
    statement.node = -1;
    RK_RESERVE(reader->statements, reader->capacity, reader->count + 1);
    reader->statements[reader->count++] = statement;
    if (reader->count > RK_IVP_MAX_STATEMENTS)
        return RK_FAIL_AT(reader->error, statement.place.line, 1,
                          "a problem may have at most %d statements", RK_IVP_MAX_STATEMENTS);
    return RK_OK;
}

rk_status rk_reader_keep(rk_ivp_reader *reader, rk_statement statement)
{
    if (rk_reader_add(reader, statement) != RK_OK)
        return RK_BAD_INPUT;
    return rk_expr_parse(&reader->statements[reader->count - 1].root, &reader->graph,
                         &statement.rest, RK_PARSE_ARITHMETIC, reader->error);
}

rk_statement *rk_reader_find(const rk_ivp_reader *reader, const char *name)
{
    const json_t *index = json_object_get(reader->names, name);
    return index ? &reader->statements[json_integer_value(index)] : NULL;
}

rk_status rk_reader_declare(rk_ivp_reader *reader)
{
    const rk_statement *statement = &reader->statements[reader->count - 1];
    const rk_statement *other = rk_reader_find(reader, statement->name);
    const rk_cursor place = statement->place;
    if (other)
        return RK_FAIL_AT(
            reader->error, place.line, place.column, "'%s' is also defined on line %d%s",
            statement->name, other->place.line,
            other->kind == statement->kind ? "" : "; an initial value is written like x(0) = 1");
    if (rk_expr_is_reserved(statement->name))
        return RK_FAIL_AT(reader->error, place.line, place.column,
                          "'%s' is a reserved word; choose another name", statement->name);
    json_object_set_new_nocheck(reader->names, statement->name, json_integer(reader->count - 1));
    return RK_OK;
}

/* Cuts a comment, and what a spreadsheet or another language leaves around a statement. */
static void tidy_line(char *line)
{
    char *first = line + strspn(line, " \t");
    if (*first == '%' || strncmp(first, "//", 2) == 0)
        *first = '\0';
    size_t length = strcspn(first, "#");
    while (length > 0 && strchr(" \t,;", first[length - 1]))
        length--;
    if (*first == '"') {
        *first = ' ';
        length -= length > 1 && first[length - 1] == '"';
    }
    first[length] = '\0';
}

/* The name in dy/dx, or else the first of the usual names that has a range. */
static char *find_time_name(const rk_source *source)
{
    static const char *const usual[] = {"t", "time", "T", "Time", "TIME"};
    int best = RK_COUNT(usual);
    for (int number = 1; number <= source->count; number++) {
        rk_cursor line = rk_source_line(source, number);
        char *name = rk_reader_take_name(&line);
        if (!name)
            continue;
        const bool leibniz =
            *name == 'd' && rk_cursor_accept(&line, "/") && rk_cursor_accept(&line, "d");
        if (!leibniz && rk_reader_take_equals(&line) && rk_cursor_accept(&line, "["))
            for (int i = 0; i < best; i++)
                best = strcmp(name, usual[i]) == 0 ? i : best;
        free(name);
        name = leibniz ? rk_cursor_take_name(&line) : NULL;
        if (name && rk_reader_take_equals(&line))
            return name;
        free(name);
    }
    return rk_clone_string(usual[best % RK_COUNT(usual)]);
}

/* Whether the word follows the start of a value: elsewhere it is a name like any other. */
static bool has_until(rk_cursor rest)
{
    for (char before = '='; !rk_cursor_at_end(&rest);) {
        if (!strchr("=+-*/^(,[", before) && rk_cursor_accept_word(&rest, "until"))
            return true;
        const size_t length = rk_name_length(rest.text) ? rk_name_length(rest.text) : 1;
        before = rest.text[length - 1];
        rest.text += length;
    }
    return false;
}

/* Whether the line starts as `name(0) = ` does, so that a keyword may still name a state. */
static bool is_initial_value(rk_cursor line)
{
    free(rk_reader_take_name(&line));
    const char *close = strchr(line.text, ')');
    if (*line.text != '(' || !close)
        return false;
    line.text = close + 1;
    return rk_reader_take_equals(&line);
}

static bool declares_range(rk_cursor line, const rk_ivp_line_kind *kind)
{
    return take_keyword(&line, kind->keyword) && rk_name_length(line.text);
}

static bool states_claim(rk_cursor line, const rk_ivp_line_kind *kind)
{
    return !is_initial_value(line) && take_keyword(&line, kind->keyword);
}

static bool is_residual(rk_cursor line)
{
    if (!rk_cursor_accept(&line, "0"))
        return false;
    rk_cursor_advance(&line, strspn(line.text, ".0"));
    return rk_reader_take_equals(&line);
}

/* `rest` is what follows the name that starts the line. */
static const rk_ivp_line_kind *kind_of(const rk_ivp *problem, rk_cursor line, const char *name,
                                       rk_cursor rest)
{
    rk_cursor value = rest;
    const bool assigned = rk_reader_take_equals(&value);
    if (assigned && strcmp(name, problem->time_name) != 0)
        return has_until(value) ? &rk_piecewise_lines : &rk_definition_lines;
    if (strchr(rest.text, '=') && (rk_cursor_accept(&rest, "'") || rk_cursor_accept(&rest, "\"") ||
                                   (*name == 'd' && name[1] && rk_cursor_accept(&rest, "/"))))
        return &rk_equation_lines;
    if (declares_range(line, &rk_algebraic_lines))
        return &rk_algebraic_lines;
    if (assigned)
        return &rk_span_lines;
    if (declares_range(line, &rk_find_lines))
        return &rk_find_lines;
    if (states_claim(line, &rk_invariant_lines))
        return &rk_invariant_lines;
    if (states_claim(line, &rk_check_lines))
        return &rk_check_lines;
    return rk_cursor_accept(&rest, "(") ? &rk_initial_lines : NULL;
}

/* Words before the first statement, with nothing in them that a statement would have. */
static bool is_title(rk_cursor line)
{
    static const char *const relations[] = {"≤", "≥", "≠", "⩽", "⩾", "≦", "≧"};
    bool plain = !strpbrk(line.text, "=<>[");
    for (int i = 0; i < RK_COUNT(relations); i++)
        plain = plain && !strstr(line.text, relations[i]);
    return plain || rk_cursor_accept(&line, "name:") || rk_cursor_accept(&line, "title:");
}

/* Fills one kind for each line: NULL for a line that says nothing. */
static rk_status classify(const rk_ivp_reader *reader, const rk_ivp_line_kind **by_line)
{
    bool started = false;
    for (int number = 1; number <= reader->source.count; number++) {
        rk_cursor line = rk_source_line(&reader->source, number);
        if (rk_cursor_at_end(&line) || (!started && is_title(line) && !strchr(line.text, '\'')))
            continue;
        rk_cursor rest = line;
        char *name = rk_reader_take_name(&rest);
        by_line[number - 1] = name                ? kind_of(reader->problem, line, name, rest)
                              : is_residual(line) ? &rk_residual_lines
                                                  : NULL;
        free(name);
        if (!by_line[number - 1] && (started || !is_title(line)))
            return RK_FAIL_AT(reader->error, line.line, line.column,
                              "expected an equation x' = ..., an initial value x(0) = ..., a "
                              "definition a = ..., the span t in [0, 1], 0 = ..., or a line that "
                              "starts with check, find, invariant or algebraic");
        started = started || by_line[number - 1];
    }
    return RK_OK;
}

static rk_status read_line(rk_ivp_reader *reader, const rk_ivp_line_kind *kind, rk_cursor line)
{
    rk_cursor_skip_spaces(&line);
    if (kind->keyword)
        take_keyword(&line, kind->keyword);
    rk_statement statement = {.kind = kind, .place = line, .rest = line, .argument = -1};
    if (!kind->keyword)
        statement.name =
            rk_arena_keep(&reader->problem->arena, rk_reader_take_name(&statement.rest));
    return kind->read(reader, statement);
}

static rk_status read_lines(rk_ivp_reader *reader)
{
    const rk_source *source = &reader->source;
    for (int i = 0; i < source->count; i++)
        tidy_line(source->lines[i]);
    reader->problem->time_name = rk_arena_keep(&reader->problem->arena, find_time_name(source));
    const rk_ivp_line_kind **by_line = rk_alloc((size_t)source->count + 1, sizeof(void *));
    rk_status status = classify(reader, by_line);
    if (status == RK_OK)
        rk_reader_define_constants(reader, by_line);
    for (int k = 0; kinds[k]; k++)
        for (int i = 0; status == RK_OK && i < source->count; i++)
            if (by_line[i] == kinds[k])
                status = read_line(reader, kinds[k], rk_source_line(source, i + 1));
    free(by_line);
    for (int k = 0; kinds[k]; k++) {
        for (int i = 0; status == RK_OK && kinds[k]->finish_each && i < reader->count; i++)
            if (reader->statements[i].kind == kinds[k])
                status = kinds[k]->finish_each(reader, &reader->statements[i]);
        if (status == RK_OK && kinds[k]->finish)
            status = kinds[k]->finish(reader);
    }
    return status;
}

rk_status rk_ivp_read(rk_ivp **problem, const char *text, size_t length, rk_error *error)
{
    RK_GUARD_ENVIRONMENT;
    rk_ivp_reader reader = {.problem = RK_NEW(rk_ivp, 1), .error = error, .names = json_object()};
    rk_status status = rk_source_decode(&reader.source, text, length, error);
    status = status == RK_OK ? read_lines(&reader) : status;
    if (status == RK_OK)
        rk_ivp_compile(reader.problem);
    else
        rk_ivp_free(reader.problem);
    *problem = status == RK_OK ? reader.problem : NULL;
    free(reader.statements);
    json_decref(reader.names);
    rk_expr_clear(&reader.graph);
    rk_source_clear(&reader.source);
    return status;
}
