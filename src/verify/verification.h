/* Everything that a report says, before it is put into words or JSON. */
#ifndef RK_VERIFY_VERIFICATION_H
#define RK_VERIFY_VERIFICATION_H

#include "analysis/stability/function.h"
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
    rk_study study;
    rk_status status;
    bool stopped;
    rk_entries_kind entries;
    int claims[2], wrong_nodes;
    rk_structure structure;
    bool has_norms;
    rk_norms norms;
    rk_failure failures[2 * RK_SHOWN_FAILURES];
    int failure_count;
    json_t *findings;
    rk_text order_text[2]; /* as rk_order_write, from before any uncertainty is added */

    rk_stability stability;
    rk_scalar *at_infinity; /* NULL where R is not proved bounded */
    rk_interval real_interval, imaginary_interval, ssp;
    rk_verdict verdicts[RK_PROPERTY_COUNT];
} rk_survey;

/* The survey is not moved afterwards. */
void rk_survey_init(rk_survey *survey, const rk_tableau *tableau, const rk_verify_options *options,
                    rk_watch *watch);
void rk_survey_clear(rk_survey *survey);

/* RK_OK where the claim on that row holds or there is none, RK_NO or RK_UNDECIDED otherwise. */
rk_status rk_survey_claim(const rk_survey *survey, rk_row row);

void rk_survey_write(rk_text *text, const rk_survey *survey);
/* A new reference. */
json_t *rk_survey_json(const rk_survey *survey);

#endif
