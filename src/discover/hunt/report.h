#ifndef RK_DISCOVER_HUNT_REPORT_H
#define RK_DISCOVER_HUNT_REPORT_H

#include "discover/hunt/hunt.h"

void rk_hunt_report_progress(const rk_hunt *hunt);

/* Fills in the schemes, the minimum and the statistics, once the findings have their ending. */
void rk_hunt_record(rk_findings *findings, rk_hunt *hunt);

#endif
