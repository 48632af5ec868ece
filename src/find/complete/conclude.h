#ifndef RK_FIND_COMPLETE_CONCLUDE_H
#define RK_FIND_COMPLETE_CONCLUDE_H

#include "find/complete/state.h"

void rk_complete_report_progress(const rk_complete_search *complete);

/* Fills in the schemes, the minimum and the statistics, once the findings have their ending. */
void rk_complete_record(rk_findings *findings, rk_complete_search *complete);

#endif
