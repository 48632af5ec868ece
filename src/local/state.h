/* What the files of the local solver share. */
#ifndef RK_LOCAL_STATE_H
#define RK_LOCAL_STATE_H

#include "local/local.h"
#include "local/quadratic_program.h"

/* Values live in slots: the variables, then the constants, then one for each operation. */
typedef struct {
    rk_term_kind kind; /* add, sub or mul */
    int left, right;   /* slots */
} rk_local_operation;

/* Its value is scale * slot - offset. */
typedef struct {
    int slot; /* RK_POLYNOMIAL_ROW for the goal's polynomial */
    rk_requirement requirement;
    double scale, offset;
    size_t sweep_begin, sweep_end; /* in `sweeps`: the operations that it depends on, in order */
} rk_local_row;

enum { RK_POLYNOMIAL_ROW = -1 };

struct rk_local_problem {
    int variable_count, first_operation;
    double *lo, *hi;
    double *constants; /* by slot, below first_operation */
    rk_local_operation *operations;
    int constraint_operations, operation_count; /* the cost's own come last */
    rk_local_row *rows;                         /* the system's constraints come first */
    int row_count;
    int *sweeps;
    size_t sweep_length, sweep_capacity;
    int *cost_slots, cost_count;
    bool cost_is_norm;
    int *polynomial_slots, polynomial_length;
};

struct rk_local {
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

    double *partials; /* two for each operation */
    double *adjoints; /* by slot; zero between calls, but for the constants' */
    int *listed;      /* the rows of `jacobian` */
    double *jacobian;

    struct {
        double *normal, *factor, *errors, *gradient, *step, *trial, *corrected;
    } projection;
    struct {
        double *tangents, *weights, *weight_tangents; /* by slot */
        double *multipliers;                          /* by row */
        double *gradient, *product, *trial, *reduced_gradient, *hessian, *step;
        rk_local_qp qp;
        int *qp_rows;   /* the row behind each of the QP's */
        double *slopes; /* and the length of its normal */
    } descent;
    struct {
        double *freedom, *point, *trial;
        bool *held, *tried;
    } stepping;
    rk_local_basis basis;
};

void rk_local_evaluate(rk_local *local, const double *point);
/* These follow rk_local_evaluate. */
double rk_local_evaluate_cost(rk_local *local);
void rk_local_linearize(rk_local *local, int operation_count);
/* These follow rk_local_linearize. Held variables get a zero. */
void rk_local_row_gradient(double *gradient, rk_local *local, int row);
/* Factors the equations' Jacobian into local->basis, whose rows are local->listed. */
void rk_local_find_tangents(rk_local *local);
/* Of the objective (half the squared norm, or the single term), less the rows times their
 * multipliers. */
void rk_local_lagrangian_gradient(double *gradient, rk_local *local, const double *multipliers);
/* That function's Hessian times a direction, after its gradient. */
void rk_local_lagrangian_product(double *product, rk_local *local, const double *direction);

#endif
