/* Enclosures of the measures. */
#ifndef RK_ANALYSIS_MEASURING_H
#define RK_ANALYSIS_MEASURING_H

#include "analysis/analysis.h"
#include "analysis/measures.h"

/* Each encloses those of the wanted measures that apply, and are in reach. The first takes the
 * errors and the sizes, with an order for each row. The second takes R, which may not be
 * available, and finds the rest. */
void rk_measures_find_errors(rk_measures *measures, const rk_method *method, const int *orders,
                             rk_measure_set wanted);
void rk_measures_find_stability(rk_measures *measures, rk_analysis *analysis, const rk_stability *r,
                                rk_measure_set wanted);

#endif
