/* The last node's states and the parameters are the last variables of a joint set, and have its
 * last symbols. The other symbols are never used. */
#include "ode/hermite/block.h"

rk_hermite_block *rk_hermite_block_of(rk_set *set, int nodes, rk_arena *arena)
{
    if (!set->memory) {
        rk_hermite_block *block = set->memory = RK_NEW_IN(arena, rk_hermite_block, 1);
        block->shift = RK_NEW_IN(arena, double, nodes * set->states);
        block->tubes = RK_NEW_IN(arena, rk_lanes, nodes * set->variables);
        rk_set_init(&block->joint, nodes * set->states, (nodes - 1) * set->states + set->variables,
                    arena);
    }
    return set->memory;
}

static void copy_matrix(double *out, int out_stride, const double *a, int stride, int rows,
                        int columns)
{
    for (int i = 0; i < rows; i++)
        memcpy(out + i * out_stride, a + i * stride, (size_t)columns * sizeof *a);
}

void rk_hermite_block_embed(rk_hermite_block *block, const rk_set *set)
{
    rk_set *joint = &block->joint;
    memset(block->shift, 0, (size_t)joint->states * sizeof(double));
    const int n = set->states, m = set->variables, first = joint->states - n;
    for (int j = 0; j < joint->variables; j++)
        joint->box[j] = j < first ? rk_interval_point(0) : set->box[j - first];
    rk_set_from_box(joint, joint->box);
    memcpy(joint->centre + first, set->centre, (size_t)m * sizeof(double));
    memcpy(joint->blame + first, set->blame, (size_t)m * sizeof(double));
    copy_matrix(joint->linear + first * (joint->variables + 1), joint->variables, set->linear, m, m,
                m);
    if (set->pool_size) {
        for (int i = 0; i < n; i++)
            joint->error[first + i] = rk_set_error_radius(set, i);
    } else {
        copy_matrix(joint->frame + first * (joint->states + 1), joint->states, set->frame, n, n, n);
        memcpy(joint->error + first, set->error, (size_t)n * sizeof(double));
    }
    joint->nonlinear_share = set->nonlinear_share;
}

void rk_hermite_block_project(rk_set *set, const rk_hermite_block *block)
{
    const rk_set *joint = &block->joint;
    const int n = set->states, m = set->variables, first = joint->states - n;
    for (int j = 0; j < m; j++)
        set->box[j] = rk_hermite_block_box(block, first + j);
    rk_set_from_box(set, set->box);
    memcpy(set->centre, joint->centre + first, (size_t)m * sizeof(double));
    memcpy(set->blame, joint->blame + first, (size_t)m * sizeof(double));
    copy_matrix(set->linear, m, joint->linear + first * (joint->variables + 1), joint->variables, m,
                m);
    /* Lemma A1: 1 */
    for (int i = 0; i < n; i++)
        set->error[i] =
            rk_bound(rk_set_error_radius(joint, first + i) + fabs(block->shift[first + i]), 1);
    set->nonlinear_share = joint->nonlinear_share;
}

rk_interval rk_hermite_block_box(const rk_hermite_block *block, int variable)
{
    const rk_interval box = block->joint.box[variable];
    const double shift = variable < block->joint.states ? block->shift[variable] : 0;
    return shift == 0 ? box : rk_interval_add(box, rk_interval_point(shift));
}
