#ifndef RK_FIND_COMPLETE_CONCLUDE_H
#define RK_FIND_COMPLETE_CONCLUDE_H

#include "find/complete/state.h"

void rk_hunt_report_progress(const rk_hunt *hunt);

/* Fills in the schemes, the minimum and the statistics, once the findings have their ending. */
void rk_hunt_record(rk_findings *findings, rk_hunt *hunt);

#endif
