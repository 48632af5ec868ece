/* Spec files. What is read must be written so that it reads back the same, as checkpoints need, and
 * a small one must be formulated or refused. */
#include "fuzz.h"

#include "model/formulation.h"

enum { MOST_STAGES = 3, MOST_ORDER = 3 };

static void require_round_trip(const rk_spec *spec)
{
    rk_text written = {0}, again = {0};
    rk_spec_write(&written, spec);
    rk_spec *back = rk_spec_new();
    rk_error error = {0};
    REQUIRE(rk_spec_read(back, written.data, (size_t)written.length, &error) == RK_OK, "%s\n%d: %s",
            written.data, error.line, error.message);
    rk_spec_write(&again, back);
    REQUIRE(strcmp(written.data, again.data) == 0, "%s\nbecomes\n%s", written.data, again.data);
    rk_spec_free(back);
    rk_text_clear(&written);
    rk_text_clear(&again);
}

static void formulate(const rk_spec *spec, const char *tool)
{
    rk_formulation formulation;
    rk_error error = {0};
    const rk_status status = rk_formulation_init(&formulation, spec, &error);
    if (status != RK_OK) {
        require_a_cause(status, &error);
        return;
    }
    rk_formulation_clear(&formulation);
    require_round_trip(spec);
    char *text = NULL;
    rk_spec_emit(&text, spec, tool, NULL);
    rk_free(text);
}

/* An input "=VALUE" or ">VALUE" is the value of --require or --minimize, and not a file. */
static rk_status fill(rk_spec *spec, const uint8_t *bytes, size_t length, rk_error *error)
{
    if (length == 0 || (bytes[0] != '=' && bytes[0] != '>'))
        return rk_spec_read(spec, bytes, length, error);
    rk_text value = {0};
    rk_text_add_bytes(&value, (const char *)bytes + 1, length - 1);
    const rk_status status =
        rk_spec_set(spec, bytes[0] == '=' ? "require" : "minimize", value.data, error);
    rk_text_clear(&value);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    rk_spec *spec = rk_spec_new();
    rk_error error = {0};
    rk_status status = fill(spec, bytes, length, &error);
    spec->stages = spec->stages ? FLINT_MIN(spec->stages, MOST_STAGES) : MOST_STAGES;
    spec->order = FLINT_MAX(FLINT_MIN(spec->order, MOST_ORDER), 1);
    spec->embedded_order = FLINT_MIN(spec->embedded_order, MOST_ORDER);
    if (status == RK_OK)
        status = rk_spec_check(spec, &error);
    if (status == RK_OK)
        formulate(spec, length % 2 ? "minibex" : "singular");
    else
        require_a_cause(status, &error);
    rk_spec_free(spec);
    return 0;
}
