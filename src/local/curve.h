/* The local minima of a polynomial. On the whole axis it is divided by (1 + w)^degree, so that it
 * stays bounded. */
#ifndef RK_LOCAL_CURVE_H
#define RK_LOCAL_CURVE_H

#include <stdbool.h>

enum { RK_LONGEST_CURVE = 48 };

typedef struct {
    const int *slots; /* of the coefficients */
    int length;
    bool whole_axis;
} rk_curve;

static inline int rk_curve_most_minima(const rk_curve *curve)
{
    return curve->length / 2;
}

/* Sets their places, from the left, and returns how many there are. */
int rk_curve_minima(double *places, const rk_curve *curve, const double *values);
/* The value at a place. Also sets the weight that this gives each coefficient. */
double rk_curve_at(double *weights, const rk_curve *curve, const double *values, double w);

#endif
