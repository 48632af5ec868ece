/* The search for a small change that gives a table the orders asked for, and the right row sums. */
#ifndef RK_ANALYSIS_REPAIR_H
#define RK_ANALYSIS_REPAIR_H

#include "diagnose/repair/misprint.h"

typedef enum {
    RK_SCOPE_ALL,
    RK_SCOPE_MISPRINT, /* one or two wrong entries, and nothing else */
    RK_SCOPE_LIKELY    /* only what a slip of the hand explains */
} rk_repair_scope;

typedef struct {
    const rk_tableau *tableau;
    const rk_method *written, *box;
    const rk_rounding *rounding; /* that gave the box */
    int target[2];               /* by row of weights */
    rk_repair_scope scope;
} rk_repair_request;

typedef enum {
    RK_REPAIR_NONE,
    RK_REPAIR_AMBIGUOUS, /* one condition fails, and several entries would each mend it */
    RK_REPAIR_ENTRIES,
    RK_REPAIR_COLUMNS, /* entries of one row change places */
    RK_REPAIR_SWAPPED_ROWS,
    RK_REPAIR_ERROR_WEIGHTS
} rk_repair_kind;

typedef struct {
    rk_repair_kind kind;
    rk_change *changes; /* none for the first two kinds */
    int count;
    int order[2]; /* after the changes */
    int rival;    /* an entry whose change would do as well, or -1 */
} rk_repair;

/* What is returned was checked on every condition: exactly where the box is exact, and otherwise
 * within it. Its values live in the pool. */
rk_repair rk_repair_find(const rk_repair_request *request);
void rk_repair_clear(rk_repair *repair);

#endif
