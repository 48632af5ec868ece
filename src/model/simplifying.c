#include "model/simplifying.h"

#include "tableau/tableau.h"

rk_node rk_moment(rk_model *model, const rk_node *weights, int exponent, int column)
{
    rk_system *system = &model->system;
    rk_node sum = rk_system_fraction(system, 0, 1);
    for (int i = 0; i < model->stages; i++) {
        rk_node term =
            rk_system_mul(system, weights[i], rk_system_pow(system, model->c[i], exponent));
        if (column >= 0)
            term = rk_system_mul(system, term, model->a[i * model->stages + column]);
        sum = rk_system_add(system, sum, term);
    }
    return sum;
}

static rk_node over(rk_system *system, rk_node x, int k)
{
    return rk_system_mul(system, x, rk_system_fraction(system, 1, (ulong)k));
}

rk_node rk_defect_b(rk_model *model, int k)
{
    const rk_node sum = rk_moment(model, model->b, k - 1, -1);
    return rk_system_sub(&model->system, sum, rk_system_fraction(&model->system, 1, (ulong)k));
}

rk_node rk_defect_c(rk_model *model, int i, int k)
{
    rk_system *system = &model->system;
    const rk_node sum = rk_moment(model, &model->a[i * model->stages], k - 1, -1);
    return rk_system_sub(system, sum, over(system, rk_system_pow(system, model->c[i], k), k));
}

rk_node rk_defect_d(rk_model *model, const rk_node *weights, int j, int k)
{
    rk_system *system = &model->system;
    const rk_node sum = rk_moment(model, weights, k - 1, j);
    const rk_node power = rk_system_pow(system, model->c[j], k);
    const rk_node rest = rk_system_sub(system, rk_system_fraction(system, 1, 1), power);
    return rk_system_sub(system, sum, rk_system_mul(system, weights[j], over(system, rest, k)));
}

void rk_require_quadrature(rk_model *model, int order)
{
    rk_system *system = &model->system;
    const rk_node one = rk_system_fraction(system, 1, 1);
    rk_node x[RK_MAX_STAGES] = {0}, before[RK_MAX_STAGES] = {0}, now[RK_MAX_STAGES] = {0};
    for (int i = 0; i < model->stages; i++) {
        before[i] = one;
        now[i] = x[i] = rk_system_sub(system, rk_system_add(system, model->c[i], model->c[i]), one);
    }
    for (int k = 1; k < order; k++) {
        rk_system_require(system, rk_system_dot(system, model->b, now, model->stages), RK_IS_ZERO);
        const rk_node factors[] = {rk_system_fraction(system, 2 * k + 1, (ulong)k + 1),
                                   rk_system_fraction(system, -k, (ulong)k + 1)};
        for (int i = 0; i < model->stages; i++) {
            const rk_node terms[] = {rk_system_mul(system, x[i], now[i]), before[i]};
            before[i] = now[i];
            now[i] = rk_system_dot(system, factors, terms, 2);
        }
    }
}
