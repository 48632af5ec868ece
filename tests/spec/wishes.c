#include "spec/wishes.h"

#include "support/memory.h"
#include <stdio.h>

static void insist(rk_status status, const char *flags, const rk_error *error)
{
    if (status == RK_OK)
        return;
    fprintf(stderr, "%s: %s\n", flags, error->message);
    abort();
}

rk_spec *wish_spec(const char *flags)
{
    rk_spec *spec = rk_spec_new();
    char *copy = rk_clone_string(flags);
    for (char *key = copy + 2, *next; key; key = next) {
        next = strstr(key, " --");
        if (next) {
            *next = '\0';
            next += 3;
        }
        char *value = strchr(key, ' ');
        if (value)
            *value++ = '\0';
        rk_error error;
        insist(rk_spec_set(spec, key, value, &error), flags, &error);
    }
    free(copy);
    return spec;
}

void wish_init(wish *w, const char *flags)
{
    rk_error error;
    w->spec = wish_spec(flags);
    insist(rk_formulation_init(&w->formulation, w->spec, &error), flags, &error);
}

void wish_clear(wish *w)
{
    rk_formulation_clear(&w->formulation);
    rk_spec_free(w->spec);
}
