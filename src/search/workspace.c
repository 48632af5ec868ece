#include "search/workspace.h"

#include "support/memory.h"
#include <glpk.h>

#define RESIZE(array, count)                                                                       \
    (free(array), (array) = rk_alloc_aligned((size_t)(count), sizeof *(array)))

void rk_workspace_init(rk_workspace *workspace, int variable_count, rk_isa isa)
{
    const int n = variable_count, stride = rk_padded(n);
    *workspace = (rk_workspace){.kernels = rk_kernels_for(isa), .variable_count = n};
    RESIZE(workspace->slices, (RK_MAX_LANES + 1) * n);
    RESIZE(workspace->scores, n);
    RESIZE(workspace->relaxation.columns, n);
    RESIZE(workspace->normal, stride * stride);
    RESIZE(workspace->inverse, stride * stride);
    RESIZE(workspace->estimated_rows, stride * stride);
    RESIZE(workspace->estimated_bounds, n);
    RESIZE(workspace->combination, 4 * stride);
    RESIZE(workspace->unit_box, n);
    RESIZE(workspace->indices, n + 2);
}

static void make_room(rk_workspace *workspace, const rk_tape *tape)
{
    const int stride = rk_padded(workspace->variable_count);
    if (tape->slot_count > workspace->slot_capacity || !workspace->ranges) {
        const int slots = workspace->slot_capacity = tape->slot_count;
        RESIZE(workspace->ranges, slots);
        RESIZE(workspace->narrowed, slots);
        RESIZE(workspace->forms, slots);
        RESIZE(workspace->coefficients, slots * stride);
        free(workspace->lane_values);
        workspace->lane_values =
            rk_alloc_aligned((size_t)slots, RK_MAX_LANES * sizeof(rk_interval));
        RESIZE(workspace->adjoints, slots);
        RESIZE(workspace->blame, slots);
    }
    if (tape->row_count >= workspace->row_capacity) {
        const int rows = workspace->row_capacity = rk_padded(tape->row_count + 1);
        RESIZE(workspace->relaxation.rows, rows * stride);
        RESIZE(workspace->relaxation.bounds, rows);
        RESIZE(workspace->relaxation.norms, rows);
        RESIZE(workspace->relaxation.slots, rows);
        RESIZE(workspace->scaled_rows, rows * stride);
        RESIZE(workspace->estimator, rows * stride);
        RESIZE(workspace->multipliers, rows);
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
    const rk_workspace *w = workspace;
    const rk_relaxation *r = &w->relaxation;
    void *arrays[] = {w->ranges,         w->narrowed,         w->lane_values, w->slices,
                      w->forms,          w->coefficients,     w->scores,      w->blame,
                      w->scaled_rows,    w->normal,           w->inverse,     w->estimator,
                      w->estimated_rows, w->estimated_bounds, w->multipliers, w->combination,
                      w->unit_box,       w->adjoints,         w->indices,     r->columns,
                      r->rows,           r->bounds,           r->norms,       r->slots};
    for (int k = 0; k < RK_COUNT(arrays); k++)
        free(arrays[k]);
    *workspace = (rk_workspace){0};
}
