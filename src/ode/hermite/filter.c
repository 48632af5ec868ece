/* Nodes 0 .. k - 1 are the block before the step, and nodes k .. 2k - 1 the block after it. */
#include "ode/hermite/filter.h"

#include "ode/guess/step_size.h"
#include "ode/hermite/block.h"
#include "ode/hermite/predictor.h"
#include "ode/hermite/relation.h"
#include <assert.h>

/* By this fraction of its size, at most, nonlinearity may widen a set in one step. */
static const double most_bend = 0.01;
/* The rounding of a step, relative to the state, that is not worth shorter steps. */
static const double rounding_floor = 0x1p-52;

typedef struct {
    rk_stepper base;
    const rk_hermite_shape *shape;
    int states, variables, span; /* the span is k */
    double tolerance;
    bool fixed_step;
    rk_hermite_predictor predictor;
    rk_hermite_relation relation;
    rk_hermite_node nodes[2 * (RK_HERMITE_MAX_NODES - 1)];
    rk_series series; /* for the remainders */
    int taylor_order;
    rk_arena *arena;

    const rk_set *set;
    rk_interval from;
    bool starting;                /* the block before has a single node, the set */
    const rk_hermite_block *past; /* the block before */
    const rk_set *joint;          /* its set */
    rk_map map;   /* from it to the block after; until the last, its values are less the predicted
                     centres */
    rk_ball *row; /* a candidate for one row of that map */
    rk_set node;  /* lends its centre and box, and its memory at the start */
    long rows, pruned; /* of the steps accepted; and those that the filter won */
} filter;

static rk_advice start(rk_stepper *base, const rk_set *set, rk_interval from, double length,
                       int memo)
{
    (void)memo;
    filter *self = (filter *)base;
    self->set = set;
    self->from = from;
    self->starting = !set->remembers;
    if (self->starting)
        rk_hermite_block_embed(rk_hermite_block_of(&self->node, self->span, self->arena), set);
    self->past = self->starting ? self->node.memory : set->memory;
    self->joint = &self->past->joint;
    return (rk_advice){.accepted = true, .length = length};
}

static void record_tubes(filter *self, rk_hermite_block *block)
{
    rk_interval *box = self->node.box;
    for (int leg = 0; leg < self->span; leg++) {
        const rk_hermite_leg *way = self->predictor.legs + leg;
        const rk_interval whole = {way->from.lo, way->to.hi};
        rk_interval times = rk_interval_point(whole.lo);
        block->times[leg] = way->to;
        for (int lane = 0; lane < RK_BALL_LANES; lane++) {
            const double end =
                whole.lo + (whole.hi - whole.lo) * (lane + 1) / (double)RK_BALL_LANES;
            times = (rk_interval){times.hi,
                                  lane + 1 < RK_BALL_LANES ? rk_min(end, whole.hi) : whole.hi};
            rk_set_map_box(box, way->before, way->stepper->flow(way->stepper, times));
            rk_lanes_set(block->tube_times + leg, lane, rk_ball_from_interval(times));
            for (int j = 0; j < self->variables; j++)
                rk_lanes_set(block->tubes + leg * self->variables + j, lane,
                             rk_ball_from_interval(box[j]));
        }
    }
}

static bool enclose_remainders(filter *self, rk_hermite_node *node, const rk_hermite_block *block,
                               int leg)
{
    const int total = self->shape->total;
    *rk_series_time(&self->series) = block->tube_times[leg];
    for (int j = 0; j < self->variables; j++)
        *rk_series_variable(&self->series, j) = block->tubes[leg * self->variables + j];
    if (rk_series_expand(&self->series, RK_SERIES_STATE, total + 1, node->taylor.scale))
        return false;
    for (int e = 0; e < 2 * self->states; e++) {
        const rk_lanes *terms = rk_series_variable(&self->series, e / 2) + total + e % 2;
        node->remainders[e] = rk_ball_to_interval(rk_lanes_get(terms, 0));
        for (int lane = 1; lane < RK_BALL_LANES; lane++)
            node->remainders[e] = rk_interval_hull(node->remainders[e],
                                                   rk_ball_to_interval(rk_lanes_get(terms, lane)));
    }
    return true;
}

/* The parameters are those of the block before, at every node. */
static bool expand_node(filter *self, int index, const rk_hermite_block *next, double length)
{
    const int n = self->states, k = self->span, leg = index % k;
    const rk_hermite_block *block = index < k ? self->past : next;
    const rk_set *predicted = &self->predictor.legs[leg].set;
    for (int j = 0; j < self->variables; j++) {
        const int at = (j < n ? leg : k - 1) * n + j;
        const bool old = index < k || j >= n;
        self->node.centre[j] = old ? self->joint->centre[at] : predicted->centre[j];
        self->node.box[j] = old ? rk_hermite_block_box(self->past, at) : predicted->box[j];
    }
    rk_hermite_node *node = self->nodes + index;
    node->time = index == k - 1 ? self->from : block->times[leg];
    return !rk_flow_expand(&node->taylor, &self->node, node->time, length, self->taylor_order) &&
           (index == 0 || enclose_remainders(self, node, block, leg));
}

/* Takes the prediction for a node as its rows of the map. The joint set's last variables are the
 * set's, but a contractor may have moved the set's centre. */
static void adopt_prediction(filter *self, int leg)
{
    const int n = self->states, m = self->variables, columns = self->joint->variables;
    const rk_map *predicted = &self->predictor.legs[leg].map;
    for (int i = 0; i < n; i++) {
        rk_ball *row = self->map.jacobian + (leg * n + i) * columns, value = predicted->value[i];
        memset(row, 0, (size_t)(columns - m) * sizeof *row);
        for (int j = 0; j < m; j++) {
            const rk_ball moved = rk_ball_sub(rk_ball_point(self->joint->centre[columns - m + j]),
                                              rk_ball_point(self->set->centre[j]));
            row[columns - m + j] = predicted->jacobian[i * m + j];
            value = rk_ball_addmul(value, predicted->jacobian[i * m + j], moved);
        }
        self->map.value[leg * n + i] = value;
        self->map.nonlinear[leg * n + i] = 0;
    }
}

/* What the radii of a row add to the image of the joint set. */
static double bend_of(const filter *self, const rk_ball *row)
{
    double sum = 0;
    for (int c = 0; c < self->joint->variables; c++)
        sum += row[c].rad * rk_set_deviation(self->joint, c);
    return sum;
}

/* Theorem H3: writes a row of the filter for new node `leg` in terms of the block before, by
 * putting in the rows of the new nodes that it uses. Returns its value. */
static rk_ball substitute(filter *self, int leg, int state)
{
    const int n = self->states, columns = self->joint->variables, old = (self->span - leg) * n;
    const rk_ball *gains = self->relation.gains + state * columns;
    rk_ball value = self->relation.value[state];
    for (int c = 0; c < columns; c++) {
        self->row[c] = c < leg * n ? rk_ball_point(0) : gains[c < self->span * n ? c - leg * n : c];
        if (leg)
            self->row[c] =
                rk_ball_add(self->row[c],
                            rk_ball_dot(gains + old, 1, self->map.jacobian + c, columns, leg * n));
    }
    return rk_ball_add(value, rk_ball_dot(gains + old, 1, self->map.value, 1, leg * n));
}

/* An estimate of the part of that value's radius that is due to the width of the boxes. */
static double nonlinear_part(const filter *self, int leg, int state)
{
    const int n = self->states;
    const rk_ball *gains =
        self->relation.gains + state * self->joint->variables + (self->span - leg) * n;
    double sum = self->relation.nonlinear[state];
    for (int r = 0; r < leg * n; r++)
        sum += rk_ball_magnitude(gains[r]) * self->map.nonlinear[r];
    return sum;
}

/* Each row of a map stands alone, so the filter's replaces the prediction's where its error is
 * less. Returns how many did. */
static int prune(filter *self, int leg)
{
    const int n = self->states, columns = self->joint->variables;
    if (!rk_hermite_relation_solve(&self->relation, self->nodes + leg,
                                   self->joint->centre + self->span * n))
        return 0;
    int pruned = 0;
    for (int i = 0; i < n; i++) {
        rk_ball *row = self->map.jacobian + (leg * n + i) * columns;
        const rk_ball value = substitute(self, leg, i);
        if (rk_ball_is_finite(value) && value.rad + bend_of(self, self->row) <
                                            self->map.value[leg * n + i].rad + bend_of(self, row)) {
            self->map.value[leg * n + i] = value;
            memcpy(row, self->row, (size_t)columns * sizeof *row);
            self->map.nonlinear[leg * n + i] = nonlinear_part(self, leg, i);
            pruned++;
        }
    }
    return pruned;
}

static int build_map(filter *self, const rk_hermite_block *next, double length)
{
    const int k = self->span;
    bool usable = !self->starting || k == 1;
    for (int index = 0; usable && index < 2 * k; index++)
        usable = expand_node(self, index, next, length / k);
    int pruned = 0;
    for (int leg = 0; leg < k; leg++) {
        adopt_prediction(self, leg);
        pruned += usable ? prune(self, leg) : 0;
    }
    return pruned;
}

static double predicted_centre(const filter *self, int row)
{
    return self->predictor.legs[row / self->states].set.centre[row % self->states];
}

/* Whether the predicted boxes owe their width to the set, and not to the scheme's error. */
static bool is_wide(const filter *self)
{
    const rk_hermite_leg *last = self->predictor.legs + self->span - 1;
    double error = 0, size = 0;
    for (int i = 0; i < self->states; i++) {
        error = rk_max(error, last->map.value[i].rad);
        size = rk_max(size, rk_set_deviation(&last->set, i));
    }
    return error < 0.01 * size;
}

/* The error that is left after pruning sets the step. */
static void control_step(const filter *self, rk_advice *advice, double length)
{
    const rk_set *joint = self->joint;
    const bool wide = is_wide(self);
    double error = 0, bend = 0, size = self->tolerance;
    for (int r = 0; r < joint->states; r++) {
        const rk_ball value = self->map.value[r], *row = self->map.jacobian + r * joint->variables;
        const double scale =
            rk_max(fabs(predicted_centre(self, r)), 1) + rk_set_deviation(joint, r);
        const double bent = bend_of(self, row);
        const double allowed =
            rk_max(self->tolerance, self->span * rounding_floor) * scale + 0.1 * bent;
        const double nonlinear = wide ? self->map.nonlinear[r] : 0;
        error = rk_max(error, (value.rad - nonlinear) / allowed);
        size = rk_max(size, rk_max(rk_set_deviation(joint, r), rk_set_bound_form(joint, row)));
        double by_states = nonlinear;
        for (int c = 0; c < joint->states; c++)
            by_states += row[c].rad * rk_set_deviation(joint, c);
        bend = rk_max(bend, by_states);
    }
    const int own = self->shape->total + 1, predicted = self->base.scheme->order;
    const int order = own > predicted ? own : predicted;
    rk_advice_control(advice, length, error, order + 1, RK_LIMIT_TOLERANCE);
    rk_advice_control(advice, length, bend / (most_bend * size + self->tolerance), 2,
                      RK_LIMIT_NONLINEARITY);
}

/* Carries the old shift through the map, and splits each value into a centre and a new shift. */
static void place_centres(filter *self, double *shift)
{
    const rk_set *joint = self->joint;
    for (int c = 0; c < joint->states; c++)
        self->row[c] = rk_ball_point(self->past->shift[c]);
    for (int r = 0; r < joint->states; r++) {
        const rk_ball *row = self->map.jacobian + r * joint->variables;
        const rk_ball move =
            rk_ball_add(self->map.value[r], rk_ball_dot(row, 1, self->row, 1, joint->states));
        const double centre = predicted_centre(self, r);
        self->map.value[r] = (rk_ball){centre + move.mid, move.rad};
        shift[r] = rk_sum_error(centre, move.mid);
    }
}

/* The pruned boxes are cut by the predicted ones. */
static bool map_block(filter *self, rk_set *next, rk_hermite_block *block)
{
    place_centres(self, block->shift);
    if (!rk_set_map(&block->joint, self->joint, &self->map))
        return false;
    for (int r = 0; r < block->joint.states; r++) {
        const rk_interval predicted =
            self->predictor.legs[r / self->states].set.box[r % self->states];
        const rk_interval both = rk_interval_meet(
            block->joint.box[r], rk_interval_sub(predicted, rk_interval_point(block->shift[r])));
        if (!rk_interval_is_empty(both)) /* it may be, where a restriction left no solution */
            block->joint.box[r] = both;
    }
    rk_hermite_block_project(next, block);
    return true;
}

static rk_advice attempt(rk_stepper *base, rk_set *next, rk_interval to)
{
    filter *self = (filter *)base;
    const double length = rk_max(to.hi - self->from.lo, 1e-290);
    const bool starting = self->starting && self->span > 1;
    rk_advice advice = rk_hermite_predict(&self->predictor, self->set, self->from, to, starting);
    if (!advice.accepted)
        return advice;
    rk_hermite_block *block = rk_hermite_block_of(next, self->span, self->arena);
    record_tubes(self, block);
    const int pruned = build_map(self, block, length);
    if (!self->fixed_step)
        control_step(self, &advice, length);
    if (!advice.accepted)
        return advice;
    if (!map_block(self, next, block))
        return rk_advice_refuse(length / 2, RK_LIMIT_FAULT, RK_FAULT_OVERFLOW);
    if (starting) /* the filter has yet to show what it can do */
        rk_advice_shorten(&advice, length, RK_LIMIT_DRIVER);
    next->remembers = true;
    self->rows += block->joint.states;
    self->pruned += pruned;
    return advice;
}

static const rk_map *flow_to(rk_stepper *base, rk_interval times)
{
    return rk_hermite_predictor_flow(&((filter *)base)->predictor, times);
}

static void remark(const rk_stepper *base, rk_text *text)
{
    const filter *self = (const filter *)base;
    rk_ball nodes[RK_HERMITE_MAX_NODES];
    for (int i = 0; i <= self->span; i++)
        nodes[i] = rk_ball_point((double)i / self->span - 1);
    rk_text_printf(
        text,
        "the filter, evaluated at (te - tk)/h = %.4f, improved on %ld of %ld predicted values",
        rk_hermite_evaluation_time(self->shape, nodes), self->pruned, self->rows);
}

rk_stepper *rk_hermite_filter_new(const rk_dynamics *field, const rk_ode_scheme *scheme,
                                  const rk_hermite_shape *shape, double tolerance, bool fixed_step,
                                  rk_arena *arena)
{
    const int n = field->outputs, m = field->variables, k = shape->nodes - 1;
    assert(k >= 1 && k < RK_HERMITE_MAX_NODES);
    filter *self = RK_NEW_IN(arena, filter, 1);
    *self = (filter){.base = {start, attempt, flow_to, remark, "rk", scheme},
                     .shape = shape,
                     .states = n,
                     .variables = m,
                     .span = k,
                     .tolerance = tolerance,
                     .fixed_step = fixed_step,
                     .taylor_order = 2,
                     .arena = arena,
                     .row = RK_NEW_IN(arena, rk_ball, (k - 1) * n + m)};
    for (int i = 0; i <= k; i++)
        self->taylor_order =
            shape->sigma[i] > self->taylor_order ? shape->sigma[i] : self->taylor_order;
    for (int i = 0; i < 2 * k; i++) {
        rk_flow_init(&self->nodes[i].taylor, field, self->taylor_order, arena);
        self->nodes[i].remainders = RK_NEW_IN(arena, rk_interval, 2 * n);
    }
    rk_hermite_predictor_init(&self->predictor, field, scheme, tolerance, k, arena);
    rk_hermite_relation_init(&self->relation, field, shape, arena);
    rk_series_init(&self->series, field, shape->total + 1, arena);
    rk_set_init(&self->node, n, m, arena);
    rk_map_init(&self->map, k * n, (k - 1) * n + m, arena);
    return &self->base;
}
