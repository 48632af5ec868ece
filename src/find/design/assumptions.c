#include "find/design/assumptions.h"

#include "model/simplifying.h"
#include "support/memory.h"

static int smaller(int x, int y)
{
    return x < y ? x : y;
}

/* The largest k for which the stage is to meet C(k). In a triangular scheme the early stages have
 * too few entries, so k climbs: a step takes one stage at first, and two from then on. */
static int row_order_of(const rk_spec *spec, rk_assumptions set, int stage)
{
    const int first = rk_has_explicit_first_line(spec) ? 1 : 0;
    if (!rk_is_triangular(spec) || stage < first)
        return set.row_order;
    int order = first == 1 && !spec->is_explicit ? 2 : 1;
    for (int start = first + 1, length = 1; start <= stage; length = 2) {
        order++;
        start += length + set.delay;
    }
    return smaller(order, set.row_order);
}

/* The quadrature keeps the first stage where that is explicit, and those that reach the full k. */
static bool leaves_enough_weights(const rk_spec *spec, rk_assumptions set)
{
    int count = 0;
    for (int i = 0; i < spec->stages; i++)
        count += row_order_of(spec, set, i) == set.row_order;
    return 2 * count >= spec->order + rk_has_explicit_first_line(spec);
}

static int list_triangular(rk_assumptions *sets, const rk_spec *spec)
{
    int count = 0;
    const bool may_spare = spec->is_explicit && !rk_is_stiffly_accurate(spec) &&
                           spec->embedded_order > 4 && spec->stages > 2;
    const int highest = spec->order < 4 ? 1 : (spec->order + 1) / 2;
    for (int q = highest; q >= 1 && q >= spec->order / 2 - 2; q--)
        for (int delay = 0; delay <= (q > 2); delay++)
            for (int r = spec->order >= 4; r >= 0; r--) {
                const rk_assumptions set = {q, r, delay, false};
                if ((q == 1 && r == 0) || !leaves_enough_weights(spec, set))
                    continue;
                if (r > 0 && may_spare)
                    sets[count++] = (rk_assumptions){q, r, delay, true};
                sets[count++] = set;
            }
    return count;
}

/* Butcher: B(p), C(q) and D(r) give order p where p <= q + r + 1 and p <= 2q + 2. */
static int list_full(rk_assumptions *sets, const rk_spec *spec)
{
    int count = 0;
    const int p = spec->order;
    for (int q = smaller(spec->stages, p - 1); q >= 1 && 2 * q + 2 >= p && p >= 4; q--)
        sets[count++] = (rk_assumptions){q, q == spec->stages ? 0 : p - q - 1, 0, false};
    return count;
}

int rk_assumptions_list(rk_assumptions *sets, const rk_spec *spec)
{
    const int count = (rk_is_triangular(spec) ? list_triangular : list_full)(sets, spec);
    sets[count] = (rk_assumptions){.row_order = 1};
    return count + 1;
}

bool rk_assumptions_weigh(const rk_spec *spec, rk_assumptions set, int stage)
{
    const bool unused = set.spare || (spec->is_explicit && rk_is_stiffly_accurate(spec));
    return row_order_of(spec, set, stage) == set.row_order &&
           !(unused && stage == spec->stages - 1);
}

/* The error of a stage that falls one short of the full k reaches a row of weights through
 * w c^m A. The order makes those vanish at that stage, or at each of several such stages. Left to
 * the order conditions this is badly scaled, since the stage's error is small. */
static void require_columns(rk_model *model, const rk_spec *spec, rk_assumptions set, int stage)
{
    int alike = 0;
    for (int i = 0; i < model->stages; i++)
        alike += row_order_of(spec, set, i) == set.row_order - 1;
    const int spent = set.row_order + 1 + alike;
    for (int m = set.column_order; m <= model->order - spent; m++)
        rk_system_require(&model->system, rk_moment(model, model->b, m, stage), RK_IS_ZERO);
    for (int m = 0; m <= model->embedded_order - spent; m++)
        rk_system_require(&model->system, rk_moment(model, model->b_embedded, m, stage),
                          RK_IS_ZERO);
}

/* A stage that falls short of C(k) may feed neither the weights nor a stage that meets C(k + 1). */
void rk_assumptions_require(rk_model *model, const rk_spec *spec, rk_assumptions set)
{
    const int s = model->stages;
    for (int i = 0; i < s; i++) {
        const int order = row_order_of(spec, set, i);
        for (int k = 2; k <= order; k++)
            rk_system_require(&model->system, rk_defect_c(model, i, k), RK_IS_ZERO);
        for (int j = 0; j < i; j++)
            if (row_order_of(spec, set, j) < order - 1)
                rk_system_require(&model->system, model->a[i * s + j], RK_IS_ZERO);
        if (order < set.row_order)
            rk_system_require(&model->system, model->b[i], RK_IS_ZERO);
        if (order < set.row_order && model->embedded_order > order + 1)
            rk_system_require(&model->system, model->b_embedded[i], RK_IS_ZERO);
        if (order == set.row_order - 1)
            require_columns(model, spec, set, i);
        for (int k = 1; k <= set.column_order; k++)
            rk_system_require(&model->system, rk_defect_d(model, model->b, i, k), RK_IS_ZERO);
        if (set.spare)
            rk_system_require(&model->system, rk_defect_d(model, model->b_embedded, i, 1),
                              RK_IS_ZERO);
    }
    if (!set.spare)
        return;
    const rk_node one = rk_system_fraction(&model->system, 1, 1);
    const rk_node zeros[] = {model->b[s - 1], model->a[s * s - 2],
                             rk_system_sub(&model->system, model->c[s - 1], one),
                             rk_system_sub(&model->system, model->c[s - 2], one)};
    for (int k = 0; k < RK_COUNT(zeros); k++)
        rk_system_require(&model->system, zeros[k], RK_IS_ZERO);
}
