/* What every writer of JSON needs. Each json_t returned is a new reference. */
#ifndef RK_FORMATS_WRITE_JSON_VALUES_H
#define RK_FORMATS_WRITE_JSON_VALUES_H

#include "interval/decimal.h"
#include <jansson.h>

/* Takes over the value. NULL stands for null. */
void rk_json_put(json_t *object, const char *key, json_t *value);
/* These leave the texts empty. */
json_t *rk_json_take_string(rk_text *text);
json_t *rk_json_take_pair(rk_text *lo, rk_text *hi);
/* Releases the object, and returns it as one line with that ending, to free(). */
char *rk_json_take_line(json_t *object, size_t flags, const char *ending);

/* ["lo", "hi"], rounded outward. */
json_t *rk_json_from_mpfi(mpfi_srcptr value, int digits);
json_t *rk_json_from_interval(rk_interval value, int digits);
json_t *rk_json_from_range(const fmpq_t lo, const fmpq_t hi, int digits);

#endif
