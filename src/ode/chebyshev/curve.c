#include "ode/chebyshev/curve.h"

void rk_curve_init(rk_curve *curve, const rk_dynamics *field, rk_arena *arena)
{
    *curve = (rk_curve){.field = field, .nodes = RK_NEW_IN(arena, rk_cheb, field->tape.count)};
}

static rk_fault evaluate_nodes(rk_curve *curve, int first, int last)
{
    rk_cheb *nodes = curve->nodes;
    for (int i = first; i < last; i++) {
        const rk_instruction *node = &curve->field->tape.nodes[i];
        rk_fault fault = RK_FAULT_NONE;
        if (node->op == RK_CODE_CONSTANT)
            rk_cheb_set(nodes + i, rk_ball_from_interval(node->value));
        else if (node->op != RK_CODE_TIME && node->op != RK_CODE_VARIABLE)
            fault = rk_cheb_apply(nodes + i, node->op, nodes + node->a,
                                  nodes + (node->b < 0 ? node->a : node->b));
        if (fault == RK_FAULT_KINK)
            curve->kink = true;
        else if (fault)
            return fault;
        if (!isfinite(rk_cheb_magnitude(nodes + i)))
            return RK_FAULT_OVERFLOW;
    }
    return RK_FAULT_NONE;
}

rk_fault rk_curve_evaluate(rk_curve *curve)
{
    curve->kink = false;
    return evaluate_nodes(curve, 0, curve->field->tangent_start);
}

rk_fault rk_curve_jacobian(rk_cheb *jacobian, rk_curve *curve, int first, int last)
{
    const rk_dynamics *field = curve->field;
    const int m = field->variables;
    for (int j = first; j < last; j++) {
        for (int i = 0; i < m; i++)
            rk_cheb_set(curve->nodes + field->tangent_start + i, rk_ball_point(i == j));
        const rk_fault fault = evaluate_nodes(curve, field->tangent_start + m, field->tape.count);
        if (fault)
            return fault;
        for (int i = 0; i < field->outputs; i++)
            jacobian[i * m + j] = curve->nodes[field->tangents[i]];
    }
    return RK_FAULT_NONE;
}
