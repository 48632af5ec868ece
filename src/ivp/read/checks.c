/* check always x < 2 and y > 0 or not eventually x = 1
 *
 * A clause is a word of time and a condition, which runs on until a connective leads to the next
 * clause. The text is parsed when all the names are known, straight to the problem's formulas. */
#include "ivp/read/reader.h"

#include "support/memory.h"

typedef struct {
    rk_ivp_reader *reader;
    rk_formulas *conditions;
    rk_cursor at;
    int nesting;
} check_parser;

static const char *const conjunctions[] = {"and", "&&", "∧", NULL};
static const char *const disjunctions[] = {"or", "||", "∨", NULL};
static const char *const negations[] = {"not", "!", "¬", NULL};
static const char *const clause_words[] = {"always", "eventually", "finally", "never", "at", NULL};
enum { ALWAYS, EVENTUALLY, FINALLY, NEVER, AT };

/* Passes one of the symbols, and returns its number; or -1. */
static int take_any(rk_cursor *at, const char *const *symbols)
{
    for (int i = 0; symbols[i]; i++)
        if (rk_name_length(symbols[i]) ? rk_cursor_accept_word(at, symbols[i])
                                       : rk_cursor_accept(at, symbols[i]))
            return i;
    return -1;
}

static bool leads_to_clause(const rk_ivp_reader *reader, rk_cursor at)
{
    if (take_any(&at, conjunctions) < 0 && take_any(&at, disjunctions) < 0)
        return false;
    while (take_any(&at, negations) >= 0 || rk_cursor_accept(&at, "("))
        continue;
    rk_cursor word = at;
    RK_SCOPED char *name = rk_reader_take_name(&at);
    return name && !rk_reader_find(reader, name) && take_any(&word, clause_words) >= 0;
}

/* The bytes of the condition that starts here. */
static size_t condition_length(const check_parser *parser)
{
    rk_cursor at = parser->at;
    for (int depth = 0; !rk_cursor_at_end(&at);) {
        depth += (*at.text == '(') - (*at.text == ')');
        if (depth < 0 || (depth == 0 && leads_to_clause(parser->reader, at)))
            break;
        unsigned character;
        const size_t name = rk_name_length(at.text);
        at.text += name ? name : (size_t)rk_utf8_next(&character, at.text);
    }
    return (size_t)(at.text - parser->at.text);
}

static rk_status parse_condition(check_parser *parser, int *formula, bool negated)
{
    rk_ivp_reader *reader = parser->reader;
    rk_cursor_accept(&parser->at, ":");
    rk_cursor_skip_spaces(&parser->at);
    const size_t length = condition_length(parser);
    char *text = rk_alloc(length + 1, 1);
    memcpy(text, parser->at.text, length);
    rk_cursor copy = {text, parser->at.line, parser->at.column};
    int root = 0;
    const rk_status status = rk_expr_parse(&root, &reader->graph, &copy, 0, reader->error);
    free(text);
    rk_cursor_advance(&parser->at, length);
    return status == RK_OK ? rk_reader_lower_condition(reader, formula, root, negated) : status;
}

/* For a time other than the start; or NULL. A monitor takes a time with the enclosure of the start,
 * or of a switch, for that very time, and any other for a time after the start. */
static const char *fault_of_time(rk_ivp_reader *reader, rk_interval time, int root)
{
    if (time.lo < reader->problem->start.lo || time.hi > reader->problem->end.hi)
        return "is outside the span";
    if (time.lo <= reader->problem->start.hi)
        return "is too close to the start for double precision";
    if (rk_reader_is_blurred(reader, time))
        return RK_BLURRED_TIME;
    return rk_reader_shadows_switch(reader, time, root)
               ? "is too close to one after 'until' for double precision"
               : NULL;
}

/* at 3.5:  or  at t = 3.5: */
static rk_status parse_time(check_parser *parser, rk_interval *time)
{
    rk_ivp_reader *reader = parser->reader;
    rk_cursor named = parser->at;
    if (rk_cursor_accept(&named, reader->problem->time_name) && rk_cursor_accept(&named, "="))
        parser->at = named;
    rk_cursor_skip_spaces(&parser->at);
    const rk_cursor place = parser->at;
    int root = 0;
    if (rk_expr_parse(&root, &reader->graph, &parser->at, RK_PARSE_PREFIX | RK_PARSE_ARITHMETIC,
                      reader->error) != RK_OK ||
        rk_reader_number(reader, time, root) != RK_OK)
        return RK_BAD_INPUT;
    const char *complaint = NULL;
    if (rk_reader_is_start(reader, *time, root))
        *time = reader->problem->start;
    else
        complaint = fault_of_time(reader, *time, root);
    if (complaint)
        return RK_FAIL_AT(reader->error, place.line, place.column, "this time %s", complaint);
    return rk_cursor_accept(&parser->at, ":")
               ? RK_OK
               : rk_cursor_expected(&parser->at, "':' after the time", reader->error);
}

static int add_formula(check_parser *parser, rk_formula_kind kind, int left, int right)
{
    return rk_formulas_add(parser->conditions,
                           (rk_formula){.kind = kind, .left = left, .right = right});
}

static bool is_partial(const rk_ivp *problem, const rk_instruction *node)
{
    (void)problem;
    return node->op == RK_CODE_DIV || node->op == RK_CODE_SQRT || node->op == RK_CODE_LOG ||
           node->op == RK_CODE_TAN;
}

/* Lemma T7: a gap that is defined throughout is eventually 0 exactly if
 * it is eventually <= 0 and eventually >= 0. `always g != 0` is the negation of that. */
static int add_crossing(check_parser *parser, rk_formula clause)
{
    rk_formulas *conditions = parser->conditions;
    rk_comparison *first = &conditions->comparisons[conditions->formulas[clause.left].left];
    const int node = first->node;
    const rk_signs at_start = first->at_start;
    const bool negated = clause.kind == RK_FORMULA_ALWAYS;
    const rk_signs flip = negated ? RK_ANY_SIGN : 0U;
    const rk_formula_kind joint = negated ? RK_FORMULA_OR : RK_FORMULA_AND;
    first->accepted = (RK_NEGATIVE | RK_ZERO) ^ flip;
    const int below = rk_formulas_add(conditions, clause);
    clause.left =
        rk_formulas_add_comparison(conditions, node, (RK_POSITIVE | RK_ZERO) ^ flip, at_start);
    const int both = add_formula(parser, joint, below, rk_formulas_add(conditions, clause));
    conditions->formulas[both].crossing = negated;
    if (!rk_ivp_needs(parser->reader->problem, node, is_partial))
        return both;
    clause.kind = negated ? RK_FORMULA_EVENTUALLY : RK_FORMULA_ALWAYS;
    clause.left = rk_formulas_add_comparison(conditions, node, RK_ANY_SIGN ^ flip, at_start);
    return add_formula(parser, joint, both, rk_formulas_add(conditions, clause));
}

static bool asks_for_crossing(const check_parser *parser, rk_formula clause)
{
    const rk_formula *condition = &parser->conditions->formulas[clause.left];
    if (condition->kind != RK_FORMULA_COMPARISON || clause.kind == RK_FORMULA_AT)
        return false;
    const rk_comparison *comparison = &parser->conditions->comparisons[condition->left];
    return comparison->accepted ==
               (clause.kind == RK_FORMULA_ALWAYS ? RK_NEGATIVE | RK_POSITIVE : RK_ZERO) &&
           !rk_ivp_needs(parser->reader->problem, comparison->node, rk_ivp_jumps);
}

static rk_status parse_clause(check_parser *parser, int *formula, bool negated)
{
    const int word = take_any(&parser->at, clause_words);
    if (word < 0)
        return rk_cursor_expected(&parser->at, "always, eventually, finally, or at and a time",
                                  parser->reader->error);
    rk_formula clause = {.kind = RK_FORMULA_AT, .time = parser->reader->problem->end};
    if (word == AT && parse_time(parser, &clause.time) != RK_OK)
        return RK_BAD_INPUT;
    if (word != AT && word != FINALLY)
        clause.kind = (word == EVENTUALLY) != negated ? RK_FORMULA_EVENTUALLY : RK_FORMULA_ALWAYS;
    if (parse_condition(parser, &clause.left, negated != (word == NEVER)) != RK_OK)
        return RK_BAD_INPUT;
    *formula = asks_for_crossing(parser, clause) ? add_crossing(parser, clause)
                                                 : rk_formulas_add(parser->conditions, clause);
    return RK_OK;
}

static rk_status parse_joined(check_parser *parser, int *formula, bool negated, bool disjunction);

static rk_status parse_operand(check_parser *parser, int *formula, bool negated)
{
    while (take_any(&parser->at, negations) >= 0)
        negated = !negated;
    if (!rk_cursor_accept(&parser->at, "("))
        return parse_clause(parser, formula, negated);
    if (++parser->nesting > RK_EXPR_MAX_NESTING)
        return RK_FAIL_AT(parser->reader->error, parser->at.line, parser->at.column,
                          "the check is nested past the limit of %d", RK_EXPR_MAX_NESTING);
    if (parse_joined(parser, formula, negated, true) != RK_OK)
        return RK_BAD_INPUT;
    parser->nesting--;
    return rk_cursor_accept(&parser->at, ")")
               ? RK_OK
               : rk_cursor_expected(&parser->at, "')'", parser->reader->error);
}

/* Conjunctions joined by `or`, or operands joined by `and`. */
static rk_status parse_joined(check_parser *parser, int *formula, bool negated, bool disjunction)
{
    const rk_formula_kind kind = disjunction != negated ? RK_FORMULA_OR : RK_FORMULA_AND;
    *formula = -1;
    do {
        int part = 0;
        if ((disjunction ? parse_joined(parser, &part, negated, false)
                         : parse_operand(parser, &part, negated)) != RK_OK)
            return RK_BAD_INPUT;
        *formula = *formula < 0 ? part : add_formula(parser, kind, *formula, part);
    } while (take_any(&parser->at, disjunction ? disjunctions : conjunctions) >= 0);
    return RK_OK;
}

static rk_status finish_check(rk_ivp_reader *reader, rk_statement *statement)
{
    rk_formulas *conditions = &reader->problem->conditions;
    check_parser parser = {reader, conditions, statement->place, 0};
    const int first = conditions->formula_count;
    int root = 0;
    if (parse_joined(&parser, &root, false, true) != RK_OK)
        return RK_BAD_INPUT;
    if (!rk_cursor_at_end(&parser.at))
        return rk_cursor_expected(&parser.at, "and, or, or the end of the check", reader->error);
    rk_reader_add_claim(reader, &conditions->checks, statement->place, first);
    return RK_OK;
}

const rk_ivp_line_kind rk_check_lines = {"check", rk_reader_add, finish_check, NULL};
