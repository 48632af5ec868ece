/* Levenberg-Marquardt steps towards a zero of some residuals. The damping is proportional to their
 * norm, which keeps convergence quadratic on a family and with dependent equations. The caller
 * supplies values and derivatives, and says when to stop. */
#ifndef RK_LOCAL_LEVENBERG_H
#define RK_LOCAL_LEVENBERG_H

#include "linalg/least_squares.h"

/* Sets the residuals at the point, and returns the sum of the squares of those that count. */
typedef double rk_residual_function(void *context, const double *point);

typedef struct {
    /* The caller sets these. */
    rk_residual_function *evaluate;
    void *context;
    const double *residuals; /* where `evaluate` leaves them */
    bool precise;            /* they have about 32 digits */
    double square;           /* at the present point */
    double damping;          /* over the norm of the residuals */

    /* The linear model: row k of linear.matrix is the gradient of residual rows[k]. */
    rk_least_squares linear;
    int *rows;
    double shift; /* of its factors, or 0 where there are none */

    bool crawling; /* the last step gained little, as it does near a multiple root */
    double *errors, *changes, *step, *trial, *corrected;
} rk_levenberg;

/* Leaves the caller's fields as they are. */
void rk_levenberg_init(rk_levenberg *solver, rk_arena *arena, int most_rows, int size);
/* Announces that the caller has filled that many rows of the linear model. */
void rk_levenberg_restart(rk_levenberg *solver, int rows);

enum { RK_EVEN_UPHILL = 0 }; /* as attempts: one step, taken unless it promises nothing */

/* Raises the damping until a step gains, and moves the point there. The residuals are those of the
 * point on entry, and on return unless that is false. Without a restart since the last step, the
 * first attempt uses that step's factors. */
bool rk_levenberg_step(rk_levenberg *solver, double *point, int attempts);

#endif
