/* A tape: a straight-line program over time and numbered variables. Each node uses only earlier
 * ones, and equal nodes are stored once. Start from {0}. */
#ifndef RK_IVP_TAPE_PROGRAM_H
#define RK_IVP_TAPE_PROGRAM_H

#include "interval/interval.h"

typedef enum {
    RK_CODE_CONSTANT,
    RK_CODE_TIME,
    RK_CODE_VARIABLE,
    RK_CODE_ADD,
    RK_CODE_SUB,
    RK_CODE_NEG,
    RK_CODE_MUL,
    RK_CODE_SQR,
    RK_CODE_DIV,
    /* Not smooth where the operand is 0, or the operands are equal. */
    RK_CODE_ABS,
    RK_CODE_MIN,
    RK_CODE_MAX,
    RK_CODE_SIGN, /* all of [-1, 1] at 0, which is the generalised derivative of abs */
    /* The functions, which have a slope. */
    RK_CODE_SQRT,
    RK_CODE_EXP,
    RK_CODE_LOG,
    RK_CODE_SIN,
    RK_CODE_COS,
    RK_CODE_TAN,
    RK_CODE_ATAN,
    RK_CODE_TANH
} rk_opcode;

/* Why an expression is not proved defined, or smooth, on a box. */
typedef enum {
    RK_FAULT_NONE,
    RK_FAULT_DIVISION,
    RK_FAULT_ROOT,
    RK_FAULT_LOGARITHM,
    RK_FAULT_POLE,
    RK_FAULT_KINK,
    RK_FAULT_OVERFLOW,
    /* Why the algebraic variables have no proved start. */
    RK_FAULT_NO_START,
    RK_FAULT_SEVERAL_STARTS,
    RK_FAULT_SINGULAR_START,
    RK_FAULT_UNPROVED_START
} rk_fault;

typedef struct {
    rk_opcode op;
    int a, b;          /* operands, or -1 */
    int variable;      /* of RK_CODE_VARIABLE */
    rk_interval value; /* of RK_CODE_CONSTANT: encloses one real number */
} rk_instruction;

typedef struct {
    rk_instruction *nodes;
    int count, capacity;
    int *buckets; /* node + 1, by hash */
    int bucket_count;
} rk_program;

void rk_program_clear(rk_program *tape);

/* Each of these returns a node. Operations on constants are folded where they are defined. */
int rk_program_constant(rk_program *tape, rk_interval value);
int rk_program_number(rk_program *tape, double value);
int rk_program_time(rk_program *tape);
int rk_program_variable(rk_program *tape, int variable);
int rk_program_unary(rk_program *tape, rk_opcode op, int a);
int rk_program_binary(rk_program *tape, rk_opcode op, int a, int b);
/* Defined for a positive base only, unless the exponent is a constant integer. */
int rk_program_power(rk_program *tape, int base, int exponent);

/* Adds to `tape` what the roots of `source` need, and gives their new nodes in `copies`. */
void rk_program_import(rk_program *tape, int *copies, const rk_program *source, const int *roots,
                       int count);

/* The derivative of a function node with respect to its operand. */
int rk_program_slope(rk_program *tape, int node);

/* Stands for a node whose value is exactly 0. */
enum { RK_PROGRAM_ZERO = -1 };

/* The derivatives of the roots where variable i changes at the rate of node rates[i], and time at
 * that of node time_rate. Any rate, and any result, may be RK_PROGRAM_ZERO. */
void rk_program_derive(rk_program *tape, int *derivatives, const int *roots, int count,
                       const int *rates, int time_rate);
/* a + b, a - b or a b, where either operand, and the result, may be RK_PROGRAM_ZERO. */
int rk_program_combine(rk_program *tape, rk_opcode op, int a, int b);

/* One operation on intervals. The result is the whole line where it may be undefined. */
rk_fault rk_program_apply(rk_interval *out, rk_opcode op, rk_interval a, rk_interval b);

/* Encloses nodes first .. last - 1 in `values`, which holds the earlier ones. Returns the first
 * reason why one may be undefined; a kink is none.
 *
 * Unless `nowhere` is NULL it is slower and sharper: exact sums and products are not widened, and
 * no rounding crosses 0. After a fault, the values then still hold wherever they are defined;
 * *nowhere is set where one is defined at no point. */
rk_fault rk_program_evaluate(rk_interval *values, bool *nowhere, const rk_program *tape, int first,
                             int last, rk_interval time, const rk_interval *variables);

/* A phrase for a message: "a divisor may be zero". */
const char *rk_fault_describe(rk_fault fault);

#endif
