#include "find/design/assumptions.h"

#include "model/simplifying.h"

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
    const int highest = spec->order < 4 ? 1 : spec->order / 2;
    for (int q = highest; q >= 1 && q >= highest - 2; q--)
        for (int delay = 0; delay <= (q > 2); delay++)
            for (int r = spec->order >= 4; r >= 0; r--) {
                const rk_assumptions set = {q, r, delay};
                if ((q > 1 || r > 0) && leaves_enough_weights(spec, set))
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
        sets[count++] = (rk_assumptions){q, q == spec->stages ? 0 : p - q - 1, 0};
    return count;
}

int rk_assumptions_list(rk_assumptions *sets, const rk_spec *spec)
{
    const int count = (rk_is_triangular(spec) ? list_triangular : list_full)(sets, spec);
    sets[count] = (rk_assumptions){.row_order = 1};
    return count + 1;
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
        for (int k = 1; k <= set.column_order; k++)
            rk_system_require(&model->system, rk_defect_d(model, i, k), RK_IS_ZERO);
    }
}
