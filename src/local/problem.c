/* Compiles a goal to the operations that it needs. */
#include "local/state.h"

#include "support/memory.h"
#include <math.h>

enum { UNUSED = -1, NEEDED = -2 };

static bool is_operation(const rk_term *term)
{
    return term->kind != RK_TERM_CONSTANT && term->kind != RK_TERM_VARIABLE;
}

static double approximate(const fmpq *value)
{
    const rk_interval enclosure = rk_enclose_rational(value);
    return enclosure.lo / 2 + enclosure.hi / 2;
}

/* The slot of each node, with the operations still UNUSED. */
static int *place_leaves(rk_local_problem *problem, const rk_system *system)
{
    const int n = problem->variable_count = system->variable_count;
    problem->first_operation = n + system->constant_count;
    problem->constants = RK_NEW(double, problem->first_operation);
    for (int k = 0; k < system->constant_count; k++)
        problem->constants[n + k] = approximate(&system->constants[k]);
    int *slots = RK_NEW(int, system->term_count);
    for (rk_node node = 0; node < system->term_count; node++) {
        const rk_term *term = &system->terms[node];
        slots[node] =
            is_operation(term) ? UNUSED : term->left + (term->kind == RK_TERM_CONSTANT ? n : 0);
    }
    return slots;
}

static void need(int *slots, rk_node node)
{
    if (slots[node] == UNUSED)
        slots[node] = NEEDED;
}

static void place_needed(rk_local_problem *problem, int *slots, const rk_system *system)
{
    for (rk_node node = system->term_count - 1; node >= 0; node--)
        if (slots[node] == NEEDED) {
            need(slots, system->terms[node].left);
            need(slots, system->terms[node].right);
        }
    for (rk_node node = 0; node < system->term_count; node++)
        if (slots[node] == NEEDED) {
            const rk_term *term = &system->terms[node];
            slots[node] = problem->first_operation + problem->operation_count;
            problem->operations[problem->operation_count++] =
                (rk_local_operation){term->kind == RK_TERM_SQR ? RK_TERM_MUL : term->kind,
                                     slots[term->left], slots[term->right]};
        }
}

static int *slots_of(const int *slots, const rk_node *nodes, int count)
{
    int *result = RK_NEW(int, count);
    for (int k = 0; k < count; k++)
        result[k] = slots[nodes[k]];
    return result;
}

static void place_operations(rk_local_problem *problem, int *slots, const rk_local_goal *goal)
{
    const rk_system *system = goal->system;
    problem->operations = RK_NEW(rk_local_operation, system->term_count);
    for (int k = 0; k < system->constraint_count; k++)
        need(slots, system->constraints[k].node);
    for (int k = 0; k < goal->polynomial_length; k++)
        need(slots, goal->polynomial[k]);
    place_needed(problem, slots, system);
    problem->constraint_operations = problem->operation_count;
    for (int k = 0; k < goal->cost_count; k++)
        need(slots, goal->cost_terms[k]);
    place_needed(problem, slots, system);
    problem->cost_slots = slots_of(slots, goal->cost_terms, goal->cost_count);
    problem->cost_count = goal->cost_count;
    problem->cost_is_norm = goal->cost_is_norm;
    problem->polynomial_slots = slots_of(slots, goal->polynomial, goal->polynomial_length);
    problem->polynomial_length = goal->polynomial_length;
}

static void add_row(rk_local_problem *problem, int slot, rk_requirement requirement, double scale,
                    double offset)
{
    problem->rows[problem->row_count++] =
        (rk_local_row){.slot = slot, .requirement = requirement, .scale = scale, .offset = offset};
}

static void add_rows(rk_local_problem *problem, const int *slots, const rk_system *system)
{
    const int n = problem->variable_count;
    problem->rows = RK_NEW(rk_local_row, system->constraint_count + 1 + 2 * n);
    for (int k = 0; k < system->constraint_count; k++)
        add_row(problem, slots[system->constraints[k].node], system->constraints[k].requirement, 1,
                0);
    if (problem->polynomial_length > 0)
        add_row(problem, RK_POLYNOMIAL_ROW, RK_IS_NON_NEGATIVE, 1, 0);
    problem->lo = RK_NEW(double, n);
    problem->hi = RK_NEW(double, n);
    for (int v = 0; v < n; v++) {
        const rk_variable *variable = &system->variables[v];
        const double lo = problem->lo[v] =
            variable->bounded ? approximate(&variable->lo) : -HUGE_VAL;
        const double hi = problem->hi[v] =
            variable->bounded ? approximate(&variable->hi) : HUGE_VAL;
        if (isfinite(lo))
            add_row(problem, v, lo == hi ? RK_IS_ZERO : RK_IS_NON_NEGATIVE, 1, lo);
        if (isfinite(hi) && lo != hi)
            add_row(problem, v, RK_IS_NON_NEGATIVE, -1, -hi);
    }
}

static void append_to_sweep(rk_local_problem *problem, int operation)
{
    if (problem->sweep_length == problem->sweep_capacity) {
        int *larger = rk_alloc(2 * problem->sweep_capacity, sizeof(int));
        memcpy(larger, problem->sweeps, problem->sweep_length * sizeof(int));
        free(problem->sweeps);
        problem->sweeps = larger;
        problem->sweep_capacity *= 2;
    }
    problem->sweeps[problem->sweep_length++] = operation;
}

/* Appends the operations below the slot that do not yet bear the mark, operands first. */
static void sweep_below(rk_local_problem *problem, int slot, int *marks, int mark, int *stack)
{
    const int first = problem->first_operation;
    int depth = 0;
    if (slot >= first && marks[slot - first] != mark)
        stack[depth++] = slot - first;
    while (depth > 0) {
        const int top = stack[depth - 1];
        const int left = problem->operations[top].left - first;
        const int right = problem->operations[top].right - first;
        if (left >= 0 && marks[left] != mark)
            stack[depth++] = left;
        else if (right >= 0 && marks[right] != mark)
            stack[depth++] = right;
        else {
            marks[top] = mark;
            append_to_sweep(problem, top);
            depth--;
        }
    }
}

static void list_sweeps(rk_local_problem *problem)
{
    int *marks = RK_NEW(int, problem->constraint_operations);
    int *stack = RK_NEW(int, problem->constraint_operations);
    problem->sweep_capacity = 1024;
    problem->sweeps = RK_NEW(int, problem->sweep_capacity);
    for (int r = 0; r < problem->row_count; r++) {
        rk_local_row *row = &problem->rows[r];
        row->sweep_begin = problem->sweep_length;
        if (row->slot != RK_POLYNOMIAL_ROW)
            sweep_below(problem, row->slot, marks, r + 1, stack);
        else
            for (int k = 0; k < problem->polynomial_length; k++)
                sweep_below(problem, problem->polynomial_slots[k], marks, r + 1, stack);
        row->sweep_end = problem->sweep_length;
    }
    free(marks);
    free(stack);
}

/* Divides each row by its mean slope at a few points, where that is far from 1. */
static void rescale_rows(rk_local_problem *problem, int from, int to)
{
    enum { SAMPLES = 4 };
    rk_local *local = rk_local_new(problem);
    double *slopes = RK_NEW(double, to);
    rk_random random = {0};
    for (int sample = 0; sample < SAMPLES; sample++) {
        rk_local_draw(local->projection.trial, local, &random, 1);
        rk_local_evaluate(local, local->projection.trial);
        rk_local_linearize(local, problem->constraint_operations);
        for (int r = from; r < to; r++) {
            rk_local_row_gradient(local->jacobian, local, r);
            slopes[r] += rk_local_largest(local->jacobian, problem->variable_count) / SAMPLES;
        }
    }
    for (int r = from; r < to; r++)
        if (isnormal(slopes[r]) && (slopes[r] < 0.1 || slopes[r] > 10))
            problem->rows[r].scale = 1 / slopes[r];
    free(slopes);
    rk_local_free(local);
}

rk_local_problem *rk_local_problem_new(const rk_local_goal *goal)
{
    rk_local_problem *problem = RK_NEW(rk_local_problem, 1);
    int *slots = place_leaves(problem, goal->system);
    place_operations(problem, slots, goal);
    add_rows(problem, slots, goal->system);
    free(slots);
    list_sweeps(problem);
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
    free(problem->operations);
    free(problem->rows);
    free(problem->sweeps);
    free(problem->cost_slots);
    free(problem->polynomial_slots);
    free(problem);
}

double rk_local_problem_work(const rk_local_problem *problem)
{
    const double n = problem->variable_count;
    double equations = 0;
    for (int r = 0; r < problem->row_count; r++)
        equations += problem->rows[r].requirement == RK_IS_ZERO;
    return 4 * (double)problem->sweep_length + (equations + n) * n * n / 4;
}
