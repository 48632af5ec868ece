#include "ode/runge_kutta/stages.h"

#include "interval/matrix.h"
#include "linalg/lu.h"

enum {
    PLAIN_ITERATIONS = 50,
    NEWTON_ITERATIONS = 20,
    INFLATIONS = 3,
    RADIUS_ITERATIONS = 40,
    MAX_NEWTON_SIZE = 400 /* past this, a shorter step is cheaper than a dense inverse */
};

void rk_stages_init(rk_stages *stages, const rk_ode_scheme *method, const rk_dynamics *field,
                    rk_arena *arena)
{
    const int n = field->outputs, s = method->stages, size = n * s;
    *stages = (rk_stages){.method = method, .states = n, .size = size, .arena = arena};
    stages->weights = RK_NEW_IN(arena, rk_ball, s * s);
    stages->residual = RK_NEW_IN(arena, rk_ball, size);
    stages->jacobian = RK_NEW_IN(arena, rk_ball, method->is_explicit ? 1 : size * n);
    stages->slopes = RK_NEW_IN(arena, double, size);
    stages->radii = RK_NEW_IN(arena, double, size);
    stages->guess = RK_NEW_IN(arena, double, size);
    stages->steps = RK_NEW_IN(arena, double, size);
    stages->shift = RK_NEW_IN(arena, double, size);
    stages->moved = RK_NEW_IN(arena, double, size);
    stages->trial_radii = RK_NEW_IN(arena, double, size);
    stages->next_radii = RK_NEW_IN(arena, double, size);
    rk_series_init(&stages->series, field, 1, arena);
}

/* point + length * sum of a_ij k_j over the first `count` stages, for k within the radii. */
static rk_ball stage_value(const rk_stages *stages, int state, int stage, int count,
                           const double *radii)
{
    const int s = stages->method->stages;
    const rk_ball *row = stages->weights + stage * s;
    const double *slopes = stages->slopes + state * s;
    double mid = 0, rad = 0;
    for (int j = 0; j < count; j++) {
        mid += row[j].mid * slopes[j];
        rad += row[j].rad * fabs(slopes[j]);
    }
    for (int j = 0; radii && j < count; j++)
        rad += (fabs(row[j].mid) + row[j].rad) * radii[state * s + j];
    mid += stages->point[state];
    /* The weights allow for the rounding of their sum. Lemma A1: 2 count terms of 2, and one more.
     */
    return (rk_ball){mid, rk_bound(rad + RK_ROUNDOFF * fabs(mid), count + 2)};
}

/* Evaluates f at the stages first .. last - 1, a lane each; the spare lanes repeat the last. */
static bool evaluate(rk_stages *stages, int first, int last, const double *radii)
{
    const rk_ode_scheme *method = stages->method;
    for (int i = -1; i < stages->states; i++) {
        rk_lanes *input =
            i < 0 ? rk_series_time(&stages->series) : rk_series_variable(&stages->series, i);
        rk_ball value = {0};
        for (int lane = 0, stage = first; lane < RK_BALL_LANES; lane++, stage++) {
            if (stage < last && i < 0)
                value = rk_ball_addmul(stages->time, method->c[stage], stages->length);
            else if (stage < last)
                value = stage_value(stages, i, stage, method->is_explicit ? stage : method->stages,
                                    radii);
            rk_lanes_set(input, lane, value);
        }
    }
    return !rk_series_expand(&stages->series, RK_SERIES_STATE, 1, 1);
}

static rk_ball slope_in_lane(const rk_stages *stages, int state, int lane)
{
    return rk_lanes_get(rk_series_variable(&stages->series, state) + 1, lane);
}

static bool solve_explicit(rk_stages *stages)
{
    const int s = stages->method->stages;
    for (int stage = 0; stage < s; stage++) {
        if (!evaluate(stages, stage, stage + 1, stages->radii))
            return false;
        for (int i = 0; i < stages->states; i++) {
            stages->slopes[i * s + stage] = slope_in_lane(stages, i, 0).mid;
            stages->radii[i * s + stage] = slope_in_lane(stages, i, 0).rad;
        }
    }
    return true;
}

static int group_end(const rk_stages *stages, int first)
{
    return first + RK_BALL_LANES < stages->method->stages ? first + RK_BALL_LANES
                                                          : stages->method->stages;
}

static bool enclose_residual(rk_stages *stages)
{
    const int s = stages->method->stages;
    for (int first = 0; first < s; first += RK_BALL_LANES) {
        const int last = group_end(stages, first);
        if (!evaluate(stages, first, last, NULL))
            return false;
        for (int i = 0; i < stages->states; i++)
            for (int stage = first; stage < last; stage++)
                stages->residual[i * s + stage] =
                    rk_ball_sub(slope_in_lane(stages, i, stage - first),
                                rk_ball_point(stages->slopes[i * s + stage]));
    }
    return true;
}

/* Df at each stage, for all k within the radii. */
static bool enclose_jacobian(rk_stages *stages, const double *radii)
{
    const int n = stages->states;
    rk_series *series = &stages->series;
    for (int first = 0; first < stages->method->stages; first += RK_BALL_LANES) {
        const int last = group_end(stages, first);
        if (!evaluate(stages, first, last, radii))
            return false;
        for (int j = 0; j < n; j++) {
            for (int i = 0; i < n; i++)
                *rk_series_direction(series, i) = rk_lanes_all(rk_ball_point(i == j));
            if (rk_series_expand(series, RK_SERIES_TANGENT, 1, 1))
                return false;
            for (int stage = first; stage < last; stage++)
                for (int i = 0; i < n; i++)
                    stages->jacobian[(stage * n + i) * n + j] =
                        rk_lanes_get(rk_series_direction(series, i) + 1, stage - first);
        }
    }
    return true;
}

/* Encloses M = I - d f(stages) / dk, and finds an approximate inverse Y. In the row of state i at
 * stage p, and the column of state j at stage q, that derivative is Df_ij at stage p times length
 * a_pq. By Lemma A2, Y middle will be rounded by at most |Y| times size 2^-53 |middle|, so the
 * spread takes that in. */
static bool invert_matrix(rk_stages *stages)
{
    const int n = stages->states, s = stages->method->stages, size = stages->size;
    for (int row = 0; row < size; row++) {
        for (int column = 0; column < size; column++) {
            const int i = row / s, p = row % s, j = column / s, q = column % s;
            const rk_ball entry =
                rk_ball_mul(stages->jacobian[(p * n + i) * n + j], stages->weights[p * s + q]);
            const rk_ball m = rk_ball_sub(rk_ball_point(row == column), entry);
            const int at = row * size + column;
            stages->middle[at] = stages->contraction[at] = m.mid;
            /* Lemma A1: 3 */
            stages->spread[at] = rk_bound(m.rad + size * RK_ROUNDOFF * fabs(m.mid), size);
        }
    }
    return rk_matrix_invert(stages->inverse, stages->contraction, size);
}

/* Encloses one entry of Y times the residual. */
static rk_ball correction(const rk_stages *stages, int row, bool newton)
{
    if (!newton)
        return stages->residual[row];
    rk_ball sum = {0};
    for (int j = 0; j < stages->size; j++)
        sum = rk_ball_addmul(sum, rk_ball_point(stages->inverse[row * stages->size + j]),
                             stages->residual[j]);
    return sum;
}

/* Guesses k, and leaves its residual enclosed. Y is the identity unless `newton`. */
static bool iterate(rk_stages *stages, const double *accuracy, bool newton)
{
    const int s = stages->method->stages;
    double *steps = stages->steps, first_size = 0;
    for (int round = 0; round < (newton ? NEWTON_ITERATIONS : PLAIN_ITERATIONS); round++) {
        if (!enclose_residual(stages))
            return false;
        if (newton && !(enclose_jacobian(stages, NULL) && invert_matrix(stages)))
            return false;
        bool settled = true;
        double size = 0;
        for (int i = 0; i < stages->states; i++) {
            const double negligible = accuracy[i] / stages->length.mid;
            for (int at = i * s; at < (i + 1) * s; at++) {
                const rk_ball step = correction(stages, at, newton);
                steps[at] = step.mid;
                settled = settled && fabs(step.mid) <= step.rad + negligible;
                size += fabs(step.mid) / negligible;
            }
        }
        first_size = round ? first_size : size;
        if (settled || !(size <= 1e6 * first_size))
            return settled;
        for (int at = 0; at < stages->size; at++)
            stages->slopes[at] += steps[at];
    }
    return false;
}

/* Bounds |I - M| r, which is |Df| |length A| r, stage by stage. */
static void contract_plainly(double *out, const rk_stages *stages)
{
    const int n = stages->states, s = stages->method->stages;
    for (int p = 0; p < s; p++) {
        for (int i = 0; i < n; i++)
            stages->moved[i] = rk_ball_row_bound(stages->weights + p * s, stages->radii + i * s, s);
        for (int i = 0; i < n; i++)
            out[i * s + p] =
                rk_ball_row_bound(stages->jacobian + (p * n + i) * n, stages->moved, n);
    }
}

/* Bounds |I - Y M| r by |Y middle - I| r + |Y| spread r. An entry of Y middle may have underflowed,
 * by less than 2^-1000. Lemma A1: 2, and 1 for the subtraction of I. */
static void contract_by_newton(double *out, const rk_stages *stages)
{
    const int size = stages->size;
    const double underflow = 0x1p-1000 * rk_max(rk_row_bound(stages->radii, NULL, size), 1);
    for (int row = 0; row < size; row++)
        stages->moved[row] = rk_row_bound(stages->spread + row * size, stages->radii, size);
    for (int row = 0; row < size; row++) {
        const double centre = rk_row_bound(stages->contraction + row * size, stages->radii, size);
        const double spread = rk_row_bound(stages->inverse + row * size, stages->moved, size);
        out[row] = rk_bound(centre + spread + underflow, 2);
    }
}

/* Seeks radii r with shift + |I - Y M| r < r, where the shift bounds |Y residual|. Each r that is
 * tried is a guess; the comparison is the hypothesis of Theorem I3. */
static bool find_radii(rk_stages *stages, bool newton)
{
    const int size = stages->size;
    double *shift = stages->shift, *next = stages->next_radii;
    for (int row = 0; row < size; row++) {
        shift[row] = rk_ball_magnitude(correction(stages, row, newton)) + RK_TINY;
        stages->radii[row] = 4 * shift[row];
    }
    if (newton) { /* The product's own bound on its rounding goes unused: see invert_matrix. */
        rk_matrix_multiply(stages->contraction, next, stages->inverse, size, stages->middle, NULL,
                           size, size, size);
        for (int row = 0; row < size; row++)
            stages->contraction[row * size + row] -= 1;
    }
    for (int round = 0; round < RADIUS_ITERATIONS; round++) {
        (newton ? contract_by_newton : contract_plainly)(next, stages);
        bool inside = true;
        for (int row = 0; row < size; row++) {
            next[row] = rk_bound(next[row] + shift[row], 1); /* Lemma A1: 1 */
            inside = inside && next[row] < stages->radii[row];
        }
        if (inside)
            return true;
        for (int row = 0; row < size; row++)
            stages->radii[row] = 1.125 * next[row] + 2 * shift[row];
    }
    return false;
}

/* Theorem I3. Its hypothesis on the derivative holds where the radii lie within the trial radii,
 * over which that was enclosed. */
static bool prove(rk_stages *stages, bool newton)
{
    double *trial = stages->trial_radii;
    for (int at = 0; at < stages->size; at++)
        trial[at] =
            256 * rk_ball_magnitude(stages->residual[at]) + 0x1p-30 * fabs(stages->slopes[at]);
    for (int round = 0; round < INFLATIONS; round++) {
        if (!enclose_jacobian(stages, trial) || (newton && !invert_matrix(stages)) ||
            !find_radii(stages, newton))
            return false;
        bool inside = true;
        for (int at = 0; at < stages->size; at++) {
            inside = inside && stages->radii[at] <= trial[at];
            trial[at] = rk_max(trial[at], 16 * stages->radii[at]);
        }
        if (inside)
            return true;
    }
    return false;
}

static bool solve_implicit(rk_stages *stages, const double *accuracy)
{
    const int size = stages->size;
    memcpy(stages->guess, stages->slopes, (size_t)size * sizeof(double));
    const bool settled = iterate(stages, accuracy, false);
    if (settled && prove(stages, false))
        return true;
    if (size > MAX_NEWTON_SIZE)
        return false;
    if (!stages->middle) {
        stages->middle = RK_NEW_IN(stages->arena, double, size *size);
        stages->spread = RK_NEW_IN(stages->arena, double, size *size);
        stages->inverse = RK_NEW_IN(stages->arena, double, size *size);
        stages->contraction = RK_NEW_IN(stages->arena, double, size *size);
    }
    if (!settled)
        memcpy(stages->slopes, stages->guess, (size_t)size * sizeof(double));
    return (settled || iterate(stages, accuracy, true)) && prove(stages, true);
}

bool rk_stages_solve(rk_stages *stages, rk_ball *increment, const double *point, rk_ball time,
                     rk_ball length, const double *accuracy)
{
    const rk_ode_scheme *method = stages->method;
    const int s = method->stages;
    stages->point = point;
    stages->time = time;
    stages->length = length;
    /* Lemma A2 for a sum over a row, in stage_value. Lemma A1: 3. */
    for (int i = 0; i < s * s; i++) {
        rk_ball *weight = &stages->weights[i];
        *weight = rk_ball_mul(method->a[i], length);
        weight->rad = rk_bound(weight->rad + s * RK_ROUNDOFF * fabs(weight->mid), s);
    }
    for (int j = stages->states; j < stages->series.field->variables; j++)
        *rk_series_variable(&stages->series, j) = rk_lanes_all(rk_ball_point(point[j]));
    if (!(method->is_explicit ? solve_explicit(stages) : solve_implicit(stages, accuracy)))
        return false;
    for (int i = 0; i < stages->states; i++) {
        rk_ball sum = {0};
        for (int j = 0; j < s; j++) {
            const rk_ball slope = {stages->slopes[i * s + j], stages->radii[i * s + j]};
            sum = rk_ball_addmul(sum, method->b[j], slope);
        }
        increment[i] = rk_ball_mul(sum, length);
        if (!rk_ball_is_finite(increment[i]))
            return false;
    }
    return true;
}
