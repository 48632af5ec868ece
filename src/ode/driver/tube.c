#include "ode/driver/tube.h"

#include "support/environment.h"

/* With many pieces, fine slices would cost more than the steps. */
enum { MANY_PIECES = 16, COARSE_SLICES = 4 };

void rk_segment_init(rk_segment *segment, const rk_ivp *problem, rk_arena *arena)
{
    *segment = (rk_segment){.problem = problem,
                            .over = RK_NEW_IN(arena, rk_interval, RK_MAX_SLICES * problem->states),
                            .box = RK_NEW_IN(arena, rk_interval, problem->count)};
}

static void open_segment(rk_segment *segment, rk_interval from, rk_interval to, int slices)
{
    segment->first = false;
    segment->end = NULL;
    segment->from = from;
    segment->to = to;
    segment->slices = slices;
    for (int k = 0; k < slices; k++)
        segment->cuts[k] = rk_min(from.lo + (to.hi - from.lo) * k / slices, to.hi);
    segment->cuts[slices] = to.hi;
    for (int i = 0; i < slices * segment->problem->states; i++)
        segment->over[i] = (rk_interval){HUGE_VAL, -HUGE_VAL};
}

void rk_segment_add_step(rk_segment *segment, const rk_step *step, int pieces)
{
    const int n = segment->problem->states;
    if (segment->end) /* the first step of a round spans it */
        open_segment(segment, step->from, step->to,
                     pieces > MANY_PIECES ? COARSE_SLICES : RK_MAX_SLICES);
    for (int k = 0; k < segment->slices; k++) {
        const rk_interval times = {segment->cuts[k], segment->cuts[k + 1]};
        if (times.hi < step->from.lo || times.lo > step->to.hi)
            continue;
        rk_step_box(segment->box, step, times);
        if (segment->constraints)
            rk_constraints_narrow_box(segment->constraints, segment->box, times);
        for (int i = 0; i < n; i++)
            segment->over[k * n + i] = rk_interval_hull(segment->over[k * n + i], segment->box[i]);
    }
}

void rk_segment_close(rk_segment *segment, const rk_run *run)
{
    if (run->rounds == 0) {
        open_segment(segment, run->time, run->time, 1);
        memcpy(segment->over, run->box, (size_t)segment->problem->states * sizeof *run->box);
        segment->first = true;
    }
    segment->end = run->box;
}

rk_range rk_segment_times(const rk_segment *segment)
{
    return (rk_range){segment->from.lo, segment->to.hi};
}

rk_range rk_segment_end(const rk_segment *segment, int state)
{
    if (state < 0 || state >= segment->problem->states)
        return (rk_range){-HUGE_VAL, HUGE_VAL};
    return (rk_range){segment->end[state].lo, segment->end[state].hi};
}

rk_range rk_segment_over(const rk_segment *segment, int state)
{
    const int n = segment->problem->states;
    if (state < 0 || state >= n)
        return (rk_range){-HUGE_VAL, HUGE_VAL};
    RK_GUARD_ENVIRONMENT;
    rk_interval hull = segment->end[state];
    for (int k = 0; k < segment->slices; k++)
        hull = rk_interval_hull(hull, segment->over[k * n + state]);
    return (rk_range){hull.lo, hull.hi};
}
