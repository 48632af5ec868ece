#include "analysis/reduction.h"

#include "support/memory.h"

static void mark_used(bool *live, const rk_method *method, const rk_scalar *row,
                      bool (*is_zero)(const rk_scalar *))
{
    for (int j = 0; j < method->stages; j++)
        if (!live[j] && !is_zero(row + j)) {
            live[j] = true;
            mark_used(live, method, rk_method_a(method, j, 0), is_zero);
        }
}

void rk_method_mark_live(bool *live, const rk_method *method, int rows)
{
    memset(live, 0, (size_t)method->stages * sizeof *live);
    for (int row = 0; row < rows; row++)
        mark_used(live, method, rk_method_weights(method, (rk_row)row), rk_scalar_is_zero);
}

/* Adds each entry of a row to the sum of its group. A group of -1 is left out. */
static void sum_by_group(rk_scalar *sums, const rk_scalar *row, const int *group, int stages)
{
    for (int j = 0; j < stages; j++)
        if (group[j] >= 0 && !rk_scalar_is_zero(row + j))
            rk_scalar_add(sums + group[j], sums + group[j], row + j);
}

typedef bool (*equality)(const rk_scalar *x, const rk_scalar *y);

static bool all_equal(const rk_scalar *x, const rk_scalar *y, int count, equality equal)
{
    for (int k = 0; k < count; k++)
        if (!equal(x + k, y + k))
            return false;
    return true;
}

/* Gives stage i's group to the stages of its old group whose sums equal its own, and so on from
 * those: "may be equal" is not transitive. */
static void spread_group(int *group, const int *old, const rk_scalar *sums, int count, int stages,
                         int i, equality equal)
{
    for (int k = 0; k < stages; k++)
        if (group[k] < 0 && old[k] == old[i] &&
            all_equal(sums + k * count, sums + i * count, count, equal)) {
            group[k] = group[i];
            spread_group(group, old, sums, count, stages, k, equal);
        }
}

/* Keeps two stages together only where their rows have the same sum over every group. */
static int split_groups(int *group, int count, const rk_method *method, equality equal)
{
    const int s = method->stages, mark = rk_pool_mark(method->pool);
    rk_scalar *sums = rk_scalars(method->pool, s * count);
    int *old = RK_CLONE(int, group, s), parts = 0;
    for (int i = 0; i < s; i++) {
        sum_by_group(sums + i * count, rk_method_a(method, i, 0), old, s);
        group[i] = -1;
    }
    for (int i = 0; i < s; i++)
        if (group[i] < 0) {
            group[i] = parts++;
            spread_group(group, old, sums, count, s, i, equal);
        }
    free(old);
    rk_pool_release(method->pool, mark);
    return parts;
}

/* Reducibility in the sense of Hundsdorfer and Spijker. */
static int group_by(int *group, const rk_method *method, equality equal)
{
    memset(group, 0, (size_t)method->stages * sizeof *group);
    int count = 0, parts = 1;
    while (parts != count && parts < method->stages) {
        count = parts;
        parts = split_groups(group, count, method, equal);
    }
    return parts;
}

int rk_method_group_stages(int *group, const rk_method *method)
{
    return group_by(group, method, rk_scalar_equal);
}

static rk_method merge_groups(const rk_method *method, const int *group, int count)
{
    const int s = method->stages;
    const rk_method merged = {.pool = method->pool,
                              .stages = count,
                              .entries = rk_scalars(method->pool, rk_entry_count(count))};
    /* Groups are numbered in the order of their first stages. */
    for (int i = 0, next = 0; i < s; i++)
        if (group[i] == next)
            sum_by_group(rk_method_a(&merged, next++, 0), rk_method_a(method, i, 0), group, s);
    sum_by_group(rk_method_weights(&merged, RK_ROW_B), rk_method_weights(method, RK_ROW_B), group,
                 s);
    return merged;
}

rk_method rk_method_reduce(const rk_method *method)
{
    int group[RK_MAX_STAGES], count = 0;
    bool live[RK_MAX_STAGES];
    rk_method_mark_live(live, method, 1);
    for (int i = 0; i < method->stages; i++)
        group[i] = live[i] ? count++ : -1;
    rk_method reduced = count < method->stages ? merge_groups(method, group, count) : *method;
    if (count < 2)
        return reduced;
    count = rk_method_group_stages(group, &reduced);
    if (count == reduced.stages)
        return reduced;
    reduced = merge_groups(&reduced, group, count);
    return rk_method_reduce(&reduced);
}

bool rk_method_may_reduce_further(const rk_method *method)
{
    const rk_method reduced = rk_method_reduce(method);
    bool live[RK_MAX_STAGES] = {false};
    int group[RK_MAX_STAGES];
    mark_used(live, &reduced, rk_method_weights(&reduced, RK_ROW_B), rk_scalar_may_be_zero);
    for (int i = 0; i < reduced.stages; i++)
        if (!live[i])
            return true;
    return group_by(group, &reduced, rk_scalar_may_equal) < reduced.stages;
}
