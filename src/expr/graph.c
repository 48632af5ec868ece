/* Nodes, definitions and reserved names. */
#include "expr/parser.h"

#include "support/hash.h"
#include "support/memory.h"

/* An open hash table, kept at most half full. */
struct rk_expr_definition {
    char *name;
    int root;
};

void rk_expr_clear(rk_expr *graph)
{
    for (int i = 0; i < graph->count; i++) {
        fmpq_clear(graph->nodes[i].number);
        free(graph->nodes[i].name);
    }
    for (int i = 0; i < graph->definition_capacity; i++)
        free(graph->definitions[i].name);
    free(graph->nodes);
    free(graph->definitions);
    *graph = (rk_expr){0};
}

static struct rk_expr_definition *find_slot(const rk_expr *graph, const char *name)
{
    for (uint64_t hash = rk_hash(RK_HASH_START, name, strlen(name));; hash++) {
        struct rk_expr_definition *slot =
            graph->definitions + hash % (unsigned)graph->definition_capacity;
        if (!slot->name || strcmp(slot->name, name) == 0)
            return slot;
    }
}

void rk_expr_define(rk_expr *graph, const char *name, int root)
{
    if (2 * graph->definition_count >= graph->definition_capacity) {
        struct rk_expr_definition *old = graph->definitions;
        const int capacity = graph->definition_capacity;
        graph->definition_capacity = 2 * capacity + 15;
        graph->definitions = RK_NEW(struct rk_expr_definition, graph->definition_capacity);
        for (int i = 0; i < capacity; i++)
            if (old[i].name)
                *find_slot(graph, old[i].name) = old[i];
        free(old);
    }
    struct rk_expr_definition *slot = find_slot(graph, name);
    if (!slot->name) {
        slot->name = rk_clone_string(name);
        graph->definition_count++;
    }
    slot->root = root;
}

int rk_expr_lookup(const rk_expr *graph, const char *name)
{
    const struct rk_expr_definition *slot = graph->definitions ? find_slot(graph, name) : NULL;
    return slot && slot->name ? slot->root : -1;
}

rk_expr_kind rk_expr_function(const char *name)
{
    static const struct {
        const char *name;
        rk_expr_kind kind;
    } FUNCTIONS[] = {{"sqrt", RK_EXPR_SQRT},   {"dsqrt", RK_EXPR_SQRT}, {"exp", RK_EXPR_EXP},
                     {"log", RK_EXPR_LOG},     {"ln", RK_EXPR_LOG},     {"sin", RK_EXPR_SIN},
                     {"cos", RK_EXPR_COS},     {"tan", RK_EXPR_TAN},    {"atan", RK_EXPR_ATAN},
                     {"arctan", RK_EXPR_ATAN}, {"tanh", RK_EXPR_TANH},  {"abs", RK_EXPR_ABS},
                     {"min", RK_EXPR_MIN},     {"max", RK_EXPR_MAX},    {"root", RK_EXPR_ROOT},
                     {"pow", RK_EXPR_POW}};
    for (int i = 0; i < RK_COUNT(FUNCTIONS); i++)
        if (rk_name_is(name, FUNCTIONS[i].name))
            return FUNCTIONS[i].kind;
    return RK_EXPR_NAME;
}

bool rk_expr_is_reserved(const char *name)
{
    return rk_expr_function(name) != RK_EXPR_NAME || rk_name_is(name, "and") ||
           rk_name_is(name, "or") || rk_name_is(name, "not") || rk_name_is(name, "in") ||
           rk_name_is(name, "pi") || strcmp(name, "π") == 0;
}

int rk_parser_add(rk_parser *parser, rk_expr_kind kind, int left, int right, rk_cursor place)
{
    rk_expr *graph = parser->graph;
    rk_expr_node node = {.kind = kind,
                         .left = left,
                         .right = right,
                         .line = place.line,
                         .column = place.column,
                         .constant = kind != RK_EXPR_NAME || left >= 0,
                         .uncertain = kind == RK_EXPR_INTERVAL,
                         .height = 1,
                         .size = 1};
    for (int side = 0; side < 2; side++) {
        if ((side ? right : left) < 0)
            continue;
        const rk_expr_node *operand = graph->nodes + (side ? right : left);
        if (rk_expr_is_condition(operand->kind) != (kind >= RK_EXPR_AND))
            return RK_PARSE_FAIL(parser, place, "%s",
                                 kind >= RK_EXPR_AND
                                     ? "'and', 'or' and 'not' take comparisons, such as x < 1"
                                     : "a comparison stands where a number is needed");
        if (kind != RK_EXPR_ROOT || side)
            node.constant &= operand->constant;
        node.uncertain |= operand->uncertain && kind != RK_EXPR_ROOT;
        node.height = FLINT_MAX(node.height, operand->height + 1);
        node.size += operand->size;
    }
    if (node.height > RK_EXPR_MAX_HEIGHT)
        return RK_PARSE_FAIL(parser, place,
                             "the expression is past the limit of %d operations in a row",
                             RK_EXPR_MAX_HEIGHT);
    if (node.size > RK_EXPR_MAX_SIZE || graph->count >= RK_EXPR_MAX_SIZE)
        return RK_PARSE_FAIL(parser, place,
                             "the input is past the limit of %d numbers and operations",
                             RK_EXPR_MAX_SIZE);
    RK_RESERVE(graph->nodes, graph->capacity, graph->count + 1);
    graph->nodes[graph->count] = node;
    fmpq_init(graph->nodes[graph->count].number);
    return graph->count++;
}

int rk_parser_add_integer(rk_parser *parser, long value, rk_cursor place)
{
    const int node = rk_parser_add(parser, RK_EXPR_NUMBER, -1, -1, place);
    if (node < 0)
        return -1;
    fmpq_set_si(parser->graph->nodes[node].number, labs(value), 1);
    for (long rest = value; rest; rest /= 10)
        parser->graph->nodes[node].digits++;
    return value < 0 ? rk_parser_add(parser, RK_EXPR_NEG, node, -1, place) : node;
}

rk_status rk_expr_require_constant(const rk_expr *graph, int root, rk_error *error)
{
    const rk_expr_node *node = graph->nodes + root;
    if (rk_expr_is_condition(node->kind))
        return RK_NODE_FAIL(error, node, "a comparison stands where a number is needed");
    if (node->constant)
        return RK_OK;
    while (node->left >= 0) {
        const bool on_left = node->kind != RK_EXPR_ROOT && !graph->nodes[node->left].constant;
        node = graph->nodes + (on_left ? node->left : node->right);
    }
    return RK_NODE_FAIL(error, node, "unknown name '%.60s': a number is needed here", node->name);
}
