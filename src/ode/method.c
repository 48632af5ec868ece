#include "ode/method.h"

#include "analysis/analysis.h"
#include "support/memory.h"

/* How far the weights are from summing to 1, and the nodes from the row sums. */
static double inconsistency(const rk_method *method)
{
    double weights = 0, nodes = 0;
    for (int i = 0; i < method->stages; i++) {
        double row = 0;
        for (int j = 0; j < method->stages; j++)
            row += method->a[i * method->stages + j].mid;
        nodes = rk_max(nodes, fabs(row - method->c[i].mid));
        weights += method->b[i].mid;
    }
    const double worst = rk_max(fabs(weights - 1), nodes);
    return worst < 0x1p-48 ? 0 : worst;
}

void rk_method_init(rk_method *method, const rk_tableau *tableau, rk_watch *watch)
{
    const int stages = tableau->stages, count = rk_entry_count(stages);
    rk_interval *entries = RK_NEW(rk_interval, count);
    rk_tableau_enclose_doubles(entries, tableau);
    rk_ball *balls = RK_NEW(rk_ball, count);
    for (int i = 0; i < count; i++)
        balls[i] = rk_ball_from_interval(entries[i]);
    *method = (rk_method){.name = rk_clone_string(tableau->name),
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
    method->residual = rk_max(order.worst_residual, inconsistency(method));
}

void rk_method_clear(rk_method *method)
{
    free(method->name);
    free(method->a);
    *method = (rk_method){0};
}
