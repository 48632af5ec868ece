#include "search/workspace.h"

#include <glpk.h>

/* An array that is outgrown stays until the end, so each leaves a quarter to spare. */
#define PROVIDE(owner, array, count)                                                               \
    ((owner)->array = rk_arena_keep(&(owner)->arena,                                               \
                                    rk_alloc_aligned((size_t)(count), sizeof *(owner)->array)))

void rk_workspace_init(rk_workspace *workspace, int variable_count, rk_isa isa)
{
    const int n = variable_count, stride = rk_padded(n);
    *workspace = (rk_workspace){.kernels = rk_kernels_for(isa), .variable_count = n};
    PROVIDE(workspace, slices, (RK_MAX_LANES + 1) * n);
    PROVIDE(workspace, scores, n);
    PROVIDE(workspace, relaxation.columns, n);
    PROVIDE(workspace, normal, stride * stride);
    PROVIDE(workspace, inverse, stride * stride);
    PROVIDE(workspace, estimated_rows, stride * stride);
    PROVIDE(workspace, estimated_bounds, n);
    PROVIDE(workspace, combination, 4 * stride);
    PROVIDE(workspace, unit_box, n);
    PROVIDE(workspace, indices, n + 2);
}

static void make_room(rk_workspace *workspace, const rk_tape *tape)
{
    const int stride = rk_padded(workspace->variable_count);
    if (tape->slot_count > workspace->slot_capacity || !workspace->ranges) {
        const int slots = workspace->slot_capacity = tape->slot_count + tape->slot_count / 4;
        PROVIDE(workspace, ranges, slots);
        PROVIDE(workspace, narrowed, slots);
        PROVIDE(workspace, forms, slots);
        PROVIDE(workspace, coefficients, slots * stride);
        PROVIDE(workspace, lane_values, slots * RK_MAX_LANES);
        PROVIDE(workspace, adjoints, slots);
        PROVIDE(workspace, blame, slots);
    }
    if (tape->row_count >= workspace->row_capacity) {
        const int rows = workspace->row_capacity =
            rk_padded(tape->row_count + tape->row_count / 4 + 1);
        PROVIDE(workspace, relaxation.rows, rows * stride);
        PROVIDE(workspace, relaxation.bounds, rows);
        PROVIDE(workspace, relaxation.norms, rows);
        PROVIDE(workspace, relaxation.slots, rows);
        PROVIDE(workspace, scaled_rows, rows * stride);
        PROVIDE(workspace, estimator, rows * stride);
        PROVIDE(workspace, multipliers, rows);
    }
}

void rk_workspace_use_tape(rk_workspace *workspace, const rk_tape *tape)
{
    make_room(workspace, tape);
    workspace->tape = tape;
    workspace->has_ranges = workspace->has_estimator = false;
}

void rk_workspace_start(rk_workspace *workspace, const rk_problem *problem, double cutoff,
                        double lower_bound)
{
    workspace->problem = problem;
    workspace->cutoff = cutoff;
    workspace->lower_bound = lower_bound;
    memset(workspace->scores, 0, (size_t)workspace->variable_count * sizeof(double));
    rk_workspace_use_tape(workspace, &problem->core);
}

void rk_workspace_release_glpk(rk_workspace *workspace)
{
    if (workspace->owns_glpk)
        glp_free_env();
    workspace->tried_glpk = workspace->owns_glpk = false;
}

void rk_workspace_clear(rk_workspace *workspace)
{
    rk_workspace_release_glpk(workspace);
    rk_arena_clear(&workspace->arena);
    *workspace = (rk_workspace){0};
}
