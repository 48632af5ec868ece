#include "search/unique.h"

#include "interval/krawczyk.h"
#include "linalg/qr.h"
#include "system/evaluate.h"

/* Theorem S11, on the n equations that look most independent. Scaling one keeps its solutions. */
bool rk_holds_at_most_one(const rk_tape *tape, const rk_interval *box)
{
    const int m = tape->equation_count, n = tape->variable_count;
    if (m < n)
        return false;
    rk_arena arena = {0};
    rk_interval *jacobian = RK_NEW_IN(&arena, rk_interval, m * n);
    rk_tape_bound_jacobian(jacobian, tape, m, box);
    rk_qr rows;
    rk_qr_init(&rows, &arena, m, n);
    for (int i = 0; i < m; i++) {
        /* A row counts for as much as it is certain. */
        rk_interval *row = jacobian + i * n;
        double doubt = RK_TINY;
        for (int j = 0; j < n; j++)
            doubt += rk_interval_width(row[j]) + 0x1p-30 * rk_interval_magnitude(row[j]);
        for (int j = 0; j < n && doubt < HUGE_VAL; j++) {
            row[j] = rk_interval_scale(row[j], 1 / doubt);
            rk_qr_vector(&rows, i)[j] = rk_interval_mid(row[j]);
        }
    }
    rk_qr_take_largest(&rows, 0, m, 0);
    double *inverse = RK_NEW_IN(&arena, double, n *n);
    const bool unique =
        rows.rank == n && rk_krawczyk_contraction(inverse, jacobian, rows.taken, n) < 1;
    rk_arena_clear(&arena);
    return unique;
}
