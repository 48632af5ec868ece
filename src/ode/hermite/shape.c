#include "ode/hermite/shape.h"

#include "support/error.h"
#include <string.h>

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " \t");
}

/* What follows the word, in either letter case; NULL where the text starts otherwise. */
static const char *skip_word(const char *text, const char *word)
{
    for (; *word; text++, word++)
        if ((*text | 0x20) != *word)
            return NULL;
    return text;
}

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
    const char *at = skip_word(skip_spaces(text), "hermite");
    if (!at)
        return refuse_form(text, error);
    for (at = skip_spaces(at); *at == (read.nodes ? ',' : ':'); at = skip_spaces(at)) {
        at = skip_spaces(at + 1);
        if (*at < '0' || *at > '9')
            return refuse_form(text, error);
        int sigma = 0;
        for (; *at >= '0' && *at <= '9' && sigma <= RK_HERMITE_MAX_SIGMA; at++)
            sigma = 10 * sigma + (*at - '0');
        if (sigma < 1 || sigma > RK_HERMITE_MAX_SIGMA)
            return RK_FAIL(error, "each number of a Hermite filter must lie between 1 and %d",
                           RK_HERMITE_MAX_SIGMA);
        if (read.nodes == RK_HERMITE_MAX_NODES)
            return RK_FAIL(error, "a Hermite filter may have at most %d nodes",
                           RK_HERMITE_MAX_NODES);
        read.sigma[read.nodes++] = sigma;
        read.total += sigma;
    }
    if (*at || read.nodes < 2)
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
