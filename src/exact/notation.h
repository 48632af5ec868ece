/* Exact numbers as text, which the expression parser reads back. */
#ifndef RK_EXACT_NOTATION_H
#define RK_EXACT_NOTATION_H

#include "exact/field.h"
#include "support/text.h"

/* Appends an element as a person would write it, where it is rational or quadratic: 5/12,
 * (16-sqrt(6))/36. Otherwise returns false, and appends nothing. */
bool rk_element_write(rk_text *text, const fmpq_poly_t element, const rk_field *field);
/* Appends "6*x^2 - 6*x + 1". */
void rk_polynomial_write(rk_text *text, const fmpz_poly_t polynomial, const char *variable);
/* An element of any field, as a polynomial in the variable over one denominator. */
void rk_element_write_polynomial(rk_text *text, const fmpq_poly_t element, const char *variable);
/* "root(x^3 - 2, [1.2, 1.3])", with few digits. */
void rk_generator_write(rk_text *text, const rk_field *field);

#endif
