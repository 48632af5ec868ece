/* The writers behind rk_tableau_export. */
#ifndef RK_FORMATS_WRITE_EXPORT_H
#define RK_FORMATS_WRITE_EXPORT_H

#include "formats/write/sheet.h"

void rk_export_json(rk_text *text, const rk_sheet *sheet);
void rk_export_csv(rk_text *text, const rk_sheet *sheet);
void rk_export_latex(rk_text *text, const rk_sheet *sheet);

/* A scheme as source code needs it. */
typedef struct {
    const rk_tableau *tableau;
    char **literals;      /* by entry: floating-point literals with a point or an exponent */
    char *identifier;     /* the name in lower-case ASCII, to which suffixes are added */
    bool extended;        /* the literals hold more digits than a double */
    bool fractions;       /* every entry is an exact rational, and no rounding was asked for */
    const char *accuracy; /* a sentence on what the literals are */
} rk_listing;

void rk_export_c(rk_text *text, const rk_listing *listing);
void rk_export_arkode(rk_text *text, const rk_listing *listing);
void rk_export_python(rk_text *text, const rk_listing *listing);
void rk_export_julia(rk_text *text, const rk_listing *listing);
void rk_export_fortran(rk_text *text, const rk_listing *listing);
void rk_export_matlab(rk_text *text, const rk_listing *listing);

#endif
