#include "analysis/analysis.h"
#include "analysis/node_polynomial.h"
#include "analysis/order/conditions.h"
#include "analysis/reduction.h"

static bool first_line_is_zero(const rk_method *method)
{
    for (int j = 0; j < method->stages; j++)
        if (!rk_scalar_is_zero(rk_method_a(method, 0, j)))
            return false;
    return true;
}

static bool has_one_diagonal(const rk_method *method, int first)
{
    for (int i = first; i < method->stages; i++)
        if (rk_scalar_is_zero(rk_method_a(method, i, i)) ||
            !rk_scalar_may_equal(rk_method_a(method, i, i), rk_method_a(method, first, first)))
            return false;
    return first < method->stages;
}

static void find_redundant_stages(rk_structure *structure, const rk_method *method)
{
    bool live[RK_MAX_STAGES];
    int group[RK_MAX_STAGES];
    rk_method_mark_live(live, method, rk_method_rows(method));
    rk_method_group_stages(group, method);
    for (int i = method->stages - 1; i >= 0; i--) {
        if (!live[i])
            structure->dead_stage = i;
        for (int k = 0; k < i; k++)
            if (group[k] == group[i]) {
                structure->identical_stages[0] = k;
                structure->identical_stages[1] = i;
            }
    }
    structure->reducible = structure->dead_stage >= 0 || structure->identical_stages[0] >= 0;
}

static int stage_order(rk_analysis *analysis)
{
    /* B(q) and C(q) give order q (Theorem V1), so rounding grants no more than the order. */
    const rk_method *box = &analysis->box;
    if (analysis->nodes) /* Theorem F6 */
        return box->stages;
    const int limit = rk_analysis_is_exact(analysis) ? 2 * box->stages
                                                     : rk_analysis_order(analysis, RK_ROW_B).order;
    return rk_conditions_stage_order(box, limit, RK_POSSIBLE);
}

rk_structure rk_analysis_structure(rk_analysis *analysis)
{
    const rk_method *box = &analysis->box;
    rk_structure structure = {.is_explicit = rk_method_is_triangular(box, 0),
                              .dirk = rk_method_is_triangular(box, 1),
                              .explicit_first_line = first_line_is_zero(box),
                              .stiffly_accurate = rk_method_ends_with_b(box),
                              .dead_stage = -1,
                              .identical_stages = {-1, -1},
                              .stage_order = stage_order(analysis)};
    if (analysis->nodes && !rk_collocation_has_node_one(analysis->nodes))
        structure.stiffly_accurate = false;
    structure.singly_diagonal = has_one_diagonal(box, structure.explicit_first_line);
    structure.fsal = structure.stiffly_accurate && structure.explicit_first_line;
    find_redundant_stages(&structure, &analysis->written);
    return structure;
}
