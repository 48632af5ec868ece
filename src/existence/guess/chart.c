#include "existence/guess/chart.h"

#include "support/memory.h"

static const double LEAST_ALLOWANCE = 1e9, ALLOWED_STEPS = 300;

rk_node rk_chart_add_variable(rk_chart *chart, double value)
{
    const int index = chart->system.variable_count;
    RK_RESERVE(chart->point, chart->point_capacity, index + 1);
    chart->point[index].value = (rk_twofold){value, 0};
    fmpq_init(&chart->point[index].pin);
    return rk_system_variable(&chart->system, "", NULL, NULL);
}

void rk_chart_add_row(rk_chart *chart, rk_node node, rk_equation_kind kind)
{
    if (rk_system_is_zero(&chart->system, node))
        return;
    RK_RESERVE(chart->rows, chart->row_capacity, chart->row_count + 1);
    chart->rows[chart->row_count++] = (rk_equation){node, kind, 0};
}

double rk_chart_step_cost(const rk_chart *chart)
{
    const double n = chart->system.variable_count;
    return n * (chart->system.term_count + n * (chart->row_count + n));
}

/* A caller pins a variable by giving it a range of one point. */
static bool is_fixed(const rk_variable *variable, double start)
{
    return fmpq_equal(&variable->lo, &variable->hi) &&
           fabs(fmpq_get_d(&variable->lo) - start) <= 4 * DBL_EPSILON * fabs(start);
}

void rk_chart_init(rk_chart *chart, const rk_model *model, const rk_start *start, rk_watch *watch)
{
    const rk_system *source = &model->system;
    *chart = (rk_chart){.model = model, .start = start, .watch = watch, .residual = HUGE_VAL};
    rk_system *system = &chart->system;
    rk_system_init(system);
    chart->images = RK_NEW(rk_node, source->variable_count);
    for (int v = 0; v < source->variable_count; v++) {
        chart->images[v] = rk_chart_add_variable(chart, 0);
        chart->point[v].value = rk_twofold_from_rational(&start->values[v].value);
    }
    rk_node *nodes = rk_system_constraint_nodes(source);
    rk_system_copy_nodes(nodes, source->constraint_count, system, source, chart->images);
    for (int k = 0; k < source->constraint_count; k++)
        if (source->constraints[k].requirement == RK_IS_ZERO)
            rk_chart_add_row(chart, nodes[k], RK_FROM_MODEL);
        else
            rk_system_require(system, nodes[k], source->constraints[k].requirement);
    free(nodes);
    for (int v = 0; v < source->variable_count; v++) {
        if (!source->variables[v].bounded)
            continue;
        if (is_fixed(&source->variables[v], chart->point[v].value.head))
            rk_chart_hold(chart, v, &source->variables[v].lo);
        const rk_node lo = rk_system_constant(system, &source->variables[v].lo);
        const rk_node hi = rk_system_constant(system, &source->variables[v].hi);
        rk_system_require(system, rk_system_sub(system, chart->images[v], lo), RK_IS_NON_NEGATIVE);
        rk_system_require(system, rk_system_sub(system, hi, chart->images[v]), RK_IS_NON_NEGATIVE);
    }
    chart->allowance = LEAST_ALLOWANCE + ALLOWED_STEPS * rk_chart_step_cost(chart);
}

void rk_chart_clear(rk_chart *chart)
{
    for (int v = 0; v < chart->system.variable_count; v++)
        fmpq_clear(&chart->point[v].pin);
    rk_system_clear(&chart->system);
    free(chart->images);
    free(chart->rows);
    free(chart->point);
    free(chart->values);
    rk_tape_clear(&chart->tape);
    rk_cones_clear(&chart->cones);
}

void rk_chart_hold(rk_chart *chart, int variable, const fmpq_t value)
{
    rk_coordinate *coordinate = &chart->point[variable];
    coordinate->held = true;
    coordinate->value = rk_twofold_from_rational(value);
    fmpq_set(&coordinate->pin, value);
}

int *rk_chart_free_variables(int *count, const rk_chart *chart)
{
    int *variables = RK_NEW(int, chart->system.variable_count);
    *count = 0;
    for (int v = 0; v < chart->system.variable_count; v++)
        if (!chart->point[v].held)
            variables[(*count)++] = v;
    return variables;
}

static void copy_coordinate(rk_coordinate *copy, const rk_coordinate *source)
{
    copy->value = source->value;
    copy->held = source->held;
    fmpq_set(&copy->pin, &source->pin);
}

void rk_chart_save(rk_chart_state *state, const rk_chart *chart)
{
    const int count = chart->system.variable_count;
    *state = (rk_chart_state){RK_NEW(rk_coordinate, count), count, chart->row_count,
                              chart->residual, chart->uncertainty};
    for (int v = 0; v < count; v++) {
        fmpq_init(&state->point[v].pin);
        copy_coordinate(&state->point[v], &chart->point[v]);
    }
}

void rk_chart_restore(rk_chart *chart, const rk_chart_state *state)
{
    for (int v = 0; v < state->count; v++)
        copy_coordinate(&chart->point[v], &state->point[v]);
    chart->row_count = state->row_count;
    chart->cones.count = FLINT_MIN(chart->cones.count, chart->row_count);
    chart->residual = state->residual;
    chart->uncertainty = state->uncertainty;
}

void rk_chart_state_clear(rk_chart_state *state)
{
    for (int v = 0; v < state->count; v++)
        fmpq_clear(&state->point[v].pin);
    free(state->point);
}

double rk_chart_distance(const rk_chart *chart, const rk_chart_state *state)
{
    double distance = 0;
    for (int v = 0; v < chart->model->system.variable_count; v++) {
        const rk_twofold before = state->point[v].value;
        const double change = rk_twofold_distance(chart->point[v].value, before);
        distance = isnan(change) ? HUGE_VAL : fmax(distance, change / fmax(1, fabs(before.head)));
    }
    return distance;
}
