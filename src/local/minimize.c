/* Sequential quadratic programming that stays feasible: each step solves a damped quadratic model
 * in the tangent space of the equations, and is then projected back. */
#include "local/state.h"

#include "linalg/cholesky.h"
#include <string.h>

enum { RETURN_PATIENCE = 3, ATTEMPTS = 8 };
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
    for (int k = 0; k < gradients->rank; k++)
        if (local->equations[gradients->taken[k]] >= 0)
            multipliers[local->equations[gradients->taken[k]]] = fit[k];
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

/* Takes the step, and projects with the QP's active rows as equations; failing that, without. */
static bool retract(rk_local *local, const double *point, int size)
{
    const int n = local->problem->variable_count;
    const rk_local_qp *qp = &local->descent.qp;
    double *trial = local->descent.trial;
    memcpy(trial, point, (size_t)n * sizeof *trial);
    for (int i = 0; i < size; i++)
        rk_vector_add(trial, local->descent.step[i], &local->tangent.basis[i * n], n);
    for (int v = 0; v < n; v++)
        trial[v] = local->held[v] ? point[v] : trial[v];
    for (int k = 0; k < qp->active_count; k++)
        local->tight[local->descent.qp_rows[qp->active[k]]] = true;
    const bool reached = rk_local_project(local, trial, RETURN_PATIENCE);
    memset(local->tight, 0, (size_t)local->problem->row_count * sizeof(bool));
    return reached || (qp->active_count > 0 && rk_local_project(local, trial, RETURN_PATIENCE));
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
        const double cost = retract(local, point, state->size)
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
