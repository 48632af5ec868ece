/* A tableau as text, entry by entry, for the writers of the data formats. */
#ifndef RK_FORMATS_WRITE_SHEET_H
#define RK_FORMATS_WRITE_SHEET_H

#include "exact/notation.h"
#include "tableau/tableau.h"

typedef struct {
    char *name, *value;
} rk_definition;

typedef struct {
    const rk_tableau *tableau;
    char **cells; /* by entry, in the expression syntax */
    rk_definition *definitions;
    int definition_count;
    char *collocation;  /* the node polynomial where it defines the scheme, or NULL */
    rk_tableau *sorted; /* owned; `tableau` where its stages had to be renumbered */
} rk_sheet;

/* Loses nothing. A collocation scheme without short entries gets `collocation`, ascending nodes,
 * and decimals in the cells of A, b and c. Other irrational entries are polynomials in a defined
 * name, t. */
void rk_sheet_init(rk_sheet *sheet, const rk_tableau *tableau);
void rk_sheet_clear(rk_sheet *sheet);
/* Moves a cell's text into a definition, and leaves its name there and in every equal cell. */
void rk_sheet_abbreviate(rk_sheet *sheet, int index);

/* The lines that precede a table: name, claims, collocation and definitions. Each ends in \n. */
void rk_sheet_write_claims(rk_text *text, const rk_sheet *sheet);
void rk_sheet_write_definitions(rk_text *text, const rk_sheet *sheet);

/* The entries of a row of A that are worth showing: a triangular scheme omits its upper zeros. */
int rk_tableau_row_length(const rk_tableau *tableau, int row);

/* A new tableau of rationals: each entry rounded to the nearest decimal of `digits` significant
 * digits, or for 0 to the nearest double. An interval counts as its middle. NULL where an entry
 * overflows a double. */
rk_tableau *rk_tableau_rounded(const rk_tableau *tableau, int digits);

#endif
