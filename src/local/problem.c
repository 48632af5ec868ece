/* Compiles a goal to the operations that it needs. */
#include "local/state.h"

#include "linalg/vector.h"
#include "support/memory.h"

static void compile(rk_local_problem *problem, const rk_local_goal *goal)
{
    const int constraints = goal->system->constraint_count;
    const int leading = constraints + goal->polynomial_length;
    rk_node *nodes = RK_NEW(rk_node, leading + goal->cost_count);
    for (int k = 0; k < leading + goal->cost_count; k++)
        nodes[k] = k < constraints ? goal->system->constraints[k].node
                   : k < leading   ? goal->polynomial[k - constraints]
                                   : goal->cost_terms[k - leading];
    rk_tape_init_nodes(&problem->tape, goal->system, nodes, leading + goal->cost_count, leading);
    free(nodes);
    problem->constants = rk_doubles_new(&problem->tape);
    problem->polynomial_slots = problem->tape.rows + constraints;
    problem->cost_slots = problem->tape.rows + leading;
}

static void add_row(rk_local_problem *problem, int slot, rk_requirement requirement, double scale,
                    double offset)
{
    problem->rows[problem->row_count++] =
        (rk_local_row){.slot = slot, .requirement = requirement, .scale = scale, .offset = offset};
    if (slot == RK_POLYNOMIAL_ROW)
        rk_cones_add(&problem->cones, &problem->tape, problem->polynomial_slots,
                     problem->polynomial_length);
    else
        rk_cones_add(&problem->cones, &problem->tape, &slot, 1);
}

static void add_rows(rk_local_problem *problem, const rk_system *system)
{
    const int n = problem->variable_count;
    problem->rows = RK_NEW(rk_local_row, system->constraint_count + 1 + 2 * n);
    for (int k = 0; k < system->constraint_count; k++)
        add_row(problem, problem->tape.rows[k], system->constraints[k].requirement, 1, 0);
    if (problem->polynomial_length > 0)
        add_row(problem, RK_POLYNOMIAL_ROW, RK_IS_NON_NEGATIVE, 1, 0);
    problem->lo = RK_NEW(double, n);
    problem->hi = RK_NEW(double, n);
    for (int v = 0; v < n; v++) {
        const rk_variable *variable = &system->variables[v];
        const double lo = problem->lo[v] =
            variable->bounded ? rk_fmpq_get_double(&variable->lo) : -HUGE_VAL;
        const double hi = problem->hi[v] =
            variable->bounded ? rk_fmpq_get_double(&variable->hi) : HUGE_VAL;
        if (isfinite(lo))
            add_row(problem, v, lo == hi ? RK_IS_ZERO : RK_IS_NON_NEGATIVE, 1, lo);
        if (isfinite(hi) && lo != hi)
            add_row(problem, v, RK_IS_NON_NEGATIVE, -1, -hi);
    }
}

/* Divides each row by its mean slope at a few points, where that is far from 1. */
static void rescale_rows(rk_local_problem *problem, int from, int to)
{
    static const int samples = 4;
    rk_local *local = rk_local_new(problem);
    RK_SCOPED double *slopes = RK_NEW(double, to);
    rk_random random = {0};
    for (int sample = 0; sample < samples; sample++) {
        rk_local_draw(local->descent.trial, local, &random, 1);
        rk_local_evaluate(local, local->descent.trial);
        for (int r = from; r < to; r++) {
            rk_local_row_gradient(local->descent.gradient, local, r);
            slopes[r] +=
                rk_vector_largest(local->descent.gradient, problem->variable_count) / samples;
        }
    }
    for (int r = from; r < to; r++)
        if (isnormal(slopes[r]) && (slopes[r] < 0.1 || slopes[r] > 10))
            problem->rows[r].scale = 1 / slopes[r];
    rk_local_free(local);
}

rk_local_problem *rk_local_problem_new(const rk_local_goal *goal)
{
    rk_local_problem *problem = RK_NEW(rk_local_problem, 1);
    *problem = (rk_local_problem){.variable_count = goal->system->variable_count,
                                  .cost_count = goal->cost_count,
                                  .polynomial_length = goal->polynomial_length,
                                  .cost_is_norm = goal->cost_is_norm};
    compile(problem, goal);
    add_rows(problem, goal->system);
    if (goal->rescale_from < goal->rescale_to)
        rescale_rows(problem, goal->rescale_from, goal->rescale_to);
    return problem;
}

void rk_local_problem_free(rk_local_problem *problem)
{
    if (!problem)
        return;
    free(problem->lo);
    free(problem->hi);
    free(problem->constants);
    free(problem->rows);
    rk_cones_clear(&problem->cones);
    rk_tape_clear(&problem->tape);
    free(problem);
}

double rk_local_problem_work(const rk_local_problem *problem)
{
    const double n = problem->variable_count;
    double equations = 0;
    for (int r = 0; r < problem->row_count; r++)
        equations += problem->rows[r].requirement == RK_IS_ZERO;
    return 4 * (problem->row_count ? (double)problem->cones.starts[problem->row_count] : 0) +
           (equations + n) * n * n / 4;
}
