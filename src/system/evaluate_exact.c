#include "system/evaluate.h"

#include "support/memory.h"

typedef fmpq_poly_struct number;
#define RK_ADD fmpq_poly_add
#define RK_SUB fmpq_poly_sub
#define RK_MUL fmpq_poly_mul
#define RK_SET fmpq_poly_set
#define RK_SET_INT fmpq_poly_set_si
#define RK_SET_RATIONAL fmpq_poly_set_fmpq
#include "system/sweep.h"

enum { STEPS_BETWEEN_LOOKS = 256 };

/* Exact values can be long, so each is dropped after its last use. */
static void release(fmpq_poly_struct *values, int *uses, int slot)
{
    if (--uses[slot] == 0) {
        fmpq_poly_clear(values + slot);
        fmpq_poly_init(values + slot);
    }
}

int rk_system_exact_sign(const rk_system *system, const rk_node *nodes, int count,
                         const fmpq_poly_struct *point, const rk_field *field, rk_watch *watch)
{
    rk_tape tape;
    rk_tape_init_nodes(&tape, system, nodes, count, count);
    RK_POLY_VECTOR(values, tape.slot_count);
    int *uses = RK_NEW(int, tape.slot_count), sign = 0;
    for (int k = 0; k < count; k++)
        uses[tape.rows[k]]++;
    for (int slot = tape.first_step; slot < tape.slot_count; slot++) {
        uses[tape.steps[slot].left]++;
        uses[tape.steps[slot].right]++;
    }
    for (int v = 0; v < tape.variable_count; v++)
        fmpq_poly_set(values + v, point + v);
    load_constants(values, &tape);
    for (int k = 0, next = tape.first_step; sign == 0 && k < count; k++) {
        for (; sign == 0 && next <= tape.rows[k]; next++) {
            sweep_forward(values, &tape, next, next + 1);
            rk_field_reduce(values + next, field);
            release(values, uses, tape.steps[next].left);
            release(values, uses, tape.steps[next].right);
            if (next % STEPS_BETWEEN_LOOKS == 0 && rk_watch_expired(watch))
                sign = RK_SIGN_UNKNOWN;
        }
        if (sign == 0 && !fmpq_poly_is_zero(values + tape.rows[k]))
            sign = rk_field_sign(values + tape.rows[k], field);
    }
    free(uses);
    rk_tape_clear(&tape);
    return sign;
}
