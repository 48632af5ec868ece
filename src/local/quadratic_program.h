/* Small convex quadratic programs. */
#ifndef RK_LOCAL_QUADRATIC_PROGRAM_H
#define RK_LOCAL_QUADRATIC_PROGRAM_H

#include "support/arena.h"

/* Minimise g.u + |L'u|^2 / 2 where slack + normal.u >= 0 for each row. */
typedef struct {
    int size, count;     /* of u, and of the rows: the caller sets these */
    double *normals;     /* unit rows, filled by the caller */
    double *slacks;      /* likewise */
    double *multipliers; /* by row, on return */
    int *active, active_count;
    double *columns, *gram, *target, *origin;
} rk_local_qp;

void rk_local_qp_init(rk_local_qp *qp, rk_arena *arena, int max_size, int max_count);
void rk_local_qp_solve(double *u, rk_local_qp *qp, const double *factor, const double *gradient);

#endif
