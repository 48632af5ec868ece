/* Runs a diagonally implicit pair in SUNDIALS ARKODE, with its default controller and a dense
 * Newton iteration. Reads the pair, and then one for the reference solution. Prints, for each
 * problem and tolerance, the steps tried and the largest relative error at four times. */
#include "pair.h" /* first, since SUNDIALS uses FILE */

#include <arkode/arkode_arkstep.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

enum { CELLS = 20, MOST_STATES = 2 * CELLS, STOPS = 4, TOLERANCES = 33 };

typedef void field(double *f, double t, const double *y);

static void van_der_pol(double *f, double t, const double *y)
{
    (void)t;
    f[0] = y[1];
    f[1] = 1e3 * ((1 - y[0] * y[0]) * y[1] - y[0]);
}

static void robertson(double *f, double t, const double *y)
{
    (void)t;
    f[0] = 1e4 * y[1] * y[2] - 0.04 * y[0];
    f[2] = 3e7 * y[1] * y[1];
    f[1] = -f[0] - f[2];
}

static void oregonator(double *f, double t, const double *y)
{
    (void)t;
    f[0] = 77.27 * (y[1] + y[0] * (1 - 8.375e-6 * y[0] - y[1]));
    f[1] = (y[2] - (1 + y[0]) * y[1]) / 77.27;
    f[2] = 0.161 * (y[0] - y[2]);
}

static void hires(double *f, double t, const double *y)
{
    (void)t;
    f[0] = -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007;
    f[1] = 1.71 * y[0] - 8.75 * y[1];
    f[2] = -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4];
    f[3] = 8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3];
    f[4] = -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6];
    f[6] = 280 * y[5] * y[7] - 1.81 * y[6];
    f[5] = -f[6] + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] - 1.12 * y[6];
    f[7] = -f[6];
}

static void kaps(double *f, double t, const double *y)
{
    (void)t;
    f[0] = 1e4 * (y[1] * y[1] - y[0]) - 2 * y[0];
    f[1] = y[0] - y[1] - y[1] * y[1];
}

static void prothero_robinson(double *f, double t, const double *y)
{
    f[0] = cos(t) - 1e3 * (y[0] - 2 - sin(t));
}

/* With diffusion, as deviations from the boundary values 1 and 3. */
static void brusselator(double *f, double t, const double *y)
{
    (void)t;
    for (int k = 0; k < MOST_STATES; k++) {
        const double u = 1 + y[k - k % 2], v = 3 + y[k - k % 2 + 1], reaction = u * u * v - 3 * u;
        const double bend =
            (k < 2 ? 0 : y[k - 2]) - 2 * y[k] + (k + 2 < MOST_STATES ? y[k + 2] : 0);
        f[k] = (k % 2 ? -reaction : 1 - u + reaction) + (CELLS + 1) * (CELLS + 1) * bend / 50;
    }
}

typedef struct {
    const char *name;
    field *evaluate;
    int size;
    double end, least; /* errors are relative to no smaller a value */
    double start[MOST_STATES];
} problem;

static const problem PROBLEMS[] = {
    {"van-der-Pol", van_der_pol, 2, 2, 1, {2}},
    {"Robertson", robertson, 3, 1e3, 1e-5, {1}},
    {"Oregonator", oregonator, 3, 360, 1e-2, {1, 2, 3}},
    {"HIRES", hires, 8, 321.8122, 1e-4, {1, [7] = 0.0057}},
    {"Kaps", kaps, 2, 4, 1e-3, {1, 1}},
    {"Prothero-Robinson", prothero_robinson, 1, 10, 1, {2}},
    {"Brusselator", brusselator, MOST_STATES, 10, 1, {[10] = 1, [12] = 1, [28] = -0.5}}};

static int call(sunrealtype t, N_Vector y, N_Vector f, void *context)
{
    ((const problem *)context)->evaluate(N_VGetArrayPointer(f), t, N_VGetArrayPointer(y));
    return 0;
}

static ARKodeButcherTable table_of(const pair *scheme)
{
    ARKodeButcherTable table = ARKodeButcherTable_Alloc(scheme->stages, SUNTRUE);
    table->q = scheme->order;
    table->p = scheme->embedded_order;
    for (int i = 0; i < scheme->stages; i++) {
        for (int j = 0; j < scheme->stages; j++)
            table->A[i][j] = (double)scheme->a[i][j];
        table->b[i] = (double)scheme->b[i];
        table->d[i] = (double)scheme->second[i];
        table->c[i] = (double)scheme->c[i];
    }
    return table;
}

/* Returns the steps tried, or 0 where ARKODE fails. */
static long solve(double (*values)[MOST_STATES], const pair *scheme, problem of, double tolerance)
{
    SUNContext context;
    SUNContext_Create(0, &context);
    N_Vector y = N_VMake_Serial(of.size, of.start, context);
    SUNMatrix jacobian = SUNDenseMatrix(of.size, of.size, context);
    SUNLinearSolver linear = SUNLinSol_Dense(y, jacobian, context);
    ARKodeButcherTable table = table_of(scheme);
    void *ark = ARKStepCreate(NULL, call, 0, y, context);
    ARKStepSetUserData(ark, &of);
    ARKStepSetTables(ark, scheme->order, scheme->embedded_order, table, NULL);
    ARKStepSStolerances(ark, tolerance, tolerance * of.least);
    ARKStepSetLinearSolver(ark, linear, jacobian);
    ARKStepSetMaxNumSteps(ark, 100000);
    /* With the defaults, the error of the Newton iteration ruins the estimate of every pair. */
    ARKStepSetMaxErrTestFails(ark, 20);
    ARKStepSetMaxNonlinIters(ark, 8);
    ARKStepSetNonlinConvCoef(ark, 1e-3);
    ARKStepSetDeduceImplicitRhs(ark, SUNTRUE);
    bool solved = true;
    for (int stop = 0; stop < STOPS && solved; stop++) {
        double t = of.end * (stop + 1) / STOPS;
        ARKStepSetStopTime(ark, t);
        solved = ARKStepEvolve(ark, t, y, &t, ARK_NORMAL) >= 0;
        memcpy(values[stop], of.start, sizeof of.start);
    }
    long steps = 0;
    ARKStepGetNumStepAttempts(ark, &steps);
    ARKStepFree(&ark);
    ARKodeButcherTable_Free(table);
    SUNLinSolFree(linear);
    SUNMatDestroy(jacobian);
    N_VDestroy(y);
    SUNContext_Free(&context);
    return solved ? steps : 0;
}

int main(void)
{
    pair tested, precise;
    if (!read_pair(&tested) || !read_pair(&precise))
        return 2;
    for (size_t p = 0; p < sizeof PROBLEMS / sizeof *PROBLEMS; p++) {
        const problem *of = &PROBLEMS[p];
        double reference[STOPS][MOST_STATES] = {{0}}, values[STOPS][MOST_STATES] = {{0}};
        if (!solve(reference, &precise, *of, 1e-12))
            return 1;
        for (int k = 0; k < TOLERANCES; k++) {
            const long steps = solve(values, &tested, *of, pow(10, -1 - k / 4.0));
            double error = 0;
            for (int stop = 0; stop < STOPS; stop++)
                for (int v = 0; v < of->size; v++)
                    error = fmax(error, fabs(values[stop][v] - reference[stop][v]) /
                                            (of->least + fabs(reference[stop][v])));
            printf("%s %ld %e\n", of->name, steps, steps ? error : HUGE_VAL);
        }
    }
    return 0;
}
