/* Values, and derivatives by reverse accumulation. */
#include "local/state.h"

#include <math.h>
#include <string.h>

/* A multiple root is found to about 1e-7, and its vanishing singular values are of that size. */
static const double RANK_THRESHOLD = 2e-6;

static void run(rk_local *local, int from, int to)
{
    const rk_local_operation *operations = local->problem->operations;
    double *values = local->values, *results = values + local->problem->first_operation;
    for (int k = from; k < to; k++) {
        const double x = values[operations[k].left], y = values[operations[k].right];
        const rk_term_kind kind = operations[k].kind;
        results[k] = kind == RK_TERM_MUL ? x * y : kind == RK_TERM_ADD ? x + y : x - y;
    }
}

/* The polynomial at w, over (1 + w)^degree so that it stays bounded. Also sets the weights that
 * this gives the coefficients. */
static double damped_polynomial(rk_local *local, double w)
{
    const int length = local->problem->polynomial_length;
    const double damping = 1 / (1 + w);
    double weight = 1, sum = 0;
    for (int k = 1; k < length; k++)
        weight *= damping;
    for (int k = 0; k < length; k++) {
        local->polynomial_weights[k] = weight;
        sum += weight * local->values[local->problem->polynomial_slots[k]];
        weight *= w;
    }
    return sum;
}

/* The slope of that function has the sign of p'(w) (1 + w) - degree p(w). */
static bool polynomial_rises(const rk_local *local, double w)
{
    const int degree = local->problem->polynomial_length - 1;
    double value = 0, slope = 0;
    for (int k = degree; k >= 0; k--) {
        slope = slope * w + value;
        value = value * w + local->values[local->problem->polynomial_slots[k]];
    }
    return slope * (1 + w) > degree * value;
}

/* The lowest local minimum. Its gradient is that of the value at a fixed place. */
static double polynomial_minimum(rk_local *local)
{
    enum { CELLS = 32, BISECTIONS = 26 };
    double lowest = HUGE_VAL, place = 1, left = 0;
    bool rose = polynomial_rises(local, left);
    for (int cell = 0; cell < CELLS; cell++) {
        const double right = ldexp(1, cell - CELLS / 2);
        const bool rises = polynomial_rises(local, right);
        if (rises && !rose) {
            double lo = left, hi = right;
            for (int k = 0; k < BISECTIONS; k++)
                *(polynomial_rises(local, (lo + hi) / 2) ? &hi : &lo) = (lo + hi) / 2;
            const double value = damped_polynomial(local, hi);
            place = value < lowest ? hi : place;
            lowest = fmin(value, lowest);
        }
        left = right;
        rose = rises;
    }
    damped_polynomial(local, place);
    return lowest;
}

/* A value that must not be 0 keeps to its own side. */
static double row_scale(const rk_local *local, const rk_local_row *row)
{
    return row->requirement == RK_IS_NONZERO && local->values[row->slot] < 0 ? -row->scale
                                                                             : row->scale;
}

void rk_local_evaluate(rk_local *local, const double *point)
{
    const rk_local_problem *problem = local->problem;
    memcpy(local->values, point, (size_t)problem->variable_count * sizeof *point);
    run(local, 0, problem->constraint_operations);
    for (int r = 0; r < problem->row_count; r++) {
        const rk_local_row *row = &problem->rows[r];
        local->row_values[r] =
            row->slot == RK_POLYNOMIAL_ROW
                ? polynomial_minimum(local)
                : row_scale(local, row) * local->values[row->slot] - row->offset - local->floors[r];
    }
}

double rk_local_evaluate_cost(rk_local *local)
{
    const rk_local_problem *problem = local->problem;
    run(local, problem->constraint_operations, problem->operation_count);
    if (!problem->cost_is_norm)
        return problem->cost_count > 0 ? local->values[problem->cost_slots[0]] : 0;
    double sum = 0;
    for (int k = 0; k < problem->cost_count; k++)
        sum += local->values[problem->cost_slots[k]] * local->values[problem->cost_slots[k]];
    return sqrt(sum);
}

double rk_local_cost(rk_local *local, const double *point)
{
    rk_local_evaluate(local, point);
    return rk_local_evaluate_cost(local);
}

void rk_local_linearize(rk_local *local, int operation_count)
{
    for (int k = 0; k < operation_count; k++) {
        const rk_local_operation *operation = &local->problem->operations[k];
        const bool product = operation->kind == RK_TERM_MUL;
        local->partials[2 * k] = product ? local->values[operation->right] : 1;
        local->partials[2 * k + 1] = product ? local->values[operation->left]
                                     : operation->kind == RK_TERM_ADD ? 1
                                                                      : -1;
    }
}

static void seed_row(double *adjoints, const rk_local *local, int r, double weight)
{
    const rk_local_problem *problem = local->problem;
    const rk_local_row *row = &problem->rows[r];
    if (row->slot != RK_POLYNOMIAL_ROW)
        adjoints[row->slot] += weight * row_scale(local, row);
    else
        for (int k = 0; k < problem->polynomial_length; k++)
            adjoints[problem->polynomial_slots[k]] += weight * local->polynomial_weights[k];
}

static void copy_unheld(double *gradient, const rk_local *local, const double *adjoints)
{
    for (int v = 0; v < local->problem->variable_count; v++)
        gradient[v] = local->held[v] ? 0 : adjoints[v];
}

void rk_local_row_gradient(double *gradient, rk_local *local, int row)
{
    const rk_local_problem *problem = local->problem;
    double *adjoints = local->adjoints, *results = adjoints + problem->first_operation;
    const double *partials = local->partials;
    seed_row(adjoints, local, row, 1);
    for (size_t i = problem->rows[row].sweep_end; i > problem->rows[row].sweep_begin; i--) {
        const int k = problem->sweeps[i - 1];
        const double adjoint = results[k];
        results[k] = 0;
        adjoints[problem->operations[k].left] += adjoint * partials[2 * k];
        adjoints[problem->operations[k].right] += adjoint * partials[2 * k + 1];
    }
    copy_unheld(gradient, local, adjoints);
    memset(adjoints, 0, (size_t)problem->variable_count * sizeof *adjoints);
}

void rk_local_find_tangents(rk_local *local)
{
    const rk_local_problem *problem = local->problem;
    const int n = problem->variable_count;
    int count = 0;
    for (int r = 0; r < problem->row_count; r++)
        if (problem->rows[r].requirement == RK_IS_ZERO) {
            rk_local_row_gradient(&local->jacobian[count * n], local, r);
            local->listed[count++] = r;
        }
    for (int v = 0; v < n; v++)
        if (local->held[v]) {
            memset(&local->jacobian[count * n], 0, (size_t)n * sizeof(double));
            local->jacobian[count * n + v] = 1;
            local->listed[count++] = -1;
        }
    rk_local_basis_factor(&local->basis, local->jacobian, local->listed, count, RANK_THRESHOLD);
}

void rk_local_lagrangian_gradient(double *gradient, rk_local *local, const double *multipliers)
{
    const rk_local_problem *problem = local->problem;
    const int first = problem->first_operation;
    double *weights = local->descent.weights;
    memset(weights, 0, (size_t)(first + problem->operation_count) * sizeof *weights);
    for (int k = 0; k < problem->cost_count; k++)
        weights[problem->cost_slots[k]] +=
            problem->cost_is_norm ? local->values[problem->cost_slots[k]] : 1;
    for (int r = 0; multipliers && r < problem->row_count; r++)
        seed_row(weights, local, r, -multipliers[r]);
    for (int k = problem->operation_count - 1; k >= 0; k--) {
        weights[problem->operations[k].left] += weights[first + k] * local->partials[2 * k];
        weights[problem->operations[k].right] += weights[first + k] * local->partials[2 * k + 1];
    }
    copy_unheld(gradient, local, weights);
}

void rk_local_lagrangian_product(double *product, rk_local *local, const double *direction)
{
    const rk_local_problem *problem = local->problem;
    const int first = problem->first_operation;
    const double *partials = local->partials;
    double *tangents = local->descent.tangents, *changes = local->descent.weight_tangents;
    memcpy(tangents, direction, (size_t)problem->variable_count * sizeof *tangents);
    for (int k = 0; k < problem->operation_count; k++)
        tangents[first + k] = partials[2 * k] * tangents[problem->operations[k].left] +
                              partials[2 * k + 1] * tangents[problem->operations[k].right];
    memset(changes, 0, (size_t)(first + problem->operation_count) * sizeof *changes);
    for (int k = 0; problem->cost_is_norm && k < problem->cost_count; k++)
        changes[problem->cost_slots[k]] += tangents[problem->cost_slots[k]];
    for (int k = problem->operation_count - 1; k >= 0; k--) {
        const rk_local_operation *operation = &problem->operations[k];
        const double change = changes[first + k];
        const double weight =
            operation->kind == RK_TERM_MUL ? local->descent.weights[first + k] : 0;
        changes[operation->left] += change * partials[2 * k] + weight * tangents[operation->right];
        changes[operation->right] +=
            change * partials[2 * k + 1] + weight * tangents[operation->left];
    }
    copy_unheld(product, local, changes);
}
