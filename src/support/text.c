#include "support/text.h"

#include "support/memory.h"
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>

/* Lengthens the text, and returns where the new characters go. */
static char *extend(rk_text *text, size_t count)
{
    if (count > (size_t)(INT_MAX / 2 - text->length))
        abort();
    text->data = rk_reserve(text->data, &text->capacity, text->length + (int)count + 1, 1);
    char *start = text->data + text->length;
    text->length += (int)count;
    text->data[text->length] = '\0';
    return start;
}

void rk_text_add_bytes(rk_text *text, const char *bytes, size_t count)
{
    char *start = extend(text, count);
    if (count)
        memcpy(start, bytes, count);
}

void rk_text_add(rk_text *text, const char *string)
{
    rk_text_add_bytes(text, string, strlen(string));
}

void rk_text_repeat(rk_text *text, char character, int count)
{
    if (count > 0)
        memset(extend(text, (size_t)count), character, (size_t)count);
}

void rk_text_printf(rk_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int count = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (count < 0)
        return;
    va_start(arguments, format);
    vsnprintf(extend(text, (size_t)count), (size_t)count + 1, format, arguments);
    va_end(arguments);
}

char *rk_text_take(rk_text *text)
{
    extend(text, 0);
    char *string = text->data;
    *text = (rk_text){0};
    return string;
}

void rk_text_clear(rk_text *text)
{
    free(text->data);
    *text = (rk_text){0};
}
