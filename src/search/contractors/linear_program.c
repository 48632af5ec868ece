/* The relaxation as a linear program. GLPK only proposes multipliers; by Theorem S10 any will do,
 * and nothing else that it says is used. The program minimises the objective, if there is one, plus
 * a price on violating the rows, so it is always feasible, and its duals either bound the objective
 * or refute the box. */
#include "search/contractors/contractor.h"
#include "search/contractors/relaxation.h"
#include <glpk.h>
#include <setjmp.h>

enum { MOST_ITERATIONS = 200 };
static const double VIOLATION_PRICE = 1e4, NEGLIGIBLE = 1e-10;

/* Rows 2i + 1 and 2i + 2 are the two sides of row i, scaled to norm 1; the last column is the
 * violation. */
static void load_rows(glp_prob *program, rk_workspace *workspace)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    const int n = relaxation->column_count;
    int *indices = workspace->indices;
    double *values = workspace->combination;
    glp_add_rows(program, 2 * relaxation->row_count);
    for (int i = 0; i < relaxation->row_count; i++) {
        const double norm = relaxation->norms[i];
        int length = 1;
        indices[1] = n + 1;
        for (int j = 0; j < n; j++) {
            const double value = relaxation->rows[i * relaxation->stride + j] / norm;
            if (fabs(value) > NEGLIGIBLE) {
                indices[++length] = j + 1;
                values[length] = value;
            }
        }
        values[1] = 1;
        glp_set_mat_row(program, 2 * i + 1, length, indices, values);
        glp_set_row_bnds(program, 2 * i + 1, GLP_LO, relaxation->bounds[i].lo / norm, 0);
        values[1] = -1;
        glp_set_mat_row(program, 2 * i + 2, length, indices, values);
        glp_set_row_bnds(program, 2 * i + 2, GLP_UP, 0, relaxation->bounds[i].hi / norm);
    }
}

static bool solve(rk_workspace *workspace, const double *objective, double scale)
{
    const rk_relaxation *relaxation = &workspace->relaxation;
    const int n = relaxation->column_count;
    glp_prob *program = glp_create_prob();
    glp_add_cols(program, n + 1);
    for (int j = 0; j < n; j++) {
        glp_set_col_bnds(program, j + 1, GLP_DB, -1, 1);
        glp_set_obj_coef(program, j + 1, objective ? objective[j] / scale : 0);
    }
    glp_set_col_bnds(program, n + 1, GLP_LO, 0, 0);
    glp_set_obj_coef(program, n + 1, objective ? VIOLATION_PRICE : 1);
    load_rows(program, workspace);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.meth = GLP_DUALP;
    settings.it_lim = MOST_ITERATIONS;
    const bool solved = glp_simplex(program, &settings) == 0;
    for (int i = 0; solved && i < relaxation->row_count; i++)
        workspace->multipliers[i] =
            -(glp_get_row_dual(program, 2 * i + 1) + glp_get_row_dual(program, 2 * i + 2)) * scale /
            relaxation->norms[i];
    glp_delete_prob(program);
    return solved;
}

static void escape(void *target)
{
    longjmp(*(jmp_buf *)target, 1);
}

static int stay_silent(void *context, const char *message)
{
    (void)context, (void)message;
    return 1;
}

/* GLPK aborts on an internal error unless its hook jumps away, and its state is then only fit to
 * be freed. */
static bool solve_guarded(rk_workspace *workspace, const double *objective, double scale)
{
    jmp_buf target;
    if (setjmp(target)) {
        rk_workspace_release_glpk(workspace);
        return false;
    }
    glp_error_hook(escape, &target);
    return solve(workspace, objective, scale);
}

/* GLPK keeps one state for each thread, where it was built to. A state that the caller made is
 * left alone, at the cost of this contractor in that thread. */
static bool acquire_glpk(rk_workspace *workspace)
{
    if (!workspace->tried_glpk) {
        workspace->tried_glpk = true;
        workspace->owns_glpk = glp_config("TLS") && glp_init_env() == 0;
        if (workspace->owns_glpk)
            glp_term_hook(stay_silent, NULL);
    }
    return workspace->owns_glpk;
}

bool rk_contract_by_linear_program(rk_interval *box, rk_workspace *workspace)
{
    if (!rk_relax(box, workspace))
        return false;
    const rk_relaxation *relaxation = &workspace->relaxation;
    const int slot = workspace->tape->objective;
    const bool minimises = slot >= 0 && workspace->forms[slot].norm > 0;
    const double *objective =
        minimises ? &workspace->coefficients[slot * relaxation->stride] : NULL;
    if (relaxation->row_count == 0 || !acquire_glpk(workspace) ||
        !solve_guarded(workspace, objective, minimises ? workspace->forms[slot].norm : 1))
        return true;
    const rk_interval bounds = rk_relaxation_combine(workspace, workspace->multipliers);
    return rk_narrow_unit_box(workspace, workspace->combination, bounds, -1) &&
           (!minimises || rk_bound_objective(workspace, workspace->multipliers)) &&
           rk_apply_unit_box(box, workspace);
}
