#include "find/design/mutate.h"

#include "find/design/points.h"

typedef struct {
    double entries[RK_MOST_ENTRIES];
    int stages;
    double bound;
    rk_random *random;
} table;

/* Each changes the entries, and returns the index of one to hold, or -1. */
typedef int mutation(table *scheme);

static double draw_power(table *scheme, double lo, double hi)
{
    return pow(10, rk_random_between(scheme->random, lo, hi));
}

static double draw_sign(table *scheme)
{
    return rk_random_below(scheme->random, 2) ? 1 : -1;
}

static int draw_later_stage(table *scheme)
{
    return 1 + rk_random_below(scheme->random, scheme->stages - 1);
}

static int shake(table *scheme)
{
    const double size = draw_power(scheme, -2, -0.3);
    for (int index = 0; index < rk_entry_count(scheme->stages); index++)
        scheme->entries[index] += size * rk_random_between(scheme->random, -1, 1);
    return -1;
}

static int shrink(table *scheme)
{
    const double size = draw_power(scheme, -2, -0.3);
    for (int index = 0; index < rk_entry_count(scheme->stages); index++)
        scheme->entries[index] *= (1 + size * rk_random_between(scheme->random, -1, 1)) /
                                  fmax(1, size * fabs(scheme->entries[index]));
    return -1;
}

/* The stage gets a new node, and the others come to depend on it anew. */
static int redraw_a_stage(table *scheme)
{
    const int s = scheme->stages, stage = draw_later_stage(scheme);
    const double node = rk_random_between(scheme->random, 0, 1);
    const double kept = rk_random_below(scheme->random, 2);
    double *entries = scheme->entries;
    entries[rk_index_c(s, stage)] = node;
    for (int j = 0; j < stage; j++)
        entries[rk_index_a(s, stage, j)] =
            node / stage + rk_random_between(scheme->random, -0.2, 0.2);
    for (int index = rk_index_a(s, stage + 1, stage); index < rk_entry_count(s); index += s)
        if (!rk_index_is_node(s, index))
            entries[index] = kept * entries[index] + rk_random_between(scheme->random, -0.1, 0.1);
    return -1;
}

/* The best pairs have nodes that nearly coincide. */
static int put_a_node_by_another(table *scheme)
{
    const int s = scheme->stages, index = rk_index_c(s, draw_later_stage(scheme));
    const double other = scheme->entries[rk_index_c(s, rk_random_below(scheme->random, s))];
    const double size = draw_power(scheme, -2.3, -0.5), gap = size * draw_sign(scheme);
    scheme->entries[index] = other + gap > 0 && other + gap < 1 ? other + gap : other - gap;
    return index;
}

static int shift_a_node(table *scheme)
{
    const int index = rk_index_c(scheme->stages, draw_later_stage(scheme));
    const double node = fabs(scheme->entries[index] + rk_random_between(scheme->random, -0.3, 0.3));
    scheme->entries[index] = node > 1 ? 2 - node : node;
    return index;
}

/* They also have large entries, which no projection from small ones reaches. */
static int enlarge_one_of(table *scheme, int first, int count)
{
    int index = -1;
    for (int k = 0; k < 20 && (index < 0 || fabs(scheme->entries[index]) < 1e-6); k++)
        index = first + rk_random_below(scheme->random, count);
    const double size = (0.3 + fabs(scheme->entries[index])) * draw_power(scheme, 0, 1.2);
    scheme->entries[index] = draw_sign(scheme) * fmin(size, scheme->bound);
    return index;
}

static int enlarge_a_weight(table *scheme)
{
    return enlarge_one_of(scheme, rk_index_b(scheme->stages, 0), scheme->stages);
}

static int enlarge_an_entry(table *scheme)
{
    return enlarge_one_of(scheme, 0, scheme->stages * scheme->stages);
}

/* In a triangular scheme, this leads from one family to another. */
static void move_a_stage(double *point, const rk_model *model, table *scheme)
{
    const int from = draw_later_stage(scheme), to = draw_later_stage(scheme);
    int order[RK_SPEC_MAX_STAGES];
    for (int i = 0, next = 0; i < model->stages; i++) {
        next += next == from;
        order[i] = i == to ? from : next++;
    }
    rk_point_renumber(point, model, order);
}

int rk_mutate(double *point, const rk_design *design, rk_random *random)
{
    static mutation *const MUTATIONS[] = {
        shake,        shrink,           redraw_a_stage,  put_a_node_by_another,
        shift_a_node, enlarge_a_weight, enlarge_an_entry};
    const rk_model *model = &design->formulation->model;
    table scheme = {.stages = model->stages,
                    .bound = fmpq_get_d(design->formulation->spec->bound),
                    .random = random};
    const int kind = model->stages > 2 ? rk_random_below(random, RK_COUNT(MUTATIONS) + 1) : 0;
    if (kind == RK_COUNT(MUTATIONS)) {
        move_a_stage(point, model, &scheme);
        return -1;
    }
    rk_point_get_entries(scheme.entries, model, point);
    const int held = MUTATIONS[kind](&scheme);
    rk_point_set_entries(point, model, scheme.entries);
    return held < 0 ? -1 : rk_entry_variable(model, held);
}
