#include "spec/spec.h"

#include "support/error.h"
#include "support/memory.h"
#include "trees/forest.h"

enum { MOST_PRODUCTS = 1500000 };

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

static char *copy_of(const char *text)
{
    return text ? rk_clone_string(text) : NULL;
}

static void copy_number(fmpq_t copy, const fmpq_t number)
{
    fmpq_init(copy);
    fmpq_set(copy, number);
}

rk_spec *rk_spec_copy(const rk_spec *spec)
{
    rk_spec *copy = RK_CLONE(rk_spec, spec, 1);
    copy_number(copy->bound, spec->bound);
    copy_number(copy->lowest_node, spec->lowest_node);
    copy_number(copy->highest_node, spec->highest_node);
    copy->constraints = RK_NEW(rk_spec_text, copy->constraint_capacity = spec->constraint_count);
    for (int k = 0; k < spec->constraint_count; k++) {
        copy->constraints[k] = spec->constraints[k];
        copy->constraints[k].text = copy_of(spec->constraints[k].text);
    }
    copy->cost.text = copy_of(spec->cost.text);
    copy->resume = copy_of(spec->resume);
    copy->from = spec->from ? rk_tableau_copy(spec->from) : NULL;
    return copy;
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
    free(spec->resume);
    rk_tableau_free(spec->from);
    free(spec);
}

void rk_spec_set_checkpoint(rk_spec *spec, rk_checkpoint_writer write, void *context,
                            double seconds)
{
    spec->write_checkpoint = write;
    spec->checkpoint_context = context;
    spec->checkpoint_interval = seconds;
}

void rk_spec_set_start(rk_spec *spec, const rk_tableau *scheme)
{
    rk_tableau_free(spec->from);
    spec->from = scheme ? rk_tableau_copy(scheme) : NULL;
}

void rk_spec_set_cluster(rk_spec *spec, const rk_cluster *cluster)
{
    spec->cluster = cluster && cluster->size > 1 ? *cluster : (rk_cluster){0};
}

rk_status rk_spec_check(const rk_spec *spec, rk_error *error)
{
    if (spec->stages == 0 || spec->order == 0)
        return RK_FAIL(error, "a search needs --%s, or a spec file that has it",
                       spec->stages  ? "order"
                       : spec->order ? "stages"
                                     : "stages and --order");
    if (spec->first && spec->best)
        return RK_FAIL(error, "--first stops at one scheme, so it cannot go with --best or --from");
    if (spec->first && spec->cost.text)
        return RK_FAIL(error,
                       "--first claims nothing about other schemes, so it cannot go with --%s; "
                       "--best can",
                       spec->maximize ? "maximize" : "minimize");
    if ((spec->first || spec->best) && (spec->write_checkpoint || spec->resume))
        return RK_FAIL(error, "--%s has no open boxes to save, so it takes no checkpoint",
                       spec->first ? "first" : "best");
    rk_forest forest;
    rk_forest_init(&forest, FLINT_MAX(spec->order, spec->embedded_order) + 1);
    const long size = (long)forest.count * spec->stages * (spec->stages + 1);
    rk_forest_clear(&forest);
    if (size > MOST_PRODUCTS)
        return RK_FAIL(
            error,
            "%d stages at this order need %ld products for their conditions; the limit is %d",
            spec->stages, size, MOST_PRODUCTS);
    return RK_OK;
}
