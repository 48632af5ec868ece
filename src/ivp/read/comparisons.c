/* Conditions, invariants, and the parameters to find. */
#include "ivp/read/reader.h"

#include "support/memory.h"

enum { MOST_COMPARISONS = 1000, MOST_COPIED_OPERATIONS = 10000000 };

static rk_status lower_comparison(rk_ivp_reader *reader, int *formula, int root, bool negated)
{
    static const rk_signs accepted[] = {[RK_EXPR_EQUAL] = RK_ZERO,
                                        [RK_EXPR_LESS] = RK_NEGATIVE,
                                        [RK_EXPR_LESS_EQUAL] = RK_NEGATIVE | RK_ZERO,
                                        [RK_EXPR_GREATER] = RK_POSITIVE,
                                        [RK_EXPR_GREATER_EQUAL] = RK_POSITIVE | RK_ZERO};
    const rk_expr_node *node = &reader->graph.nodes[root];
    rk_ivp *problem = reader->problem;
    if (node->uncertain)
        return rk_reader_fail(
            reader, root,
            "an interval is ambiguous in a comparison: write x in [1, 2] for a range, "
            "or give an uncertain bound a name of its own");
    if (problem->conditions.comparison_count >= MOST_COMPARISONS)
        return RK_FAIL_AT(reader->error, node->line, node->column,
                          "a problem may have at most %d comparisons", MOST_COMPARISONS);
    int left = 0, right = 0;
    if (rk_reader_lower(reader, &left, node->left) != RK_OK ||
        rk_reader_lower(reader, &right, node->right) != RK_OK)
        return RK_BAD_INPUT;
    if (problem->conditions.comparison_count > MOST_COPIED_OPERATIONS / problem->tape.count)
        return RK_FAIL_AT(reader->error, node->line, node->column,
                          "a problem's comparisons times its operations may be at most %d",
                          MOST_COPIED_OPERATIONS);
    *formula = rk_formulas_add_comparison(
        &problem->conditions, rk_program_binary(&problem->tape, RK_CODE_SUB, left, right),
        accepted[node->kind] ^ (negated ? RK_ANY_SIGN : 0U),
        rk_reader_start_signs(reader, node->left, node->right));
    return RK_OK;
}

rk_status rk_reader_lower_condition(rk_ivp_reader *reader, int *formula, int root, bool negated)
{
    const rk_expr_node *node = &reader->graph.nodes[root];
    if (!rk_expr_is_condition(node->kind))
        return rk_reader_fail(reader, root,
                              "expected a condition, such as x < 2, and found a number");
    if (node->kind == RK_EXPR_NOT)
        return rk_reader_lower_condition(reader, formula, node->left, !negated);
    if (node->kind != RK_EXPR_AND && node->kind != RK_EXPR_OR)
        return lower_comparison(reader, formula, root, negated);
    rk_formula joined = {.kind = (node->kind == RK_EXPR_AND) != negated ? RK_FORMULA_AND
                                                                        : RK_FORMULA_OR};
    if (rk_reader_lower_condition(reader, &joined.left, node->left, negated) != RK_OK ||
        rk_reader_lower_condition(reader, &joined.right, node->right, negated) != RK_OK)
        return RK_BAD_INPUT;
    *formula = rk_formulas_add(&reader->problem->conditions, joined);
    return RK_OK;
}

void rk_reader_add_claim(const rk_ivp_reader *reader, rk_claims *claims, rk_cursor text, int first)
{
    RK_RESERVE(claims->items, claims->capacity, claims->count + 1);
    const char *kept = rk_arena_string(&reader->problem->arena, text.text);
    claims->items[claims->count++] =
        (rk_claim){kept, text.line, first, reader->problem->conditions.formula_count - 1};
}

/* invariant x + y + z = 10 */

static rk_status read_invariant(rk_ivp_reader *reader, rk_statement statement)
{
    if (rk_expr_parse(&statement.root, &reader->graph, &statement.rest, 0, reader->error) != RK_OK)
        return RK_BAD_INPUT;
    return rk_reader_add(reader, statement);
}

static rk_status finish_invariant(rk_ivp_reader *reader, rk_statement *statement)
{
    rk_formulas *conditions = &reader->problem->conditions;
    const int first = conditions->formula_count;
    int root = 0;
    if (rk_reader_lower_condition(reader, &root, statement->root, false) != RK_OK)
        return RK_BAD_INPUT;
    for (int at = first; at <= root; at++)
        if (conditions->formulas[at].kind == RK_FORMULA_OR)
            return rk_reader_fail(reader, statement->root,
                                  "an invariant is equalities and inequalities joined by 'and'");
    rk_reader_add_claim(reader, &conditions->invariants, statement->place, first);
    return RK_OK;
}

const rk_ivp_line_kind rk_invariant_lines = {"invariant", read_invariant, finish_invariant, NULL};

/* find k in [0, 5], and several parted by commas */

rk_status rk_reader_declare_range(rk_ivp_reader *reader, rk_statement *statement)
{
    rk_cursor *line = &statement->rest;
    rk_cursor_skip_spaces(line);
    statement->place = *line;
    statement->name = rk_arena_keep(&reader->problem->arena, rk_reader_take_name(line));
    if (!statement->name)
        return rk_cursor_expected(line, "a name", reader->error);
    if (rk_reader_add(reader, *statement) != RK_OK || rk_reader_declare(reader) != RK_OK)
        return RK_BAD_INPUT;
    if (!rk_reader_take_equals(line))
        return rk_cursor_expected(line, "'in' and a range, such as [0, 5]", reader->error);
    int *root = &reader->statements[reader->count - 1].root;
    if (rk_expr_parse(root, &reader->graph, line, RK_PARSE_PREFIX | RK_PARSE_ARITHMETIC,
                      reader->error) != RK_OK)
        return RK_BAD_INPUT;
    return reader->graph.nodes[*root].kind == RK_EXPR_INTERVAL
               ? RK_OK
               : rk_reader_fail(reader, *root, "expected a range, such as [0, 5]");
}

static rk_status read_find(rk_ivp_reader *reader, rk_statement statement)
{
    rk_cursor *line = &statement.rest;
    do {
        if (rk_reader_declare_range(reader, &statement) != RK_OK)
            return RK_BAD_INPUT;
    } while (rk_cursor_accept(line, ",") || rk_cursor_accept(line, ";") ||
             rk_cursor_accept_word(line, "and"));
    return rk_cursor_at_end(line)
               ? RK_OK
               : rk_cursor_expected(line, "',' or the end of the line", reader->error);
}

static rk_status finish_find(rk_ivp_reader *reader, rk_statement *statement)
{
    rk_ivp *problem = reader->problem;
    const rk_cursor place = statement->place;
    bool checked = false;
    for (int i = 0; i < reader->count; i++)
        checked = checked || reader->statements[i].kind == &rk_check_lines;
    if (!checked)
        return RK_FAIL_AT(reader->error, place.line, place.column,
                          "find needs something to hold: add a line such as check always x < 2");
    if (problem->sought_count == RK_IVP_MAX_SOUGHT)
        return RK_FAIL_AT(reader->error, place.line, place.column,
                          "at most %d parameters can be found at once", RK_IVP_MAX_SOUGHT);
    if (rk_reader_resolve(reader, statement) != RK_OK)
        return RK_BAD_INPUT;
    problem->sought[problem->sought_count++] = rk_ivp_find_variable(problem, statement->name);
    return RK_OK;
}

const rk_ivp_line_kind rk_find_lines = {"find", read_find, finish_find, NULL};
