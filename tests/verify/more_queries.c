#include "verify/more_queries.h"

#include "analysis/order/conditions.h"
#include "diagnose/diagnosis.h"

int rk_exact_stage_order(const rk_tableau *tableau)
{
    rk_analysis analysis = rk_analysis_new(tableau, NULL, NULL);
    const int s = tableau->stages;
    const int order =
        analysis.nodes ? s : rk_conditions_stage_order(&analysis.written, 2 * s, RK_PROVED);
    rk_analysis_free(&analysis);
    return order;
}

bool rk_error_norms(rk_norms *norms, const rk_tableau *tableau, rk_row row, int order,
                    rk_watch *watch)
{
    rk_analysis analysis = rk_analysis_new(tableau, NULL, watch);
    const bool done = rk_balls_norms(norms, &analysis.written, row, order);
    rk_analysis_free(&analysis);
    return done;
}

rk_structure rk_structure_of(const rk_tableau *tableau, const rk_known *known)
{
    rk_analysis analysis = rk_analysis_new(tableau, known, NULL);
    rk_choose_reading(&analysis);
    const rk_structure structure = rk_analysis_structure(&analysis);
    rk_analysis_free(&analysis);
    return structure;
}
