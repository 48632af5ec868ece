/* How far the entries of a table may be from the numbers that its author meant, judged from how
 * they are written. Both rkverify and --refine go by this. */
#ifndef RK_DIAGNOSE_ROUNDING_H
#define RK_DIAGNOSE_ROUNDING_H

#include "analysis/analysis.h"

typedef enum { RK_ROUNDING_NONE, RK_ROUNDING_DECIMALS, RK_ROUNDING_FRACTIONS } rk_rounding_kind;

typedef struct {
    rk_rounding_kind kind;
    int digits; /* the most that an entry carries */
    int place;  /* of the finest digit in a table of decimals */
    /* 0 trusts all those digits. 1 trusts no decimal past its own last digit, and each step from
     * there trusts one digit fewer. */
    int doubt;
} rk_rounding;

rk_rounding rk_rounding_of(const rk_tableau *tableau);
/* The most doubt that is ever granted, and the largest residual that it may excuse. */
int rk_rounding_most_doubt(const rk_rounding *rounding);
long double rk_rounding_excuse(const rk_rounding *rounding, const rk_tableau *tableau);

/* The radius of a long entry of that size. */
long double rk_rounding_radius_at(const rk_rounding *rounding, long double value);
/* How many digits a decimal entry of that size lacks of the place where the table was cut. They
 * are taken for zeros: the more there are, the likelier that the entry is meant as it stands. */
int rk_rounding_dropped_zeros(const rk_rounding *rounding, const rk_entry *entry,
                              long double value);
/* Whether the entry is long enough to have been rounded at its own last digit. */
bool rk_rounding_may_cut(const rk_rounding *rounding, const rk_entry *entry);

/* The box of tables that round to the written one. Short entries, such as 0.5 among numbers of 16
 * digits, stay exact. */
rk_analysis rk_rounding_apply(const rk_rounding *rounding, const rk_analysis *analysis);

#endif
