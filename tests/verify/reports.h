/* Helpers for the tests of the analysis. */
#ifndef RK_TESTS_VERIFY_REPORTS_H
#define RK_TESTS_VERIFY_REPORTS_H

#include "support/random.h"
#include "support/text.h"
#include "verify/queries.h"
#include <jansson.h>

/* The JSON report, with the status added under "status". `options` may be NULL. */
json_t *report_of(const rk_tableau *tableau, const rk_verify_options *options);
json_t *report_of_text(const char *text);

/* -1 and "-" where the key is null or absent. */
int integer_at(const json_t *object, const char *key);
const char *string_at(const json_t *object, const char *key);
rk_interval interval_at(const json_t *object, const char *key);
/* NULL past the end. */
const json_t *finding_at(const json_t *report, int index);

/* Checks that the key holds an interval around the value, no wider than `width` of it. */
void check_encloses(const json_t *object, const char *key, double value, double width);

/* The scheme as an export to that many digits reads back. */
rk_tableau *rounded_copy(const rk_tableau *tableau, int digits);
/* Small fractions, with weights that sum to 1; explicit, a DIRK or full. */
rk_tableau *random_tableau(rk_random *random);
/* Each entry of A and b that is not zero becomes an interval of about that radius. */
rk_tableau *boxed_copy(const rk_tableau *tableau, double radius);

/* |P(z)|^2 - |Q(z)|^2 for a rational table, exactly, from two determinants. */
int exact_growth_sign(const rk_tableau *tableau, double real, double imaginary);

#endif
