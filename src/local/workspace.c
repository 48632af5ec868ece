/* The workspace and its settings. */
#include "local/state.h"

#include "support/memory.h"
#include <math.h>

typedef struct {
    double **array;
    int count;
} request;

/* Carves every array of doubles from one block, which starts at `values`. */
static void allocate_doubles(rk_local *local)
{
    const rk_local_problem *problem = local->problem;
    const int n = problem->variable_count, rows = problem->row_count;
    const int slots = problem->tape.slot_count;
    const int cost_slots = problem->cost_count > 0 ? slots : 0;
    const request requests[] = {{&local->values, slots},
                                {&local->floors, rows},
                                {&local->row_values, rows},
                                {&local->polynomial_weights, problem->polynomial_length},
                                {&local->adjoints, slots},
                                {&local->descent.factor, n * n},
                                {&local->descent.tangents, cost_slots},
                                {&local->descent.weights, cost_slots},
                                {&local->descent.weight_tangents, cost_slots},
                                {&local->descent.multipliers, rows},
                                {&local->descent.gradient, n},
                                {&local->descent.product, n},
                                {&local->descent.trial, n},
                                {&local->descent.reduced_gradient, n},
                                {&local->descent.hessian, n * n},
                                {&local->descent.step, n},
                                {&local->descent.slopes, rows},
                                {&local->stepping.point, n},
                                {&local->stepping.trial, n}};
    size_t total = 0;
    for (int k = 0; k < RK_COUNT(requests); k++)
        total += (size_t)requests[k].count;
    double *block = RK_NEW(double, total);
    for (int k = 0; k < RK_COUNT(requests); block += requests[k++].count)
        *requests[k].array = block;
}

rk_local *rk_local_new(const rk_local_problem *problem)
{
    const int n = problem->variable_count, rows = problem->row_count;
    rk_local *local = RK_NEW(rk_local, 1);
    local->problem = problem;
    allocate_doubles(local);
    memcpy(local->values, problem->constants, (size_t)problem->tape.first_step * sizeof(double));
    local->held = RK_NEW(bool, n);
    local->tight = RK_NEW(bool, rows);
    local->equations = RK_NEW(int, rows + n);
    local->descent.qp_rows = RK_NEW(int, rows);
    local->stepping.held = RK_NEW(bool, n);
    local->stepping.tried = RK_NEW(bool, n);
    rk_levenberg_init(&local->projection, rows, n);
    rk_tangent_init(&local->tangent, rows, n);
    rk_local_qp_init(&local->descent.qp, n, rows);
    rk_local_set_margin(local, 1e-6);
    return local;
}

void rk_local_free(rk_local *local)
{
    if (!local)
        return;
    free(local->values);
    free(local->held);
    free(local->tight);
    free(local->equations);
    free(local->descent.qp_rows);
    free(local->stepping.held);
    free(local->stepping.tried);
    rk_levenberg_clear(&local->projection);
    rk_tangent_clear(&local->tangent);
    rk_local_qp_clear(&local->descent.qp);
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

double rk_local_residual(const rk_local *local)
{
    return local->residual;
}
