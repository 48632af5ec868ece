/* An initial value problem. */
#ifndef RK_IVP_PROBLEM_H
#define RK_IVP_PROBLEM_H

#include "ivp/formulas.h"
#include "support/arena.h"
#include <rkfind/integrate.h>

enum { RK_IVP_MAX_VARIABLES = 500, RK_IVP_MAX_SOUGHT = 16 };

/* A state, or an uncertain parameter. */
typedef struct {
    const char *name;        /* NULL for an interval that stands inside an expression */
    rk_interval range;       /* at the start; [0, 0] where `initial` is not the variable itself */
    rk_interval inner;       /* all of it is in the range that was meant; it may be empty */
    bool short_lo, short_hi; /* that end is the shortest decimal between `range` and `inner` */
    int line, column;        /* of a parameter's interval */
    int derivative;          /* of a state: a node */
    int initial; /* of a state: a node, the variable itself or a function of parameters */
} rk_ivp_variable;

/* The parameter `variable` is 0 up to the time, and 1 after it. */
typedef struct {
    rk_interval time;
    int variable;
} rk_switch;

/* The last `count` states are algebraic. Their derivatives keep the residuals at 0. */
typedef struct {
    int count;
    int line;            /* of the first declaration */
    rk_interval *ranges; /* where their start is sought */
    int *nodes;          /* of the residuals, on the problem's tape */
    rk_dynamics residuals;
} rk_dae;

struct rk_ivp {
    rk_program tape; /* every expression of the text */
    rk_ivp_variable *variables;
    int states, count, capacity; /* the states come first */
    char *time_name;
    rk_interval start, end; /* each holds one time */
    rk_dynamics field;      /* the right-hand side */
    rk_dynamics initial;    /* from the variables' ranges to the initial state */

    rk_dae algebraic;
    rk_switch *switches; /* in order of time */
    int switch_count, switch_capacity;
    rk_formulas conditions;
    int sought[RK_IVP_MAX_SOUGHT]; /* the parameters to find */
    int sought_count;
    rk_arena arena; /* the names, the texts and the arrays of `algebraic` */
};

/* Returns its number. The name must outlive the problem, or be in its arena. */
int rk_ivp_add_variable(rk_ivp *problem, const char *name, rk_interval range);
/* Its number, or -1. */
int rk_ivp_find_variable(const rk_ivp *problem, const char *name);
/* The range of each variable, to free(). */
rk_interval *rk_ivp_ranges(const rk_ivp *problem);
bool rk_ivp_is_sought(const rk_ivp *problem, int variable);
bool rk_ivp_is_switch(const rk_ivp *problem, int variable);
/* Whether its initial value is the variable itself, and no function of the parameters. */
bool rk_ivp_starts_in_range(const rk_ivp *problem, int variable);
/* Whether the variable starts from a range that the text gave, and not from the others. */
bool rk_ivp_is_input(const rk_ivp *problem, int variable);

/* Whether a node of the tape needs one that passes the test. */
typedef bool rk_node_test(const rk_ivp *problem, const rk_instruction *node);
bool rk_ivp_needs(const rk_ivp *problem, int node, rk_node_test *test);
/* Passes the switches. */
rk_node_test rk_ivp_jumps;

/* Builds the fields and the comparisons from the tape. */
void rk_ivp_compile(rk_ivp *problem);

#endif
