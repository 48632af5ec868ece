#include "ode/taylor/flow.h"

/* The step is cut into one slice a lane, at these fractions. The remainder's integral weighs the
 * early times most, so the early slices are short. */
static const double slice_ends[RK_BALL_LANES + 1] = {0, 0.125, 0.3125, 0.5625, 1};

enum { INFLATIONS = 3 };

void rk_flow_init(rk_flow *flow, const rk_dynamics *field, int max_order, rk_arena *arena)
{
    const int n = field->outputs, m = field->variables, order = max_order < 2 ? 2 : max_order;
    *flow = (rk_flow){.states = n, .variables = m, .order = order};
    flow->jacobian = rk_arena_keep(
        arena, rk_alloc_aligned((size_t)n * rk_lane_groups(m) * order, sizeof(rk_lanes)));
    flow->centre = RK_NEW_IN(arena, rk_ball, n * order);
    flow->whole = RK_NEW_IN(arena, rk_ball, n * order);
    flow->start = RK_NEW_IN(arena, rk_ball, m);
    flow->deviation = RK_NEW_IN(arena, double, m);
    flow->reach = RK_NEW_IN(arena, double, n *order);
    flow->bend = RK_NEW_IN(arena, double, order);
    flow->remainder = RK_NEW_IN(arena, double, n);
    flow->drift = RK_NEW_IN(arena, double, n);
    flow->margins = RK_NEW_IN(arena, double, n);
    rk_series_init(&flow->series, field, order, arena);
}

static rk_lanes *jacobian_terms(const rk_flow *flow, int state, int group)
{
    return flow->jacobian + (state * rk_lane_groups(flow->variables) + group) * flow->order;
}

rk_ball rk_flow_jacobian_term(const rk_flow *flow, int state, int variable, int term)
{
    return rk_lanes_get(jacobian_terms(flow, state, variable / RK_BALL_LANES) + term,
                        variable % RK_BALL_LANES);
}

static rk_fault expand_state(rk_flow *flow, rk_ball *terms)
{
    const rk_fault fault =
        rk_series_expand(&flow->series, RK_SERIES_STATE, flow->order - 1, flow->scale);
    for (int i = 0; i < flow->states; i++)
        for (int k = 0; k < flow->order; k++)
            terms[i * flow->order + k] = rk_lanes_get(rk_series_variable(&flow->series, i) + k, 0);
    return fault;
}

static rk_fault expand_jacobian(rk_flow *flow)
{
    for (int group = 0; group < rk_lane_groups(flow->variables); group++) {
        for (int j = 0; j < flow->variables; j++)
            for (int lane = 0; lane < RK_BALL_LANES; lane++)
                rk_lanes_set(rk_series_direction(&flow->series, j), lane,
                             rk_ball_point(j == group * RK_BALL_LANES + lane));
        const rk_fault fault =
            rk_series_expand(&flow->series, RK_SERIES_TANGENT, flow->order - 1, flow->scale);
        if (fault)
            return fault;
        for (int i = 0; i < flow->states; i++)
            memcpy(jacobian_terms(flow, i, group), rk_series_direction(&flow->series, i),
                   (size_t)flow->order * sizeof(rk_lanes));
    }
    return RK_FAULT_NONE;
}

static rk_fault measure_jacobian(rk_flow *flow)
{
    double total = flow->last_straight = 0;
    memset(flow->bend, 0, (size_t)flow->order * sizeof *flow->bend);
    for (int i = 0; i < flow->states; i++) {
        for (int k = 0; k < flow->order; k++) {
            double straight = 0, bent = 0;
            for (int j = 0; j < flow->variables; j++) {
                const rk_ball entry = rk_flow_jacobian_term(flow, i, j, k);
                straight += fabs(entry.mid) * flow->deviation[j];
                bent += entry.rad * flow->deviation[j];
            }
            /* Lemma A1: variables + 1 */
            flow->reach[i * flow->order + k] = rk_bound(straight + bent, flow->variables);
            flow->bend[k] = rk_max(flow->bend[k], bent);
            if (k == flow->order - 1)
                flow->last_straight = rk_max(flow->last_straight, straight);
            total += straight + bent + rk_ball_magnitude(flow->whole[i * flow->order + k]);
        }
    }
    return isfinite(total) ? RK_FAULT_NONE : RK_FAULT_OVERFLOW;
}

rk_fault rk_flow_expand(rk_flow *flow, const rk_set *set, rk_interval from, double length,
                        int order)
{
    rk_series *series = &flow->series;
    flow->order = order < 2 ? 2 : order < series->stride ? order : series->stride - 1;
    flow->scale = ldexp(1, ilogb(rk_max(length, RK_LEAST_SERIES_SCALE)) + 1);
    flow->from = rk_ball_from_interval(from);
    *rk_series_time(series) = rk_lanes_all(flow->from);
    for (int j = 0; j < flow->variables; j++)
        *rk_series_variable(series, j) = rk_lanes_all(rk_ball_point(set->centre[j]));
    rk_fault fault = expand_state(flow, flow->centre);
    for (int j = 0; j < flow->variables; j++) {
        flow->start[j] =
            rk_ball_from_interval(rk_interval_hull(set->box[j], rk_interval_point(set->centre[j])));
        flow->deviation[j] = rk_set_deviation(set, j);
        *rk_series_variable(series, j) = rk_lanes_all(flow->start[j]);
    }
    fault = fault ? fault : expand_state(flow, flow->whole);
    fault = fault ? fault : expand_jacobian(flow);
    return fault ? fault : measure_jacobian(flow);
}

/* The slices of a step, in units of the scale, and upper bounds on their weights in the
 * remainder: the length of the step after the slice starts, to the power of the order. */
typedef struct {
    rk_lanes times;
    rk_doubles ends, weights;
    double last_power; /* about length^(order - 1) */
} slices;

static slices cut_step(const rk_flow *flow, double length)
{
    const double whole = length / flow->scale;
    slices cut = {.weights = {1, 1, 1, 1}};
    rk_doubles rest;
    for (int lane = 0; lane < RK_BALL_LANES; lane++) {
        const rk_interval times = {whole * slice_ends[lane], whole * slice_ends[lane + 1]};
        rk_lanes_set(&cut.times, lane, rk_ball_from_interval(times));
        cut.ends[lane] = times.hi;
        rest[lane] = rk_sum_up(whole - times.lo);
    }
    for (int k = 0; k < flow->order; k++)
        cut.weights *= rest;
    /* At most 40 roundings above and 2 here, of 256 allowed. Only a falling power underflows. */
    cut.weights = cut.weights * (1 + 0x1p-45) + 0x1p-1000;
    cut.last_power = cut.weights[0] / whole;
    return cut;
}

static rk_lanes range_on_slices(const rk_ball *terms, int order, const slices *cut)
{
    rk_lanes range = rk_lanes_all(terms[order - 1]);
    for (int k = order - 2; k >= 0; k--)
        range = rk_lanes_add(rk_lanes_mul(range, cut->times), rk_lanes_all(terms[k]));
    return range;
}

static rk_lanes reach_on_slices(const double *terms, int order, const slices *cut)
{
    rk_lanes range = {{0}, {0}};
    for (int k = order - 1; k >= 0; k--)
        range.rad = range.rad * cut->ends + terms[k];
    /* Lemma A1: 2 a term. Each term has room for the underflow of the product beside it. */
    range.rad = RK_DOUBLES_BOUND(range.rad, order + 1);
    return range;
}

static rk_lanes *part_terms(const rk_flow *flow, rk_series_part part, int variable)
{
    return part == RK_SERIES_STATE ? rk_series_variable(&flow->series, variable)
                                   : rk_series_direction(&flow->series, variable);
}

/* Sets the a priori boxes: the polynomial's range on each slice, with a margin. The first
 * margins are guesses, and later ones come from the remainders that exceeded them. */
static void propose_boxes(rk_flow *flow, rk_series_part part, const slices *cut,
                          const double *remainders)
{
    const int order = flow->order;
    const bool state = part == RK_SERIES_STATE;
    for (int i = 0; i < flow->states; i++) {
        rk_lanes box = state ? range_on_slices(flow->whole + i * order, order, cut)
                             : reach_on_slices(flow->reach + i * order, order, cut);
        const double last_term = state ? rk_ball_magnitude(flow->whole[(i + 1) * order - 1])
                                       : flow->reach[(i + 1) * order - 1];
        flow->margins[i] = remainders ? flow->margins[i] + 2 * remainders[i]
                                      : box.rad[0] / 128 + 2 * last_term * cut->last_power + 1e-100;
        box.rad = RK_DOUBLES_BOUND(box.rad + flow->margins[i], 1); /* Lemma A1: 1 */
        *part_terms(flow, part, i) = box;
    }
    for (int j = flow->states; j < flow->variables; j++)
        *part_terms(flow, part, j) =
            rk_lanes_all(state ? flow->start[j] : (rk_ball){0, flow->deviation[j]});
}

/* Theorem I1, whose hypothesis is that each remainder is less than its margin. On the tangent it
 * gives Theorem I2. */
static bool prove_part(rk_flow *flow, double *remainders, rk_fault *fault, rk_series_part part,
                       const slices *cut)
{
    for (int round = 0; round < INFLATIONS; round++) {
        propose_boxes(flow, part, cut, round ? remainders : NULL);
        const rk_fault found = rk_series_expand(&flow->series, part, flow->order, flow->scale);
        if (found) {
            *fault = round ? RK_FAULT_NONE : found;
            return false;
        }
        bool inside = true;
        for (int i = 0; i < flow->states; i++) {
            const rk_lanes last = part_terms(flow, part, i)[flow->order];
            const rk_doubles terms = (RK_DOUBLES_ABS(last.mid) + last.rad) * cut->weights;
            /* Lemma A1: 4 terms of 2 */
            remainders[i] = rk_bound(terms[0] + terms[1] + terms[2] + terms[3], RK_BALL_LANES);
            inside = inside && remainders[i] < flow->margins[i];
        }
        if (inside)
            return true;
    }
    return false;
}

rk_flow_proof rk_flow_prove(rk_flow *flow, rk_fault *fault, double length)
{
    const slices cut = cut_step(flow, length);
    *fault = RK_FAULT_NONE;
    *rk_series_time(&flow->series) =
        rk_lanes_add(rk_lanes_all(flow->from),
                     rk_lanes_mul(cut.times, rk_lanes_all(rk_ball_point(flow->scale))));
    if (!prove_part(flow, flow->remainder, fault, RK_SERIES_STATE, &cut))
        return RK_FLOW_NO_ENCLOSURE;
    if (!prove_part(flow, flow->drift, fault, RK_SERIES_TANGENT, &cut))
        return RK_FLOW_NO_DERIVATIVE;
    return RK_FLOW_PROVED;
}

static rk_ball scaled_time(const rk_flow *flow, rk_interval elapsed)
{
    rk_ball time = rk_ball_from_interval(elapsed);
    time.mid /= flow->scale;
    time.rad = time.rad / flow->scale + RK_TINY;
    return time;
}

/* Horner's rule at the middle of the times gives the value there, and the quotient of the
 * polynomial by (time - middle), whose range bounds the slope. */
rk_ball rk_flow_increment(const rk_flow *flow, int state, rk_interval elapsed)
{
    const rk_ball *terms = flow->centre + state * flow->order, time = scaled_time(flow, elapsed);
    rk_ball value = {0}, slope = {0};
    for (int k = flow->order - 1; k >= 1; k--) {
        value = rk_ball_add(value, terms[k]);
        slope = rk_ball_add(rk_ball_mul(slope, time), value);
        value = rk_ball_mul(value, rk_ball_point(time.mid));
    }
    return rk_ball_add(value, rk_ball_mul(slope, (rk_ball){0, time.rad}));
}

void rk_flow_jacobian(rk_map *map, const rk_flow *flow, rk_interval elapsed)
{
    const rk_lanes time = rk_lanes_all(scaled_time(flow, elapsed));
    const int m = flow->variables;
    for (int i = 0; i < flow->states; i++) {
        for (int first = 0; first < m; first += RK_BALL_LANES) {
            const rk_lanes *terms = jacobian_terms(flow, i, first / RK_BALL_LANES);
            rk_lanes sum = terms[flow->order - 1];
            for (int k = flow->order - 2; k >= 0; k--)
                sum = rk_lanes_add(rk_lanes_mul(sum, time), terms[k]);
            for (int lane = 0; lane < RK_BALL_LANES && first + lane < m; lane++)
                map->jacobian[i * m + first + lane] = rk_lanes_get(&sum, lane);
        }
    }
}

void rk_flow_map(rk_map *map, const rk_flow *flow, rk_interval elapsed)
{
    rk_flow_jacobian(map, flow, elapsed);
    for (int i = 0; i < flow->states; i++) {
        const rk_ball rest = {0, rk_sum_up(flow->remainder[i] + flow->drift[i])};
        map->value[i] = rk_ball_add(flow->centre[i * flow->order],
                                    rk_ball_add(rk_flow_increment(flow, i, elapsed), rest));
    }
}
