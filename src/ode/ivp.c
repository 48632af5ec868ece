#include "ode/ivp.h"

#include "support/environment.h"
#include "support/error.h"
#include "support/memory.h"

int rk_ivp_add_variable(rk_ivp *problem, const char *name, rk_interval range)
{
    problem->variables = rk_reserve(problem->variables, &problem->capacity, problem->count + 1,
                                    sizeof(rk_ivp_variable));
    problem->variables[problem->count] =
        (rk_ivp_variable){.name = name ? rk_clone_string(name) : NULL,
                          .range = range,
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

void rk_ivp_compile(rk_ivp *problem)
{
    int *roots = RK_NEW(int, problem->states);
    for (int i = 0; i < problem->states; i++)
        roots[i] = problem->variables[i].derivative;
    rk_dynamics_clear(&problem->field);
    rk_dynamics_init(&problem->field, &problem->tape, roots, problem->states, problem->count);
    for (int i = 0; i < problem->states; i++)
        roots[i] = problem->variables[i].initial;
    rk_dynamics_clear(&problem->initial);
    rk_dynamics_init(&problem->initial, &problem->tape, roots, problem->states, problem->count);
    free(roots);
}

static bool starts_in_its_range(const rk_ivp *problem, int state)
{
    const rk_instruction *node = &problem->tape.nodes[problem->variables[state].initial];
    return node->op == RK_CODE_VARIABLE && node->variable == state;
}

int rk_ivp_work_size(const rk_ivp *problem)
{
    return (problem->states + 3) * problem->count + rk_dynamics_work_size(&problem->initial);
}

rk_fault rk_ivp_initial_set(rk_set *set, const rk_ivp *problem, const rk_interval *origin,
                            rk_set *spare, rk_map *map, rk_interval *work)
{
    const int n = problem->states, m = problem->count;
    rk_set_from_box(set, origin);
    bool direct = true;
    for (int i = 0; i < n; i++)
        direct = direct && starts_in_its_range(problem, i);
    if (direct)
        return RK_FAULT_NONE;

    rk_interval *box = work, *centre = box + m, *values = centre + m, *jacobian = values + m;
    work = jacobian + n * m;
    for (int j = 0; j < m; j++) {
        box[j] = origin[j];
        centre[j] = rk_interval_point(set->centre[j]);
    }
    const rk_dynamics *initial = &problem->initial;
    const rk_fault fault = rk_dynamics_enclose(box, NULL, initial, problem->start, origin, work);
    if (fault)
        return fault;
    /* The mean value form keeps the correlation with the parameters. Without a derivative, the
     * range must do. */
    const bool smooth =
        !rk_dynamics_enclose(values, jacobian, initial, problem->start, origin, work) &&
        !rk_dynamics_enclose(values, NULL, initial, problem->start, centre, work);
    for (int i = 0; i < n; i++) {
        map->value[i] = rk_ball_from_interval(smooth ? values[i] : box[i]);
        for (int j = 0; j < m; j++)
            map->jacobian[i * m + j] =
                smooth ? rk_ball_from_interval(jacobian[i * m + j]) : rk_ball_point(0);
    }
    rk_set_copy(spare, set);
    if (!rk_set_map(set, spare, map))
        return RK_FAULT_OVERFLOW;
    rk_set_restrict(set, box);
    return RK_FAULT_NONE;
}

void rk_ivp_free(rk_ivp *problem)
{
    if (!problem)
        return;
    for (int i = 0; i < problem->count; i++)
        free(problem->variables[i].name);
    free(problem->variables);
    free(problem->time_name);
    rk_program_clear(&problem->tape);
    rk_dynamics_clear(&problem->field);
    rk_dynamics_clear(&problem->initial);
    free(problem);
}

int rk_ivp_dimension(const rk_ivp *problem)
{
    return problem->states;
}

const char *rk_ivp_state_name(const rk_ivp *problem, int state)
{
    return state >= 0 && state < problem->states ? problem->variables[state].name : NULL;
}

rk_status rk_ivp_set_range(rk_ivp *problem, const char *name, rk_range range, rk_error *error)
{
    const int index = rk_ivp_find_variable(problem, name);
    if (index < 0)
        return RK_FAIL(error, "'%s' is neither a state nor an uncertain parameter", name);
    if (!isfinite(range.lo) || !isfinite(range.hi) || range.lo > range.hi)
        return RK_FAIL(error, "the range of '%s' is reversed, or not finite", name);
    problem->variables[index].range = (rk_interval){range.lo, range.hi};
    if (!starts_in_its_range(problem, index)) {
        rk_environment environment;
        rk_environment_enter(&environment);
        problem->variables[index].initial = rk_program_variable(&problem->tape, index);
        rk_ivp_compile(problem);
        rk_environment_leave(&environment);
    }
    return RK_OK;
}
