/* Sequential quadratic programming that stays feasible: each step solves a damped quadratic model
 * in the tangent space of the equations, and is then projected back. */
#include "local/state.h"

#include "linalg/cholesky.h"
#include "linalg/matrix.h"
#include <string.h>

enum { ATTEMPTS = 8 };
static const double VANISHED = 1e-14;  /* a norm that is 0 but for rounding */
static const double FLAT_SLOPE = 1e-7; /* an inequality that the equations hold constant */

typedef struct {
    int size;        /* of the tangent space */
    double cost;     /* at the current point */
    double radius;   /* the longest step that is trusted */
    double shift;    /* the damping last used */
    double scale;    /* of the model's curvature */
    double promised; /* by the last step, in the objective */
} descent;

static double objective(const rk_local *local, double cost)
{
    return local->problem->cost_is_norm ? cost * cost / 2 : cost;
}

static void reduce(double *reduced, const rk_local *local, int size, const double *vector)
{
    const int n = local->problem->variable_count;
    for (int i = 0; i < size; i++)
        reduced[i] = rk_vector_dot(&local->tangent.basis[i * n], vector, n);
}

/* The inequalities that a step could reach, as the QP's rows. */
static void linearise_inequalities(rk_local *local, const descent *state)
{
    const rk_local_problem *problem = local->problem;
    rk_local_qp *qp = &local->descent.qp;
    qp->size = state->size;
    qp->count = 0;
    for (int r = 0; r < problem->row_count; r++) {
        const rk_local_row *row = &problem->rows[r];
        const bool is_bound = row->slot >= 0 && row->slot < problem->variable_count;
        if (row->requirement == RK_IS_ZERO || !isfinite(local->row_values[r]) ||
            (is_bound && local->row_values[r] > state->radius * fabs(row->scale)))
            continue;
        double *normal = &qp->normals[qp->count * qp->size];
        rk_local_row_gradient(local->descent.product, local, r);
        reduce(normal, local, qp->size, local->descent.product);
        const double slope = sqrt(rk_vector_dot(normal, normal, qp->size));
        if (!(slope > FLAT_SLOPE))
            continue;
        for (int i = 0; i < qp->size; i++)
            normal[i] /= slope;
        qp->slacks[qp->count] = fmax(0, local->row_values[r]) / slope;
        local->descent.slopes[qp->count] = slope;
        local->descent.qp_rows[qp->count++] = r;
    }
}

/* The inequalities keep the multipliers of the last step; the equations' are fitted to the rest. */
static void estimate_multipliers(rk_local *local)
{
    double *multipliers = local->descent.multipliers, *fit = local->descent.product;
    for (int r = 0; r < local->problem->row_count; r++)
        if (local->problem->rows[r].requirement == RK_IS_ZERO)
            multipliers[r] = 0;
    rk_local_lagrangian_gradient(fit, local, multipliers);
    const rk_qr *gradients = &local->tangent.gradients;
    rk_qr_express(fit, gradients);
    local->descent.independent_count = 0;
    for (int k = 0; k < gradients->rank; k++) {
        const int row = local->equations[gradients->taken[k]];
        if (row >= 0)
            multipliers[local->descent.independent[local->descent.independent_count++] = row] =
                fit[k];
    }
}

/* Curvature across an active inequality does not change the step, so enough is added there that
 * the model needs no damping to be convex. */
static void stiffen_active_rows(rk_local *local, const descent *state)
{
    const rk_local_qp *qp = &local->descent.qp;
    for (int k = 0; k < qp->count; k++) {
        if (!(local->descent.multipliers[local->descent.qp_rows[k]] > 0) || qp->slacks[k] > 1e-9)
            continue;
        const double *normal = &qp->normals[k * qp->size];
        for (int i = 0; i < qp->size; i++)
            rk_vector_add(&local->descent.hessian[i * qp->size], 10 * state->scale * normal[i],
                          normal, qp->size);
    }
}

static void build_model(descent *state, rk_local *local, const double *point)
{
    const int n = local->problem->variable_count;
    const int size = state->size = rk_local_tangent(local, point)->dimension;
    state->cost = rk_local_cost(local, point);
    rk_local_lagrangian_gradient(local->descent.gradient, local, NULL);
    reduce(local->descent.reduced_gradient, local, size, local->descent.gradient);
    linearise_inequalities(local, state);
    estimate_multipliers(local);
    rk_local_lagrangian_gradient(local->descent.product, local, local->descent.multipliers);
    for (int i = 0; i < size; i++) {
        rk_local_lagrangian_product(local->descent.product, local, &local->tangent.basis[i * n]);
        reduce(&local->descent.hessian[i * size], local, size, local->descent.product);
    }
    state->scale = rk_vector_largest(local->descent.hessian, size * size) +
                   rk_vector_largest(local->descent.reduced_gradient, size);
    stiffen_active_rows(local, state);
}

/* Finds about the least damping that keeps the step within the radius. Returns its length. */
static double solve_model(descent *state, rk_local *local)
{
    const int size = state->size;
    const double *gradient = local->descent.reduced_gradient, *hessian = local->descent.hessian;
    double *step = local->descent.step, *factor = local->descent.factor;
    for (state->shift = fmax(state->shift / 16, 1e-13 * state->scale); isnormal(state->shift);
         state->shift *= 2) {
        if (!rk_cholesky_factor(factor, hessian, state->shift, size, size)) {
            state->shift *= 2;
            continue;
        }
        rk_local_qp_solve(step, &local->descent.qp, factor, gradient);
        const double length = sqrt(rk_vector_dot(step, step, size));
        if (length <= state->radius) {
            state->promised = -rk_vector_dot(gradient, step, size);
            for (int i = 0; i < size; i++)
                state->promised -= step[i] * rk_vector_dot(&hessian[i * size], step, size) / 2;
            return length;
        }
    }
    state->promised = 0;
    return 0;
}

static bool take_step(rk_local *local, const double *point, int size, double length)
{
    const int n = local->problem->variable_count;
    double *trial = local->descent.trial;
    memcpy(trial, point, (size_t)n * sizeof *trial);
    for (int i = 0; i < size; i++)
        rk_vector_add(trial, local->descent.step[i], &local->tangent.basis[i * n], n);
    for (int v = 0; v < n; v++)
        trial[v] = local->held[v] ? point[v] : trial[v];
    return rk_local_retract(local, trial, length);
}

static void accept(descent *state, rk_local *local, double *point, double cost)
{
    const rk_local_qp *qp = &local->descent.qp;
    state->cost = cost;
    memcpy(point, local->descent.trial, (size_t)local->problem->variable_count * sizeof *point);
    memset(local->descent.multipliers, 0, (size_t)local->problem->row_count * sizeof(double));
    for (int k = 0; k < qp->count; k++)
        local->descent.multipliers[local->descent.qp_rows[k]] =
            qp->multipliers[k] / local->descent.slopes[k];
}

/* Returns whether it is worth going on. */
static bool descend(descent *state, rk_local *local, double *point, double tolerance)
{
    const int n = local->problem->variable_count;
    const double before = objective(local, state->cost);
    const double noise = 1e-14 * (rk_vector_largest(local->descent.gradient, n) + fabs(before));
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        const double length = solve_model(state, local);
        if (length < 1e-15 || (tolerance > 0 && state->promised < tolerance * fabs(before)))
            return false;
        const double cost = take_step(local, point, state->size, length)
                                ? rk_local_cost(local, local->descent.trial)
                                : HUGE_VAL;
        const double gain = before - objective(local, cost);
        if (state->promised <= noise) { /* too small to measure, so Newton's step is trusted */
            if (gain >= -noise)
                accept(state, local, point, cost);
            return gain >= -noise && length > 1e-10 && length < 1e-5;
        }
        if (gain < 0.2 * state->promised)
            state->radius = length / (gain > 0 ? 2 : 4);
        else if (gain > 0.6 * state->promised)
            state->radius = fmin(fmax(state->radius, 3 * length), 1 + rk_vector_largest(point, n));
        if (gain > 0) {
            accept(state, local, point, cost);
            return true;
        }
    }
    return false;
}

double rk_local_minimize(rk_local *local, double *point, double tolerance, int max_iterations)
{
    const rk_local_problem *problem = local->problem;
    descent state = {.cost = rk_local_cost(local, point), .radius = 0.3};
    memset(local->descent.multipliers, 0, (size_t)problem->row_count * sizeof(double));
    for (int k = 0; k < max_iterations && problem->cost_count > 0; k++) {
        if ((problem->cost_is_norm && state.cost < VANISHED) || rk_watch_expired(local->watch))
            break;
        build_model(&state, local, point);
        if (state.size == 0 || !descend(&state, local, point, tolerance))
            break;
    }
    return state.cost;
}

/* Each inequality of the model has lost that much of its slack. Takes the shortest step that makes
 * it good, unless that is longer than the radius. */
static bool step_inside(rk_local *local, double *point, const descent *state)
{
    double *step = local->descent.step;
    rk_matrix_identity(local->descent.factor, state->size);
    memset(local->descent.reduced_gradient, 0, (size_t)state->size * sizeof(double));
    rk_local_qp_solve(step, &local->descent.qp, local->descent.factor,
                      local->descent.reduced_gradient);
    const double length = sqrt(rk_vector_dot(step, step, state->size));
    if (!(length <= state->radius) || !take_step(local, point, state->size, length + 1e-9))
        return false;
    memcpy(point, local->descent.trial, (size_t)local->problem->variable_count * sizeof *point);
    return true;
}

static void clear_rooms(rk_local *local)
{
    memset(local->rooms, 0, (size_t)local->problem->row_count * sizeof(double));
}

bool rk_local_make_room(rk_local *local, double *point, double length)
{
    rk_local_qp *qp = &local->descent.qp;
    clear_rooms(local);
    if (length == 0)
        return true;
    descent state = {.radius = 100 * length};
    build_model(&state, local, point);
    for (int k = 0; k < qp->count; k++) {
        local->rooms[local->descent.qp_rows[k]] = length * local->descent.slopes[k];
        qp->slacks[k] -= length;
    }
    return step_inside(local, point, &state);
}

/* Lets each inequality that fails do so by as much as it does. Returns whether there is one. */
static bool excuse_failures(rk_local *local, const double *point)
{
    clear_rooms(local);
    rk_local_evaluate(local, point);
    const double tolerance = rk_local_tolerance(local, point);
    bool any = false;
    for (int r = 0; r < local->problem->row_count; r++)
        if (!rk_local_is_equation(local, r) && local->row_values[r] < -tolerance) {
            local->rooms[r] = local->row_values[r];
            any = true;
        }
    return any;
}

bool rk_local_restore(rk_local *local, double *point)
{
    enum { MOST_STEPS = 40 };
    rk_local_qp *qp = &local->descent.qp;
    double share = 1; /* of each failure, that the next step is to mend */
    for (int k = 0; k < MOST_STEPS && share > 1e-3 && !rk_watch_expired(local->watch) &&
                    excuse_failures(local, point);
         k++) {
        if (k % 4 == 3)
            rk_local_minimize(local, point, 1e-2, 2);
        descent state = {.radius = 1 + rk_vector_largest(point, local->problem->variable_count)};
        build_model(&state, local, point);
        for (int i = 0; i < qp->count; i++) {
            double *room = &local->rooms[local->descent.qp_rows[i]];
            qp->slacks[i] += share * *room / local->descent.slopes[i];
            *room *= 1 - share;
        }
        share = step_inside(local, point, &state) ? fmin(1, 2 * share) : share / 4;
    }
    clear_rooms(local);
    return rk_local_project_near(local, point, 2);
}
