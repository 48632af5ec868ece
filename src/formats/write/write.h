/* A scheme as rkfind and rkverify print it. */
#ifndef RK_FORMATS_WRITE_WRITE_H
#define RK_FORMATS_WRITE_WRITE_H

#include "formats/write/json_values.h"
#include "support/text.h"
#include "tableau/tableau.h"

/* Appends the scheme in the .rk format, from its name: line on, without loss. Where the entries
 * are too long to read, a # table shows their enclosures to `digits` digits first. A collocation
 * scheme in a large field is written with its nodes ascending. */
void rk_tableau_write(rk_text *text, const rk_tableau *tableau, int digits);

/* Adds "A", "b", "c" and "b_embedded" (empty without that row) to a JSON object, each entry a
 * pair of decimal strings, rounded outward to `digits` digits. */
void rk_tableau_add_json(json_t *object, const rk_tableau *tableau, int digits);

#endif
