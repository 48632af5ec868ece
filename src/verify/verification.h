/* Everything that a report says, before it is put into words or JSON. */
#ifndef RK_VERIFY_VERIFICATION_H
#define RK_VERIFY_VERIFICATION_H

#include "analysis/measuring.h"
#include "diagnose/diagnosis.h"
#include "verify/options.h"
#include <stdint.h>

enum { RK_SHOWN_FAILURES = 3 };

/* An order condition that fails: its weight should be 1 / density. */
typedef struct {
    rk_row row;
    int order;
    rk_text tree, formula;
    uint64_t density;
    rk_scalar *weight, *residual;
} rk_failure;

typedef enum {
    RK_ENTRIES_EXACT,
    RK_ENTRIES_DECIMALS,
    RK_ENTRIES_FRACTIONS,
    RK_ENTRIES_INTERVALS
} rk_entries_kind;

typedef struct {
    rk_verify_options options;
    rk_analysis table, perturbed; /* for the orders, and with the uncertainty for stability */
    rk_reading reading;
    rk_status status;
    bool stopped;
    rk_entries_kind entries;
    int claims[2];
    int wrong_nodes; /* how many are proved not to be their row sums; -1 after an early stop */
    rk_structure structure;
    rk_measures measures;
    rk_failure failures[2 * RK_SHOWN_FAILURES];
    int failure_count;
    rk_diagnosis diagnosis;

    rk_stability stability;
    rk_scalar *at_infinity; /* NULL where R is not proved bounded */
    rk_verdict verdicts[RK_PROPERTY_COUNT];
} rk_verification;

void rk_verification_init(rk_verification *v, const rk_tableau *tableau,
                          const rk_verify_options *options, rk_watch *watch);
void rk_verification_clear(rk_verification *v);

/* RK_OK where the claim on that row holds or there is none, RK_NO or RK_UNDECIDED otherwise. */
rk_status rk_verification_claim(const rk_verification *v, rk_row row);

#endif
