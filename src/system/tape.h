/* Chosen nodes of a system, compiled for evaluation. Threads may share a tape.
 *
 * Each value has a slot: first the variables, then the constants, then one for each step. */
#ifndef RK_SYSTEM_TAPE_H
#define RK_SYSTEM_TAPE_H

#include "system/system.h"

typedef struct {
    int variable_count;
    int first_step, slot_count;
    int leading_end; /* the slots that the leading nodes need end here */
    fmpq *constants; /* from slot variable_count on */
    rk_term *steps;  /* by slot, from first_step on; the operands are slots */
    int *rows;       /* the slots of the nodes, or the constrained slots with the equations first */
    int row_count;

    /* Of a tape of constraints. */
    int equation_count;
    rk_interval *ranges; /* by slot: a constant's value, or what the constraints allow */
    int objective;       /* a slot, or -1 */
} rk_tape;

/* The steps that the first `leading` nodes need come first, and otherwise keep their order. */
void rk_tape_init_nodes(rk_tape *tape, const rk_system *system, const rk_node *nodes, int count,
                        int leading);
/* A tape of constraints. Strict inequalities are relaxed, and RK_IS_NONZERO is left out, so no
 * solution is lost. The objective may be RK_NO_NODE. Returns false where the constraints contradict
 * each other outright; the tape is then only to be cleared. */
bool rk_tape_init(rk_tape *tape, const rk_system *system, const rk_constraint *constraints,
                  int count, rk_node objective);
void rk_tape_clear(rk_tape *tape);

/* How many of the leading constraints fit in that many steps. */
int rk_constraints_within(const rk_system *system, const rk_constraint *constraints, int count,
                          int steps);

#endif
