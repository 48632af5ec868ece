/* The rows and the cost at a point, and their derivatives. */
#include "local/state.h"

#include <math.h>
#include <string.h>

/* A value that must not be 0 keeps to its own side. */
static double row_scale(const rk_local *local, const rk_local_row *row)
{
    return row->requirement == RK_IS_NONZERO && local->values[row->slot] < 0 ? -row->scale
                                                                             : row->scale;
}

static double slot_value(const rk_local *local, const rk_local_row *row)
{
    const double value = row_scale(local, row) * local->values[row->slot];
    return row->divisor < 0 ? value : value / local->values[row->divisor];
}

static double curve_value(rk_local *local, int r)
{
    const rk_local_row *row = &local->problem->rows[r];
    if (r == row->first)
        for (int k = rk_curve_minima(&local->places[r], &row->curve, local->values);
             k < rk_curve_most_minima(&row->curve); k++)
            local->places[r + k] = HUGE_VAL;
    double weights[RK_LONGEST_CURVE];
    return local->places[r] == HUGE_VAL
               ? HUGE_VAL
               : rk_curve_at(weights, &row->curve, local->values, local->places[r]);
}

static double least_value(rk_local *local, int r)
{
    double least = HUGE_VAL;
    local->least[r] = local->problem->rows[r].first;
    for (int k = local->least[r]; k < r; k++) {
        local->least[r] = local->row_values[k] < least ? k : local->least[r];
        least = fmin(least, local->row_values[k]);
        if (local->problem->rows[k].silent)
            local->row_values[k] = HUGE_VAL;
    }
    return -least;
}

void rk_local_evaluate(rk_local *local, const double *point)
{
    const rk_local_problem *problem = local->problem;
    memcpy(local->values, point, (size_t)problem->variable_count * sizeof *point);
    rk_weights_evaluate(local->values + problem->variable_count, &local->weights, point);
    rk_doubles_evaluate(local->values, &problem->tape, problem->tape.first_step,
                        problem->tape.leading_end);
    for (int r = 0; r < problem->row_count; r++) {
        const rk_local_row *row = &problem->rows[r];
        const double value = !(row->class & local->selected) ? HUGE_VAL
                             : row->kind == RK_ROW_OF_SLOT   ? slot_value(local, row)
                             : row->kind == RK_ROW_OF_CURVE  ? curve_value(local, r)
                                                             : least_value(local, r);
        local->row_values[r] = value - row->offset - local->floors[r] - local->rooms[r];
    }
}

double rk_local_value(rk_local *local, const double *point, int constraint)
{
    rk_local_evaluate(local, point);
    return local->values[local->problem->rows[constraint].slot];
}

double rk_local_cost(rk_local *local, const double *point)
{
    const rk_local_problem *problem = local->problem;
    rk_local_evaluate(local, point);
    rk_weights_evaluate_rest(local->values + problem->variable_count, &local->weights);
    rk_doubles_evaluate(local->values, &problem->tape, problem->tape.leading_end,
                        problem->tape.slot_count);
    if (!problem->cost_is_norm)
        return problem->cost_count > 0 ? local->values[problem->cost_slots[0]] : 0;
    double sum = 0;
    for (int k = 0; k < problem->cost_count; k++)
        sum += local->values[problem->cost_slots[k]] * local->values[problem->cost_slots[k]];
    return sqrt(sum);
}

/* Returns the row whose cone the seeds are in. A minimum's gradient is that at a fixed place. */
static int seed_row(double *adjoints, const rk_local *local, int r, double weight)
{
    const rk_local_row *row = &local->problem->rows[r];
    if (row->kind == RK_ROW_OF_LEAST)
        return seed_row(adjoints, local, local->least[r], -weight);
    if (row->kind == RK_ROW_OF_SLOT) {
        const double share = row->divisor < 0 ? weight : weight / local->values[row->divisor];
        adjoints[row->slot] += share * row_scale(local, row);
        if (row->divisor >= 0)
            adjoints[row->divisor] -= share * slot_value(local, row);
    } else if (local->places[r] < HUGE_VAL) {
        double shares[RK_LONGEST_CURVE];
        rk_curve_at(shares, &row->curve, local->values, local->places[r]);
        for (int k = 0; k < row->curve.length; k++)
            adjoints[row->curve.slots[k]] += weight * shares[k];
    }
    return r;
}

static void clear_held(double *gradient, const rk_local *local)
{
    if (memchr(local->held, true, (size_t)local->problem->variable_count))
        for (int v = 0; v < local->problem->variable_count; v++)
            gradient[v] = local->held[v] ? 0 : gradient[v];
}

void rk_local_row_gradient(double *gradient, rk_local *local, int r)
{
    const rk_local_problem *problem = local->problem;
    const int source = seed_row(local->adjoints, local, r, 1);
    const rk_local_row *row = &problem->rows[source];
    rk_tape view = problem->tape; /* so that the weights keep their adjoints */
    view.variable_count = problem->variable_count;
    rk_doubles_gradient(gradient, local->adjoints, local->values, &view, &problem->cones, source);
    if (row->inputs_from < row->inputs_to)
        rk_weights_add_gradient(
            gradient, &local->weights, local->adjoints + problem->variable_count,
            problem->inputs + row->inputs_from, row->inputs_to - row->inputs_from);
    clear_held(gradient, local);
}

const rk_tangent *rk_local_tangent(rk_local *local, const double *point)
{
    const rk_local_problem *problem = local->problem;
    rk_local_evaluate(local, point);
    local->effort++;
    int count = 0;
    for (int r = 0; r < problem->row_count; r++)
        if (rk_local_is_equation(local, r)) {
            rk_local_row_gradient(rk_qr_vector(&local->tangent.gradients, count), local, r);
            local->equations[count++] = r;
        }
    for (int v = 0; v < problem->variable_count; v++)
        local->equations[count + v] = -1;
    rk_tangent_find(&local->tangent, count, local->held, problem->rank_threshold);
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
        if (multipliers[r] != 0)
            seed_row(weights, local, r, -multipliers[r]);
    rk_doubles_pass_back(weights, local->values, &problem->tape);
    memcpy(gradient, weights, (size_t)problem->variable_count * sizeof *gradient);
    rk_weights_pass_back(gradient, &local->weights, weights + problem->variable_count);
    clear_held(gradient, local);
}

/* How the seeds of a quotient change. */
static void bend_quotient(double *changes, const rk_local *local, int r, double weight)
{
    const rk_local_row *row = &local->problem->rows[r];
    const double *tangents = local->descent.tangents, divisor = local->values[row->divisor];
    const double share = weight / (divisor * divisor), scale = row_scale(local, row);
    changes[row->slot] -= share * scale * tangents[row->divisor];
    changes[row->divisor] +=
        share * (2 * slot_value(local, row) * tangents[row->divisor] - scale * tangents[row->slot]);
}

/* Only the products, the quotients and the norm have a curvature of their own. */
void rk_local_lagrangian_product(double *product, rk_local *local, const double *direction)
{
    const rk_local_problem *problem = local->problem;
    const rk_tape *tape = &problem->tape;
    double *tangents = local->descent.tangents, *changes = local->descent.weight_tangents;
    memcpy(tangents, direction, (size_t)problem->variable_count * sizeof *tangents);
    rk_weights_find_slopes(tangents + problem->variable_count, &local->weights, direction);
    rk_doubles_slopes(tangents, local->values, tape);
    memset(changes, 0, (size_t)tape->slot_count * sizeof *changes);
    for (int k = 0; problem->cost_is_norm && k < problem->cost_count; k++)
        changes[problem->cost_slots[k]] += tangents[problem->cost_slots[k]];
    for (int r = 0; r < problem->row_count; r++)
        if (problem->rows[r].divisor >= 0 && local->descent.multipliers[r] != 0)
            bend_quotient(changes, local, r, -local->descent.multipliers[r]);
    for (int slot = tape->first_step; slot < tape->slot_count; slot++) {
        const rk_term step = tape->steps[slot];
        if (step.kind == RK_TERM_MUL || step.kind == RK_TERM_SQR) {
            changes[step.left] += local->descent.weights[slot] * tangents[step.right];
            changes[step.right] += local->descent.weights[slot] * tangents[step.left];
        }
    }
    rk_doubles_pass_back(changes, local->values, tape);
    memcpy(product, changes, (size_t)problem->variable_count * sizeof *product);
    rk_weights_pass_back_slopes(product, &local->weights, changes + problem->variable_count);
    clear_held(product, local);
}
