#include "support/error.h"

#include <stdarg.h>
#include <stdio.h>

void rk_error_set(rk_error *error, int line, int column, const char *format, ...)
{
    if (!error)
        return;
    error->line = line;
    error->column = column;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    for (char *p = error->message; *p; p++)
        if ((unsigned char)*p < ' ')
            *p = ' ';
}
