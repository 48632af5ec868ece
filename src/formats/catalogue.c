#include "formats/catalogue.h"

#include "formats/read/draft.h"
#include "support/memory.h"

enum { LONGEST_NAME = 64 };

typedef struct {
    char text[LONGEST_NAME + 1];
} bare_name;

static bare_name without_separators(const char *name)
{
    bare_name bare = {{0}};
    for (int length = 0; *name && length < LONGEST_NAME; name++)
        if (!strchr("-_ ", *name))
            bare.text[length++] = (char)(*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name);
    return bare;
}

/* 0 for the same name. The start of a name, such as "gauss", counts as near. */
static int nearest(int *distance, const char *name)
{
    const bare_name typed = without_separators(name);
    const size_t length = strlen(typed.text);
    int found = -1;
    *distance = 2 + (int)length / 4;
    for (int i = 0; i < rk_bundled_count; i++) {
        const bare_name known = without_separators(rk_bundled_schemes[i].name);
        int edits = rk_name_distance(typed.text, known.text);
        if (edits > 1 && length >= 3 && strncmp(typed.text, known.text, length) == 0)
            edits = 1;
        if (edits < *distance) {
            *distance = edits;
            found = i;
        }
    }
    return found;
}

const char *rk_catalogue_name(int index)
{
    return index >= 0 && index < rk_bundled_count ? rk_bundled_schemes[index].name : NULL;
}

const char *rk_catalogue_nearest(const char *name)
{
    int distance = 0;
    return rk_catalogue_name(nearest(&distance, name));
}

rk_status rk_catalogue_load(rk_tableau **tableau, const char *name, rk_error *error)
{
    *tableau = NULL;
    int distance = 0;
    const int index = nearest(&distance, name);
    if (index < 0)
        return RK_FAIL(error, "no bundled scheme is named '%.100s'", name);
    const rk_bundled_scheme *scheme = rk_bundled_schemes + index;
    if (distance > 0)
        return RK_FAIL(error, "no bundled scheme is named '%.100s'; did you mean %s?", name,
                       scheme->name);
    rk_tableau_list *list = NULL;
    const rk_status status = rk_tableau_list_read(&list, scheme->bytes, scheme->length, error);
    if (status == RK_OK)
        *tableau = rk_tableau_copy(list->items[0]);
    rk_tableau_list_free(list);
    return status;
}
