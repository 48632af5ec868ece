/* The evaluator of tapes, and of their gradients, for any arithmetic. A file defines
 *
 *   the type `number`;
 *   RK_ADD, RK_SUB and RK_MUL(z, x, y), RK_SET(z, x) and RK_SET_INT(z, n), on pointers to numbers;
 *   RK_SET_RATIONAL(z, q)
 *
 * and includes this. In an arithmetic of enclosures, each result encloses the exact one at every
 * point of the box (Lemma S7). */
#include "system/cones.h"

static inline void load_constants(number *values, const rk_tape *tape)
{
    for (int slot = tape->variable_count; slot < tape->first_step; slot++)
        RK_SET_RATIONAL(values + slot, tape->constants + (slot - tape->variable_count));
}

/* Computes the slots from .. to - 1, given those before. */
static inline void sweep_forward(number *values, const rk_tape *tape, int from, int to)
{
    for (int slot = from; slot < to; slot++) {
        const rk_term step = tape->steps[slot];
        const number *x = values + step.left, *y = values + step.right;
        if (step.kind == RK_TERM_ADD)
            RK_ADD(values + slot, x, y);
        else if (step.kind == RK_TERM_SUB)
            RK_SUB(values + slot, x, y);
        else
            RK_MUL(values + slot, x, y);
    }
}

/* `point` may be `values`. */
static inline void evaluate(number *values, const rk_tape *tape, const number *point)
{
    for (int v = 0; v < tape->variable_count; v++)
        RK_SET(values + v, point + v);
    load_constants(values, tape);
    sweep_forward(values, tape, tape->first_step, tape->slot_count);
}

/* The chain rule: hands the slot's adjoint to its operands, and keeps the sum over all slots of
 * adjoint times differential the same, were the slot's own then set to zero. */
static inline void pass_back(number *adjoints, number *scratch, const number *values,
                             const rk_tape *tape, int slot)
{
    const rk_term step = tape->steps[slot];
    const number *share = adjoints + slot;
    number *x = adjoints + step.left, *y = adjoints + step.right;
    if (step.kind == RK_TERM_ADD) {
        RK_ADD(x, x, share);
        RK_ADD(y, y, share);
    } else if (step.kind == RK_TERM_SUB) {
        RK_ADD(x, x, share);
        RK_SUB(y, y, share);
    } else {
        RK_MUL(scratch, share, values + step.right);
        RK_ADD(x, x, scratch);
        RK_MUL(scratch, share, values + step.left);
        RK_ADD(y, y, scratch);
    }
}

/* The gradient of the roots of a cone, each times the adjoint that the caller gave it. The other
 * adjoints are zero, and all are zero again on return, but for the constants'. */
static inline void sweep_cone(number *gradient, number *adjoints, number *scratch,
                              const number *values, const rk_tape *tape, const rk_cones *cones,
                              int cone)
{
    const int *first = cones->slots + cones->starts[cone];
    for (const int *slot = cones->slots + cones->starts[cone + 1]; slot > first;) {
        pass_back(adjoints, scratch, values, tape, *--slot);
        RK_SET_INT(adjoints + *slot, 0);
    }
    for (int v = 0; v < tape->variable_count; v++) {
        RK_SET(gradient + v, adjoints + v);
        RK_SET_INT(adjoints + v, 0);
    }
}

/* The gradient of one row. `adjoints` has slot_count + 1 zeros, and `cones` is spare. */
static inline void differentiate_row(number *gradient, number *adjoints, const number *values,
                                     const rk_tape *tape, rk_cones *cones, int row)
{
    cones->count = 0;
    rk_cones_add(cones, tape, &tape->rows[row], 1);
    RK_SET_INT(adjoints + tape->rows[row], 1);
    sweep_cone(gradient, adjoints, adjoints + tape->slot_count, values, tape, cones, 0);
}
