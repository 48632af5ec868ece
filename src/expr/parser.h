/* What the files of the parser share. Functions that return a node return -1 after an error. */
#ifndef RK_EXPR_PARSER_H
#define RK_EXPR_PARSER_H

#include "expr/expr.h"
#include "support/error.h"

typedef struct {
    rk_expr *graph;
    rk_cursor at; /* just after the last character used */
    unsigned flags;
    int nesting, brackets;
    bool negated; /* the next number follows a minus sign */
    rk_error *error;
} rk_parser;

#define RK_PARSE_FAIL(parser, place, ...)                                                          \
    (rk_error_set((parser)->error, (place).line, (place).column, __VA_ARGS__), -1)

/* Checks the limits, and that numbers and conditions stand where they belong. */
int rk_parser_add(rk_parser *parser, rk_expr_kind kind, int left, int right, rk_cursor place);
int rk_parser_add_integer(rk_parser *parser, long value, rk_cursor place);

bool rk_parser_at_number(const rk_parser *parser);
/* A literal, or the papers' short interval. */
int rk_parser_number(rk_parser *parser);
/* A superscript integer such as ⁻³. */
bool rk_parser_at_superscript(const rk_parser *parser);
int rk_parser_superscript(rk_parser *parser);

/* The function of that name, in any letter case, or RK_EXPR_NAME. */
rk_expr_kind rk_expr_function(const char *name);
/* Fails where the expression is a condition, or holds a free name. */
rk_status rk_expr_require_constant(const rk_expr *graph, int root, rk_error *error);

/* The number that a root() node defines. */
rk_status rk_expr_isolate(rk_field *number, const rk_expr *graph, int root, rk_error *error);

#define RK_NODE_FAIL(error, node, ...) RK_FAIL_AT(error, (node)->line, (node)->column, __VA_ARGS__)

#endif
