/* Dead and identical stages, by Theorem V4. */
#ifndef RK_ANALYSIS_REDUCTION_H
#define RK_ANALYSIS_REDUCTION_H

#include "analysis/method.h"

/* Marks the stages that the first `rows` rows of weights may depend on. */
void rk_method_mark_live(bool *live, const rk_method *method, int rows);
/* Numbers the classes of stages that are proved equal on every problem, and returns how many. */
int rk_method_group_stages(int *group, const rk_method *method);
/* The same step, from A and b without dead stages and with identical stages merged. */
rk_method rk_method_reduce(const rk_method *method);
/* False only where that leaves every table within the entries irreducible. */
bool rk_method_may_reduce_further(const rk_method *method);

#endif
