#include "ode/driver/piece.h"

#include "support/memory.h"

/* A piece is split once nonlinearity has added this fraction to the radius of the whole set. */
static const double tolerated_excess = 0.25;
/* An origin is not split below this fraction of its first width. */
static const double finest_split = 0x1p-48;
/* A set this small is made of the allowances for underflow. */
static const double negligible_size = 1e-90;
static const double fastest_growth = 2;

/* A set that is mostly overestimate is given up where it would need more steps than this. */
static const double hopeless_steps = 1e8;

enum { MOST_RESCUES = 8, STEP_BITS = 8, MANY_STEPS = 200, STEPS_PER_MILESTONE = 8192 };

int rk_piece_add(rk_run *run)
{
    const rk_ivp *problem = run->plan->problem;
    if (run->piece_count == run->pieces_made) {
        run->pieces =
            rk_reserve(run->pieces, &run->piece_capacity, ++run->pieces_made, sizeof(rk_piece));
        run->pieces[run->piece_count].origin = RK_NEW(rk_interval, problem->count);
        rk_set_init(&run->pieces[run->piece_count].set, problem->states, problem->count);
    }
    run->pieces[run->piece_count].rescues = 0;
    return run->piece_count++;
}

static void contract(rk_run *run, rk_piece *piece)
{
    piece->dropped =
        run->hooks.contract && !run->hooks.contract(run->hooks.context, &piece->set, piece->time);
}

rk_run_end rk_piece_restart(rk_run *run, rk_piece *piece)
{
    piece->time = run->start;
    piece->steps = 0;
    piece->milestone = run->start.lo;
    piece->advice = (rk_advice){.length = run->end.hi - run->start.lo};
    const rk_fault fault = rk_ivp_initial_set(&piece->set, run->plan->problem, piece->origin,
                                              &run->next, &run->map, run->work);
    if (fault) {
        run->refusal = (rk_advice){.limit = RK_LIMIT_FAULT, .fault = fault};
        return RK_RUN_STALLED;
    }
    piece->set.remembers = false;
    contract(run, piece);
    return RK_RUN_COMPLETE;
}

static double shortest_step(const rk_run *run, double time)
{
    return rk_max(0x1p-48 * fabs(time), rk_max(0x1p-200 * (run->end.hi - run->start.lo), 1e-290));
}

/* The next point of the grid start + k step that is later than all of `from`. */
static rk_interval fixed_end(const rk_run *run, rk_interval from, rk_interval target)
{
    const double step = run->plan->step, start = rk_interval_mid(run->start);
    const double to = start + (rint((from.hi - start) / step) + 1) * step;
    const double slack = rk_max(1e-9 * step, 0x1p-50 * fabs(to));
    return to >= target.lo - slack ? target : rk_interval_point(to);
}

/* Lengths of a few bits keep the times exact, and short in decimal. */
static rk_interval controlled_end(rk_interval from, double length, rk_interval target)
{
    const double left = target.lo - from.hi;
    if (length >= left)
        return target;
    length = rk_min(length, 0.75 * left); /* leaves no sliver */
    const double unit = ldexp(1, ilogb(length) - STEP_BITS);
    const double to = floor((from.hi + length) / unit) * unit;
    return to > from.hi && to < target.lo ? rk_interval_point(to) : target;
}

/* Tries ever shorter steps. Leaves the one accepted in `step`, and its set in run->next. */
static rk_run_end find_step(rk_run *run, rk_step *step, rk_piece *piece, rk_interval target)
{
    rk_stepper *stepper = run->stepper;
    const bool fixed = run->plan->step > 0;
    const double span = rk_max(target.hi - step->from.lo, DBL_MIN);
    const double wanted = fixed ? run->plan->step : rk_min(piece->advice.length, run->longest_step);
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
        step->to =
            fixed ? fixed_end(run, step->from, target) : controlled_end(step->from, length, target);
        advice = stepper->attempt(stepper, &run->next, step->to);
        if (advice.accepted) {
            const double ceiling = retried ? length : fastest_growth * rk_min(wanted, 64 * length);
            piece->advice = advice;
            piece->advice.length = advice.leap ? advice.length : rk_min(advice.length, ceiling);
            piece->advice.too_wide &= MANY_STEPS * length < run->end.lo - step->from.lo;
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
    const double pace = (piece->time.lo - piece->milestone) / STEPS_PER_MILESTONE;
    piece->milestone = piece->time.lo;
    return piece->set.nonlinear_share > 0.9 && pace * hopeless_steps < run->end.lo - piece->time.lo;
}

rk_run_end rk_piece_step(rk_run *run, rk_piece *piece, rk_interval target, bool observed)
{
    if (is_crawling(run, piece)) {
        run->refusal = (rk_advice){.limit = RK_LIMIT_NONLINEARITY};
        return RK_RUN_STALLED;
    }
    rk_step step = {.origin = piece->origin, .from = piece->time, .stepper = run->stepper};
    const rk_run_end end = find_step(run, &step, piece, target);
    if (end != RK_RUN_COMPLETE)
        return end;
    const rk_hooks *hooks = &run->hooks;
    piece->dropped = hooks->contract && !hooks->contract(hooks->context, &run->next, step.to);
    step.before = &piece->set;
    step.after = &run->next;
    run->limits[step.limit] += observed;
    if (observed && hooks->observe_step && !hooks->observe_step(hooks->context, &step))
        return RK_RUN_STOPPED;
    const rk_set before = piece->set;
    piece->set = run->next;
    run->next = before;
    piece->time = step.to;
    return RK_RUN_COMPLETE;
}

double rk_pieces_spread(const rk_run *run)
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

bool rk_piece_is_strained(const rk_piece *piece, double spread)
{
    const rk_set *set = &piece->set;
    double error = 0, linear = 0;
    for (int i = 0; i < set->states; i++) {
        error = rk_max(error, rk_min(rk_set_error_radius(set, i), rk_set_deviation(set, i)));
        linear = rk_max(linear, rk_set_linear_radius(set, i));
    }
    const double curable = set->nonlinear_share * error;
    if (piece->dropped || linear <= error - curable || linear + error < negligible_size)
        return false;
    return piece->advice.too_wide || curable > tolerated_excess * rk_max(spread, linear);
}

/* The variable most to blame; in a rescue, the one that was split least. -1 where none is wide. */
static int variable_to_split(const rk_run *run, const rk_piece *piece, bool rescue)
{
    int best = -1;
    double best_score = -1;
    for (int j = 0; j < piece->set.variables; j++) {
        const rk_interval range = piece->origin[j];
        const double width = range.hi - range.lo, first = run->origin[j].hi - run->origin[j].lo;
        if (width <= 0x1p-44 * rk_interval_magnitude(range) || width <= finest_split * first)
            continue;
        const double score = rescue ? width / first : piece->set.blame[j];
        if (score > best_score) {
            best = j;
            best_score = score;
        }
    }
    return best;
}

bool rk_piece_split(rk_run *run, int index, bool rescue)
{
    if (run->piece_count >= run->max_pieces ||
        (rescue && run->pieces[index].rescues >= MOST_RESCUES))
        return false;
    const int variable = variable_to_split(run, &run->pieces[index], rescue);
    if (variable < 0)
        return false;
    const int added = rk_piece_add(run);
    rk_piece *lower = &run->pieces[index], *upper = &run->pieces[added];
    memcpy(upper->origin, lower->origin, (size_t)lower->set.variables * sizeof(rk_interval));
    lower->origin[variable].hi = upper->origin[variable].lo =
        rk_interval_mid(lower->origin[variable]);
    upper->rescues = lower->rescues += rescue;
    return true;
}
