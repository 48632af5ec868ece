/* The lines of every problem: definitions, equations, the span and initial values. */
#include "ivp/read/reader.h"

static rk_status fail_in(const rk_ivp_reader *reader, const rk_statement *statement,
                         const char *complaint)
{
    return RK_FAIL_AT(reader->error, statement->place.line, statement->place.column, "'%s' %s",
                      statement->name, complaint);
}

/* a = 0.3, mu = [0.99, 1.01], r = sqrt(x^2 + y^2) */

static rk_status read_assignment(rk_ivp_reader *reader, rk_statement statement)
{
    rk_reader_take_equals(&statement.rest);
    return rk_reader_keep(reader, statement) == RK_OK ? rk_reader_declare(reader) : RK_BAD_INPUT;
}

const rk_ivp_line_kind rk_definition_lines = {NULL, read_assignment, rk_reader_resolve, NULL};

/* x' = ..., x'(t) = ..., dx/dt = ... */

/* Passes what follows the name, up to the right-hand side. */
static rk_status take_derivative(const rk_ivp_reader *reader, char *name, rk_cursor *line)
{
    const char *time = reader->problem->time_name;
    bool first_order = true;
    if (rk_cursor_accept(line, "/")) {
        memmove(name, name + 1, strlen(name));
        if (!rk_cursor_accept(line, "d") || !rk_cursor_accept(line, time))
            return rk_cursor_expected(line, "a derivative with respect to time", reader->error);
    } else {
        first_order = rk_cursor_accept(line, "'") && !rk_cursor_accept(line, "'");
        if (first_order && rk_cursor_accept(line, "("))
            first_order = rk_cursor_accept(line, time) && rk_cursor_accept(line, ")");
    }
    if (!first_order)
        return RK_FAIL_AT(reader->error, line->line, line->column,
                          "equations are of first order: give the derivative a name, as in "
                          "%s' = v, and then v its own equation and initial value",
                          name);
    if (strcmp(name, time) == 0)
        return RK_FAIL_AT(reader->error, line->line, 1, "'%s' is time, and takes no equation",
                          name);
    return rk_reader_take_equals(line) ? RK_OK : rk_cursor_expected(line, "'='", reader->error);
}

static rk_status read_equation(rk_ivp_reader *reader, rk_statement statement)
{
    if (take_derivative(reader, statement.name, &statement.rest) != RK_OK ||
        rk_reader_keep(reader, statement) != RK_OK || rk_reader_declare(reader) != RK_OK)
        return RK_BAD_INPUT;
    return rk_reader_add_state(reader);
}

static rk_status finish_equation(rk_ivp_reader *reader, rk_statement *statement)
{
    int node = 0;
    const rk_status status = rk_reader_lower(reader, &node, statement->root);
    reader->problem->variables[rk_ivp_find_variable(reader->problem, statement->name)].derivative =
        node;
    return status;
}

static rk_status need_equation(rk_ivp_reader *reader)
{
    return reader->problem->states > reader->problem->algebraic.count
               ? RK_OK
               : RK_FAIL_AT(reader->error, 1, 1, "there is no equation, such as x' = -x");
}

const rk_ivp_line_kind rk_equation_lines = {NULL, read_equation, finish_equation, need_equation};

/* t in [0, 50] */

bool rk_reader_is_blurred(const rk_ivp_reader *reader, rk_interval time)
{
    const rk_ivp *problem = reader->problem;
    return time.hi - time.lo > 0x1p-44 * rk_max(-problem->start.lo, problem->end.hi);
}

static rk_status finish_span(rk_ivp_reader *reader)
{
    rk_ivp *problem = reader->problem;
    const rk_statement *span = rk_reader_find(reader, problem->time_name);
    if (!span)
        return RK_FAIL_AT(reader->error, reader->source.count, 1,
                          "the time span is missing: add a line such as %s in [0, 10]",
                          problem->time_name);
    const rk_expr_node *range = &reader->graph.nodes[span->root];
    if (range->kind != RK_EXPR_INTERVAL)
        return fail_in(reader, span, "is time, and takes a span such as [0, 10]");
    if (rk_reader_number(reader, &problem->start, range->left) != RK_OK ||
        rk_reader_number(reader, &problem->end, range->right) != RK_OK)
        return RK_BAD_INPUT;
    const rk_interval start = problem->start, end = problem->end;
    const char *complaint = NULL;
    if (end.hi < start.lo)
        complaint = "this interval is reversed: time runs forward";
    else if (start.hi >= end.lo && (start.lo != end.hi || start.hi != end.lo))
        complaint = "the ends of the span are too close for double precision";
    else if (rk_max(-start.lo, end.hi) > 1e100)
        complaint = "times may be at most 1e100";
    else if (rk_reader_is_blurred(reader, start))
        complaint = "the start " RK_BLURRED_TIME;
    return complaint ? RK_FAIL_AT(reader->error, range->line, range->column, "%s", complaint)
                     : rk_reader_check_switches(reader);
}

const rk_ivp_line_kind rk_span_lines = {NULL, read_assignment, NULL, finish_span};

/* x(0) = 2, x(0) = [0, 0.1], x(0) = 2*p */

static rk_status read_initial(rk_ivp_reader *reader, rk_statement statement)
{
    rk_cursor *line = &statement.rest;
    rk_cursor_accept(line, "(");
    if (rk_expr_parse(&statement.argument, &reader->graph, line,
                      RK_PARSE_PREFIX | RK_PARSE_ARITHMETIC, reader->error) != RK_OK)
        return RK_BAD_INPUT;
    if (!rk_cursor_accept(line, ")"))
        return rk_cursor_expected(line, "')'", reader->error);
    return rk_reader_take_equals(line) ? rk_reader_keep(reader, statement)
                                       : rk_cursor_expected(line, "'='", reader->error);
}

static bool is_state(const rk_ivp *problem, const rk_instruction *node)
{
    return node->op == RK_CODE_VARIABLE && node->variable < problem->states;
}

static rk_status set_initial(rk_ivp_reader *reader, const rk_statement *statement, int state)
{
    rk_ivp *problem = reader->problem;
    rk_interval value;
    if (rk_reader_number(reader, &value, statement->argument) != RK_OK)
        return RK_BAD_INPUT;
    if (!rk_reader_is_start(reader, value, statement->argument))
        return fail_in(reader, statement,
                       "is given at another time than the start of the span; write the two alike");
    if (rk_reader_is_range(reader, statement->root)) {
        if (rk_reader_range(reader, &value, statement->root) != RK_OK)
            return RK_BAD_INPUT;
        problem->variables[state].range = value;
        rk_reader_set_inner(reader, state, statement->root);
        return RK_OK;
    }
    int node = 0;
    if (rk_reader_lower(reader, &node, statement->root) != RK_OK)
        return RK_BAD_INPUT;
    if (problem->tape.nodes[node].op == RK_CODE_CONSTANT)
        return rk_reader_number(reader, &problem->variables[state].range, statement->root);
    if (rk_ivp_needs(problem, node, is_state))
        return fail_in(reader, statement, "may start from numbers and parameters, but not a state");
    problem->variables[state].initial = node;
    return RK_OK;
}

static rk_status finish_initial(rk_ivp_reader *reader, const rk_statement *statement, bool *given)
{
    const rk_statement *equation = rk_reader_find(reader, statement->name);
    if (!equation)
        return rk_reader_unknown(reader, statement->name, statement->place.line,
                                 statement->place.column);
    if (equation->kind != &rk_equation_lines)
        return fail_in(reader, statement, "has no equation, so it takes no initial value");
    const int state = rk_ivp_find_variable(reader->problem, statement->name);
    if (given[state])
        return fail_in(reader, statement, "already has an initial value");
    given[state] = true;
    return set_initial(reader, statement, state);
}

static rk_status finish_initials(rk_ivp_reader *reader)
{
    bool given[RK_IVP_MAX_VARIABLES] = {false};
    for (int i = 0; i < reader->count; i++)
        if (reader->statements[i].kind == &rk_initial_lines &&
            finish_initial(reader, &reader->statements[i], given) != RK_OK)
            return RK_BAD_INPUT;
    for (int i = 0; i < reader->problem->states - reader->problem->algebraic.count; i++)
        if (!given[i])
            return fail_in(reader, rk_reader_find(reader, reader->problem->variables[i].name),
                           "has no initial value");
    return RK_OK;
}

const rk_ivp_line_kind rk_initial_lines = {NULL, read_initial, NULL, finish_initials};
