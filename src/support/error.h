#ifndef RK_SUPPORT_ERROR_H
#define RK_SUPPORT_ERROR_H

#include <rkfind/core.h>

/* Fills the error, if there is one to fill. Control characters become spaces. */
void rk_error_set(rk_error *error, int line, int column, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Both evaluate to RK_BAD_INPUT, for `return RK_FAIL(error, ...)`. */
#define RK_FAIL_AT(...) (rk_error_set(__VA_ARGS__), RK_BAD_INPUT)
#define RK_FAIL(error, ...) RK_FAIL_AT(error, 0, 0, __VA_ARGS__)

#endif
