/* Time is in units of the scale of the Taylor coefficients, from the last node. */
#include "ode/hermite/relation.h"

#include "linalg/lu.h"

static int column_count(const rk_hermite_relation *self)
{
    return (self->shape->nodes - 1) * self->states + self->variables;
}

void rk_hermite_relation_init(rk_hermite_relation *self, const rk_dynamics *field,
                              const rk_hermite_shape *shape, rk_arena *arena)
{
    const int n = field->outputs, m = field->variables;
    *self = (rk_hermite_relation){.field = field, .shape = shape, .states = n, .variables = m};
    const int area = n * column_count(self);
    self->value = RK_NEW_IN(arena, rk_ball, n);
    self->point = RK_NEW_IN(arena, rk_ball, n);
    self->residual = RK_NEW_IN(arena, rk_ball, n);
    self->gains = RK_NEW_IN(arena, rk_ball, area);
    self->interpolant = RK_NEW_IN(arena, rk_ball, area);
    self->system = RK_NEW_IN(arena, rk_ball, area);
    self->slopes = RK_NEW_IN(arena, rk_ball, n * m);
    self->inverse = RK_NEW_IN(arena, rk_ball, n * n);
    self->box = RK_NEW_IN(arena, rk_interval, m + n + n * m + rk_dynamics_work_size(field));
    self->matrix = RK_NEW_IN(arena, double, 2 * n * n);
    self->nonlinear = RK_NEW_IN(arena, double, n);
}

static const rk_flow *last_taylor(const rk_hermite_relation *self, const rk_hermite_node *nodes)
{
    return &nodes[self->shape->nodes - 1].taylor;
}

/* The columns are the states at each node, and then the parameters. */
static int column_of(const rk_hermite_relation *self, int node, int variable)
{
    return (variable < self->states ? node : self->shape->nodes - 1) * self->states + variable;
}

static void add_product(rk_ball *sum, rk_ball x, rk_ball y)
{
    *sum = rk_ball_addmul(*sum, x, y);
}

/* Sets the weights, and returns the evaluation time. */
static rk_interval place_nodes(rk_hermite_relation *self, const rk_hermite_node *nodes)
{
    const double origin = nodes[self->shape->nodes - 1].time.lo, scale = nodes->taylor.scale;
    rk_ball times[RK_HERMITE_MAX_NODES] = {{0, 0}};
    for (int i = 0; i < self->shape->nodes; i++) {
        const rk_ball offset =
            rk_ball_sub(rk_ball_from_interval(nodes[i].time), rk_ball_point(origin));
        times[i] = (rk_ball){offset.mid / scale, offset.rad / scale + RK_TINY};
    }
    const double time = rk_hermite_evaluation_time(self->shape, times);
    rk_hermite_weights_init(&self->weights, self->shape, times, time);
    const rk_ball first = times[0];
    if (!(time > first.mid + 2 * first.rad && time < 0))
        return rk_interval_entire();
    return rk_ball_to_interval(
        rk_ball_add(rk_ball_point(origin), (rk_ball){time * scale, RK_TINY}));
}

/* Theorem H1: the error of interpolation, and of its slope. */
static rk_hermite_pair interpolation_error(const rk_hermite_relation *self,
                                           const rk_hermite_node *nodes, int state)
{
    rk_ball terms[2];
    for (int k = 0; k < 2; k++) {
        rk_interval range = nodes[1].remainders[2 * state + k];
        for (int i = 2; i < self->shape->nodes; i++)
            range = rk_interval_hull(range, nodes[i].remainders[2 * state + k]);
        terms[k] = rk_ball_from_interval(range);
    }
    const rk_hermite_pair w = self->weights.error;
    return (rk_hermite_pair){rk_ball_mul(terms[0], w.value),
                             rk_ball_addmul(rk_ball_mul(terms[0], w.slope), terms[1], w.value)};
}

/* The interpolant through the centres, with its error. Constants are interpolated exactly, so the
 * last centre is taken out, and rounding is relative to the distance moved. */
static void interpolate_centres(rk_hermite_relation *self, const rk_hermite_node *nodes)
{
    const int order = nodes->taylor.order;
    for (int i = 0; i < self->states; i++) {
        const rk_ball base = last_taylor(self, nodes)->centre[i * order];
        rk_hermite_pair sum = interpolation_error(self, nodes, i);
        for (int node = 0; node < self->shape->nodes; node++) {
            const rk_ball *terms = nodes[node].taylor.centre + i * order;
            for (int j = self->shape->sigma[node] - 1; j >= 0; j--) {
                const rk_ball term = j ? terms[j] : rk_ball_sub(terms[0], base);
                add_product(&sum.value, self->weights.basis[node][j].value, term);
                add_product(&sum.slope, self->weights.basis[node][j].slope, term);
            }
        }
        self->point[i] = rk_ball_add(sum.value, base);
        self->residual[i] = sum.slope;
    }
}

/* The derivatives of the interpolant, and in `system` those of its slope. */
static void differentiate_node(rk_hermite_relation *self, const rk_flow *taylor, int node)
{
    const int columns = column_count(self);
    for (int i = 0; i < self->states; i++) {
        for (int v = 0; v < self->variables; v++) {
            const int e = i * columns + column_of(self, node, v);
            for (int j = self->shape->sigma[node] - 1; j >= 0; j--) {
                const rk_ball term = rk_flow_jacobian_term(taylor, i, v, j);
                add_product(self->interpolant + e, self->weights.basis[node][j].value, term);
                add_product(self->system + e, self->weights.basis[node][j].slope, term);
            }
        }
    }
}

/* How far the interpolant of a solution may be from that of the centres. */
static double interpolant_spread(const rk_hermite_relation *self, const rk_hermite_node *nodes,
                                 int state)
{
    const rk_ball *row = self->interpolant + state * column_count(self);
    double sum = 0;
    for (int node = 0; node < self->shape->nodes; node++)
        for (int v = 0; v < (node ? self->states : self->variables); v++)
            sum +=
                rk_ball_magnitude(row[column_of(self, node, v)]) * nodes[node].taylor.deviation[v];
    return rk_bound(sum, column_count(self)); /* Lemma A1: a product a column */
}

/* Subtracts f from the residual, and sets the slopes of f. */
static bool evaluate_field(rk_hermite_relation *self, const rk_hermite_node *nodes,
                           rk_interval time, const double *parameters)
{
    const int n = self->states, m = self->variables;
    const rk_ball scale = rk_ball_point(nodes->taylor.scale);
    rk_interval *box = self->box, *values = box + m, *jacobian = values + n,
                *work = jacobian + n * m;
    for (int v = 0; v < m; v++)
        box[v] = v < n ? rk_ball_to_interval(self->point[v]) : rk_interval_point(parameters[v - n]);
    if (rk_dynamics_enclose(values, NULL, self->field, time, box, work))
        return false;
    for (int i = 0; i < n; i++)
        self->residual[i] =
            rk_ball_sub(self->residual[i], rk_ball_mul(rk_ball_from_interval(values[i]), scale));
    for (int v = 0; v < m; v++) {
        const double spread =
            v < n ? interpolant_spread(self, nodes, v) : nodes->taylor.deviation[v];
        if (!isfinite(spread))
            return false;
        box[v] = rk_interval_inflate(box[v], spread);
    }
    if (rk_dynamics_enclose(values, jacobian, self->field, time, box, work))
        return false;
    for (int e = 0; e < n * m; e++)
        self->slopes[e] = rk_ball_mul(rk_ball_from_interval(jacobian[e]), scale);
    return true;
}

/* Theorem H2: residual + system (X_0, ..., X_k, p) holds 0. */
static void form_system(rk_hermite_relation *self)
{
    const int n = self->states, m = self->variables, columns = column_count(self);
    for (int i = 0; i < n; i++) {
        rk_ball *row = self->system + i * columns;
        for (int c = 0; c < columns; c++)
            row[c] = rk_ball_sub(
                row[c], rk_ball_dot(self->slopes + i * m, 1, self->interpolant + c, columns, n));
        for (int v = n; v < m; v++)
            row[column_of(self, 0, v)] =
                rk_ball_sub(row[column_of(self, 0, v)], self->slopes[i * m + v]);
    }
}

/* With -Y near the inverse of the last node's block, X_k = X_k + Y (residual + system X). What
 * remains of X_k on the right is bounded by its predicted box. */
static bool isolate_last(rk_hermite_relation *self, const rk_flow *last)
{
    const int n = self->states, columns = column_count(self);
    const int first = column_of(self, self->shape->nodes - 1, 0);
    for (int e = 0; e < n * n; e++)
        self->matrix[e] = -self->system[e / n * columns + first + e % n].mid;
    if (!rk_matrix_invert(self->matrix + n * n, self->matrix, n))
        return false;
    for (int e = 0; e < n * n; e++)
        self->inverse[e] = rk_ball_point(self->matrix[n * n + e]);
    for (int i = 0; i < n; i++) {
        const rk_ball *row = self->inverse + i * n;
        rk_ball *gain = self->gains + i * (columns - n);
        self->value[i] = rk_ball_dot(row, 1, self->residual, 1, n);
        const double truncation = self->value[i].rad;
        for (int c = 0; c < columns; c++) {
            const rk_ball entry = rk_ball_dot(row, 1, self->system + c, columns, n);
            if (c < first || c >= first + n)
                *gain++ = entry;
            else
                add_product(self->value + i, rk_ball_add(entry, rk_ball_point(c - first == i)),
                            (rk_ball){0, last->deviation[c - first]});
        }
        self->nonlinear[i] = self->value[i].rad - truncation;
    }
    return true;
}

bool rk_hermite_relation_solve(rk_hermite_relation *self, const rk_hermite_node *nodes,
                               const double *parameters)
{
    const rk_interval time = place_nodes(self, nodes);
    if (!rk_interval_is_bounded(time))
        return false;
    interpolate_centres(self, nodes);
    const size_t bytes = (size_t)self->states * (size_t)column_count(self) * sizeof(rk_ball);
    memset(self->interpolant, 0, bytes);
    memset(self->system, 0, bytes);
    for (int node = 0; node < self->shape->nodes; node++)
        differentiate_node(self, &nodes[node].taylor, node);
    if (!evaluate_field(self, nodes, time, parameters))
        return false;
    form_system(self);
    return isolate_last(self, last_taylor(self, nodes));
}
