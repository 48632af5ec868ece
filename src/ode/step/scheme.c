#include "ode/step/scheme.h"

#include "verify/queries.h"

/* The error that the table's residuals cause in a step, over the distance moved. Where the weights
 * do not sum to 1, no step is short enough to reduce it. Other residuals fade with the step, and
 * are taken at a fiftieth of the solution's time scale. */
static double error_floor(const rk_ode_scheme *method, double worst_residual)
{
    double weights = 0;
    for (int i = 0; i < method->stages; i++) {
        double row = 0;
        for (int j = 0; j < method->stages; j++)
            row += method->a[i * method->stages + j].mid;
        worst_residual = rk_max(worst_residual, fabs(row - method->c[i].mid));
        weights += method->b[i].mid;
    }
    const double floor = 1.5 * fabs(weights - 1) + worst_residual / 50;
    return floor < 0x1p-48 ? 0 : floor;
}

void rk_ode_scheme_init(rk_ode_scheme *method, const rk_tableau *tableau, rk_watch *watch,
                        rk_arena *arena)
{
    const int stages = tableau->stages, count = rk_entry_count(stages);
    rk_interval *entries = RK_NEW(rk_interval, count);
    rk_tableau_enclose_doubles(entries, tableau);
    rk_ball *balls = RK_NEW_IN(arena, rk_ball, count);
    for (int i = 0; i < count; i++)
        balls[i] = rk_ball_from_interval(entries[i]);
    *method = (rk_ode_scheme){.name = rk_arena_string(arena, tableau->name),
                              .stages = stages,
                              .is_explicit = true,
                              .a = balls,
                              .b = balls + rk_index_b(stages, 0),
                              .c = balls + rk_index_c(stages, 0)};
    for (int i = 0; i < stages; i++)
        for (int j = i; j < stages; j++)
            method->is_explicit &= rk_interval_is_zero(entries[rk_index_a(stages, i, j)]);
    free(entries);
    const rk_order order = rk_order_of(tableau, RK_ROW_B, NULL, watch);
    method->order = order.order;
    method->error_floor = error_floor(method, order.worst_residual);
}

/* The weights, and each row up to its node, integrate the powers below the number of stages. */
bool rk_ode_scheme_is_collocation(const rk_ode_scheme *method)
{
    const int stages = method->stages;
    for (int i = 0; i <= stages; i++) {
        const rk_ball *row = i < stages ? method->a + i * stages : method->b;
        for (int k = 1; k <= stages; k++) {
            double gap = pow(i < stages ? method->c[i].mid : 1, k) / k;
            for (int j = 0; j < stages; j++)
                gap -= row[j].mid * pow(method->c[j].mid, k - 1);
            if (!(fabs(gap) < 1e-6))
                return false;
        }
    }
    return true;
}
