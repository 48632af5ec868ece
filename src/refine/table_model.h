/* The order conditions in a table's own shape: its zeros are constants of the model, and entries
 * that its structure makes equal share a variable. */
#ifndef RK_REFINE_TABLE_MODEL_H
#define RK_REFINE_TABLE_MODEL_H

#include "model/model.h"
#include "tableau/tableau.h"

/* An entry is taken as exact where chance would make it so short less than once in 10^odds.
 * The chart refutes a wrong guess in a table of up to RK_CHECKED_DIGITS, so there the odds may be
 * low.
 */
enum { RK_CHECKED_DIGITS = 22, RK_CHECKED_ODDS = 3, RK_UNCHECKED_ODDS = 10 };

typedef struct {
    const rk_tableau *tableau;
    rk_model model;
    int *entry_of;   /* each variable's first */
    fmpq *written;   /* every entry; the middle of an interval */
    fmpq *radii;     /* half the unit of its last digit, or of its interval */
    bool *is_short;  /* a decimal with too many dropped zeros for chance */
    int digits;      /* the most that an entry has */
    int zeros;       /* in A and the weights */
    bool as_written; /* it meets the conditions exactly, so no entry is to move */
    bool has_intervals, equal_diagonal, stiffly_accurate;
} rk_table_model;

/* About how many nodes the model would have. */
double rk_table_model_size(const rk_tableau *tableau, int order);
void rk_table_model_init(rk_table_model *table, const rk_tableau *tableau, int order,
                         int embedded_order, bool as_written);
void rk_table_model_clear(rk_table_model *table);
/* Enough bits to compute with its entries. */
mpfr_prec_t rk_table_model_precision(const rk_table_model *table);

/* An upper bound on the equations' residuals over the box; if `relative`, on |gamma phi - 1|. */
void rk_model_residual(mpfr_ptr bound, const rk_model *model, mpfi_srcptr box, bool relative);

#endif
