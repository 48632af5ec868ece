#include "local/curve.h"

#include <math.h>

enum { CELLS = 32, BISECTIONS = 26 };

double rk_curve_at(double *weights, const rk_curve *curve, const double *values, double w)
{
    double weight = 1, sum = 0;
    for (int k = 1; curve->whole_axis && k < curve->length; k++)
        weight /= 1 + w;
    for (int k = 0; k < curve->length; k++) {
        weights[k] = weight;
        sum += weight * values[curve->slots[k]];
        weight *= w;
    }
    return sum;
}

/* The slope of p(w) / (1 + w)^n has the sign of p'(w) (1 + w) - n p(w). */
static bool rises(const rk_curve *curve, const double *values, double w)
{
    double value = 0, slope = 0;
    for (int k = curve->length - 1; k >= 0; k--) {
        slope = slope * w + value;
        value = value * w + values[curve->slots[k]];
    }
    return slope * (1 + w) > (curve->whole_axis ? (curve->length - 1) * value : 0);
}

/* In (0, 1) the cells narrow towards the ends, as the extrema of a Chebyshev polynomial do. */
static double end_of_cell(const rk_curve *curve, int cell)
{
    const double x = (cell + 1.0) / (double)CELLS;
    return curve->whole_axis ? ldexp(1, cell - CELLS / 2) : x * x * (3 - 2 * x);
}

int rk_curve_minima(double *places, const rk_curve *curve, const double *values)
{
    int count = 0;
    double left = 0;
    bool rose = rises(curve, values, left);
    for (int cell = 0; cell < CELLS && count < rk_curve_most_minima(curve); cell++) {
        const double right = end_of_cell(curve, cell);
        const bool rising = rises(curve, values, right);
        if (rising && !rose) {
            double lo = left, hi = right;
            for (int k = 0; k < BISECTIONS; k++)
                *(rises(curve, values, (lo + hi) / 2) ? &hi : &lo) = (lo + hi) / 2;
            places[count++] = hi;
        }
        left = right;
        rose = rising;
    }
    return count;
}
