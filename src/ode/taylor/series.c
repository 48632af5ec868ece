#include "ode/taylor/series.h"

#include "support/isa.h"

void rk_series_init(rk_series *series, const rk_dynamics *field, int max_order, rk_arena *arena)
{
    assert(max_order >= 1 && max_order <= RK_MAX_SERIES_ORDER);
    const size_t nodes = (size_t)field->tape.count;
    *series = (rk_series){
        .field = field,
        .stride = max_order + 1,
        .terms = rk_arena_keep(arena, rk_alloc_aligned(nodes * (max_order + 1), sizeof(rk_lanes))),
        .factors = rk_arena_keep(arena, rk_alloc_aligned(nodes, sizeof(rk_lanes))),
        .kernel = rk_isa_best() >= RK_ISA_AVX2 ? rk_series_kernel_avx2 : rk_series_kernel_portable};
    for (int i = 0; i < field->tape.count; i++)
        if (field->tape.nodes[i].op == RK_CODE_CONSTANT)
            *rk_series_node(series, i) =
                rk_lanes_all(rk_ball_from_interval(field->tape.nodes[i].value));
}

static rk_fault start_lane(rk_ball *value, rk_ball *factor, rk_opcode op, rk_ball x, rk_ball y)
{
    if (!rk_ball_is_finite(x) || !rk_ball_is_finite(y))
        return RK_FAULT_OVERFLOW;
    const rk_interval a = rk_ball_to_interval(x), b = rk_ball_to_interval(y);
    if (op == RK_CODE_SQRT && a.lo <= 0)
        return RK_FAULT_ROOT;
    if (op >= RK_CODE_ABS && op <= RK_CODE_SIGN) {
        const rk_interval gap = op == RK_CODE_MAX   ? rk_interval_sub(a, b)
                                : op == RK_CODE_MIN ? rk_interval_sub(b, a)
                                                    : a;
        if (rk_interval_contains(gap, 0))
            return RK_FAULT_KINK;
        *factor = rk_ball_point(gap.lo > 0 ? 1 : -1);
    }
    rk_interval result;
    const rk_fault fault = rk_program_apply(&result, op, a, b);
    *value = rk_ball_from_interval(result);
    if (op == RK_CODE_DIV)
        *factor = rk_ball_from_interval(rk_interval_div(rk_interval_point(1), b));
    return fault;
}

static bool repeats_lane(const rk_lanes *x, int lane)
{
    return lane > 0 && x->mid[lane] == x->mid[lane - 1] && x->rad[lane] == x->rad[lane - 1];
}

rk_fault rk_series_start_node(rk_series *series, int node)
{
    const rk_instruction *operation = &series->field->tape.nodes[node];
    const rk_lanes *a = rk_series_node(series, operation->a);
    const rk_lanes *b = operation->b < 0 ? a : rk_series_node(series, operation->b);
    rk_ball value = {0}, factor = {0};
    for (int lane = 0; lane < RK_BALL_LANES; lane++) {
        if (!repeats_lane(a, lane) || !repeats_lane(b, lane)) {
            const rk_fault fault = start_lane(&value, &factor, operation->op, rk_lanes_get(a, lane),
                                              rk_lanes_get(b, lane));
            if (fault)
                return fault;
        }
        rk_lanes_set(rk_series_node(series, node), lane, value);
        rk_lanes_set(&series->factors[node], lane, factor);
    }
    return RK_FAULT_NONE;
}
