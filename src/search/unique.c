#include "search/unique.h"

#include "support/memory.h"

static rk_interval *evaluate(const rk_tape *tape, const rk_interval *box)
{
    rk_interval *values = RK_CLONE(rk_interval, tape->ranges, tape->slot_count);
    memcpy(values, box, (size_t)tape->variable_count * sizeof *box);
    for (int slot = tape->first_step; slot < tape->slot_count; slot++) {
        const rk_term step = tape->steps[slot];
        const rk_interval x = values[step.left], y = values[step.right];
        values[slot] = step.kind == RK_TERM_ADD   ? rk_interval_add(x, y)
                       : step.kind == RK_TERM_SUB ? rk_interval_sub(x, y)
                                                  : rk_interval_mul(x, y);
    }
    return values;
}

/* By rows. */
static rk_interval *jacobian_of(const rk_tape *tape, const rk_interval *box)
{
    const int n = tape->variable_count;
    rk_interval *values = evaluate(tape, box), *slopes = RK_NEW(rk_interval, tape->slot_count);
    rk_interval *jacobian = RK_NEW(rk_interval, tape->equation_count * n);
    for (int j = 0; j < n; j++) {
        slopes[j] = rk_interval_point(1);
        for (int slot = tape->first_step; slot < tape->slot_count; slot++) {
            const rk_term step = tape->steps[slot];
            const rk_interval dx = slopes[step.left], dy = slopes[step.right];
            slopes[slot] = step.kind == RK_TERM_ADD ? rk_interval_add(dx, dy)
                           : step.kind == RK_TERM_SUB
                               ? rk_interval_sub(dx, dy)
                               : rk_interval_add(rk_interval_mul(dx, values[step.right]),
                                                 rk_interval_mul(dy, values[step.left]));
        }
        for (int i = 0; i < tape->equation_count; i++)
            jacobian[i * n + j] = slopes[tape->rows[i]];
        slopes[j] = rk_interval_point(0);
    }
    free(values);
    free(slopes);
    return jacobian;
}

/* Gauss-Jordan elimination with row pivoting, on rows of n entries followed by n more that record
 * which combination of the pivot rows was added. Row chosen[j] ends as e_j, followed by row j of
 * the inverse of the chosen rows. */
static bool eliminate(double *rows, int *chosen, int m, int n)
{
    bool *used = RK_NEW(bool, m), regular = true;
    for (int j = 0; j < n && regular; j++) {
        int best = -1;
        for (int i = 0; i < m; i++)
            if (!used[i] && (best < 0 || fabs(rows[i * 2 * n + j]) > fabs(rows[best * 2 * n + j])))
                best = i;
        double *pivot = &rows[best * 2 * n];
        const double scale = 1 / pivot[j];
        used[chosen[j] = best] = true;
        pivot[n + j] = 1;
        for (int k = 0; k < 2 * n; k++)
            regular &= isfinite(pivot[k] *= scale) != 0;
        for (int i = 0; i < m; i++) {
            const double factor = i == best ? 0 : rows[i * 2 * n + j];
            for (int k = 0; k < 2 * n; k++)
                rows[i * 2 * n + k] -= factor * pivot[k];
        }
    }
    free(used);
    return regular;
}

static bool contracts(const double *rows, const int *chosen, const rk_interval *jacobian, int n)
{
    for (int i = 0; i < n; i++) {
        const double *inverse = &rows[chosen[i] * 2 * n + n];
        double norm = 0;
        for (int j = 0; j < n; j++) {
            rk_interval entry = rk_interval_point(i == j ? 1 : 0);
            for (int k = 0; k < n; k++) {
                if (!isfinite(inverse[k]))
                    return false;
                entry = rk_interval_sub(entry,
                                        rk_interval_scale(jacobian[chosen[k] * n + j], inverse[k]));
            }
            norm = rk_sum_up(norm + rk_interval_magnitude(entry));
        }
        if (!(norm < 1))
            return false;
    }
    return true;
}

bool rk_holds_at_most_one(const rk_tape *tape, const rk_interval *box)
{
    const int m = tape->equation_count, n = tape->variable_count;
    if (m < n)
        return false;
    rk_interval *jacobian = jacobian_of(tape, box);
    double *rows = RK_NEW(double, m * 2 * n);
    int *chosen = RK_NEW(int, n);
    for (int i = 0; i < m; i++) {
        /* A row counts for as much as it is certain. */
        double doubt = RK_TINY;
        for (int j = 0; j < n; j++)
            doubt += rk_interval_width(jacobian[i * n + j]) +
                     0x1p-30 * rk_interval_magnitude(jacobian[i * n + j]);
        for (int j = 0; j < n && doubt < HUGE_VAL; j++) {
            jacobian[i * n + j] = rk_interval_scale(jacobian[i * n + j], 1 / doubt);
            rows[i * 2 * n + j] = rk_interval_mid(jacobian[i * n + j]);
        }
    }
    const bool unique = eliminate(rows, chosen, m, n) && contracts(rows, chosen, jacobian, n);
    free(jacobian);
    free(rows);
    free(chosen);
    return unique;
}
