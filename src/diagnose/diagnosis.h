/* What is wrong with a table, in words. */
#ifndef RK_DIAGNOSE_DIAGNOSIS_H
#define RK_DIAGNOSE_DIAGNOSIS_H

#include "analysis/analysis.h"

/* Returns a new JSON array of findings, as docs/verify.md lays them out. `claims` are by row of
 * weights, with 0 for none. */
json_t *rk_diagnose(rk_study *study, const int *claims);

/* Appends a finding that names no entry, and empties the message. The array keeps the result. */
json_t *rk_finding_add(json_t *findings, const char *kind, rk_text *message);

/* How many nodes are proved not to be their row sums. */
int rk_count_wrong_nodes(const rk_method *box);

#endif
