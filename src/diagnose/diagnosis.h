/* Guesses about a table: what rounding explains, and which entry is wrong. Whatever box is guessed,
 * the analysis proves its answers for that box, which holds the table as written. */
#ifndef RK_DIAGNOSE_DIAGNOSIS_H
#define RK_DIAGNOSE_DIAGNOSIS_H

#include "diagnose/repair/candidates.h"

/* Rounded numbers can sum to 1, or to 1/2, by chance or by adjustment, and go no further. */
enum { RK_HIGHEST_CHANCE_ORDER = 2 };

typedef struct {
    rk_rounding rounding; /* none where the table is taken at its word */
    int suspected[2];     /* the orders that it would have but for a misprint, or 0 */
} rk_reading;

/* Gives a new analysis its box. A table of which something is `known` is taken at its word. */
rk_reading rk_choose_reading(rk_analysis *analysis);

/* What is returned was checked on every condition: exactly where the box is exact, and otherwise
 * within it. Its values live in the pool. */
rk_repair rk_repair_find(const rk_analysis *analysis, const rk_rounding *rounding,
                         const int *target, rk_repair_scope scope);

typedef struct {
    rk_repair repair; /* the caller clears it */
    int target[2];    /* the orders that were sought */
    bool ambiguous, stopped;
} rk_diagnosis;

/* `claims` are by row of weights, with 0 for none. */
rk_diagnosis rk_diagnose(rk_analysis *analysis, const rk_reading *reading, const int *claims);

#endif
