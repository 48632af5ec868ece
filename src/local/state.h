/* What the files of the local solver share. */
#ifndef RK_LOCAL_STATE_H
#define RK_LOCAL_STATE_H

#include "local/doubles.h"
#include "local/levenberg.h"
#include "local/local.h"
#include "local/quadratic_program.h"

/* Its value is scale * slot - offset. */
typedef struct {
    int slot; /* RK_POLYNOMIAL_ROW for the goal's polynomial */
    rk_requirement requirement;
    double scale, offset;
} rk_local_row;

enum { RK_POLYNOMIAL_ROW = -1 };

struct rk_local_problem {
    int variable_count;
    double *lo, *hi;
    rk_tape tape;       /* the steps that only the cost needs come last */
    double *constants;  /* by slot */
    rk_local_row *rows; /* the system's constraints come first */
    int row_count;
    rk_cones cones; /* by row */
    const int *cost_slots, *polynomial_slots;
    int cost_count, polynomial_length;
    bool cost_is_norm;
};

struct rk_local {
    rk_arena arena;
    const rk_local_problem *problem;
    rk_watch *watch;
    bool *held;
    double *floors;      /* by row */
    bool *tight;         /* by row: an inequality that projection treats as an equation */
    bool equations_only; /* projection ignores inequalities and bounds */
    double residual;

    /* Of the last evaluation. */
    double *values;     /* by slot */
    double *row_values; /* less their floors */
    double *polynomial_weights;

    double *adjoints; /* by slot; zero between calls, but for the constants' */
    rk_levenberg projection;
    rk_tangent tangent;
    int *equations; /* the row behind each of the tangent's gradients, or -1 */
    struct {
        double *tangents, *weights, *weight_tangents; /* by slot */
        double *multipliers;                          /* by row */
        double *gradient, *product, *trial, *reduced_gradient, *hessian, *factor, *step;
        rk_local_qp qp;
        int *qp_rows;   /* the row behind each of the QP's */
        double *slopes; /* and the length of its normal */
    } descent;
    struct {
        double *point, *trial;
        bool *held, *tried;
    } stepping;
};

void rk_local_evaluate(rk_local *local, const double *point);
/* These follow rk_local_evaluate. Held variables get a derivative of zero. */
void rk_local_row_gradient(double *gradient, rk_local *local, int row);
/* These follow rk_local_cost. The gradient of the objective (half the squared norm, or the single
 * term), less the rows times their multipliers. */
void rk_local_lagrangian_gradient(double *gradient, rk_local *local, const double *multipliers);
/* That function's Hessian times a direction, after its gradient. */
void rk_local_lagrangian_product(double *product, rk_local *local, const double *direction);

#endif
