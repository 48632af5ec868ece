#include "ode/sets/initial.h"

#include "ode/sets/dae.h"

int rk_initial_work_size(const rk_ivp *problem)
{
    return (problem->states + 3) * problem->count + rk_dynamics_work_size(&problem->initial);
}

static rk_fault start_differential(rk_set *set, const rk_ivp *problem, const rk_interval *origin,
                                   rk_set *spare, rk_map *map, rk_interval *work)
{
    const int n = problem->states, m = problem->count;
    rk_set_from_box(set, origin);
    bool direct = true;
    for (int i = 0; i < n; i++)
        direct = direct && rk_ivp_starts_in_range(problem, i);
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
    /* The mean value form, as a map for Theorem I5, keeps the correlation with the parameters.
     * Without a derivative, the range must do. */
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

rk_fault rk_initial_set(rk_set *set, const rk_ivp *problem, const rk_interval *origin,
                        rk_set *spare, rk_map *map, rk_interval *work)
{
    const rk_fault fault = start_differential(set, problem, origin, spare, map, work);
    return fault || !problem->algebraic.count ? fault : rk_dae_start(set, problem, spare, map);
}
