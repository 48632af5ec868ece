/* Polynomial constraints with rational coefficients, as one graph that shares subexpressions.
 *
 * A node's operands have lower numbers than the node, so one pass in order evaluates them all.
 * Once built, a system is only read, and threads may share it. */
#ifndef RK_SYSTEM_SYSTEM_H
#define RK_SYSTEM_SYSTEM_H

#include "interval/real.h"
#include <stdint.h>

typedef int rk_node;
enum { RK_NO_NODE = -1 };

typedef enum {
    RK_TERM_CONSTANT, /* left: index into constants */
    RK_TERM_VARIABLE, /* left: index into variables */
    RK_TERM_ADD,
    RK_TERM_SUB,
    RK_TERM_MUL,
    RK_TERM_SQR /* right equals left */
} rk_term_kind;

typedef struct {
    rk_term_kind kind;
    int left, right;
} rk_term;

static inline bool rk_term_is_leaf(const rk_term *term)
{
    return term->kind == RK_TERM_CONSTANT || term->kind == RK_TERM_VARIABLE;
}

typedef enum { RK_IS_ZERO, RK_IS_NON_NEGATIVE, RK_IS_POSITIVE, RK_IS_NONZERO } rk_requirement;

typedef struct {
    rk_node node;
    rk_requirement requirement;
} rk_constraint;

typedef struct {
    char name[24];
    rk_node node;
    bool bounded; /* the variable lies in [lo, hi]; otherwise it is any real */
    fmpq lo, hi;
} rk_variable;

typedef struct {
    rk_term *terms;
    fmpq *constants;
    rk_variable *variables;
    rk_constraint *constraints;
    int term_count, constant_count, variable_count, constraint_count;
    int term_capacity, constant_capacity, variable_capacity, constraint_capacity;
    rk_node *slots; /* a hash table of the terms */
    int slot_count;
} rk_system;

void rk_system_init(rk_system *system);
void rk_system_clear(rk_system *system);
/* The copy numbers everything as the source does. */
void rk_system_init_copy(rk_system *copy, const rk_system *source);

/* Unbounded where lo and hi are NULL. */
rk_node rk_system_variable(rk_system *system, const char *name, const fmpq_t lo, const fmpq_t hi);
/* Gives a variable a range of one point. */
void rk_system_fix(rk_system *system, int variable, const fmpq_t value);
rk_node rk_system_constant(rk_system *system, const fmpq_t value);
rk_node rk_system_fraction(rk_system *system, slong numerator, uint64_t denominator);

/* These fold constants, drop zeros and ones, and reuse an equal node. */
rk_node rk_system_add(rk_system *system, rk_node x, rk_node y);
rk_node rk_system_sub(rk_system *system, rk_node x, rk_node y);
rk_node rk_system_mul(rk_system *system, rk_node x, rk_node y);
rk_node rk_system_pow(rk_system *system, rk_node x, int exponent);
rk_node rk_system_dot(rk_system *system, const rk_node *x, const rk_node *y, int count);
/* The polynomial f, constant term first, at x. */
rk_node rk_system_horner(rk_system *system, const rk_node *f, int length, rk_node x);

/* A constraint on a constant is dropped where it holds, and kept where it fails. */
void rk_system_require(rk_system *system, rk_node node, rk_requirement requirement);

/* NULL unless the node is a constant. */
const fmpq *rk_system_constant_value(const rk_system *system, rk_node node);
bool rk_system_is_zero(const rk_system *system, rk_node node);
/* -1 unless the node is a variable. */
int rk_system_variable_index(const rk_system *system, rk_node node);

/* Marks the node and all that it depends on. Returns how many operations were newly marked. */
int rk_system_mark(bool *needed, const rk_system *system, rk_node node);
/* The node of each constraint, or of each equation. The caller frees them. */
rk_node *rk_system_constraint_nodes(const rk_system *system);
rk_node *rk_system_equations(int *count, const rk_system *system);

/* Gives `target` an unbounded variable for each of the source's. The caller frees the images. */
rk_node *rk_system_copy_variables(rk_system *target, const rk_system *source);
/* Rebuilds the `count` nodes in `target`, in place, and nothing that they do not need. Variable v
 * of the source becomes the target's node images[v]. */
void rk_system_copy_nodes(rk_node *nodes, int count, rk_system *target, const rk_system *source,
                          const rk_node *images);

/* Whether a value of this sign (-1, 0 or 1) meets the requirement. */
bool rk_requirement_allows(rk_requirement requirement, int sign);

/* Encloses the variable's range. */
rk_interval rk_variable_domain(const rk_variable *variable);

#endif
