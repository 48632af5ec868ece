/* Newton's method in MPFR, on a square subsystem of a chart whose solution is isolated. */
#ifndef RK_EXISTENCE_GUESS_POLISH_H
#define RK_EXISTENCE_GUESS_POLISH_H

#include "existence/guess/chart.h"
#include "existence/guess/precise.h"

typedef struct {
    rk_tape equations; /* in the free variables, with the pins substituted */
    int *variables;    /* the chart's number of each free one */
    int size;

    rk_chart_state pins;
    mpfr_ptr point; /* all the chart's variables */
    long accuracy;  /* the error is about 2^-accuracy, or less */

    mpfr_ptr factors; /* L U of the Jacobian, rows exchanged as in `pivots` */
    int *pivots;
    long gain; /* the bits that a step with these factors adds */
    rk_watch *watch;
} rk_polish;

void rk_polish_init(rk_polish *polish, rk_chart *chart);
void rk_polish_clear(rk_polish *polish);
/* Returns whether the accuracy has reached `bits`. */
bool rk_polish_to(rk_polish *polish, long bits);

#endif
