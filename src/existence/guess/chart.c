#include "existence/guess/chart.h"

#include "support/memory.h"
#include "support/random.h"

enum { LANES = 8, SAMPLES = 6, TWOFOLD_BITS = 128 };

/* How far from the point a row's gradient is sampled, and the size below which it is noise. */
static const double WEIGHING_DISTANCE = 0.02, NO_GRADIENT = 1e-13;

static const double LEAST_ALLOWANCE = 1e9, ALLOWED_STEPS = 300;

rk_twofold rk_twofold_from_rational(const fmpq_t value)
{
    MPFR_DECL_INIT(rest, TWOFOLD_BITS);
    fmpq_get_mpfr(rest, value, MPFR_RNDN);
    const double head = mpfr_get_d(rest, MPFR_RNDN);
    mpfr_sub_d(rest, rest, head, MPFR_RNDN);
    return (rk_twofold){head, mpfr_get_d(rest, MPFR_RNDN)};
}

rk_node rk_chart_add_variable(rk_chart *chart, double value)
{
    const int index = chart->system.variable_count;
    chart->point =
        rk_reserve(chart->point, &chart->point_capacity, index + 1, sizeof *chart->point);
    chart->point[index].value = (rk_twofold){value, 0};
    fmpq_init(&chart->point[index].pin);
    return rk_system_variable(&chart->system, "", NULL, NULL);
}

void rk_chart_add_row(rk_chart *chart, rk_node node, rk_equation_kind kind)
{
    if (rk_system_is_zero(&chart->system, node))
        return;
    chart->rows =
        rk_reserve(chart->rows, &chart->row_capacity, chart->row_count + 1, sizeof *chart->rows);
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
    *chart = (rk_chart){.model = model, .start = start, .watch = watch, .residual = INFINITY};
    rk_system *system = &chart->system;
    rk_system_init(system);
    chart->images = RK_NEW(rk_node, source->variable_count);
    for (int v = 0; v < source->variable_count; v++) {
        chart->images[v] = rk_chart_add_variable(chart, 0);
        chart->point[v].value = rk_twofold_from_rational(&start->values[v].value);
    }
    rk_node *nodes = rk_graph_constraint_nodes(source);
    rk_graph_copy(nodes, source->constraint_count, system, source, chart->images);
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
    free(chart->constants);
    free(chart->nodes);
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

void rk_chart_evaluate(rk_chart *chart)
{
    const rk_system *system = &chart->system;
    chart->constants = rk_reserve(chart->constants, &chart->constant_capacity,
                                  system->constant_count + 1, sizeof(rk_twofold));
    for (; chart->constant_count < system->constant_count; chart->constant_count++)
        chart->constants[chart->constant_count] =
            rk_twofold_from_rational(&system->constants[chart->constant_count]);
    rk_twofold *nodes = chart->nodes =
        rk_reserve(chart->nodes, &chart->node_capacity, system->term_count + 1, sizeof(rk_twofold));
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term term = system->terms[n];
        if (term.kind == RK_TERM_MUL || term.kind == RK_TERM_SQR)
            nodes[n] = rk_twofold_mul(nodes[term.left], nodes[term.right]);
        else if (term.kind == RK_TERM_ADD)
            nodes[n] = rk_twofold_add(nodes[term.left], nodes[term.right]);
        else if (term.kind == RK_TERM_SUB)
            nodes[n] = rk_twofold_sub(nodes[term.left], nodes[term.right]);
        else if (term.kind == RK_TERM_VARIABLE)
            nodes[n] = chart->point[term.left].value;
        else
            nodes[n] = chart->constants[term.left];
    }
}

int rk_chart_violations(rk_chart *chart)
{
    rk_chart_evaluate(chart);
    int violations = 0;
    for (int k = 0; k < chart->system.constraint_count; k++) {
        const rk_constraint constraint = chart->system.constraints[k];
        const double value = chart->nodes[constraint.node].head;
        const int sign = (value > RK_CHART_ZERO) - (value < -RK_CHART_ZERO);
        violations += !rk_requirement_allows(constraint.requirement, sign);
    }
    return violations;
}

typedef struct {
    double lane[LANES];
} slopes;

/* Forward differentiation by LANES variables at once; lane_of[v] is -1 for the others. */
static void differentiate(slopes *all, const rk_chart *chart, const int *lane_of)
{
    for (rk_node n = 0; n < chart->system.term_count; n++) {
        const rk_term term = chart->system.terms[n];
        slopes result = {{0}};
        if (!rk_term_is_leaf(&term)) {
            const bool product = term.kind == RK_TERM_MUL || term.kind == RK_TERM_SQR;
            const double sign = term.kind == RK_TERM_SUB ? -1 : 1;
            const double by_left = product ? chart->nodes[term.right].head : 1;
            const double by_right = product ? chart->nodes[term.left].head : sign;
            for (int k = 0; k < LANES; k++)
                result.lane[k] =
                    by_left * all[term.left].lane[k] + by_right * all[term.right].lane[k];
        } else if (term.kind == RK_TERM_VARIABLE && lane_of[term.left] >= 0) {
            result.lane[lane_of[term.left]] = 1;
        }
        all[n] = result;
    }
}

void rk_chart_jacobian(double *jacobian, const rk_chart *chart, const int *variables, int count)
{
    slopes *all = RK_NEW(slopes, chart->system.term_count);
    int *lane_of = RK_NEW(int, chart->system.variable_count);
    for (int first = 0; first < count && !rk_watch_expired(chart->watch); first += LANES) {
        const int used = count - first < LANES ? count - first : LANES;
        for (int v = 0; v < chart->system.variable_count; v++)
            lane_of[v] = -1;
        for (int k = 0; k < used; k++)
            lane_of[variables[first + k]] = k;
        differentiate(all, chart, lane_of);
        for (int i = 0; i < chart->row_count; i++)
            for (int k = 0; k < used; k++)
                jacobian[(long)i * count + first + k] =
                    chart->rows[i].weight * all[chart->rows[i].node].lane[k];
    }
    free(lane_of);
    free(all);
}

/* Adds to the mean square of each row's slope in a random direction, which estimates that of its
 * gradient. */
static void sample_gradients(double *squares, rk_chart *chart, rk_random *random)
{
    const rk_system *system = &chart->system;
    double *slope = RK_NEW(double, system->term_count);
    rk_chart_evaluate(chart);
    for (rk_node n = 0; n < system->term_count; n++) {
        const rk_term term = system->terms[n];
        if (term.kind == RK_TERM_VARIABLE)
            slope[n] = rk_random_between(random, -1, 1) * sqrt(3);
        else if (term.kind == RK_TERM_ADD)
            slope[n] = slope[term.left] + slope[term.right];
        else if (term.kind == RK_TERM_SUB)
            slope[n] = slope[term.left] - slope[term.right];
        else if (term.kind != RK_TERM_CONSTANT)
            slope[n] = slope[term.left] * chart->nodes[term.right].head +
                       slope[term.right] * chart->nodes[term.left].head;
    }
    for (int i = 0; i < chart->row_count; i++)
        squares[i] += slope[chart->rows[i].node] * slope[chart->rows[i].node] / SAMPLES;
    free(slope);
}

/* Gradients are sampled around the point, since at a singular one some vanish. */
void rk_chart_weigh(rk_chart *chart)
{
    if (chart->row_count == 0 || chart->rows[chart->row_count - 1].weight > 0)
        return;
    double *squares = RK_NEW(double, chart->row_count);
    rk_random random = {1};
    rk_chart_state state;
    rk_chart_save(&state, chart);
    for (int sample = 0; sample < SAMPLES; sample++) {
        for (int v = 0; v < state.count; v++)
            chart->point[v].value.head =
                state.point[v].value.head + WEIGHING_DISTANCE * rk_random_between(&random, -1, 1);
        sample_gradients(squares, chart, &random);
    }
    rk_chart_restore(chart, &state);
    rk_chart_state_clear(&state);
    for (int i = 0; i < chart->row_count; i++) {
        const double size = sqrt(squares[i]);
        if (chart->rows[i].weight == 0)
            chart->rows[i].weight = size > NO_GRADIENT && isfinite(size) ? 1 / size : 1;
    }
    free(squares);
}
