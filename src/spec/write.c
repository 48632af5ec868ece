#include "spec/keys.h"

#include "interval/decimal.h"
#include <string.h>

/* 0 where the switch or count is not set, or does not decide which schemes are sought. */
static int setting_of(const rk_spec *spec, const rk_spec_key *key)
{
    const void *field = (const char *)spec + key->offset;
    return !key->phrase                ? 0
           : key->kind == RK_KEY_COUNT ? *(const int *)field
                                       : *(const bool *)field;
}

/* A flag's value may hold what a spec file reads otherwise: a comment, spaces at the end, or two
 * minus signs that look like a further flag. */
static void write_expression(rk_text *text, const char *key, const char *value)
{
    size_t length = strcspn(value, "#");
    while (length > 0 && strchr(" \t", value[length - 1]))
        length--;
    rk_text_printf(text, "%s: ", key);
    for (size_t i = 0; i < length; i++) {
        if (i > 0 && value[i] == '-' && value[i - 1] == '-')
            rk_text_add(text, " ");
        rk_text_add_bytes(text, value + i, 1);
    }
    rk_text_add(text, "\n");
}

void rk_spec_write(rk_text *text, const rk_spec *spec)
{
    const rk_spec_key *key;
    for (int k = 0; (key = rk_spec_key_at(k)); k++)
        if (setting_of(spec, key))
            rk_text_printf(text, key->kind == RK_KEY_COUNT ? "%s: %d\n" : "%s\n", key->name,
                           setting_of(spec, key));
    rk_text_add(text, "bound: ");
    rk_fraction_write(text, spec->bound);
    rk_text_add(text, "\nnodes: ");
    rk_fraction_write(text, spec->lowest_node);
    rk_text_add(text, ":");
    rk_fraction_write(text, spec->highest_node);
    rk_text_add(text, "\n");
    for (int k = 0; k < spec->constraint_count; k++)
        write_expression(text, "require", spec->constraints[k].text);
    if (spec->cost.text) {
        write_expression(text, spec->maximize ? "maximize" : "minimize", spec->cost.text);
        rk_text_add(text, "gap: ");
        rk_decimal_write_shortest(text, spec->gap);
        rk_text_add(text, "\n");
    }
}

void rk_spec_describe(rk_text *text, const rk_spec *spec)
{
    rk_text_printf(text, "%d stage%s", spec->stages, spec->stages == 1 ? "" : "s");
    const rk_spec_key *key;
    for (int k = 0; (key = rk_spec_key_at(k)); k++)
        if (setting_of(spec, key) && key->offset != offsetof(rk_spec, stages))
            rk_text_printf(text, key->kind == RK_KEY_COUNT ? ", %s %d" : ", %s", key->phrase,
                           setting_of(spec, key));
    for (int k = 0; k < spec->constraint_count; k++)
        rk_text_printf(text, ", %s", spec->constraints[k].text);
}

void rk_spec_describe_box(rk_text *text, const rk_spec *spec)
{
    rk_text_printf(text, "every a[i][j]%s in [-",
                   spec->embedded_order ? ", b[j] and b_embedded[j]" : " and b[j]");
    rk_decimal_write_exact(text, spec->bound);
    rk_text_add(text, ", ");
    rk_decimal_write_exact(text, spec->bound);
    rk_text_add(text, "], every c[i] in [");
    rk_decimal_write_exact(text, spec->lowest_node);
    rk_text_add(text, ", ");
    rk_decimal_write_exact(text, spec->highest_node);
    rk_text_add(text, "]");
}
