/* Which of the user's comparisons go where. */
#include "model/user/lowering.h"

#include "support/memory.h"

void rk_user_add_limit(rk_user *user, rk_limit limit)
{
    RK_RESERVE(user->limits, user->limit_capacity, user->limit_count + 1);
    user->limits[user->limit_count++] = limit;
}

/* A measure against a rational needs no variable. */
static void take_as_limit(rk_lowering *state, rk_comparison *comparison, int side)
{
    const rk_expr *graph = &state->text->graph;
    const int other = side ? comparison->left : comparison->right;
    const rk_measure measure =
        rk_user_measure_at(state->text, side ? comparison->right : comparison->left);
    RK_FMPQ(value);
    if (measure == RK_MEASURE_COUNT || !graph->nodes[other].constant ||
        rk_expr_rational(value, graph, other, NULL) != RK_OK ||
        !(fabs(fmpq_get_d(value)) < 1e100) ||
        (fmpq_sgn(value) < 0 && !rk_measure_about(measure)->may_be_negative))
        return;
    comparison->limit = state->user->limit_count;
    rk_user_add_limit(state->user, (rk_limit){measure, rk_system_constant(state->system, value),
                                              side ? comparison->sign : -comparison->sign,
                                              .requirement = comparison->requirement});
}

static rk_status lower_comparison(rk_lowering *state, rk_comparison *comparison, bool measured)
{
    for (int side = 0; side < 2 && comparison->measured && !measured; side++)
        take_as_limit(state, comparison, side);
    if (comparison->measured != measured || comparison->limit >= 0)
        return RK_OK;
    const bool ordered =
        comparison->requirement == RK_IS_POSITIVE || comparison->requirement == RK_IS_NON_NEGATIVE;
    const int pressed = ordered ? comparison->sign : 0;
    rk_node x, y;
    if (rk_lower(&x, state, comparison->left, pressed) != RK_OK ||
        rk_lower(&y, state, comparison->right, -pressed) != RK_OK)
        return RK_BAD_INPUT;
    rk_system_require(state->system,
                      comparison->sign > 0 ? rk_system_sub(state->system, x, y)
                                           : rk_system_sub(state->system, y, x),
                      comparison->requirement);
    return RK_OK;
}

static rk_status lower_cost(rk_cost *cost, rk_lowering *state, bool maximised, bool measured)
{
    rk_model *model = state->model;
    const rk_measure bare = rk_user_measure_at(state->text, state->text->root);
    const bool is_norm = !maximised && (bare == RK_MEASURE_ERROR || bare == RK_MEASURE_RESIDUAL);
    if ((state->text->named && !is_norm) != measured)
        return RK_OK;
    if (is_norm) {
        cost->is_norm = true;
        cost->terms = rk_model_residuals(&cost->count, model, model->b, model->order + 1,
                                         bare == RK_MEASURE_ERROR ? RK_RESIDUAL_BY_SYMMETRY
                                                                  : RK_RESIDUAL_PLAIN);
        return RK_OK;
    }
    rk_node node;
    if (rk_lower(&node, state, state->text->root, maximised ? 1 : -1) != RK_OK)
        return RK_BAD_INPUT;
    if (maximised)
        node = rk_system_sub(state->system, rk_system_fraction(state->system, 0, 1), node);
    *cost = (rk_cost){.terms = RK_CLONE(rk_node, &node, 1), .count = 1, .is_measured = measured};
    return RK_OK;
}

static rk_status lower_part(rk_model *model, rk_cost *cost, rk_user *user, bool maximised,
                            bool measured, rk_error *error)
{
    rk_lowering state = {.model = model, .system = &model->system, .user = user};
    for (rk_user_text *text = user->constraints; text - user->constraints < user->count; text++) {
        state.text = text;
        for (int k = 0; k < text->count; k++)
            if (lower_comparison(&state, &text->comparisons[k], measured) != RK_OK)
                return rk_user_refuse(text, &state.error, error);
    }
    state.text = &user->cost;
    if (user->cost.source && lower_cost(cost, &state, maximised, measured) != RK_OK)
        return rk_user_refuse(&user->cost, &state.error, error);
    return RK_OK;
}

rk_status rk_user_lower(rk_model *model, rk_cost *cost, rk_user *user, bool maximised,
                        rk_error *error)
{
    return lower_part(model, cost, user, maximised, false, error);
}

rk_status rk_user_lower_measured(rk_model *copy, rk_cost *cost, rk_user *user, bool maximised,
                                 rk_error *error)
{
    return lower_part(copy, cost, user, maximised, true, error);
}

/* 1 or -1 where the expression plainly keeps to that side of 0. */
static int plain_sign(const rk_user_text *text, int node)
{
    const rk_expr_node *at = &text->graph.nodes[node];
    const rk_measure measure = rk_user_measure_at(text, node);
    switch (at->kind) {
    case RK_EXPR_NAME:
        return measure != RK_MEASURE_COUNT && !rk_measure_about(measure)->may_be_negative;
    case RK_EXPR_NEG:
        return -plain_sign(text, at->left);
    case RK_EXPR_MUL:
    case RK_EXPR_DIV:
        return plain_sign(text, at->left) * plain_sign(text, at->right);
    case RK_EXPR_ADD:
    case RK_EXPR_MIN:
    case RK_EXPR_MAX:
        return (plain_sign(text, at->left) + plain_sign(text, at->right)) / 2;
    case RK_EXPR_POW:
        return plain_sign(text, at->left) > 0;
    default:
        return at->kind == RK_EXPR_NUMBER || at->kind == RK_EXPR_ABS || at->kind == RK_EXPR_SQRT;
    }
}

int rk_operand_pressed(const rk_user_text *text, int node, int operand, int pressed)
{
    const rk_expr_node *at = &text->graph.nodes[node];
    const int other = operand ? at->left : at->right;
    if (pressed == 0 || !text->named)
        return 0;
    switch (at->kind) {
    case RK_EXPR_SUB:
        return operand ? -pressed : pressed;
    case RK_EXPR_NEG:
        return -pressed;
    case RK_EXPR_ABS:
        return pressed * plain_sign(text, at->left);
    case RK_EXPR_MUL:
        return pressed * plain_sign(text, other);
    case RK_EXPR_DIV:
        return (operand ? -pressed : pressed) * plain_sign(text, other);
    case RK_EXPR_POW:
        return plain_sign(text, at->left) > 0 ? pressed * plain_sign(text, at->right) : 0;
    default:
        return pressed;
    }
}
