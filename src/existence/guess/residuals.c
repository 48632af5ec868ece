/* A chart's values to 32 digits, and its derivatives to 16. */
#include "existence/guess/chart.h"

#include "local/doubles.h"
#include "support/memory.h"
#include "support/random.h"

typedef rk_twofold number;
#define RK_ADD(z, x, y) (*(z) = rk_twofold_add(*(x), *(y)))
#define RK_SUB(z, x, y) (*(z) = rk_twofold_sub(*(x), *(y)))
#define RK_MUL(z, x, y) (*(z) = rk_twofold_mul(*(x), *(y)))
#define RK_SET(z, x) (*(z) = *(x))
#define RK_SET_INT(z, n) (*(z) = (rk_twofold){n, 0})
#define RK_SET_RATIONAL(z, q) (*(z) = rk_twofold_from_rational(q))
#include "system/sweep.h"

enum { SAMPLES = 6, TWOFOLD_BITS = 128 };

/* How far from the point a row's gradient is sampled, and the size below which it is noise. */
static const double WEIGHING_DISTANCE = 0.02, NO_GRADIENT = 1e-13;

rk_twofold rk_twofold_from_rational(const fmpq_t value)
{
    MPFR_DECL_INIT(rest, TWOFOLD_BITS);
    fmpq_get_mpfr(rest, value, MPFR_RNDN);
    const double head = mpfr_get_d(rest, MPFR_RNDN);
    mpfr_sub_d(rest, rest, head, MPFR_RNDN);
    return (rk_twofold){head, mpfr_get_d(rest, MPFR_RNDN)};
}

static void compile(rk_chart *chart)
{
    const int count = chart->system.term_count;
    if (chart->values && chart->tape.row_count == count)
        return;
    RK_SCOPED rk_node *all = RK_NEW(rk_node, count);
    for (rk_node n = 0; n < count; n++)
        all[n] = n;
    rk_tape_clear(&chart->tape);
    rk_cones_clear(&chart->cones);
    rk_tape_init_nodes(&chart->tape, &chart->system, all, count, count);
    chart->values = rk_resize(chart->values, (size_t)count, sizeof(rk_twofold));
    load_constants(chart->values, &chart->tape);
}

void rk_chart_evaluate(rk_chart *chart)
{
    compile(chart);
    for (int v = 0; v < chart->system.variable_count; v++)
        chart->values[v] = chart->point[v].value;
    sweep_forward(chart->values, &chart->tape, chart->tape.first_step, chart->tape.slot_count);
}

int rk_chart_violations(rk_chart *chart)
{
    rk_chart_evaluate(chart);
    int violations = 0;
    for (int k = 0; k < chart->system.constraint_count; k++) {
        const rk_constraint constraint = chart->system.constraints[k];
        const double value = rk_chart_value(chart, constraint.node);
        const int sign = (value > RK_CHART_ZERO) - (value < -RK_CHART_ZERO);
        violations += !rk_requirement_allows(constraint.requirement, sign);
    }
    return violations;
}

void rk_chart_jacobian(double *jacobian, rk_chart *chart, const int *variables, int count)
{
    const rk_tape *tape = &chart->tape;
    RK_SCOPED double *heads = RK_NEW(double, 2 * tape->slot_count + tape->variable_count);
    double *adjoints = heads + tape->slot_count, *gradient = adjoints + tape->slot_count;
    for (int slot = 0; slot < tape->slot_count; slot++)
        heads[slot] = chart->values[slot].head;
    for (int i = 0; i < chart->row_count; i++, jacobian += count) {
        const int slot = tape->rows[chart->rows[i].node];
        if (i == chart->cones.count)
            rk_cones_add(&chart->cones, tape, &slot, 1);
        adjoints[slot] = chart->rows[i].weight;
        rk_doubles_gradient(gradient, adjoints, heads, tape, &chart->cones, i);
        for (int k = 0; k < count; k++)
            jacobian[k] = variables              ? gradient[variables[k]]
                          : chart->point[k].held ? 0
                                                 : gradient[k];
    }
}

/* The mean square of a row's slope in random directions estimates that of its gradient. They are
 * sampled around the point, since at a singular one some vanish. */
void rk_chart_weigh(rk_chart *chart)
{
    if (chart->row_count == 0 || chart->rows[chart->row_count - 1].weight > 0)
        return;
    compile(chart);
    const rk_tape *tape = &chart->tape;
    RK_SCOPED double *values = rk_doubles_new(tape), *slopes = RK_NEW(double, tape->slot_count);
    RK_SCOPED double *norms = RK_NEW(double, chart->row_count);
    rk_random random = {1};
    for (int sample = 0; sample < SAMPLES; sample++) {
        for (int v = 0; v < tape->variable_count; v++)
            values[v] =
                chart->point[v].value.head + WEIGHING_DISTANCE * rk_random_between(&random, -1, 1);
        for (int v = 0; v < tape->variable_count; v++)
            slopes[v] = rk_random_between(&random, -1, 1) * sqrt(3);
        rk_doubles_evaluate(values, tape, tape->first_step, tape->slot_count);
        rk_doubles_slopes(slopes, values, tape);
        for (int i = 0; i < chart->row_count; i++)
            norms[i] = hypot(norms[i], slopes[tape->rows[chart->rows[i].node]]);
    }
    for (int i = 0; i < chart->row_count; i++) {
        const double size = norms[i] / sqrt((double)SAMPLES);
        if (chart->rows[i].weight == 0)
            chart->rows[i].weight = size > NO_GRADIENT && isfinite(size) ? 1 / size : 1;
    }
}
