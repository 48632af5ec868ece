/* A map f(t, x) with its derivative along a direction v, compiled for evaluation. It is never
 * changed once built, so threads may share it. */
#ifndef RK_IVP_TAPE_DYNAMICS_H
#define RK_IVP_TAPE_DYNAMICS_H

#include "ivp/tape/program.h"

/* Node 0 is time, and nodes 1 .. variables are x. The nodes below `tangent_start` give f; the
 * next `variables` nodes are v, and the rest give Df(t, x) v. */
typedef struct {
    rk_program tape;
    int outputs;   /* of a right-hand side: the states, which are the first variables */
    int variables; /* those after the states are constant in time */
    int value_end; /* the slopes come after it, and may be undefined where f is not */
    int tangent_start;
    int *values, *tangents; /* the node of each output */
    int *slopes;            /* for each function node, the node of its derivative */
    int *degrees;           /* for each node, a bound on its degree as a polynomial in time */
} rk_dynamics;

void rk_dynamics_init(rk_dynamics *field, const rk_program *source, const int *roots, int outputs,
                      int variables);
void rk_dynamics_clear(rk_dynamics *field);

/* How many intervals rk_dynamics_enclose needs as `work`. */
int rk_dynamics_work_size(const rk_dynamics *field);

/* Encloses f over a box and, unless `jacobian` is NULL, its derivative (outputs by variables).
 * Across a kink that is Clarke's generalised derivative, so the mean value theorem still holds.
 * Returns why either may be undefined; the results hold only where there is no fault. */
rk_fault rk_dynamics_enclose(rk_interval *values, rk_interval *jacobian, const rk_dynamics *field,
                             rk_interval time, const rk_interval *box, rk_interval *work);

#endif
