/* Forward-backward propagation over a tape (Lemma S7), in RK_LANES lanes. Values only ever narrow,
 * and stay from one sweep to the next. A lane that has become empty computes nonsense, which is
 * ignored. */
#ifndef RK_SEARCH_KERNELS_PROPAGATE_H
#define RK_SEARCH_KERNELS_PROPAGATE_H

#include "search/kernels/kernels.h"
#include "search/kernels/lanes.h"
#include <string.h>

static const unsigned ALL_LANES = (1U << RK_LANES) - 1;

static inline bool is_narrower(lane_interval inner, lane_interval outer)
{
    return mask_bits(mask_or(lanes_less(outer.lo, inner.lo), lanes_less(inner.hi, outer.hi)));
}

static inline unsigned empty_lanes(lane_interval x)
{
    return mask_bits(lanes_less(x.hi, x.lo));
}

/* Each returns the lanes that are empty, given those that already were. */
static unsigned sweep_forward(lane_interval *values, bool *narrowed, const rk_tape *tape,
                              unsigned empty)
{
    for (int slot = tape->first_step; slot < tape->slot_count && empty != ALL_LANES; slot++) {
        const rk_term step = tape->steps[slot];
        const lane_interval x = values[step.left], y = values[step.right];
        const lane_interval z = step.kind == RK_TERM_MUL   ? lanes_mul(x, y)
                                : step.kind == RK_TERM_ADD ? lanes_add(x, y)
                                : step.kind == RK_TERM_SUB ? lanes_sub(x, y)
                                                           : lanes_sqr(x);
        values[slot] = lanes_meet(z, values[slot]);
        narrowed[slot] = is_narrower(values[slot], z);
        empty |= empty_lanes(values[slot]);
    }
    return empty;
}

static inline unsigned narrow(lane_interval *values, bool *narrowed, int slot, lane_interval value)
{
    narrowed[slot] |= is_narrower(value, values[slot]);
    values[slot] = value;
    return empty_lanes(value);
}

static unsigned sweep_backward(lane_interval *values, bool *narrowed, const rk_tape *tape,
                               unsigned empty)
{
    for (int slot = tape->slot_count - 1; slot >= tape->first_step && empty != ALL_LANES; slot--) {
        if (!narrowed[slot])
            continue;
        const rk_term step = tape->steps[slot];
        const lane_interval z = values[slot], x = values[step.left], y = values[step.right];
        lane_interval left, right;
        if (step.kind == RK_TERM_MUL) {
            left = lanes_unmultiply(x, y, z);
            right = lanes_unmultiply(y, x, z);
        } else if (step.kind == RK_TERM_ADD) {
            left = lanes_meet(lanes_sub(z, y), x);
            right = lanes_meet(lanes_sub(z, x), y);
        } else if (step.kind == RK_TERM_SUB) {
            left = lanes_meet(lanes_add(z, y), x);
            right = lanes_meet(lanes_sub(x, z), y);
        } else
            left = right = lanes_unsquare(x, z);
        empty |= narrow(values, narrowed, step.left, left);
        empty |= narrow(values, narrowed, step.right, right);
    }
    return empty;
}

static unsigned load_boxes(lane_interval *values, const rk_interval *boxes, const rk_tape *tape,
                           double cutoff)
{
    for (int slot = 0; slot < tape->slot_count; slot++)
        values[slot] =
            (lane_interval){lanes_of(tape->ranges[slot].lo), lanes_of(tape->ranges[slot].hi)};
    unsigned empty = 0;
    if (tape->objective >= 0) {
        values[tape->objective].hi = lanes_min(lanes_of(cutoff), values[tape->objective].hi);
        empty = empty_lanes(values[tape->objective]);
    }
    for (int j = 0; j < tape->variable_count; j++) {
        double ends[2][RK_LANES];
        for (int lane = 0; lane < RK_LANES; lane++) {
            ends[0][lane] = boxes[lane * tape->variable_count + j].lo;
            ends[1][lane] = boxes[lane * tape->variable_count + j].hi;
        }
        lane_interval x;
        memcpy(&x, ends, sizeof x);
        values[j] = lanes_meet(x, values[j]);
        empty |= empty_lanes(values[j]);
    }
    return empty;
}

static void store_boxes(rk_interval *boxes, const lane_interval *values, int variable_count)
{
    for (int lane = 0; lane < RK_LANES; lane++)
        for (int j = 0; j < variable_count; j++)
            boxes[lane * variable_count + j] =
                (rk_interval){LANE(values[j].lo, lane), LANE(values[j].hi, lane)};
}

static unsigned propagate_boxes(rk_interval *boxes, const rk_tape *tape, double cutoff, int sweeps,
                                void *scratch, bool *narrowed)
{
    lane_interval *values = scratch;
    unsigned alive = 0;
    for (int first = 0; first < RK_MAX_LANES; first += RK_LANES) {
        rk_interval *group = &boxes[first * tape->variable_count];
        unsigned empty = load_boxes(values, group, tape, cutoff);
        for (int k = 0; k < sweeps; k++)
            empty = sweep_backward(values, narrowed, tape,
                                   sweep_forward(values, narrowed, tape, empty));
        store_boxes(group, values, tape->variable_count);
        alive |= (ALL_LANES & ~empty) << first;
    }
    return alive;
}

#endif
