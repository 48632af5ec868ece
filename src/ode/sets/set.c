#include "ode/sets/set.h"

#include "interval/matrix.h"
#include "linalg/matrix.h"
#include <assert.h>

/* A fresh error joins a generator of the pool that has this share of its length along the error's
 * axis; failing that, it takes a free place; failing that, the second share will do. */
static const double well_aligned = 0.93, roughly_aligned = 0.6;

static int pool_capacity(int states)
{
    return states < 2 ? 0 : states < 8 ? 24 * states : 192;
}

/* The pool comes last, so that a copy can leave out an unused one. */
static size_t number_count(int states, int variables, int pool_size)
{
    return (size_t)variables * (size_t)(variables + 2) +
           (size_t)states * (size_t)(states + 1 + pool_size);
}

void rk_set_init(rk_set *set, int states, int variables, rk_arena *arena)
{
    *set = (rk_set){.states = states, .variables = variables};
    set->box = RK_NEW_IN(arena, rk_interval, variables);
    set->centre = RK_NEW_IN(arena, double, number_count(states, variables, pool_capacity(states)));
    set->linear = set->centre + variables;
    set->frame = set->linear + variables * variables;
    set->error = set->frame + states * states;
    set->blame = set->error + states;
    set->pool = set->blame + variables;
}

void rk_set_copy(rk_set *copy, const rk_set *set)
{
    memcpy(copy->centre, set->centre,
           number_count(set->states, set->variables, set->pool_size) * sizeof(double));
    memcpy(copy->box, set->box, (size_t)set->variables * sizeof *set->box);
    copy->pool_size = set->pool_size;
    copy->nonlinear_share = set->nonlinear_share;
}

void rk_set_from_box(rk_set *set, const rk_interval *box)
{
    memset(set->centre, 0, number_count(set->states, set->variables, 0) * sizeof(double));
    for (int i = 0; i < set->states; i++)
        set->frame[i * set->states + i] = 1;
    set->pool_size = 0;
    set->nonlinear_share = 0;
    for (int i = 0; i < set->variables; i++) {
        set->centre[i] = rk_interval_mid(box[i]);
        set->linear[i * set->variables + i] = rk_interval_radius(box[i]);
        set->box[i] = box[i];
    }
}

bool rk_set_restrict(rk_set *set, const rk_interval *box)
{
    for (int i = 0; i < set->variables; i++)
        if (rk_interval_is_empty(rk_interval_meet(set->box[i], box[i])))
            return false;
    for (int i = 0; i < set->variables; i++)
        set->box[i] = rk_interval_meet(set->box[i], box[i]);
    return true;
}

static rk_interval offset_range(const rk_set *set, int variable)
{
    return rk_interval_sub(set->box[variable], rk_interval_point(set->centre[variable]));
}

double rk_set_deviation(const rk_set *set, int variable)
{
    return rk_interval_magnitude(offset_range(set, variable));
}

double rk_set_linear_radius(const rk_set *set, int state)
{
    return rk_row_bound(set->linear + state * set->variables, NULL, set->variables);
}

double rk_set_error_radius(const rk_set *set, int state)
{
    return rk_sum_up(rk_row_bound(set->frame + state * set->states, set->error, set->states) +
                     rk_row_bound(set->pool + state * set->pool_size, NULL, set->pool_size));
}

/* Bounds |mid(row) generators| weights, for generators of `rows` by `columns`. Each sum is bounded
 * by Lemma A2, with its underflow inside the weight. Lemma A1: `columns` terms of rows + 3. */
static double bound_generators(const rk_ball *row, const double *generators, const double *weights,
                               int rows, int columns)
{
    double total = 0;
    for (int k = 0; k < columns; k++) {
        double sum = 0, size = 0;
        for (int j = 0; j < rows; j++) {
            const double product = row[j].mid * generators[j * columns + k];
            sum += product;
            size += fabs(product);
        }
        total += (fabs(sum) + rows * RK_ROUNDOFF * size + 0x1p-1000) * (weights ? weights[k] : 1);
    }
    return rk_bound(total, rows + columns + 2);
}

/* Lemma I11. */
double rk_set_bound_form(const rk_set *set, const rk_ball *row)
{
    const int n = set->states, m = set->variables;
    double by_box = 0, radii = 0;
    for (int j = 0; j < m; j++) {
        const double deviation = rk_set_deviation(set, j);
        by_box += fabs(row[j].mid) * deviation;
        radii += row[j].rad * deviation;
    }
    const double affine = bound_generators(row, set->linear, NULL, m, m) +
                          bound_generators(row, set->frame, set->error, n, n) +
                          bound_generators(row, set->pool, NULL, n, set->pool_size);
    /* Lemma A1: m + 2 at most */
    return rk_bound((affine < by_box ? affine : by_box) + radii, m + 2);
}

void rk_map_init(rk_map *map, int states, int variables, rk_arena *arena)
{
    const int n = states, m = variables;
    map->value = RK_NEW_IN(arena, rk_ball, n);
    map->jacobian = RK_NEW_IN(arena, rk_ball, n * m);
    map->parts.offsets = RK_NEW_IN(arena, rk_ball, m);
    map->nonlinear = RK_NEW_IN(arena, double, n);
    map->parts.fresh = RK_NEW_IN(arena, double, n);
    map->parts.nonlinear = RK_NEW_IN(arena, double, n);
    map->parts.skew = RK_NEW_IN(arena, double, n);
    map->parts.slope = RK_NEW_IN(arena, double, n *m);
    map->parts.linear = RK_NEW_IN(arena, double, n *m);
    map->parts.carried = RK_NEW_IN(arena, double, n *n);
    map->parts.turn = RK_NEW_IN(arena, double, n *n);
    map->parts.product = RK_NEW_IN(arena, double, n *n);
    map->parts.pool = RK_NEW_IN(arena, double, n *pool_capacity(n));
}

/* Theorem I5: J (x - centre) = mid(J) (linear e + pool u + frame d) + (J - mid(J)) (x - centre). */
static void expand_image(const rk_set *set, const rk_map *map)
{
    const int n = set->states, m = set->variables;
    const rk_image_parts parts = map->parts;
    for (int j = 0; j < m; j++)
        parts.offsets[j] = rk_ball_from_interval(offset_range(set, j));
    for (int i = 0; i < n; i++) {
        double sum = 0;
        for (int j = 0; j < m; j++) {
            parts.slope[i * m + j] = map->jacobian[i * m + j].mid;
            sum += map->jacobian[i * m + j].rad * rk_ball_magnitude(parts.offsets[j]);
        }
        parts.nonlinear[i] = sum + map->nonlinear[i];
        parts.fresh[i] = rk_bound(sum + map->value[i].rad, m); /* Lemma A1: m + 1 */
    }
    rk_matrix_multiply(parts.linear, parts.fresh, parts.slope, m, set->linear, NULL, n, m, m);
    rk_matrix_multiply(parts.carried, parts.fresh, parts.slope, m, set->frame, set->error, n, n, n);
    if (set->pool_size)
        rk_matrix_multiply(parts.pool, parts.fresh, parts.slope, m, set->pool, NULL, n, n,
                           set->pool_size);
}

/* The affine form's hull, cut by the image of the box, which keeps small variables tight. */
static void enclose_image(rk_interval *box, const rk_set *set, const rk_map *map)
{
    const int n = set->states, m = set->variables;
    const rk_image_parts *parts = &map->parts;
    for (int i = 0; i < n; i++) {
        const double radius = rk_row_bound(parts->linear + i * m, NULL, m) +
                              rk_row_bound(parts->pool + i * set->pool_size, NULL, set->pool_size) +
                              rk_row_bound(parts->carried + i * n, set->error, n) + parts->fresh[i];
        const rk_ball affine = {map->value[i].mid, rk_bound(radius, 2)}; /* Lemma A1: 3 */
        const rk_ball direct =
            rk_ball_add(map->value[i], rk_ball_dot(map->jacobian + i * m, 1, parts->offsets, 1, m));
        box[i] = rk_interval_meet(rk_ball_to_interval(affine), rk_ball_to_interval(direct));
        if (rk_interval_is_empty(box[i])) /* so was the set, after a restriction */
            box[i] = rk_ball_to_interval(direct);
    }
    for (int i = n; i < m; i++)
        box[i] = set->box[i];
}

void rk_set_map_box(rk_interval *box, const rk_set *set, const rk_map *map)
{
    expand_image(set, map);
    enclose_image(box, set, map);
}

/* The generator that lies most along an axis, and its share there. *vacant is an empty one. */
static int find_aligned(const rk_set *set, int axis, double *share, int *vacant)
{
    int best = 0;
    *share = 0;
    *vacant = -1;
    for (int k = 0; k < set->pool_size; k++) {
        double length = 0;
        for (int i = 0; i < set->states; i++)
            length += fabs(set->pool[i * set->pool_size + k]);
        const double along = fabs(set->pool[axis * set->pool_size + k]);
        if (length == 0) {
            *vacant = k;
        } else if (along > *share * length && along > 1e-100) {
            *share = along / length;
            best = k;
        }
    }
    return best;
}

/* Theorem I6: an error along an axis is a multiple of a generator, less that multiple of its other
 * components, which are left in `fresh`. */
static void pool_error(rk_set *set, double *fresh, int axis)
{
    double share;
    int vacant;
    const int size = set->pool_size, best = find_aligned(set, axis, &share, &vacant);
    if (share < well_aligned && vacant >= 0) {
        set->pool[axis * size + vacant] = fresh[axis];
        fresh[axis] = 0;
    } else if (share >= roughly_aligned) {
        const double multiple = rk_up(fresh[axis] / fabs(set->pool[axis * size + best]));
        const double stretch = rk_sum_up(1 + multiple);
        for (int i = 0; i < set->states; i++) {
            double *entry = &set->pool[i * size + best];
            const double rest = i == axis ? 0 : fresh[i] + multiple * fabs(*entry);
            *entry *= stretch;
            fresh[i] = rk_bound(rest + RK_ROUNDOFF * fabs(*entry), 2); /* Lemma A1: 3 */
        }
    }
}

static void pool_errors(rk_set *image, const rk_image_parts *parts)
{
    const int n = image->states;
    if (image->pool_size) {
        memcpy(image->pool, parts->pool, (size_t)(n * image->pool_size) * sizeof(double));
    } else if (image->nonlinear_share > 0.5) {
        image->pool_size = pool_capacity(n);
        memset(image->pool, 0, (size_t)(n * image->pool_size) * sizeof(double));
    }
    for (int i = 0; image->pool_size && i < n; i++)
        if (parts->nonlinear[i] > 1e-100)
            pool_error(image, parts->fresh, i);
}

/* Any frame Q and any T are sound. This Q follows the carried errors, and T is its transpose. */
static void choose_frame(rk_set *image, const rk_set *set, const rk_image_parts *parts)
{
    const int n = set->states;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            parts->product[i * n + j] = parts->carried[i * n + j] * set->error[j];
    rk_matrix_orthogonalize(parts->turn, parts->product, n);
    rk_matrix_transpose(image->frame, parts->turn, n);
}

/* Theorem I7: the errors p = carried d + [-fresh, fresh] are Q y, with y = T p + (I - T Q) y. */
static bool gather_errors(rk_set *image, const rk_set *set, const rk_image_parts *parts)
{
    const int n = set->states;
    double *z = image->error, *skew = parts->skew, *product = parts->product, total = 0;

    /* z bounds |T p|: it is |T| fresh + |T carried| error, with the rounding of that product. */
    for (int i = 0; i < n; i++)
        z[i] = rk_row_bound(parts->turn + i * n, parts->fresh, n);
    rk_matrix_multiply(product, z, parts->turn, n, parts->carried, set->error, n, n, n);
    for (int i = 0; i < n; i++) {
        z[i] += rk_row_bound(product + i * n, set->error, n);
        total += z[i]; /* at least the largest, however it is rounded */
        skew[i] = 0;
    }

    /* The skew bounds the row sums of |I - T Q|. Where it passes, subtracting 1 was exact. */
    rk_matrix_multiply(product, skew, parts->turn, n, image->frame, NULL, n, n, n);
    for (int i = 0; i < n; i++) {
        product[i * n + i] -= 1;
        skew[i] += rk_row_bound(product + i * n, NULL, n);
        if (!(skew[i] < 0.25))
            return false;
        /* Lemma A1: 4, as z and the skew count 1 each. */
        image->error[i] = rk_bound(z[i] + 2 * skew[i] * total, 2);
    }
    return total < DBL_MAX / 2;
}

static void estimate_nonlinearity(rk_set *image, const rk_set *set, const rk_image_parts *parts)
{
    const int n = set->states, m = set->variables;
    double carried = 0, fresh = 0, nonlinear = 0, size = RK_TINY;
    for (int i = 0; i < n; i++) {
        carried += rk_row_bound(parts->carried + i * n, set->error, n) +
                   rk_row_bound(parts->pool + i * set->pool_size, NULL, set->pool_size);
        fresh += parts->fresh[i];
        nonlinear += parts->nonlinear[i];
        size += rk_row_bound(parts->linear + i * m, NULL, m);
    }
    image->nonlinear_share = (set->nonlinear_share * carried + nonlinear) / (carried + fresh);
    for (int j = 0; j < m; j++) {
        double column = 0;
        for (int i = 0; i < n; i++)
            column += fabs(parts->linear[i * m + j]);
        image->blame[j] = set->blame[j] + nonlinear / (size + carried + fresh) * (column / size);
    }
}

bool rk_set_map(rk_set *image, const rk_set *set, const rk_map *map)
{
    const int n = set->states, m = set->variables;
    const rk_image_parts *parts = &map->parts;
    assert(image != set && image->states == n && image->variables == m);
    expand_image(set, map);
    rk_set_copy(image, set);
    enclose_image(image->box, set, map);
    estimate_nonlinearity(image, set, parts);
    memcpy(image->linear, parts->linear, (size_t)(n * m) * sizeof(double));
    for (int i = 0; i < n; i++) {
        image->centre[i] = map->value[i].mid;
        if (!rk_interval_is_bounded(image->box[i]))
            return false;
    }
    pool_errors(image, parts);
    choose_frame(image, set, parts);
    return gather_errors(image, set, parts);
}
