#include "verify/queries.h"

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
