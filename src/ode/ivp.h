/* An initial value problem. */
#ifndef RK_ODE_IVP_H
#define RK_ODE_IVP_H

#include "ode/dynamics.h"
#include "ode/set.h"
#include <rkfind/integrate.h>

enum { RK_IVP_MAX_VARIABLES = 500 };

/* A state, or an uncertain parameter. */
typedef struct {
    char *name;        /* NULL for an interval that stands inside an expression */
    rk_interval range; /* at the start; [0, 0] where `initial` is not the variable itself */
    int derivative;    /* of a state: a node */
    int initial;       /* of a state: a node, the variable itself or a function of parameters */
} rk_ivp_variable;

struct rk_ivp {
    rk_program tape; /* every expression of the text */
    rk_ivp_variable *variables;
    int states, count, capacity; /* the states come first */
    char *time_name;
    rk_interval start, end; /* each holds one time */
    rk_dynamics field;      /* the right-hand side */
    rk_dynamics initial;    /* from the variables' ranges to the initial state */
};

/* Returns its number. The name is copied. */
int rk_ivp_add_variable(rk_ivp *problem, const char *name, rk_interval range);
/* Its number, or -1. */
int rk_ivp_find_variable(const rk_ivp *problem, const char *name);
/* Builds the two fields from the tape. */
void rk_ivp_compile(rk_ivp *problem);

/* The initial set, for an origin: a range for each variable, in place of the problem's own.
 * `spare` and `map` are overwritten, and `work` holds rk_ivp_work_size intervals. */
rk_fault rk_ivp_initial_set(rk_set *set, const rk_ivp *problem, const rk_interval *origin,
                            rk_set *spare, rk_map *map, rk_interval *work);
int rk_ivp_work_size(const rk_ivp *problem);

#endif
