#include "discover/spec.h"

#include "support/memory.h"

rk_spec *rk_spec_new(void)
{
    rk_spec *spec = RK_NEW(rk_spec, 1);
    *spec = (rk_spec){.gap = 1e-6, .digits = 20, .seed = 1};
    fmpq_init(spec->bound);
    fmpq_init(spec->lowest_node);
    fmpq_init(spec->highest_node);
    fmpq_set_si(spec->bound, 4, 1);
    fmpq_one(spec->highest_node);
    return spec;
}

void rk_spec_free(rk_spec *spec)
{
    if (!spec)
        return;
    fmpq_clear(spec->bound);
    fmpq_clear(spec->lowest_node);
    fmpq_clear(spec->highest_node);
    for (int i = 0; i < spec->constraint_count; i++)
        free(spec->constraints[i].text);
    free(spec->constraints);
    free(spec->cost.text);
    free(spec);
}
