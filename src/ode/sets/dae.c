#include "ode/sets/dae.h"

#include "linalg/lu.h"
#include <assert.h>

enum { MOST_ITERATIONS = 40, INFLATIONS = 6, MOST_BOXES = 100000 };

/* As fractions of a range: the narrowest box of the search, and by how much a start may miss it. */
static const double finest_box = 0x1p-40, rounding_slack = 0x1p-44;

void rk_dae_newton_init(rk_dae_newton *newton, const rk_ivp *problem, rk_arena *arena)
{
    const int k = problem->algebraic.count, m = problem->count;
    const int work = rk_dynamics_work_size(&problem->algebraic.residuals);
    *newton = (rk_dae_newton){.problem = problem, .size = k, .first = problem->states - k};
    newton->centre = RK_NEW_IN(arena, rk_interval, m);
    newton->hull = RK_NEW_IN(arena, rk_interval, m);
    newton->values = RK_NEW_IN(arena, rk_interval, k);
    newton->natural = RK_NEW_IN(arena, rk_interval, k);
    newton->offset = RK_NEW_IN(arena, rk_interval, k);
    newton->image = RK_NEW_IN(arena, rk_interval, k);
    newton->jacobian = RK_NEW_IN(arena, rk_interval, k * m);
    newton->slopes = RK_NEW_IN(arena, rk_interval, k * m);
    newton->work = RK_NEW_IN(arena, rk_interval, work);
    newton->middle = RK_NEW_IN(arena, double, k *k);
    newton->inverse = RK_NEW_IN(arena, double, k *k);
}

static bool is_algebraic(const rk_dae_newton *newton, int variable)
{
    return variable >= newton->first && variable < newton->first + newton->size;
}

/* Minus row i of Y times a column. */
static rk_interval precondition(const rk_dae_newton *newton, int i, const rk_interval *column,
                                int stride)
{
    rk_interval sum = {0};
    for (int l = 0; l < newton->size; l++)
        sum = rk_interval_sub(
            sum, rk_interval_scale(column[l * stride], newton->inverse[i * newton->size + l]));
    return sum;
}

/* Theorem T3: z = c - Y G(c) - Y G_x (x - c) + (I - Y G_z)(z - c), at each zero in the box. */
static void expand_row(rk_dae_newton *newton, int i, const rk_interval *box)
{
    const int m = newton->problem->count, own = newton->first + i;
    rk_interval offset = newton->centre[own], moved = {0};
    double contraction = 0;
    for (int j = 0; j < m; j++) {
        rk_interval slope = precondition(newton, i, newton->jacobian + j, m);
        slope = j == own ? rk_interval_add(slope, rk_interval_point(1)) : slope;
        const rk_interval term = rk_interval_mul(slope, rk_interval_sub(box[j], newton->centre[j]));
        if (is_algebraic(newton, j)) {
            offset = rk_interval_add(offset, term);
            contraction = rk_sum_up(contraction + rk_interval_magnitude(slope));
        } else {
            moved = rk_interval_add(moved, term);
        }
        newton->slopes[i * m + j] = is_algebraic(newton, j) ? rk_interval_point(0) : slope;
    }
    newton->offset[i] = rk_interval_add(offset, precondition(newton, i, newton->values, 1));
    newton->image[i] =
        rk_interval_meet(rk_interval_add(newton->offset[i], moved),
                         rk_interval_add(offset, precondition(newton, i, newton->natural, 1)));
    newton->contraction = rk_max(newton->contraction, contraction);
}

/* Around the middle of z, and `centre` for the rest; NULL takes their middle too. False where G is
 * not proved smooth there, or its Jacobian looks singular. */
static bool expand(rk_dae_newton *newton, const rk_interval *box, const double *centre,
                   rk_interval times)
{
    const rk_dynamics *residuals = &newton->problem->algebraic.residuals;
    const int k = newton->size, m = newton->problem->count;
    for (int j = 0; j < m; j++) {
        const bool own = is_algebraic(newton, j);
        newton->centre[j] = rk_interval_point(centre && !own ? centre[j] : rk_interval_mid(box[j]));
        newton->hull[j] = own ? newton->centre[j] : box[j];
    }
    if (rk_dynamics_enclose(newton->natural, NULL, residuals, times, newton->hull, newton->work))
        return false;
    for (int j = 0; j < m; j++)
        newton->hull[j] = rk_interval_hull(box[j], newton->centre[j]);
    if (rk_dynamics_enclose(newton->values, newton->jacobian, residuals, times, newton->hull,
                            newton->work) ||
        rk_dynamics_enclose(newton->values, NULL, residuals, times, newton->centre, newton->work))
        return false;
    for (int i = 0; i < k * k; i++)
        newton->middle[i] = rk_interval_mid(newton->jacobian[i / k * m + newton->first + i % k]);
    if (!rk_matrix_invert(newton->inverse, newton->middle, k))
        return false;
    for (int i = 0; i < k * k; i++)
        if (!isfinite(newton->inverse[i]))
            return false;
    newton->contraction = 0;
    for (int i = 0; i < k; i++)
        expand_row(newton, i, box);
    return true;
}

bool rk_dae_newton_narrow(rk_dae_newton *newton, rk_interval *box, rk_interval times)
{
    rk_interval *z = box + newton->first;
    bool gained = true;
    for (int round = 0; gained && round < MOST_ITERATIONS && expand(newton, box, NULL, times);
         round++) {
        gained = false;
        for (int i = 0; i < newton->size; i++)
            if (!rk_interval_cut(&z[i], &gained, newton->image[i]))
                return false;
    }
    return true;
}

bool rk_dae_newton_is_regular(rk_dae_newton *newton, const rk_interval *box, rk_interval times)
{
    return expand(newton, box, NULL, times) && newton->contraction < 1;
}

/* The search for the start. Each box has all the variables, and differs from the others in z. */
typedef struct {
    rk_dae_newton newton;
    rk_interval time;
    rk_interval *trial, *tight; /* scratch */
    rk_interval *root, *alone;  /* once found: a zero, and a box in which it is the only one */
    bool found;
    int boxes;
} start_search;

static bool is_within(const rk_dae_newton *newton, const rk_interval *inner,
                      const rk_interval *outer)
{
    for (int j = newton->first; j < newton->first + newton->size; j++)
        if (!rk_interval_is_subset(inner[j], outer[j]))
            return false;
    return true;
}

static bool has_no_zero(rk_dae_newton *newton, const rk_interval *box, rk_interval time)
{
    const rk_dynamics *residuals = &newton->problem->algebraic.residuals;
    bool none = false;
    rk_program_evaluate(newton->work, &none, &residuals->tape, 0, residuals->value_end, time, box);
    for (int i = 0; i < newton->size; i++)
        none = none || !rk_interval_contains(newton->work[residuals->values[i]], 0);
    return none;
}

/* Grows `trial` until Theorem T3 shows that it has exactly one zero for each x. */
static bool isolate(start_search *search)
{
    rk_dae_newton *newton = &search->newton;
    rk_interval *z = search->trial + newton->first;
    for (int round = 0; round < INFLATIONS; round++) {
        for (int i = 0; i < newton->size; i++) {
            z[i] = round ? rk_interval_hull(z[i], newton->image[i]) : z[i];
            z[i] = rk_interval_inflate(z[i], 0.1 * rk_interval_width(z[i]) + RK_TINY +
                                                 0x1p-48 * rk_interval_magnitude(z[i]));
            if (!rk_interval_is_bounded(z[i]))
                return false;
        }
        if (!expand(newton, search->trial, NULL, search->time))
            return false;
        bool inside = true;
        for (int i = 0; i < newton->size; i++)
            inside = inside && rk_interval_is_interior(newton->image[i], z[i]);
        if (inside)
            return true;
    }
    return false;
}

/* Counts the zero that was just isolated in `trial`. */
static rk_fault count_zero(start_search *search)
{
    rk_dae_newton *newton = &search->newton;
    const size_t bytes = (size_t)newton->problem->count * sizeof(rk_interval);
    memcpy(search->tight, search->trial, bytes);
    rk_dae_newton_narrow(newton, search->tight, search->time);
    bool in_range = true, apart = false;
    for (int i = 0, j = newton->first; i < newton->size; i++, j++) {
        const rk_interval range = newton->problem->algebraic.ranges[i], z = search->tight[j];
        if (rk_interval_is_empty(rk_interval_meet(z, range)))
            return RK_FAULT_NONE;
        const double slack = rounding_slack * rk_interval_magnitude(range) + 0x1p-400;
        in_range = in_range && rk_interval_is_subset(z, rk_interval_inflate(range, slack));
        apart = apart || rk_interval_is_empty(rk_interval_meet(z, search->root[j]));
    }
    if (search->found && (is_within(newton, search->tight, search->alone) ||
                          is_within(newton, search->root, search->trial)))
        return RK_FAULT_NONE;
    if (!in_range || search->found)
        return in_range && apart ? RK_FAULT_SEVERAL_STARTS : RK_FAULT_UNPROVED_START;
    search->found = true;
    memcpy(search->root, search->tight, bytes);
    memcpy(search->alone, search->trial, bytes);
    return RK_FAULT_NONE;
}

/* The variable that is widest beside its range; -1 where all are too narrow. */
static int widest(const rk_dae_newton *newton, const rk_interval *box)
{
    int best = -1;
    double most = finest_box;
    for (int i = 0, j = newton->first; i < newton->size; i++, j++) {
        const rk_interval range = newton->problem->algebraic.ranges[i];
        const double share = (box[j].hi - box[j].lo) / (range.hi - range.lo);
        if (share > most && box[j].hi - box[j].lo > 0x1p-48 * rk_interval_magnitude(box[j])) {
            most = share;
            best = j;
        }
    }
    return best;
}

/* Branch and prune. The box is overwritten. */
static rk_fault explore(start_search *search, rk_interval *box)
{
    rk_dae_newton *newton = &search->newton;
    const int m = newton->problem->count;
    if (has_no_zero(newton, box, search->time) ||
        !rk_dae_newton_narrow(newton, box, search->time) ||
        (search->found && is_within(newton, box, search->alone)))
        return RK_FAULT_NONE;
    memcpy(search->trial, box, (size_t)m * sizeof *box);
    if (isolate(search))
        return count_zero(search);
    const int j = widest(newton, box);
    if (++search->boxes > MOST_BOXES / newton->size)
        return RK_FAULT_UNPROVED_START;
    if (j < 0) {
        for (int i = newton->first; i < newton->first + newton->size; i++)
            box[i] = rk_interval_inflate(box[i], 1e-6 * rk_max(1, rk_interval_magnitude(box[i])));
        return rk_dae_newton_is_regular(newton, box, search->time) ? RK_FAULT_UNPROVED_START
                                                                   : RK_FAULT_SINGULAR_START;
    }
    RK_SCOPED rk_interval *upper = RK_CLONE(rk_interval, box, m);
    box[j].hi = upper[j].lo = rk_interval_mid(box[j]);
    rk_fault fault = explore(search, box);
    fault = fault ? fault : explore(search, upper);
    return fault;
}

/* Keeps the correlation of z with the rest. */
static rk_fault map_to_start(rk_set *set, start_search *search, rk_set *spare, rk_map *map)
{
    rk_dae_newton *newton = &search->newton;
    const int m = set->variables;
    if (!expand(newton, search->root, set->centre, search->time))
        return RK_FAULT_UNPROVED_START;
    for (int i = 0; i < set->states; i++) {
        const int row = i - newton->first;
        map->value[i] =
            row < 0 ? rk_ball_point(set->centre[i]) : rk_ball_from_interval(newton->offset[row]);
        for (int j = 0; j < m; j++)
            map->jacobian[i * m + j] = row < 0 ? rk_ball_point(i == j)
                                               : rk_ball_from_interval(newton->slopes[row * m + j]);
    }
    rk_set_copy(spare, set);
    if (!rk_set_map(set, spare, map))
        return RK_FAULT_OVERFLOW;
    rk_set_restrict(set, search->root);
    return RK_FAULT_NONE;
}

rk_fault rk_dae_start(rk_set *set, const rk_ivp *problem, rk_set *spare, rk_map *map)
{
    const int m = problem->count;
    assert(problem->algebraic.count > 0);
    rk_arena arena = {0};
    rk_interval *box = RK_NEW_IN(&arena, rk_interval, 5 * m);
    start_search search = {.time = problem->start,
                           .trial = box + m,
                           .tight = box + 2 * m,
                           .root = box + 3 * m,
                           .alone = box + 4 * m};
    rk_dae_newton_init(&search.newton, problem, &arena);
    memcpy(box, set->box, (size_t)m * sizeof *box);
    memcpy(box + search.newton.first, problem->algebraic.ranges,
           (size_t)problem->algebraic.count * sizeof *box);
    rk_fault fault = explore(&search, box);
    if (!fault)
        fault = search.found ? map_to_start(set, &search, spare, map) : RK_FAULT_NO_START;
    rk_arena_clear(&arena);
    return fault;
}
