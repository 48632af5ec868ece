/* The rows and the cost at a point, and their derivatives. */
#include "local/state.h"

#include <math.h>
#include <string.h>

/* A multiple root is found to about 1e-7, and its vanishing singular values are of that size. */
static const double RANK_THRESHOLD = 2e-6;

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
    rk_doubles_evaluate(local->values, &problem->tape, problem->tape.first_step,
                        problem->tape.leading_end);
    for (int r = 0; r < problem->row_count; r++) {
        const rk_local_row *row = &problem->rows[r];
        local->row_values[r] =
            row->slot == RK_POLYNOMIAL_ROW
                ? polynomial_minimum(local)
                : row_scale(local, row) * local->values[row->slot] - row->offset - local->floors[r];
    }
}

double rk_local_cost(rk_local *local, const double *point)
{
    const rk_local_problem *problem = local->problem;
    rk_local_evaluate(local, point);
    rk_doubles_evaluate(local->values, &problem->tape, problem->tape.leading_end,
                        problem->tape.slot_count);
    if (!problem->cost_is_norm)
        return problem->cost_count > 0 ? local->values[problem->cost_slots[0]] : 0;
    double sum = 0;
    for (int k = 0; k < problem->cost_count; k++)
        sum += local->values[problem->cost_slots[k]] * local->values[problem->cost_slots[k]];
    return sqrt(sum);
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
    seed_row(local->adjoints, local, row, 1);
    rk_doubles_gradient(gradient, local->adjoints, local->values, &problem->tape, &problem->cones,
                        row);
    if (memchr(local->held, true, (size_t)problem->variable_count))
        copy_unheld(gradient, local, gradient);
}

const rk_tangent *rk_local_tangent(rk_local *local, const double *point)
{
    const rk_local_problem *problem = local->problem;
    rk_local_evaluate(local, point);
    int count = 0;
    for (int r = 0; r < problem->row_count; r++)
        if (problem->rows[r].requirement == RK_IS_ZERO) {
            rk_local_row_gradient(rk_qr_vector(&local->tangent.gradients, count), local, r);
            local->equations[count++] = r;
        }
    for (int v = 0; v < problem->variable_count; v++)
        local->equations[count + v] = -1;
    rk_tangent_find(&local->tangent, count, local->held, RANK_THRESHOLD);
    return &local->tangent;
}

void rk_local_lagrangian_gradient(double *gradient, rk_local *local, const double *multipliers)
{
    const rk_local_problem *problem = local->problem;
    double *weights = local->descent.weights;
    memset(weights, 0, (size_t)problem->tape.slot_count * sizeof *weights);
    for (int k = 0; k < problem->cost_count; k++)
        weights[problem->cost_slots[k]] +=
            problem->cost_is_norm ? local->values[problem->cost_slots[k]] : 1;
    for (int r = 0; multipliers && r < problem->row_count; r++)
        seed_row(weights, local, r, -multipliers[r]);
    rk_doubles_pass_back(weights, local->values, &problem->tape);
    copy_unheld(gradient, local, weights);
}

/* Only the products and the norm have a curvature of their own. */
void rk_local_lagrangian_product(double *product, rk_local *local, const double *direction)
{
    const rk_local_problem *problem = local->problem;
    const rk_tape *tape = &problem->tape;
    double *tangents = local->descent.tangents, *changes = local->descent.weight_tangents;
    memcpy(tangents, direction, (size_t)problem->variable_count * sizeof *tangents);
    rk_doubles_slopes(tangents, local->values, tape);
    memset(changes, 0, (size_t)tape->slot_count * sizeof *changes);
    for (int k = 0; problem->cost_is_norm && k < problem->cost_count; k++)
        changes[problem->cost_slots[k]] += tangents[problem->cost_slots[k]];
    for (int slot = tape->first_step; slot < tape->slot_count; slot++) {
        const rk_term step = tape->steps[slot];
        if (step.kind == RK_TERM_MUL || step.kind == RK_TERM_SQR) {
            changes[step.left] += local->descent.weights[slot] * tangents[step.right];
            changes[step.right] += local->descent.weights[slot] * tangents[step.left];
        }
    }
    rk_doubles_pass_back(changes, local->values, tape);
    copy_unheld(product, local, changes);
}
