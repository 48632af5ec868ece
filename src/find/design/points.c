#include "find/design/points.h"

enum { SHORTCUT_DRAWS = 8, PATIENCE = 14 };

int rk_entry_variable(const rk_model *model, int index)
{
    const rk_node node = rk_model_entry(model, index);
    return node == RK_NO_NODE ? -1 : rk_system_variable_index(&model->system, node);
}

void rk_point_get_entries(double *entries, const rk_model *model, const double *point)
{
    for (int index = 0; index < rk_entry_count(model->stages); index++)
        entries[index] =
            rk_entry_variable(model, index) < 0 ? 0 : point[rk_entry_variable(model, index)];
}

void rk_point_set_entries(double *point, const rk_model *model, const double *entries)
{
    for (int index = 0; index < rk_entry_count(model->stages); index++)
        if (rk_entry_variable(model, index) >= 0)
            point[rk_entry_variable(model, index)] = entries[index];
}

void rk_point_complete(const rk_design *design, rk_local *local, double *point, int first)
{
    if (first == design->variable_count)
        return;
    for (int v = 0; v < design->variable_count; v++) {
        rk_local_hold(local, v, v < first);
        point[v] = v < first ? point[v] : 1;
    }
    rk_local_project(local, point, PATIENCE);
    rk_local_release_all(local);
}

/* Where stability is required, gives a start a positive diagonal, and moves it towards the
 * solutions with the last entry of that held. Left alone, most starts slide to a zero diagonal. */
static void favour_stability(const rk_design *design, rk_local *local, double *point,
                             rk_random *random)
{
    const rk_model *model = &design->formulation->model;
    const int s = model->stages, last = rk_entry_variable(model, s * s - 1);
    if (!rk_needs_a_stability(design->formulation->spec) || last < 0 ||
        rk_random_below(random, 4) == 0)
        return;
    for (int i = 0; i < s; i++)
        if (rk_entry_variable(model, i * s + i) >= 0)
            point[rk_entry_variable(model, i * s + i)] = rk_random_between(random, 0.3, 2.5) / s;
    rk_local_hold(local, last, true);
    rk_local_project(local, point, 8);
    rk_local_hold(local, last, false);
}

static int compare_doubles(const void *left, const void *right)
{
    const double x = *(const double *)left, y = *(const double *)right;
    return (x > y) - (x < y);
}

/* Like the published triangular schemes: rising nodes, and rows that are near an integral up to
 * their node. */
static void make_orderly(double *point, const rk_design *design, rk_random *random)
{
    const rk_model *model = &design->formulation->model;
    const rk_spec *spec = design->formulation->spec;
    const int s = model->stages;
    double entries[RK_MOST_ENTRIES], *c = entries + rk_index_c(s, 0);
    rk_point_get_entries(entries, model, point);
    qsort(c, (size_t)s, sizeof *c, compare_doubles);
    const int ones = design->set.column_order > 0 && spec->is_explicit ? 1 + design->set.spare
                                                                       : rk_random_below(random, 2);
    for (int i = s - 1; i > 0; i--) {
        const double gap = pow(10, rk_random_between(random, -2.3, -0.7));
        if (i >= s - ones - rk_is_stiffly_accurate(spec))
            c[i] = 1;
        else if (i + 1 < s && rk_random_between(random, 0, 1) < 0.3)
            c[i] = fmax(c[i + 1] - gap, gap);
    }
    const double noise = rk_random_between(random, 0, 0.5);
    for (int i = 0; i < s; i++)
        for (int j = 0; j < s; j++)
            entries[i * s + j] = noise * entries[i * s + j] + (j <= i ? c[i] / (i + 1) : 0);
    for (int k = s * s; k < rk_entry_count(s); k++)
        entries[k] = rk_index_is_node(s, k) ? entries[k] : noise * entries[k] + 1.0 / s;
    rk_point_set_entries(point, model, entries);
}

bool rk_point_draw(double *point, const rk_design *design, rk_local *local, rk_random *random,
                   rk_watch *watch)
{
    static const double radii[] = {0.5, 1, 0.5, 1, 1, 2, 4};
    rk_local *quick = design->shortcut ? rk_local_new(design->shortcut) : NULL;
    bool ready = false;
    for (int draw = 0; draw < SHORTCUT_DRAWS && !ready && !rk_watch_expired(watch); draw++) {
        rk_local_draw(point, local, random, radii[rk_random_below(random, RK_COUNT(radii))]);
        ready = !quick || rk_local_project(quick, point, PATIENCE);
    }
    rk_local_free(quick);
    if (design->shortcut)
        return ready;
    if (rk_is_triangular(design->formulation->spec) && rk_random_between(random, 0, 1) < 0.85) {
        rk_local_draw(point, local, random, 1);
        make_orderly(point, design, random);
    }
    favour_stability(design, local, point, random);
    return ready;
}

void rk_point_draw_second_row(double *point, const rk_design *design, rk_local *local,
                              rk_random *random, bool fresh)
{
    const rk_model *model = &design->formulation->model;
    const int s = model->stages, row = design->formulation->embedded_constraint;
    double entries[RK_MOST_ENTRIES], *second = entries + rk_index_embedded(s, 0);
    const double *b = entries + rk_index_b(s, 0);
    for (int v = 0; v < design->formulation->entry_variables; v++)
        rk_local_hold(local, v, v < rk_entry_variable(model, rk_index_embedded(s, 0)));
    rk_local_set_floor(local, row, 0);
    rk_local_select(local, RK_ROWS_SECOND);
    rk_point_get_entries(entries, model, point);
    for (int j = 0; fresh && j < s; j++)
        second[j] = b[j] + rk_random_between(random, -0.3, 0.3);
    rk_point_set_entries(point, model, entries);
    rk_local_project(local, point, 2);
    rk_point_get_entries(entries, model, point);
    const double square = rk_local_value(local, point, row);
    const double size = design->estimate_size * pow(10, rk_random_between(random, 0, 1));
    for (int j = 0; j < s && square > 1e-24; j++)
        second[j] = b[j] + (second[j] - b[j]) * size / sqrt(square);
    rk_point_set_entries(point, model, entries);
    rk_local_set_floor(local, row, size * size);
    rk_local_release_all(local);
}

void rk_point_fit_to_nodes(double *point, const rk_design *design, rk_local *local,
                           rk_random *random)
{
    const rk_model *model = &design->formulation->model;
    const rk_spec *spec = design->formulation->spec;
    const int s = model->stages;
    double entries[RK_MOST_ENTRIES], integrals[RK_SPEC_MAX_ORDER];
    rk_point_get_entries(entries, model, point);
    rk_arena arena = {0};
    rk_qr powers;
    rk_qr_init(&powers, &arena, model->order, s);
    for (int k = 0; k < model->order; k++) {
        integrals[k] = k % 2 ? 0 : 1.0 / (k + 1);
        for (int j = 0; j < s; j++)
            rk_qr_vector(&powers, k)[j] =
                !rk_assumptions_weigh(spec, design->set, j) ? 0
                : k == 0                                    ? 1
                         : rk_qr_vector(&powers, k - 1)[j] * (2 * entries[rk_index_c(s, j)] - 1);
    }
    rk_qr_take_largest(&powers, 0, model->order, 1e-9);
    rk_qr_least_norm(entries + rk_index_b(s, 0), &powers, integrals);
    rk_arena_clear(&arena);
    if (rk_is_stiffly_accurate(spec))
        memcpy(entries + rk_index_a(s, s - 1, 0), entries + rk_index_b(s, 0),
               (size_t)s * sizeof(double));
    rk_point_set_entries(point, model, entries);
    const bool all = rk_random_below(random, 2);
    for (int j = 0; j < s; j++)
        for (int index = rk_index_b(s, j); index <= rk_index_c(s, j); index += s)
            if (rk_entry_variable(model, index) >= 0 &&
                rk_assumptions_weigh(spec, design->set, j) &&
                (all || rk_random_below(random, 4) > 0))
                rk_local_hold(local, rk_entry_variable(model, index), true);
    rk_local_select(local, RK_ROWS_EQUATIONS);
    rk_local_reach(local, point, 3, 20);
    rk_local_release_all(local);
}

void rk_point_renumber(double *point, const rk_model *model, const int *order)
{
    const int s = model->stages;
    double from[RK_MOST_ENTRIES] = {0}, to[RK_MOST_ENTRIES] = {0};
    rk_point_get_entries(from, model, point);
    for (int i = 0; i < s + 3; i++)
        for (int j = 0; j < s; j++)
            to[i * s + j] = from[(i < s ? order[i] : i) * s + order[j]];
    rk_point_set_entries(point, model, to);
}

/* Sorts the stages first .. last by their nodes, and keeps the result where it is as good. */
static bool sort_range(const rk_design *design, rk_local *local, double *point, int first, int last)
{
    const rk_model *model = &design->formulation->model;
    double entries[RK_MOST_ENTRIES];
    const double *c = entries + rk_index_c(model->stages, 0);
    rk_point_get_entries(entries, model, point);
    int order[RK_SPEC_MAX_STAGES];
    for (int i = 0; i < model->stages; i++) {
        int k = i;
        for (; k > first && i <= last && c[order[k - 1]] > c[i] + 1e-9; k--)
            order[k] = order[k - 1];
        order[k] = i;
    }
    RK_SCOPED double *sorted = RK_CLONE(double, point, design->variable_count);
    rk_point_renumber(sorted, model, order);
    rk_local_project(local, sorted, 0);
    const double cost = rk_local_cost(local, point);
    const bool kept = rk_local_residual(local) < 1e-11 &&
                      rk_local_cost(local, sorted) <= cost + 1e-11 * fabs(cost) + 1e-14;
    if (kept)
        memcpy(point, sorted, (size_t)design->variable_count * sizeof *point);
    return kept;
}

void rk_point_sort_stages(const rk_design *design, rk_local *local, double *point)
{
    const rk_spec *spec = design->formulation->spec;
    if (rk_is_triangular(spec))
        return;
    const int first = rk_has_explicit_first_line(spec) ? 1 : 0;
    const int last = spec->stages - (rk_is_stiffly_accurate(spec) ? 2 : 1);
    if (!sort_range(design, local, point, first, last) && spec->symmetric)
        sort_range(design, local, point, 1, spec->stages - 2);
}
