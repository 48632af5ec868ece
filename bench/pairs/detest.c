/* Runs an explicit pair on the 25 non-stiff problems of Hull, Enright, Fellen and Sedgwick (1972).
 * Reads the pair, and then one of high order for the reference solution. Prints, for each problem
 * and tolerance, the evaluations and the largest global error of any step. */
#include "pair.h"

#include <math.h>
#include <string.h>

typedef long double real;
enum { MOST_STATES = 51, PLANETS = 5, PLACES = 3 * PLANETS, TOLERANCES = 37 };
static const real END = 20, REFERENCE_TOLERANCE = 1e-16L;

typedef struct {
    char group;
    int number, size;
    real start[MOST_STATES];
} problem;

static const problem PROBLEMS[] = {
    {'A', 1, 1, {1}},
    {'A', 2, 1, {1}},
    {'A', 3, 1, {1}},
    {'A', 4, 1, {1}},
    {'A', 5, 1, {4}},
    {'B', 1, 2, {1, 3}},
    {'B', 2, 3, {2, 0, 1}},
    {'B', 3, 3, {1}},
    {'B', 4, 3, {3}},
    {'B', 5, 3, {0, 1, 1}},
    {'C', 1, 10, {1}},
    {'C', 2, 10, {1}},
    {'C', 3, 10, {1}},
    {'C', 4, 51, {1}},
    {'C', 5, 30, {3.42947415189,    3.35386959711,   1.35494901715,   6.64145542550,
                  5.97156957878,    2.18231499728,   11.2630437207,   14.6952576794,
                  6.27960525067,    -30.1552268759,  1.65699966404,   1.43785752721,
                  -21.1238353380,   28.4465098142,   15.3882659679,   -0.557160570446,
                  0.505696783289,   0.230578543901,  -0.415570776342, 0.365682722812,
                  0.169143213293,   -0.325325669158, 0.189706021964,  0.0877265322780,
                  -0.0240476254170, -0.287659532608, -0.117219543175, -0.176860753121,
                  -0.216393453025,  -0.0148647893090}},
    {'D', 1, 4, {0.9, 0, 0, 1.1055415967851334}},
    {'D', 2, 4, {0.7, 0, 0, 1.3627702877384937}},
    {'D', 3, 4, {0.5, 0, 0, 1.7320508075688772}},
    {'D', 4, 4, {0.3, 0, 0, 2.3804761428476167}},
    {'D', 5, 4, {0.1, 0, 0, 4.358898943540674}},
    {'E', 1, 2, {0.671396707141803, 0.0954005144474744}},
    {'E', 2, 2, {2}},
    {'E', 3, 2, {0}},
    {'E', 4, 2, {30}},
    {'E', 5, 2, {0}}};

static real scalar(int number, real t, real y)
{
    return number == 1   ? -y
           : number == 2 ? -y * y * y / 2
           : number == 3 ? y * cosl(t)
           : number == 4 ? y / 4 * (1 - y / 20)
                         : (y - t) / (y + t);
}

static void small_system(real *f, int number, const real *y)
{
    const real r = number == 4 ? hypotl(y[0], y[1]) : 1;
    const real all[][3] = {{2 * (y[0] - y[0] * y[1]), y[0] * y[1] - y[1]},
                           {y[1] - y[0], y[0] - 2 * y[1] + y[2], y[1] - y[2]},
                           {-y[0], y[0] - y[1] * y[1], y[1] * y[1]},
                           {-y[1] - y[0] * y[2] / r, y[0] - y[1] * y[2] / r, y[0] / r},
                           {y[1] * y[2], -y[0] * y[2], -0.51L * y[0] * y[1]}};
    memcpy(f, all[number - 1], sizeof *all);
}

static void chain(real *f, int number, int size, const real *y)
{
    for (int i = 0; i < size; i++) {
        const real before = i > 0 ? y[i - 1] : 0, own = i + 1 < size ? y[i] : 0;
        f[i] = number == 1   ? before - own
               : number == 2 ? i * before - (i + 1) * own
                             : before - 2 * y[i] + (i + 1 < size ? y[i + 1] : 0);
    }
}

/* Adds the pull of a mass at `to` on a body at `from`. */
static void pull(real *acceleration, real mass, const real *from, const real *to)
{
    const real d[] = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
    const real square = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
    for (int k = 0; k < 3; k++)
        acceleration[k] += 2.95912208286L * mass * d[k] / (square * sqrtl(square));
}

static void outer_planets(real *f, const real *y)
{
    static const real SUN[3] = {0},
                      MASSES[] = {9.54786104043e-4, 2.85583733151e-4, 4.37273164546e-5,
                                  5.17759138449e-5, 2.77777777778e-6};
    for (int k = 0; k < PLACES; k++) {
        f[k] = y[PLACES + k];
        f[PLACES + k] = 0;
    }
    for (int j = 0; j < PLANETS; j++) {
        real *acceleration = &f[PLACES + 3 * j];
        pull(acceleration, 1.00000597682L, &y[3 * j], SUN);
        for (int k = 0; k < PLANETS; k++) {
            pull(acceleration, MASSES[k], &y[3 * k], SUN);
            if (k != j)
                pull(acceleration, MASSES[k], &y[3 * j], &y[3 * k]);
        }
    }
}

static real second_derivative(int number, real t, real y, real v)
{
    return number == 1   ? -v / (t + 1) - (1 - 0.25L / ((t + 1) * (t + 1))) * y
           : number == 2 ? (1 - y * y) * v - y
           : number == 3 ? y * y * y / 6 - y + 2 * sinl(2.78535L * t)
           : number == 4 ? 0.032L - 0.4L * v * v
                         : sqrtl(1 + v * v) / (25 - t);
}

static void evaluate(real *f, const problem *of, real t, const real *y)
{
    if (of->group == 'A') {
        f[0] = scalar(of->number, t, y[0]);
    } else if (of->group == 'B') {
        small_system(f, of->number, y);
    } else if (of->group == 'C' && of->number < 5) {
        chain(f, of->number, of->size, y);
    } else if (of->group == 'C') {
        outer_planets(f, y);
    } else if (of->group == 'D') {
        const real square = y[0] * y[0] + y[1] * y[1], cube = square * sqrtl(square);
        memcpy(f, (real[]){y[2], y[3], -y[0] / cube, -y[1] / cube}, 4 * sizeof *f);
    } else {
        f[0] = y[1];
        f[1] = second_derivative(of->number, t, y[0], y[1]);
    }
}

typedef struct {
    const pair *scheme;
    const problem *of;
    real tolerance, t, h, y[MOST_STATES];
    long evaluations;
} solver;

/* Returns the root mean square of the estimate, in units of the tolerance. */
static real try_step(real *next, const solver *run, real h)
{
    const pair *scheme = run->scheme;
    const int n = run->of->size;
    real k[MOST_STAGES][MOST_STATES] = {{0}}, stage[MOST_STATES] = {0}, sum = 0;
    for (int i = 0; i < scheme->stages; i++) {
        memcpy(stage, run->y, sizeof stage);
        for (int j = 0; j < i; j++)
            for (int v = 0; v < n; v++)
                stage[v] += h * scheme->a[i][j] * k[j][v];
        evaluate(k[i], run->of, run->t + scheme->c[i] * h, stage);
    }
    for (int v = 0; v < n; v++) {
        real slope = 0, estimate = 0;
        for (int i = 0; i < scheme->stages; i++) {
            slope += scheme->b[i] * k[i][v];
            estimate += (scheme->b[i] - scheme->second[i]) * k[i][v];
        }
        next[v] = run->y[v] + h * slope;
        estimate *= h / (run->tolerance * (1 + fmaxl(fabsl(run->y[v]), fabsl(next[v]))));
        sum += estimate * estimate;
    }
    return sqrtl(sum / n);
}

static bool reuses_last_stage(const pair *scheme)
{
    bool same = true;
    for (int j = 0; j < scheme->stages; j++)
        same &= fabsl(scheme->a[scheme->stages - 1][j] - scheme->b[j]) < 1e-13L;
    return same;
}

/* One accepted step of the textbook controller. A step tried again keeps its first stage. */
static void step(solver *run, real end)
{
    run->evaluations += !reuses_last_stage(run->scheme) || run->t == 0;
    for (bool accepted = false; !accepted;) {
        real next[MOST_STATES] = {0};
        const bool last = run->h >= end - run->t;
        const real h = last ? end - run->t : run->h, error = try_step(next, run, h);
        run->evaluations += run->scheme->stages - 1;
        run->h = h * fminl(5, fmaxl(0.2L,
                                    0.9L * powl(error, -1.0L / (run->scheme->embedded_order + 1))));
        if ((accepted = error <= 1)) {
            memcpy(run->y, next, sizeof next);
            run->t = last ? end : run->t + h;
        }
    }
}

static solver start(const pair *scheme, const problem *of, real tolerance)
{
    solver run = {scheme, of, tolerance, .h = powl(tolerance, 1.0L / (scheme->embedded_order + 1))};
    memcpy(run.y, of->start, sizeof run.y);
    return run;
}

int main(void)
{
    pair tested, precise;
    if (!read_pair(&tested) || !read_pair(&precise))
        return 2;
    for (size_t p = 0; p < sizeof PROBLEMS / sizeof *PROBLEMS; p++)
        for (int k = 0; k < TOLERANCES; k++) {
            const problem *of = &PROBLEMS[p];
            solver run = start(&tested, of, powl(10, -1 - k / 3.0L)),
                   reference = start(&precise, of, REFERENCE_TOLERANCE);
            real error = 0;
            while (run.t < END && error < 1) { /* a solution that is lost may blow up */
                step(&run, END);
                while (reference.t < run.t)
                    step(&reference, run.t);
                for (int v = 0; v < of->size; v++)
                    error = fmaxl(error, fabsl(run.y[v] - reference.y[v]));
            }
            printf("%c%d %ld %Le\n", of->group, of->number, run.evaluations, error);
            if (error < 1e-12L && k > TOLERANCES / 2)
                break;
        }
    return 0;
}
