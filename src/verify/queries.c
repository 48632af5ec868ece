#include "verify/queries.h"

#include "analysis/measuring.h"
#include "diagnose/diagnosis.h"

int rk_exact_order(const rk_tableau *tableau, rk_row row, int limit, rk_watch *watch)
{
    rk_analysis analysis = rk_analysis_new(tableau, NULL, watch);
    const int order = rk_analysis_exact_order(&analysis, row, limit).order;
    rk_analysis_free(&analysis);
    return order;
}

rk_order rk_order_of(const rk_tableau *tableau, rk_row row, const rk_known *known, rk_watch *watch)
{
    rk_analysis analysis = rk_analysis_new(tableau, known, watch);
    rk_choose_reading(&analysis);
    const rk_order order = rk_analysis_order(&analysis, row);
    rk_analysis_free(&analysis);
    return order;
}

rk_verdict rk_property_decide(const rk_tableau *tableau, rk_property property,
                              const rk_known *known)
{
    rk_analysis analysis = rk_analysis_new(tableau, known, NULL);
    rk_choose_reading(&analysis);
    const rk_verdict verdict = rk_analysis_decide(&analysis, property);
    rk_analysis_free(&analysis);
    return verdict;
}

rk_measures rk_measures_of(const rk_tableau *tableau, const rk_known *known, const int *orders,
                           rk_measure_set wanted)
{
    rk_measures measures = {0};
    rk_analysis analysis = rk_analysis_new(tableau, known, NULL);
    if (!known)
        rk_choose_reading(&analysis);
    rk_measures_find_errors(&measures, &analysis.written, orders, wanted);
    if (wanted & ~measures.found) {
        const rk_stability r = rk_stability_intended(&analysis, RK_ROW_B);
        rk_measures_find_stability(&measures, &analysis, &r, wanted);
    }
    rk_analysis_free(&analysis);
    return measures;
}
