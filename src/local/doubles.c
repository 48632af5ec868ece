#include "local/doubles.h"

#include "support/memory.h"

typedef double number;
#define RK_ADD(z, x, y) (*(z) = *(x) + *(y))
#define RK_SUB(z, x, y) (*(z) = *(x) - *(y))
#define RK_MUL(z, x, y) (*(z) = *(x) * *(y))
#define RK_SET(z, x) (*(z) = *(x))
#define RK_SET_INT(z, n) (*(z) = (n))
#define RK_SET_RATIONAL(z, q) (*(z) = rk_fmpq_get_double(q))
#include "system/sweep.h"

double *rk_doubles_new(const rk_tape *tape)
{
    double *values = RK_NEW(double, tape->slot_count);
    load_constants(values, tape);
    return values;
}

void rk_doubles_evaluate(double *values, const rk_tape *tape, int from, int to)
{
    sweep_forward(values, tape, from, to);
}

void rk_doubles_slopes(double *slopes, const double *values, const rk_tape *tape)
{
    for (int slot = tape->first_step; slot < tape->slot_count; slot++) {
        const rk_term step = tape->steps[slot];
        const double x = slopes[step.left], y = slopes[step.right];
        slopes[slot] = step.kind == RK_TERM_ADD   ? x + y
                       : step.kind == RK_TERM_SUB ? x - y
                                                  : x * values[step.right] + y * values[step.left];
    }
}

void rk_doubles_gradient(double *gradient, double *adjoints, const double *values,
                         const rk_tape *tape, const rk_cones *cones, int cone)
{
    double scratch;
    sweep_cone(gradient, adjoints, &scratch, values, tape, cones, cone);
}

void rk_doubles_pass_back(double *adjoints, const double *values, const rk_tape *tape)
{
    double scratch;
    for (int slot = tape->slot_count - 1; slot >= tape->first_step; slot--)
        pass_back(adjoints, &scratch, values, tape, slot);
}
