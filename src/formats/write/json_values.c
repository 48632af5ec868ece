#include "formats/write/json_values.h"

void rk_json_put(json_t *object, const char *key, json_t *value)
{
    json_object_set_new(object, key, value ? value : json_null());
}

json_t *rk_json_take_string(rk_text *text)
{
    json_t *string = json_string(text->data);
    rk_text_clear(text);
    return string;
}

static int append(const char *bytes, size_t count, void *text)
{
    rk_text_add_bytes(text, bytes, count);
    return 0;
}

char *rk_json_take_line(json_t *object, size_t flags, const char *ending)
{
    rk_text text = {0};
    json_dump_callback(object, append, &text, flags);
    json_decref(object);
    rk_text_add(&text, ending);
    return rk_text_take(&text);
}

json_t *rk_json_take_pair(rk_text *lo, rk_text *hi)
{
    return json_pack("[oo]", rk_json_take_string(lo), rk_json_take_string(hi));
}

json_t *rk_json_from_mpfi(mpfi_srcptr value, int digits)
{
    rk_text lo = {0}, hi = {0};
    rk_decimal_write(&lo, &value->left, digits, MPFR_RNDD);
    rk_decimal_write(&hi, &value->right, digits, MPFR_RNDU);
    return rk_json_take_pair(&lo, &hi);
}

json_t *rk_json_from_interval(rk_interval value, int digits)
{
    rk_text lo = {0}, hi = {0};
    rk_decimal_write_double(&lo, value.lo, digits, MPFR_RNDD);
    rk_decimal_write_double(&hi, value.hi, digits, MPFR_RNDU);
    return rk_json_take_pair(&lo, &hi);
}

json_t *rk_json_from_range(const fmpq_t lo, const fmpq_t hi, int digits)
{
    rk_text lo_text = {0}, hi_text = {0};
    rk_decimal_write_fmpq(&lo_text, lo, digits, MPFR_RNDD);
    rk_decimal_write_fmpq(&hi_text, hi, digits, MPFR_RNDU);
    return rk_json_take_pair(&lo_text, &hi_text);
}
