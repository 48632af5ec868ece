/* What one line of a table in plain text is. */
#ifndef RK_FORMATS_READ_LINE_H
#define RK_FORMATS_READ_LINE_H

#include "formats/read/draft.h"
#include <string.h>

#define DIGITS "0123456789"

typedef enum {
    RK_ROLE_SKIPPED,
    RK_ROLE_HEADER,
    RK_ROLE_RULE,
    RK_ROLE_PROSE,
    RK_ROLE_ROW,
    RK_ROLE_SPREADSHEET_ERROR
} rk_line_role;

static inline bool is_one_of(char character, const char *set)
{
    return character && strchr(set, character);
}

/* Frees a header of quotes, and a row of its comment. Prose counts as a row here. */
rk_line_role rk_line_classify(char *line);
/* Where a cell such as #DIV/0! stands, which would pass for a comment, or NULL. */
const char *rk_line_spreadsheet_error(const char *line);
void rk_line_unquote(char *line);
/* Whether separators part the line into several cells. */
bool rk_line_has_cells(const char *line);
/* Whether it is a title or column names, or below the table a caption, and not a row. */
bool rk_line_is_prose(const rk_draft *draft, const char *line, bool below);
size_t rk_line_label_length(const rk_draft *draft, const char *text);

#endif
