/* Compiles a goal to the operations that it needs. */
#include "local/state.h"

#include "linalg/vector.h"
#include "support/memory.h"

typedef struct {
    rk_node *nodes;
    int count, capacity;
} node_list;

static void append(node_list *list, const rk_node *nodes, int count)
{
    RK_RESERVE(list->nodes, list->capacity, list->count + count);
    for (int k = 0; k < count; k++)
        list->nodes[list->count++] = nodes[k];
}

/* The tape's rows are in the order in which add_rows reads them. */
static void compile(rk_local_problem *problem, const rk_local_goal *goal)
{
    node_list list = {0};
    for (int k = 0; k < goal->system->constraint_count; k++)
        append(&list, &goal->system->constraints[k].node, 1);
    for (const rk_local_group *group = goal->groups; group - goal->groups < goal->group_count;
         group++) {
        append(&list, &group->divisor, group->divisor != RK_NO_NODE);
        append(&list, group->terms, group->count);
        for (int k = 0; k < RK_COUNT(group->curves); k++)
            append(&list, group->curves[k].coefficients, group->curves[k].length);
    }
    const int leading = list.count;
    append(&list, goal->cost_terms, goal->cost_count);
    rk_weight_plan_init(&problem->weights, &problem->tape, goal->system, goal->tableau, list.nodes,
                        list.count, leading);
    free(list.nodes);
    problem->constants = rk_doubles_new(&problem->tape);
    problem->cost_slots = problem->tape.rows + leading;
}

/* Returns whether the slot is an entry or a weight of the second row. */
static bool note_input(rk_local_problem *problem, int *marks, int slot)
{
    const rk_weight_plan *plan = &problem->weights;
    const int input = slot - problem->variable_count;
    if (input < 0 || input >= plan->input_count || marks[input] == problem->cones.count)
        return slot >= plan->second_from && slot < plan->second_end;
    marks[input] = problem->cones.count;
    RK_RESERVE(problem->inputs, problem->input_capacity, problem->input_count + 1);
    problem->inputs[problem->input_count++] = input;
    return plan->inputs[input].row > 0;
}

static void add_row(rk_local_problem *problem, int *marks, rk_local_row row)
{
    const int own[] = {row.slot, row.divisor}, r = problem->cones.count;
    const int *roots = row.kind == RK_ROW_OF_CURVE ? row.curve.slots : own;
    const int count = row.kind == RK_ROW_OF_CURVE  ? row.curve.length
                      : row.kind == RK_ROW_OF_SLOT ? 1 + (row.divisor >= 0)
                                                   : 0;
    rk_cones_add(&problem->cones, &problem->tape, roots, count);
    row.inputs_from = problem->input_count;
    bool second = false;
    for (int k = 0; k < count; k++)
        second |= note_input(problem, marks, roots[k]);
    for (size_t k = problem->cones.starts[r]; k < problem->cones.starts[r + 1]; k++) {
        second |= note_input(problem, marks, problem->tape.steps[problem->cones.slots[k]].left);
        second |= note_input(problem, marks, problem->tape.steps[problem->cones.slots[k]].right);
    }
    row.inputs_to = problem->input_count;
    if (row.class != RK_ROWS_GUARDS && !second)
        row.class = row.requirement == RK_IS_ZERO ? RK_ROWS_EQUATIONS : RK_ROWS_INEQUALITIES;
    RK_RESERVE(problem->rows, problem->row_capacity, r + 1);
    problem->rows[r] = row;
}

static rk_local_row plain_row(int slot, rk_requirement requirement, double scale, double offset)
{
    return (rk_local_row){.slot = slot,
                          .divisor = -1,
                          .class = RK_ROWS_SECOND,
                          .requirement = requirement,
                          .scale = scale,
                          .offset = offset};
}

/* Returns the end of the group's slots. */
static const int *add_group(rk_local_problem *problem, int *marks, const rk_local_group *group,
                            const int *slots)
{
    const int first = problem->cones.count;
    rk_local_row row = plain_row(-1, group->requirement, 1, group->margin);
    row.divisor = group->divisor != RK_NO_NODE ? *slots++ : -1;
    row.class = group->role == RK_GROUP_GUARDS ? RK_ROWS_GUARDS : RK_ROWS_SECOND_GROUPS;
    row.silent = group->role == RK_GROUP_FAILS;
    for (int k = 0; k < group->count; k++) {
        row.slot = *slots++;
        add_row(problem, marks, row);
    }
    row.kind = RK_ROW_OF_CURVE;
    row.slot = row.divisor = -1;
    row.requirement = RK_IS_NON_NEGATIVE;
    for (int k = 0; k < RK_COUNT(group->curves); slots += group->curves[k++].length) {
        row.curve = (rk_curve){slots, group->curves[k].length, group->curves[k].whole_axis};
        row.first = problem->cones.count;
        for (int m = 0; m < rk_curve_most_minima(&row.curve); m++)
            add_row(problem, marks, row);
    }
    if (row.silent || group->role == RK_GROUP_TOUCHES) {
        row = plain_row(-1, RK_IS_NON_NEGATIVE, 1, row.silent ? 2 * group->margin : 0);
        row.kind = RK_ROW_OF_LEAST;
        row.first = first;
        add_row(problem, marks, row);
    }
    return slots;
}

static void add_bounds(rk_local_problem *problem, int *marks, const rk_system *system)
{
    const int n = problem->variable_count;
    problem->lo = RK_NEW(double, n);
    problem->hi = RK_NEW(double, n);
    for (int v = 0; v < n; v++) {
        const rk_variable *variable = &system->variables[v];
        const double lo = problem->lo[v] =
            variable->bounded ? rk_fmpq_get_double(&variable->lo) : -HUGE_VAL;
        const double hi = problem->hi[v] =
            variable->bounded ? rk_fmpq_get_double(&variable->hi) : HUGE_VAL;
        if (isfinite(lo))
            add_row(problem, marks,
                    plain_row(v, lo == hi ? RK_IS_ZERO : RK_IS_NON_NEGATIVE, 1, lo));
        if (isfinite(hi) && lo != hi)
            add_row(problem, marks, plain_row(v, RK_IS_NON_NEGATIVE, -1, -hi));
    }
}

static void add_rows(rk_local_problem *problem, const rk_local_goal *goal)
{
    RK_SCOPED int *marks = RK_NEW(int, problem->weights.input_count);
    const int *slots = problem->tape.rows;
    for (int k = 0; k < goal->system->constraint_count; k++)
        add_row(problem, marks,
                plain_row(*slots++, goal->system->constraints[k].requirement, 1, 0));
    for (int k = 0; k < goal->group_count; k++)
        slots = add_group(problem, marks, &goal->groups[k], slots);
    add_bounds(problem, marks, goal->system);
    problem->row_count = problem->cones.count;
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

/* A multiple root is found to about 1e-7, and its vanishing singular values are of that size. But
 * the conditions of high order have true ones that are smaller still. */
static double rank_threshold(const rk_local_goal *goal)
{
    const int order = goal->tableau ? goal->tableau->required_order : 0;
    return order <= 5 ? 2e-6 : order == 6 ? 3e-8 : 1e-9;
}

rk_local_problem *rk_local_problem_new(const rk_local_goal *goal)
{
    rk_local_problem *problem = RK_NEW(rk_local_problem, 1);
    *problem = (rk_local_problem){.variable_count = goal->system->variable_count,
                                  .cost_count = goal->cost_count,
                                  .cost_is_norm = goal->cost_is_norm,
                                  .rank_threshold = rank_threshold(goal)};
    compile(problem, goal);
    add_rows(problem, goal);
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
    free(problem->inputs);
    rk_weight_plan_clear(&problem->weights);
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
    return (equations + n) * n * (n + 64) / 8;
}
