/* The workspace and its settings. */
#include "local/state.h"

rk_local *rk_local_new(const rk_local_problem *problem)
{
    const int n = problem->variable_count, rows = problem->row_count;
    const int slots = problem->tape.slot_count, cost_slots = problem->cost_count > 0 ? slots : 0;
    rk_local *local = RK_NEW(rk_local, 1);
    local->problem = problem;
    local->values = rk_arena_keep(&local->arena, RK_CLONE(double, problem->constants, slots));
    local->held = RK_OWNED(local, bool, n);
    local->floors = RK_OWNED(local, double, rows);
    local->rooms = RK_OWNED(local, double, rows);
    local->tight = RK_OWNED(local, bool, rows);
    local->row_values = RK_OWNED(local, double, rows);
    local->places = RK_OWNED(local, double, rows);
    local->least = RK_OWNED(local, int, rows);
    rk_weights_init(&local->weights, &local->arena, &problem->weights);
    local->adjoints = RK_OWNED(local, double, slots);
    local->equations = RK_OWNED(local, int, rows + n);
    local->descent.tangents = RK_OWNED(local, double, cost_slots);
    local->descent.weights = RK_OWNED(local, double, cost_slots);
    local->descent.weight_tangents = RK_OWNED(local, double, cost_slots);
    local->descent.multipliers = RK_OWNED(local, double, rows);
    local->descent.gradient = RK_OWNED(local, double, n);
    local->descent.product = RK_OWNED(local, double, n);
    local->descent.trial = RK_OWNED(local, double, n);
    local->descent.reduced_gradient = RK_OWNED(local, double, n);
    local->descent.hessian = RK_OWNED(local, double, n *n);
    local->descent.factor = RK_OWNED(local, double, n *n);
    local->descent.step = RK_OWNED(local, double, n);
    local->descent.slopes = RK_OWNED(local, double, rows);
    local->descent.independent = RK_OWNED(local, int, n);
    local->descent.qp_rows = RK_OWNED(local, int, rows);
    local->stepping.point = RK_OWNED(local, double, n);
    local->stepping.trial = RK_OWNED(local, double, n);
    local->stepping.held = RK_OWNED(local, bool, n);
    local->stepping.tried = RK_OWNED(local, bool, n);
    rk_levenberg_init(&local->projection, &local->arena, rows, n);
    rk_tangent_init(&local->tangent, &local->arena, rows, n);
    rk_local_qp_init(&local->descent.qp, &local->arena, n, rows);
    local->selected = RK_ROWS_USUAL;
    local->row_weights = RK_OWNED(local, double, rows);
    rk_local_set_margin(local, 1e-6);
    return local;
}

void rk_local_free(rk_local *local)
{
    if (local)
        rk_arena_clear(&local->arena);
    free(local);
}

void rk_local_set_watch(rk_local *local, rk_watch *watch)
{
    /* Small problems end sooner than anyone could notice, and asking takes time. */
    local->watch = rk_local_problem_work(local->problem) > 1e5 ? watch : NULL;
}

void rk_local_set_margin(rk_local *local, double margin)
{
    for (int r = 0; r < local->problem->row_count; r++)
        local->floors[r] =
            rk_requirement_allows(local->problem->rows[r].requirement, 0) ? 0 : margin;
}

void rk_local_set_floor(rk_local *local, int constraint, double floor)
{
    local->floors[constraint] = floor;
}

void rk_local_select(rk_local *local, unsigned kinds)
{
    local->selected = kinds;
}

void rk_local_hold(rk_local *local, int variable, bool held)
{
    local->held[variable] = held;
}

void rk_local_release_all(rk_local *local)
{
    memset(local->held, 0, (size_t)local->problem->variable_count * sizeof(bool));
}

void rk_local_draw(double *point, const rk_local *local, rk_random *random, double radius)
{
    const rk_local_problem *problem = local->problem;
    for (int v = 0; v < problem->variable_count; v++) {
        const double lo = problem->lo[v], hi = problem->hi[v], centre = fmin(fmax(0, lo), hi);
        point[v] = rk_random_between(random, fmax(lo, centre - radius), fmin(hi, centre + radius));
    }
}

long rk_local_effort(const rk_local *local)
{
    return local->effort;
}

double rk_local_residual(const rk_local *local)
{
    return local->residual;
}
