#include "system/evaluate.h"

#include "support/memory.h"

typedef rk_interval number;
#define RK_ADD(z, x, y) (*(z) = rk_interval_add(*(x), *(y)))
#define RK_SUB(z, x, y) (*(z) = rk_interval_sub(*(x), *(y)))
#define RK_MUL(z, x, y) (*(z) = rk_interval_mul(*(x), *(y)))
#define RK_SET(z, x) (*(z) = *(x))
#define RK_SET_INT(z, n) (*(z) = rk_interval_point(n))
#define RK_SET_RATIONAL(z, q) (*(z) = rk_fmpq_get_interval(q))
#include "system/sweep.h"

void rk_tape_bound_jacobian(rk_interval *jacobian, const rk_tape *tape, int count,
                            const rk_interval *box)
{
    RK_SCOPED rk_interval *values = RK_NEW(rk_interval, 2 * tape->slot_count + 1);
    rk_cones cones = {0};
    evaluate(values, tape, box);
    for (int row = 0; row < count; row++)
        differentiate_row(jacobian + row * tape->variable_count, values + tape->slot_count, values,
                          tape, &cones, row);
    rk_cones_clear(&cones);
}
