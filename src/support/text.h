/* A string that grows. Start from {0}. */
#ifndef RK_SUPPORT_TEXT_H
#define RK_SUPPORT_TEXT_H

#include "support/scope.h"
#include <stddef.h>

typedef struct {
    char *data; /* ends in NUL once anything was added */
    int length;
    int capacity;
} rk_text;

void rk_text_add(rk_text *text, const char *string);
void rk_text_add_bytes(rk_text *text, const char *bytes, size_t count);
void rk_text_repeat(rk_text *text, char character, int count);
void rk_text_printf(rk_text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Hands the string to the caller, who frees it, and leaves the text empty. */
char *rk_text_take(rk_text *text);
void rk_text_clear(rk_text *text);

/* The type of a text that is cleared when its block ends. */
#define RK_SCOPED_TEXT RK_RELEASED_BY(rk_text_clear) rk_text

#endif
