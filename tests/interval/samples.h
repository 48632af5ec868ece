/* Awkward doubles and intervals, and MPFR's verdict on them. */
#ifndef RK_TESTS_INTERVAL_SAMPLES_H
#define RK_TESTS_INTERVAL_SAMPLES_H

#include "interval/interval.h"
#include "support/random.h"

typedef enum {
    SAMPLE_ADD,
    SAMPLE_SUB,
    SAMPLE_MUL,
    SAMPLE_SQR,
    SAMPLE_DIV,
    SAMPLE_SQRT
} sample_operation;

/* With zeros, subnormal, huge and infinite ends. */
rk_interval sample_interval(rk_random *random);
/* Finite, and often an end. */
double sample_point(rk_random *random, rk_interval x);
/* The tightest interval of doubles around the exact result. */
rk_interval sample_exact(sample_operation operation, double x, double y);

#endif
