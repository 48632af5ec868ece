/* What the files of tableau/ share about entries. */
#ifndef RK_TABLEAU_ENTRIES_H
#define RK_TABLEAU_ENTRIES_H

#include "tableau/tableau.h"

/* Of the interval that stands in for a number which cannot be held exactly. */
enum { RK_INEXACT_DIGITS = 100 };

static inline bool rk_entry_has_value(const rk_entry *entry)
{
    return entry->kind == RK_ENTRY_EXACT || entry->kind == RK_ENTRY_DECIMAL;
}

/* Sets the two ends, and returns true, where the entry is rational or an interval. */
bool rk_entry_range(fmpq *ends, const rk_entry *entry);

/* Encloses A, b and c of a collocation scheme. */
void rk_collocation_enclose(mpfi_ptr entries, const rk_tableau *tableau);

/* A new tableau of rationals: each entry rounded to the nearest decimal of `digits` significant
 * digits, or for 0 to the nearest double. An interval counts as its middle. NULL where an entry
 * overflows a double. */
rk_tableau *rk_tableau_rounded(const rk_tableau *tableau, int digits);

#endif
