/* Proved values of a system's nodes: in intervals of doubles, in MPFI, and in a number field. */
#ifndef RK_SYSTEM_EVALUATE_H
#define RK_SYSTEM_EVALUATE_H

#include "exact/field.h"
#include "support/watch.h"
#include "system/tape.h"

enum { RK_SIGN_UNKNOWN = 2 };

/* Encloses the gradients of the first `count` rows over the box, one after another. */
void rk_tape_bound_jacobian(rk_interval *jacobian, const rk_tape *tape, int count,
                            const rk_interval *box);

/* Each of these works at the precision of its results. */

/* Encloses every slot over the box. */
void rk_tape_enclose(mpfi_ptr slots, const rk_tape *tape, mpfi_srcptr box);
/* As rk_tape_bound_jacobian. Returns false where the watch expires. */
bool rk_tape_enclose_jacobian(mpfi_ptr jacobian, const rk_tape *tape, int count, mpfi_srcptr box,
                              rk_watch *watch);
void rk_system_enclose(mpfi_ptr results, const rk_system *system, const rk_node *nodes, int count,
                       mpfi_srcptr box);
/* -1, 0, 1 or RK_SIGN_UNKNOWN. */
int rk_enclosure_sign(mpfi_srcptr value);

/* The exact sign of the first of the nodes that is not zero at the point, or 0 where all are.
 * RK_SIGN_UNKNOWN where the watch expires. */
int rk_system_exact_sign(const rk_system *system, const rk_node *nodes, int count,
                         const fmpq_poly_struct *point, const rk_field *field, rk_watch *watch);

#endif
