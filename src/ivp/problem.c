#include "ivp/problem.h"

#include "support/environment.h"
#include "support/error.h"
#include <rkfind/temporal.h>

int rk_ivp_add_variable(rk_ivp *problem, const char *name, rk_interval range)
{
    RK_RESERVE(problem->variables, problem->capacity, problem->count + 1);
    problem->variables[problem->count] =
        (rk_ivp_variable){.name = name,
                          .range = range,
                          .inner = {HUGE_VAL, -HUGE_VAL},
                          .derivative = -1,
                          .initial = rk_program_variable(&problem->tape, problem->count)};
    return problem->count++;
}

int rk_ivp_find_variable(const rk_ivp *problem, const char *name)
{
    for (int i = 0; i < problem->count; i++)
        if (problem->variables[i].name && strcmp(problem->variables[i].name, name) == 0)
            return i;
    return -1;
}

rk_interval *rk_ivp_ranges(const rk_ivp *problem)
{
    rk_interval *ranges = RK_NEW(rk_interval, problem->count);
    for (int j = 0; j < problem->count; j++)
        ranges[j] = problem->variables[j].range;
    return ranges;
}

bool rk_ivp_is_sought(const rk_ivp *problem, int variable)
{
    for (int s = 0; s < problem->sought_count; s++)
        if (problem->sought[s] == variable)
            return true;
    return false;
}

bool rk_ivp_is_switch(const rk_ivp *problem, int variable)
{
    for (int s = 0; s < problem->switch_count; s++)
        if (problem->switches[s].variable == variable)
            return true;
    return false;
}

bool rk_ivp_starts_in_range(const rk_ivp *problem, int variable)
{
    const rk_instruction *node = &problem->tape.nodes[problem->variables[variable].initial];
    return node->op == RK_CODE_VARIABLE && node->variable == variable;
}

static bool is_algebraic(const rk_ivp *problem, int variable)
{
    return variable < problem->states && variable >= problem->states - problem->algebraic.count;
}

bool rk_ivp_is_input(const rk_ivp *problem, int variable)
{
    return rk_ivp_starts_in_range(problem, variable) && !is_algebraic(problem, variable) &&
           !rk_ivp_is_switch(problem, variable);
}

bool rk_ivp_needs(const rk_ivp *problem, int node, rk_node_test *test)
{
    rk_program needed = {0};
    rk_program_import(&needed, &node, &problem->tape, &node, 1);
    bool found = false;
    for (int i = 0; i < needed.count; i++)
        found = found || test(problem, &needed.nodes[i]);
    rk_program_clear(&needed);
    return found;
}

bool rk_ivp_jumps(const rk_ivp *problem, const rk_instruction *node)
{
    return node->op == RK_CODE_VARIABLE && rk_ivp_is_switch(problem, node->variable);
}

static void compile_initial(rk_ivp *problem)
{
    RK_SCOPED int *roots = RK_NEW(int, problem->states);
    for (int i = 0; i < problem->states; i++)
        roots[i] = problem->variables[i].initial;
    rk_dynamics_clear(&problem->initial);
    rk_dynamics_init(&problem->initial, &problem->tape, roots, problem->states, problem->count);
}

void rk_ivp_compile(rk_ivp *problem)
{
    const rk_program *tape = &problem->tape;
    rk_dae *algebraic = &problem->algebraic;
    int *rates = RK_NEW(int, problem->count);
    for (int j = 0; j < problem->count; j++)
        rates[j] = j < problem->states ? problem->variables[j].derivative : RK_PROGRAM_ZERO;
    rk_dynamics_init(&problem->field, tape, rates, problem->states, problem->count);
    for (int c = 0; c < problem->conditions.comparison_count; c++)
        rk_comparison_compile(&problem->conditions.comparisons[c], tape, rates, problem->count);
    free(rates);
    if (algebraic->count)
        rk_dynamics_init(&algebraic->residuals, tape, algebraic->nodes, algebraic->count,
                         problem->count);
    compile_initial(problem);
}

void rk_ivp_free(rk_ivp *problem)
{
    if (!problem)
        return;
    free(problem->variables);
    rk_program_clear(&problem->tape);
    rk_dynamics_clear(&problem->field);
    rk_dynamics_clear(&problem->initial);
    rk_dynamics_clear(&problem->algebraic.residuals);
    free(problem->switches);
    rk_formulas_clear(&problem->conditions);
    rk_arena_clear(&problem->arena);
    free(problem);
}

int rk_ivp_dimension(const rk_ivp *problem)
{
    return problem->states;
}

int rk_ivp_check_count(const rk_ivp *problem)
{
    return problem->conditions.checks.count;
}

int rk_ivp_sought_count(const rk_ivp *problem)
{
    return problem->sought_count;
}

const char *rk_ivp_state_name(const rk_ivp *problem, int state)
{
    return state >= 0 && state < problem->states ? problem->variables[state].name : NULL;
}

static rk_status set_range(rk_ivp *problem, const char *name, rk_range range, rk_error *error)
{
    const int index = rk_ivp_find_variable(problem, name);
    if (index < 0)
        return RK_FAIL(error, "'%s' is neither a state nor an uncertain parameter", name);
    if (!isfinite(range.lo) || !isfinite(range.hi) || range.lo > range.hi)
        return RK_FAIL(error, "the range of '%s' is reversed, or not finite", name);
    const rk_interval given = {range.lo, range.hi};
    if (is_algebraic(problem, index)) {
        problem->algebraic.ranges[index - problem->states + problem->algebraic.count] = given;
        return RK_OK;
    }
    problem->variables[index].range = problem->variables[index].inner = given;
    /* The signs were those of the text's ranges. */
    for (int c = 0; c < problem->conditions.comparison_count; c++)
        problem->conditions.comparisons[c].at_start = RK_ANY_SIGN;
    if (!rk_ivp_starts_in_range(problem, index)) {
        problem->variables[index].initial = rk_program_variable(&problem->tape, index);
        compile_initial(problem);
    }
    return RK_OK;
}

rk_status rk_ivp_set_range(rk_ivp *problem, const char *name, rk_range range, rk_error *error)
{
    RK_GUARD_ENVIRONMENT;
    return set_range(problem, name, range, error);
}
