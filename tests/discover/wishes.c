#include "discover/wishes.h"

#include "support/memory.h"
#include <stdio.h>

static void set(rk_spec *s, const char *key, const char *value)
{
#define SW(n, f)                                                                                   \
    if (!strcmp(key, n)) {                                                                         \
        s->f = true;                                                                               \
        return;                                                                                    \
    }
#define IN(n, f)                                                                                   \
    if (!strcmp(key, n)) {                                                                         \
        s->f = atoi(value);                                                                        \
        return;                                                                                    \
    }
    SW("explicit", is_explicit)
    SW("dirk", dirk)
    SW("explicit-first-line", explicit_first_line) SW("singly-diagonal", singly_diagonal)
        SW("stiffly-accurate", stiffly_accurate) SW("fsal", fsal) SW("a-stable", a_stable)
            SW("l-stable", l_stable) SW("algebraically-stable", algebraically_stable)
                SW("symplectic", symplectic) SW("symmetric", symmetric)
                    SW("increasing-nodes", increasing_nodes) SW("first", first) IN("stages", stages)
                        IN("order", order) IN("stage-order", stage_order)
                            IN("embedded-order", embedded_order) IN("threads", threads)
                                IN("seed", seed)
                                    IN("time-limit", time_limit) if (!strcmp(key, "bound"))
                                        fmpq_set_si(s->bound, atoi(value), 1);
    else if (!strcmp(key, "nodes"))
    {
        fmpq_set_si(s->lowest_node, atoi(value), 1);
        fmpq_set_si(s->highest_node, atoi(strchr(value, ':') + 1), 1);
    }
    else if (!strcmp(key, "minimize")) s->cost.text = rk_clone_string(value);
    else if (!strcmp(key, "fix") || !strcmp(key, "require"))
    {
        s->constraints = rk_reserve(s->constraints, &s->constraint_capacity,
                                    s->constraint_count + 1, sizeof(rk_spec_text));
        s->constraints[s->constraint_count++].text = rk_clone_string(value);
    }
    else abort();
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
        set(spec, key, value);
    }
    free(copy);
    return spec;
}

void wish_init(wish *w, const char *flags)
{
    rk_error error;
    w->spec = wish_spec(flags);
    if (rk_formulation_init(&w->formulation, w->spec, &error) != RK_OK) {
        fprintf(stderr, "%s: %s\n", flags, error.message);
        abort();
    }
}

void wish_clear(wish *w)
{
    rk_formulation_clear(&w->formulation);
    rk_spec_free(w->spec);
}
