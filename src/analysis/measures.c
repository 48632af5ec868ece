#include "analysis/measures.h"

#include "support/spelling.h"
#include <strings.h>

static const rk_measure_facts TABLE[RK_MEASURE_COUNT] = {
    [RK_MEASURE_ERROR] = {.name = "error"},
    [RK_MEASURE_RESIDUAL] = {.name = "residual"},
    [RK_MEASURE_EMBEDDED_ERROR] = {"embedded_error", .row = RK_ROW_EMBEDDED},
    [RK_MEASURE_ESTIMATOR_B] = {"estimator_b", .row = RK_ROW_EMBEDDED},
    [RK_MEASURE_ESTIMATOR_C] = {"estimator_c", .row = RK_ROW_EMBEDDED},
    [RK_MEASURE_MAX_COEFFICIENT] = {.name = "max_coefficient"},
    [RK_MEASURE_REAL_INTERVAL] = {"real_interval", .more_is_better = true},
    [RK_MEASURE_IMAGINARY_INTERVAL] = {"imaginary_interval", .more_is_better = true},
    [RK_MEASURE_R_INFINITY] = {"r_infinity", .of_implicit = true},
    [RK_MEASURE_EMBEDDED_R_INFINITY] = {"embedded_r_infinity", RK_ROW_EMBEDDED,
                                        .of_implicit = true},
    [RK_MEASURE_SSP] = {"ssp", .more_is_better = true},
    [RK_MEASURE_LEAST_RATIO] = {"least_ratio", .more_is_better = true, .may_be_negative = true},
    [RK_MEASURE_GREATEST_RATIO] = {"greatest_ratio", .may_be_negative = true}};

const rk_measure_facts *rk_measure_about(rk_measure measure)
{
    return &TABLE[measure];
}

const char *rk_measure_name(int index)
{
    return index >= 0 && index < RK_MEASURE_COUNT ? TABLE[index].name : NULL;
}

rk_measure rk_measure_named(const char *name)
{
    rk_measure measure = RK_MEASURE_ERROR;
    while (measure < RK_MEASURE_COUNT && strcasecmp(TABLE[measure].name, name) != 0)
        measure++;
    return measure;
}

const char *rk_measure_nearest(const char *name)
{
    const char *nearest = NULL;
    int least = 2 + (int)strlen(name) / 4;
    for (int k = 0; k < RK_MEASURE_COUNT; k++) {
        const int distance = rk_name_distance(name, TABLE[k].name);
        nearest = distance < least ? TABLE[k].name : nearest;
        least = FLINT_MIN(distance, least);
    }
    return nearest;
}

bool rk_measures_get(double *lo, double *hi, const rk_measures *measures, const char *name)
{
    const rk_measure measure = name ? rk_measure_named(name) : RK_MEASURE_COUNT;
    if (!rk_measures_have(measures, measure))
        return false;
    *lo = measures->values[measure].lo;
    *hi = measures->values[measure].hi;
    return true;
}
