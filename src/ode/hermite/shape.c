#include "ode/hermite/shape.h"

#include "expr/source.h"
#include "support/error.h"
#include <stdlib.h>
#include <string.h>

static rk_status refuse_form(const char *text, rk_error *error)
{
    return RK_FAIL(error,
                   "the filter '%.60s' is not of the form hermite:3,3, with a whole number for "
                   "each of two or more nodes",
                   text);
}

rk_status rk_hermite_shape_read(rk_hermite_shape *shape, const char *text, rk_error *error)
{
    rk_hermite_shape read = {0};
    rk_cursor at = {.text = text};
    if (!rk_cursor_accept_word(&at, "hermite"))
        return refuse_form(text, error);
    while (rk_cursor_accept(&at, read.nodes ? "," : ":")) {
        rk_cursor_skip_spaces(&at);
        const size_t digits = strspn(at.text, "0123456789");
        if (!digits)
            return refuse_form(text, error);
        const long sigma = strtol(at.text, NULL, 10);
        rk_cursor_advance(&at, digits);
        if (sigma < 1 || sigma > RK_HERMITE_MAX_SIGMA)
            return RK_FAIL(error, "each number of a Hermite filter must lie between 1 and %d",
                           RK_HERMITE_MAX_SIGMA);
        if (read.nodes == RK_HERMITE_MAX_NODES)
            return RK_FAIL(error, "a Hermite filter may have at most %d nodes",
                           RK_HERMITE_MAX_NODES);
        read.sigma[read.nodes++] = (int)sigma;
        read.total += (int)sigma;
    }
    if (*at.text || read.nodes < 2)
        return refuse_form(text, error);
    if (read.total > RK_HERMITE_MAX_TOTAL)
        return RK_FAIL(error, "the numbers of a Hermite filter may sum to at most %d",
                       RK_HERMITE_MAX_TOTAL);
    *shape = read;
    return RK_OK;
}

void rk_hermite_shape_write(rk_text *text, const rk_hermite_shape *shape)
{
    for (int i = 0; i < shape->nodes; i++)
        rk_text_printf(text, "%s%d", i ? "," : "hermite:", shape->sigma[i]);
}
