#include "model/properties.h"

#include "model/simplifying.h"
#include "model/stability.h"
#include "support/memory.h"

enum { MAX = RK_SPEC_MAX_STAGES };

static void require_equal(rk_system *system, rk_node x, rk_node y)
{
    rk_system_require(system, rk_system_sub(system, x, y), RK_IS_ZERO);
}

static void node_powers(rk_node *powers, rk_model *model, int exponent)
{
    for (int i = 0; i < model->stages; i++)
        powers[i] = rk_system_pow(&model->system, model->c[i], exponent);
}

static void require_stage_order(rk_model *model, int stage_order)
{
    for (int k = 2; k <= stage_order; k++) {
        for (int i = 0; i < model->stages; i++)
            rk_system_require(&model->system, rk_defect_c(model, i, k), RK_IS_ZERO);
        if (k > model->order)
            rk_system_require(&model->system, rk_defect_b(model, k), RK_IS_ZERO);
    }
}

/* The scheme equals its adjoint with the stages reversed. Each mirrored pair is required once. */
static void require_symmetry(rk_model *model)
{
    rk_system *system = &model->system;
    const int s = model->stages, last = s * s - 1;
    for (int j = 0; j < s / 2; j++)
        require_equal(system, model->b[j], model->b[s - 1 - j]);
    for (int k = 0; k <= last - k; k++)
        require_equal(system, rk_system_add(system, model->a[k], model->a[last - k]),
                      model->b[k % s]);
}

/* M = BA + A'B - bb', factored so that each weight occurs as seldom as it can. */
static rk_node *algebraic_stability_matrix(rk_model *model)
{
    rk_system *system = &model->system;
    const int s = model->stages;
    rk_node *m = RK_NEW(rk_node, s * s);
    for (int i = 0; i < s; i++)
        for (int j = 0; j <= i; j++) {
            const rk_node entry = model->a[i * s + j];
            const rk_node own = i == j ? rk_system_add(system, entry, entry) : entry;
            rk_node sum =
                rk_system_mul(system, model->b[i], rk_system_sub(system, own, model->b[j]));
            if (i != j)
                sum = rk_system_add(system, sum,
                                    rk_system_mul(system, model->b[j], model->a[j * s + i]));
            m[i * s + j] = m[j * s + i] = sum;
        }
    return m;
}

/* Where a[i][i] is 0, M[i][i] = -b[i]^2. */
static bool has_zero_diagonal(const rk_model *model, int i)
{
    return rk_system_is_zero(&model->system, model->a[i * model->stages + i]);
}

static void require_symplecticity(rk_model *model, const rk_node *m)
{
    const int s = model->stages;
    for (int i = 0; i < s; i++)
        for (int j = 0; j <= i; j++) {
            /* M[i][i] is b[i]^2 where a[i][i] is b[i]. A square would make every root a double one.
             */
            const bool square =
                i == j && (has_zero_diagonal(model, i) || model->a[i * s + i] == model->b[i]);
            rk_system_require(&model->system, square ? model->b[i] : m[i * s + j], RK_IS_ZERO);
        }
}

/* Lemma S2: order 2k gives v'Mv = 0 for v = c^(k-1), and so Mv = 0 where M is semidefinite. A zero
 * on the diagonal likewise clears its row. As inequalities alone these would have no interior. */
static void require_kernel(rk_model *model, const rk_node *m)
{
    rk_system *system = &model->system;
    const int s = model->stages;
    for (int i = 0; i < s; i++)
        for (int j = 0; j < s && has_zero_diagonal(model, i); j++)
            rk_system_require(system, i == j ? model->b[i] : m[i * s + j], RK_IS_ZERO);
    for (int k = 1; 2 * k <= model->order; k++) {
        rk_node powers[MAX];
        node_powers(powers, model, k - 1);
        for (int i = 0; i < s - 1; i++) /* the order gives 1'Mv = 0, and so the last row */
            rk_system_require(system, rk_system_dot(system, &m[i * s], powers, s), RK_IS_ZERO);
    }
}

/* Lemma S2: a symmetric matrix is semidefinite if and only if no coefficient of det(I + xM) is
 * negative. The minors of sizes 1 and 2 stand in for the first two, as they prune better. From
 * order 2 on M1 = 0, so the last row and column add nothing. */
static void require_semidefinite(rk_model *model, const rk_node *m)
{
    rk_system *system = &model->system;
    const int s = model->stages, size = model->order >= 2 ? s - 1 : s;
    for (int i = 0; i < s; i++)
        rk_system_require(system, m[i * s + i], RK_IS_NON_NEGATIVE);
    for (int i = 0; i < size; i++)
        for (int j = 0; j < i; j++) {
            const rk_node product = rk_system_mul(system, m[i * s + i], m[j * s + j]);
            const rk_node square = rk_system_mul(system, m[i * s + j], m[i * s + j]);
            rk_system_require(system, rk_system_sub(system, product, square), RK_IS_NON_NEGATIVE);
        }
    rk_node sums[MAX + 1];
    rk_characteristic_nodes(sums, system, m, size < 3 ? 0 : size, s);
    for (int k = 3; k <= size; k++)
        rk_system_require(system, sums[k], RK_IS_NON_NEGATIVE);
}

static void require_quadratic_properties(rk_model *model, const rk_spec *spec)
{
    RK_SCOPED rk_node *m = algebraic_stability_matrix(model);
    if (spec->symplectic) {
        require_symplecticity(model, m);
    } else {
        require_kernel(model, m);
        require_semidefinite(model, m);
    }
    for (int i = 0; i < model->stages && spec->algebraically_stable; i++)
        rk_system_require(&model->system, model->b[i], RK_IS_NON_NEGATIVE);
}

/* A second row that is b estimates nothing. One of lower order cannot be b. */
static void require_two_rows(rk_model *model)
{
    rk_node apart[MAX];
    for (int j = 0; j < model->stages; j++)
        apart[j] = rk_system_sub(&model->system, model->b_embedded[j], model->b[j]);
    rk_system_require(&model->system, rk_system_dot(&model->system, apart, apart, model->stages),
                      RK_IS_POSITIVE);
}

/* The squared error norm of the second row, in its unit. Returns the constraint's place. */
static int require_error_estimate(rk_model *model)
{
    rk_system *system = &model->system;
    const int order = model->embedded_order;
    const rk_node unit = rk_system_fraction(system, (slong)rk_error_unit(order), 1);
    const rk_node norm =
        rk_model_squared_norm(model, model->b_embedded, NULL, order + 1, RK_RESIDUAL_BY_SYMMETRY);
    const rk_node square = rk_system_mul(system, rk_system_mul(system, unit, unit), norm);
    const int place = system->constraint_count;
    rk_system_require(system, square, RK_IS_POSITIVE);
    return system->constraint_count > place ? place : -1;
}

int rk_properties_require(rk_model *model, const rk_spec *spec)
{
    require_stage_order(model, spec->stage_order);
    if (spec->symmetric)
        require_symmetry(model);
    if (spec->symplectic || spec->algebraically_stable)
        require_quadratic_properties(model, spec);
    if (model->embedded_order >= model->order)
        require_two_rows(model);
    return model->b_embedded ? require_error_estimate(model) : -1;
}
