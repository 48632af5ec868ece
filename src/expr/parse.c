/* The grammar, by recursive descent. */
#include "expr/parser.h"

#include "support/memory.h"

enum { LARGEST_INDEX = 1000000 };

static int parse_or(rk_parser *parser);
static int parse_sum(rk_parser *parser);
static int parse_signed(rk_parser *parser);

/* The next character that is not a space. */
static rk_cursor ahead(const rk_parser *parser)
{
    rk_cursor next = parser->at;
    rk_cursor_skip_spaces(&next);
    return next;
}

/* Unlike the cursor's own, these leave the spaces where nothing is accepted. */
static bool accept(rk_parser *parser, const char *symbol)
{
    rk_cursor next = parser->at;
    const bool found = rk_name_length(symbol) ? rk_cursor_accept_word(&next, symbol)
                                              : rk_cursor_accept(&next, symbol);
    if (found)
        parser->at = next;
    return found;
}

static bool accept_any(rk_parser *parser, const char *const *symbols)
{
    for (; *symbols; symbols++)
        if (accept(parser, *symbols))
            return true;
    return false;
}

#define ACCEPT(parser, ...) accept_any(parser, (const char *const[]){__VA_ARGS__, NULL})

static int expected(rk_parser *parser, const char *what)
{
    rk_cursor_expected(&parser->at, what, parser->error);
    return -1;
}

static int unary(rk_parser *parser, rk_expr_kind kind, int operand, rk_cursor place)
{
    return operand < 0 ? -1 : rk_parser_add(parser, kind, operand, -1, place);
}

static int binary(rk_parser *parser, rk_expr_kind kind, int left, int right, rk_cursor place)
{
    return left < 0 || right < 0 ? -1 : rk_parser_add(parser, kind, left, right, place);
}

/* Every cycle of the grammar passes through here, which bounds the stack. */
static int nested(rk_parser *parser, int (*parse)(rk_parser *))
{
    if (parser->nesting >= RK_EXPR_MAX_NESTING)
        return RK_PARSE_FAIL(parser, parser->at, "the expression is nested past the limit of %d",
                             RK_EXPR_MAX_NESTING);
    parser->nesting++;
    const int node = parse(parser);
    parser->nesting--;
    return node;
}

static int inside_brackets(rk_parser *parser, int (*parse)(rk_parser *))
{
    parser->negated = false;
    parser->brackets++;
    const int node = nested(parser, parse);
    parser->brackets--;
    return node;
}

static int closed_by(rk_parser *parser, int node, const char *symbol, const char *what)
{
    return node < 0 || accept(parser, symbol) ? node : expected(parser, what);
}

static int parse_interval(rk_parser *parser, rk_cursor place)
{
    const int lo = inside_brackets(parser, parse_sum);
    if (lo >= 0 && !ACCEPT(parser, ",", ";"))
        return expected(parser, "',' between the ends of the interval");
    const int hi = lo < 0 ? -1 : inside_brackets(parser, parse_sum);
    return binary(parser, RK_EXPR_INTERVAL, lo, closed_by(parser, hi, "]", "']'"), place);
}

static int parse_call(rk_parser *parser, rk_expr_kind kind, rk_cursor place)
{
    int node = inside_brackets(parser, parse_sum);
    if (kind >= RK_EXPR_NEG)
        return unary(parser, kind, closed_by(parser, node, ")", "')'"), place);
    if (node >= 0 && !ACCEPT(parser, ",", ";"))
        return expected(parser, "',' and a second argument");
    while (node >= 0) {
        node = binary(parser, kind, node, inside_brackets(parser, parse_sum), place);
        if ((kind != RK_EXPR_MIN && kind != RK_EXPR_MAX) || !ACCEPT(parser, ",", ";"))
            break;
    }
    return closed_by(parser, node, ")", "')'");
}

static int parse_indices(rk_parser *parser, int index)
{
    rk_expr_node *node = parser->graph->nodes + index;
    while (*parser->at.text == '[') {
        rk_cursor_advance(&parser->at, 1);
        do {
            const rk_cursor place = parser->at = ahead(parser);
            const size_t length = strspn(place.text, "0123456789");
            if (length == 0)
                return expected(parser, "a whole number as the index");
            const long value = strtol(place.text, NULL, 10);
            if (node->index_count == 2 || value > LARGEST_INDEX)
                return RK_PARSE_FAIL(parser, place, "a name takes two indices at most, up to %d",
                                     LARGEST_INDEX);
            node->index[node->index_count++] = (int)value;
            rk_cursor_advance(&parser->at, length);
        } while (accept(parser, ","));
        if (!accept(parser, "]"))
            return expected(parser, "']'");
    }
    return index;
}

static int parse_named(rk_parser *parser, const char *name, rk_cursor place)
{
    const rk_expr_kind function = rk_expr_function(name);
    if (function != RK_EXPR_NAME && accept(parser, "("))
        return parse_call(parser, function, place);
    if (*parser->at.text == '(')
        return RK_PARSE_FAIL(parser, place,
                             "unknown function '%.60s'; for a product, write %.60s*(...)", name,
                             name);
    const int definition = *parser->at.text == '[' ? -1 : rk_expr_lookup(parser->graph, name);
    if (definition < 0 && function != RK_EXPR_NAME)
        return RK_PARSE_FAIL(parser, place, "%s is a function: write %s(...)", name, name);
    if (definition < 0 && rk_expr_is_reserved(name)) {
        parser->at = place;
        return ACCEPT(parser, "pi", "π") ? rk_parser_add(parser, RK_EXPR_PI, -1, -1, place)
                                         : expected(parser, "a number or a name");
    }
    const int node = rk_parser_add(parser, RK_EXPR_NAME, definition, -1, place);
    if (node < 0)
        return -1;
    parser->graph->nodes[node].name = rk_clone_string(name);
    return parse_indices(parser, node);
}

static int parse_primary(rk_parser *parser)
{
    const rk_cursor before = parser->at, place = parser->at = ahead(parser);
    if (rk_parser_at_number(parser))
        return rk_parser_number(parser);
    if (accept(parser, "("))
        return closed_by(parser, inside_brackets(parser, parse_or), ")", "')'");
    if (accept(parser, "{"))
        return closed_by(parser, inside_brackets(parser, parse_sum), "}", "'}'");
    if (accept(parser, "["))
        return parse_interval(parser, place);
    if (accept(parser, "√"))
        return unary(parser, RK_EXPR_SQRT, nested(parser, parse_primary), place);
    char *name = rk_cursor_take_name(&parser->at);
    if (!name) {
        parser->at = before;
        return expected(parser, "a number");
    }
    const int node = parse_named(parser, name, place);
    free(name);
    return node;
}

static int parse_power(rk_parser *parser)
{
    const int base = parse_primary(parser);
    const rk_cursor place = ahead(parser);
    parser->negated = false;
    if (base >= 0 && rk_parser_at_superscript(parser))
        return binary(parser, RK_EXPR_POW, base, rk_parser_superscript(parser), place);
    if (base >= 0 && ACCEPT(parser, "^", "**"))
        return binary(parser, RK_EXPR_POW, base, nested(parser, parse_signed), place);
    return base;
}

static int parse_signed(rk_parser *parser)
{
    const rk_cursor place = ahead(parser);
    if (accept(parser, "+"))
        return nested(parser, parse_signed);
    if (!accept(parser, "-"))
        return parse_power(parser);
    parser->negated = true;
    return unary(parser, RK_EXPR_NEG, nested(parser, parse_signed), place);
}

/* 2x, 3√5 and (1/2)(1+x): a factor that touches a number or a closing bracket. */
static bool at_implied_product(const rk_parser *parser)
{
    const char *text = parser->at.text;
    if (!strchr("0123456789)}", text[-1]))
        return false;
    rk_parser trial = *parser;
    return *text == '(' || strncmp(text, "√", strlen("√")) == 0 ||
           (rk_name_length(text) && !ACCEPT(&trial, "and", "or", "in"));
}

/* Copying 1.5×10⁻³ from a PDF flattens it to 1.5×10-3. Returns the length of the "10". */
static size_t flattened_power(const char *text)
{
    const size_t spaces = strspn(text, " ");
    text += spaces;
    return strncmp(text, "10-", 3) == 0 && text[3] >= '0' && text[3] <= '9' ? spaces + 2 : 0;
}

static int parse_after_times(rk_parser *parser, int left, rk_cursor place)
{
    const size_t ten = flattened_power(parser->at.text);
    if (!ten)
        return parse_signed(parser);
    const rk_expr_node *factor = parser->graph->nodes + left;
    if (factor->kind == RK_EXPR_NEG)
        factor = parser->graph->nodes + factor->left;
    if (!factor->decimal)
        return RK_PARSE_FAIL(parser, place,
                             "this may be a power of ten or a difference: write "
                             "×10^-3, or ×10 - 3");
    rk_cursor_advance(&parser->at, ten);
    const int base = rk_parser_add_integer(parser, 10, place);
    return binary(parser, RK_EXPR_POW, base, parse_signed(parser), place);
}

/* The letter x for ×, before a power of ten. */
static bool accept_letter_times(rk_parser *parser)
{
    rk_cursor next = parser->at;
    if (!rk_cursor_accept(&next, "x"))
        return false;
    rk_cursor power = next;
    if (!rk_cursor_accept(&power, "10^-") && !rk_cursor_accept(&power, "10⁻"))
        return false;
    parser->at = next;
    return true;
}

static int parse_product(rk_parser *parser)
{
    int node = parse_signed(parser);
    for (bool divided = false; node >= 0;) {
        const rk_cursor place = ahead(parser);
        const bool after_division = divided;
        int factor = -1;
        divided = ACCEPT(parser, "//", "/", "÷");
        if (divided || accept(parser, "*") || accept_letter_times(parser))
            factor = parse_signed(parser);
        else if (ACCEPT(parser, "×", "·", "⋅", "∙"))
            factor = parse_after_times(parser, node, place);
        else if (!at_implied_product(parser))
            break;
        else if (after_division)
            return RK_PARSE_FAIL(parser, place,
                                 "this factor may belong above or below the line: "
                                 "write (a/b)*c or a/(b*c)");
        else
            factor = parse_power(parser);
        node = binary(parser, divided ? RK_EXPR_DIV : RK_EXPR_MUL, node, factor, place);
    }
    return node;
}

/* In a row, a sign starts the next entry where it is nearer to what follows than to what went
 * before. A tab always parts entries. */
static bool sign_starts_entry(const rk_parser *parser)
{
    if (!(parser->flags & RK_PARSE_ROW) || parser->brackets > 0)
        return false;
    const char *text = parser->at.text;
    const size_t before = strspn(text, " ");
    return text[before] == '\t' || (text[before] && before > strspn(text + before + 1, " "));
}

static int parse_sum(rk_parser *parser)
{
    int node = parse_product(parser);
    while (node >= 0 && !sign_starts_entry(parser)) {
        const rk_cursor place = ahead(parser);
        if (!ACCEPT(parser, "+", "-"))
            break;
        parser->negated = *place.text == '-';
        node = binary(parser, *place.text == '+' ? RK_EXPR_ADD : RK_EXPR_SUB, node,
                      parse_product(parser), place);
    }
    return node;
}

/* RK_EXPR_NOT stands for "not equal", and RK_EXPR_NAME for no comparison. */
static rk_expr_kind accept_comparison(rk_parser *parser)
{
    if (ACCEPT(parser, "!=", "≠", "<>"))
        return RK_EXPR_NOT;
    if (ACCEPT(parser, "<=", "=<", "≤", "⩽", "≦"))
        return RK_EXPR_LESS_EQUAL;
    if (ACCEPT(parser, ">=", "≥", "⩾", "≧"))
        return RK_EXPR_GREATER_EQUAL;
    if (ACCEPT(parser, "==", "="))
        return RK_EXPR_EQUAL;
    if (accept(parser, "<"))
        return RK_EXPR_LESS;
    return accept(parser, ">") ? RK_EXPR_GREATER : RK_EXPR_NAME;
}

static int parse_membership(rk_parser *parser, int member, rk_cursor place)
{
    if (!accept(parser, "["))
        return expected(parser, "an interval [lo, hi]");
    const int range = parse_interval(parser, place);
    if (range < 0)
        return -1;
    const int lo = parser->graph->nodes[range].left, hi = parser->graph->nodes[range].right;
    const int above = binary(parser, RK_EXPR_GREATER_EQUAL, member, lo, place);
    const int below = above < 0 ? -1 : binary(parser, RK_EXPR_LESS_EQUAL, member, hi, place);
    return binary(parser, RK_EXPR_AND, above, below, place);
}

static int parse_comparison(rk_parser *parser)
{
    int left = parse_sum(parser), chain = -1;
    rk_cursor place = ahead(parser);
    if (left >= 0 && ACCEPT(parser, "in", "∈"))
        return parse_membership(parser, left, place);
    for (; left >= 0; place = ahead(parser)) {
        const rk_expr_kind kind = accept_comparison(parser);
        if (kind == RK_EXPR_NAME)
            return chain < 0 ? left : chain;
        const int right = parse_sum(parser);
        int link = binary(parser, kind == RK_EXPR_NOT ? RK_EXPR_EQUAL : kind, left, right, place);
        if (kind == RK_EXPR_NOT)
            link = unary(parser, RK_EXPR_NOT, link, place);
        chain = chain < 0 ? link : binary(parser, RK_EXPR_AND, chain, link, place);
        left = chain < 0 ? -1 : right;
    }
    return -1;
}

static int parse_not(rk_parser *parser)
{
    const rk_cursor place = ahead(parser);
    if (ACCEPT(parser, "not", "!", "¬"))
        return unary(parser, RK_EXPR_NOT, nested(parser, parse_not), place);
    return parse_comparison(parser);
}

static int parse_and(rk_parser *parser)
{
    int node = parse_not(parser);
    for (rk_cursor place = ahead(parser); node >= 0 && ACCEPT(parser, "and", "&&", "∧");
         place = ahead(parser))
        node = binary(parser, RK_EXPR_AND, node, parse_not(parser), place);
    return node;
}

static int parse_or(rk_parser *parser)
{
    int node = parse_and(parser);
    for (rk_cursor place = ahead(parser); node >= 0 && ACCEPT(parser, "or", "||", "∨");
         place = ahead(parser))
        node = binary(parser, RK_EXPR_OR, node, parse_and(parser), place);
    return node;
}

rk_status rk_expr_parse(int *root, rk_expr *graph, rk_cursor *cursor, unsigned flags,
                        rk_error *error)
{
    rk_parser parser = {.graph = graph, .at = *cursor, .flags = flags, .error = error};
    *root = flags & RK_PARSE_ARITHMETIC ? parse_sum(&parser) : parse_or(&parser);
    *cursor = parser.at;
    if (*root < 0)
        return RK_BAD_INPUT;
    const rk_expr_node *node = graph->nodes + *root;
    if (flags & RK_PARSE_ARITHMETIC && rk_expr_is_condition(node->kind))
        return RK_NODE_FAIL(error, node, "a comparison stands where a number is needed");
    if (flags & RK_PARSE_PREFIX || rk_cursor_at_end(&parser.at))
        return RK_OK;
    const char *rest = cursor->text;
    if (rest[0] == ',' && rest[1] >= '0' && rest[1] <= '9')
        return RK_FAIL_AT(error, cursor->line, cursor->column,
                          "a comma is not read here: write decimals with a point, as in 0.5");
    return rk_cursor_expected(cursor, "an operator, or the end of the expression", error);
}

rk_status rk_expr_parse_string(int *root, rk_expr *graph, const char *text, unsigned flags,
                               rk_error *error)
{
    rk_source source;
    rk_status status = rk_source_decode(&source, text, strlen(text), error);
    if (status == RK_OK && source.count > 1)
        status = RK_FAIL(error, "an expression must stand on one line");
    if (status == RK_OK) {
        rk_cursor cursor = {source.count ? source.lines[0] : "", 0, 1};
        status = rk_expr_parse(root, graph, &cursor, flags, error);
    }
    rk_source_clear(&source);
    return status;
}
