#include "formats/read/draft.h"
#include "support/environment.h"
#include "support/memory.h"

static rk_status read_source(rk_tableau_list *list, rk_source *source, rk_error *error)
{
    bool blank = true;
    for (int i = 0; i < source->count; i++)
        blank &= source->lines[i][strspn(source->lines[i], " \t")] == '\0';
    if (blank)
        return RK_FAIL(error, "there is no scheme: the input is empty");
    const rk_status status = rk_source_is_json(source)    ? rk_read_json(list, source, error)
                             : rk_source_is_latex(source) ? rk_read_latex(list, source, error)
                                                          : rk_read_text(list, source, error);
    if (status == RK_OK && list->count == 0)
        return RK_FAIL(error, "there is no scheme: the input holds only comments, as it does when "
                              "rkfind finds none");
    return status;
}

rk_status rk_tableau_list_read(rk_tableau_list **list, const void *bytes, size_t length,
                               rk_error *error)
{
    RK_GUARD_ENVIRONMENT;
    *list = RK_NEW(rk_tableau_list, 1);
    rk_source source;
    rk_status status = rk_source_decode(&source, bytes, length, error);
    if (status == RK_OK)
        status = read_source(*list, &source, error);
    rk_source_clear(&source);
    if (status != RK_OK) {
        rk_tableau_list_free(*list);
        *list = NULL;
    }
    return status;
}

int rk_tableau_list_count(const rk_tableau_list *list)
{
    return list->count;
}

const rk_tableau *rk_tableau_list_get(const rk_tableau_list *list, int index)
{
    return index >= 0 && index < list->count ? list->items[index] : NULL;
}

void rk_tableau_list_free(rk_tableau_list *list)
{
    if (!list)
        return;
    for (int i = 0; i < list->count; i++)
        rk_tableau_free(list->items[i]);
    free(list->items);
    free(list);
}
