#include "existence/guess/precise.h"

#include "support/memory.h"

typedef __mpfr_struct number;
#define RK_ADD(z, x, y) mpfr_add(z, x, y, MPFR_RNDN)
#define RK_SUB(z, x, y) mpfr_sub(z, x, y, MPFR_RNDN)
#define RK_MUL(z, x, y) mpfr_mul(z, x, y, MPFR_RNDN)
#define RK_SET(z, x) mpfr_set(z, x, MPFR_RNDN)
#define RK_SET_INT(z, n) mpfr_set_si(z, n, MPFR_RNDN)
#define RK_SET_RATIONAL(z, q) fmpq_get_mpfr(z, q, MPFR_RNDN)
#include "system/sweep.h"

mpfr_ptr rk_mpfr_block_new(int count, mpfr_prec_t precision)
{
    const size_t size = mpfr_custom_get_size(precision);
    mpfr_ptr block = rk_alloc((size_t)count, sizeof *block + size);
    char *digits = (char *)(block + count);
    for (int i = 0; i < count; i++)
        (mpfr_custom_init_set)(block + i, MPFR_ZERO_KIND, 0, precision, digits + (size_t)i * size);
    return block;
}

mpfr_ptr rk_tape_approximate(const rk_tape *tape, mpfr_srcptr point, mpfr_prec_t precision)
{
    mpfr_ptr values = rk_mpfr_block_new(tape->slot_count, precision);
    evaluate(values, tape, point);
    return values;
}

void rk_largest_residual(mpfr_ptr largest, const rk_system *system, mpfr_srcptr point,
                         mpfr_prec_t precision)
{
    int count;
    RK_SCOPED rk_node *equations = rk_system_equations(&count, system);
    rk_tape tape;
    rk_tape_init_nodes(&tape, system, equations, count, count);
    RK_SCOPED mpfr_ptr values = rk_tape_approximate(&tape, point, precision);
    mpfr_set_zero(largest, 1);
    for (int k = 0; k < count; k++)
        if (mpfr_cmpabs(values + tape.rows[k], largest) > 0)
            mpfr_abs(largest, values + tape.rows[k], MPFR_RNDU);
    rk_tape_clear(&tape);
}
