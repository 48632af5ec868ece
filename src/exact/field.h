/* The field Q(theta) that a real algebraic number generates.
 *
 * An element is an fmpq_poly in theta
 * of degree below the field's, so FLINT's fmpq_poly_add, _sub, _neg, _scalar_*, _equal and _is_zero
 * are the field's own, and a constant polynomial is the same rational in every field. A result may
 * be one of the operands unless stated. Threads may share a const field. */
#ifndef RK_EXACT_FIELD_H
#define RK_EXACT_FIELD_H

#include "exact/roots.h"

static inline bool rk_element_is_rational(const fmpq_poly_t element)
{
    return fmpq_poly_length(element) <= 1;
}

/* theta as an element. */
void rk_field_generator(fmpq_poly_t result, const rk_field *field);
/* Turns any polynomial in theta into an element. */
void rk_field_reduce(fmpq_poly_t element, const rk_field *field);
void rk_field_mul(fmpq_poly_t result, const fmpq_poly_t x, const fmpq_poly_t y,
                  const rk_field *field);
/* These return false, and leave the result, where the divisor is zero. */
bool rk_field_inv(fmpq_poly_t result, const fmpq_poly_t x, const rk_field *field);
bool rk_field_div(fmpq_poly_t result, const fmpq_poly_t x, const fmpq_poly_t y,
                  const rk_field *field);
/* polynomial(x). With x the image of a smaller field's theta, this embeds that field's element. */
void rk_field_compose(fmpq_poly_t result, const fmpq_poly_t polynomial, const fmpq_poly_t x,
                      const rk_field *field);

/* Exact: -1, 0 or 1. */
int rk_field_sign(const fmpq_poly_t x, const rk_field *field);
/* The sign of x - y. */
int rk_field_compare(const fmpq_poly_t x, const fmpq_poly_t y, const rk_field *field);
/* Encloses x to nearly the precision of `result`, whatever cancels. Zero gives [0, 0]. */
void rk_field_enclose(mpfi_ptr result, const fmpq_poly_t x, const rk_field *field);
/* The same for `count` elements, refining theta once. */
void rk_field_enclose_vector(mpfi_ptr results, const fmpq_poly_struct *elements, int count,
                             const rk_field *field);

/* Irreducible and primitive, with a positive leading coefficient. */
void rk_field_minimal_polynomial(fmpz_poly_t result, const fmpq_poly_t x, const rk_field *field);
/* Makes x the theta of `result`, which is not `field`. */
void rk_field_set_element(rk_field *result, const fmpq_poly_t x, const rk_field *field);
/* Whether elements of two fields are the same real number. Exact. */
bool rk_field_equal_across(const fmpq_poly_t x, const rk_field *x_field, const fmpq_poly_t y,
                           const rk_field *y_field);
/* Writes each of `count` elements as a polynomial in `generator`, that is as an element of the
 * field that rk_field_set_element makes of it. Returns false, and leaves the results, where one
 * lies outside that subfield. */
bool rk_field_express(fmpq_poly_struct *results, const fmpq_poly_struct *elements, int count,
                      const fmpq_poly_t generator, const rk_field *field);

/* Larger fields.
 *
 * Each of these replaces `field` by one that also holds a new number, sets `added` to that number,
 * and sets `image` to the old theta: rk_field_compose(x, x, image, field) carries an old element x
 * over. Where the field already holds the number it is unchanged, and so is its degree. They
 * return false, and change nothing, where the degree would pass `max_degree`, where the degrees of
 * the field and the number multiply to over 1024, or where a polynomial past RK_FIELD_MAX_BITS
 * would have to be stored. */

/* Adds the theta of `number`. */
bool rk_field_adjoin(rk_field *field, fmpq_poly_t image, fmpq_poly_t added, const rk_field *number,
                     int max_degree);
/* Adds the non-negative index-th root of an element, which is not negative. */
bool rk_field_adjoin_radical(rk_field *field, fmpq_poly_t image, fmpq_poly_t added,
                             const fmpq_poly_t power, int index, int max_degree);

#endif
