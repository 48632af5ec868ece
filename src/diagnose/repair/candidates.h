/* The state of one search for a repair: it tries changes, and keeps the best that passes. */
#ifndef RK_DIAGNOSE_REPAIR_CANDIDATES_H
#define RK_DIAGNOSE_REPAIR_CANDIDATES_H

#include "analysis/order/balls.h"
#include "analysis/repair.h"

enum { RK_TRIAL_PROBES = 12 };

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
    const rk_repair_request *request;
    const rk_method *box;
    rk_balls *balls;
    rk_probe probes[RK_TRIAL_PROBES]; /* of the lowest orders; the first fails most clearly */
    int probe_count;
    rk_repair best;
    rk_merit merit;
} rk_trial;

void rk_trial_init(rk_trial *trial, const rk_repair_request *request);
/* Hands over the best repair, and releases the rest. */
rk_repair rk_trial_finish(rk_trial *trial);
bool rk_trial_stopped(const rk_trial *trial);

/* A quick test that every repair passes. */
bool rk_trial_screen(rk_trial *trial, const rk_change *changes, int count);
/* Checks the changes in full, and keeps a copy if they are the best so far. Takes their texts,
 * where they have any. What it adds to the pool must stay there. */
void rk_trial_offer(rk_trial *trial, rk_repair_kind kind, const rk_change *changes, int count);

/* The kinds of repair; each offers what it finds. */
void rk_try_lines(rk_trial *trial, const rk_line *lines, int count);
void rk_try_entries(rk_trial *trial);
void rk_try_columns(rk_trial *trial);
void rk_try_rows(rk_trial *trial);

#endif
