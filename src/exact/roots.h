/* What the files of exact/field.h share. */
#ifndef RK_EXACT_ROOTS_H
#define RK_EXACT_ROOTS_H

#include "exact/field.h"

/* The polynomial is irreducible, and has one root in [lo, hi]. */
void rk_field_set_isolated(rk_field *field, const fmpz_poly_t polynomial, const fmpq_t lo,
                           const fmpq_t hi);
/* The sign of theta - value. */
int rk_field_compare_generator(const rk_field *field, const fmpq_t value);

/* Encloses one number, ever more tightly as the precision of `result` grows. */
typedef void rk_encloser(mpfi_ptr result, const void *context);
/* Makes theta the enclosed number, which is known to be a root of the polynomial. */
void rk_field_select_root(rk_field *field, const fmpz_poly_t polynomial, bool irreducible,
                          rk_encloser *enclose, const void *context);

#endif
