#include "ode/sets/mean_value.h"

void rk_mean_value_init(rk_mean_value *form, int variables, rk_arena *arena)
{
    *form = (rk_mean_value){0};
    form->gradient = RK_NEW_IN(arena, rk_interval, variables);
    form->box = RK_NEW_IN(arena, rk_interval, variables);
    form->row = RK_NEW_IN(arena, rk_ball, variables);
    form->by_symbol = RK_NEW_IN(arena, double, variables);
    form->gain = RK_NEW_IN(arena, double, variables);
}

/* The gap's change along one generator: `scale` times a column with that many rows. */
static double along(rk_mean_value *form, double *squares, const rk_set *set, const double *column,
                    int stride, int rows, double scale)
{
    double sum = 0;
    for (int j = 0; j < rows; j++)
        sum += form->row[j].mid * column[j * stride];
    sum *= scale;
    for (int i = 0; i < set->states; i++)
        form->gain[i] += column[i * stride] * scale * sum;
    *squares += sum * sum;
    return sum;
}

static void estimate(rk_mean_value *form, const rk_set *set)
{
    const int n = set->states, m = set->variables;
    double squares = 0;
    memset(form->gain, 0, (size_t)n * sizeof(double));
    form->linear = form->carried = form->nonlinear = 0;
    for (int j = 0; j < m; j++) {
        form->by_symbol[j] = along(form, &squares, set, set->linear + j, m, m, 1);
        form->linear += fabs(form->by_symbol[j]);
        form->nonlinear += form->row[j].rad * rk_set_deviation(set, j);
    }
    for (int k = 0; k < set->pool_size; k++)
        form->carried += fabs(along(form, &squares, set, set->pool + k, set->pool_size, n, 1));
    for (int k = 0; k < n; k++)
        form->carried += fabs(along(form, &squares, set, set->frame + k, n, n, set->error[k]));
    for (int i = 0; i < n; i++)
        form->gain[i] /= squares + DBL_MIN;
}

bool rk_mean_value_expand(rk_mean_value *form, const rk_comparison *comparison, const rk_set *set,
                          rk_interval time, rk_interval *work)
{
    const rk_dynamics *gap = &comparison->gap;
    rk_interval *box = form->box;
    for (int j = 0; j < set->variables; j++)
        box[j] = rk_interval_point(set->centre[j]);
    if (rk_dynamics_enclose(&form->at_centre, NULL, gap, time, box, work))
        return false;
    for (int j = 0; j < set->variables; j++)
        box[j] = rk_interval_hull(box[j], set->box[j]);
    if (rk_dynamics_enclose(&form->range, form->gradient, gap, time, box, work))
        return false;
    for (int j = 0; j < set->variables; j++)
        form->row[j] = rk_ball_from_interval(form->gradient[j]);
    const double spread = rk_set_bound_form(set, form->row); /* Lemma I9 and Lemma I11 */
    if (!(spread <= DBL_MAX))
        return false;
    form->range = rk_interval_inflate(form->at_centre, spread);
    estimate(form, set);
    return true;
}
