/* Scheme files of every format. What is read must export, and read back as the same scheme. */
#include "fuzz.h"

#include "support/hash.h"
#include "tableau/tableau.h"

enum { DATA_TARGETS = 4, TARGETS = 10, MOST_DIGITS = 40 };

static void require_round_trip(const rk_tableau *tableau, const char *target, int digits)
{
    char *text;
    rk_error error = {0};
    const rk_status status = rk_tableau_export(&text, tableau, target, digits, &error);
    if (status != RK_OK && strstr(error.message, "read back") && strstr(error.message, "limit"))
        return;
    REQUIRE(status == RK_OK, "no %s export: %s", target, error.message);
    rk_tableau_list *list;
    REQUIRE(rk_tableau_list_read(&list, text, strlen(text), &error) == RK_OK, "%s\n%d:%d: %s", text,
            error.line, error.column, error.message);
    const rk_tableau *back = rk_tableau_list_get(list, 0);
    REQUIRE(rk_tableau_list_count(list) == 1 && back->stages == tableau->stages &&
                back->has_embedded == tableau->has_embedded && back->order == tableau->order &&
                back->embedded_order == tableau->embedded_order,
            "%s", text);
    REQUIRE(digits > 0 || rk_tableau_equal(tableau, back), "%s", text);
    rk_tableau_list_free(list);
    rk_free(text);
}

static void export_code(const rk_tableau *tableau, const char *target, int digits)
{
    char *text;
    rk_error error = {0};
    const rk_status status = rk_tableau_export(&text, tableau, target, digits, &error);
    if (status != RK_OK)
        require_a_cause(status, &error);
    rk_free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    rk_tableau_list *list;
    rk_error error = {0};
    const rk_status status = rk_tableau_list_read(&list, bytes, length, &error);
    if (status != RK_OK) {
        require_a_cause(status, &error);
        return 0;
    }
    const rk_tableau *tableau = rk_tableau_list_get(list, rk_tableau_list_count(list) - 1);
    for (int k = 0; k < DATA_TARGETS; k++)
        require_round_trip(tableau, rk_export_target(k), 0);
    /* One more export, which the input picks. */
    const uint64_t choice = rk_hash(RK_HASH_START, (const char *)bytes, length) >> 16;
    const int target = (int)(choice % TARGETS), digits = (int)(choice / TARGETS % MOST_DIGITS);
    if (target < DATA_TARGETS)
        require_round_trip(tableau, rk_export_target(target), digits);
    else
        export_code(tableau, rk_export_target(target), digits);
    rk_tableau_list_free(list);
    return 0;
}
