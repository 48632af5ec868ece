/* From the value that an entry should have to the text that its author probably meant. */
#ifndef RK_DIAGNOSE_REPAIR_MISPRINT_H
#define RK_DIAGNOSE_REPAIR_MISPRINT_H

#include "diagnose/rounding.h"

typedef enum {
    RK_SLIP_NONE,
    RK_SLIP_SIGN,
    RK_SLIP_DIGIT,
    RK_SLIP_TRANSPOSED,
    RK_SLIP_MISSING_DIGIT,
    RK_SLIP_EXTRA_DIGIT
} rk_slip;

typedef struct {
    int index;
    rk_scalar *value; /* exact, or an interval that holds what the entry should be */
    rk_slip slip;
    char *text; /* NULL until it is spelled; then the caller frees it */
} rk_change;

/* Sets the text and the slip. Where the value is an interval and a likely number lies in it, that
 * number replaces it, with the rounding of the table. */
void rk_change_spell(rk_change *change, const rk_analysis *analysis, const rk_rounding *rounding);

/* An entry in a form that the expression parser reads. */
void rk_entry_spell(rk_text *text, const rk_analysis *analysis, int index);

#endif
