/* Plane (Givens) rotations. */
#ifndef RK_LINALG_ROTATION_H
#define RK_LINALG_ROTATION_H

#include <math.h>
#include <stdbool.h>

typedef struct {
    double cosine, sine, length;
} rk_rotation;

/* The rotation that takes (x, y) to (length, 0). False where y is 0 already, or the vector is not
 * finite. */
static inline bool rk_rotation_of(rk_rotation *rotation, double x, double y)
{
    const double scale = fabs(x) + fabs(y);
    if (y == 0 || !isfinite(scale))
        return false;
    x /= scale;
    y /= scale;
    const double length = sqrt(x * x + y * y);
    *rotation = (rk_rotation){x / length, y / length, scale * length};
    return true;
}

/* Turns `count` pairs of entries, which are `stride` apart. */
static inline void rk_rotate(double *x, double *y, int stride, int count, rk_rotation rotation)
{
    for (int k = 0; k < count * stride; k += stride) {
        const double turned = rotation.cosine * x[k] + rotation.sine * y[k];
        y[k] = rotation.cosine * y[k] - rotation.sine * x[k];
        x[k] = turned;
    }
}

#endif
