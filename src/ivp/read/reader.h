/* The reader of problem files, for the files that add a kind of line to it.
 *
 * Each line is first given a kind, by how it starts. The kinds then read their lines, one kind
 * after another, and at last each finishes. Names may be used before they are defined, so
 * expressions are parsed while reading, and lowered to the problem's tape only while finishing. */
#ifndef RK_IVP_READ_READER_H
#define RK_IVP_READ_READER_H

#include "expr/expr.h"
#include "ivp/problem.h"
#include "support/error.h"
#include <jansson.h>

enum { RK_IVP_MAX_STATEMENTS = 10000 };

typedef struct rk_ivp_reader rk_ivp_reader;
typedef struct rk_statement rk_statement;

/* `finish_each` gets the kind's statements in turn, and then `finish` runs. Either may be NULL. */
typedef struct {
    const char *keyword; /* or NULL */
    /* The statement has its kind, its place and, where there is no keyword, its name. */
    rk_status (*read)(rk_ivp_reader *reader, rk_statement statement);
    rk_status (*finish_each)(rk_ivp_reader *reader, rk_statement *statement);
    rk_status (*finish)(rk_ivp_reader *reader);
} rk_ivp_line_kind;

/* The table of kinds is in reader.c. */
extern const rk_ivp_line_kind rk_definition_lines, rk_equation_lines, rk_span_lines,
    rk_initial_lines, rk_piecewise_lines, rk_algebraic_lines, rk_residual_lines, rk_find_lines,
    rk_invariant_lines, rk_check_lines;

/* What a kind keeps of a line until it finishes. */
struct rk_statement {
    const rk_ivp_line_kind *kind;
    rk_cursor place, rest; /* after any keyword; and what is not yet read */
    char *name;            /* in the problem's arena, or NULL */
    int root;              /* in the graph */
    int argument;          /* a second root, or -1 */
    int node;              /* on the tape: what the name stands for; negative until it is known */
};

struct rk_ivp_reader {
    rk_ivp *problem;
    rk_error *error;
    rk_source source;
    rk_expr graph;
    rk_statement *statements;
    int count, capacity;
    json_t *names; /* from each name to the number of the statement that declares it */
    int depth;     /* of lowering */
};

/* Passes a name such as x or x[2], and returns a copy to free(); NULL where none is next. */
char *rk_reader_take_name(rk_cursor *cursor);
/* Passes "=", ":=" or "in". */
bool rk_reader_take_equals(rk_cursor *cursor);
/* Keeps a statement, within the limit. */
rk_status rk_reader_add(rk_ivp_reader *reader, rk_statement statement);
/* Parses the rest of the line as a number, and keeps the statement. */
rk_status rk_reader_keep(rk_ivp_reader *reader, rk_statement statement);
/* Makes the last statement's name usable in expressions, unless it is taken. Unless the caller
 * sets its node, it stands for the statement's expression. */
rk_status rk_reader_declare(rk_ivp_reader *reader);
/* The statement that declares the name, or NULL. */
rk_statement *rk_reader_find(const rk_ivp_reader *reader, const char *name);
/* Fails with "unknown name", and suggests the nearest. */
rk_status rk_reader_unknown(const rk_ivp_reader *reader, const char *name, int line, int column);

/* The tape's operation of that kind; RK_CODE_CONSTANT where it has none. */
rk_opcode rk_ivp_opcode(rk_expr_kind kind);
/* The node of an expression. Each interval in it becomes an uncertain parameter. */
rk_status rk_reader_lower(rk_ivp_reader *reader, int *node, int root);
/* Sets the node of a declared name. */
rk_status rk_reader_resolve(rk_ivp_reader *reader, rk_statement *statement);
/* Encloses an expression that must be one number. */
rk_status rk_reader_number(rk_ivp_reader *reader, rk_interval *value, int root);
/* Whether an expression is an interval, or arithmetic on intervals and numbers alone. */
bool rk_reader_is_range(const rk_ivp_reader *reader, int root);
/* Encloses such an expression, rounding outward. */
rk_status rk_reader_range(rk_ivp_reader *reader, rk_interval *range, int root);
/* Adds a variable to the problem, within the limit, and gives its node. */
rk_status rk_reader_add_variable(rk_ivp_reader *reader, int *node, const char *name,
                                 rk_interval range, int root);

/* Makes the last statement's name a state. */
rk_status rk_reader_add_state(rk_ivp_reader *reader);
/* Sets the inner range of a variable, once its range is that of such an expression. */
void rk_reader_set_inner(rk_ivp_reader *reader, int index, int root);
/* True only where two numbers are equal: as rationals, or by being written alike. */
bool rk_reader_are_equal(const rk_ivp_reader *reader, int a, int b);
/* Once the span is known: true only where a time, with that enclosure, is its start. */
bool rk_reader_is_start(const rk_ivp_reader *reader, rk_interval time, int root);
/* Whether a time has the enclosure of a switch, and yet may be another time. */
bool rk_reader_shadows_switch(rk_ivp_reader *reader, rk_interval time, int root);
/* Before any line is read: tells the parser the constants that these lines define. */
void rk_reader_define_constants(rk_ivp_reader *reader, const rk_ivp_line_kind *const *by_line);
/* The signs that left - right may have at the start, by exact arithmetic where that can tell. */
rk_signs rk_reader_start_signs(const rk_ivp_reader *reader, int left, int right);
/* The name of a node as it is declared, with its indices, to free(). */
char *rk_reader_full_name(const rk_expr_node *node);
/* Lowers the value of a piecewise definition. */
rk_status rk_reader_lower_pieces(rk_ivp_reader *reader, rk_statement *statement);
/* Lowers a condition, or its negation, to a formula of the problem's. */
rk_status rk_reader_lower_condition(rk_ivp_reader *reader, int *formula, int root, bool negated);

/* Adds a check or an invariant: the rest of the line, with the formulas from `first` on. */
void rk_reader_add_claim(const rk_ivp_reader *reader, rk_claims *claims, rk_cursor text, int first);
/* Reads `name in [lo, hi]` from the rest, keeps a copy of the statement, and declares the name. */
rk_status rk_reader_declare_range(rk_ivp_reader *reader, rk_statement *statement);
/* Once the span is known: whether a time's enclosure is too wide for the time to be printed. */
bool rk_reader_is_blurred(const rk_ivp_reader *reader, rk_interval time);
#define RK_BLURRED_TIME "loses its digits to rounding: write it as one number"
/* Once the span is known: whether the times of the piecewise definitions suit it. */
rk_status rk_reader_check_switches(rk_ivp_reader *reader);
/* Fails at a node of the graph. */
static inline rk_status rk_reader_fail(const rk_ivp_reader *reader, int root, const char *message)
{
    const rk_expr_node *node = &reader->graph.nodes[root];
    return RK_FAIL_AT(reader->error, node->line, node->column, "%s", message);
}

#endif
