/* One parser and one graph for the expressions of schemes, specs and problems.
 *
 * From loosest to tightest: or; and; not; comparisons; + -; * /; signs; ^ (also **, from the
 * right). Also read: && || !, the Unicode comparisons, × · ÷ √ π, superscript powers, 2√3 and
 * 2x, 1.0d0, 1.0_wp, 1_000, 1//2. `0 < x <= 1` and `x in [0, 1]` become two comparisons and an
 * `and`. Function names and keywords take any letter case. A # ends the expression. */
#ifndef RK_EXPR_EXPR_H
#define RK_EXPR_EXPR_H

#include "exact/field.h"
#include "expr/source.h"

enum {
    RK_EXPR_MAX_NESTING = 200,    /* brackets, signs and powers within each other */
    RK_EXPR_MAX_HEIGHT = 2000,    /* operations from a root to a leaf, so recursion is safe */
    RK_EXPR_MAX_SIZE = 1000000,   /* nodes in a graph, and in one expression written out in full */
    RK_EXPR_MAX_DIGITS = 100000,  /* in one number */
    RK_EXPR_MAX_EXPONENT = 20000, /* of ten in a number, and of a constant power */
    RK_EXPR_MAX_BITS = 1 << 20    /* of an exact value */
};

typedef enum {
    RK_EXPR_NUMBER, /* never negative */
    RK_EXPR_PI,
    RK_EXPR_NAME,     /* `left` is its definition, or -1 for a free name */
    RK_EXPR_INTERVAL, /* [left, right]; the short form gives two numbers */
    RK_EXPR_ROOT,     /* root(left, right): a polynomial in one free name, and an interval */
    /* Of left and right. */
    RK_EXPR_ADD,
    RK_EXPR_SUB,
    RK_EXPR_MUL,
    RK_EXPR_DIV,
    RK_EXPR_POW,
    RK_EXPR_MIN,
    RK_EXPR_MAX,
    /* Of left. */
    RK_EXPR_NEG,
    RK_EXPR_ABS,
    RK_EXPR_SQRT,
    RK_EXPR_EXP,
    RK_EXPR_LOG,
    RK_EXPR_SIN,
    RK_EXPR_COS,
    RK_EXPR_TAN,
    RK_EXPR_ATAN,
    RK_EXPR_TANH,
    /* Conditions. The parser sees to it that comparisons have numbers as operands, that and, or
     * and not have conditions, and that no condition stands inside arithmetic. */
    RK_EXPR_EQUAL,
    RK_EXPR_LESS,
    RK_EXPR_LESS_EQUAL,
    RK_EXPR_GREATER,
    RK_EXPR_GREATER_EQUAL,
    RK_EXPR_AND,
    RK_EXPR_OR,
    RK_EXPR_NOT /* of left; a != b is not (a = b) */
} rk_expr_kind;

typedef struct {
    rk_expr_kind kind;
    int left, right;  /* earlier nodes, or -1 */
    int line, column; /* of the operator, function, name or number */
    bool constant;    /* no free name below; it may hold intervals */
    bool uncertain;   /* an interval below, other than that of a root() */
    int height, size;

    fmpq_t number; /* the exact value */
    bool decimal;  /* written with a point or an exponent */
    int place;     /* the last digit written counts 10^place */
    int digits;    /* written, from the first that is not zero */

    char *name;      /* "a" for a[2][1] or a[2,1] */
    int index_count; /* 0, 1 or 2 */
    int index[2];    /* as written */
} rk_expr_node;

/* Holds any number of expressions, each known by the index of its root. Start from {0}. Parsing
 * moves `nodes`. */
typedef struct {
    rk_expr_node *nodes;
    int count, capacity;
    struct rk_expr_definition *definitions;
    int definition_count, definition_capacity;
    long bits; /* of all its numbers */
} rk_expr;

void rk_expr_clear(rk_expr *graph);

static inline bool rk_expr_is_condition(rk_expr_kind kind)
{
    return kind >= RK_EXPR_EQUAL;
}

enum {
    RK_PARSE_PREFIX = 1,       /* stop before whatever cannot continue the expression */
    RK_PARSE_ARITHMETIC = 2,   /* a number, not a condition: a prefix stops before = < in and */
    RK_PARSE_ROW = 4,          /* with PREFIX: "1 -2" is two entries; "1 - 2" and "1-2" are one */
    RK_PARSE_DECIMAL_COMMA = 8 /* 0,5 is one half, and ; parts the ends of an interval */
};

/* Parses from the cursor to the end of its line, and leaves the cursor just after the last
 * character used. A failure leaves the graph valid. */
rk_status rk_expr_parse(int *root, rk_expr *graph, rk_cursor *cursor, unsigned flags,
                        rk_error *error);
/* Decodes and parses one whole line of text, such as a flag's value. Its line is 0. */
rk_status rk_expr_parse_string(int *root, rk_expr *graph, const char *text, unsigned flags,
                               rk_error *error);

/* From now on the parser links the name, where it has no index, to that number. */
void rk_expr_define(rk_expr *graph, const char *name, int root);
/* The latest definition, or -1. */
int rk_expr_lookup(const rk_expr *graph, const char *name);
/* Whether the name is a function, a keyword or pi. */
bool rk_expr_is_reserved(const char *name);

/* Constants. Each of these returns RK_BAD_INPUT, with the place and the cause, for a free name, a
 * condition, a division by zero, an argument outside a function's domain, a reversed interval or a
 * value past the limits. */

/* RK_UNDECIDED where the value is not seen to be one rational (sqrt(2), exp(1), [1, 2]); the error
 * is then filled too, for callers that need one. */
rk_status rk_expr_rational(fmpq_t result, const rk_expr *graph, int root, rk_error *error);
/* A bounded enclosure of the value, for every choice of points in its intervals. */
rk_status rk_expr_enclose(mpfi_ptr result, const rk_expr *graph, int root, rk_error *error);
/* The same in doubles: a point where the value is a double. Overflow is refused. */
rk_status rk_expr_interval(rk_interval *result, const rk_expr *graph, int root, rk_error *error);
/* A polynomial with rational coefficients in one free name, whatever that name is. */
rk_status rk_expr_polynomial(fmpq_poly_t result, const rk_expr *graph, int root, rk_error *error);

/* Exact values of expressions of one graph, in one field that grows as roots are met. */
typedef struct {
    rk_field field;
    int max_degree;
    struct rk_exact_store *store;
} rk_exact;

void rk_exact_init(rk_exact *exact, int max_degree);
void rk_exact_clear(rk_exact *exact);
/* RK_UNDECIDED, with the error filled, where the value is an interval, is not seen to be
 * algebraic, or needs a field past `max_degree`: rk_expr_enclose then serves. */
rk_status rk_exact_evaluate(rk_exact *exact, const rk_expr *graph, int root, rk_error *error);
/* The value of a root that evaluated to RK_OK, in the field as it now is. Evaluate every
 * expression first, then collect the values: the pointer holds until the next evaluation. */
const fmpq_poly_struct *rk_exact_value(const rk_exact *exact, int root);

#endif
