/* From the parser's graph to the problem's tape. */
#include "ivp/read/reader.h"

#include "support/text.h"

enum { MAX_DEPTH = 2 * RK_EXPR_MAX_HEIGHT, MAX_OPERATIONS = 200000, BEING_RESOLVED = -2 };

rk_status rk_reader_unknown(const rk_ivp_reader *reader, const char *name, int line, int column)
{
    const char *nearest = reader->problem->time_name;
    for (int i = 0; i < reader->count; i++) {
        const char *other = reader->statements[i].name;
        if (other && rk_reader_find(reader, other) &&
            rk_name_distance(name, other) < rk_name_distance(name, nearest))
            nearest = other;
    }
    const int distance = rk_name_distance(name, nearest);
    if (distance <= 2 && distance < rk_utf8_width(name))
        return RK_FAIL_AT(reader->error, line, column, "unknown name '%s'; did you mean '%s'?",
                          name, nearest);
    return RK_FAIL_AT(reader->error, line, column, "unknown name '%s'%s", name,
                      strcmp(name, "e") == 0 ? "; Euler's number is exp(1)" : "");
}

rk_status rk_reader_add_variable(rk_ivp_reader *reader, int *node, const char *name,
                                 rk_interval range, int root)
{
    rk_ivp *problem = reader->problem;
    if (problem->count >= RK_IVP_MAX_VARIABLES)
        return RK_FAIL_AT(reader->error, reader->graph.nodes[root].line, 1,
                          "a problem may have at most %d states and uncertain parameters",
                          RK_IVP_MAX_VARIABLES);
    *node = rk_program_variable(&problem->tape, rk_ivp_add_variable(problem, name, range));
    return RK_OK;
}

rk_status rk_reader_add_state(rk_ivp_reader *reader)
{
    rk_statement *last = &reader->statements[reader->count - 1];
    reader->problem->states++;
    return rk_reader_add_variable(reader, &last->node, last->name, rk_interval_point(0),
                                  last->root);
}

rk_status rk_reader_number(rk_ivp_reader *reader, rk_interval *value, int root)
{
    int node = 0;
    const rk_status status = rk_reader_lower(reader, &node, root);
    if (status != RK_OK)
        return status;
    *value = reader->problem->tape.nodes[node].value;
    if (reader->problem->tape.nodes[node].op != RK_CODE_CONSTANT)
        return rk_reader_fail(reader, root,
                              "expected one number here, with no interval or variable in it");
    return rk_interval_is_bounded(*value)
               ? RK_OK
               : rk_reader_fail(reader, root, "this number is too large for double precision");
}

bool rk_reader_is_range(const rk_ivp_reader *reader, int root)
{
    const rk_expr_node *node = &reader->graph.nodes[root];
    return node->kind == RK_EXPR_INTERVAL || (node->constant && node->uncertain);
}

rk_status rk_reader_range(rk_ivp_reader *reader, rk_interval *range, int root)
{
    const rk_expr_node *node = &reader->graph.nodes[root];
    if (node->constant)
        return rk_expr_interval(range, &reader->graph, root, reader->error);
    rk_interval lower, upper;
    if (rk_reader_number(reader, &lower, node->left) != RK_OK ||
        rk_reader_number(reader, &upper, node->right) != RK_OK)
        return RK_BAD_INPUT;
    *range = (rk_interval){lower.lo, upper.hi};
    return range->lo <= range->hi ? RK_OK
                                  : rk_reader_fail(reader, root, "this interval is reversed");
}

static rk_status lower_parameter(rk_ivp_reader *reader, int *node, const char *name, int root)
{
    rk_interval range;
    if (rk_reader_range(reader, &range, root) != RK_OK ||
        rk_reader_add_variable(reader, node, name, range, root) != RK_OK)
        return RK_BAD_INPUT;
    const int variable = reader->problem->count - 1;
    rk_reader_set_inner(reader, variable, root);
    reader->problem->variables[variable].line = reader->graph.nodes[root].line;
    reader->problem->variables[variable].column = reader->graph.nodes[root].column;
    return RK_OK;
}

rk_status rk_reader_resolve(rk_ivp_reader *reader, rk_statement *statement)
{
    if (statement->node == BEING_RESOLVED)
        return RK_FAIL_AT(reader->error, statement->place.line, statement->place.column,
                          "'%s' is defined in terms of itself", statement->name);
    if (statement->node >= 0)
        return RK_OK;
    statement->node = BEING_RESOLVED;
    if (statement->kind == &rk_piecewise_lines)
        return rk_reader_lower_pieces(reader, statement);
    if (rk_reader_is_range(reader, statement->root))
        return lower_parameter(reader, &statement->node, statement->name, statement->root);
    return rk_reader_lower(reader, &statement->node, statement->root);
}

char *rk_reader_full_name(const rk_expr_node *node)
{
    rk_text name = {0};
    rk_text_add(&name, node->name);
    for (int i = 0; i < node->index_count; i++)
        rk_text_printf(&name, "[%d]", node->index[i]);
    return rk_text_take(&name);
}

static rk_status lower_name(rk_ivp_reader *reader, int *node, const rk_expr_node *source)
{
    RK_SCOPED char *name = rk_reader_full_name(source);
    rk_statement *statement = rk_reader_find(reader, name);
    rk_status status = RK_OK;
    if (strcmp(name, reader->problem->time_name) == 0) {
        *node = rk_program_time(&reader->problem->tape);
    } else if (statement) {
        status = rk_reader_resolve(reader, statement);
        *node = statement->node;
    } else {
        status = rk_reader_unknown(reader, name, source->line, source->column);
    }
    return status;
}

rk_opcode rk_ivp_opcode(rk_expr_kind kind)
{
    static const rk_opcode codes[RK_EXPR_NOT + 1] = {
        [RK_EXPR_ADD] = RK_CODE_ADD,  [RK_EXPR_SUB] = RK_CODE_SUB, [RK_EXPR_MUL] = RK_CODE_MUL,
        [RK_EXPR_DIV] = RK_CODE_DIV,  [RK_EXPR_MIN] = RK_CODE_MIN, [RK_EXPR_MAX] = RK_CODE_MAX,
        [RK_EXPR_NEG] = RK_CODE_NEG,  [RK_EXPR_ABS] = RK_CODE_ABS, [RK_EXPR_SQRT] = RK_CODE_SQRT,
        [RK_EXPR_EXP] = RK_CODE_EXP,  [RK_EXPR_LOG] = RK_CODE_LOG, [RK_EXPR_SIN] = RK_CODE_SIN,
        [RK_EXPR_COS] = RK_CODE_COS,  [RK_EXPR_TAN] = RK_CODE_TAN, [RK_EXPR_ATAN] = RK_CODE_ATAN,
        [RK_EXPR_TANH] = RK_CODE_TANH};
    return codes[kind];
}

static rk_status lower_operation(rk_ivp_reader *reader, int *node, const rk_expr_node *source)
{
    int a = 0, b = -1;
    if (rk_reader_lower(reader, &a, source->left) != RK_OK ||
        (source->right >= 0 && rk_reader_lower(reader, &b, source->right) != RK_OK))
        return RK_BAD_INPUT;
    rk_program *tape = &reader->problem->tape;
    *node = source->kind == RK_EXPR_POW
                ? rk_program_power(tape, a, b)
                : rk_program_binary(tape, rk_ivp_opcode(source->kind), a, b);
    return RK_OK;
}

static rk_status lower(rk_ivp_reader *reader, int *node, int root)
{
    const rk_expr_node *source = &reader->graph.nodes[root];
    if (rk_expr_is_condition(source->kind))
        return rk_reader_fail(reader, root, "expected a number, found a condition");
    if (rk_reader_is_range(reader, root))
        return lower_parameter(reader, node, NULL, root);
    if (source->kind == RK_EXPR_NAME)
        return lower_name(reader, node, source);
    if (!source->constant && source->kind != RK_EXPR_ROOT)
        return lower_operation(reader, node, source);
    rk_interval value;
    const rk_status status = rk_expr_interval(&value, &reader->graph, root, reader->error);
    if (status == RK_OK)
        *node = rk_program_constant(&reader->problem->tape, value);
    return status;
}

rk_status rk_reader_lower(rk_ivp_reader *reader, int *node, int root)
{
    if (reader->depth > MAX_DEPTH)
        return rk_reader_fail(reader, root, "definitions and operations are nested too deeply");
    if (reader->problem->tape.count > MAX_OPERATIONS)
        return RK_FAIL_AT(reader->error, reader->graph.nodes[root].line, 1,
                          "a problem may have at most %d operations", MAX_OPERATIONS);
    reader->depth++;
    const rk_status status = lower(reader, node, root);
    reader->depth--;
    return status;
}
