/* The plain system, multiplied out, in the syntax of Ibex or of Singular. */
#include "interval/decimal.h"
#include "model/formulation.h"
#include "support/environment.h"
#include "support/error.h"
#include "support/memory.h"
#include "system/polynomial.h"
#include <strings.h>

enum { MOST_TERMS = 100000, MOST_BYTES = 32 << 20, NAME_SIZE = 32 };

typedef struct {
    const rk_formulation *formulation;
    rk_ring ring;
    rk_expander expander;
    char (*storage)[NAME_SIZE];
    const char **names; /* by generator */
    rk_text text;
    bool too_large;
} emitter;

/* a[2][1] becomes a_2_1. Variables that are no entry are numbered. */
static void make_name(char *name, const rk_variable *variable, int index)
{
    snprintf(name, NAME_SIZE, "x_%d", index + 1);
    if (!variable->bounded || !strchr(variable->name, '['))
        return;
    for (const char *from = variable->name; *from; from++)
        if (*from != ']')
            *name++ = (char)(*from == '[' ? '_' : *from);
    *name = '\0';
}

static void write_node(emitter *out, rk_node node)
{
    const fmpq_mpoly_struct *poly = out->too_large ? NULL : rk_expand(&out->expander, node);
    out->too_large = !poly || out->text.length > MOST_BYTES;
    if (out->too_large)
        return;
    char *written = fmpq_mpoly_get_str_pretty(poly, out->names, out->ring.context);
    rk_text_add(&out->text, written);
    flint_free(written);
}

static void write_constraint(emitter *out, const char *before, rk_constraint constraint)
{
    static const char *const RELATIONS[] = {[RK_IS_ZERO] = "=",
                                            [RK_IS_NON_NEGATIVE] = ">=",
                                            [RK_IS_POSITIVE] = ">",
                                            [RK_IS_NONZERO] = "!="};
    rk_text_add(&out->text, before);
    write_node(out, constraint.node);
    rk_text_printf(&out->text, " %s 0;\n", RELATIONS[constraint.requirement]);
}

static void write_minibex(emitter *out)
{
    const rk_system *system = &out->formulation->model.system;
    const rk_cost *cost = &out->formulation->cost;
    rk_text_add(&out->text, "Variables\n");
    for (int j = 0; j < system->variable_count; j++) {
        rk_text_printf(&out->text, "  %s", out->storage[j]);
        if (system->variables[j].bounded) {
            rk_text_add(&out->text, " in ");
            rk_decimal_write_interval(&out->text, rk_variable_domain(&system->variables[j]), 17);
        }
        rk_text_add(&out->text, ";\n");
    }
    for (int k = 0; out->formulation->spec->cost.text && k < cost->count; k++) {
        rk_text_add(&out->text, k == 0 ? "Minimize\n  (" : "\n  + (");
        write_node(out, cost->terms[k]);
        rk_text_printf(&out->text, ")%s%s", cost->is_norm ? "^2" : "",
                       k + 1 == cost->count ? ";\n" : "");
    }
    rk_text_add(&out->text, "Constraints\n");
    for (int k = 0; k < system->constraint_count; k++)
        write_constraint(out, system->constraints[k].requirement == RK_IS_NONZERO ? "  // " : "  ",
                         system->constraints[k]);
    rk_text_add(&out->text, "end\n");
}

static void write_singular(emitter *out)
{
    const rk_system *system = &out->formulation->model.system;
    for (int k = 0; k < system->constraint_count; k++)
        if (system->constraints[k].requirement != RK_IS_ZERO)
            write_constraint(out, "// Besides: ", system->constraints[k]);
    rk_text_add(&out->text, "ring r = 0, (");
    for (int g = 0; g < system->variable_count; g++)
        rk_text_printf(&out->text, "%s%s", g ? ", " : "", out->names[g]);
    rk_text_printf(&out->text, "%s), dp;\nideal I =", system->variable_count ? "" : "x");
    const char *separator = "\n  ";
    for (int k = 0; k < system->constraint_count; k++)
        if (system->constraints[k].requirement == RK_IS_ZERO) {
            rk_text_add(&out->text, separator);
            write_node(out, system->constraints[k].node);
            separator = ",\n  ";
        }
    rk_text_add(&out->text, ";\n");
}

static char *emit(const rk_formulation *formulation, bool for_singular)
{
    const rk_system *system = &formulation->model.system;
    const int n = system->variable_count;
    emitter out = {.formulation = formulation, .names = RK_NEW(const char *, n + 1)};
    out.storage = rk_alloc((size_t)n, NAME_SIZE);
    rk_ring_init(&out.ring, n);
    rk_expander_init(&out.expander, system, &out.ring, MOST_TERMS);
    for (int j = 0; j < n; j++) {
        make_name(out.storage[j], &system->variables[j], j);
        out.names[rk_ring_generator(&out.ring, j)] = out.storage[j];
    }
    out.names[rk_ring_spare(&out.ring)] = "t";
    rk_text_add(&out.text, "// ");
    rk_spec_describe(&out.text, formulation->spec);
    rk_text_add(&out.text, "\n// The box: ");
    rk_spec_describe_box(&out.text, formulation->spec);
    rk_text_add(&out.text, "\n");
    (for_singular ? write_singular : write_minibex)(&out);
    rk_expander_clear(&out.expander);
    rk_ring_clear(&out.ring);
    free(out.names);
    free(out.storage);
    if (out.too_large)
        rk_text_clear(&out.text);
    return out.text.data;
}

rk_status rk_spec_emit(char **text, const rk_spec *spec, const char *tool, rk_error *error)
{
    *text = NULL;
    const bool for_singular = strcasecmp(tool, "singular") == 0;
    if (!for_singular && strcasecmp(tool, "minibex") != 0)
        return RK_FAIL(error, "--emit takes minibex or singular, not '%.60s'", tool);
    RK_GUARD_ENVIRONMENT;
    rk_formulation formulation;
    rk_status status = rk_spec_check(spec, error);
    if (status == RK_OK && (status = rk_formulation_init(&formulation, spec, error)) == RK_OK) {
        const bool measured =
            formulation.user.constrained || formulation.cost.is_measured || spec->from;
        *text = measured ? NULL : emit(&formulation, for_singular);
        rk_formulation_clear(&formulation);
        if (measured)
            status = RK_FAIL(error, "--emit writes polynomials in the entries, so it takes no "
                                    "--from, and no measure but a cost of error or residual");
        else if (!*text)
            status = RK_FAIL(error,
                             "multiplied out, the system passes the limit of 32 MiB, or of %d "
                             "terms in a condition",
                             MOST_TERMS);
    }
    return status;
}
