#include "system/evaluate.h"

typedef __mpfi_struct number;
#define RK_ADD mpfi_add
#define RK_SUB mpfi_sub
#define RK_MUL(z, x, y) ((x) == (y) ? mpfi_sqr(z, x) : mpfi_mul(z, x, y))
#define RK_SET mpfi_set
#define RK_SET_INT mpfi_set_si
#define RK_SET_RATIONAL rk_mpfi_set_fmpq
#include "system/sweep.h"

void rk_tape_enclose(mpfi_ptr slots, const rk_tape *tape, mpfi_srcptr box)
{
    evaluate(slots, tape, box);
}

bool rk_tape_enclose_jacobian(mpfi_ptr jacobian, const rk_tape *tape, int count, mpfi_srcptr box,
                              rk_watch *watch)
{
    if (count == 0 || tape->variable_count == 0)
        return true;
    const int size = 2 * tape->slot_count + 1;
    RK_MPFI_VECTOR(values, size, mpfi_get_prec(jacobian));
    rk_cones cones = {0};
    evaluate(values, tape, box);
    int row = 0;
    for (; row < count && !rk_watch_expired(watch); row++)
        differentiate_row(jacobian + row * tape->variable_count, values + tape->slot_count, values,
                          tape, &cones, row);
    rk_cones_clear(&cones);
    return row == count;
}

void rk_system_enclose(mpfi_ptr results, const rk_system *system, const rk_node *nodes, int count,
                       mpfi_srcptr box)
{
    if (count == 0)
        return;
    rk_tape tape;
    rk_tape_init_nodes(&tape, system, nodes, count, count);
    RK_MPFI_VECTOR(values, tape.slot_count, mpfi_get_prec(results));
    evaluate(values, &tape, box);
    for (int k = 0; k < count; k++)
        mpfi_set(results + k, values + tape.rows[k]);
    rk_tape_clear(&tape);
}

int rk_enclosure_sign(mpfi_srcptr value)
{
    if (mpfi_nan_p(value))
        return RK_SIGN_UNKNOWN;
    const int lo = mpfr_sgn(&value->left), hi = mpfr_sgn(&value->right);
    if (lo > 0 || hi < 0)
        return lo > 0 ? 1 : -1;
    return lo == 0 && hi == 0 ? 0 : RK_SIGN_UNKNOWN;
}
