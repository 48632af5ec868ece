#include "ode/driver/run.h"

#include "ode/driver/piece.h"
#include "support/memory.h"

enum { PATIENCE = 64 };

void rk_run_init(rk_run *run, const rk_ivp_plan *plan)
{
    const rk_ivp *problem = plan->problem;
    *run = (rk_run){.plan = plan,
                    .start = problem->start,
                    .end = problem->end,
                    .longest_step = HUGE_VAL,
                    .max_pieces = plan->max_pieces,
                    .box = RK_NEW(rk_interval, 2 * problem->count),
                    .stepper = rk_ivp_plan_stepper(plan),
                    .work = RK_NEW(rk_interval, rk_ivp_work_size(problem))};
    rk_set_init(&run->next, problem->states, problem->count);
    rk_map_init(&run->map, problem->states, problem->count);
}

void rk_run_clear(rk_run *run)
{
    for (int p = 0; p < run->pieces_made; p++) {
        free(run->pieces[p].origin);
        rk_set_clear(&run->pieces[p].set);
    }
    free(run->pieces);
    free(run->box);
    free(run->work);
    run->stepper->destroy(run->stepper);
    rk_set_clear(&run->next);
    rk_map_clear(&run->map);
}

static const rk_map *flow_within(const rk_step *step, rk_interval times)
{
    const rk_interval whole = {step->from.lo, step->to.hi};
    return step->stepper->flow(step->stepper, rk_interval_meet(times, whole));
}

void rk_step_box(rk_interval *box, const rk_step *step, rk_interval times)
{
    rk_set_map_box(box, step->before, flow_within(step, times));
}

bool rk_step_set(rk_set *set, const rk_step *step, rk_interval times)
{
    return rk_set_map(set, step->before, flow_within(step, times));
}

static bool has_reached(const rk_piece *piece, rk_interval time)
{
    return piece->dropped || rk_time_equal(piece->time, time);
}

/* A step ends at the next switch, which then flips. The piece goes on as if from a new start, so no
 * stepper reaches across the jump. */
static rk_run_end step_piece(rk_run *run, rk_piece *piece, rk_interval target, bool observed)
{
    const rk_ivp *problem = run->plan->problem;
    const rk_switch *next = NULL;
    for (int s = problem->switch_count - 1; s >= 0; s--) {
        const rk_switch *later = &problem->switches[s];
        if (piece->set.centre[later->variable] != 0)
            break;
        next = later;
    }
    if (next && next->time.lo < target.hi)
        target = next->time;
    const rk_run_end end = rk_piece_step(run, piece, target, observed);
    if (end == RK_RUN_COMPLETE && next && rk_time_equal(piece->time, next->time)) {
        piece->set.centre[next->variable] = 1;
        piece->set.box[next->variable] = rk_interval_point(1);
        piece->set.remembers = false;
        piece->advice.memo = 0;
    }
    return end;
}

static rk_run_end rebuild(rk_run *run, int index, rk_interval time);

/* Brings both halves of a piece that was just split to the time. */
static rk_run_end rebuild_halves(rk_run *run, int index, rk_interval time)
{
    const int upper = run->piece_count - 1;
    const rk_run_end end = rebuild(run, index, time);
    return end == RK_RUN_COMPLETE ? rebuild(run, upper, time) : end;
}

static rk_run_end rescue(rk_run *run, int index, rk_run_end end, rk_interval time)
{
    if (end != RK_RUN_STALLED || !rk_piece_split(run, index, true))
        return end;
    return rebuild_halves(run, index, time);
}

/* Steps a piece up to `target`, but where it is split, leaves its halves at `fallback`. A piece
 * that needs many more steps than expected is split if its own width is to blame. */
static rk_run_end follow(rk_run *run, int index, rk_interval target, bool observed,
                         rk_interval fallback)
{
    const long patience = PATIENCE + (observed ? 0 : 4 * run->rounds);
    for (long steps = 1; !has_reached(&run->pieces[index], target); steps++) {
        rk_piece *piece = &run->pieces[index];
        if (steps > patience && rk_piece_is_strained(piece, 0) && rk_piece_split(run, index, false))
            return rebuild_halves(run, index, fallback);
        const rk_run_end end = step_piece(run, piece, target, observed);
        if (end != RK_RUN_COMPLETE)
            return rescue(run, index, end, fallback);
    }
    return RK_RUN_COMPLETE;
}

static rk_run_end rebuild(rk_run *run, int index, rk_interval time)
{
    const rk_run_end end = rk_piece_restart(run, &run->pieces[index]);
    return end == RK_RUN_COMPLETE ? follow(run, index, time, false, time)
                                  : rescue(run, index, end, time);
}

/* The piece that wants the shortest step sets the pace. */
static int find_leader(const rk_run *run)
{
    int leader = 0;
    for (int p = 1; p < run->piece_count; p++)
        if (!run->pieces[p].dropped &&
            (run->pieces[leader].dropped ||
             run->pieces[p].advice.length < run->pieces[leader].advice.length))
            leader = p;
    return leader;
}

static rk_run_end advance(rk_run *run, rk_interval *reached)
{
    int leader;
    for (;;) {
        leader = find_leader(run);
        if (run->pieces[leader].dropped)
            return RK_RUN_EMPTY;
        rk_run_end end = step_piece(run, &run->pieces[leader], run->end, true);
        if (end == RK_RUN_COMPLETE)
            break;
        end = rescue(run, leader, end, run->time);
        if (end != RK_RUN_COMPLETE)
            return end;
    }
    *reached = run->pieces[leader].time;
    for (int p = 0; p < run->piece_count; p++) {
        while (!has_reached(&run->pieces[p], *reached)) {
            const rk_run_end end = follow(run, p, *reached, true, run->time);
            if (end != RK_RUN_COMPLETE)
                return end;
        }
    }
    return RK_RUN_COMPLETE;
}

static rk_run_end refine(rk_run *run, rk_interval time)
{
    if (run->piece_count >= run->max_pieces)
        return RK_RUN_COMPLETE;
    /* One sweep at a time, so that a limit on the pieces is shared out evenly. */
    for (bool split = true; split;) {
        const double spread = rk_max(rk_pieces_spread(run), run->least_spread);
        split = false;
        for (int p = run->piece_count - 1; p >= 0; p--) {
            if (!rk_piece_is_strained(&run->pieces[p], spread) || !rk_piece_split(run, p, false))
                continue;
            const rk_run_end end = rebuild_halves(run, p, time);
            if (end != RK_RUN_COMPLETE)
                return end;
            split = true;
        }
    }
    return RK_RUN_COMPLETE;
}

/* Takes the pieces, which are all at that time, as the result so far. */
static rk_run_end publish(rk_run *run, rk_interval time)
{
    bool first = true;
    for (int p = 0; p < run->piece_count; p++) {
        const rk_set *set = &run->pieces[p].set;
        if (run->pieces[p].dropped)
            continue;
        for (int j = 0; j < set->variables; j++)
            run->box[j] = first ? set->box[j] : rk_interval_hull(run->box[j], set->box[j]);
        first = false;
    }
    if (first)
        return RK_RUN_EMPTY;
    run->rounds += !rk_time_equal(run->time, time);
    run->time = time;
    const rk_hooks *hooks = &run->hooks;
    return hooks->observe_round && !hooks->observe_round(hooks->context, run) ? RK_RUN_STOPPED
                                                                              : RK_RUN_COMPLETE;
}

static rk_run_end begin(rk_run *run, const rk_interval *origin)
{
    const rk_ivp *problem = run->plan->problem;
    rk_interval *kept = run->box + problem->count;
    run->origin = kept;
    run->time = run->start;
    run->rounds = run->piece_count = 0;
    memset(run->limits, 0, sizeof run->limits);
    rk_piece_add(run);
    for (int j = 0; j < problem->count; j++) {
        run->pieces[0].origin[j] = kept[j] = origin ? origin[j] : problem->variables[j].range;
        run->box[j] = rk_interval_entire();
    }
    const rk_run_end end = rebuild(run, 0, run->start);
    return end == RK_RUN_COMPLETE ? publish(run, run->start) : end;
}

rk_run_end rk_run_execute(rk_run *run, const rk_interval *origin, const rk_hooks *hooks,
                          rk_watch *watch)
{
    run->hooks = hooks ? *hooks : (rk_hooks){0};
    run->watch = watch;
    rk_run_end end = begin(run, origin);
    while (end == RK_RUN_COMPLETE && !rk_time_equal(run->time, run->end)) {
        rk_interval reached;
        end = advance(run, &reached);
        end = end == RK_RUN_COMPLETE ? refine(run, reached) : end;
        end = end == RK_RUN_COMPLETE ? publish(run, reached) : end;
    }
    return end;
}
