/* Checkpoints: as they are, and with the checksum repaired so that the body is read. A small search
 * then goes on for a moment. */
#include "fuzz.h"

#include "spec/spec.h"
#include "support/hash.h"
#include <inttypes.h>

enum { MOST_STAGES = 3, MOST_ORDER = 4, POLLS = 3 };

static void repair(rk_text *text, const uint8_t *bytes, size_t length)
{
    rk_text_add_bytes(text, (const char *)bytes, length);
    const char *checksum = strstr(text->data, "checksum ");
    if (checksum) {
        length = (size_t)(checksum - text->data);
        rk_text_clear(text);
        rk_text_add_bytes(text, (const char *)bytes, length);
    }
    rk_text_printf(text, "checksum %016" PRIx64 "\n", rk_hash(RK_HASH_START, text->data, length));
}

static bool require_readable(void *context, const char *text)
{
    (void)context;
    rk_spec *spec = rk_spec_new();
    rk_error error = {0};
    REQUIRE(rk_spec_resume(spec, text, strlen(text), &error) == RK_OK, "%s\n%s", text,
            error.message);
    rk_spec_free(spec);
    return true;
}

static void go_on(rk_spec *spec)
{
    spec->threads = 1;
    rk_spec_set_checkpoint(spec, require_readable, NULL, 1e9);
    int polls = POLLS;
    rk_findings *findings;
    rk_error error = {0};
    const rk_status status = rk_find(&findings, spec, &(rk_monitor){count_down, &polls}, &error);
    if (findings)
        rk_free(rk_findings_text(findings));
    else
        require_a_cause(status, &error);
    rk_findings_free(findings);
}

static void resume(const void *bytes, size_t length, bool run)
{
    rk_spec *spec = rk_spec_new();
    rk_error error = {0};
    const rk_status status = rk_spec_resume(spec, bytes, length, &error);
    if (status != RK_OK)
        require_a_cause(status, &error);
    else if (run && spec->stages <= MOST_STAGES && spec->order <= MOST_ORDER &&
             spec->embedded_order <= MOST_ORDER)
        go_on(spec);
    rk_spec_free(spec);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    resume(bytes, length, false);
    rk_text text = {0};
    repair(&text, bytes, length);
    resume(text.data, (size_t)text.length, true);
    rk_text_clear(&text);
    return 0;
}
