#include "tableau/schemes.h"

#include "support/harness.h"
#include "support/memory.h"

rk_tableau *first_scheme_in(const char *text)
{
    rk_tableau_list *list = NULL;
    rk_error error = {0};
    const rk_status status = rk_tableau_list_read(&list, text, strlen(text), &error);
    if (!CHECK(status == RK_OK, "%d:%d: %s, in:\n%.600s", error.line, error.column, error.message,
               text))
        return NULL;
    rk_tableau *tableau = rk_tableau_copy(rk_tableau_list_get(list, 0));
    rk_tableau_list_free(list);
    return tableau;
}

rk_tableau *scheme_from_catalogue(const char *name)
{
    rk_tableau *tableau = NULL;
    CU_ASSERT_FATAL(rk_catalogue_load(&tableau, name, NULL) == RK_OK);
    return tableau;
}

/* A decimal whose last digit is a unit, or an upper zero that is left out, reads back as exact. */
static bool same_precision(const rk_tableau *a, const rk_tableau *b)
{
    for (int k = 0; k < rk_entry_count(a->stages); k++) {
        const rk_entry *x = a->entries + k, *y = b->entries + k;
        if (!rk_entry_is_zero(x) && x->place != y->place)
            return false;
    }
    return true;
}

void check_round_trips(const rk_tableau *tableau)
{
    static const char *const FORMATS[] = {"rk", "json", "csv", "latex"};
    for (int i = 0; i < RK_COUNT(FORMATS); i++) {
        char *text = NULL;
        CU_ASSERT_FATAL(rk_tableau_export(&text, tableau, FORMATS[i], 0, NULL) == RK_OK);
        rk_tableau *back = first_scheme_in(text);
        CHECK(back && rk_tableau_equal(tableau, back) && same_precision(tableau, back) &&
                  strcmp(tableau->name, back->name) == 0 && tableau->order == back->order &&
                  tableau->embedded_order == back->embedded_order,
              "'%s' changes through %s:\n%.600s", tableau->name, FORMATS[i], text);
        rk_tableau_free(back);
        rk_free(text);
    }
}
