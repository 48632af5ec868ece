/* What the files of the local solver share. */
#ifndef RK_LOCAL_STATE_H
#define RK_LOCAL_STATE_H

#include "local/curve.h"
#include "local/doubles.h"
#include "local/levenberg.h"
#include "local/quadratic_program.h"
#include "local/weights.h"

typedef enum {
    RK_ROW_OF_SLOT,  /* scale * slot / divisor */
    RK_ROW_OF_CURVE, /* one local minimum; a curve's rows follow each other */
    RK_ROW_OF_LEAST  /* minus the least of the rows from `first` up to this one */
} rk_row_kind;

/* Its value is that, less the offset. An inequality that is HUGE_VAL plays no part. */
typedef struct {
    rk_row_kind kind;
    int slot, divisor; /* the divisor may be -1 */
    rk_curve curve;
    int first; /* of the curve's rows, or of the group's */
    rk_requirement requirement;
    double scale, offset;
    unsigned class;             /* one of the RK_ROWS kinds */
    bool silent;                /* it only feeds a row of the least */
    int inputs_from, inputs_to; /* in the problem's list: the weights that it depends on */
} rk_local_row;

struct rk_local_problem {
    int variable_count;
    double *lo, *hi;
    /* The tape's variables go on with the weights. The steps that only the cost needs come last. */
    rk_tape tape;
    rk_weight_plan weights;
    double *constants;  /* by slot */
    rk_local_row *rows; /* the system's constraints come first */
    int row_count, row_capacity;
    rk_cones cones; /* by row */
    int *inputs, input_count, input_capacity;
    const int *cost_slots;
    int cost_count;
    bool cost_is_norm;
    double rank_threshold;
};

struct rk_local {
    rk_arena arena;
    const rk_local_problem *problem;
    rk_watch *watch;
    bool *held;
    double *rooms;  /* by row: added to the floor */
    double *floors; /* by row */
    bool *tight;    /* by row: an inequality that projection treats as an equation */
    unsigned selected;
    bool balanced;       /* projection weighs the rows */
    double *row_weights; /* by row */
    double residual;
    long effort;

    /* Of the last evaluation. */
    double *values;     /* by slot */
    double *row_values; /* less their floors */
    double *places;     /* by row: where a curve has that minimum */
    int *least;         /* by row: which one is the least */
    rk_weights weights;

    double *adjoints; /* by slot; zero between calls, but for the constants' */
    rk_levenberg projection;
    rk_tangent tangent;
    int *equations; /* the row behind each of the tangent's gradients, or -1 */
    struct {
        double *tangents, *weights, *weight_tangents; /* by slot */
        double *multipliers;                          /* by row */
        double *gradient, *product, *trial, *reduced_gradient, *hessian, *factor, *step;
        int *independent, independent_count; /* rows of equations that span the others */
        rk_local_qp qp;
        int *qp_rows;   /* the row behind each of the QP's */
        double *slopes; /* and the length of its normal */
    } descent;
    struct {
        double *point, *trial;
        bool *held, *tried;
    } stepping;
};

static inline bool rk_local_is_equation(const rk_local *local, int r)
{
    const rk_local_row *row = &local->problem->rows[r];
    return row->requirement == RK_IS_ZERO && (row->class & local->selected);
}

/* A row that is not selected gets the value HUGE_VAL. */
void rk_local_evaluate(rk_local *local, const double *point);
/* Of the residual at a solution. */
double rk_local_tolerance(const rk_local *local, const double *point);
/* As rk_local_project, with little damping. */
bool rk_local_project_near(rk_local *local, double *point, int patience);
/* From the end of a step of the descent, of that length, back to a solution. */
bool rk_local_retract(rk_local *local, double *point, double length);

/* This follows rk_local_evaluate. Held variables get a derivative of zero. */
void rk_local_row_gradient(double *gradient, rk_local *local, int row);
/* These follow rk_local_cost. The gradient of the objective (half the squared norm, or the single
 * term), less the rows times their multipliers. */
void rk_local_lagrangian_gradient(double *gradient, rk_local *local, const double *multipliers);
/* That function's Hessian times a direction, right after its gradient with descent.multipliers. */
void rk_local_lagrangian_product(double *product, rk_local *local, const double *direction);

#endif
