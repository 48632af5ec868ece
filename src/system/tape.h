/* A chosen set of a system's constraints, compiled for evaluation in doubles.
 *
 * Each value has a slot: first the variables, then the constants, then one for each step. */
#ifndef RK_SYSTEM_TAPE_H
#define RK_SYSTEM_TAPE_H

#include "system/system.h"

typedef struct {
    int variable_count;
    int first_step, slot_count;
    rk_term *steps;      /* by slot, from first_step on; the operands are slots */
    rk_interval *ranges; /* by slot: a constant's value, or what the constraints allow */
    int *rows;           /* the constrained slots, equations first */
    int equation_count, row_count;
    int objective; /* a slot, or -1 */
} rk_tape;

/* Strict inequalities are relaxed, and RK_IS_NONZERO is left out, so no solution is lost. The
 * objective may be RK_NO_NODE. Returns false where the constraints contradict each other outright;
 * the tape is then only to be cleared. */
bool rk_tape_init(rk_tape *tape, const rk_system *system, const rk_constraint *constraints,
                  int count, rk_node objective);
void rk_tape_clear(rk_tape *tape);

/* How many of the leading constraints fit in that many steps. */
int rk_constraints_within(const rk_system *system, const rk_constraint *constraints, int count,
                          int steps);

#endif
