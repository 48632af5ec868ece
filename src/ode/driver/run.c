#include "ode/driver/run.h"

#include "ode/chaplygin/chaplygin.h"
#include "ode/driver/switching.h"
#include "ode/guess/splitting.h"
#include "ode/guess/step_size.h"
#include "ode/hermite/filter.h"
#include "ode/runge_kutta/runge_kutta.h"
#include "ode/sets/initial.h"
#include <assert.h>

static const double fastest_growth = 2;
/* A set that is mostly overestimate is given up where it would need more steps than this. */
static const double hopeless_steps = 1e8;
/* With fewer steps than this left, no set counts as too wide. */
static const double many_steps = 200;

enum { PATIENCE = 64, MOST_RESCUES = 8, STEPS_PER_MILESTONE = 8192 };

static rk_stepper *new_stepper(const rk_ivp_plan *plan, rk_arena *arena)
{
    const rk_dynamics *field = &plan->problem->field;
    const bool fixed = plan->step > 0;
    if (plan->filter.nodes)
        return rk_hermite_filter_new(field, &plan->method, &plan->filter, plan->tolerance, fixed,
                                     arena);
    if (plan->kind == RK_METHOD_AUTOMATIC)
        return rk_switching_new(plan, arena);
    if (plan->kind == RK_METHOD_CHAPLYGIN)
        return rk_chaplygin_new(field, &plan->method, plan->tolerance, fixed, arena);
    return rk_runge_kutta_new(field, &plan->method, plan->tolerance, fixed, arena);
}

void rk_run_init(rk_run *run, const rk_ivp_plan *plan)
{
    const rk_ivp *problem = plan->problem;
    *run = (rk_run){
        .plan = plan, .start = problem->start, .end = problem->end, .max_pieces = plan->max_pieces};
    run->box = RK_OWNED(run, rk_interval, 2 * problem->count);
    run->work = RK_OWNED(run, rk_interval, rk_initial_work_size(problem));
    run->stepper = new_stepper(plan, &run->arena);
    rk_set_init(&run->next, problem->states, problem->count, &run->arena);
    rk_map_init(&run->map, problem->states, problem->count, &run->arena);
}

void rk_run_clear(rk_run *run)
{
    free(run->pieces);
    rk_arena_clear(&run->arena);
}

static const rk_map *flow_within(const rk_step *step, rk_interval times)
{
    const rk_interval whole = {step->from.lo, step->to.hi};
    times = rk_interval_meet(times, whole);
    assert(!rk_interval_is_empty(times));
    return step->stepper->flow(step->stepper, times);
}

void rk_step_box(rk_interval *box, const rk_step *step, rk_interval times)
{
    rk_set_map_box(box, step->before, flow_within(step, times));
}

bool rk_step_set(rk_set *set, const rk_step *step, rk_interval times)
{
    return rk_set_map(set, step->before, flow_within(step, times));
}

/* Adds a piece, whose origin the caller sets, and returns its number. The pieces may move. */
static int add_piece(rk_run *run)
{
    const rk_ivp *problem = run->plan->problem;
    if (run->piece_count == run->pieces_made) {
        RK_RESERVE(run->pieces, run->piece_capacity, ++run->pieces_made);
        run->pieces[run->piece_count].origin = RK_OWNED(run, rk_interval, problem->count);
        rk_set_init(&run->pieces[run->piece_count].set, problem->states, problem->count,
                    &run->arena);
    }
    run->pieces[run->piece_count].rescues = 0;
    return run->piece_count++;
}

static void contract(const rk_run *run, rk_piece *piece, rk_set *set, rk_interval time)
{
    piece->dropped = run->hooks.contract && !run->hooks.contract(run->hooks.context, set, time);
}

static rk_run_end restart(rk_run *run, rk_piece *piece)
{
    piece->time = run->start;
    piece->steps = 0;
    piece->milestone = run->start.lo;
    piece->advice = (rk_advice){.length = run->end.hi - run->start.lo};
    const rk_fault fault = rk_initial_set(&piece->set, run->plan->problem, piece->origin,
                                          &run->next, &run->map, run->work);
    if (fault) {
        run->refusal = (rk_advice){.limit = RK_LIMIT_FAULT, .fault = fault};
        return RK_RUN_STALLED;
    }
    piece->set.remembers = false;
    contract(run, piece, &piece->set, piece->time);
    return RK_RUN_COMPLETE;
}

static double shortest_step(const rk_run *run, double time)
{
    return rk_max(0x1p-48 * fabs(time), rk_max(0x1p-200 * (run->end.hi - run->start.lo), 1e-290));
}

/* Tries ever shorter steps. Leaves the one accepted in `step`, and its set in run->next. */
static rk_run_end find_step(rk_run *run, rk_step *step, rk_piece *piece, rk_interval target)
{
    rk_stepper *stepper = run->stepper;
    const bool fixed = run->plan->step > 0;
    const double span = rk_max(target.hi - step->from.lo, DBL_MIN);
    const double wanted = fixed ? run->plan->step : piece->advice.length;
    const double shortest = rk_min(shortest_step(run, step->from.lo), span);
    const double offered = rk_max(rk_min(wanted, span), shortest);
    rk_advice advice =
        stepper->start(stepper, &piece->set, step->from, offered, piece->advice.memo);
    if (advice.length >= offered)
        advice.limit = fixed || offered < wanted ? RK_LIMIT_DRIVER : piece->advice.limit;
    bool retried = false;
    for (bool usable = advice.accepted; usable && advice.length >= shortest; retried = true) {
        if (rk_watch_expired(run->watch))
            return RK_RUN_STOPPED;
        const double length = advice.length;
        step->limit = advice.limit;
        step->to = fixed ? rk_step_end_on_grid(step->from, target, rk_interval_mid(run->start),
                                               run->plan->step)
                         : rk_step_end_near(step->from, target, length);
        if (!(step->to.lo > step->from.hi && step->to.hi < target.lo))
            step->to = target;
        advice = stepper->attempt(stepper, &run->next, step->to);
        if (advice.accepted) {
            const double ceiling = retried ? length : fastest_growth * rk_min(wanted, 64 * length);
            piece->advice = advice;
            piece->advice.length = advice.leap ? advice.length : rk_min(advice.length, ceiling);
            piece->advice.too_wide &= many_steps * length < run->end.lo - step->from.lo;
            return RK_RUN_COMPLETE;
        }
        advice.length = rk_min(advice.length, 0.9 * length);
        usable = !fixed;
    }
    run->refusal = advice;
    return RK_RUN_STALLED;
}

static bool is_crawling(const rk_run *run, rk_piece *piece)
{
    if (++piece->steps % STEPS_PER_MILESTONE != 0 || run->plan->step > 0)
        return false;
    const double pace = (piece->time.lo - piece->milestone) / (double)STEPS_PER_MILESTONE;
    piece->milestone = piece->time.lo;
    return piece->set.nonlinear_share > 0.9 && pace * hopeless_steps < run->end.lo - piece->time.lo;
}

/* Takes one step, to `target` at the furthest. RK_RUN_COMPLETE where it did. */
static rk_run_end take_step(rk_run *run, rk_piece *piece, rk_interval target, bool observed)
{
    if (is_crawling(run, piece)) {
        run->refusal = (rk_advice){.limit = RK_LIMIT_NONLINEARITY};
        return RK_RUN_STALLED;
    }
    rk_step step = {.before = &piece->set, .from = piece->time, .stepper = run->stepper};
    const rk_run_end end = find_step(run, &step, piece, target);
    if (end != RK_RUN_COMPLETE)
        return end;
    const rk_hooks *hooks = &run->hooks;
    contract(run, piece, &run->next, step.to);
    run->limits[step.limit] += observed;
    if (observed && hooks->observe_step && !hooks->observe_step(hooks->context, &step))
        return RK_RUN_STOPPED;
    const rk_set before = piece->set;
    piece->set = run->next;
    run->next = before;
    piece->time = step.to;
    return RK_RUN_COMPLETE;
}

/* The largest radius, in any state, of all the pieces without their errors. */
static double spread_of(const rk_run *run)
{
    double spread = 0;
    for (int i = 0; i < run->plan->problem->states; i++) {
        double lo = HUGE_VAL, hi = -HUGE_VAL, widest = 0;
        for (int p = 0; p < run->piece_count; p++) {
            const rk_set *set = &run->pieces[p].set;
            if (run->pieces[p].dropped)
                continue;
            const double radius = rk_set_linear_radius(set, i);
            lo = rk_min(lo, set->centre[i] - radius);
            hi = rk_max(hi, set->centre[i] + radius);
            widest = rk_max(widest, radius);
        }
        spread = rk_max(spread, rk_max((hi - lo) / 2, widest));
    }
    return spread;
}

static bool is_strained(const rk_piece *piece, double spread)
{
    return !piece->dropped && rk_split_pays(&piece->set, piece->advice.too_wide, spread);
}

/* Halves the origin, and adds a piece for the upper half; both must then be restarted. A rescue
 * is for a step that failed. False where it cannot be split, or a limit is reached. */
static bool split_piece(rk_run *run, int index, bool rescue)
{
    const rk_piece *piece = &run->pieces[index];
    if (run->piece_count >= run->max_pieces || (rescue && piece->rescues >= MOST_RESCUES))
        return false;
    const int variable = rk_split_variable(&piece->set, piece->origin, run->origin, rescue);
    if (variable < 0)
        return false;
    const int added = add_piece(run);
    rk_piece *lower = &run->pieces[index], *upper = &run->pieces[added];
    memcpy(upper->origin, lower->origin, (size_t)lower->set.variables * sizeof(rk_interval));
    lower->origin[variable].hi = upper->origin[variable].lo =
        rk_interval_mid(lower->origin[variable]);
    upper->rescues = lower->rescues += rescue;
    return true;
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
    const rk_run_end end = take_step(run, piece, target, observed);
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
    if (end != RK_RUN_STALLED || !split_piece(run, index, true))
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
        if (steps > patience && is_strained(piece, 0) && split_piece(run, index, false))
            return rebuild_halves(run, index, fallback);
        const rk_run_end end = step_piece(run, piece, target, observed);
        if (end != RK_RUN_COMPLETE)
            return rescue(run, index, end, fallback);
    }
    return RK_RUN_COMPLETE;
}

static rk_run_end rebuild(rk_run *run, int index, rk_interval time)
{
    const rk_run_end end = restart(run, &run->pieces[index]);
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
        const double spread = rk_max(spread_of(run), run->least_spread);
        split = false;
        for (int p = run->piece_count - 1; p >= 0; p--) {
            if (!is_strained(&run->pieces[p], spread) || !split_piece(run, p, false))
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
    add_piece(run);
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
