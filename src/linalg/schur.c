/* Francis's double-shift QR iteration, in plane rotations throughout. */
#include "linalg/schur.h"

#include "linalg/matrix.h"
#include "linalg/rotation.h"

enum { MOST_SWEEPS = 60 };

typedef struct {
    double *a, *q;
    int size;
} similarity;

/* Turns coordinates i and j so that the vector (x, y) in them comes to lie along i. Returns its
 * new coordinate. */
static double rotate(const similarity *s, int i, int j, double x, double y)
{
    rk_rotation turn;
    if (!rk_rotation_of(&turn, x, y))
        return x;
    const int n = s->size;
    rk_rotate(s->a + i * n, s->a + j * n, 1, n, turn);
    rk_rotate(s->a + i, s->a + j, n, n, turn);
    rk_rotate(s->q + i, s->q + j, n, n, turn);
    return turn.length;
}

/* Clears a column below its subdiagonal entry, down to row `last`. */
static void clear_column(const similarity *s, int column, int last)
{
    const int n = s->size;
    for (int i = column + 2; i <= last; i++) {
        rotate(s, column + 1, i, s->a[(column + 1) * n + column], s->a[i * n + column]);
        s->a[i * n + column] = 0;
    }
}

/* The shifts are the eigenvalues of the last two rows; now and then others, to break a cycle. */
static void sweep(const similarity *s, int first, int last, int count)
{
    const int n = s->size;
    const double *top = s->a + first * (n + 1), *end = s->a + (last - 1) * (n + 1);
    const double nudge = count % 10 == 9 ? fabs(end[n]) + fabs(end[-1]) : 0;
    const double p = end[0] + nudge - top[0], q = end[n + 1] + 0.75 * nudge - top[0];
    const double x = p * q - end[1] * end[n] + top[1] * top[n];
    const double y = top[n] * (top[n + 1] - top[0] - p - q), z = top[n] * top[2 * n + 1];
    rotate(s, first, first + 2, rotate(s, first, first + 1, x, y), z);
    for (int column = first; column + 2 <= last; column++)
        clear_column(s, column, column + 3 < last ? column + 3 : last);
}

/* Makes two rows triangular, or gives them an equal diagonal where their eigenvalues are complex.
 */
static void settle_pair(const similarity *s, int first)
{
    const int n = s->size;
    double *block = s->a + first * (n + 1);
    const double half = (block[0] - block[n + 1]) / 2, mean = (block[1] + block[n]) / 2;
    const double discriminant = half * half + block[1] * block[n];
    if (discriminant >= 0) {
        rotate(s, first, first + 1, half + copysign(sqrt(discriminant), half), block[n]);
        block[n] = 0;
    } else {
        rotate(s, first, first + 1, mean + copysign(sqrt(half * half + mean * mean), mean), -half);
    }
}

/* The first row of the unreduced block that ends at `last`. */
static int deflate(const similarity *s, int last, double negligible)
{
    const int n = s->size;
    for (int i = last; i > 0; i--) {
        double *below = s->a + i * n + i - 1;
        if (!(fabs(*below) > 0x1p-53 * (fabs(below[1]) + fabs(below[-n])) + negligible)) {
            *below = 0;
            return i;
        }
    }
    return 0;
}

void rk_schur_form(double *q, double *a, int size)
{
    const similarity s = {a, q, size};
    rk_matrix_identity(q, size);
    for (int column = 0; column + 2 < size; column++)
        clear_column(&s, column, size - 1);
    double negligible = 0;
    for (int e = 0; e < size * size; e++)
        negligible += 0x1p-80 * fabs(a[e]);
    for (int last = size - 1, count = 0; last > 0;) {
        const int first = deflate(&s, last, negligible);
        if (first >= last - 1) {
            if (first < last)
                settle_pair(&s, first);
            last = first - 1;
            count = 0;
        } else if (count < MOST_SWEEPS) {
            sweep(&s, first, last, count++);
        } else {
            a[last * size + last - 1] = 0;
        }
    }
}
