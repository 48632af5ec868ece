/* The complete search. */
#ifndef RK_FIND_COMPLETE_SCHEDULE_H
#define RK_FIND_COMPLETE_SCHEDULE_H

#include "find/result/findings.h"

/* Sets the ending, and records what was found. Fails only on a damaged checkpoint. */
rk_status rk_search_completely(rk_findings *findings, const rk_formulation *formulation,
                               rk_watch *watch, rk_error *error);
/* A short look at a small search. True proves that the box holds no scheme. */
bool rk_is_quickly_refuted(const rk_formulation *formulation, rk_watch *watch);

#endif
