/* The measures of a scheme. One table names them for specs, reports, JSON and the C API. */
#ifndef RK_ANALYSIS_MEASURES_H
#define RK_ANALYSIS_MEASURES_H

#include "analysis/answers.h"

typedef enum {
    RK_MEASURE_ERROR,
    RK_MEASURE_RESIDUAL,
    RK_MEASURE_EMBEDDED_ERROR,
    RK_MEASURE_ESTIMATOR_B,
    RK_MEASURE_ESTIMATOR_C,
    RK_MEASURE_MAX_COEFFICIENT,
    RK_MEASURE_REAL_INTERVAL,
    RK_MEASURE_IMAGINARY_INTERVAL,
    RK_MEASURE_R_INFINITY,
    RK_MEASURE_EMBEDDED_R_INFINITY,
    RK_MEASURE_SSP,
    RK_MEASURE_LEAST_RATIO,
    RK_MEASURE_GREATEST_RATIO,
    RK_MEASURE_COUNT
} rk_measure;

typedef struct {
    const char *name;
    rk_row row; /* that it is about */
    bool more_is_better;
    bool of_implicit; /* it says nothing of an explicit scheme */
    bool may_be_negative;
} rk_measure_facts;

const rk_measure_facts *rk_measure_about(rk_measure measure);
/* In any letter case; RK_MEASURE_COUNT where there is none. */
rk_measure rk_measure_named(const char *name);
/* The name nearest in spelling, or NULL where none is near. */
const char *rk_measure_nearest(const char *name);

typedef unsigned rk_measure_set;
enum { RK_ALL_MEASURES = (1 << RK_MEASURE_COUNT) - 1 };

static inline rk_measure_set rk_measure_bit(rk_measure measure)
{
    return 1U << measure;
}

/* Start from {0}. Both ends of a value are infinite where the measure is proved to be. */
typedef struct {
    rk_measure_set found;
    rk_interval values[RK_MEASURE_COUNT];
} rk_measures;

static inline bool rk_measures_have(const rk_measures *measures, rk_measure measure)
{
    return (measures->found & rk_measure_bit(measure)) != 0;
}

/* Of a measure that cannot be negative; all that it can be, where it was not found. */
static inline rk_interval rk_measures_range(const rk_measures *measures, rk_measure measure)
{
    return rk_measures_have(measures, measure) ? measures->values[measure]
                                               : (rk_interval){0, HUGE_VAL};
}

/* For the public API, where the name may be anything. */
bool rk_measures_get(double *lo, double *hi, const rk_measures *measures, const char *name);

#endif
