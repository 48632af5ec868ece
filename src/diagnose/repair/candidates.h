/* Candidates for a small change that gives a table the orders asked for, and the right row sums.
 * Each is checked by the analysis, and the best that passes is kept. */
#ifndef RK_DIAGNOSE_REPAIR_CANDIDATES_H
#define RK_DIAGNOSE_REPAIR_CANDIDATES_H

#include "diagnose/repair/misprint.h"

typedef enum {
    RK_SCOPE_ALL,
    RK_SCOPE_MISPRINT, /* one or two wrong entries, and nothing else */
    RK_SCOPE_LIKELY    /* only what a slip of the hand explains */
} rk_repair_scope;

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

void rk_repair_clear(rk_repair *repair);

enum { RK_MOST_PROBES = 12 };

/* A failing condition. */
typedef struct {
    rk_row row;
    int tree;
} rk_probe;

typedef struct {
    int orders, slips, structure, new_entries;
    long double size;
} rk_merit;

typedef struct {
    const rk_analysis *analysis;
    const rk_method *box;        /* the analysis's */
    const rk_rounding *rounding; /* that gave the box */
    const int *target;           /* the orders asked for, by row of weights */
    rk_repair_scope scope;
    rk_balls *balls;
    rk_probe probes[RK_MOST_PROBES]; /* of the lowest orders; the first fails most clearly */
    int probe_count;
    rk_repair best;
    rk_merit merit;
} rk_candidates;

rk_candidates rk_candidates_start(const rk_analysis *analysis, const rk_rounding *rounding,
                                  const int *target, rk_repair_scope scope);
/* Hands over the best repair, and releases the rest. */
rk_repair rk_candidates_finish(rk_candidates *search);
bool rk_candidates_stopped(const rk_candidates *search);

/* A quick test that every repair passes. */
bool rk_candidates_screen(rk_candidates *search, const rk_change *changes, int count);
/* Checks the changes in full, and keeps a copy if they are the best so far. Takes their texts,
 * where they have any. What it adds to the pool must stay there. */
void rk_candidates_offer(rk_candidates *search, rk_repair_kind kind, const rk_change *changes,
                         int count);

/* The kinds of repair; each offers what it finds. */
void rk_try_lines(rk_candidates *search, const rk_line *lines, int count);
void rk_try_entries(rk_candidates *search);
void rk_try_columns(rk_candidates *search);
void rk_try_rows(rk_candidates *search);

#endif
