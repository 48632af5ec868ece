/* Affine forms and dense products, RK_LANES coefficients at a time. */
#ifndef RK_SEARCH_KERNELS_LINEAR_H
#define RK_SEARCH_KERNELS_LINEAR_H

#include "search/kernels/kernels.h"
#include "search/kernels/lanes.h"
#include <string.h>

/* Eight times the error of one rounding. Each use says how many of those it needs. */
static const double ROUNDING = 0x1p-50;

/* out = p x + q y. Returns a bound on the sum of its absolute values, by Lemma S8: stride - 1
 * additions, and the last product. */
static inline double combine_rows(double *out, double p, const double *x, double q, const double *y,
                                  int stride)
{
    lanes sum = lanes_of(0);
    for (int j = 0; j < stride; j += RK_LANES) {
        const lanes z = lanes_of(p) * *(const lanes *)&x[j] + lanes_of(q) * *(const lanes *)&y[j];
        *(lanes *)&out[j] = z;
        sum += lanes_abs(z);
    }
    return lanes_sum(sum) * (1 + stride * 0x1p-52);
}

/* A step's value as left x + right y + offset + [-error, error], where x and y are its operands. */
typedef struct {
    double left, right, offset, error;
} tangent;

/* x y = q x + p y - p q + (x - p)(y - q), for any p and q. */
static inline tangent tangent_of(rk_term step, const rk_interval *ranges)
{
    if (step.kind == RK_TERM_ADD || step.kind == RK_TERM_SUB)
        return (tangent){1, step.kind == RK_TERM_ADD ? 1 : -1, 0, 0};
    const rk_interval x = ranges[step.left], y = ranges[step.right];
    const double p = 0.5 * (x.lo + x.hi), q = 0.5 * (y.lo + y.hi);
    const double remainder = rk_max(p - x.lo, x.hi - p) * rk_max(q - y.lo, y.hi - q);
    /* The remainder took 3 roundings, the offset takes 2, and the error 1. */
    const double rounding = ROUNDING * (fabs(p * q) + remainder);
    if (step.kind == RK_TERM_SQR) /* the remainder is not negative */
        return (tangent){p, p, 0.5 * remainder - p * p, 0.5 * remainder + rounding};
    return (tangent){q, p, -p * q, remainder + rounding};
}

/* Lemma S9. */
static bool linearise(rk_affine *forms, double *coefficients, int stride, rk_interval *ranges,
                      const rk_tape *tape)
{
    for (int slot = tape->first_step; slot < tape->slot_count; slot++) {
        const rk_term step = tape->steps[slot];
        const tangent t = tangent_of(step, ranges);
        const rk_affine x = forms[step.left], y = forms[step.right];
        double *row = &coefficients[slot * stride];
        rk_affine z;
        z.norm = combine_rows(row, t.left, &coefficients[step.left * stride], t.right,
                              &coefficients[step.right * stride], stride);
        z.centre = t.left * x.centre + t.right * y.centre + t.offset;
        const double size = fabs(t.left) * (fabs(x.centre) + x.norm) +
                            fabs(t.right) * (fabs(y.centre) + y.norm) + fabs(t.offset);
        const double inherited = fabs(t.left) * x.error + fabs(t.right) * y.error;
        /* The terms in `size` took 3 roundings in the centre, and 2 in the row. Those of the error
         * take 6, and RK_TINY covers underflow. */
        z.error = (inherited + t.error + ROUNDING * size) * (1 + ROUNDING) + RK_TINY;
        /* An infinity or a NaN anywhere above reaches the error, through `size`. */
        if (!(z.error < 0x1p900)) {
            forms[slot] = (rk_affine){0, 0, HUGE_VAL};
            memset(row, 0, (size_t)stride * sizeof *row);
            continue;
        }
        forms[slot] = z;
        /* 3 roundings here, and 1 in each end. */
        const double reach = (z.norm + z.error) * (1 + ROUNDING) + ROUNDING * fabs(z.centre);
        ranges[slot] =
            rk_interval_meet((rk_interval){z.centre - reach, z.centre + reach}, ranges[slot]);
        if (rk_interval_is_empty(ranges[slot]))
            return false;
    }
    return true;
}

static void multiply(double *out, const double *left, int left_stride, const double *right,
                     int stride, int rows, int inner)
{
    enum { GROUP = RK_MAX_LANES / RK_LANES };
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < stride; j += RK_MAX_LANES) {
            lanes sums[GROUP];
            for (int g = 0; g < GROUP; g++)
                sums[g] = lanes_of(0);
            for (int k = 0; k < inner; k++) {
                const lanes factor = lanes_of(left[i * left_stride + k]);
                for (int g = 0; g < GROUP; g++)
                    sums[g] += factor * *(const lanes *)&right[k * stride + j + g * RK_LANES];
            }
            memcpy(&out[i * stride + j], sums, sizeof sums);
        }
}

#endif
