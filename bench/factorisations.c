/* Times the local search's factorisations beside LAPACK's, on dense matrices of the sizes of its
 * Jacobians at 13 and at 16 stages. bench/design.py --lapack builds it. */
#include "linalg/least_squares.h"
#include "support/memory.h"
#include "support/random.h"
#include "support/watch.h"
#include <math.h>
#include <stdio.h>
#include <string.h>

void dsyrk_(const char *, const char *, const int *, const int *, const double *, const double *,
            const int *, const double *, double *, const int *);
void dpotrf_(const char *, const int *, double *, const int *, int *);
void dgeqrf_(const int *, const int *, double *, const int *, double *, double *, const int *,
             int *);
void dgeqp3_(const int *, const int *, double *, const int *, int *, double *, double *,
             const int *, int *);

enum { NORMAL, ORTHOGONAL, PIVOTED, KINDS, REPEATS = 200, WORK = 1 << 17 };

typedef struct {
    int rows, columns;
    rk_least_squares solver; /* holds the matrix */
    rk_qr rows_qr;
    double *copy, *factors, *work;
    int *pivots;
} problem;

static void ours(problem *on, int kind)
{
    if (kind == PIVOTED) {
        memcpy(on->rows_qr.vectors, on->solver.matrix,
               sizeof(double) * (size_t)on->rows * (size_t)on->columns);
        rk_qr_restart(&on->rows_qr, on->rows, on->columns);
        rk_qr_take_largest(&on->rows_qr, 0, on->rows, 1e-9);
        return;
    }
    rk_least_squares_restart(&on->solver, on->rows);
    rk_least_squares_factor(&on->solver, 1e-9, kind == ORTHOGONAL);
}

/* For the orthogonal factorisation, it gets J without the rows of the shift. */
static void theirs(problem *on, int kind)
{
    const int m = on->rows, n = on->columns, room = WORK;
    int failure;
    if (kind == NORMAL) {
        dsyrk_("L", "N", &n, &m, &(double){1}, on->solver.matrix, &n, &(double){0}, on->copy, &n);
        dpotrf_("L", &n, on->copy, &n, &failure);
        return;
    }
    memcpy(on->copy, on->solver.matrix, sizeof(double) * (size_t)m * (size_t)n);
    memset(on->pivots, 0, sizeof(int) * (size_t)m);
    if (kind == ORTHOGONAL)
        dgeqrf_(&m, &n, on->copy, &m, on->factors, on->work, &room, &failure);
    else
        dgeqp3_(&n, &m, on->copy, &n, on->pivots, on->factors, on->work, &room, &failure);
}

static double least_microseconds(void (*factorise)(problem *, int), problem *on, int kind)
{
    double least = HUGE_VAL;
    for (int k = 0; k < REPEATS; k++) {
        const double start = rk_now();
        factorise(on, kind);
        least = fmin(least, rk_now() - start);
    }
    return 1e6 * least;
}

static void compare(int rows, int columns)
{
    static const char *const NAMES[] = {"normal equations", "QR", "pivoted QR"};
    rk_arena arena = {0};
    rk_random random = {1};
    problem on = {rows,
                  columns,
                  .copy = RK_NEW_IN(&arena, double, (rows * columns)),
                  .factors = RK_NEW_IN(&arena, double, rows),
                  .work = RK_NEW_IN(&arena, double, WORK),
                  .pivots = RK_NEW_IN(&arena, int, rows)};
    rk_least_squares_init(&on.solver, &arena, rows, columns);
    rk_qr_init(&on.rows_qr, &arena, rows, columns);
    for (int k = 0; k < rows * columns; k++)
        on.solver.matrix[k] = rk_random_between(&random, -1, 1);
    for (int kind = 0; kind < KINDS; kind++)
        printf("| %s | %d x %d | %.0f | %.0f |\n", NAMES[kind], rows, columns,
               least_microseconds(ours, &on, kind), least_microseconds(theirs, &on, kind));
    rk_arena_clear(&arena);
}

int main(void)
{
    puts("| factorisation | size | ours | OpenBLAS |\n|---|---|--:|--:|");
    compare(370, 116);
    compare(800, 167);
    return 0;
}
