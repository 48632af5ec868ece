/* LaTeX formulas, turned into the expression syntax. */
#ifndef RK_FORMATS_READ_FORMULA_H
#define RK_FORMATS_READ_FORMULA_H

#include "expr/source.h"
#include "support/text.h"

/* Appends the formula in the expression syntax: nothing where it is blank. Errors get the
 * formula's place. */
rk_status rk_latex_to_expression(rk_text *text, rk_cursor formula, rk_error *error);

/* The length of the command that starts the text, with its backslash, or 0. */
size_t rk_latex_command_length(const char *text);
/* Whether the text starts with one of the commands, which are parted by spaces: "hline cline". */
bool rk_latex_is_command(const char *text, const char *names);
/* Passes a group such as {...} or [...], where `open` is next. */
const char *rk_latex_skip_group(const char *text, char open, char close);

#endif
